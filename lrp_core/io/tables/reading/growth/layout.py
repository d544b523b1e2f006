"""Finds which columns of a table of growth name whom, and which hold its figures."""

from typing import NamedTuple

from lrp_core.io.tables.cells.grid import Mark
from lrp_core.io.tables.reading.choices import COLUMN, NONE, flag_text
from lrp_core.io.tables.reading.columns.assigning import chosen_columns
from lrp_core.io.tables.reading.columns.profile import Profile
from lrp_core.io.tables.reading.columns.roles import OF_ITS_HEADER, PRODUCT, Role
from lrp_core.io.tables.reading.growth.keys import CUSTOMER, Lookup, Lookups, is_everyone
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.growth_labels import dated, is_growth
from lrp_core.io.tables.reading.language.product_labels import FAMILY, GOODS
from lrp_core.io.tables.reading.language.words import Words, mentions, without_brackets
from lrp_core.io.tables.reading.log import Log, Severity, quoted_list
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inputs.parameters import GROWTH, ZONE

_BASE = Words("base, baseline, expected, mid, medium, central, likely, basis")
KEY_NAMES = {CUSTOMER: "customer", ZONE: "customer's region", PRODUCT: "product"}
_HEADERS = {
    PRODUCT: GOODS | FAMILY,
    ZONE: vocabulary.ZONE,
    CUSTOMER: vocabulary.CUSTOMER | vocabulary.CODE,
}
_MOST_COLUMNS = 200


class Layout(NamedTuple):
    """The columns of a table of growth."""

    keys: dict[str, Lookup]  # by header
    figures: list[str]  # the headers
    across: Lookup | None  # what the figures' headers name, in a matrix
    year: str  # the header of a column of years

    @property
    def is_by_year(self) -> bool:
        return bool(self.year) or (self.across is None and len(self.figures) > 1)


def layout_of(table: Table, lookups: Lookups, log: Log) -> Layout:
    """Return what each column of a table of growth holds. Raise InputError if none names anyone."""
    chosen = _chosen(table, log)
    free = [h for h in table.headers[:_MOST_COLUMNS] if h not in chosen.values()]
    profiles = {header: Profile(table.columns[header]) for header in free}
    year = chosen.get(Role.YEAR) or next((h for h in free if h in vocabulary.YEAR), "")
    free = [header for header in free if header != year and not profiles[header].empty]
    numeric = [h for h in free if profiles[h].numeric and not _names_rows(table, h, lookups)]
    keys = _keys(table, [h for h in free if h not in numeric], chosen, lookups, log)
    if GROWTH in chosen:
        return Layout(keys, [chosen[GROWTH]], None, year)
    marked = [h for h in numeric if table.marks.get(h, Mark()).role == OF_ITS_HEADER]
    taken = {each.role for each in keys.values()}
    names = [name_in(header) for header in numeric]
    across = lookups.best(names, "" if not taken else ZONE if taken == {PRODUCT} else PRODUCT)
    if taken == {PRODUCT} and across is None:
        across = lookups.best(names, CUSTOMER)
    if across and across.role not in taken:
        return Layout(keys, numeric, across, year)
    years = {h: own for h in marked or numeric if (own := dated(h))}
    if len({each.year for each in years.values()}) == len(years) > 1 and not year:
        return Layout(keys, list(years), None, "")
    if not (keys or year) and len(table) > 1:
        raise InputError(f"{table.location} needs a column of customers, regions or products.")
    return Layout(keys, [_figure_column(table, numeric, log)], None, year)


def _chosen(table: Table, log: Log) -> dict[str, str]:
    roles = {mark.role: header for header, mark in table.marks.items() if mark.role == Role.YEAR}
    for key, role, wanted in chosen_columns(log.choices, GROWTH, table):
        if wanted.casefold() == NONE:
            continue
        log.used.add((COLUMN, key))
        if (header := table.find_header(wanted)) is None:
            raise InputError(f"{table.location}: {unknown('column', wanted, table.headers)}")
        roles[role] = header
    return roles


