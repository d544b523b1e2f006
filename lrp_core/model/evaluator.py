"""The one place where a design is checked and priced."""

from dataclasses import dataclass, replace

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.model.routes import Route, route_costs, route_faults
from lrp_core.model.scenario import UNPINNED, Scenario
from lrp_core.model.supplier_choice import cheapest_sources
from lrp_core.model.terms.outages import outage_costs
from lrp_core.model.terms.sourcing import NO_SUPPLIER, Sourcing
from lrp_core.wording.numbers import at_least, counted, exact, percent_below

DROPPED = -1

# Demands that add up to a capacity on paper may exceed it in floating point.
CAPACITY_SLACK = 1e-9
PROMISE_SLACK = 1e-9  # of all demand

COST_PARTS = {
    "fixed": "Running the DCs",
    "outbound": "DC to customer",
    "inbound": "Supplier to DC",
    "working_inventory": "Ordering and cycle stock",
    "safety_stock": "Safety stock",
    "lost_sales": "Lost sales",
}
# Parts that a result has only if its scenario uses them.
PART_LABELS = COST_PARTS | {
    "handling": "Handling at the DCs",
    "purchase": "Price premium",
    "reserve_stock": "Reserve stock",
    "outages": "Expected outages",
    "routing": "Delivery routes",
}


@dataclass(frozen=True, eq=False)
class Design:
    """Positions of the open sites, and each customer's site position or DROPPED."""

    opened: Array
    assigned: Array
    sources: Array | None = None  # each site's supplier; left out, the cheapest are taken
    routes: tuple[Route, ...] | None = None  # in place of direct lanes

    def __post_init__(self) -> None:
        object.__setattr__(self, "opened", frozen(sorted(set(self.opened)), np.int32))
        object.__setattr__(self, "assigned", frozen(np.array(self.assigned), np.int32))
        if self.sources is not None:
            object.__setattr__(self, "sources", frozen(np.array(self.sources), np.int32))

    @property
    def served(self) -> Array:
        return self.assigned != DROPPED


@dataclass(frozen=True, eq=False)
class Evaluation:
    scenario: Scenario
    design: Design
    costs: dict[str, float]
    volume: Array  # demand served by each site
    distance: Array  # of each customer from its DC; NaN if dropped
    sources: Array  # each site's supplier, or NO_SUPPLIER
    sourcing: Sourcing  # what that choice means for each site

    @property
    def orders(self) -> Array:
        """What is ordered from each supplier in a period."""
        return _orders(self.scenario, self.sources, self.sourcing, self.volume)

    @property
    def total_cost(self) -> float:
        return sum(self.costs.values())

    @property
    def normal_cost(self) -> float:
        """While no DC is down."""
        return sum(cost for part, cost in self.costs.items() if part != "outages")

    @property
    def dropped_count(self) -> int:
        return int(np.count_nonzero(~self.design.served))

    @property
    def served_share(self) -> float:
        total = self.scenario.demand.sum()
        return float(self.scenario.demand[self.design.served].sum() / total) if total else 1.0

    @property
    def near_share(self) -> float | None:
        """Of all demand, that with its own DC within the service distance, if there is one."""
        if self.scenario.parameters["service_distance"] is None:
            return None
        return _near_share(self.scenario, self.distance)

    @property
    def mean_distance(self) -> float | None:
        """Weighted by demand, over the served customers."""
        served = self.volume.sum()
        return float(np.nansum(self.distance * self.scenario.demand) / served) if served else None


def evaluate_design(scenario: Scenario, design: Design) -> Evaluation:
    """Price a design. Raises InputError naming every rule that it breaks."""
    served = np.flatnonzero(design.served)
    sites, demand = design.assigned[served], scenario.demand[served]
    distance = np.full(len(scenario.customers), np.nan)
    distance[served] = scenario.distances(served, sites)
    volume = np.bincount(sites, weights=demand, minlength=len(scenario.sites)).astype(float)
    sources = _sources(scenario, design, volume)
    sourcing = scenario.sourcing.chosen(sources)
    if problems := [
        *_site_faults(scenario, design, volume),
        *_customer_faults(scenario, design, distance),
        *_promise_faults(scenario, distance),
        *(() if design.routes is None else route_faults(scenario, design.assigned, design.routes)),
        *_supply_faults(scenario, sources, sourcing, volume),
    ]:
        raise InputError(*problems)

    weight = scenario.parameters["transport_weight"]
    costs = {
        "fixed": scenario.values("fixed_cost")[design.opened].sum(),
        "outbound": weight * (distance[served] * demand).sum(),
        "inbound": weight * (sourcing.inbound_length * volume).sum(),
        "working_inventory": sourcing.inventory.working_cost(volume).sum(),
        "safety_stock": sourcing.inventory.safety_cost(volume).sum(),
        "lost_sales": scenario.drop_cost[~design.served].sum(),
    }
    if design.routes is not None:
        costs["outbound"] = route_costs(scenario, design.routes).sum()
        costs = {"routing" if part == "outbound" else part: cost for part, cost in costs.items()}
    if scenario.uses("handling_cost"):
        costs["handling"] = (scenario.values("handling_cost") * volume).sum()
    if scenario.uses("price_premium"):
        costs["purchase"] = (sourcing.premium * volume).sum()
    if scenario.uses("surge"):
        costs["reserve_stock"] = (sourcing.reserve_cost * volume).sum()
    if scenario.failing:
        costs["outages"] = outage_costs(scenario, design.opened, design.assigned).sum()
    if scenario.suppliers:
        design = replace(design, sources=sources)
    plain = {part: float(cost) for part, cost in costs.items()}
    return Evaluation(scenario, design, plain, frozen(volume), frozen(distance), sources, sourcing)


