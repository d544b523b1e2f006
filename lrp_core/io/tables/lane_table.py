"""Distances, from a matrix with ids on both edges or from one row for each lane."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lrp_core.io.tables.columns import Findings, NumberReader
from lrp_core.io.tables.grid import Grid
from lrp_core.io.tables.ids import IdMatcher
from lrp_core.io.tables.numbers import is_number
from lrp_core.io.tables.roles import Roles, assign_roles
from lrp_core.io.tables.table import Table, filled, find_table
from lrp_core.io.tables.vocabulary import EXACT, LANE_ROLES, SITE_WORDS, fold, role_of
from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError
from lrp_core.model.parameters import Parameter
from lrp_core.model.validation import check_size
from lrp_core.model.wording import counted, listed

_DISTANCE = Parameter("distance", "Distance", "", "", "", null_means="forbidden")
_UNITS = {"km": "km", "kilometers": "km", "kilometres": "km", "mi": "mi", "miles": "mi"}
Rows = Sequence[Mapping[str, Any]]


@dataclass
class Lanes:
    distances: Array  # customers × sites
    site_ids: list[str]
    unit: str | None


class _Edge(NamedTuple):
    """The ids at one end of the lanes, and where each stands in the file."""

    ids: list[str]
    places: list[str]
    named: Array | None = None  # in a list of lanes: which id each row names


def find_lane_table(grid: Grid) -> Table:
    if grid.rows and is_lane_list(grid):
        return find_table(grid)
    widest = max(map(filled, grid.rows[:40]), default=0)
    full = (at for at, row in enumerate(grid.rows) if filled(row) >= widest - 1 and filled(row[1:]))
    header = next(full, 0)
    if (
        grid.separator
        and len(grid.rows) > header + 1
        and len(grid.rows[header]) == len(grid.rows[header + 1]) - 1
    ):
        grid.rows[header].insert(0, "")  # R writes no corner cell
    return find_table(grid, header)


def is_lane_list(grid: Grid) -> bool:
    for row in grid.rows[:20]:
        found = [role_of(cell, LANE_ROLES) for cell in row[:12] if isinstance(cell, str)]
        roles = {match[0] for match in found if match}
        # "km" in the corner of a matrix is no column of distances.
        if (
            len(roles) == 3
            and len(found) < 9
            and role_of(str(row[0]), LANE_ROLES) != ("distance", EXACT)
        ):
            return True
    # Without known headers: three columns, with ids that repeat or names in the second.
    body = grid.rows[1:50]
    narrow = bool(body) and all(filled(row) <= 3 <= len(row) for row in body)
    repeats = len({row[0] for row in body}) < len(body) - 1
    return narrow and (repeats or all(row[1] != "" and not is_number(row[1]) for row in body))


def lane_roles(table: Table, chosen: Mapping[str, str]) -> Roles | None:
    """The columns of a list of lanes; None for a matrix."""
    as_grid = Grid(table.place, [list(table.headers), *table.rows[:50]], [])
    if not chosen and not is_lane_list(as_grid):
        return None
    roles = assign_roles(table, "distances", chosen)
    spare = [header for header in table.headers if header not in roles.columns.values()]
    for role in ("from", "to", "distance"):
        if role not in roles.columns and not roles.problems:
            if not spare:
                roles.problems.append(f'{table.place}: there is no "{role}" column.')
                break
            roles.columns[role] = spare.pop(0)
            roles.notices.append(
                f'{table.place}: the column "{roles.columns[role]}" was taken as "{role}".'
            )
    return roles


def read_lanes(
    table: Table,
    columns: Mapping[str, str] | None,
    places: tuple[Rows, Rows | None],
    decimal: str | None,
    findings: Findings,
) -> Lanes:
    """Without a site table, the ids at the lanes' other end are the sites."""
    customers, sites = places
    reader = NumberReader(table, decimal, findings)
    if columns is None:
        corner, *across = table.headers
        down = table.texts(corner)
        edges = [
            _Edge(down, [table.where(row) for row in range(len(down))]),
            _Edge(across, [f"{table.place}, header"] * len(across)),
        ]
        first_word = (fold(corner).split() or [""])[0]
        likely, title = int(first_word in SITE_WORDS), corner
        values = reader.block(across, _DISTANCE)
    else:
        edges = [_listed_edge(table, columns[role]) for role in ("to", "from")]
        likely, title = 0, columns["distance"]
        values = reader.column(title, _DISTANCE)

    side, undecided = _customer_side(edges, customers, sites, likely)
    site_rows = sites or _sites_named(edges[1 - side], table.place, findings)
    check_size(len(customers), len(site_rows))
    problems: list[str] = []
    customer_at = _positions(edges[side], customers, "customer", table.place, problems)
    site_at = _positions(edges[1 - side], site_rows, "site", table.place, problems)
    if problems:
        raise InputError(*problems)
    distances = np.full((len(customers), len(site_rows)), np.nan)
    if columns is None:
        distances[np.ix_(customer_at, site_at)] = values.T if side else values
    else:
        _place_listed(table, distances, (customer_at, site_at), values)
    site_ids = [row["id"] for row in site_rows]
    if undecided and not table.verbatim:
        which = f'column "{columns["to"]}"' if columns else "header" if side else "first column"
        findings.notices.append(f"{table.place}: the {which} was taken to name the customers.")
    if columns is not None:
        _zero_own_lanes(distances, customers, site_ids, table.place, findings)
    if forbidden := int(np.count_nonzero(~np.isfinite(distances))):
        findings.notices.append(
            f"{table.place}: {counted(forbidden, 'lane')} without a distance, so forbidden."
        )
    distances[np.isnan(distances)] = np.inf
    unit = next((_UNITS[word] for word in fold(title).split() if word in _UNITS), None)
    return Lanes(distances, site_ids, unit)


