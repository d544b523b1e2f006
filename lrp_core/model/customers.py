"""What a design means for each customer: its share of the cost, or why it is dropped."""

from collections.abc import Callable, Iterator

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
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.changes import annuity, opening_costs
from lrp_core.model.terms.freight import lanes
from lrp_core.model.terms.outages import NO_BACKUP, backup_chains, outage_costs
from lrp_core.model.terms.products import keeps_together, stocking_cost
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
    parts = evaluation.by_product.values()
    overhead = sum(map(_stock_costs, parts)) + _site_costs(evaluation)
    return lanes + overhead + sum(_own_unit_costs(part) * part.volume for part in parts)


def cost_to_serve(evaluation: Evaluation) -> Array:
    """Return each stream's share of the DCs' cost, by SHARING_RULE; NaN if it is dropped."""
    scenario, volume, served = evaluation.scenario, evaluation.volume, evaluation.design.served
    overhead, demand, own = _site_costs(evaluation), scenario.demand, _deliveries(evaluation)
    for product, part in evaluation.by_product.items():
        # The product's share of each site's own cost is that of its volume.
        streams = scenario.streams_of(product)
        space = scenario.values("space")[scenario.stream_products[streams.start]] if product else 1
        held = _stock_costs(part) + overhead * _per_unit(space * part.volume, volume)
        per_unit = _per_unit(held, part.volume) + _own_unit_costs(part)
        own[streams] += demand[streams] * per_unit[part.design.assigned]
    bearers = next(w for w in (demand * served, demand, np.ones(len(demand))) if w.sum())
    idle = overhead[volume == 0].sum() * bearers / bearers.sum()
    return np.where(served | (idle > 0), np.where(served, own, 0) + idle, np.nan)


def break_even_margins(evaluation: Evaluation) -> Array:
    """Return the margin per unit above which an open DC would serve each dropped stream.

    It is NaN for those served, and where no open DC has both reach and room.
    """
    scenario = evaluation.scenario
    margins = np.full(len(scenario.streams), np.nan)
    if evaluation.design.routes is not None:  # the margins are those of direct lanes
        return margins
    for streams in _batches(evaluation, ~evaluation.design.served & (scenario.demand > 0)):
        added = _together(scenario, streams, added_cost(evaluation, streams))
        least = np.where(_fits(evaluation, streams), added, np.inf).min(axis=1, initial=np.inf)
        demand = _together(scenario, streams, scenario.demand[streams])
        margins[streams] = np.where(np.isinf(least), np.nan, least / demand)
    return margins


def marginal_costs(evaluation: Evaluation) -> Array:
    """Return what dropping each stream alone would save its DC; NaN if it is dropped."""

    def of_goods(part: Evaluation) -> Array:
        site, demand = part.design.assigned, part.scenario.demand
        volume = part.volume[site]
        stock = part.sourcing.inventory.pooling_rate[site] * (
            np.sqrt(volume) - np.sqrt(np.maximum(volume - demand, 0))
        )
        stocking = stocking_cost(part.scenario) * ((volume == demand) & (demand > 0))
        return demand * _own_unit_costs(part)[site] + stock + stocking

    return _deliveries(evaluation) + _by_stream(evaluation, of_goods)


def _by_stream(evaluation: Evaluation, of_part: Callable[[Evaluation], Array]) -> Array:
    return np.concatenate([of_part(part) for part in evaluation.by_product.values()])


def _per_unit(cost: Array, volume: Array) -> Array:
    return np.divide(cost, volume, out=np.zeros(len(volume)), where=volume > 0)


def _site_costs(evaluation: Evaluation) -> Array:
    """Return what each site costs to keep open."""
    scenario = evaluation.scenario
    running = option_costs(scenario) - opening_costs(scenario) / annuity(scenario)
    return np.where(evaluation.is_open, running[evaluation.options], 0)


def _stock_costs(part: Evaluation) -> Array:
    """Return what each site pays to stock one product, with its pooled inventory."""
    pooled = part.sourcing.inventory.pooling_rate * np.sqrt(part.volume)
    return pooled + stocking_cost(part.scenario) * (part.volume > 0)


def _own_unit_costs(part: Evaluation) -> Array:
    """Return the cost of one unit of a product through each site, from its own supplier."""
    costs = unit_costs(part.scenario)
    own = costs[np.arange(len(costs)), np.maximum(part.sources, 0)]
    own += size_unit_costs(part.scenario)[part.options]
    return np.where(np.isinf(own), 0, own)  # only a site that carries nothing can lack a haul


def _deliveries(evaluation: Evaluation) -> Array:
    """Return each stream's freight, with its lane's carbon and what outages should add."""
    scenario, design = evaluation.scenario, evaluation.design
    freight = np.where(design.served, 0.0, np.nan)
    served = np.flatnonzero(design.served)
    sites = design.assigned[served]
    used = lanes(scenario, served, sites)
    rates = used.freight if design.routes is None else crossings_on_routes(scenario, served, sites)
    freight[served] = (rates + other_lane_costs(scenario, served, used)) * scenario.demand[served]
    if design.routes is not None:
        freight[served] += _route_shares(evaluation, served)
    return freight + outage_costs(scenario, design.opened, design.assigned)


