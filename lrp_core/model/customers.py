"""What a design means for each customer: its share of the cost, or why it is dropped."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.coefficients import (
    option_costs,
    other_lane_costs,
    size_unit_costs,
    unit_costs,
)
from lrp_core.model.design import DROPPED
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.routes import route_costs
from lrp_core.model.terms.changes import annuity, opening_costs
from lrp_core.model.terms.freight import lanes
from lrp_core.model.terms.outages import NO_BACKUP, backup_chains, outage_costs
from lrp_core.model.terms.routing import crossings_on_routes
from lrp_core.model.terms.term import has_room

TOO_COSTLY, OUT_OF_REACH, NO_ROOM = "too costly", "out of reach", "no room"
# A heuristic can drop a customer that would be worth serving; that is not "too costly".
OVERLOOKED = "missed by the search"

_PAIRS_AT_ONCE = 1_000_000


SHARING_RULE = (
    "Each customer bears its own freight and costs per unit, and a share by demand of its DC's "
    "fixed and inventory cost. A DC that carries nothing is shared by all served demand, and a "
    "route by its loads. With the lost sales of dropped customers, these costs add up to the "
    "total, apart from any one-off costs."
)


def dc_costs(evaluation: Evaluation) -> Array:
    """Return each site's running cost, lanes included."""
    served = evaluation.design.served
    lanes = np.bincount(
        evaluation.design.assigned[served], _deliveries(evaluation)[served], len(evaluation.volume)
    )
    return lanes + _overheads(evaluation) + _own_unit_costs(evaluation) * evaluation.volume


def cost_to_serve(evaluation: Evaluation) -> Array:
    """Return each customer's share of the DCs' cost, by SHARING_RULE; NaN if it is dropped."""
    scenario, volume, served = evaluation.scenario, evaluation.volume, evaluation.design.served
    site = evaluation.design.assigned
    overhead, demand = _overheads(evaluation), scenario.demand
    per_unit = np.divide(overhead, volume, out=np.zeros(len(volume)), where=volume > 0)
    per_unit += _own_unit_costs(evaluation)
    own = np.where(served, _deliveries(evaluation) + demand * per_unit[site], 0)
    bearers = next(w for w in (demand * served, demand, np.ones(len(demand))) if w.sum())
    idle = overhead[volume == 0].sum() * bearers / bearers.sum()
    return np.where(served | (idle > 0), own + idle, np.nan)


