"""Joins tables: columns from a lookup sheet, and rows of demand to their customers."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_core.io.tables.cells.grid import Mark
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.roles import (
    GUESS,
    LOCATING,
    NAMING,
    ORIGIN,
    OTHER,
    TRANSACTION,
    Meaning,
)
from lrp_core.io.tables.reading.ids import IdMatcher
from lrp_core.io.tables.reading.interpretation import UNMATCHED, PlaceTable
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.units import unit_in_label
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.io.tables.reading.rows.grouping import first_rows, matcher_of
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
    offered = [
        h
        for h, each in other.meanings.items()
        if each.role in wanted and each.fit > GUESS and not columns.fit(each.role)
    ]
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
            if columns.profiles[own].numeric and not (
                alike or about_place or key in other.table.marks
            ):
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
    added = {
        h: ["" if row is None else source.columns[h][row] for row in rows]
        for h in join.offered
        if h not in table.columns
    }
    origin = replace(source, columns={}, lines=[source.lines[row or 0] for row in rows])
    wider = replace(
        table,
        columns={**table.columns, **added},
        units={**source.units, **table.units},
        marks={**{h: mark for h, mark in source.marks.items() if h in added}, **table.marks},
        joined={**table.joined, **dict.fromkeys(added, origin)},
    )
    log.note(
        f"{table.location}: {listed(list(added)).replace(';', ',')} come from {source.location}, "
        f'by "{join.own}".'
    )
    for row in [row for row, at in enumerate(rows) if at is None][:_MAX_REPORTED]:
        text = f'{table.where(row, join.own)}: "{texts[row]}" is not in {source.location}.'
        if log.choices.exclude_unplaced:
            log.note(text, Severity.SERIOUS)
        else:
            log.refuse(text, "--exclude-unplaced")
    result = Columns.of(wider, columns.kind)
    # A key such as "Location ID" names the row only if nothing else does.
    alternatives = [
        h for h, each in result.meanings.items() if each.role in ("id", "name") and h != join.own
    ]
    if vocabulary.CITY.within(join.own) and (
        alternatives or result.meanings[join.own].role == "city"
    ):
        result.meanings[join.own] = Meaning(OTHER) if alternatives else Meaning("id")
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
            role = first.meanings.get(header, Meaning(OTHER)).role
            own = header if header in other.table.columns else by_role.get(role or "none", "")
            marks = {
                each.table.marks.get(h, Mark()).unit for each, h in ((first, header), (other, own))
            }
            if role and not (
                own and len(marks) == 1 and unit_in_label(own) == unit_in_label(header)
            ):
                raise InputError(
                    f'{other.table.location} has no column like "{header}" of '
                    f"{first.table.location}, in the same unit. Tables that are read together "
                    "need the same columns."
                )
            column += other.table.columns.get(own, [""] * len(other.table))
    grid = replace(
        first.table.grid, sheet="+".join(each.table.grid.sheet for each in tables), part=""
    )
    lines = [line for each in tables for line in each.table.lines]
    grid.hidden_lines = set()
    return Columns.of(replace(first.table, grid=grid, columns=cells, lines=lines), first.kind)


def link_demand(demand: PlaceTable, columns: Columns, customers: PlaceTable, log: Log) -> None:
    """Set the customer that each row of demand belongs to."""
    table, places = demand.table, first_rows(customers)
    user_named = [
        demand.columns[role]
        for role in NAMING
        if role in columns.user_roles and role in demand.columns
    ]
    headers = user_named or [h for h in _labels(columns) if h != demand.columns.get("demand")]
    matchers = [
        matcher_of(customers),
        *(IdMatcher(places.texts(h)) for h in headers if h in places.columns),
    ]
    keys = {header: table.texts(header) for header in headers}
    if {"city", "state"} <= set(demand.columns):
        towns = zip(*(table.texts(demand.columns[role]) for role in ("city", "state")), strict=True)
        keys[demand.columns["city"]] = max(
            keys.get(demand.columns["city"], []), list(map(", ".join, towns)), key=matchers[0].share
        )
    if not keys or "demand" not in demand.columns:
        if not log.blocked:
            log.refuse(
                f"{table.location} needs a column of customers and one of demand.",
                "--column demand.id=HEADER --column demand.demand=HEADER",
            )
        return
    named = set(demand.columns.values())
    matcher, header = max(
        ((matcher, header) for header in keys for matcher in matchers),
        key=lambda pair: pair[0].share(keys[pair[1]]) + (0.01 if pair[1] in named else 0),
    )
    columns.explained.add(header)
    if header not in named:
        columns.roles["id"] = header
    found = {text: matcher.find(text) for text in set(keys[header])}
    demand.place_of_row = np.array(
        [UNMATCHED if found[text] is None else found[text] for text in keys[header]]
    )
    demand.added_up_by = f'"{header}"'
    unmatched = np.flatnonzero(demand.place_of_row == UNMATCHED).tolist()
    reported = [
        f'{table.where(row, header)}: "{keys[header][row]}" is not in the table of customers.'
        for row in unmatched[:_MAX_REPORTED]
    ]
    report_unmatched(table, "demand", reported, len(unmatched), log)
    if idle := sorted(set(range(len(places))) - set(demand.place_of_row.tolist())):
        names = listed([customers.names[at] or customers.ids[at] for at in idle])
        log.note(f"{table.location} has no rows, so demand 0, for: {names}.", Severity.SERIOUS)


def report_unmatched(table: Table, kind: str, faults: list[str], count: int, log: Log) -> None:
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
    keys = (*NAMING, OTHER, ORIGIN, TRANSACTION)
    return [
        header
        for header, (role, fit) in columns.meanings.items()
        if (role in keys or fit <= GUESS)
        and columns.profiles[header].whole
        and role not in ("state", "country")
    ][:30]
