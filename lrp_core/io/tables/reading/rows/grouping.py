"""Groups rows into places, and names each place."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from lrp_core.io.geocoding.gazetteer import five_digits
from lrp_core.io.spelling import fold_strokes
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.roles import KIND, UNIT
from lrp_core.io.tables.reading.ids import IdMatcher, loose_key
from lrp_core.io.tables.reading.interpretation import PlaceTable
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.io.tables.reading.table import Table, distinct
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.parameters import CURRENT_DC
from lrp_core.wording.numbers import listed

_TOWN = ("city", "state", "country")
_CUSTOMER, _BY_TOWN, _NOT = "customer", "town", "no"


def group_rows(place_table: PlaceTable, columns: Columns, log: Log) -> None:
    """Set the place of each row. Rows that differ only in demand are one customer."""
    roles, size = place_table.columns, len(place_table.table)
    place_table.place_of_row = np.arange(size)
    if (
        place_table.kind == "customers"
        and not place_table.table.grid.verbatim
        and ("demand" in roles or place_table.has_lines)
    ):
        _drop_line_numbers(place_table, columns, log)
        _add_up(place_table, log)
    place_table.first_rows = np.unique(place_table.place_of_row, return_index=True)[1].tolist()


def name_places(place_table: PlaceTable, log: Log, taken: Sequence[str] = ()) -> None:
    """Set each place's id, name and town. The ids are unique, and avoid those in `taken`."""
    table = first_rows(place_table)
    id_, name, city, state, _, code, address = (
        texts_of(place_table, table, role)
        for role in ("id", "name", *_TOWN, "postal_code", "address")
    )
    if vocabulary.ZIP.within(place_table.columns.get("postal_code", "")):
        code = [five_digits(text) if text.isdecimal() and len(text) < 5 else text for text in code]
    towns = [f"{a}, {b}" if a and b else a for a, b in zip(city, state, strict=True)]
    labels = [a or b or c or d for a, b, c, d in zip(name, towns, address, code, strict=True)]
    if "id" not in place_table.columns and len(set(labels)) < len(labels):
        labels = _with_towns(labels, towns)
    wanted = [a or b or f"Line {line}" for a, b, line in zip(id_, labels, table.lines, strict=True)]
    place_table.ids = distinct([*taken, *wanted])[len(taken) :]
    place_table.names = [
        label if a and label and label != a else None for a, label in zip(id_, labels, strict=True)
    ]
    if table.grid.verbatim:
        place_table.names = [
            a if a and a != b else None for a, b in zip(name, place_table.ids, strict=True)
        ]
    shown = (a or b for a, b in zip(place_table.names, place_table.ids, strict=True))
    place_table.towns = [
        town if town not in label and fold_strokes(town) not in fold_strokes(label) else ""
        for label, town in zip(shown, city, strict=True)
    ]
    if renamed := [new for new, old in zip(place_table.ids, wanted, strict=True) if new != old]:
        log.note(f"{table.location}: repeated names were numbered: {listed(renamed)}.")


def first_rows(place_table: PlaceTable) -> Table:
    """Return the table with only the first row of each place."""
    table, rows = place_table.table, place_table.first_rows
    return table if len(rows) == len(table) else table.only(rows)


def texts_of(place_table: PlaceTable, table: Table, role: str) -> list[str]:
    return (
        table.texts(place_table.columns[role]) if role in place_table.columns else [""] * len(table)
    )


def matcher_of(*place_tables: PlaceTable) -> IdMatcher:
    """Return a matcher that finds a place by its id, name, town or postal code."""
    tables = [first_rows(place_table) for place_table in place_tables]
    others = (
        [
            text
            for place_table, table in zip(place_tables, tables, strict=True)
            for text in texts_of(place_table, table, role)
        ]
        for role in ("name", "city", "postal_code")
    )
    return IdMatcher([id_ for place_table in place_tables for id_ in place_table.ids], *others)


