"""Reads a rate card or a table of crossings: a list of from, to and price, or a matrix."""

from lrp_core.io.tables.cells.grid import Grid, Mark
from lrp_core.io.tables.reading.choices import COLUMN, flag_text
from lrp_core.io.tables.reading.columns.assigning import chosen_columns
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.decimals import decimal_mark
from lrp_core.io.tables.reading.columns.profile import Profile
from lrp_core.io.tables.reading.columns.roles import PRICE, ROW_NAMES
from lrp_core.io.tables.reading.interpretation import PriceList
from lrp_core.io.tables.reading.lanes.shape import end_of_lane, find_lane_table, is_lane_list
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.headers import is_money, is_per_unit
from lrp_core.io.tables.reading.language.units import unit_in_label
from lrp_core.io.tables.reading.language.words import Words, mentions
from lrp_core.io.tables.reading.layout import find_table
from lrp_core.io.tables.reading.log import Log, quoted_list
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inputs.crossings import ANY_ZONE

_MAX_COLUMNS = 80
_CURRENCY = vocabulary.words_of("currency") | Words("ccy, curr")
_BASIS = vocabulary.UNIT_OF_MEASURE | Words(
    "per, basis, rate basis, rate type, rate unit, charged per"
)


def read_price_list(grid: Grid, kind: str, log: Log) -> tuple[Columns, PriceList]:
    """Return the table as found, and its prices. `kind` is "rates" or "crossings"."""
    chosen = any(key.startswith(f"{kind}.") for key in log.choices.columns)
    if chosen or (kind == "crossings" and (grid.verbatim or _has_one_price(grid))):
        table, is_list = find_table(grid, log), True
    else:
        table, is_list = find_lane_table(grid, Log())
        is_list = is_list and (bool(grid.marks) or is_lane_list(grid))
        table = find_table(grid, log) if is_list else table
    if is_list:
        roles = _list_columns(table, kind, log)
        starts, headers, named_by = table.texts(roles["from"]), [roles[PRICE]], roles[PRICE]
        ends = table.texts(roles["to"]) if "to" in roles else [ANY_ZONE] * len(table)
    else:
        named_by, *headers = table.headers
        if not headers:
            raise _too_few_columns(table)
        roles, starts = {ROW_NAMES: named_by}, headers * len(table)
        ends = [name for name in table.texts(named_by) for _ in headers]
    texts = (table.described(named_by), table.title, grid.sheet)
    label = next((text for text in texts if unit_in_label(text)), texts[0] or kind.capitalize())
    prices = PriceList(table, starts, ends, headers, label, table.marks.get(named_by, Mark()).unit)
    if is_list:
        others = [header for header in table.headers if header not in roles.values()]
        prices.unit_headers = sorted(filter(_gives_units, others), key=lambda h: h not in _CURRENCY)
        log.columns_not_used(table.location, [h for h in others if not _gives_units(h)])
    prices.decimal_mark = decimal_mark(table, headers, log)
    return Columns(table, kind, profiles={}, meanings={}, roles=roles), prices


def _too_few_columns(table: Table) -> InputError:
    return InputError(f"{table.location} needs three columns: from, to and the price.")


def _gives_units(header: str) -> bool:
    return header in _CURRENCY or header in _BASIS


def _has_one_price(grid: Grid) -> bool:
    """Return whether a header past the corner names a price, which no matrix's does."""
    headers = find_table(grid, Log()).headers[1:]
    return any(is_money(text) or vocabulary.SURCHARGE.within(text) for text in headers)


def _list_columns(table: Table, kind: str, log: Log) -> dict[str, str]:
    roles: dict[str, str] = {}
    for key, role, wanted in chosen_columns(log.choices, kind, table):
        log.used.add((COLUMN, key))
        if (header := table.find_header(wanted)) is None:
            raise InputError(f"{table.location}: {unknown('column', wanted, table.headers)}")
        roles[role] = header
    free = [header for header in table.headers[:_MAX_COLUMNS] if header not in roles.values()]
    free = [header for header in free if not _gives_units(header)]
    if PRICE not in roles:
        roles[PRICE] = _price_column(table, free, kind, log)
    free = [h for h in free if h != roles[PRICE] and not vocabulary.INCIDENTAL.within(h)]
    for end in ("from", "to"):
        named = (h for h in free if end_of_lane(h) == end and not is_money(h))
        if end not in roles and (header := next(named, None)):
            roles[end] = header
    names = (h for h in free if h not in roles.values() and not Profile(table.columns[h]).numeric)
    for end in ("from", "to"):
        if end not in roles and (header := next(names, None)):
            roles[end] = header
    if kind == "crossings" and "from" not in roles and "to" in roles:
        roles["from"] = roles.pop("to")
    if "from" not in roles or (kind == "rates" and "to" not in roles):
        raise _too_few_columns(table)
    return roles


def _price_column(table: Table, free: list[str], kind: str, log: Log) -> str:
    def fit(header: str) -> tuple[bool, ...]:
        text = table.described(header)
        named = is_money(text) or mentions(text, vocabulary.SURCHARGE, vocabulary.RATE_CARD)
        numeric = Profile(table.columns[header]).numeric
        return named, numeric, not vocabulary.LOWER.within(text), is_per_unit(text)

    ranked = sorted(free, key=fit, reverse=True)
    if not ranked or not any(fit(ranked[0])[:2]):
        raise _too_few_columns(table)
    if others := [header for header in ranked[1:] if fit(header)[:2] == fit(ranked[0])[:2]]:
        text = f'{table.location}: "{ranked[0]}" was taken as the price, not {quoted_list(others)}.'
        log.doubt(text, flag_text(COLUMN, f"{kind}.{PRICE}", others[0]))
    return ranked[0]
