"""Finds the customer and the site that each lane joins."""

from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from lrp_core.io.tables.cells.grid import Cell, Grid, Mark, as_text
from lrp_core.io.tables.cells.numbers import is_number
from lrp_core.io.tables.reading.choices import NONE, SHEET, flag_text
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.decimals import decimal_mark
from lrp_core.io.tables.reading.columns.profile import Profile
from lrp_core.io.tables.reading.columns.roles import ROW_NAMES
from lrp_core.io.tables.reading.ids import UNMATCHED, IdMatcher, loose_key
from lrp_core.io.tables.reading.interpretation import Lanes, PlaceTable, Reading
from lrp_core.io.tables.reading.lanes.shape import end_of_lane, find_lane_table, list_columns
from lrp_core.io.tables.reading.language import cell_words, vocabulary
from lrp_core.io.tables.reading.language.words import split_words, without_brackets
from lrp_core.io.tables.reading.log import Log, Severity, quoted_list
from lrp_core.io.tables.reading.rows.grouping import matcher_of
from lrp_core.io.tables.reading.rows.joins import report_unmatched
from lrp_core.io.tables.reading.rows.selection import choose_rows
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.validation import check_size
from lrp_core.wording.numbers import counted, listed

_MAX_REPORTED = 100
_QUANTITY = vocabulary.DEMAND | vocabulary.CAPACITY | vocabulary.FIXED | vocabulary.SOURCE
_QUANTITY |= vocabulary.QUANTITY
_NO_PLACE = vocabulary.INCIDENTAL | vocabulary.LATITUDE | vocabulary.LONGITUDE | vocabulary.CODE
_NO_PLACE |= vocabulary.NAME | vocabulary.POSTAL | cell_words.TOTAL


class _Edge(NamedTuple):
    """The names at one end of the lanes: of each row, or of each column of a matrix."""

    names: list[str]
    header: str | None  # of their column; None for the header row


class _Ends(NamedTuple):
    """The places that lanes can join, with a matcher for each end."""

    customers: PlaceTable
    site_ids: list[str]  # empty if no table lists the sites
    as_customer: IdMatcher
    as_site: IdMatcher | None  # None if the lanes' other ends are the sites

    def knows(self, name: str) -> bool:
        matchers = filter(None, (self.as_customer, self.as_site))
        return any(each.find(name) is not None for each in matchers)


def read_lanes(grid: Grid, reading: Reading, log: Log) -> tuple[Columns, Lanes | None]:
    """Return the distance table as found, and its lanes unless a question is open."""
    customers, sites = reading.customers, reading.sites
    site_ids = [id_ for place_table in sites for id_ in place_table.ids]
    ends = _Ends(customers, site_ids, matcher_of(customers), matcher_of(*sites) if sites else None)
    found, is_list = find_lane_table(_with_names(grid, ends, log), log)
    rows = choose_rows(as_found := Columns(found, "distances", profiles={}, meanings={}), log)
    table = rows.selected()
    columns = list_columns(table, ends.as_customer, ends.as_site, log) if is_list else {}
    as_found.roles = columns
    if is_list and len(columns) < 3:
        return as_found, None
    if is_list:
        table = _without_inbound(table, columns, ends, log)
        values = [columns["distance"]]
        customer_edge = _Edge(table.texts(columns["to"]), columns["to"])
        site_edge = _Edge(table.texts(columns["from"]), columns["from"])
    else:
        table, customer_edge, site_edge = _matrix_edges(table, ends, log)
        values = (customer_edge if customer_edge.header is None else site_edge).names
        as_found.roles = {ROW_NAMES: customer_edge.header or site_edge.header or ""}
    site_ids = site_ids or _sites_named(site_edge, table, log)
    if not (site_ids and values):
        advice = "Give a matrix, or from/to/distance rows."
        raise InputError(f"{table.location} holds no distances. {advice}")
    check_size(len(customers.ids), len(site_ids))
    colocated = _colocated_customers(site_ids, ends)
    mirrored = _is_one_way(table, customer_edge, site_edge)
    if mirrored and is_list and not sites:
        site_ids, colocated = list(customers.ids), list(range(len(customers.ids)))
    customer_at = _positions(customer_edge, ends.as_customer, "customer", table, log)
    as_site = ends.as_site or (ends.as_customer if mirrored and is_list else IdMatcher(site_ids))
    site_at = _positions(site_edge, as_site, "site", table, log)
    if mirrored:
        log.note(f"{table.location} gives each lane one way only, so the way back is the same.")
    if not (mirrored and is_list):
        _refuse_absent("customer", customers.ids, customer_at, table, log)
        _refuse_absent("site", site_ids, site_at, table, log)
    lanes = Lanes(table, columns, values, customer_at, site_at, site_ids)
    lanes.customers_across = customer_edge.header is None
    lanes.decimal_mark = decimal_mark(table, values, log)
    lanes.colocated, lanes.mirrored = colocated, mirrored
    return as_found, lanes


