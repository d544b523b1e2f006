"""Joins tables: columns from a lookup sheet, and rows of demand to their customers."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_core.io.tables.cells.grid import Mark
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.roles import LOCATING, NAMING, Fit, Meaning, Role
from lrp_core.io.tables.reading.ids import UNMATCHED, IdMatcher
from lrp_core.io.tables.reading.interpretation import PlaceTable
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.units import unit_in_label
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.io.tables.reading.rows.grouping import matcher_of
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import PER_SITE_KEYS, POSITION_KEYS
from lrp_core.wording.numbers import counted, listed

_MAX_REPORTED = 100


class Join(NamedTuple):
    """The keys that link a table to a lookup sheet, and the columns that the sheet offers."""

    own: str  # the header of the key
    other: Columns
    key: str
    offered: list[str]


def find_join(columns: Columns, other: Columns) -> Join | None:
    """Return a join if `other` has columns that the table lacks and a key that it refers to."""
    has_points = any(map(columns.fit, (*POSITION_KEYS, "coordinates")))
    wanted = [] if has_points else list(LOCATING)
    wanted += PER_SITE_KEYS if columns.kind == "sites" else ()
    lacking = {role for role in wanted if not columns.fit(role)}
    offered = [h for h, it in other.meanings.items() if it.role in lacking and it.fit > Fit.GUESS]
    if not offered:
        return None
    best: tuple[float, str, str] = (0.0, "", "")
    for key in _labels(other):
        if other.profiles[key].distinct < len(other.table):
            continue
        matcher = IdMatcher(other.table.texts(key))
        for own in _labels(columns):
            alike = own.casefold() == key.casefold()
            # Any two tables may number their rows from 1.
            about_place = vocabulary.CITY.within(own) or vocabulary.SITE.within(own)
            vouched = alike or about_place or key in other.table.marks
            if columns.profiles[own].numeric and not vouched:
                continue
            share = matcher.share(columns.profiles[own].texts)
            if share > 0.5:
                score = share + (0.2 if about_place else 0) + (0.1 if alike else 0)
                best = max(best, (score, own, key))
    if not best[0]:
        return None
    # Of a sheet such as "Vehicles: Van, Depot, Capacity", the figures are not the depot's.
    if best[2] != other.table.headers[0] and not (other.located or other.table.marks):
        return None
    if not columns.fit("name") and best[1] in columns.candidates("id")[:1]:
        offered += other.candidates("name")[:1]
    return Join(best[1], other, best[2], [header for header in offered if header != best[2]])


def joined(columns: Columns, join: Join, log: Log) -> Columns:
    """Return the table's columns with those that it looks up in the other sheet."""
    table, source = columns.table, join.other.table
    matcher, texts = IdMatcher(source.texts(join.key)), table.texts(join.own)
    found = {text: matcher.find(text) for text in set(texts)}
    rows = [found[text] for text in texts]
    new = (header for header in join.offered if header not in table.columns)
    added = {h: ["" if row is None else source.columns[h][row] for row in rows] for h in new}
    origin = replace(source, columns={}, lines=[source.lines[row or 0] for row in rows])
    wider = replace(
        table,
        columns={**table.columns, **added},
        units={**source.units, **table.units},
        marks={**{h: mark for h, mark in source.marks.items() if h in added}, **table.marks},
        joined={**table.joined, **dict.fromkeys(added, origin)},
    )
    names = listed(list(added)).replace(";", ",")
    log.note(f'{table.location}: {names} come from {source.location}, by "{join.own}".')
    for row in [row for row, at in enumerate(rows) if at is None][:_MAX_REPORTED]:
        text = f'{table.where(row, join.own)}: "{texts[row]}" is not in {source.location}.'
        if log.choices.exclude_unplaced:
            log.note(text, Severity.SERIOUS)
        else:
            log.refuse(text, "--exclude-unplaced")
    result = Columns.of(wider, columns.kind)
    # A key such as "Location ID" names the row only if nothing else does.
    naming = {h for h, each in result.meanings.items() if each.role in ("id", "name")}
    alternatives = naming - {join.own}
    is_town = result.meanings[join.own].role == "city"
    if vocabulary.CITY.within(join.own) and (alternatives or is_town):
        result.meanings[join.own] = Meaning(Role.OTHER) if alternatives else Meaning("id")
    result.explained |= {*columns.explained, join.own}
    return result


