"""A scenario's tables and parameters, and the value that each row has after inheritance."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, wraps
from typing import Any, Self, TypeVar

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.inputs.crossings import Crossing
from lrp_core.model.inputs.declaration import unit_label
from lrp_core.model.inputs.ledger import Ledger
from lrp_core.model.inputs.options import SiteOptions
from lrp_core.model.inputs.parameters import (
    CURRENT_DC,
    DEFAULTS,
    EXISTING,
    FIELDS,
    GROWTH,
    ONE_OFF_KEYS,
    PARAMETERS,
    SERVED_BY,
    SIZES,
    ZONE,
)
from lrp_core.model.inputs.places import FREE, Places
from lrp_core.model.inputs.streams import Streams, handled
from lrp_core.model.inputs.wording import Wording

UNPINNED = -1
_THE_SUPPLIER = Places(("the supplier",), (None,), {})  # the paper's, where there is no table

T = TypeVar("T")


class ScenarioData(ABC):
    """What the terms read of a scenario. It knows no formula of the model."""

    customers: Places
    sites: Places
    suppliers: Places | None
    distance_table: Array | None
    supplier_distances: Array | None
    placeholders: tuple[str, ...]
    crossings: tuple[Crossing, ...]
    rates: Array | None
    ledger: Ledger | None
    fitted: Mapping[str, float | None]
    products: Places | None
    part_of_product: Places | None  # the one row of the product whose part of a scenario this is

    @property
    @abstractmethod
    def parameters(self) -> Mapping[str, Any]:
        """Return the common value of every parameter."""

    @abstractmethod
    def replacing(self, parameters: Mapping[str, Any] | None = None, **fields: Any) -> Self:
        """Return a validated copy with these fields, and with exactly these parameters if given."""

    @property
    def effective_suppliers(self) -> Places:
        """Return the listed suppliers, or else the paper's one."""
        return self.suppliers or _THE_SUPPLIER

    @property
    def tables(self) -> dict[str, Places]:
        """Return the tables by their kind of row."""
        suppliers, products = self.effective_suppliers, self.products
        tables = {"customer": self.customers, "site": self.sites, "supplier": suppliers}
        return tables if products is None else tables | {"product": products}

    @property
    def has_products(self) -> bool:
        return self.products is not None

    @property
    def has_several_products(self) -> bool:
        return self.products is not None and len(self.products) > 1

    @property
    def is_part(self) -> bool:
        """Return whether it is one product's part of a scenario, which cannot stand alone."""
        return self.part_of_product is not None

    @cached_property
    def _streams(self) -> Streams:
        return Streams.of(self.customers, self.sites, self.products)

    @property
    def streams(self) -> Places:
        """Return a row for each product that a customer buys; without products, the customers.

        Demand, lanes and a design's assignment follow these rows.
        """
        return self.customers if self.products is None else self._streams.table

    @property
    def stream_customers(self) -> Array:
        """Return the position of each stream's customer."""
        return self._streams.customer

    @property
    def stream_products(self) -> Array:
        """Return the position of each stream's product; 0 without products."""
        return self._streams.product

    @property
    def buyers(self) -> Mapping[str, Places]:
        """Return the customers of each product that is bought, with their values for it."""
        return self._streams.buyers

    def streams_of(self, product: str) -> slice:
        """Return the streams of one product, or all where there are no products."""
        at = self.products.positions([product], "product")[0] if self.products else 0
        return slice(*np.searchsorted(self.stream_products, [at, at + 1]).tolist())

    def customer_rows(self, streams: Array) -> Array:
        """Return the rows of these streams in a table that has one for each customer."""
        return streams if self.products is None else self.stream_customers[streams]

    def per_customer(self, by_stream: Array) -> Array:
        """Return the sum of a number over each customer's streams."""
        return np.bincount(self.stream_customers, by_stream, len(self.customers))

    @cached_property
    def can_hold(self) -> Array:
        """Return which products (rows) each site can hold; one row where there are no products."""
        table = self.products or self.part_of_product
        return handled(self.sites, table) if table else frozen(np.ones((1, len(self.sites))), bool)

    def suppliers_of(self, product: str) -> Array:
        """Return the positions of one product's suppliers, or of all without products."""
        suppliers = self.effective_suppliers
        if self.products is None:
            return np.arange(len(suppliers))
        return np.flatnonzero(handled(suppliers, self.products)[self.products.index[product]])

    def table_of(self, key: str) -> Places:
        """Return the table whose rows `values` follows for a key."""
        kind = FIELDS[key].per or "site"
        return self.streams if kind == "customer" else self.tables[kind]

    def values(self, key: str) -> Array:
        """Return a key's value for each row of its table, after inheritance. Null is infinity."""
        table, common = self.table_of(key), self.parameters.get(key, FIELDS[key].default)
        inherited: Any = np.inf if common is None else float(common)
        if self.products and key in self.products.columns and FIELDS[key].per == "customer":
            of_products = self.products.columns[key][self.stream_products]
            inherited = np.where(np.isnan(of_products), inherited, of_products)
        if key not in table.columns:
            return np.full(len(table), inherited)
        return np.where(np.isnan(table.columns[key]), inherited, table.columns[key])

    def pair_values(self, key: str) -> Array:
        """Return a key's value for each site (row) and supplier (column). The supplier's wins."""
        if self.products is not None:
            raise TypeError("A DC has a supplier for each product: use `by_product`.")
        suppliers, values = self.effective_suppliers, self.values(key)
        if FIELDS[key].per != "supplier":
            values = values[:, None]
            if key in suppliers.columns:
                values = np.where(np.isnan(own := suppliers.own(key)), values, own)
        return np.broadcast_to(values, (len(self.sites), len(suppliers)))

    @cached_property
    def options(self) -> SiteOptions:
        """Return the ways in which the sites can be open."""
        return SiteOptions.of(self.sites)

    @property
    def has_sizes(self) -> bool:
        return SIZES in self.sites.facts

    def option_values(self, key: str) -> Array:
        """Return a site's key for each option. A size's own value wins."""
        if not self.has_sizes:
            return self.values(key)
        values, own = self.values(key)[self.options.site], self.options.columns.get(key)
        return values if own is None else np.where(np.isnan(own), values, own)

    def overrides(self, key: str) -> int:
        """Return how many rows of a key's table have their own value of it."""
        return self.own_values(key).get(FIELDS[key].per or "site", (0, 0))[0]

    def own_values(self, key: str) -> dict[str, tuple[int, int]]:
        """Return how many rows have their own value of a key, of how many, for each such table.

        A site also has its own if each of its sizes has.
        """
        tables = self.tables | {"customer": self.streams}
        own = {k: ~np.isnan(t.own(key)) for k, t in tables.items() if key in t.columns}
        if self._is_set_by_sizes(key):
            own["site"] = self.options.has_own(key)
        return {kind: (int(np.count_nonzero(rows)), len(rows)) for kind, rows in own.items()}

    def _is_set_by_sizes(self, key: str) -> bool:
        return self.has_sizes and key in self.options.columns

    def inherited(self, key: str) -> bool:
        """Return whether the common value of a key counts anywhere."""
        return all(count < total for count, total in self.own_values(key).values())

    def uses(self, key: str) -> bool:
        """Return whether a parameter has any value but its default, for all or in some row."""
        return key in self._keys_in_rows or self.parameters.get(key) != DEFAULTS.get(key)

    @cached_property
    def _keys_in_rows(self) -> frozenset[str]:
        in_rows = (table.columns for table in (*self.tables.values(), self.streams))
        return frozenset(self.options.columns if self.has_sizes else ()).union(*in_rows)

    def is_fitted(self, key: str) -> bool:
        """Return whether the common value of a parameter is still the one that a fit gave."""
        return self.fitted.get(key) is not None and self.fitted[key] == self.parameters.get(key)

    @property
    def needs_format_3(self) -> bool:
        """Return whether it uses anything that the files of format 2 cannot hold."""
        return (
            bool(self.crossings or self.ledger or self.overrides("max_distance"))
            or self.rates is not None
            or self.has_sizes
            or self.has_products
            or any(table.fact(ZONE) for table in self.tables.values())
            or any(self.uses(key) for key, field in PARAMETERS.items() if field.since == 3)
        )

    def site_positions(self, ids: Iterable[str]) -> list[int]:
        return self.sites.positions(ids, "site")

    def customer_positions(self, ids: Iterable[str]) -> list[int]:
        return self.customers.positions(ids, "customer")

    @cached_property
    def demand(self) -> Array:
        """Return each stream's demand, after the demand factor."""
        return frozen(self.streams.columns["demand"] * self.values("demand_factor"))

    @cached_property
    def volumes(self) -> Array:
        """Return what each stream takes of a DC's capacity: its demand times its space."""
        if self.products is None:
            return self.demand
        return frozen(self.demand * self.values("space")[self.stream_products])

    @cached_property
    def pins(self) -> Array:
        """Return the position of the site that must serve each stream, or UNPINNED."""
        pins, named = np.full(len(self.streams), UNPINNED), self.streams.fact(SERVED_BY)
        if named:
            pins[self.streams.positions(named, "customer")] = self.site_positions(named.values())
        return frozen(pins, np.int32)

    @cached_property
    def status(self) -> Array:
        """Return FORCED_OPEN, FREE or FORCED_CLOSED for each site."""
        return frozen(np.nan_to_num(self.sites.own("status"), nan=FREE), np.int8)

    def sites_with(self, status: int) -> list[str]:
        """Return the ids of the sites that have this status."""
        return [self.sites.ids[site] for site in np.flatnonzero(self.status == status)]

    @property
    def todays_sites(self) -> list[str]:
        """Return the sites that are open today."""
        named = {*self.sites.fact(EXISTING), *self.customers.fact(CURRENT_DC).values()}
        if self.products is not None:
            named.update(self.streams.fact(CURRENT_DC).values())
        return [site for site in self.sites.ids if site in named] if named else []

    @property
    def has_growth(self) -> bool:
        """Return whether any demand changes from year to year."""
        return self.uses(GROWTH) and bool(self.values(GROWTH).any())

    @property
    def has_one_off_costs(self) -> bool:
        """Return whether opening, closing or a lease is given a cost."""
        return any(map(self.uses, ONE_OFF_KEYS))

    @property
    def counts_changes(self) -> bool:
        """Return whether today's network bears on a design, by one-off costs or by a limit."""
        return self.has_one_off_costs or self.parameters["max_changes"] is not None

    @cached_property
    def wording(self) -> Wording:
        return Wording.of(self.parameters)

    @property
    def unit(self) -> str:
        """Return the unit of distance, as it is shown."""
        return unit_label(self.parameters["distance_unit"])

    @property
    def located(self) -> bool:
        """Return whether every customer and site has coordinates."""
        return self.customers.located and self.sites.located

    @property
    def planar(self) -> bool:
        """Return whether the coordinates are in a plane, and not on the globe."""
        return self.customers.planar or self.sites.planar


def per_scenario(compute: Callable[[ScenarioData], T]) -> Callable[[ScenarioData], T]:
    """Cache a function's value on the scenario, which is immutable."""
    slot = f"{compute.__module__}.{compute.__name__}"

    @wraps(compute)
    def cached(scenario: ScenarioData) -> T:
        cache = vars(scenario)
        if slot not in cache:
            cache[slot] = compute(scenario)
        return cache[slot]

    return cached
