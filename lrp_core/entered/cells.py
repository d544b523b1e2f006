"""Edits to single cells of the tables of customers, sites, suppliers and products."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from lrp_core.model.arrays import frozen
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import PRODUCTS, SERVED_BY, TIME_KEYS, ZONE, split_key
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, Places

Cells: TypeAlias = Mapping[str, Any]  # by the id of the row: a Value, or a list of products

EMPTY = ""  # a cell that takes the common value
NO_ROWS = Places((), (), {})
_FACTS = (SERVED_BY, ZONE, PRODUCTS)
_CODES: dict[Value, float] = {
    EMPTY: np.nan,
    None: np.inf,
    "open": FORCED_OPEN,
    "closed": FORCED_CLOSED,
}


def cells_of(table: Places, column: str) -> dict[str, Any]:
    """Return the cells of a column that are not empty. None is null."""
    if split_key(column)[1] in _FACTS:
        return dict(table.fact(column))
    values = table.own(column)
    own = {table.ids[row]: float(values[row]) for row in np.flatnonzero(~np.isnan(values))}
    if column == "status":
        return {id_: "open" if code == FORCED_OPEN else "closed" for id_, code in own.items()}
    return {id_: None if value == np.inf else value for id_, value in own.items()}


def with_cells(table: Places, column: str, cells: Cells) -> Places:
    """Return the table with these cells of one column changed."""
    if split_key(column)[1] in _FACTS:
        facts = {**table.fact(column), **cells}
        return table.with_fact(column, {id_: v for id_, v in facts.items() if v != EMPTY})
    values = table.own(column).copy()
    for id_, value in cells.items():
        values[table.index[id_]] = _CODES.get(value, value)
    return table.with_column(column, values)


def changed_cells(before: Places, after: Places, column: str) -> dict[str, Any]:
    """Return the edits that turn one table's column into the other's, for the rows in both."""
    old, new = cells_of(before, column), cells_of(after, column)
    return {
        id_: new.get(id_, EMPTY)
        for id_ in old | new
        if old.get(id_, EMPTY) != new.get(id_, EMPTY) and id_ in before.index and id_ in after.index
    }


def with_rows(table: Places, ids: Sequence[str]) -> Places:
    """Return exactly these rows. One that the table lacks is empty."""
    if tuple(ids) == table.ids:
        return table
    rows = [table.index.get(id_, -1) for id_ in ids]
    names = (*table.names, None)
    chosen = Places(tuple(ids), tuple(names[row] for row in rows), {})
    for column, values in table.columns.items():
        chosen = chosen.with_column(column, frozen(np.append(values, np.nan)[rows]))
    for key, fact in table.facts.items():
        chosen = chosen.with_fact(key, fact)
    return chosen


def with_times_scaled(table: Places, factor: float) -> Places:
    """Return the table with every time multiplied by a factor."""
    for column in TIME_KEYS:
        if factor != 1 and column in table.columns:
            table = table.with_column(column, table.own(column) * factor)
    return table