def _route_shares(evaluation: Evaluation, served: Array) -> Array:
    """Return what these streams bear of the routes: by loads, and within a stop by volume."""
    scenario, routes = evaluation.scenario, evaluation.design.routes or ()
    dcs, customers = evaluation.design.assigned[served], scenario.stream_customers[served]
    visits, visit = np.unique(customers * len(scenario.sites) + dcs, return_inverse=True)
    costs = np.zeros(len(visits))
    for route, cost in zip(routes, route_costs(scenario, routes), strict=True):
        stops = np.searchsorted(visits, np.array(route.stops) * len(scenario.sites) + route.dc)
        np.add.at(costs, stops, cost * np.divide(route.loads, sum(route.loads) or 1))
    volumes = scenario.volumes[served]
    return volumes * _per_unit(costs, np.bincount(visit, volumes, len(visits)))[visit]


def _batches(evaluation: Evaluation, wanted: Array) -> list[Array]:
    """Return the wanted streams in batches of limited size, each with whole customers."""
    streams = np.flatnonzero(wanted)
    count = 1 + len(streams) * len(evaluation.design.opened) // _PAIRS_AT_ONCE
    batch = evaluation.scenario.stream_customers[streams] % count
    return [streams[batch == each] for each in range(count)]


def _together(scenario: Scenario, streams: Array, values: Array) -> Array:
    """Return the streams' rows, or their customers' sums where a customer has one DC."""
    if not keeps_together(scenario):
        return values
    customers, row = np.unique(scenario.stream_customers[streams], return_inverse=True)
    sums = np.zeros((len(customers), *values.shape[1:]))
    np.add.at(sums, row, values)
    return sums[row]


def _in_parts(evaluation: Evaluation, streams: Array) -> Iterator[tuple[str, Evaluation, Array]]:
    """Yield each product with its part, and which of these streams are its own."""
    for product, part in evaluation.by_product.items():
        own = evaluation.scenario.streams_of(product)
        yield product, part, (own.start <= streams) & (streams < own.stop)


def _fits(evaluation: Evaluation, streams: Array) -> Array:
    """Return whether each open DC has the capacity and the supply for each of these streams."""
    scenario, opened = evaluation.scenario, evaluation.design.opened
    volumes = _together(scenario, streams, scenario.volumes[streams, None])
    fits = has_room(evaluation.volume[opened] + volumes, evaluation.most_volumes[opened])
    left = scenario.values("supply_limit") - evaluation.orders
    for product, part, own in _in_parts(evaluation, streams):
        more = left[scenario.suppliers_of(product)][np.maximum(part.sources, 0)]
        supplied = (part.volume + more / part.sourcing.ordered)[opened]
        fits[own] &= has_room(part.volume[opened] + scenario.demand[streams[own], None], supplied)
    return _together(scenario, streams, (~fits).astype(float)) == 0


def added_cost(evaluation: Evaluation, streams: Array) -> Array:
    """Return what serving each dropped stream would add at each DC; infinite out of reach."""
    scenario, opened = evaluation.scenario, evaluation.design.opened
    demand = scenario.demand[streams, None]
    options = lanes(scenario, streams[:, None], opened[None, :])
    reached, at_dc = options.allowed.copy(), np.zeros(options.allowed.shape)
    for _, part, own in _in_parts(evaluation, streams):
        volume, more = part.volume[opened], demand[own]
        reached[own] &= part.sourcing.allowed[opened]
        growth = np.sqrt(volume + more) - np.sqrt(volume)
        at_dc[own] = (
            _own_unit_costs(part)[opened] * more
            + part.sourcing.inventory.pooling_rate[opened] * growth
            + stocking_cost(part.scenario) * ((volume == 0) & (more > 0))
        )
    lane = (options.freight + other_lane_costs(scenario, streams[:, None], options)) * demand
    for slot, site in enumerate(opened if scenario.failing else ()):
        assigned = np.full(len(scenario.streams), DROPPED)
        assigned[streams[reached[:, slot]]] = site
        lane[:, slot] += outage_costs(scenario, opened, assigned)[streams]
    return np.where(reached, lane + at_dc, np.inf)


def drop_reasons(evaluation: Evaluation) -> Array:
    """Return why each stream is dropped, given the open DCs; empty for those served."""
    scenario, dropped = evaluation.scenario, ~evaluation.design.served
    reasons = np.full(len(scenario.streams), "", dtype=object)
    if not len(evaluation.design.opened):
        reasons[dropped] = TOO_COSTLY
        return reasons
    for streams in _batches(evaluation, dropped):
        added = _together(scenario, streams, added_cost(evaluation, streams))
        lost = _together(scenario, streams, scenario.drop_cost[streams, None])
        worthwhile, fits = added < lost * (1 - 1e-9), _fits(evaluation, streams)
        reasons[streams] = np.select(
            [np.isinf(added).all(axis=1), (worthwhile & fits).any(axis=1), worthwhile.any(axis=1)],
            [OUT_OF_REACH, OVERLOOKED if evaluation.design.routes is None else TOO_COSTLY, NO_ROOM],
            TOO_COSTLY,
        )
    return reasons


def backups_of(evaluation: Evaluation, customer: int) -> Array:
    """Return the DCs that take over one stream, in their order."""
    alone = np.full(len(evaluation.design.assigned), DROPPED)
    alone[customer] = evaluation.design.assigned[customer]
    sites = next(backup_chains(evaluation.scenario, evaluation.design.opened, alone)).site
    return sites[sites != NO_BACKUP]