def _refuse_absent(kind: str, ids: list[str], named: Array, table: Table, log: Log) -> None:
    if absent := [ids[at] for at in np.setdiff1d(np.arange(len(ids)), named)]:
        text = f"has no distances for {counted(len(absent), kind)}: {listed(absent)}."
        optional = table.grid.sheet and not table.grid.verbatim
        remedy = flag_text(SHEET, "distances", NONE) if optional else ""
        advice = f"Add them, or take these out of the table of {kind}s."
        log.refuse(f"{table.location} {text} {advice}", remedy)


def _with_names(grid: Grid, ends: _Ends, log: Log) -> Grid:
    """Return a matrix of bare numbers with the places' names, if it has their shape."""
    customers, sites = ends.customers.ids, ends.site_ids
    for down, across in ((customers, sites or customers), (sites, customers)):
        body = grid.rows[-len(down) :]
        fits = 0 <= len(grid.rows) - len(down) <= 1 and len(across) > 1
        if fits and all(len(row) == len(across) and all(map(is_number, row[:9])) for row in body):
            if ends.as_customer.share(as_text(row[0]) for row in body) == 1:
                break  # its first column holds the ids
            found = f"{grid.location} names no places, but has a figure for each customer and site."
            remark = f"{found} Are they in the order of their own tables?"
            log.ask("unnamed_lanes", "", remark, Severity.OPEN)
            rows: list[list[Cell]] = [["", *across]]
            rows += ([name, *row] for name, row in zip(down, body, strict=True))
            return replace(grid, rows=rows, lines=[0, *grid.lines[-len(down) :]])
    return grid


def _matrix_edges(table: Table, ends: _Ends, log: Log) -> tuple[Table, _Edge, _Edge]:
    """Return a matrix without remarks and other figures, its customer edge and its site edge."""
    corner, *across = table.headers
    if not table.grid.verbatim:
        corner, across = _label_column(table, ends)
        across = _value_headers(table, across, ends, log)
        labels = table.texts(corner)
        figures = [row for row, text in enumerate(labels) if _is_quantity_label(text, ends)]
        if figures:
            what = f"{table.location}, row {quoted_list(labels[row] for row in figures)}"
            log.not_used(what, "It holds no distances.", Severity.SERIOUS)
            table = table.only(sorted(set(range(len(table))) - set(figures)))
    edges = _Edge(table.texts(corner), corner), _Edge(across, None)
    fits = []
    for customer_edge, site_edge in (edges, edges[::-1]):
        share = ends.as_customer.share(customer_edge.names)
        share += ends.as_site.share(site_edge.names) if ends.as_site else 0
        fits.append((round(share, 2), -abs(len(customer_edge.names) - len(ends.customers.ids))))
    sites_down = fits[1] > fits[0]
    if fits[0] == fits[1] and not table.grid.verbatim:
        sites_down = _origins(table, corner, across, log) == "rows"
    return (table, *(edges[::-1] if sites_down else edges))


def _label_column(table: Table, ends: _Ends) -> tuple[str, list[str]]:
    """Return the header of the column that best names known places, and the value headers."""
    headers = table.headers
    for marked in (h for h in headers if table.marks.get(h, Mark()).role == ROW_NAMES):
        return marked, [header for header in headers if header != marked]
    leading = [headers[0], *takewhile(lambda h: _is_text(table, h), headers[1:3])]
    matchers = [ends.as_customer, *filter(None, [ends.as_site])]
    texts = [headers[0], *(h for h in (*headers[1:50], headers[-1]) if _is_text(table, h))]
    corner = max(texts, key=lambda h: max(matcher.share(table.texts(h)) for matcher in matchers))
    labelling = leading if corner in leading else [corner]
    return corner, [header for header in headers if header not in labelling]


def _is_text(table: Table, header: str) -> bool:
    values = Profile(table.columns[header][:200])
    return not (values.numeric or values.empty or values.share(cell_words.NULL.__contains__) > 0.5)


def _value_headers(table: Table, across: list[str], ends: _Ends, log: Log) -> list[str]:
    """Return the headers of a matrix without those of remarks, coordinates and totals."""
    kept, ignored = list[str](), list[str]()
    for header in across:
        if _is_quantity_label(header, ends):
            what = f'{table.location}, column "{header}"'
            log.not_used(what, "It holds no distances.", Severity.SERIOUS)
        elif ends.knows(header):
            kept.append(header)
        else:
            is_remark = without_brackets(header) in _NO_PLACE or _is_text(table, header)
            (ignored if is_remark else kept).append(header)
    log.columns_not_used(table.location, ignored)
    return kept


