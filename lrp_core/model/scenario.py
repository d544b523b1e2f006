"""A validated, immutable statement of one network design problem."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any, cast

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.distances import great_circle
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inventory import Inventory, Yield, safety_factor_for
from lrp_core.model.parameters import (
    CURRENT_DC,
    DEFAULTS,
    EXISTING,
    FIELDS,
    LENGTHS,
    LINK_KEYS,
    SERVED_BY,
    YIELD_KEYS,
    Value,
    stated,
    unit_label,
)
from lrp_core.model.places import FORCED_CLOSED, FORCED_OPEN, FREE, Places
from lrp_core.model.spoken import in_periods
from lrp_core.model.terms import Terms
from lrp_core.model.validation import check_size, valid_parameters, valid_settings
from lrp_core.model.wording import exact, listed

UNPINNED = -1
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

    def __post_init__(self) -> None:
        check_size(len(self.customers), len(self.sites))
        given = valid_parameters({**DEFAULTS, **self._parameters})
        given = valid_parameters(in_periods(given, cast(str | None, given["period"])))
        object.__setattr__(self, "_parameters", given)
        self._check_yields()
        self._check_named_sites()
        if given["service_share"] is not None and given["service_distance"] is None:
            raise InputError(
                "A service promise (service_share) needs a distance (service_distance)."
            )
        if self.planar and any("latitude" in t.columns for t in (self.customers, self.sites)):
            raise InputError("Give either latitude and longitude or x and y, in every row alike.")
        if self.distance_table is None:
            self._check_located()

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r}: {len(self.customers)} customers, {len(self.sites)} sites>"

    @property
    def parameters(self) -> Mapping[str, Any]:
        return MappingProxyType(self._parameters)

    def with_parameters(self, **changes: Value) -> "Scenario":
        """A copy with other parameters. A customer's or site's own value still wins."""
        given: dict[str, Any] = valid_settings(changes)
        if (level := given.pop("service_level", None)) is not None:
            if "safety_factor" in given:
                raise InputError("Give service_level or safety_factor: each sets the other.")
            given["safety_factor"] = safety_factor_for(level)
        rise = given.pop("rent_change", 0)
        settled = {*given, *(YIELD_KEYS if given.keys() & YIELD_KEYS else ())}
        changed = replace(
            self,
            _parameters={**self._parameters, **given},
            placeholders=tuple(key for key in self.placeholders if key not in settled),
        )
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
        return replace(self, sites=self.sites.with_column(key, values))

    def inheriting(self, *keys: str) -> "Scenario":
        """A copy in which no row has its own value of these keys."""
        customers, sites = self.customers.without(*keys), self.sites.without(*keys)
        return replace(self, customers=customers, sites=sites)

    def site_positions(self, ids: Iterable[str]) -> list[int]:
        return self.sites.positions(ids, "site")

    def customer_positions(self, ids: Iterable[str]) -> list[int]:
        return self.customers.positions(ids, "customer")

    def sites_with(self, status: int) -> list[str]:
        return [self.sites.ids[site] for site in np.flatnonzero(self.status == status)]

    def table_of(self, key: str) -> Places:
        return self.customers if FIELDS[key].per == "customer" else self.sites

    def overrides(self, key: str) -> int:
        """How many customers or sites have their own value of a key."""
        return int(np.count_nonzero(~np.isnan(self.table_of(key).own(key))))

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
    def terms(self) -> Terms:
        return Terms.of(self._parameters)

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
        return self._parameters[key] != DEFAULTS[key] or key in self.table_of(key).columns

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

    def distances(self, customers: Array, sites: Array) -> Array:
        """Lane lengths for positions that broadcast together, ignoring the distance limit."""
        if self.distance_table is not None:
            return self.distance_table[customers, sites]
        start, end = self.customers.points[:, customers], self.sites.points[:, sites]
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
        """Equal for scenarios that state the same problem, whatever their names."""
        digest = hashlib.sha256(repr(sorted(stated(self._parameters).items())).encode())
        for table in (self.customers, self.sites):
            digest.update(repr(table.ids).encode())
            for key in sorted(table.columns):
                digest.update(key.encode() + np.nan_to_num(table.columns[key], nan=-999).tobytes())
        if pins := self.customers.fact(SERVED_BY):
            digest.update(repr(sorted(pins.items())).encode())
        if self.distance_table is not None:
            digest.update(np.ascontiguousarray(self.distance_table).data)
        return digest.hexdigest()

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
        supply = self.supply
        per_site = any(key in self.sites.columns for key in YIELD_KEYS)
        delivered = supply.low * supply.low_duration + supply.high * supply.high_duration
        with np.errstate(all="ignore"):
            nothing = (delivered <= 0) | ~np.isfinite(supply.factor) | (supply.factor == 0)
        problems = []
        for site in np.flatnonzero((supply.low > supply.high) | nothing)[: None if per_site else 1]:
            place = f'Site "{self.sites.titles[site]}": ' if per_site else ""
            low, high = exact(supply.low[site]), exact(supply.high[site])
            problems.append(
                f"{place}low_yield ({low}%) must not be above high_yield ({high}%)."
                if supply.low[site] > supply.high[site]
                else f"{place}the supplier would never deliver. Give one mode both a yield "
                "(low_yield, high_yield) and a duration (low_duration, high_duration) above 0."
            )
        if problems:
            raise InputError(*problems)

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
