"""A validated, immutable statement of one network design problem."""

import hashlib
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any, cast

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.distances import great_circle
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inputs.declaration import LENGTHS, Value, unit_label
from lrp_core.model.inputs.durations import in_periods
from lrp_core.model.inputs.parameters import (
    CURRENT_DC,
    DEFAULTS,
    EXISTING,
    FIELDS,
    LINK_KEYS,
    ROUTE_KEYS,
    SERVED_BY,
    YIELD_KEYS,
    split_key,
    stated,
)
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE, Places
from lrp_core.model.inputs.validation import (
    MAX_SUPPLIERS,
    check_size,
    valid_parameters,
    valid_settings,
)
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.terms.sourcing import THE_SUPPLIER, Sourcing, yield_faults
from lrp_core.model.terms.stock import Inventory, Yield, safety_factor_for
from lrp_core.wording.durations import DAYS_IN
from lrp_core.wording.numbers import listed

UNPINNED = -1
PLACEHOLDER_WEEKS = {"low_duration": 3, "high_duration": 9}  # the paper's ratio
_FAULTS_NAMED = 50


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """Customers, candidate sites and parameters. Get one from `load`."""

    customers: Places
    sites: Places
    _parameters: Mapping[str, Any] = field(default_factory=dict)
    distance_table: Array | None = None  # customers × sites; infinity forbids a lane
    name: str = ""
    read_from: tuple[Path, ...] = ()  # no report may replace these files
    placeholders: tuple[str, ...] = ()  # parameters that an import made up, until they are set
    suppliers: Places | None = None  # None for the paper's one supplier
    supplier_distances: Array | None = None  # suppliers × sites; infinity forbids a lane
    geocoders: tuple[str, ...] = ()  # whose data gave coordinates; reports must credit them

    def __post_init__(self) -> None:
        check_size(len(self.customers), len(self.sites))
        given = valid_parameters({**DEFAULTS, **self._parameters})
        given = valid_parameters(in_periods(given, cast(str | None, given["period"])))
        object.__setattr__(self, "_parameters", given)
        self._check_named_sites()
        if given["service_share"] is not None and given["service_distance"] is None:
            raise InputError(
                "A service promise (service_share) needs a distance (service_distance)."
            )
        tables = self.customers, self.sites, self.sellers
        if any(t.planar for t in tables) and any("latitude" in t.columns for t in tables):
            raise InputError("Give either latitude and longitude or x and y, in every row alike.")
        if self.distance_table is None:
            self._check_located()
        self._check_yields()
        if self.failing and len(lacking := np.flatnonzero(np.isinf(self.emergency_cost))):
            raise InputError(
                "DCs that fail (downtime) need a cost for each unit that no DC delivers "
                "(emergency_cost), since these customers have no cost of being dropped: "
                f"{listed([self.customers.titles[customer] for customer in lacking], 3)}."
            )

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r}: {len(self.customers)} customers, {len(self.sites)} sites>"

    @property
    def parameters(self) -> Mapping[str, Any]:
        return MappingProxyType(self._parameters)

    def with_parameters(self, **changes: Value) -> "Scenario":
        """A copy with other parameters. A row's own value still wins.

        A key such as "Dayton.lead_time" sets that supplier's own value.
        """
        given: dict[str, Any] = valid_settings(changes)
        own = {key: given.pop(key) for key in list(given) if split_key(key)[0]}
        period = given.get("period", self._parameters["period"])
        if (level := given.pop("service_level", None)) is not None:
            if "safety_factor" in given:
                raise InputError("Give service_level or safety_factor: each sets the other.")
            given["safety_factor"] = safety_factor_for(level)
        rise = given.pop("rent_change", 0)
        changed = replace(
            self,
            _parameters={**self._parameters, **given},
            placeholders=tuple(key for key in self.placeholders if key not in given),
            suppliers=self.suppliers_with(in_periods(own, period)),
        )
        if given.keys() & YIELD_KEYS and self.placeholders:
            settled = {*given, *(() if changed.has_shortages else YIELD_KEYS)}
            left = tuple(key for key in self.made_up if key not in settled)
            changed = replace(changed, placeholders=left)
        return changed._with_rents_times(1 + rise / 100) if rise else changed

    def with_pins(self, served_by: Mapping[str, str | None]) -> "Scenario":
        """A copy in which exactly these customers must be served, each by the site named."""
        self.customer_positions(served_by)
        return replace(self, customers=self.customers.with_fact(SERVED_BY, served_by))

    def with_today(
        self, existing: Iterable[str], current_dcs: Mapping[str, str | None] | None = None
    ) -> "Scenario":
        """A copy that records today's DCs, and who they serve. It constrains no design."""
        sites = {self.sites.ids[site]: True for site in self.site_positions(existing)}
        self.customer_positions(current_dcs or {})
        return replace(
            self,
            customers=self.customers.with_fact(CURRENT_DC, current_dcs or {}),
            sites=self.sites.with_fact(EXISTING, sites),
        )

    def with_forced_sites(self, open: Iterable[str] = (), closed: Iterable[str] = ()) -> "Scenario":
        """A copy in which exactly these sites are forced open and closed."""
        opened, shut = self.site_positions(open), self.site_positions(closed)
        if both := sorted(set(opened) & set(shut)):
            names = listed([self.sites.ids[site] for site in both])
            raise InputError(f"A site cannot be forced both open and closed: {names}.")
        status = np.full(len(self.sites), np.nan)
        status[opened], status[shut] = FORCED_OPEN, FORCED_CLOSED
        return self.with_column("status", status)

    def with_column(self, key: str, values: Array) -> "Scenario":
        """A copy with the rows' own values of a key replaced."""
        if FIELDS[key].per == "customer":
            return replace(self, customers=self.customers.with_column(key, values))
        if FIELDS[key].per == "supplier":
            if self.suppliers is None:
                return self.with_parameters(**{key: None if np.isinf(values[0]) else values[0]})
            return replace(self, suppliers=self.suppliers.with_column(key, values))
        return replace(self, sites=self.sites.with_column(key, values))

    def inheriting(self, *keys: str) -> "Scenario":
        """A copy in which no row has its own value of these keys."""
        customers, sites = self.customers.without(*keys), self.sites.without(*keys)
        suppliers = self.suppliers and self.suppliers.without(*keys)
        return replace(self, customers=customers, sites=sites, suppliers=suppliers)

    def with_suppliers(self, rows: Sequence[Mapping[str, Any]]) -> "Scenario":
        """A copy with these suppliers, as in the scenario file. Hauls in a table go by their
        ids."""
        new = Places.from_rows(rows, "supplier", self.wording.period) if rows else None
        table = None
        if new and self.suppliers and self.supplier_distances is not None:
            table = frozen(self.supplier_distances[self.suppliers.positions(new.ids, "supplier")])
        return replace(self, suppliers=new, supplier_distances=table)

    def suppliers_with(self, values: Mapping[str, Any]) -> Places | None:
        """The suppliers with these own values, by keys such as "Dayton.surge". Nothing is
        checked."""
        suppliers = self.suppliers
        for key, value in values.items():
            supplier, own = split_key(key)
            if suppliers is None:
                raise InputError(f'"{key}" names a supplier, but the scenario lists none.')
            column = suppliers.own(own).copy()
            column[suppliers.positions([supplier], "supplier")] = np.inf if value is None else value
            suppliers = suppliers.with_column(own, column)
        return suppliers

    def site_positions(self, ids: Iterable[str]) -> list[int]:
        return self.sites.positions(ids, "site")

    def customer_positions(self, ids: Iterable[str]) -> list[int]:
        return self.customers.positions(ids, "customer")

    def sites_with(self, status: int) -> list[str]:
        return [self.sites.ids[site] for site in np.flatnonzero(self.status == status)]

    def table_of(self, key: str) -> Places:
        tables = {"customer": self.customers, "supplier": self.sellers}
        return tables.get(str(FIELDS[key].per), self.sites)

    def overrides(self, key: str) -> int:
        """How many customers or sites have their own value of a key."""
        return int(np.count_nonzero(~np.isnan(self.table_of(key).own(key))))

    def own_values(self, key: str) -> dict[str, tuple[int, int]]:
        """For each kind of row of which some have their own value of a key: how many, of how
        many."""
        tables = {"customer": self.customers, "site": self.sites, "supplier": self.sellers}
        return {
            kind: (int(np.count_nonzero(~np.isnan(table.own(key)))), len(table))
            for kind, table in tables.items()
            if key in table.columns
        }

    def inherited(self, key: str) -> bool:
        """Whether the common value of a key counts anywhere."""
        return all(count < total for count, total in self.own_values(key).values())

    def values(self, key: str) -> Array:
        """A key's value for each customer or site after inheritance; infinity for null."""
        table, common = self.table_of(key), self._parameters.get(key)
        inherited = np.inf if common is None else float(common)
        if key not in table.columns:
            return np.full(len(table), inherited)
        return np.where(np.isnan(table.columns[key]), inherited, table.columns[key])

    @cached_property
    def demand(self) -> Array:
        """After the demand factor."""
        return frozen(self.customers.columns["demand"] * self.values("demand_factor"))

    @cached_property
    def wording(self) -> Wording:
        return Wording.of(self._parameters)

    @property
    def terms(self) -> Wording:
        """Return `wording`, under the name that it was released with."""
        return self.wording

    @property
    def todays_sites(self) -> list[str]:
        """Those marked as existing, and those that serve a customer today."""
        named = {*self.sites.fact(EXISTING), *self.customers.fact(CURRENT_DC).values()}
        return [site for site in self.sites.ids if site in named] if named else []

    @property
    def dc_range(self) -> tuple[int, int]:
        """The fewest and the most DCs that the parameters allow."""
        count, fewest, most = (self._parameters[key] for key in ("dc_count", "min_dcs", "max_dcs"))
        if count is not None:
            return count, count
        return fewest or 0, len(self.sites) if most is None else min(most, len(self.sites))

    @property
    def promised(self) -> bool:
        return bool(self._parameters["service_share"])

    @cached_property
    def pins(self) -> Array:
        """The position of the site that must serve each customer, or UNPINNED."""
        pins, named = np.full(len(self.customers), UNPINNED), self.customers.fact(SERVED_BY)
        if named:
            pins[self.customer_positions(named)] = self.site_positions(named.values())
        return frozen(pins, np.int32)

    def uses(self, key: str) -> bool:
        """Whether a parameter has any value but its default, for all or in some row."""
        in_rows = key in self.table_of(key).columns or key in self.sellers.columns
        return self._parameters[key] != DEFAULTS[key] or in_rows

    @property
    def sellers(self) -> Places:
        """The suppliers, or else the paper's one."""
        return self.suppliers or THE_SUPPLIER

    @property
    def has_shortages(self) -> bool:
        supply = self.sourcing.inventory.supply
        return bool(((supply.low < supply.high) & (supply.low_duration > 0)).any())

    @property
    def made_up(self) -> tuple[str, ...]:
        """The placeholders in full: a low yield stands for the spells that came with it, too."""
        if "low_yield" not in self.placeholders:
            return self.placeholders
        week = DAYS_IN["week"] / DAYS_IN[self.wording.period or "week"]
        spells = (
            key
            for key, weeks in PLACEHOLDER_WEEKS.items()
            if self.inherited(key)
            and any(
                math.isclose(self._parameters[key], v)
                for v in (cast(float, DEFAULTS[key]), weeks * week)
            )
        )
        return tuple(dict.fromkeys((*self.placeholders, *spells)))

    @cached_property
    def failing(self) -> bool:
        return bool(self.values("downtime").any())

    @cached_property
    def emergency_cost(self) -> Array:
        """For each unit; infinite where the customer has no such cost."""
        own, margin, penalty = map(self.values, ("emergency_cost", "lost_margin", "lost_sale_cost"))
        weight = np.where(np.isinf(penalty), 1, self._parameters["transport_weight"])
        return frozen(
            np.where(np.isfinite(own), own, np.where(np.isfinite(margin), margin, weight * penalty))
        )

    @property
    def unit(self) -> str:
        return unit_label(self._parameters["distance_unit"])

    @property
    def located(self) -> bool:
        return self.customers.located and self.sites.located

    @property
    def planar(self) -> bool:
        return self.customers.planar or self.sites.planar

    @cached_property
    def must_serve(self) -> Array:
        priceless = np.isinf(self.values("lost_sale_cost")) & np.isinf(self.values("lost_margin"))
        return frozen(priceless | (self.pins != UNPINNED), bool)

    @cached_property
    def drop_cost(self) -> Array:
        """The margin lost or else β·u, times D; zero for those that may not be dropped."""
        margin = self.values("lost_margin")
        by_distance = np.isinf(margin) & ~self.must_serve
        penalty = np.where(by_distance, self.values("lost_sale_cost"), 0.0)
        per_unit = np.where(
            np.isinf(margin), self._parameters["transport_weight"] * penalty, margin
        )
        return frozen(np.where(self.must_serve, 0.0, per_unit) * self.demand)

    @cached_property
    def status(self) -> Array:
        return frozen(np.nan_to_num(self.sites.own("status"), nan=FREE), np.int8)

    @cached_property
    def standing(self) -> Array:
        """The status, with the sites that customers are pinned to forced open as well."""
        pinned = np.isin(np.arange(len(self.sites)), self.pins) & (self.status == FREE)
        return frozen(np.where(pinned, FORCED_OPEN, self.status), np.int8)

    @cached_property
    def supply(self) -> Yield:
        return Yield(*(self.values(key) for key in YIELD_KEYS))

    @cached_property
    def inventory(self) -> Inventory:
        given, values = self._parameters, self.values
        return Inventory(
            self.supply,
            values("order_cost") + given["transport_weight"] * values("inbound_fixed_cost"),
            given["inventory_weight"] * values("holding_cost"),
            given["safety_factor"] * np.sqrt(values("lead_time") * given["variance_ratio"]),
        )

    @cached_property
    def sourcing(self) -> Sourcing:
        """For every pair of site and supplier; `supply` and `inventory` are the sites' own."""
        return Sourcing.of(self._parameters, self.values, self.sellers, self._hauls())

    def distances(self, customers: Array, sites: Array) -> Array:
        """Lane lengths for positions that broadcast together, ignoring the distance limit."""
        if self.distance_table is not None:
            return self.distance_table[customers, sites]
        return self.between(self.customers.points[:, customers], self.sites.points[:, sites])

    def between(self, start: Array, end: Array) -> Array:
        """From coordinates alone, for points that broadcast together."""
        if self.planar:
            straight = np.hypot(start[0] - end[0], start[1] - end[1])
        else:
            straight = great_circle(start, end, self.unit)
        return straight * self._parameters["road_factor"]

    def in_reach(self, distances: Array) -> Array:
        limit = self._parameters["max_distance"]
        return np.isfinite(distances) if limit is None else distances <= limit

    @cached_property
    def fingerprint(self) -> str:
        """Equal for scenarios that state the same problem, whatever their names and vehicles."""
        given = [item for item in stated(self._parameters).items() if item[0] not in ROUTE_KEYS]
        digest = hashlib.sha256(repr(sorted(given)).encode())
        for table in filter(None, (self.customers, self.sites, self.suppliers)):
            digest.update(repr(table.ids).encode())
            for key in sorted(table.columns):
                digest.update(key.encode() + np.nan_to_num(table.columns[key], nan=-999).tobytes())
        if pins := self.customers.fact(SERVED_BY):
            digest.update(repr(sorted(pins.items())).encode())
        for lanes in (self.distance_table, self.supplier_distances):
            if lanes is not None:
                digest.update(np.ascontiguousarray(lanes).data)
        return digest.hexdigest()

    def _hauls(self) -> Array:
        if self.supplier_distances is not None:
            return self.supplier_distances.T
        if len(self.sellers) > MAX_SUPPLIERS:
            raise InputError(
                f"There are {len(self.sellers):,} suppliers; the limit is {MAX_SUPPLIERS}."
            )
        placed = ~np.isnan(self.sellers.position[0])
        if not placed.any():
            return np.zeros((len(self.sites), len(placed)))
        if not self.sites.located or self.unit not in LENGTHS:
            raise InputError(
                "The suppliers have coordinates, but the sites' distances do not come from any. "
                "Give the hauls as a table (supplier_distances), or remove the coordinates."
            )
        hauls = self.between(self.sites.points[:, :, None], self.sellers.points[:, None, :])
        return np.where(placed, hauls, 0.0)

    def _with_rents_times(self, factor: float) -> "Scenario":
        parameters = {**self._parameters, "fixed_cost": self._parameters["fixed_cost"] * factor}
        sites = self.sites.with_column("fixed_cost", self.sites.own("fixed_cost") * factor)
        return replace(self, sites=sites, _parameters=parameters)

    def _check_named_sites(self) -> None:
        faults = [
            (customer, key, site)
            for key in LINK_KEYS
            for customer, site in self.customers.fact(key).items()
            if site not in self.sites.index
        ]
        if faults:
            raise InputError(
                *(
                    f'Customer "{customer}", {key}: {unknown("site", site, self.sites.ids)}'
                    for customer, key, site in faults[:_FAULTS_NAMED]
                )
            )

    def _check_yields(self) -> None:
        per_site = any(key in self.sites.columns for key in YIELD_KEYS)

        def place(site: int, supplier: int | None = None) -> str:
            names = [f'Supplier "{self.sellers.titles[supplier]}"'] if supplier is not None else []
            names += [f'Site "{self.sites.titles[site]}"'] * per_site
            return f"{', '.join(names)}: " * bool(names)

        supply = self.sourcing.inventory.supply if self.suppliers else self.supply
        if faults := yield_faults(
            supply, place, len(self.sites) if per_site else len(self.sellers)
        ):
            raise InputError(*faults)

    def _check_located(self) -> None:
        if (unit := self._parameters["distance_unit"]) not in LENGTHS:
            raise InputError(f'The distance unit (distance_unit) "{unit}" needs a distance table.')
        needed = "an x and a y" if self.planar else "a latitude and a longitude"
        for kind, table in (("customer", self.customers), ("site", self.sites)):
            if not table.located:
                lost = [table.titles[row] for row in np.flatnonzero(np.isnan(table.position[0]))]
                raise InputError(
                    f"Without a distance table every {kind} needs {needed}. "
                    f"They are missing for: {listed(lost)}."
                )
