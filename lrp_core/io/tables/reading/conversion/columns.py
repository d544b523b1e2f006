"""Converts the columns of figures in a table of places."""

import math
import re
from dataclasses import replace
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from lrp_core.io.tables.cells.grid import Cell, Formatted, Mark, Merged, as_text
from lrp_core.io.tables.cells.numbers import read_number
from lrp_core.io.tables.reading.choices import ANSWER, UNIT_OF, flag_text
from lrp_core.io.tables.reading.columns.roles import Role
from lrp_core.io.tables.reading.conversion.assumptions import YEARLY, Assumptions
from lrp_core.io.tables.reading.conversion.converter import PLAIN, Converter, tidy
from lrp_core.io.tables.reading.interpretation import Figure, PlaceTable
from lrp_core.io.tables.reading.language.assumption_labels import (
    FIGURES,
    HOLDING_RATE,
    SHORTAGES,
    UNIT_VALUE,
)
from lrp_core.io.tables.reading.language.unit_words import MONEY, PIECES, QUANTITY, SYMBOL, TIME
from lrp_core.io.tables.reading.language.units import (
    Term,
    Unit,
    read_unit,
    split_figure,
    unit_in_label,
)
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.model.inputs.durations import has_unit, per_period
from lrp_core.model.inputs.parameters import POSITION_KEYS

_YIELDS = ("low_yield", "high_yield")
_IN_TITLE = re.compile(
    r"(?i)\(.*?\)|\b(?:in|en|em) \S+(?: (?:of|de) \S+| [€£$]| EUR)?(?=\W*$|[,;])"
)
_LONG = 1000  # rows; the format of the cells at the top of a longer column holds for all


class Column(NamedTuple):
    """A column of figures, with the unit that its header and its number format give."""

    places: PlaceTable
    role: str
    header: str
    unit: Unit
    own_units: set[str]  # that single cells give
    marked: str  # the unit that the user gives
    labels: list[str]  # each row's unit, from a column of them

    @property
    def times(self) -> list[Term]:
        """Return the units of time that it names: the column's own first, then single cells'."""
        dimension = FIGURES[self.role].dimension
        units = [self.unit | read_unit(self.marked, dimension)]
        units += (read_unit(text, dimension) for text in sorted(self.own_units))
        return [unit.terms[TIME] for unit in units if dimension.time and TIME in unit.terms]

    @property
    def time(self) -> str | None:
        return next((term.name for term in self.times), None)

    @property
    def is_rate(self) -> bool:
        """Return whether its figures are amounts for a period, as demand and rent are."""
        return FIGURES[self.role].dimension.time < 0 and self.role != SHORTAGES


def figure_columns(places: PlaceTable, log: Log) -> list[Column]:
    """Return the columns of a table that hold figures, with their units."""
    table, found = places.table, []
    symbols = sum(bool(SYMBOL.search(header)) for header in table.headers)
    roles = [*places.columns.items(), *(("demand", header) for header in places.addends)]
    roles += [(own.role, h) for h, own in places.of_products.items() if own.role != "demand"]
    for role, header in roles:
        if role not in FIGURES or role in ("status", *POSITION_KEYS):
            continue
        if not places.is_plain_figure(role, header):
            continue
        dimension, cells = FIGURES[role].dimension, table.columns[header]
        different, types = set(cells) - {""}, set(map(type, cells))
        if not different:
            continue
        unit = Unit() if table.grid.verbatim else unit_in_label(_label(places, header), dimension)
        if len(unit.unknown) == 1 and (symbols > 1 or role == "order_cost"):  # its symbol is K
            unit = replace(unit, unknown="")
        if role == "demand" and places.has_lines:  # a line is a quantity, and no rate
            unit = replace(unit, terms={b: t for b, t in unit.terms.items() if b != TIME or t.per})
        own = {split_figure(c)[1] for c in different if type(c) is str and not c.isdigit()}
        plain = types <= {str, float}
        shown = {""} if plain else {cell.unit for cell in cells if isinstance(cell, Formatted)}
        if len(shown) == 1 and "%" not in shown and (float not in types or len(cells) > _LONG):
            unit = (read_unit(shown.pop(), dimension) or Unit()) | unit
        unit = YEARLY | unit if role in (SHORTAGES, HOLDING_RATE) else unit
        marked, labels = table.marks.get(header, Mark()).unit, _row_units(places, role)
        if not (unit.scale or marked) and (scale := _scale_of_title(places, role, header, log)):
            unit = replace(unit, scale=scale)
        own_units = {*own, *shown, *labels} - {""}
        if role == HOLDING_RATE and not (own_units or marked or unit.share):
            is_fraction = not any(read_number(cell).value(".") > 1 for cell in different)
            unit = replace(unit, share="fraction") if is_fraction else unit
        found.append(Column(places, role, header, unit, own_units, marked, labels))
    yields = [c for c in found if c.role in _YIELDS and not (c.marked or table.grid.verbatim)]
    if _are_fractions(yields, log):
        return [c._replace(unit=Unit(share="fraction")) if c in yields else c for c in found]
    return found