def _listed_edge(table: Table, header: str) -> _Edge:
    number: dict[str, int] = {}
    named = np.array([number.setdefault(text, len(number)) for text in table.texts(header)])
    first_rows = np.unique(named, return_index=True)[1]
    return _Edge(list(number), [table.where(row, header) for row in first_rows], named)


def _sites_named(edge: _Edge, place: str, findings: Findings) -> Rows:
    """In a list of lanes, names that differ only in letter case are one site."""
    first: dict[str, str] = {}
    for id_ in filter(None, edge.ids):
        key = id_ if edge.named is None else unicodedata.normalize("NFKC", id_).casefold()
        if first.setdefault(key, id_) != id_:
            findings.notices.append(f'{place}: "{id_}" was taken to be the site "{first[key]}".')
    return [{"id": id_} for id_ in first.values()]


def _customer_side(
    edges: Sequence[_Edge], customers: Rows, sites: Rows | None, likely: int
) -> tuple[int, bool]:
    """Which edge names the customers, and whether that was only a guess."""
    as_customer, as_site = IdMatcher(customers), IdMatcher(sites or [])
    fits = [
        (
            as_customer.share(edges[side].ids) + as_site.share(edges[1 - side].ids),
            -abs(len(edges[side].ids) - len(customers)),
        )
        for side in (0, 1)
    ]
    return (likely, True) if fits[0] == fits[1] else (int(fits[1] > fits[0]), False)


def _positions(edge: _Edge, rows: Rows, kind: str, place: str, problems: list[str]) -> Array:
    matcher, found, seen = IdMatcher(rows), [], dict[int, str]()
    for id_, where in zip(edge.ids, edge.places, strict=True):
        position = matcher.find(id_)
        if not id_:
            problems.append(f"{where}: the {kind} is not named.")
        elif position is None:
            problems.append(f'{where}: "{id_}" is not in the table of {kind}s.')
        elif position in seen and edge.named is None:
            problems.append(f'{where}: the {kind} "{id_}" appears twice.')
        else:
            seen[position] = id_
        found.append(position or 0)
    if absent := [row["id"] for position, row in enumerate(rows) if position not in seen]:
        problems.append(
            f"{place} has no distances for {counted(len(absent), kind)}: {listed(absent)}."
        )
    return np.array(found, dtype=int)[slice(None) if edge.named is None else edge.named]


def _place_listed(
    table: Table, distances: Array, lanes: tuple[Array, Array], values: Array
) -> None:
    distances[lanes] = values
    stored = distances[lanes]
    clashes = np.flatnonzero((stored != values) & ~(np.isnan(stored) & np.isnan(values)))
    if len(clashes):
        raise InputError(
            *(
                f"{table.where(row)}: this lane is listed again with another distance."
                for row in clashes[:100]
            )
        )


def _zero_own_lanes(
    distances: Array, customers: Rows, site_ids: list[str], place: str, findings: Findings
) -> None:
    """A list of lanes rarely bothers with the lane from a place to itself."""
    row_of = {row["id"]: at for at, row in enumerate(customers)}
    own = [(row_of[id_], site) for site, id_ in enumerate(site_ids) if id_ in row_of]
    if (
        own
        and not any(map(str.isdecimal, site_ids))
        and all(np.isnan(distances[lane]) for lane in own)
    ):
        distances[tuple(np.array(own).T)] = 0
        findings.notices.append(f"{place}: the lane from a place to itself was taken to be 0.")
