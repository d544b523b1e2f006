"""Delivery routes, which take the place of direct lanes in a design that has them."""

from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.routes import route_costs, route_faults
from lrp_core.model.terms.term import CostPart, Flows


def faults(scenario: ScenarioData, flows: Flows) -> list[str]:
    """Return how a design's routes break the vehicle capacity or miss a delivery."""
    design = flows.design
    return [] if design.routes is None else route_faults(scenario, design.assigned, design.routes)


_ROUTING = CostPart(
    key="routing",
    label="Delivery routes",
    hint="the vehicle cost and capacity, and the number of deliveries",
    cost=lambda scenario, flows: route_costs(scenario, flows.design.routes or ()).sum(),
    used=lambda _: False,  # the design decides, and not the scenario
)
PARTS = (_ROUTING,)


def in_place_of_lanes(parts: list[CostPart]) -> list[CostPart]:
    """Return the parts of a design with routes, given those of one with direct lanes."""
    return [_ROUTING if part.key == "outbound" else part for part in parts]
