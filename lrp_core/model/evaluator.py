"""The one place where a design is checked and its cost is computed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.design import NO_SUPPLIER, Design
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.scenario import Scenario
from lrp_core.model.size_choice import cheapest_options
from lrp_core.model.supplier_choice import chosen_sources
from lrp_core.model.terms import carbon, changes, freight, promise, shortages, sites
from lrp_core.model.terms.registry import PARTS, design_faults, parts_in_use
from lrp_core.model.terms.sourcing import Sourcing, all_orders
from lrp_core.model.terms.term import CostPart, Flows, at_sources, each_product


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A design that keeps every rule, with its cost by part."""

    scenario: Scenario
    design: Design
    costs: dict[str, float]
    volume: Array  # demand served by each site, times its space
    distance: Array  # of each stream from its DC; NaN if dropped
    sources: Array  # each site's supplier, or NO_SUPPLIER; with products, a row for each
    options: Array  # the option that each site has; its first if it is closed
    site_emissions: Array | None = None  # tonnes, with the site's haul and lanes; None if not given

    @property
    def emissions(self) -> float | None:
        """Return the tonnes of CO2e in a period, or None if the scenario gives no emissions."""
        return None if self.site_emissions is None else float(self.site_emissions.sum())

    @property
    def by_product(self) -> Mapping[str, "Evaluation"]:
        """Return each product's part, without what products share; with none, this under ""."""
        return self._parts if self.scenario.has_products else {"": self}

    @cached_property
    def _parts(self) -> dict[str, "Evaluation"]:
        parts = self.scenario.by_product.items()
        return {
            product: evaluate_design(part, _part_of(self.scenario, self.design, product))
            for product, part in parts
        }

    @cached_property
    def units(self) -> Array:
        """Return the demand served by each site, whatever its space."""
        return _at_sites(self.design, self.scenario.demand, len(self.volume))

    @property
    def is_open(self) -> Array:
        """Return which sites are open."""
        return np.isin(np.arange(len(self.volume)), self.design.opened)

    @property
    def open_options(self) -> Array:
        """Return the option that each site has, or NO_OPTION if it is closed."""
        return np.where(self.is_open, self.options, NO_OPTION)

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
        return at_sources(by_pair, self._single_sources)

    @property
    def _single_sources(self) -> Array:
        if self.scenario.has_products:
            raise TypeError("A DC has a supplier for each product: use `by_product`.")
        return self.sources

    def buyers(self, supplier: int) -> Array:
        """Return the positions of the DCs that buy from a supplier."""
        return np.flatnonzero((self._single_sources == supplier) & (self.volume > 0))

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
        if not shortages.has_shortage_price(self.scenario) or not self.units.any():
            return None
        lost = 0.0
        for part in self.by_product.values():
            if part.at_sources(shortages.short_for_free(part.scenario))[part.volume > 0].any():
                return None
            lost += np.where(part.on_standby, 0, part.sourcing.reserve.short_share) @ part.volume
        return float(1 - lost / self.units.sum())

    @property
    def orders(self) -> Array:
        """Return what is ordered from each supplier in a period."""
        parts = self.by_product.values()
        return all_orders(self.scenario, ((part.sources, part.volume) for part in parts))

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
        """Return how many customers are dropped, for some product or for all."""
        return int(np.count_nonzero(self.scenario.per_customer(~self.design.served)))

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
        served = self.units.sum()
        return float(np.nansum(self.distance * self.scenario.demand) / served) if served else None


def evaluate_design(scenario: Scenario, design: Design) -> Evaluation:
    """Check a design and compute its cost. Raise InputError naming every rule that it breaks."""
    flows = _flows(scenario, design)
    if faults := design_faults(scenario, flows):
        raise InputError(*faults)
    parts = parts_in_use(scenario, routed=design.routes is not None)
    distance = np.full(len(scenario.streams), np.nan)
    distance[flows.served] = flows.lanes.distance
    if scenario.suppliers:
        design = replace(design, sources=flows.sources)
    if scenario.has_sizes:
        design = replace(design, options=np.where(flows.is_open, flows.options, NO_OPTION))
    return Evaluation(
        scenario=scenario,
        design=design,
        costs={part.key: _cost(part, scenario, flows) for part in parts},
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


def _cost(part: CostPart, scenario: Scenario, flows: Flows) -> float:
    if part.shared or not flows.of_products:
        return float(part.cost(scenario, flows))
    return float(sum(part.cost(*own) for own in each_product(scenario, flows)))


def _at_sites(design: Design, by_stream: Array, sites: int) -> Array:
    served = design.served
    return np.bincount(design.assigned[served], by_stream[served], sites).astype(float)


def _part_of(scenario: Scenario, design: Design, product: str) -> Design:
    """Return one product's part of a design, whose suppliers count among that product's."""
    assert scenario.products is not None
    sources, own = design.sources, scenario.suppliers_of(product)
    if sources is not None:
        given = sources[scenario.products.index[product]]
        for site in np.flatnonzero(~np.isin(given, [*own, NO_SUPPLIER]))[:1]:
            raise InputError(
                f'DC "{scenario.sites.titles[site]}" cannot buy "{product}" from '
                f'"{scenario.effective_suppliers.titles[given[site]]}", who does not supply it.'
            )
        sources = np.where(given == NO_SUPPLIER, given, np.searchsorted(own, given))
    assigned = design.assigned[scenario.streams_of(product)]
    return Design(design.opened, assigned, sources, options=design.options)


def _flows(scenario: Scenario, design: Design) -> Flows:
    flows = _flows_without_sources(scenario, design)
    if scenario.products is None:
        return flows._replace(sources=chosen_sources(scenario, [flows])[0])
    own = [
        _flows_without_sources(part, _part_of(scenario, design, product))._replace(
            options=flows.options
        )
        for product, part in scenario.by_product.items()
    ]
    chosen = chosen_sources(scenario, own)
    sources = np.full((len(scenario.products), len(scenario.sites)), NO_SUPPLIER)
    for product, row in zip(scenario.by_product, chosen, strict=True):
        among_all = np.append(scenario.suppliers_of(product), NO_SUPPLIER)
        sources[scenario.products.index[product]] = among_all[row]
    own = [each._replace(sources=row) for each, row in zip(own, chosen, strict=True)]
    return flows._replace(sources=sources, of_products=tuple(own))


def _flows_without_sources(scenario: Scenario, design: Design) -> Flows:
    served, is_open = np.flatnonzero(design.served), np.zeros(len(scenario.sites), dtype=bool)
    is_open[design.opened] = True
    volume = _at_sites(design, scenario.volumes, len(scenario.sites))
    return Flows(
        design=design,
        is_open=is_open,
        served=served,
        lanes=freight.lanes(scenario, served, design.assigned[served]),
        volume=volume,
        sources=np.full(len(volume), NO_SUPPLIER),
        options=cheapest_options(scenario, is_open, volume, design.options),
    )
