"""Finds whom the names in a table of growth stand for: customers, their regions, or products."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lrp_core.io.geocoding.countries import zone_key
from lrp_core.io.geocoding.regions import states_named
from lrp_core.io.spelling import fold
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.roles import PRODUCT
from lrp_core.io.tables.reading.freight.zones import zone_columns
from lrp_core.io.tables.reading.interpretation import Reading
from lrp_core.io.tables.reading.language.cell_words import ANY_OTHER
from lrp_core.io.tables.reading.language.words import Words
from lrp_core.io.tables.reading.products.names import Names, articles_by_name
from lrp_core.io.tables.reading.rows.grouping import matcher_of
from lrp_core.model.inputs.parameters import ZONE

CUSTOMER = "id"
_EVERYONE = ANY_OTHER | Words("default, all products, all regions, all customers, other regions")
_MOST_COLUMNS = 40


class Lookup(NamedTuple):
    """One way to read names: as customers, as products, or as the values in a customers' column."""

    role: str
    find: Callable[[str], Sequence[int]]  # the positions of the customers, or of the articles
    header: str = ""  # of the customers' column that holds the regions

    def share(self, names: Iterable[str]) -> float:
        """Return the share of these names that it knows, without those that stand for all."""
        own = [name for name in dict.fromkeys(names) if self.find(name) or not is_everyone(name)]
        return sum(bool(self.find(name)) for name in own) / max(len(own), 1)


def is_everyone(name: str) -> bool:
    return not fold(name) or name in _EVERYONE


class Lookups:
    """The ways to read names that an import's customers and products offer."""

    def __init__(self, reading: Reading, columns: Columns) -> None:
        self._reading, self._columns = reading, columns

    @cached_property
    def customers(self) -> Lookup:
        matcher = matcher_of(self._reading.customers)
        return Lookup(CUSTOMER, lambda name: [] if (at := matcher.find(name)) is None else [at])

    @cached_property
    def products(self) -> Lookup:
        products = self._reading.products
        articles = articles_by_name(products) if products else {}
        names = Names(articles)
        return Lookup(PRODUCT, lambda name: sorted(articles.get(names.find(name) or "", ())))

    @cached_property
    def regions(self) -> list[Lookup]:
        """Return a lookup for each column that sorts the customers, those of zones first."""
        customers, columns = self._reading.customers, self._columns
        table, own = customers.by_place(), {customers.columns.get(r) for r in ("id", "name")}
        labels = (h for h, values in columns.profiles.items() if not values.numeric)
        chosen = filter(None, [customers.columns.get(ZONE)])
        headers = list(dict.fromkeys([*chosen, *zone_columns(columns), *labels]))
        return [
            _regions(header, table.texts(header))
            for header in headers[:_MOST_COLUMNS]
            if header in table.columns and header not in own
        ]

    def headed(self, header: str) -> Lookup | None:
        """Return the lookup in the customers' column that has this header too, or None."""
        customers = self._reading.customers
        if (own := customers.table.find_header(header)) is None or header.isdecimal():
            return None
        if own in map(customers.columns.get, ("id", "name")):
            return self.customers
        return _regions(own, customers.by_place().texts(own))

    def of_role(self, role: str) -> list[Lookup]:
        """Return the lookups of a role, or all for "". The first wins if they fit equally."""
        every = [self.products, self.customers, *self.regions]
        return [each for each in every if role in ("", each.role)]

    def best(self, names: Sequence[str], role: str = "") -> Lookup | None:
        """Return the lookup that knows most of these names, or None if none knows any."""
        shares = [(each.share(names), each) for each in self.of_role(role)]
        share, best = max(shares, key=lambda pair: pair[0], default=(0, None))
        return best if share else None


def _regions(header: str, texts: list[str]) -> Lookup:
    values, of_customer = np.unique(np.array(texts, dtype=object), return_inverse=True)
    order = np.argsort(of_customer, kind="stable")
    members = np.split(order, np.cumsum(np.bincount(of_customer))[:-1])
    spelled: dict[object, list[int]] = {}
    for value, rows in zip(values.tolist(), members, strict=True):
        for key in _spellings(value):
            spelled.setdefault(key, []).extend(rows.tolist())

    def find(name: str) -> list[int]:
        return next((spelled[key] for key in _spellings(name) if key in spelled), [])

    return Lookup(ZONE, find, header)


def _spellings(name: str) -> list[object]:
    """Return what a region shares with its other names, such as "Germany" with "DE"."""
    if not fold(name):
        return []
    return list(dict.fromkeys([zone_key(name), *sorted(states_named(name))]))