def break_even_margins(evaluation: Evaluation) -> Array:
    """Return the margin per unit above which an open DC would serve each dropped customer.

    It is NaN for those served, and where no open DC has both reach and room.
    """
    scenario, opened = evaluation.scenario, evaluation.design.opened
    margins, capacity = np.full(len(scenario.customers), np.nan), _most_volume(evaluation)
    direct = evaluation.design.routes is None  # the margins are those of direct lanes
    dropped = np.flatnonzero(~evaluation.design.served & (scenario.demand > 0) & direct)
    for customers in np.array_split(dropped, 1 + len(dropped) * len(opened) // _PAIRS_AT_ONCE):
        demand = scenario.demand[customers]
        fits = has_room(evaluation.volume[opened] + demand[:, None], capacity)
        least = np.where(fits, added_cost(evaluation, customers), np.inf).min(
            axis=1, initial=np.inf
        )
        margins[customers] = np.where(np.isinf(least), np.nan, least / demand)
    return margins


def marginal_costs(evaluation: Evaluation) -> Array:
    """Return what dropping each customer alone would save its DC; NaN if it is dropped."""
    site, demand = evaluation.design.assigned, evaluation.scenario.demand
    volume = evaluation.volume[site]
    stock = evaluation.sourcing.inventory.pooling_rate[site] * (
        np.sqrt(volume) - np.sqrt(np.maximum(volume - demand, 0))
    )
    return _deliveries(evaluation) + demand * _own_unit_costs(evaluation)[site] + stock


def _overheads(evaluation: Evaluation) -> Array:
    """Return what each site costs to keep open, with its pooled inventory."""
    scenario = evaluation.scenario
    overhead = evaluation.sourcing.inventory.pooling_rate * np.sqrt(evaluation.volume)
    running = option_costs(scenario) - opening_costs(scenario) / annuity(scenario)
    return overhead + np.where(evaluation.is_open, running[evaluation.options], 0)


def _most_volume(evaluation: Evaluation) -> Array:
    """Return the most that each open DC can serve, by its capacity and its supplier's limit."""
    scenario = evaluation.scenario
    left = (scenario.values("supply_limit") - evaluation.orders)[np.maximum(evaluation.sources, 0)]
    supplied = evaluation.volume + left / evaluation.sourcing.ordered
    return np.minimum(evaluation.most_volumes, supplied)[evaluation.design.opened]


def _own_unit_costs(evaluation: Evaluation) -> Array:
    """Return the cost of one unit through each site, from its own supplier."""
    costs = unit_costs(evaluation.scenario)
    own = costs[np.arange(len(costs)), np.maximum(evaluation.sources, 0)]
    own += size_unit_costs(evaluation.scenario)[evaluation.options]
    return np.where(np.isinf(own), 0, own)  # only a site that carries nothing can lack a haul


def _deliveries(evaluation: Evaluation) -> Array:
    """Return each customer's freight, with its lane's carbon and what outages should add."""
    scenario, design = evaluation.scenario, evaluation.design
    freight = np.where(design.served, 0.0, np.nan)
    served = np.flatnonzero(design.served)
    sites = design.assigned[served]
    used = lanes(scenario, served, sites)
    rates = used.freight if design.routes is None else crossings_on_routes(scenario, served, sites)
    freight[served] = (rates + other_lane_costs(scenario, served, used)) * scenario.demand[served]
    if design.routes is not None:
        for route, cost in zip(design.routes, route_costs(scenario, design.routes), strict=True):
            np.add.at(
                freight, list(route.stops), cost * np.divide(route.loads, sum(route.loads) or 1)
            )
    return freight + outage_costs(scenario, design.opened, design.assigned)


def added_cost(evaluation: Evaluation, customers: Array) -> Array:
    """Return what serving each dropped customer would add at each DC; infinite out of reach."""
    scenario, opened = evaluation.scenario, evaluation.design.opened
    demand, volume = scenario.demand[customers, None], evaluation.volume[opened]
    options = lanes(scenario, customers[:, None], opened[None, :])
    reached = options.allowed & evaluation.sourcing.allowed[opened]
    lane = options.freight + other_lane_costs(scenario, customers[:, None], options)
    for slot, site in enumerate(opened if scenario.failing else ()):
        assigned = np.full(len(scenario.customers), DROPPED)
        assigned[customers[reached[:, slot]]] = site
        lane[:, slot] += outage_costs(scenario, opened, assigned)[customers] / np.maximum(
            demand[:, 0], 1e-300
        )
    stock = evaluation.sourcing.inventory.pooling_rate[opened] * (
        np.sqrt(volume + demand) - np.sqrt(volume)
    )
    return np.where(reached, (lane + _own_unit_costs(evaluation)[opened]) * demand + stock, np.inf)


def drop_reasons(evaluation: Evaluation) -> Array:
    """Return why each customer is dropped, given the open DCs; empty for those served."""
    scenario, opened = evaluation.scenario, evaluation.design.opened
    reasons = np.full(len(scenario.customers), "", dtype=object)
    dropped = np.flatnonzero(~evaluation.design.served)
    if not len(opened):
        reasons[dropped] = TOO_COSTLY
        return reasons
    capacity = _most_volume(evaluation)
    for customers in np.array_split(dropped, 1 + len(dropped) * len(opened) // _PAIRS_AT_ONCE):
        added = added_cost(evaluation, customers)
        worthwhile = added < scenario.drop_cost[customers, None] * (1 - 1e-9)
        fits = has_room(evaluation.volume[opened] + scenario.demand[customers, None], capacity)
        reasons[customers] = np.select(
            [np.isinf(added).all(axis=1), (worthwhile & fits).any(axis=1), worthwhile.any(axis=1)],
            [OUT_OF_REACH, OVERLOOKED if evaluation.design.routes is None else TOO_COSTLY, NO_ROOM],
            TOO_COSTLY,
        )
    return reasons


def backups_of(evaluation: Evaluation, customer: int) -> Array:
    """Return the DCs that take over one customer, in their order."""
    alone = np.full(len(evaluation.design.assigned), DROPPED)
    alone[customer] = evaluation.design.assigned[customer]
    sites = next(backup_chains(evaluation.scenario, evaluation.design.opened, alone)).site
    return sites[sites != NO_BACKUP]
