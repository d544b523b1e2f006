"""The one place where a design is checked and its cost is computed."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.coefficients import supplier_unit_costs
from lrp_core.model.design import NO_SUPPLIER, Design
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.scenario import Scenario
from lrp_core.model.size_choice import cheapest_options
from lrp_core.model.supplier_choice import cheapest_sources
from lrp_core.model.terms import carbon, changes, freight, promise, shortages, sites
from lrp_core.model.terms.registry import PARTS, design_faults, parts_in_use
from lrp_core.model.terms.sourcing import Sourcing, orders
from lrp_core.model.terms.term import Flows, at_sources


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A design that keeps every rule, with its cost by part."""

    scenario: Scenario
    design: Design
    costs: dict[str, float]
    volume: Array  # demand served by each site
    distance: Array  # of each customer from its DC; NaN if dropped
    sources: Array  # each site's supplier, or NO_SUPPLIER
    options: Array  # the option that each site has; its first if it is closed
    site_emissions: Array | None = None  # tonnes, with the site's haul and lanes; None if not given

    @property
    def emissions(self) -> float | None:
        """Return the tonnes of CO2e in a period, or None if the scenario gives no emissions."""
        return None if self.site_emissions is None else float(self.site_emissions.sum())

    @property
    def is_open(self) -> Array:
        """Return which sites are open."""
        return np.isin(np.arange(len(self.volume)), self.design.opened)

    @property
    def changes(self) -> list[changes.Change]:
        """Return the sites that open, close or change size, against today's network."""
        return changes.list_changes(self.scenario, self.is_open, self.options)

    def site_values(self, key: str) -> Array:
        """Return each site's value of a key, at the size that it has."""
        return self.scenario.option_values(key)[self.options]

    @property
    def most_volumes(self) -> Array:
        """Return the mean volume at which each site is full at the peak."""
        return sites.most_volumes(self.scenario)[self.options]

    @cached_property
    def sourcing(self) -> Sourcing:
        """Return what buying from its supplier means for each site."""
        return self.scenario.sourcing.chosen(self.sources)

    def at_sources(self, by_pair: Array) -> Array:
        """Return each site's entry for its own supplier, of an array of sites × suppliers."""
        return at_sources(by_pair, self.sources)

    def buyers(self, supplier: int) -> Array:
        """Return the positions of the DCs that buy from a supplier."""
        return np.flatnonzero((self.sources == supplier) & (self.volume > 0))

    def supply_values(self, key: str) -> Array:
        """Return each site's value of a key, with the supplier that it has."""
        return self.at_sources(self.scenario.pair_values(key))

    @property
    def shortage_prices(self) -> Array:
        """Return what each site pays for a unit short; infinite where that has no price."""
        return self.at_sources(shortages.pair_price(self.scenario))

    @property
    def on_standby(self) -> Array:
        """Return which sites buy what they are short of from a standby source."""
        return self.at_sources(shortages.pair_on_standby(self.scenario))

    @property
    def fill_rate(self) -> float | None:
        """Return the share of the served demand that shortages let arrive.

        It is None unless every DC's shortages have a price.
        """
        if not shortages.has_shortage_price(self.scenario) or not self.volume.any():
            return None
        if self.at_sources(shortages.short_for_free(self.scenario))[self.volume > 0].any():
            return None
        lost = np.where(self.on_standby, 0, self.sourcing.reserve.short_share)
        return float(1 - lost @ self.volume / self.volume.sum())

    @property
    def orders(self) -> Array:
        """Return what is ordered from each supplier in a period."""
        return orders(self.scenario, self.sources, self.volume)

    @property
    def total_cost(self) -> float:
        return sum(self.costs.values())

    @property
    def running_cost(self) -> float:
        """Return the cost without what is paid once."""
        return self.total_cost - self.costs.get("one_off", 0.0)

    @property
    def normal_cost(self) -> float:
        """Return the cost while no DC is down."""
        return sum(cost for part, cost in self.costs.items() if PARTS[part].in_normal_times)

    @property
    def dropped_count(self) -> int:
        return int(np.count_nonzero(~self.design.served))

    @property
    def served_share(self) -> float:
        """Return the share of all demand that is served."""
        total = self.scenario.demand.sum()
        return float(self.scenario.demand[self.design.served].sum() / total) if total else 1.0

    @property
    def near_share(self) -> float | None:
        """Return the share of all demand within the service distance, if one is set."""
        if self.scenario.parameters["service_distance"] is None:
            return None
        served = np.flatnonzero(self.design.served)
        return promise.near_share(self.scenario, served, self.distance[served])

    @property
    def mean_distance(self) -> float | None:
        """Return the served customers' mean distance, weighted by demand."""
        served = self.volume.sum()
        return float(np.nansum(self.distance * self.scenario.demand) / served) if served else None


def evaluate_design(scenario: Scenario, design: Design) -> Evaluation:
    """Check a design and compute its cost. Raise InputError naming every rule that it breaks."""
    flows = _flows(scenario, design)
    if faults := design_faults(scenario, flows):
        raise InputError(*faults)
    parts = parts_in_use(scenario, routed=design.routes is not None)
    distance = np.full(len(scenario.customers), np.nan)
    distance[flows.served] = flows.lanes.distance
    if scenario.suppliers:
        design = replace(design, sources=flows.sources)
    if scenario.has_sizes:
        design = replace(design, options=np.where(flows.is_open, flows.options, NO_OPTION))
    return Evaluation(
        scenario=scenario,
        design=design,
        costs={part.key: float(part.cost(scenario, flows)) for part in parts},
        volume=frozen(flows.volume),
        distance=frozen(distance),
        sources=flows.sources,
        options=flows.options,
        site_emissions=carbon.emissions(scenario, flows)
        if carbon.has_emissions(scenario)
        else None,
    )


def with_direct_lanes(routed: Evaluation) -> Evaluation:
    """Evaluate the same design without its routes."""
    return evaluate_design(routed.scenario, replace(routed.design, routes=None))


def _flows(scenario: Scenario, design: Design) -> Flows:
    served, is_open = np.flatnonzero(design.served), np.zeros(len(scenario.sites), dtype=bool)
    is_open[design.opened] = True
    dcs = design.assigned[served]
    volume = np.bincount(dcs, scenario.demand[served], len(scenario.sites)).astype(float)
    return Flows(
        design=design,
        is_open=is_open,
        served=served,
        lanes=freight.lanes(scenario, served, dcs),
        volume=volume,
        sources=_sources(scenario, design, volume),
        options=cheapest_options(scenario, is_open, volume, design.options),
    )


def _sources(scenario: Scenario, design: Design, volume: Array) -> Array:
    """Return each site's supplier. Only a DC with customers of its own has one."""
    sources, dcs = np.full(len(volume), NO_SUPPLIER), np.unique(design.assigned[design.served])
    if scenario.suppliers is None:
        sources[dcs] = 0
        return sources
    pairs, load = scenario.sourcing, volume[dcs, None]
    allowed = pairs.allowed[dcs]
    if design.sources is not None:
        given = design.sources[dcs, None]
        allowed = np.where(given == NO_SUPPLIER, allowed, given == np.arange(allowed.shape[1]))
    unit = np.where(pairs.allowed, supplier_unit_costs(scenario), 0)  # a fault, if it is chosen
    cost = unit[dcs] * load
    cost = np.where(allowed, cost + pairs.inventory.pooling_rate[dcs] * np.sqrt(load), np.inf)
    if len(dcs):
        sources[dcs] = cheapest_sources(
            cost, pairs.ordered[dcs] * load, scenario.values("supply_limit")
        )
    return sources
