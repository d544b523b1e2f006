"""The tables of customers, sites, suppliers and products, held by column to stay fast."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.distances import unit_vectors
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inputs.parameters import (
    FACT_KEYS,
    GLOBE_KEYS,
    PLANE_KEYS,
    PRODUCTS,
    SIZES,
    TOWN,
    declared,
    split_key,
)
from lrp_core.model.inputs.validation import ROW_KEYS, valid_rows

FORCED_OPEN, FREE, FORCED_CLOSED = 1, 0, -1
_STATUS_CODES = {"open": FORCED_OPEN, "closed": FORCED_CLOSED}
_STATUS_WORDS = {code: word for word, code in _STATUS_CODES.items()}


@dataclass(frozen=True, eq=False)
class Places:
    """A table of places. In a column, NaN means that the row inherits, and infinity is null.

    What customers give by product has a key for each product, such as "Bulky.demand".
    """

    ids: tuple[str, ...]
    names: tuple[str | None, ...]
    columns: Mapping[str, Array]
    facts: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # key: {id: value}

    @classmethod
    def from_rows(cls, rows: Any, kind: str, period: str | None = None) -> "Places":
        """Validate rows as the scenario file holds them, and return their table."""
        checked = valid_rows(rows, kind, period)
        present = set().union(*checked)
        columns = {key: _column(checked, key) for key in _in_order(present, ROW_KEYS[kind])}
        facts = {
            key: {row["id"]: row[key] for row in checked if _says(key, row.get(key))}
            for key in _in_order(present, FACT_KEYS[kind])
        }
        return cls(
            ids=tuple(row["id"] for row in checked),
            names=tuple(row.get("name") for row in checked),
            columns={key: column for key, column in columns.items() if not np.isnan(column).all()},
            facts={key: fact for key, fact in facts.items() if fact},
        )

    def to_rows(self) -> list[dict[str, Any]]:
        """Return the rows as the scenario file holds them."""
        rows: list[dict[str, Any]] = [
            {"id": id_} if name is None else {"id": id_, "name": name}
            for id_, name in zip(self.ids, self.names, strict=True)
        ]
        for key, column in self.columns.items():
            for row, value in zip(rows, column.tolist(), strict=True):
                if value == value:
                    null = value == np.inf
                    row[key] = _STATUS_WORDS[value] if key == "status" else None if null else value
        for key, fact in self.facts.items():
            for id_, value in fact.items():
                copied = list(map(dict, value)) if key == SIZES else value
                rows[self.index[id_]][key] = list(value) if key == PRODUCTS else copied
        return list(map(_nested, rows)) if self.product_keys else rows

    @property
    def product_keys(self) -> list[str]:
        """Return the keys of the columns and facts that are given for one product."""
        return [key for key in (*self.columns, *self.facts) if "." in key]

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def index(self) -> dict[str, int]:
        return {id_: position for position, id_ in enumerate(self.ids)}

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """Return each place's name, or its id if it has none."""
        return tuple(name or id_ for id_, name in zip(self.ids, self.names, strict=True))

    @cached_property
    def titles(self) -> tuple[str, ...]:
        """Return each name with its id, so that a place is both recognised and told apart."""
        return tuple(
            id_ if not name or name in id_ else name if id_ in name.split() else f"{name} ({id_})"
            for id_, name in zip(self.ids, self.names, strict=True)
        )

    @cached_property
    def plain_titles(self) -> tuple[str, ...]:
        """Return each name and town, with the id only where those repeat."""
        towns = map(self.fact(TOWN).get, self.ids)
        labels = [f"{a}, {town}" if town else a for a, town in zip(self.labels, towns, strict=True)]
        uses = Counter(labels)
        pairs = zip(labels, self.ids, strict=True)
        return tuple(label if uses[label] == 1 else f"{label} ({id_})" for label, id_ in pairs)

    def titles_of(self, ids: Iterable[str]) -> list[str]:
        """Return the `titles` of these ids."""
        return [self.titles[self.index[id_]] for id_ in ids]

    def plain_titles_of(self, ids: Iterable[str]) -> list[str]:
        """Return the `plain_titles` of these ids."""
        return [self.plain_titles[self.index[id_]] for id_ in ids]

    @property
    def planar(self) -> bool:
        return "x" in self.columns

    @property
    def position(self) -> tuple[Array, Array]:
        """Return the east and north coordinates, in degrees or in the plane."""
        east, north = PLANE_KEYS if self.planar else GLOBE_KEYS[::-1]
        return self.own(east), self.own(north)

    @cached_property
    def located(self) -> bool:
        return not np.isnan(self.position[0]).any()

    @cached_property
    def points(self) -> Array:
        """Return three rows of coordinates, on the unit sphere or in the plane."""
        east, north = self.position
        return np.array([east, north, 0 * east]) if self.planar else unit_vectors(north, east)

    def own(self, key: str) -> Array:
        """Return the rows' own values of a key; NaN where they have none."""
        return self.columns[key] if key in self.columns else np.full(len(self), np.nan)

    def take(self, rows: Array) -> "Places":
        """Return the rows at these positions."""
        taken = Places(
            tuple(self.ids[row] for row in rows),
            tuple(self.names[row] for row in rows),
            {key: frozen(column[rows]) for key, column in self.columns.items()},
        )
        for key, fact in self.facts.items():
            taken = taken.with_fact(key, fact)
        return taken

    def positions(self, ids: Iterable[str], kind: str) -> list[int]:
        """Return the rows of these ids. Raise InputError for an unknown one."""
        try:
            return [self.index[id_] for id_ in ids]
        except KeyError as error:
            raise InputError(unknown(kind, error.args[0], self.ids)) from None

    def fact(self, key: str) -> Mapping[str, Any]:
        """Return a column that holds no numbers, such as the towns, by id."""
        return self.facts.get(key, {})

    def with_fact(self, key: str, values: Mapping[str, Any]) -> "Places":
        """Return a copy with one fact replaced, for the rows that are here and in their order."""
        fact = (
            {id_: values[id_] for id_ in self.ids if _says(key, values.get(id_))} if values else {}
        )
        facts = {**self.facts, key: fact}
        return replace(self, facts={key: facts[key] for key in sorted(facts) if facts[key]})

    def without(self, *keys: str) -> "Places":
        """Return a copy without these columns, whether they are plain or given by product."""
        kept = {k: v for k, v in self.columns.items() if not {k, split_key(k)[1]} & {*keys}}
        return replace(self, columns=kept)

    def with_column(self, key: str, values: Array) -> "Places":
        """Return a copy with one column replaced. Values are not checked."""
        columns = {other: column for other, column in self.columns.items() if other != key}
        if not np.isnan(values).all():
            columns[key] = frozen(np.array(values, dtype=float))
        return replace(self, columns=columns)


