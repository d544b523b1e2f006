"""Groups rows into places, and names each place."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from lrp_core.io.geocoding.gazetteer import five_digits
from lrp_core.io.spelling import fold_strokes
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.roles import OF_A_HISTORY, Role
from lrp_core.io.tables.reading.ids import IdMatcher, loose_key
from lrp_core.io.tables.reading.interpretation import PlaceTable
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.io.tables.reading.table import Table, distinct
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.parameters import CURRENT_DC, GROWTH, POSITION_KEYS
from lrp_core.wording.numbers import listed

_TOWN = ("city", "state", "country")
# These may differ among a customer's rows.
_OF_A_LINE = ("demand", Role.UNIT, CURRENT_DC, GROWTH, *OF_A_HISTORY)
_CUSTOMER, _BY_TOWN, _NOT = "customer", "town", "no"


def group_rows(place_table: PlaceTable, columns: Columns, log: Log) -> None:
    """Set the place of each row. Rows that differ only in demand are one customer."""
    table, roles = place_table.table, place_table.columns
    if not place_table.has_sizes:
        place_table.place_of_row = np.arange(len(table))
    adds_up = place_table.kind == "customers" and ("demand" in roles or place_table.has_lines)
    if adds_up and not table.grid.verbatim:
        _drop_line_numbers(place_table, columns, log)
        _add_up(place_table, log)
    place_table.first_rows = np.unique(place_table.place_of_row, return_index=True)[1].tolist()


def name_places(place_table: PlaceTable, log: Log, taken: Sequence[str] = ()) -> None:
    """Set each place's id, name and town. The ids are unique, and avoid those in `taken`."""
    table = place_table.by_place()
    roles = ("id", "name", "city", "state", "postal_code", "address")
    id_, name, city, state, code, address = map(place_table.texts, roles)
    if vocabulary.ZIP.within(place_table.columns.get("postal_code", "")):
        code = [five_digits(text) if text.isdecimal() and len(text) < 5 else text for text in code]
    towns = [f"{a}, {b}" if a and b else a for a, b in zip(city, state, strict=True)]
    labels = [a or b or c or d for a, b, c, d in zip(name, towns, address, code, strict=True)]
    if "id" not in place_table.columns and len(set(labels)) < len(labels):
        labels = _with_towns(labels, towns)
    wanted = [a or b or f"Line {line}" for a, b, line in zip(id_, labels, table.lines, strict=True)]
    place_table.ids = distinct([*taken, *wanted])[len(taken) :]
    if table.grid.verbatim:
        labels, id_ = name, place_table.ids
    pairs = zip(labels, id_, strict=True)
    place_table.names = [label if own and label and label != own else None for label, own in pairs]
    shown = (a or b for a, b in zip(place_table.names, place_table.ids, strict=True))
    place_table.towns = [
        town if town not in label and fold_strokes(town) not in fold_strokes(label) else ""
        for label, town in zip(shown, city, strict=True)
    ]
    if renamed := [new for new, old in zip(place_table.ids, wanted, strict=True) if new != old]:
        log.note(f"{table.location}: repeated names were numbered: {listed(renamed)}.")


def matcher_of(*place_tables: PlaceTable) -> IdMatcher:
    """Return a matcher that finds a place by its id, name, town or postal code."""
    roles = ("name", "city", "postal_code")
    others = ([text for each in place_tables for text in each.texts(role)] for role in roles)
    return IdMatcher([id_ for place_table in place_tables for id_ in place_table.ids], *others)


def without_site_words(name: str) -> str:
    """Return "Lyon" for "Lyon DC"."""
    return " ".join(word for word in name.split() if word not in vocabulary.SITE)


def _drop_line_numbers(place_table: PlaceTable, columns: Columns, log: Log) -> None:
    """Drop an "ID" column that only numbers the lines of a table of orders."""
    table, roles = place_table.table, place_table.columns
    guessed = "id" in roles and "id" not in columns.user_roles
    if not (guessed and place_table.has_lines) or vocabulary.CUSTOMER.within(header := roles["id"]):
        return
    others = _keys(place_table, [role for role in roles if role not in ("id", *_OF_A_LINE)])
    if len(set(table.columns[header])) == len(table) > others.max() + 1 > 1:
        del roles["id"], columns.roles["id"]
        columns.explained.add(header)
        log.note(f'{table.location}: "{header}" numbers the lines, so it names no customer.')


def _add_up(place_table: PlaceTable, log: Log) -> None:
    roles, size = place_table.columns, len(place_table.table)
    naming = [role for role in ("id", "name") if role in roles][:1]
    varying = (*_OF_A_LINE, *place_table.roles_by_product)
    every = [role for role in roles if role not in (Role.KIND, *varying)]
    if not every:
        return
    by_customer = _keys(place_table, every)
    count = by_customer.max() + 1
    options = {_CUSTOMER: "By customer" if naming else "By place", _NOT: "Not at all"}
    usual = _CUSTOMER
    if "city" in roles and place_table.has_lines:
        options[_BY_TOWN] = "By town"
        located = "latitude" in roles or "x" in roles
        if not located and (not naming or _has_many_towns_each(place_table, naming)):
            usual = _BY_TOWN
    if usual == _CUSTOMER and count == size and log.chosen("answer", "add_up") is None:
        return
    severity = Severity.MINOR if place_table.has_lines or count < 0.8 * size else Severity.SERIOUS
    by_town = usual == _BY_TOWN or (not naming and "city" in roles)
    what = "town" if by_town else "customer's name and place"
    remark = f"{place_table.table.location}: rows with the same {what} were added up."
    answer = log.ask("add_up", usual, remark, severity, options=options)
    if answer == _BY_TOWN:
        kept = (*_TOWN, *POSITION_KEYS, *varying)
        place_table.columns = {role: header for role, header in roles.items() if role in kept}
        place_table.place_of_row = _keys(place_table, [role for role in _TOWN if role in roles])
        place_table.added_up_by = "town"
    elif answer == _CUSTOMER:
        place_table.place_of_row = by_customer
        place_table.added_up_by = "customer" if naming else "town" if "city" in roles else "place"


def _has_many_towns_each(place_table: PlaceTable, naming: Sequence[str]) -> bool:
    return _keys(place_table, [*naming, "city"]).max() > 1.2 * _keys(place_table, naming).max() + 1


def _keys(place_table: PlaceTable, roles: Sequence[str]) -> Array:
    return group_numbers(place_table.table, [place_table.columns[role] for role in roles])


def group_numbers(table: Table, headers: Sequence[str]) -> Array:
    """Return a group number for each row, equal where the cells in these columns are.

    Groups are numbered from 0 in order of appearance.
    """
    if not headers:
        return np.zeros(len(table), dtype=int)
    spelled = []
    for header in headers:
        cells = table.columns[header]
        same = {cell: loose_key(cell) if isinstance(cell, str) else cell for cell in set(cells)}
        if len(set(same.values())) == len(cells):  # this column alone tells every row apart
            return np.arange(len(cells))
        spelled.append(map(same.__getitem__, cells))
    numbers: dict[object, int] = {}
    keys = (numbers.setdefault(key, len(numbers)) for key in zip(*spelled, strict=True))
    return np.fromiter(keys, int, len(table))


def _with_towns(labels: list[str], towns: list[str]) -> list[str]:
    """Add the town to each repeated label, which tells the branches of a chain apart."""
    uses = Counter(labels)
    pairs = zip(labels, towns, strict=True)
    return [f"{a}, {town}" if uses[a] > 1 and town and town not in a else a for a, town in pairs]
