"""What a design means for each customer: its share of the cost, or why it is dropped."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.evaluator import Evaluation, has_room

TOO_COSTLY, OUT_OF_REACH, NO_ROOM = "too costly", "out of reach", "no room"
# A heuristic can drop a customer that would be worth serving; that is not "too costly".
OVERLOOKED = "missed by the search"

_PAIRS_AT_ONCE = 1_000_000


def cost_to_serve(evaluation: Evaluation) -> Array:
    """Own transport plus a share by demand of the DC's fixed and inventory cost; NaN if dropped."""
    scenario, volume = evaluation.scenario, evaluation.volume
    weight, site = scenario.parameters["transport_weight"], evaluation.design.assigned
    overhead = scenario.values("fixed_cost") + scenario.inventory.pooling_rate * np.sqrt(volume)
    per_unit = np.divide(overhead, volume, out=np.zeros(len(volume)), where=volume > 0)
    per_unit += weight * scenario.values("inbound_unit_cost")
    return scenario.demand * (weight * evaluation.distance + per_unit[site])


def added_cost(evaluation: Evaluation, customers: Array) -> Array:
    """What serving each of these dropped customers would add at each DC; infinite out of reach."""
    scenario, opened = evaluation.scenario, evaluation.design.opened
    demand, volume = scenario.demand[customers, None], evaluation.volume[opened]
    distance = scenario.distances(customers[:, None], opened[None, :])
    reached = scenario.in_reach(distance)
    lane = np.where(reached, distance, 0) + scenario.values("inbound_unit_cost")[opened]
    stock = scenario.inventory.pooling_rate[opened] * (np.sqrt(volume + demand) - np.sqrt(volume))
    return np.where(
        reached, scenario.parameters["transport_weight"] * lane * demand + stock, np.inf
    )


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
