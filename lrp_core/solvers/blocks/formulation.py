"""Turns a scenario into a `BlockProblem`, and a plan back into a design."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.coefficients import (
    lane_costs,
    least_conceivable_cost,
    size_unit_costs,
    supplier_unit_costs,
)
from lrp_core.model.design import DROPPED, NO_SUPPLIER, Design
from lrp_core.model.feasibility import broken_promise, stranded, without_common_site
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.inputs.places import FORCED_CLOSED
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms import outages, promise
from lrp_core.model.terms.products import keeps_together, stocking_cost
from lrp_core.solvers.blocks.problem import CLOSED, Backups, BlockProblem, Blocks, Streams
from lrp_core.solvers.problem import Options
from lrp_core.solvers.terms.options import build_options
from lrp_core.solvers.terms.promise import far_allowance
from lrp_core.solvers.terms.supply import supply_limits

_PAIRS_AT_ONCE = 200_000  # keeps the temporary tables small


def build_problem(scenario: Scenario, halt: Array) -> BlockProblem:
    """Return the scenario as a problem.

    Raise InfeasibleError if no site can take some customer, or the promise is out of reach.
    """
    streams, blocks, options = _streams(scenario), _blocks(scenario), build_options(scenario)
    cost, far = _lane_tables(scenario)
    usable = options.status != FORCED_CLOSED
    room = scenario.options.most(np.where(usable, options.capacity, -1)[:-1])
    _keep_usable_lanes(scenario, streams, room, cost)
    allowance, demand = far_allowance(scenario), scenario.demand
    if scenario.promised:
        far |= np.isinf(cost)
        if (never_near := demand[far.all(axis=1)].sum()) > allowance:
            sites = "any site that may serve it"
            raise broken_promise(scenario, 1 - never_near / demand.sum(), sites)
    binds = allowance < demand.sum()
    limit = np.append(allowance if binds else np.inf, supply_limits(scenario))
    handling, (fewest, most) = size_unit_costs(scenario), scenario.dc_range
    typical = np.sort(cost, axis=1)[:, :2]
    return BlockProblem(
        streams=streams,
        blocks=blocks,
        backups=_backups(scenario),
        options=options,
        handling=handling,
        first_option=np.append(scenario.options.first, len(scenario.options)).astype(np.int32),
        cost=cost,
        far=far[streams.members[streams.order_start[:-1]]] if binds else np.zeros((0, 0), bool),
        limit=limit,
        orders=len(streams.order_start) - 1,
        sites=len(scenario.sites),
        fewest=fewest,
        most=most,
        ceiling=(ceiling := _ceiling(scenario, options, blocks, handling, cost)),
        offset=-least_conceivable_cost(scenario),
        unit_cost=(typical[np.isfinite(typical)].sum() / 2 or ceiling) / (demand.sum() or 1),
        capacitated=bool(
            np.isfinite(limit).any() or np.isfinite(options.capacity).any() or options.has_least
        ),
        limits_sources=bool(np.isfinite(limit[1:]).any()),
        failing=scenario.failing,
        halt=halt,
    )


def as_design(scenario: Scenario, option: Array, assigned: Array, source: Array) -> Design:
    """Return the design of a plan."""
    sources = source[:, 0]
    if (products := scenario.products) is not None:
        sources = np.full((len(products), len(scenario.sites)), NO_SUPPLIER)
        for block, product in enumerate(scenario.by_product):
            sources[products.index[product]] = scenario.suppliers_of(product)[source[:, block]]
    return Design(
        np.flatnonzero(option != CLOSED),
        np.where(assigned == len(scenario.sites), DROPPED, assigned)[_orders(scenario)],
        sources if scenario.suppliers else None,
        options=np.where(option == CLOSED, NO_OPTION, option) if scenario.has_sizes else None,
    )


def _orders(scenario: Scenario) -> Array:
    """Return the order of each stream."""
    if keeps_together(scenario):
        return np.unique(scenario.stream_customers, return_inverse=True)[1]
    return np.arange(len(scenario.streams))


def _streams(scenario: Scenario) -> Streams:
    block, order = np.unique(scenario.stream_products, return_inverse=True)[1], _orders(scenario)
    return Streams(
        demand=scenario.demand.copy(),
        volume=scenario.volumes.copy(),
        block=block.astype(np.int32),
        order=order.astype(np.int32),
        block_start=np.append(0, np.bincount(block).cumsum()).astype(np.int32),
        order_start=np.append(0, np.bincount(order).cumsum()).astype(np.int32),
        members=np.argsort(order, kind="stable").astype(np.int32),
    )


def _blocks(scenario: Scenario) -> Blocks:
    parts = scenario.by_product
    sources = max(len(part.effective_suppliers) for part in parts.values())
    shape = len(scenario.sites), len(parts), sources
    unit, rate, draw = np.full(shape, np.inf), np.zeros(shape), np.ones(shape)
    resource = np.ones(shape[1:], dtype=np.int32)
    for block, (product, part) in enumerate(parts.items()):
        own, costs = slice(len(part.effective_suppliers)), supplier_unit_costs(part).copy()
        costs[np.isinf(costs).all(axis=1), 0] = 0.0  # such a site has no lanes, but may be open
        unit[:, block, own] = costs - costs.min(axis=1, keepdims=True)
        rate[:, block, own] = part.sourcing.inventory.pooling_rate
        draw[:, block, own] = part.sourcing.ordered
        resource[block, own] = 1 + scenario.suppliers_of(product)
    space = scenario.values("space") if scenario.has_products else np.ones(1)
    return Blocks(
        space=space[np.unique(scenario.stream_products)],
        stocking=np.array([stocking_cost(part) for part in parts.values()]),
        unit=unit,
        rate=rate,
        draw=draw,
        resource=resource,
    )


def _lane_tables(scenario: Scenario) -> tuple[Array, Array]:
    """Return each lane's cost, and whether it is too long for the promise."""
    sites = np.arange(len(scenario.sites))
    cost = np.empty((len(scenario.streams), len(sites) + 1))
    far = np.ones(cost.shape, dtype=bool)
    cost[:, -1] = np.where(scenario.must_serve, np.inf, scenario.drop_cost)
    for product, part in scenario.by_product.items():
        first, count = scenario.streams_of(product).start, len(part.customers)
        for rows in np.array_split(np.arange(count), 1 + count * len(sites) // _PAIRS_AT_ONCE):
            own, lanes = lane_costs(part, rows, sites)
            cost[first + rows, :-1] = np.where(lanes.allowed, own, np.inf)
            if scenario.promised:
                far[first + rows, :-1] = ~promise.is_near(scenario, lanes.distance)
    return cost, far


def _keep_usable_lanes(scenario: Scenario, streams: Streams, room: Array, cost: Array) -> None:
    """Rule out the lanes to sites without room, and those that another part of an order lacks."""
    cost[:, :-1][streams.volume[:, None] > room] = np.inf
    if len(lost := np.flatnonzero(np.isinf(cost).all(axis=1))):
        raise stranded(scenario, lost)
    if not keeps_together(scenario):
        return
    lacking = np.logical_or.reduceat(np.isinf(cost)[streams.members], streams.order_start[:-1])
    lacking[:, :-1] |= np.bincount(streams.order, streams.volume)[:, None] > room
    cost[lacking[streams.order]] = np.inf
    if len(lost := np.flatnonzero(np.isinf(cost).all(axis=1))):
        raise without_common_site(scenario, np.unique(scenario.stream_customers[lost]))


def _backups(scenario: Scenario) -> Backups:
    if not scenario.failing:
        return Backups(down=np.zeros(0), carry=np.zeros((0, 0)), ranked=np.zeros((0, 0), np.uint16))
    each, sites = np.arange(len(scenario.streams)), np.arange(len(scenario.sites))
    carry, demand = np.empty((len(each), len(sites) + 1)), scenario.demand
    for rows in np.array_split(each, 1 + carry.size // _PAIRS_AT_ONCE):
        lanes = outages.backup_lanes(scenario, rows[:, None], sites[None, :])
        carry[rows, :-1] = np.where(lanes.allowed, lanes.freight * demand[rows, None], np.inf)
    carry[:, -1] = scenario.emergency_cost * demand
    ranked = np.argsort(carry[:, :-1], axis=1, kind="stable").astype(np.uint16)
    return Backups(down=np.append(outages.down_shares(scenario), 0), carry=carry, ranked=ranked)


def _ceiling(
    scenario: Scenario, options: Options, blocks: Blocks, handling: Array, cost: Array
) -> float:
    """Return a cost above that of every feasible design."""
    demand = scenario.demand
    worst = cost.max(axis=1, where=np.isfinite(cost), initial=0).sum() + np.abs(options.fixed).sum()
    worst += blocks.stocking.sum() * len(scenario.sites) + handling.max() * scenario.volumes.sum()
    worst += blocks.rate.max() * np.sqrt(demand).sum()
    worst += blocks.unit[np.isfinite(blocks.unit)].max() * demand.sum()
    if scenario.failing:
        worst += outages.down_shares(scenario).max() * (scenario.emergency_cost @ demand)
    return 1.01 * float(worst) or 1.0