def _drop_line_numbers(place_table: PlaceTable, columns: Columns, log: Log) -> None:
    """Drop an "ID" column that only numbers the lines of a table of orders."""
    header = place_table.columns.get("id")
    if (
        header is None
        or "id" in columns.user_roles
        or vocabulary.CUSTOMER.within(header)
        or not place_table.has_lines
    ):
        return
    others = _keys(
        place_table,
        [role for role in place_table.columns if role not in ("id", "demand", UNIT, CURRENT_DC)],
    )
    if len(set(place_table.table.columns[header])) == len(place_table.table) > others.max() + 1 > 1:
        del place_table.columns["id"], columns.roles["id"]
        columns.explained.add(header)
        log.note(
            f'{place_table.table.location}: "{header}" numbers the lines, so it names no customer.',
            Severity.MINOR,
        )


def _add_up(place_table: PlaceTable, log: Log) -> None:
    roles, size = place_table.columns, len(place_table.table)
    naming = [role for role in ("id", "name") if role in roles][:1]
    every = [role for role in roles if role not in ("demand", KIND, UNIT, CURRENT_DC)]
    if not every:
        return
    by_customer = _keys(place_table, every)
    count = by_customer.max() + 1
    options = {_CUSTOMER: "By customer" if naming else "By place", _NOT: "Not at all"}
    usual = _CUSTOMER
    if "city" in roles and place_table.has_lines:
        options[_BY_TOWN] = "By town"
        located = "latitude" in roles or "x" in roles
        many_towns_each = (
            bool(naming)
            and _keys(place_table, [*naming, "city"]).max()
            > 1.2 * _keys(place_table, naming).max() + 1
        )
        usual = _BY_TOWN if not located and (many_towns_each or not naming) else _CUSTOMER
    if usual == _CUSTOMER and count == size and log.chosen("answer", "add_up") is None:
        return
    severity = Severity.MINOR if place_table.has_lines or count < 0.8 * size else Severity.SERIOUS
    what = (
        "town"
        if usual == _BY_TOWN or (not naming and "city" in roles)
        else "customer's name and place"
    )
    remark = f"{place_table.table.location}: rows with the same {what} were added up."
    answer = log.ask("add_up", usual, remark, severity, options=options)
    if answer == _BY_TOWN:
        place_table.columns = {
            r: h
            for r, h in roles.items()
            if r in (*_TOWN, "demand", UNIT, "latitude", "longitude", "x", "y", CURRENT_DC)
        }
        place_table.place_of_row, place_table.added_up_by = (
            _keys(place_table, [r for r in _TOWN if r in roles]),
            "town",
        )
    elif answer == _CUSTOMER:
        place_table.place_of_row = by_customer
        place_table.added_up_by = "customer" if naming else "town" if "city" in roles else "place"


def _keys(place_table: PlaceTable, roles: Sequence[str]) -> Array:
    """Return a group number for each row, equal where the cells in these roles are.

    Groups are numbered from 0 in order of appearance.
    """
    if not roles:
        return np.zeros(len(place_table.table), dtype=int)
    spelled = []
    for role in roles:
        cells = place_table.table.columns[place_table.columns[role]]
        same = {cell: loose_key(cell) if isinstance(cell, str) else cell for cell in set(cells)}
        if len(set(same.values())) == len(cells):  # this column alone tells every row apart
            return np.arange(len(cells))
        spelled.append(map(same.__getitem__, cells))
    numbers: dict[object, int] = {}
    keys = (numbers.setdefault(key, len(numbers)) for key in zip(*spelled, strict=True))
    return np.fromiter(keys, int, len(place_table.table))


def _with_towns(labels: list[str], towns: list[str]) -> list[str]:
    """Add the town to each repeated label, which tells the branches of a chain apart."""
    uses = Counter(labels)
    pairs = zip(labels, towns, strict=True)
    return [f"{a}, {town}" if uses[a] > 1 and town and town not in a else a for a, town in pairs]