def with_direct_lanes(routed: Evaluation) -> Evaluation:
    """The same design, priced without its routes."""
    return evaluate_design(routed.scenario, replace(routed.design, routes=None))


def has_room(volume: Array, capacity: Array) -> Array:
    return volume <= capacity * (1 + CAPACITY_SLACK)


def _sources(scenario: Scenario, design: Design, volume: Array) -> Array:
    """Only a DC with customers of its own has a supplier."""
    sources, dcs = np.full(len(volume), NO_SUPPLIER), np.unique(design.assigned[design.served])
    if scenario.suppliers is None:
        sources[dcs] = 0
        return sources
    pairs, load = scenario.sourcing, volume[dcs, None]
    allowed = pairs.allowed[dcs]
    if design.sources is not None:
        given = design.sources[dcs, None]
        allowed = np.where(given == NO_SUPPLIER, allowed, given == np.arange(allowed.shape[1]))
    cost = pairs.unit_cost(scenario.parameters["transport_weight"])[dcs] * load
    cost = np.where(allowed, cost + pairs.inventory.pooling_rate[dcs] * np.sqrt(load), np.inf)
    if len(dcs):
        sources[dcs] = cheapest_sources(
            cost, pairs.ordered[dcs] * load, scenario.values("supply_limit")
        )
    return sources


def _orders(scenario: Scenario, sources: Array, sourcing: Sourcing, volume: Array) -> Array:
    return np.bincount(np.maximum(sources, 0), sourcing.ordered * volume, len(scenario.sellers))


def _supply_faults(
    scenario: Scenario, sources: Array, sourcing: Sourcing, volume: Array
) -> list[str]:
    names, limit = scenario.sellers.titles, scenario.values("supply_limit")
    orders = _orders(scenario, sources, sourcing, volume)
    return [
        f'DC "{scenario.sites.titles[site]}" has no lane from "{names[sources[site]]}".'
        for site in np.flatnonzero((sources != NO_SUPPLIER) & ~sourcing.allowed)
    ] + [
        f'{exact(orders[at])} is ordered from "{names[at]}", '
        f"above its limit (supply_limit) of {exact(limit[at])}."
        for at in np.flatnonzero(~has_room(orders, limit))
    ]


def _near_share(scenario: Scenario, distance: Array) -> float:
    total, near = scenario.demand.sum(), distance <= scenario.parameters["service_distance"]
    return float(scenario.demand[near].sum() / total) if total else 1.0


def _promise_faults(scenario: Scenario, distance: Array) -> list[str]:
    if not scenario.promised:
        return []
    given, share = scenario.parameters, _near_share(scenario, distance)
    if share >= given["service_share"] / 100 - PROMISE_SLACK:
        return []
    return [
        f"{percent_below(share)} of demand is within {exact(given['service_distance'])} "
        f"{scenario.unit} of its DC; the promise (service_share) is "
        f"{exact(given['service_share'])}%."
    ]


def _is_open(scenario: Scenario, design: Design) -> Array:
    is_open = np.zeros(len(scenario.sites), dtype=bool)
    is_open[design.opened] = True
    return is_open


def _site_faults(scenario: Scenario, design: Design, volume: Array) -> list[str]:
    ids, capacity = scenario.sites.titles, scenario.values("capacity")
    is_open, wanted = _is_open(scenario, design), scenario.parameters["dc_count"]
    faults = []
    if wanted is not None and wanted != len(design.opened):
        faults.append(f"The design has {counted(len(design.opened), 'DC')}; dc_count is {wanted}.")
    fewest, most = scenario.dc_range
    if wanted is None and not fewest <= len(design.opened) <= most:
        limit = f"min_dcs is {fewest}" if len(design.opened) < fewest else f"max_dcs is {most}"
        faults.append(f"The design has {counted(len(design.opened), 'DC')}; {limit}.")
    for site in np.flatnonzero(scenario.status == np.where(is_open, FORCED_CLOSED, FORCED_OPEN)):
        faults.append(f'Site "{ids[site]}" is forced {"closed" if is_open[site] else "open"}.')
    for site in np.flatnonzero(~has_room(volume, capacity)):
        faults.append(
            f'DC "{ids[site]}" serves {exact(volume[site])}, '
            f"above its capacity of {exact(capacity[site])}."
        )
    return faults


def _customer_faults(scenario: Scenario, design: Design, distance: Array) -> list[str]:
    ids, served = scenario.customers.titles, design.served
    faults = [
        f'Customer "{ids[customer]}" must be served.'
        for customer in np.flatnonzero(scenario.must_serve & ~served)
    ]
    pins = scenario.pins
    faults += [
        f'Customer "{ids[customer]}" is pinned to "{scenario.sites.titles[pins[customer]]}".'
        for customer in np.flatnonzero(served & (pins != UNPINNED) & (pins != design.assigned))
    ]
    at_open_site = _is_open(scenario, design)[design.assigned]
    for customer in np.flatnonzero(served & ~(at_open_site & scenario.in_reach(distance))):
        if not at_open_site[customer]:
            why = "which is not open"
        elif np.isinf(distance[customer]):
            why = "on a forbidden lane"
        else:
            why = f"{at_least(distance[customer])} {scenario.unit} away, beyond the distance limit"
        site = scenario.sites.titles[design.assigned[customer]]
        faults.append(f'Customer "{ids[customer]}" is served from "{site}", {why}.')
    return faults
