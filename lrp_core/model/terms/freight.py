"""Lanes from DCs to customers: which may be used, and what a unit costs on each."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.geography import distances
from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.terms.term import CostPart, Flows, Lanes, likewise
from lrp_core.wording.numbers import at_least, exact

# With these, the distance table is the freight per unit, and alone says which lanes are allowed.
TABLE_AS_FREIGHT = {"transport_weight": 1, "max_distance": None}


def lanes(scenario: ScenarioData, customers: Array, sites: Array) -> Lanes:
    """Return the lanes between positions that broadcast together.

    Freight, and which lanes are allowed, are decided here and nowhere else. Pins are left out,
    since they do not bind a backup.
    """
    distance = distances(scenario, customers, sites)
    allowed = in_reach(scenario, distance)
    billed = distance if allowed.all() else np.where(allowed, distance, 0.0)
    return Lanes(distance, allowed, billed, rate=scenario.parameters["transport_weight"])


def in_reach(scenario: ScenarioData, distances: Array) -> Array:
    """Return which distances are finite and within the distance limit."""
    limit = scenario.parameters["max_distance"]
    return np.isfinite(distances) if limit is None else distances <= limit


def faults(scenario: ScenarioData, flows: Flows) -> list[str]:
    """Return a sentence each for closed sites, forbidden lanes and too long ones in use."""
    sites, distance = flows.design.assigned[flows.served], flows.lanes.distance
    is_open, found = flows.is_open[sites], []
    for wrong, why in (
        (~is_open, "which is not open"),
        (is_open & np.isinf(distance), "on a forbidden lane"),
        (is_open & np.isfinite(distance) & ~flows.lanes.allowed, ""),
    ):
        if not len(rows := np.flatnonzero(wrong)):
            continue
        at = rows[distance[rows].argmax()]  # a limit raised to the longest allows them all
        why = why or f"{at_least(distance[at])} {scenario.unit} away, beyond the distance limit"
        customer, site = (
            scenario.customers.titles[flows.served[at]],
            scenario.sites.titles[sites[at]],
        )
        others = likewise(scenario, flows.served[rows[rows != at]])
        found.append(f'Customer "{customer}" is served from "{site}", {why}.{others}')
    return found


def limits(scenario: ScenarioData) -> list[str]:
    """Name what rules out some lanes."""
    found = []
    if (limit := scenario.parameters["max_distance"]) is not None:
        found.append(f"the distance limit of {exact(limit)} {scenario.unit}")
    if scenario.distance_table is not None and np.isinf(scenario.distance_table).any():
        found.append("the allowed lanes")
    return found


def idle_inputs(scenario: ScenarioData) -> list[str]:
    """Return the road factor if a table gives the distances."""
    return [] if scenario.distance_table is None else ["road_factor"]


def _outbound_cost(scenario: ScenarioData, flows: Flows) -> float:
    return flows.lanes.rate * (flows.lanes.billed * scenario.demand[flows.served]).sum()


PARTS = (
    CostPart(
        key="outbound",
        label="DC to customer",
        hint="the {freight} is in the same money and period as the other costs",
        cost=_outbound_cost,
    ),
)