def _is_quantity_label(name: str, ends: _Ends) -> bool:
    """Return whether a label is no place but a quantity, like "Demand" in a textbook's table."""
    short = len(name.split()) < 4 and not name[-1:].isdigit()
    return short and not ends.knows(name) and _QUANTITY.within(name)


def _origins(table: Table, corner: str, across: list[str], log: Log) -> str:
    """Return whether a matrix has its sites in the "rows" or the "columns".

    Goods go from a site to a customer, and a corner such as "From / To" names the rows first.
    """
    hints = list(filter(None, map(end_of_lane, split_words(table.described(corner)).split())))
    hints += [{"from": "to", "to": "from"}[end] for end in [end_of_lane(table.title)] if end]
    value = "rows" if hints[:1] == ["from"] else "columns"
    square = table.texts(corner) == across
    cells = [list(table.columns[header]) for header in across] if square and not hints else []
    symmetric = bool(cells) and cells == [list(row) for row in zip(*cells, strict=True)]
    severity = Severity.NONE if symmetric else Severity.MINOR if hints else Severity.SERIOUS
    which = "header" if value == "rows" else "first column"
    taken = f"the {which} was taken to name the customers, and the {value} the sites"
    return log.ask("origins", value, f"{table.location}: {taken} that goods come from.", severity)


def _without_inbound(table: Table, columns: dict[str, str], ends: _Ends, log: Log) -> Table:
    """Return a list of lanes without those that end at a site."""
    starts, targets = (table.texts(columns[end]) for end in ("from", "to"))
    as_site = ends.as_site or IdMatcher(list(set(starts)))
    strangers = (target for target in set(targets) if ends.as_customer.find(target) is None)
    hubs = {target for target in strangers if as_site.find(target) is not None}
    if not hubs or hubs == set(targets):
        return table
    kept = [row for row, target in enumerate(targets) if target not in hubs]
    lanes = counted(len(table) - len(kept), "lane")
    log.doubt(f"{table.location}: {lanes} to a site, not to a customer, left out.")
    return table.only(kept)


def _sites_named(edge: _Edge, table: Table, log: Log) -> list[str]:
    """Return the ids of the sites along an edge.

    In a list of lanes, names that differ only in letter case or a final dot are one site.
    """
    first: dict[str, str] = {}
    listed_once = edge.header is None or table.grid.verbatim
    for name in filter(None, dict.fromkeys(edge.names)):
        key = name if listed_once else loose_key(name)
        if first.setdefault(key, name) != name:
            log.note(f'{table.location}: "{name}" was taken to be the site "{first[key]}".')
    return list(first.values())


def _colocated_customers(site_ids: list[str], ends: _Ends) -> list[int]:
    """Return the position of the customer at each site's place, or `UNMATCHED`.

    Site "1" is customer "1" only if both are one list of places.
    """
    matcher = IdMatcher(ends.customers.ids, ends.customers.names)
    same_list = len(site_ids) == len(ends.customers.ids) and not ends.site_ids
    found = (matcher.find(id_) if same_list or not id_.isdecimal() else None for id_ in site_ids)
    return [UNMATCHED if at is None else at for at in found]


def _is_one_way(table: Table, customer_edge: _Edge, site_edge: _Edge) -> bool:
    """Return whether the table gives each pair of places in one direction only."""
    if table.grid.verbatim:
        return False
    if customer_edge.header is not None and site_edge.header is not None:  # a list
        lanes = zip(site_edge.names, customer_edge.names, strict=True)
        pairs = {(start, end) for start, end in lanes if start != end}
        count = len({*site_edge.names, *customer_edge.names})
        unordered = set(map(frozenset, pairs))
        return count > 2 and len(unordered) == len(pairs) == count * (count - 1) // 2
    if (values := customer_edge.names) != site_edge.names or len(values) < 3:
        return False
    given = np.array([[cell != "" for cell in table.columns[header]] for header in values])
    np.fill_diagonal(given, False)
    return bool((given ^ given.T).sum() == len(values) * (len(values) - 1))


def _positions(edge: _Edge, places: IdMatcher, kind: str, table: Table, log: Log) -> Array:
    """Return the position of each place along an edge, and report unknown names."""
    positions, faults = places.positions(edge.names), []
    unmatched = list(dict.fromkeys(edge.names[at] for at in np.flatnonzero(positions == UNMATCHED)))
    for name in unmatched[:_MAX_REPORTED]:
        where = f"{table.location}, header"
        if edge.header is not None:
            where = table.where(edge.names.index(name), table.described(edge.header))
        fault = f'"{name}" is not in the table of {kind}s' if name else f"the {kind} is not named"
        faults.append(f"{where}: {fault}.")
    report_unmatched(table, faults, len(unmatched), log)
    return positions
