"""Reads a table of growth: a list by customer, region or product, or a matrix of two of them."""

from collections.abc import Iterator

import numpy as np

from lrp_core.io.tables.cells.grid import Cell, Grid, Mark, as_text
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.decimals import decimal_mark
from lrp_core.io.tables.reading.columns.roles import OF_ITS_HEADER, PRODUCT, Role
from lrp_core.io.tables.reading.growth.first_year import FirstYear
from lrp_core.io.tables.reading.growth.keys import CUSTOMER, Lookup, Lookups, is_everyone
from lrp_core.io.tables.reading.growth.layout import KEY_NAMES, Layout, layout_of, name_in
from lrp_core.io.tables.reading.growth.rates import GrowthLabel, figures_in, yearly_rates
from lrp_core.io.tables.reading.growth.sheet_years import AMOUNTS, CUMULATIVE, RATES, from_year_1
from lrp_core.io.tables.reading.interpretation import GrowthFigure, GrowthSheet
from lrp_core.io.tables.reading.language.cell_words import BLANKS
from lrp_core.io.tables.reading.language.dates import year_in
from lrp_core.io.tables.reading.language.growth_labels import (
    dated,
    is_growth,
    is_in_all,
    without_year,
)
from lrp_core.io.tables.reading.language.words import BRACKETS
from lrp_core.io.tables.reading.layout import find_table
from lrp_core.io.tables.reading.log import Log, Severity, quoted_list
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.parameters import FIELDS, GROWTH, ZONE
from lrp_core.model.inputs.validation import expected
from lrp_core.wording.numbers import clipped

_MOST_FAULTS = 20
_FARTHEST_FACTOR = 0.25  # from 1
_LARGEST_RATE = 30  # plain numbers by year that go beyond it are likelier quantities


def read_growth_sheet(
    grid: Grid, lookups: Lookups, first: FirstYear, log: Log
) -> tuple[Columns, GrowthSheet | None]:
    """Return the table as found, and what it says unless that is left out."""
    table = _table(grid, log)
    layout = layout_of(table, lookups, log)
    columns = Columns(table, GROWTH, {}, {}, {it.role: h for h, it in layout.keys.items()})
    if layout.across or layout.figures[1:]:
        columns.by_product = dict.fromkeys(layout.figures, OF_ITS_HEADER)
    else:
        columns.roles[GROWTH] = layout.figures[0]
    columns.roles |= {Role.YEAR: layout.year} if layout.year else {}
    read = {*columns.roles.values(), *columns.by_product}
    log.columns_not_used(table.location, [header for header in table.headers if header not in read])
    kind = _kind_by_year(table, layout, log) if layout.is_by_year else RATES
    if (values := _values(table, layout, kind == AMOUNTS, log)) is None:
        return columns, None
    regions = (each.header for each in (*layout.keys.values(), layout.across) if each)
    figures = list(_figures(table, layout, values, lookups, log))
    if figures and not (figures := from_year_1(figures, kind, table.location, first)):
        return columns, None
    return columns, GrowthSheet(table, figures, next(filter(None, regions), ""), kind != RATES)


def _table(grid: Grid, log: Log) -> Table:
    """Return the table. A row of years is its header, though it is all numbers."""
    for at, row in enumerate(grid.rows[:10]):
        texts = [text for text in map(as_text, row[1:]) if text]
        if len({*filter(year_in, texts)}) > 1 and not any(map(_is_no_year, row)):
            return find_table(grid, log, header_row=at)
    return find_table(grid, log)


def _is_no_year(cell: Cell) -> bool:
    text = as_text(cell)
    return text[:1].isdigit() and not year_in(text)


def _heading(table: Table) -> str:
    sheet = table.grid.sheet
    return f"{sheet if is_growth(sheet) and not table.grid.part else ''} {table.title}".strip()


def _kind_by_year(table: Table, layout: Layout, log: Log) -> str:
    """Return whether figures by year are each year's growth, the growth so far, or quantities."""
    cells = [cell for header in layout.figures for cell in table.columns[header]]
    labels = (*layout.figures, *table.units.values(), table.headers[0])
    numbers = np.nan_to_num(figures_in(cells, ".")).reshape(len(layout.figures), -1)
    in_percent = any("%" in text for text in (*labels, *map(as_text, cells)))
    is_named = in_percent or any(map(is_growth, layout.figures))
    is_index = not layout.year and (numbers[0] == 1).all() and (numbers % 1).any()
    # Factors that rise from year to year in every row are likelier an index.
    climbs = len(numbers) > 2 and (np.diff(numbers, axis=0) > 0).all() and not in_percent
    climbs = climbs and (np.abs(numbers - 1) < _FARTHEST_FACTOR).all() and numbers.min() >= 1
    # A heading such as "Growth to 2031" only says how far the years go.
    says_so = any(map(is_in_all, (*labels, without_year(_heading(table)))))
    if not is_named and numbers.min() >= 0 and (numbers.max() > _LARGEST_RATE or is_index):
        guess = AMOUNTS
    else:
        guess = CUMULATIVE if says_so or climbs else RATES
    said = "the growth up to each year" if guess == CUMULATIVE else f"each year's {guess}"
    severity = Severity.NONE if is_named and guess == RATES else Severity.SERIOUS
    remark = f"{table.location}: the figures were taken as {said}."
    return log.ask("yearly_figures", guess, remark, severity)