def concatenated(tables: list[Places]) -> Places:
    """Return the rows of these tables, one table after the other."""
    keys = dict.fromkeys(key for table in tables for key in table.columns)
    return Places(
        ids=tuple(id_ for table in tables for id_ in table.ids),
        names=tuple(name for table in tables for name in table.names),
        columns={key: frozen(np.concatenate([table.own(key) for table in tables])) for key in keys},
        facts={
            key: {id_: value for table in tables for id_, value in table.fact(key).items()}
            for key in sorted({key for table in tables for key in table.facts})
        },
    )


def _says(key: str, fact: Any) -> bool:
    """Return whether a fact is worth keeping. An empty list of products means none of them."""
    return fact is not None if key == PRODUCTS else bool(fact)


def _in_order(present: set[str], keys: tuple[str, ...]) -> list[str]:
    """Return the present keys that are among these, each followed by its keys for one product."""
    owners = {key: split_key(key) for key in present if split_key(key)[1] in keys}
    return sorted(owners, key=lambda key: (keys.index(owners[key][1]), owners[key][0]))


def _nested(row: dict[str, Any]) -> dict[str, Any]:
    """Return a customer's row with one mapping for each input that it gives by product."""
    mappings: dict[str, dict[str, Any]] = {"demand": {}} if "demand" not in row else {}
    for key in [key for key in row if "." in key]:
        product, own = split_key(key)
        mappings.setdefault(own, {})[product] = row.pop(key)
    for key in mappings.keys() & row.keys():  # an edit gave one product another value than the rest
        mappings[key] = dict.fromkeys(mappings.get("demand", ()), row[key]) | mappings[key]
    return row | mappings


def _column(rows: list[dict[str, Any]], key: str) -> Array:
    if key == "status":
        return frozen([_STATUS_CODES.get(row.get(key, ""), np.nan) for row in rows])
    null = np.inf if declared(key).null_means else np.nan
    values = (row.get(key, np.nan) for row in rows)
    return frozen([null if value is None else value for value in values])
