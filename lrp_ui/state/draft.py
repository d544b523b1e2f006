"""The inputs as they stand on the forms, which may not make a valid scenario yet."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_core.io.tables.building.defaults import business_values
from lrp_core.model.parameters import (
    CURRENT_DC,
    DAYS_IN,
    DEFAULTS,
    PER_SUPPLIER_KEYS,
    SERVED_BY,
    TIME_KEYS,
    YIELD_KEYS,
    Value,
    split_key,
    unit_label,
)
from lrp_core.model.places import Places
from lrp_core.model.random_yields import YieldRanges, with_drawn_yields
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms import Terms

SAME, DRAWN, BY_SITE = "same", "drawn", "by_site"
OWN = "own"  # the data set that is none of the built-in ones


@dataclass(frozen=True, eq=False)
class Draft:
    base: Scenario  # the customers, the sites with their own values, and the distances
    parameters: dict[str, Value]
    yields: str = SAME
    ranges: YieldRanges = field(default_factory=YieldRanges)
    confirmed: tuple[str, ...] = ()  # the keys that were entered, and so are no placeholders
    of_suppliers: dict[str, Value] = field(
        default_factory=dict
    )  # entered, by keys such as "A.surge"

    def __post_init__(self) -> None:
        # Work kept by an earlier release lacks the later parameters.
        object.__setattr__(self, "parameters", DEFAULTS | self.parameters)

    @classmethod
    def of(cls, scenario: Scenario) -> "Draft":
        own_yields = any(scenario.overrides(key) for key in YIELD_KEYS)
        return cls(scenario, dict(scenario.parameters), BY_SITE if own_yields else SAME)

    @property
    def unit(self) -> str:
        return unit_label(str(self.parameters["distance_unit"]))

    @property
    def terms(self) -> Terms:
        return Terms.of(self.parameters)

    @property
    def placeholders(self) -> tuple[str, ...]:
        base, settled = self.base, set(self.confirmed)
        if self.yields != SAME or settled.intersection(YIELD_KEYS):
            settled.update(YIELD_KEYS)
        settled.update(key for key in base.placeholders if not base.inherited(key))
        return tuple(key for key in base.placeholders if key not in settled)

    def entering(self, **values: Value) -> "Draft":
        own = {key: values.pop(key) for key in list(values) if split_key(key)[0]}
        confirmed = tuple(dict.fromkeys([*self.confirmed, *values]))
        return replace(
            self,
            parameters=self.parameters | values,
            confirmed=confirmed,
            of_suppliers=self.of_suppliers | own,
        )

    @cached_property
    def suppliers(self) -> Places | None:
        return self.base.suppliers_with(self.of_suppliers)

    def as_supplier(self, id_: str) -> "Draft":
        """With one supplier's own values in place of the common ones."""
        assert self.suppliers is not None
        row = self.suppliers.to_rows()[self.suppliers.index[id_]]
        return replace(
            self, parameters=self.parameters | {k: row[k] for k in PER_SUPPLIER_KEYS if k in row}
        )

    def with_period(self, period: str | None) -> "Draft":
        """Times keep their days. One's own data gets the values that an import would give it."""
        before, changes = self.terms.period, dict[str, Value](period=period)
        if before is None and period is not None and self.data_set == OWN:
            made_up = {
                *self.placeholders,
                *(YIELD_KEYS if "low_yield" in self.placeholders else ()),
            }
            changes |= {k: v for k, v in business_values(period, {}).items() if k in made_up}
            return replace(
                self,
                parameters=self.parameters | changes,
                confirmed=(*self.confirmed, "inventory_weight"),
            )
        if before is None or period is None:
            return replace(self, parameters=self.parameters | changes)
        factor, sites = DAYS_IN[before] / DAYS_IN[period], self.base.sites
        suppliers = self.suppliers
        for key in TIME_KEYS:
            suppliers = suppliers and suppliers.with_column(key, suppliers.own(key) * factor)
            changes[key] = float(self.parameters[key] or 0) * factor
            sites = sites.with_column(key, sites.own(key) * factor)
        spells: dict[str, Any] = {
            key: tuple(end * factor for end in getattr(self.ranges, key)) for key in YIELD_KEYS[2:]
        }
        base, ranges = (
            replace(self.base, sites=sites, suppliers=suppliers),
            replace(self.ranges, **spells),
        )
        return replace(
            self, base=base, parameters=self.parameters | changes, ranges=ranges, of_suppliers={}
        )

    @cached_property
    def data_set(self) -> str:
        return data_set_of(self.base)

    @cached_property
    def scenario(self) -> Scenario:
        """Raises InputError while the inputs contradict each other."""
        sites, parameters = self.base.sites, dict(self.parameters)
        if self.yields != BY_SITE:
            sites = sites.without(*YIELD_KEYS)
        if self.yields == DRAWN:  # the common yields are out of sight, so they must not count
            parameters |= {key: DEFAULTS[key] for key in YIELD_KEYS}
        scenario = replace(
            self.base,
            sites=sites,
            _parameters=parameters,
            placeholders=self.placeholders,
            suppliers=self.suppliers,
        )
        return with_drawn_yields(scenario, self.ranges) if self.yields == DRAWN else scenario


def data_set_of(scenario: Scenario) -> str:
    """The built-in set that a scenario is, apart from parameters, yields, forced sites and pins."""
    for name in DATA_SETS:
        original = built_in(name)
        tables = scenario.distance_table is not None or scenario.supplier_distances is not None
        same_places = (scenario.customers.ids, scenario.sites.ids) == (
            original.customers.ids,
            original.sites.ids,
        )
        if same_places and not tables and scenario.sellers.to_rows() == original.sellers.to_rows():
            bare = scenario.sites.without("status", *YIELD_KEYS)
            same = replace(
                original,
                customers=scenario.customers.with_fact(SERVED_BY, {}).with_fact(CURRENT_DC, {}),
                sites=bare,
            )
            if same.fingerprint == original.fingerprint:
                return name
    return OWN