def _values(table: Table, layout: Layout, are_amounts: bool, log: Log) -> Array | None:
    """Return the figures by row and column, in % a year unless they are quantities."""
    headers, mark = layout.figures, decimal_mark(table, layout.figures, log)
    cells = [cell for header in headers for cell in table.columns[header]]
    values: Array | None = figures_in(cells, mark)
    if not are_amounts:
        around = [table.units.get(headers[0], ""), *([table.headers[0]] if headers[1:] else [])]
        signed = "%" if any("%" in text for text in (table.title, headers[0])) else ""
        marked = next(filter(None, (table.marks.get(h, Mark()).unit for h in headers)), "")
        name = "Growth" if headers[1:] or layout.across else headers[0]
        own = without_year(headers[0]) if layout.is_by_year else headers[0]
        own = " ".join(f"({unit})" for unit in BRACKETS.findall(own)) if layout.across else own
        label = GrowthLabel(
            *(table.location, name, " ".join([*around, signed]), marked, own, _heading(table)),
            is_by_year=layout.is_by_year,
        )
        values = yearly_rates(cells, label, mark, log)
    if values is None:
        return None
    field = FIELDS["demand" if are_amounts else GROWTH]
    is_blank = np.array([as_text(cell).casefold() in BLANKS for cell in cells])
    is_fine = is_blank | ((field.minimum <= values) & (values <= field.maximum))
    for at in np.flatnonzero(~is_fine)[:_MOST_FAULTS].tolist():
        where, text = table.where(at % len(table), headers[at // len(table)]), as_text(cells[at])
        log.refuse(f'{where}: {field.key} must be {expected(field)}, not "{clipped(text)}".')
    return np.where(is_fine, values, np.nan).reshape(len(headers), -1).T


def _figures(
    table: Table, layout: Layout, values: Array, lookups: Lookups, log: Log
) -> Iterator[GrowthFigure]:
    """Yield each figure with whom it is for, and report the names that stand for nobody."""
    texts = {header: table.texts(header) for header in (*layout.keys, *filter(None, [layout.year]))}
    strangers: dict[str, dict[str, None]] = {}
    for row, column in zip(*np.nonzero(~np.isnan(values)), strict=True):
        header = layout.figures[column]
        named = [(lookup, texts[key][row]) for key, lookup in layout.keys.items()]
        named += [(layout.across, name_in(header))] if layout.across else []
        found, unknown_names = _whom(named, lookups)
        for role, name in unknown_names:
            strangers.setdefault(role, {})[name] = None
        year = dated(texts[layout.year][row] if layout.year else header)
        if layout.year and year is None and texts[layout.year][row].isdecimal():
            year = dated(f"Year {texts[layout.year][row]}")
        if not unknown_names:
            yield GrowthFigure(
                customers=tuple(found.get(CUSTOMER) or found.get(ZONE, ())),
                is_own=CUSTOMER in found,
                articles=tuple(found.get(PRODUCT, ())),
                year=year.year if year and layout.is_by_year else 0,
                value=float(values[row, column]),
                row=int(row),
            )
    for role, names in strangers.items():
        log.not_used(
            f"{table.location}, {quoted_list(names, 8)}",
            f"No {KEY_NAMES[role]} has such a name.",
            Severity.SERIOUS,
        )


def _whom(
    named: list[tuple[Lookup, str]], lookups: Lookups
) -> tuple[dict[str, list[int]], list[tuple[str, str]]]:
    """Return the positions that a figure's names stand for, by role, and the unknown names."""
    found, strangers = {}, []
    for lookup, name in named:
        # One column may list regions, and single customers that differ from theirs.
        others = {ZONE: [lookups.customers], CUSTOMER: lookups.regions}.get(lookup.role, [])
        known = next((each for each in (lookup, *others) if each.find(name)), None)
        if known and (known is lookup or not is_everyone(name)):
            found[known.role] = list(known.find(name))
        elif not is_everyone(name):
            strangers.append((lookup.role, name))
    # Beside a customer, its region adds nothing.
    return found, [each for each in strangers if each[0] != ZONE or CUSTOMER not in found]
