"""Groups rows into places, and names each place."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from lrp_core.io.geocoding.gazetteer import five_digits
from lrp_core.io.spelling import unstroked
from lrp_core.io.tables.reading.columns import roles as m
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.ids import IdMatcher, loose
from lrp_core.io.tables.reading.language import vocabulary as v
from lrp_core.io.tables.reading.log import Decision, Doubt, Log
from lrp_core.io.tables.reading.plan import Part
from lrp_core.io.tables.reading.table import Table, distinct
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.parameters import CURRENT_DC
from lrp_core.wording.numbers import listed

_TOWN = ("city", "state", "country")
_CUSTOMER, _BY_TOWN, _NOT = "customer", "town", "no"


def group_rows(part: Part, columns: Columns, log: Log) -> None:
    """Set the place of each row. Rows that differ only in demand are one customer."""
    roles, size = part.columns, len(part.table)
    part.place_of_row = np.arange(size)
    if (
        part.kind == "customers"
        and not part.table.grid.verbatim
        and ("demand" in roles or part.has_lines)
    ):
        _drop_line_numbers(part, columns, log)
        _add_up(part, log)
    part.first_rows = np.unique(part.place_of_row, return_index=True)[1].tolist()


def name_places(part: Part, log: Log, taken: Sequence[str] = ()) -> None:
    """Set each place's id, name and town. The ids are unique, and avoid those in `taken`."""
    table = first_rows(part)
    id_, name, city, state, _, code, address = (
        texts_of(part, table, role) for role in ("id", "name", *_TOWN, "postal_code", "address")
    )
    if v.ZIP.within(part.columns.get("postal_code", "")):
        code = [five_digits(text) if text.isdecimal() and len(text) < 5 else text for text in code]
    towns = [f"{a}, {b}" if a and b else a for a, b in zip(city, state, strict=True)]
    labels = [a or b or c or d for a, b, c, d in zip(name, towns, address, code, strict=True)]
    if "id" not in part.columns and len(set(labels)) < len(labels):
        labels = _with_towns(labels, towns)
    wanted = [a or b or f"Line {line}" for a, b, line in zip(id_, labels, table.lines, strict=True)]
    part.ids = distinct([*taken, *wanted])[len(taken) :]
    part.names = [
        label if a and label and label != a else None for a, label in zip(id_, labels, strict=True)
    ]
    if table.grid.verbatim:
        part.names = [a if a and a != b else None for a, b in zip(name, part.ids, strict=True)]
    shown = (a or b for a, b in zip(part.names, part.ids, strict=True))
    part.towns = [
        town if town not in label and unstroked(town) not in unstroked(label) else ""
        for label, town in zip(shown, city, strict=True)
    ]
    if renamed := [new for new, old in zip(part.ids, wanted, strict=True) if new != old]:
        log.note(f"{table.place}: repeated names were numbered: {listed(renamed)}.")


def first_rows(part: Part) -> Table:
    """Return the table with only the first row of each place."""
    return (
        part.table if len(part.first_rows) == len(part.table) else part.table.only(part.first_rows)
    )


def texts_of(part: Part, table: Table, role: str) -> list[str]:
    return table.texts(part.columns[role]) if role in part.columns else [""] * len(table)


def matcher_of(*parts: Part) -> IdMatcher:
    """Return a matcher that finds a place by its id, name, town or postal code."""
    tables = [first_rows(part) for part in parts]
    others = (
        [
            text
            for part, table in zip(parts, tables, strict=True)
            for text in texts_of(part, table, role)
        ]
        for role in ("name", "city", "postal_code")
    )
    return IdMatcher([id_ for part in parts for id_ in part.ids], *others)


def _drop_line_numbers(part: Part, columns: Columns, log: Log) -> None:
    """Drop an "ID" column that only numbers the lines of a table of orders."""
    header = part.columns.get("id")
    if header is None or "id" in columns.said or v.CUSTOMER.within(header) or not part.has_lines:
        return
    others = _keys(
        part, [role for role in part.columns if role not in ("id", "demand", CURRENT_DC)]
    )
    if len(set(part.table.columns[header])) == len(part.table) > others.max() + 1 > 1:
        del part.columns["id"]
        log.note(
            f'{part.table.place}: "{header}" numbers the lines, so it names no customer.',
            Doubt.SLIGHT,
        )


def _add_up(part: Part, log: Log) -> None:
    roles, size = part.columns, len(part.table)
    naming = [role for role in ("id", "name") if role in roles][:1]
    every = [role for role in roles if role not in ("demand", m.KIND, CURRENT_DC)]
    if not every:
        return
    by_customer = _keys(part, every)
    count = by_customer.max() + 1
    options = {_CUSTOMER: "By customer" if naming else "By place", _NOT: "Not at all"}
    usual = _CUSTOMER
    if "city" in roles and part.has_lines:
        options[_BY_TOWN] = "By town"
        located = "latitude" in roles or "x" in roles
        roaming = (
            bool(naming)
            and _keys(part, [*naming, "city"]).max() > 1.2 * _keys(part, naming).max() + 1
        )
        usual = _BY_TOWN if not located and (roaming or not naming) else _CUSTOMER
    if usual == _CUSTOMER and count == size and log.said("answer", "add_up") is None:
        return
    doubt = Doubt.SLIGHT if part.has_lines or count < 0.8 * size else Doubt.SERIOUS
    what = (
        "town"
        if usual == _BY_TOWN or (not naming and "city" in roles)
        else "customer's name and place"
    )
    remark = f"{part.table.place}: rows with the same {what} were added up."
    answer = log.decide(
        Decision(
            part=part.kind,
            label="Add up rows",
            options=options,
            value=usual,
            doubt=doubt,
            remark=remark,
            key="add_up",
        )
    )
    if answer == _BY_TOWN:
        part.columns = {
            r: h
            for r, h in roles.items()
            if r in (*_TOWN, "demand", "latitude", "longitude", "x", "y", CURRENT_DC)
        }
        part.place_of_row, part.added_up_by = _keys(part, [r for r in _TOWN if r in roles]), "town"
    elif answer == _CUSTOMER:
        part.place_of_row = by_customer
        part.added_up_by = "customer" if naming else "town" if "city" in roles else "place"


def _keys(part: Part, roles: Sequence[str]) -> Array:
    """Return a group number for each row, equal where the cells in these roles are.

    Groups are numbered from 0 in order of appearance.
    """
    if not roles:
        return np.zeros(len(part.table), dtype=int)
    spelled = []
    for role in roles:
        cells = part.table.columns[part.columns[role]]
        same = {cell: loose(cell) if isinstance(cell, str) else cell for cell in set(cells)}
        spelled.append(map(same.__getitem__, cells))
    numbers: dict[object, int] = {}
    keys = (numbers.setdefault(key, len(numbers)) for key in zip(*spelled, strict=True))
    return np.fromiter(keys, int, len(part.table))


def _with_towns(labels: list[str], towns: list[str]) -> list[str]:
    """Add the town to each repeated label, which tells the branches of a chain apart."""
    uses = Counter(labels)
    pairs = zip(labels, towns, strict=True)
    return [f"{a}, {town}" if uses[a] > 1 and town and town not in a else a for a, town in pairs]