def _names_rows(table: Table, header: str, lookups: Lookups) -> bool:
    """Return whether a column of numbers may hold the codes of customers, zones or products."""
    named = mentions(header, vocabulary.CODE, vocabulary.CUSTOMER, vocabulary.ZONE, GOODS)
    is_first = header == table.headers[0] and len(table.headers) > 1 and not dated(header)
    is_figure = is_growth(header) or "%" in header or lookups.best([header])
    return not is_figure and (named or is_first)


def _keys(
    table: Table, headers: list[str], chosen: dict[str, str], lookups: Lookups, log: Log
) -> dict[str, Lookup]:
    """Return the columns that say whose growth a row gives, at most one for each role."""
    given = {header: role for role, header in chosen.items() if role in KEY_NAMES}
    found: dict[str, tuple[float, int, str, Lookup]] = {}
    unmatched = []
    for header in (*given, *headers):
        texts, role = table.texts(header), given.get(header, "")
        if best := _lookup_for(header, texts, role, lookups):
            fit = (best.share(texts) + (header in given), len({*texts}), header, best)
            found[best.role] = max(found.get(best.role, fit), fit, key=lambda each: each[:2])
            continue
        is_key = role or GOODS.within(header) or (header == headers[0] and not given)
        is_for_all = all(map(is_everyone, texts)) or (len(table) == 1 and is_growth(texts[0]))
        if is_key and not is_for_all:
            unmatched.append(header)
    # Beside customers that are found, another column is only a remark. One of products is not.
    for header in (h for h in unmatched if h in given or GOODS.within(h) or CUSTOMER not in found):
        raise _no_match(table, header, given.get(header, ""))
    keys = {header: best for *_, header, best in found.values()}
    return {h: _of_regions(table.texts(h), it, lookups, log) for h, it in keys.items()}


def _lookup_for(header: str, names: list[str], role: str, lookups: Lookups) -> Lookup | None:
    """Return how a column's names are read: as its header says, or else as fits best."""
    said = next((each for each, words in _HEADERS.items() if words.within(header)), "")
    same = lookups.headed(header)
    if same and said != PRODUCT and role in ("", same.role) and same.share(names):
        return same
    if best := (role or said) and lookups.best(names, role or said):
        return best
    # Any two tables may number their rows from 1.
    is_numbered = all(name.isdecimal() for name in names if name)
    return None if role or is_numbered else lookups.best(names)


def _of_regions(names: list[str], best: Lookup, lookups: Lookups, log: Log) -> Lookup:
    """Return the customers' column that holds the regions, which the user may choose."""
    fitting = {each.header: each for each in lookups.regions if each.share(names)}
    if best.role != ZONE or len(fitting := {best.header: best} | fitting) < 2:
        return best
    tied = [h for h in fitting if fitting[h].share(names) == best.share(names)]
    remark = f'The regions of the growth were looked up in "{best.header}", not in "{tied[-1]}".'
    options, severity = {h: h for h in fitting}, Severity.SERIOUS if tied[1:] else Severity.NONE
    return fitting[log.ask("regions", best.header, remark, severity, options=options)]


def _no_match(table: Table, header: str, role: str) -> InputError:
    names = quoted_list(dict.fromkeys(filter(None, table.texts(header))), 3)
    if role == PRODUCT or GOODS.within(header):
        fault, advice = "no product of the demand", "Name the products as the demand does."
    else:
        fault = "no customer, no product, and no value in a column of the customers"
        advice = "Give the customers a column with these names."
    return InputError(f'{table.location}: "{header}" ({names}) names {fault}. {advice}')


def name_in(header: str) -> str:
    """Return "North" for "North growth (%)"."""
    words = (w for w in without_brackets(header).split() if not is_growth(w) and w != "%")
    return " ".join(words)


def _figure_column(table: Table, numeric: list[str], log: Log) -> str:
    def fit(header: str) -> tuple[bool, bool]:
        in_percent = "%" in header or Profile(table.columns[header]).percent
        return is_growth(header), in_percent

    if not numeric:
        raise InputError(f"{table.location} has no column of numbers that could be the growth.")
    best = max(numeric, key=lambda header: (*fit(header), _BASE.within(header)))
    if others := [header for header in numeric if header != best and fit(header) == fit(best)]:
        text = f'{table.location}: "{best}" was taken as the growth, not {quoted_list(others)}.'
        log.doubt(text, flag_text(COLUMN, f"{GROWTH}.{GROWTH}", others[0]))
    return best
