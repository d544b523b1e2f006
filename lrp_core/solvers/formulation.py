"""Turns a scenario into a `Problem`. With `terms/`, it is all that knows the model's features.

| in the scenario | in the problem |
|---|---|
| fixed costs, capacities and forced sites | the options |
| freight, and every other cost per unit | the block's lane costs |
| suppliers, yields and stock | the block's sources |
| the service promise | a resource that far and dropped demand draws on |
| a supply limit | a resource that its source draws on |
"""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.evaluator import CAPACITY_SLACK, PROMISE_SLACK
from lrp_core.model.feasibility import broken_promise, stranded, usable_sites
from lrp_core.model.inputs.parameters import SERVED_BY
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.model.scenario import UNPINNED, Scenario
from lrp_core.solvers.problem import FREE_COUNT, LARGE_PAIRS, Block, Options, Problem, Resources
from lrp_core.solvers.ranking import rank_sites
from lrp_core.solvers.terms.outages import build_outages, no_outages
from lrp_core.solvers.terms.supply import build_sources, least_unit_costs, supply_limits
from lrp_core.solvers.workers import parallel_map

_PAIRS_AT_ONCE = 100_000
_PROMISE, _FIRST_SUPPLIER = 0, 1  # among the resources


def build_problem(scenario: Scenario, halt: Array) -> Problem | None:
    """None if halted on the way. Raises InfeasibleError if no site can take some customer."""
    usable = usable_sites(scenario)
    customers, sites = len(scenario.customers), len(scenario.sites)
    demand, must_serve = scenario.demand, scenario.must_serve
    capacity = scenario.values("capacity") * (1 + CAPACITY_SLACK * 0.99)
    supply, limits = build_sources(scenario, _FIRST_SUPPLIER), supply_limits(scenario)
    allowed_pairs, limited = np.isfinite(supply.unit[:-1]), bool(np.isfinite(limits).any())
    if limited:
        capacity = np.minimum(
            capacity, np.where(allowed_pairs, limits / supply.draw[:-1], 0).max(axis=1)
        )
    capacity[(capacity >= demand.sum()) | ~usable] = np.inf
    fixed = np.where(usable, scenario.values("fixed_cost"), 0)
    pooling = np.where(allowed_pairs, supply.rate[:-1], np.inf).min(axis=1)

    cost = np.empty((customers, sites + 1))
    near = np.empty((customers, sites + 1), dtype=np.uint16)
    dropping = np.where(must_serve, np.finfo(float).max, scenario.drop_cost)
    dearest = scenario.drop_cost.copy()
    allowance, any_lane = _allowance(scenario), np.zeros(customers, dtype=bool)
    close = np.zeros((customers, sites + 1) if scenario.promised else (0, 0), dtype=bool)
    # The promise cannot do without these, so they are must-serve customers with close lanes only.
    needed = demand > allowance
    dropping[needed] = np.finfo(float).max
    rows_at_once, large = max(1, _PAIRS_AT_ONCE // sites), cost.size > LARGE_PAIRS

    def fill(first: int) -> bool:
        if halt[0] and first:
            return False
        rows = slice(first, min(first + rows_at_once, customers))
        block = np.arange(rows.start, rows.stop)
        lanes, allowed = lane_costs(scenario, block, np.arange(sites))
        allowed &= usable & (demand[rows, None] <= capacity)
        any_lane[rows] = allowed.any(axis=1)
        if scenario.promised:
            distance = scenario.distances(block[:, None], np.arange(sites)[None, :])
            close[rows, :sites] = allowed & (distance <= scenario.parameters["service_distance"])
            allowed &= close[rows, :sites] | ((lanes <= dropping[rows, None]) & ~needed[rows, None])
        dearest[rows] = np.maximum(dearest[rows], lanes.max(axis=1, where=allowed, initial=-1))
        np.putmask(lanes, ~allowed, np.inf)
        cost[rows, :sites], cost[rows, sites] = lanes, dropping[rows]
        rank_sites(cost[rows], near[rows], large)
        return True

    if not all(parallel_map(fill, range(0, customers, rows_at_once))):
        return None
    if len(lost := np.flatnonzero(must_serve & ~any_lane)):
        raise stranded(scenario, lost)
    if scenario.promised and (far := demand[~close.any(axis=1)].sum()) > allowance:
        raise broken_promise(scenario, 1 - far / demand.sum(), "any site that may serve it")
    must_serve = must_serve | needed

    worst = (
        dearest.sum()
        + fixed.sum()
        + supply.rate[:-1][usable].max(initial=0) * np.sqrt(demand).sum()
    )
    worst += supply.unit[:-1][allowed_pairs].max() * demand.sum()
    if scenario.failing:
        worst += scenario.values("downtime").max() / 100 * (scenario.emergency_cost @ demand)
    ceiling = 1.01 * float(worst) or 1.0
    # Rising with demand, so that a search short of room leaves out what is easiest to place.
    cost[must_serve, sites] = 2 * ceiling * (1 + demand[must_serve] / (demand.max() or 1))
    fewest, most = scenario.dc_range
    binds = bool(demand[~needed].sum() > allowance)
    status = np.where(usable, scenario.standing, FORCED_CLOSED)
    return Problem(
        options=Options(
            fixed=np.append(fixed, 0),
            capacity=np.append(capacity, np.inf),
            status=np.append(status, FORCED_OPEN).astype(np.int8),
        ),
        block=Block(
            demand=demand.copy(),
            cost=cost,
            near=near,
            pooling=np.append(pooling, 0),
            sources=supply,
            lane_resource=_PROMISE,
            exempt=close,
        ),
        resources=Resources(
            limit=np.append(allowance if binds else np.inf, limits),
            on_lanes=binds,
            on_sources=limited,
        ),
        outages=build_outages(scenario, usable, cost) if scenario.failing else no_outages(),
        customers=customers,
        sites=sites,
        dc_count=most if fewest == most else FREE_COUNT,
        fewest=fewest,
        most=most,
        ceiling=ceiling,
        needed=float(max(demand[must_serve].sum(), demand.sum() - allowance) * (1 - 1e-12)),
        capacitated=bool(np.isfinite(capacity).any()) or limited,
        sourced=limited or len(limits) > 1,
        failing=scenario.failing,
        halt=halt,
    )


def _allowance(scenario: Scenario) -> float:
    if not scenario.promised:
        return np.inf
    share = 1 - scenario.parameters["service_share"] / 100 + PROMISE_SLACK * 0.99
    return float(share * scenario.demand.sum())


def lane_costs(scenario: Scenario, customers: Array, sites: Array) -> tuple[Array, Array]:
    """c_ij for a block of lanes, and which of them may be used."""
    distance = scenario.distances(customers[:, None], sites[None, :])
    reached = scenario.in_reach(distance)
    cost = np.where(reached, distance, 0.0)
    if scenario.failing:
        cost *= 1 - scenario.values("downtime")[sites] / 100
    plain = not (scenario.suppliers or scenario.uses("surge") or scenario.uses("price_premium"))
    if plain:
        cost += scenario.values("inbound_unit_cost")[sites]
    cost *= scenario.parameters["transport_weight"] * scenario.demand[customers, None]
    if not plain:
        unit = least_unit_costs(scenario)[sites]
        reached &= np.isfinite(unit)
        cost += np.where(np.isfinite(unit), unit, 0) * scenario.demand[customers, None]
    if scenario.uses("handling_cost"):
        cost += scenario.values("handling_cost")[sites] * scenario.demand[customers, None]
    if scenario.customers.fact(SERVED_BY):
        pins = scenario.pins[customers, None]
        reached &= (pins == UNPINNED) | (pins == sites)
    return cost, reached
