"""The mapping as it stands: each table's place and kind, and each column's role and unit."""

from dataclasses import replace
from itertools import product
from typing import NamedTuple

from lrp_core.io.tables.cells.grid import IGNORE, Mark
from lrp_core.io.tables.importer import Imported
from lrp_core.io.tables.marking.marked import MarkedTable, closed, first_cells
from lrp_core.io.tables.marking.ranges import OPEN_END, WHOLE, Range
from lrp_core.io.tables.reading.choices import LOOKUP, PARAMETERS, Choices
from lrp_core.io.tables.reading.columns.roles import (
    ADDEND,
    FAMILY,
    KEY_ACCOUNT,
    LATER_DEMAND,
    OF_A_PRODUCT,
    OF_ITS_HEADER,
    OF_LINES,
    PRICE,
    ROLES,
    ROW_NAMES,
    Role,
    role_label,
)
from lrp_core.io.tables.reading.conversion.converter import PLAIN
from lrp_core.io.tables.reading.growth.rates import AS_FACTOR, FRACTION
from lrp_core.io.tables.reading.language.assumption_labels import (
    DERIVED,
    FIGURES,
    ONE_RISE,
    YEARLY_GROWTH,
)
from lrp_core.io.tables.reading.language.unit_words import one_of
from lrp_core.io.tables.reading.language.units import read_unit, split_figure, unit_in_label
from lrp_core.io.tables.reading.layout import find_table
from lrp_core.io.tables.reading.log import Log
from lrp_core.io.tables.reading.sheets.assumptions import assumption_rows
from lrp_core.io.tables.reading.sheets.blocks import next_below
from lrp_core.io.tables.reading.sheets.preview import Preview
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import EARLIEST_YEAR, GROWTH, SETTINGS, ZONE

KIND_LABELS = {
    "customers": "Customers, or order lines",
    "demand": "Demand, or shipments",
    "sites": "Sites",
    "distances": "Distances",
    "suppliers": "Suppliers",
    "hauls": "Hauls from suppliers",
    "rates": "Rates quoted for lanes",
    "crossings": "Crossings between zones",
    "products": "Products",
    GROWTH: "Growth of demand",
    PARAMETERS: "Assumptions",
    LOOKUP: "Places or costs to look up",
    IGNORE: "Not used",
}
_LABELS = {
    IGNORE: "Not used",
    ADDEND: "Added to the demand",
    ROW_NAMES: "Names of the rows",
    "coordinates": "Latitude and longitude",
    Role.UNIT: "Each row's unit",
    Role.KIND: "Kind of row",
    Role.EXISTING: "Exists today (yes or no)",
    Role.ELIGIBLE: "Can be a site (yes or no)",
    Role.ACTIVE: "Counts (yes or no)",
    Role.DIRECTION: "Inbound or outbound",
    KEY_ACCOUNT: "Key account (yes or no)",
    Role.TRANSACTION: "Order or line",
    FAMILY: "Product's family",
    OF_A_PRODUCT: "For the product named",
    LATER_DEMAND: "Demand of a later year",
    OF_ITS_HEADER: "For what it names",
}
_OWN_LABELS = {
    GROWTH: {"id": "Customer", ZONE: "Region"},
    PARAMETERS: {ONE_RISE: "Growth, once"},
}
_OF_LINES = (ADDEND, LATER_DEMAND, *OF_LINES, Role.ACTIVE)
_ROLES = {
    **ROLES,
    "customers": (*ROLES["customers"], *_OF_LINES, Role.ELIGIBLE, Role.EXISTING, OF_A_PRODUCT),
    "demand": (*ROLES["demand"], *_OF_LINES),
    "sites": (*ROLES["sites"], Role.EXISTING, Role.ACTIVE, OF_A_PRODUCT),
    "suppliers": (*ROLES["suppliers"], OF_A_PRODUCT),
    "distances": (*ROLES["distances"], ROW_NAMES),
    "rates": (*ROLES["rates"], ROW_NAMES),
    "crossings": (*ROLES["crossings"], ROW_NAMES),
    GROWTH: (*ROLES[GROWTH], OF_ITS_HEADER, Role.YEAR),
    LOOKUP: (*ROLES["sites"], OF_A_PRODUCT),
    PARAMETERS: (*SETTINGS, *DERIVED),
}
_SCALES = ("thousands", "millions")
_LENGTHS = ("km", "miles", "metres", "feet")


class ColumnView(NamedTuple):
    """A column, or a row of assumptions, with the role and the unit in which it was read."""

    header: str
    role: str  # "" if it has none
    unit: str  # as found, or as the user gave it


def roles_for(kind: str) -> dict[str, str]:
    """Return the roles that a column of such a table can have, with their labels."""
    labels = _LABELS | _OWN_LABELS.get(kind, {})
    return {role: labels.get(role) or role_label(role) for role in (IGNORE, *_ROLES.get(kind, ()))}