def stacked(tables: list[Columns]) -> Columns:
    """Return several tables as one, matching their columns by header or else by meaning."""
    first, *others = tables
    if not others:
        return first
    cells = {header: list(column) for header, column in first.table.columns.items()}
    for other in others:
        by_role = {other.meanings[h].role: h for h in other.meanings if h not in cells}
        for header, column in cells.items():
            role = first.meanings.get(header, Meaning(Role.OTHER)).role
            own = header if header in other.table.columns else by_role.get(role or "none", "")
            marked = first.table.marks.get(header, Mark()), other.table.marks.get(own, Mark())
            alike = marked[0].unit == marked[1].unit and unit_in_label(own) == unit_in_label(header)
            if role and not (own and alike):
                fault = f'has no column like "{header}" of {first.table.location}, in the same unit'
                rule = "Tables that are read together need the same columns."
                raise InputError(f"{other.table.location} {fault}. {rule}")
            column += other.table.columns.get(own, [""] * len(other.table))
    sheet = "+".join(dict.fromkeys(each.table.grid.sheet for each in tables))
    part = " and ".join(filter(None, (each.table.grid.part for each in tables)))
    grid = replace(first.table.grid, sheet=sheet, part=part, hidden_lines=set())
    lines = [line for each in tables for line in each.table.lines]
    return Columns.of(replace(first.table, grid=grid, columns=cells, lines=lines), first.kind)


def link_demand(
    demand: PlaceTable, columns: Columns, customers: PlaceTable, log: Log, is_demand: bool
) -> None:
    """Set the customer that each row belongs to. Rows that only give freight need not all match."""
    table, roles, places = demand.table, demand.columns, customers.by_place()
    user_named = [roles[role] for role in NAMING if role in columns.user_roles and role in roles]
    headers = user_named or [h for h in _labels(columns) if h != roles.get("demand")]
    matchers = [matcher_of(customers)]
    matchers += (IdMatcher(places.texts(h)) for h in headers if h in places.columns)
    keys = {header: table.texts(header) for header in headers}
    if {"city", "state"} <= set(roles):
        city, state = roles["city"], roles["state"]
        towns = list(map(", ".join, zip(table.texts(city), table.texts(state), strict=True)))
        keys[city] = max(keys.get(city, []), towns, key=matchers[0].share)
    if not keys or "demand" not in roles:
        if not log.blocked:
            remedy = "--column demand.id=HEADER --column demand.demand=HEADER"
            log.refuse(f"{table.location} needs a column of customers and one of demand.", remedy)
        return
    named = set(roles.values())
    matcher, header = max(
        ((matcher, header) for header in keys for matcher in matchers),
        key=lambda pair: pair[0].share(keys[pair[1]]) + (0.01 if pair[1] in named else 0),
    )
    columns.explained.add(header)
    if header not in named:
        columns.roles["id"] = header
    demand.place_of_row = matcher.positions(keys[header])
    demand.added_up_by = f'"{header}"'
    if not is_demand:
        return
    unmatched = np.flatnonzero(demand.place_of_row == UNMATCHED).tolist()
    reported = [
        f'{table.where(row, header)}: "{keys[header][row]}" is not in the table of customers.'
        for row in unmatched[:_MAX_REPORTED]
    ]
    report_unmatched(table, reported, len(unmatched), log)
    if idle := sorted(set(range(len(places))) - set(demand.place_of_row.tolist())):
        names = listed([customers.names[at] or customers.ids[at] for at in idle])
        log.note(f"{table.location} has no rows, so demand 0, for: {names}.", Severity.SERIOUS)


def report_unmatched(table: Table, faults: list[str], count: int, log: Log) -> None:
    """Refuse rows that name an unknown place, unless the user chose to skip them."""
    if not count:
        return
    remark = f"{table.location}: {counted(count, 'name')} cannot be matched."
    if log.ask("strangers", "", remark, Severity.OPEN):
        log.note(f"{remark} Each was left out. The first: {faults[0]}", Severity.SERIOUS)
    else:
        for fault in faults:
            log.refuse(fault)


def _labels(columns: Columns) -> list[str]:
    """Return the columns that could be a key."""
    keys = (*NAMING, Role.OTHER, Role.ORIGIN, Role.TRANSACTION)
    keyed = (h for h, (role, fit) in columns.meanings.items() if role in keys or fit <= Fit.GUESS)
    whole = (header for header in keyed if columns.profiles[header].whole)
    return [h for h in whole if columns.meanings[h].role not in ("state", "country")][:30]