def _label(places: PlaceTable, header: str) -> str:
    """Return a header with its unit, and without a product's name, which may look like a unit."""
    text, own = places.table.described(header), places.of_products.get(header)
    if own is None or (own.product == header and "(" in header):
        return text
    return re.sub(rf"(?i)\b{re.escape(own.product)}\b", " ", text, count=1)


def _row_units(places: PlaceTable, role: str) -> list[str]:
    """Return each row's unit if a column gives units that are for this role, or else none."""
    labels = places.table.texts(places.columns[Role.UNIT]) if Role.UNIT in places.columns else []
    units, dimension = [read_unit(label) for label in {*labels}], FIGURES[role].dimension
    if any(MONEY in unit.terms for unit in units):
        return labels if dimension.money else []
    telling = (u.scale or TIME in u.terms or u.name(QUANTITY) not in (None, PIECES) for u in units)
    return labels if dimension.units > 0 and any(telling) else []


def _scale_of_title(places: PlaceTable, role: str, header: str, log: Log) -> float | None:
    """Return the scale that a title such as "Volumes in thousands" gives a column, or None."""
    table, of_money = places.table, role == "fixed_cost"
    found = _IN_TITLE.search(table.title)
    title = unit_in_label(text := found[0] if found else "")
    other = (QUANTITY if of_money else MONEY) in title.terms
    if (title.scale or 0) < 100 or other or role not in ("demand", "capacity", "fixed_cost"):
        return None
    if log.chosen(ANSWER, UNIT_OF + header) is None:
        remark = f'{table.location}: "{header}" was multiplied by {title.scale:,.0f}, by "{text}".'
        log.note(remark, Severity.CRITICAL, flag_text(ANSWER, UNIT_OF + header, "ones"))
    return title.scale


def convert_column(column: Column, converter: Converter, sheet: Assumptions) -> Figure | None:
    """Put a column's cells into the scenario's units, and return the first that this changed."""
    places, role, header, unit, own_units, marked, labels = column
    table, mark = places.table, places.decimal_marks.get(header, ".")
    dimension, cells = FIGURES[role].dimension, table.columns[header]

    @cache
    def factor_for(own: str, by_format: bool, label: str) -> float | None:
        of_cell, chosen = read_unit(own, dimension), marked
        if label:  # one that we do not know is a unit like any other, with a size to ask for
            of_cell = read_unit(label, dimension)
            if not of_cell or (of_cell.name(QUANTITY) == PIECES and len({*labels}) > 1):
                of_cell = Unit({MONEY if dimension.money else QUANTITY: Term(label)}, of_cell.scale)
        whole = unit | of_cell
        if by_format and own != "%" and not label:
            whole = (of_cell or Unit()) | unit
        elif of_cell and marked not in ("", PLAIN):  # a cell's own unit wins over the column's
            whole, chosen = replace(unit, unknown="") | read_unit(marked, dimension) | of_cell, ""
        if role == "holding_cost" and whole.share and (worth := sheet.use(UNIT_VALUE)):
            rate = converter.factor(HOLDING_RATE, YEARLY | whole, header, table.location, chosen)
            return rate and rate * worth / 100
        return converter.factor(role, whole, header, table.location, chosen)

    def converted(cell: Cell, label: str) -> Cell:
        if role == "holding_cost" and has_unit(role, cell) and (period := converter.targets[TIME]):
            return per_period(role, str(cell), period)
        figure, own = split_figure(cell)
        if math.isnan(value := read_number(figure).value(mark)):
            return cell  # building reports it, or knows it as a blank
        if (factor := factor_for(own, isinstance(cell, Formatted), label)) is None:
            return 0.0 if role == "demand" else ""
        return (Merged if isinstance(cell, Merged) else float)(tidy(value * factor))

    if not own_units and factor_for("", False, "") == 1:
        return None
    once = cache(converted)  # but not for formatted cells, which equal plain ones
    rows = list(zip_longest(cells, labels, fillvalue=""))
    changed = [(once if type(row[0]) in (str, float) else converted)(*row) for row in rows]
    places.table = replace(table, columns={**table.columns, header: changed})
    for (old, label), new in zip(rows, changed, strict=True):
        if isinstance(new, float) and new != read_number(split_figure(old)[0]).value(mark):
            given = f"{as_text(old)} {label or marked}".strip()
            return Figure(table.described(header), given, role, new)
    return None


def _are_fractions(yields: list[Column], log: Log) -> bool:
    """Return whether plain yields are fractions of one, so that 0.6 means 60%."""
    texts = {text for each in yields for text in each.places.table.texts(each.header)}
    bare = [n for text in texts if "%" not in text and (n := read_number(text).value(".")) > 0]
    if not bare or min(bare) > 1:
        return False
    start = f"{yields[0].places.table.location}: "
    if max(bare) > 1:
        least = f"{min(bare):g}"
        log.note(f"{start}yields are in per cent, so {least} is {least}%.", Severity.SERIOUS)
        return False
    remark = f"{start}no plain yield is above 1, so 0.6 was read as 60%."
    return log.ask("yields", "fractions", remark, Severity.SERIOUS) == "fractions"