def units_for(role: str) -> list[str]:
    """Return the usual units of a role. It has none if its cells are no figures."""
    if role == PRICE:
        return ["per unit", "per shipment", "per truck", "per truck and km", PLAIN]
    if role in ("distance", ROW_NAMES):
        return [*_LENGTHS, "minutes", "hours", "cost per unit", "cost per truck"]
    if role in (GROWTH, YEARLY_GROWTH, OF_ITS_HEADER):
        return ["%", FRACTION, AS_FACTOR, "% per month"]
    if role == EARLIEST_YEAR:
        return []
    field = FIGURES.get("demand" if role == ADDEND else role)
    if field is None or not field.numeric or field.unit == "°":
        return []
    dimension = field.dimension
    if dimension.time > 0:
        return ["days", "working days", "weeks", "months", "hours", PLAIN]
    if dimension.distance > 0:
        return [*_LENGTHS, PLAIN]
    below = ["per year", "per month", "per week", "per day"] if dimension.time else []
    below += ["per km", "per mile", "per truck and km"] if dimension.distance else []
    above = ["%", "fraction"] if dimension.sign == "%" else []
    above += [*_SCALES, "kg", "tonnes", "pallets"] if dimension.units > 0 else []
    if dimension.money:
        above += ["cents"] if dimension.units else _SCALES
    pairs = product(("", *above), ("", *below))
    return [*filter(None, (f"{top} {bottom}".strip() for top, bottom in pairs)), PLAIN]


def column_views(table: Preview) -> list[ColumnView]:
    """Return a table's columns from left to right, or the rows of a table of assumptions."""
    marks = table.grid.marks
    if table.kind == PARAMETERS:
        return [
            ColumnView(label, key, marks.get(label, Mark()).unit or unit)
            for _, label, _, unit, key in assumption_rows(table.grid)
        ]
    try:
        read = table.columns and table.columns.table
        read = read or find_table(replace(table.grid, marks={}), Log(Choices()))
    except InputError:
        return []
    played, views = _roles_played(table), []
    for header in (header for header in read.positions if header not in read.joined):
        mark, cells = (
            read.marks.get(header) or marks.get(header, Mark()),
            read.columns.get(header, ()),
        )
        role = IGNORE if mark.role == IGNORE else played.get(header) or mark.role
        example = next((cell for cell in cells[:50] if cell != ""), "")
        found = _unit_found(role, read.described(header), split_figure(example)[1])
        views.append(ColumnView(header, role, mark.unit or found))
    return views


def mark_of(table: Preview, imported: Imported, every_role: bool = False) -> MarkedTable:
    """Return the mark that has a table read as it is now.

    Only the user's own roles are in it, unless `every_role` asks for the guessed ones too.
    """
    columns = dict(table.grid.marks)
    if table.kind in _ROLES:
        views = column_views(table)
        chosen = table.columns.user_roles if table.columns else set()
        columns = {view.header: columns[view.header] for view in views if view.header in columns}
        for header, role, _ in views:
            mark = columns.get(header, Mark())
            is_guessed_anew = (
                role in (*OF_LINES, Role.KIND, Role.ACTIVE, OF_ITS_HEADER) and not mark.role
            )
            if every_role or ("demand" if role == ADDEND else role) in chosen:
                columns[header] = mark._replace(role="" if is_guessed_anew else role)
    return MarkedTable(
        holds=table.kind,
        sheet=table.sheet.sheet,
        area=open_ended(table, table.area, imported),
        file=table.file,
        begins=first_cells(table.sheet, table.area),
        headers=table.grid.headers,
        columns=columns,
    )


def open_ended(table: Preview, area: Range, imported: Imported) -> Range:
    """Return a range without its last line if the table ends there anyway, so that it can grow."""
    others = [each.area for each in imported.tables if each.sheet is table.sheet and each.mark]
    opened = area._replace(bottom=OPEN_END)
    below = [other for other in others if not other.overlaps(area)]
    return (
        opened
        if area == WHOLE or closed(table.sheet, opened, below, next_below).bottom <= area.bottom
        else area
    )


def _roles_played(table: Preview) -> dict[str, str]:
    if (columns := table.columns) is None:
        return {}
    played = {
        header: role
        for header, (role, _) in columns.meanings.items()
        if header in columns.explained and role in _ROLES[table.kind] and role not in ROLES["sites"]
        if role not in ROLES["customers"]
    }
    played |= {header: role for role, header in columns.roles.items()}
    played |= {header: role for role, header in columns.pointed.items()}
    return played | columns.by_product | dict.fromkeys(columns.addends, ADDEND)


def _unit_found(role: str, header: str, around: str) -> str:
    """Return in words the unit that a header and its first cell give."""
    if not units_for(role):
        return ""
    like = {ADDEND: "demand", PRICE: "extra_freight", OF_ITS_HEADER: GROWTH}
    field = FIGURES.get(like.get(role, role), FIGURES["max_distance"])
    unit = unit_in_label(header, field.dimension) | read_unit(around, field.dimension)
    words = [f"× {unit.scale:,.12g}" if unit.scale else "", unit.share]
    for base, term in unit.terms.items():
        if power := getattr(field.dimension, base):
            many = f"{term.multiple:g} " if term.multiple != 1 else ""
            words.append(
                f"per {many}{term.name if many else one_of(term.name)}" if power < 0 else term.name
            )
    return " ".join(sorted(filter(None, words), key=lambda word: word.startswith("per ")))
