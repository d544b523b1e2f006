"""What a design means for each customer: its share of the cost, or why it is dropped."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.evaluator import Evaluation, has_room
from lrp_core.model.scenario import Scenario

TOO_COSTLY, OUT_OF_REACH, NO_ROOM = "too costly", "out of reach", "no room"
# A heuristic can drop a customer that would be worth serving; that is not "too costly".
OVERLOOKED = "missed by the search"

_PAIRS_AT_ONCE = 1_000_000


SHARING_RULE = (
    "Each customer bears its own freight and handling, and a share by demand of its DC's fixed and "
    "inventory cost. A DC that carries nothing is shared by all served demand. With the lost "
    "sales of dropped customers, these costs add up to the total."
)


def dc_costs(evaluation: Evaluation) -> Array:
    """Each site's whole cost, its lanes included. With the lost sales they make the total."""
    scenario, served = evaluation.scenario, evaluation.design.served
    freight = scenario.parameters["transport_weight"] * evaluation.distance * scenario.demand
    lanes = np.bincount(evaluation.design.assigned[served], freight[served], len(scenario.sites))
    return lanes + _overheads(evaluation) + _through_cost(scenario) * evaluation.volume


def cost_to_serve(evaluation: Evaluation) -> Array:
    """Each customer's share of the DCs' cost, by SHARING_RULE; NaN if it is dropped."""
    scenario, volume, served = evaluation.scenario, evaluation.volume, evaluation.design.served
    weight, site = scenario.parameters["transport_weight"], evaluation.design.assigned
    overhead, demand = _overheads(evaluation), scenario.demand
    per_unit = np.divide(overhead, volume, out=np.zeros(len(volume)), where=volume > 0)
    per_unit += _through_cost(scenario)
    own = np.where(served, demand * (weight * evaluation.distance + per_unit[site]), 0)
    bearers = next(w for w in (demand * served, demand, np.ones(len(demand))) if w.sum())
    idle = overhead[volume == 0].sum() * bearers / bearers.sum()
    return np.where(served | (idle > 0), own + idle, np.nan)


def break_even_margins(evaluation: Evaluation) -> Array:
    """For a dropped customer, the margin per unit above which an open DC with room would serve it.

    NaN for those served, and where no open DC has both reach and room.
    """
    scenario, opened = evaluation.scenario, evaluation.design.opened
    margins, capacity = (
        np.full(len(scenario.customers), np.nan),
        scenario.values("capacity")[opened],
    )
    dropped = np.flatnonzero(~evaluation.design.served & (scenario.demand > 0))
    for customers in np.array_split(dropped, 1 + len(dropped) * len(opened) // _PAIRS_AT_ONCE):
        demand = scenario.demand[customers]
        fits = has_room(evaluation.volume[opened] + demand[:, None], capacity)
        least = np.where(fits, added_cost(evaluation, customers), np.inf).min(
            axis=1, initial=np.inf
        )
        margins[customers] = np.where(np.isinf(least), np.nan, least / demand)
    return margins


def _overheads(evaluation: Evaluation) -> Array:
    scenario, opened = evaluation.scenario, evaluation.design.opened
    overhead = scenario.inventory.pooling_rate * np.sqrt(evaluation.volume)
    overhead[opened] += scenario.values("fixed_cost")[opened]
    return overhead


def _through_cost(scenario: Scenario) -> Array:
    """Of one unit through each site: bringing it in, and handling it."""
    inbound = scenario.parameters["transport_weight"] * scenario.values("inbound_unit_cost")
    return inbound + scenario.values("handling_cost")


def added_cost(evaluation: Evaluation, customers: Array) -> Array:
    """What serving each of these dropped customers would add at each DC; infinite out of reach."""
    scenario, opened = evaluation.scenario, evaluation.design.opened
    demand, volume = scenario.demand[customers, None], evaluation.volume[opened]
    distance = scenario.distances(customers[:, None], opened[None, :])
    reached = scenario.in_reach(distance)
    lane = scenario.parameters["transport_weight"] * np.where(reached, distance, 0)
    stock = scenario.inventory.pooling_rate[opened] * (np.sqrt(volume + demand) - np.sqrt(volume))
    return np.where(reached, (lane + _through_cost(scenario)[opened]) * demand + stock, np.inf)


def drop_reasons(evaluation: Evaluation) -> Array:
    """Why each customer is dropped, given the open DCs as they are; "" for those served."""
    scenario, opened = evaluation.scenario, evaluation.design.opened
    reasons = np.full(len(scenario.customers), "", dtype=object)
    dropped = np.flatnonzero(~evaluation.design.served)
    if not len(opened):
        reasons[dropped] = TOO_COSTLY
        return reasons
    capacity = scenario.values("capacity")[opened]
    for customers in np.array_split(dropped, 1 + len(dropped) * len(opened) // _PAIRS_AT_ONCE):
        added = added_cost(evaluation, customers)
        worthwhile = added < scenario.drop_cost[customers, None] * (1 - 1e-9)
        fits = has_room(evaluation.volume[opened] + scenario.demand[customers, None], capacity)
        reasons[customers] = np.select(
            [np.isinf(added).all(axis=1), (worthwhile & fits).any(axis=1), worthwhile.any(axis=1)],
            [OUT_OF_REACH, OVERLOOKED, NO_ROOM],
            TOO_COSTLY,
        )
    return reasons
