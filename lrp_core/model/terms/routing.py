"""Delivery routes, which take the place of direct lanes in a design that has them."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.routes import route_costs, route_faults
from lrp_core.model.terms.term import CostPart, Flows
from lrp_core.model.terms.zones import lane_crossings


def faults(scenario: ScenarioData, flows: Flows) -> list[str]:
    """Return how a design's routes break the vehicle capacity or miss a delivery."""
    design = flows.design
    return [] if design.routes is None else route_faults(scenario, design.assigned, design.routes)


def crossings_on_routes(scenario: ScenarioData, customers: Array, sites: Array) -> Array:
    """Return what a unit pays in crossings on a route. A ferry charges one's own vehicles too."""
    cost = lane_crossings(scenario, customers, sites)
    return scenario.values("freight_factor")[customers] * np.where(np.isinf(cost), 0.0, cost)


def _crossings_cost(scenario: ScenarioData, flows: Flows) -> float:
    each = crossings_on_routes(scenario, flows.served, flows.design.assigned[flows.served])
    return float(each @ scenario.demand[flows.served])


_ROUTING = CostPart(
    key="routing",
    label="Delivery routes",
    hint="the vehicle cost and capacity, and the number of deliveries",
    cost=lambda scenario, flows: route_costs(scenario, flows.design.routes or ()).sum(),
    used=lambda _: False,  # the design decides, and not the scenario
    shared=True,
)
_CROSSINGS = CostPart(
    key="crossings",
    label="Crossings on the routes",
    hint="that a crossing's cost is for one unit",
    cost=_crossings_cost,
    used=lambda _: False,
    shared=True,
)
PARTS = (_ROUTING, _CROSSINGS)


def in_place_of_lanes(scenario: ScenarioData, parts: list[CostPart]) -> list[CostPart]:
    """Return the parts of a design with routes, given those of one with direct lanes."""
    routed = [_ROUTING, _CROSSINGS] if scenario.crossings else [_ROUTING]
    return [new for part in parts for new in (routed if part.key == "outbound" else [part])]
