"""A scenario as the arrays of eq. (16).

    minimise  Σ_j f_j·X_j + Σ_ij c_ij·Y_ij + Σ_j k_j·sqrt(Σ_i D_i·Y_ij)

As in the paper, dropping a customer is assigning it to a dummy DC: the last column, always open,
with no fixed cost, inventory cost or capacity. Dropping a must-serve customer costs more than any
feasible design, so every search has somewhere to stand and a bound above `ceiling` is a proof of
infeasibility.

A service promise limits the demand on lanes that are not `close`, the dummy's included.
"""

from dataclasses import dataclass, replace

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.evaluator import CAPACITY_SLACK, PROMISE_SLACK
from lrp_core.model.feasibility import broken_promise, stranded, usable_sites
from lrp_core.model.inputs.parameters import SERVED_BY
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.model.scenario import UNPINNED, Scenario
from lrp_core.solvers.jit.bundle import Bundle
from lrp_core.solvers.jit.compiled import Codes, FlagMatrix, Flags, FloatMatrix, Floats, RankMatrix
from lrp_core.solvers.ranking import rank_sites
from lrp_core.solvers.terms.outages import Outages, build_outages, no_outages
from lrp_core.solvers.terms.supply import Supply, build_supply, least_unit_costs
from lrp_core.solvers.workers import parallel_map

FREE_COUNT = -1
UNPLACED = -1  # in place of a customer's site
_PAIRS_AT_ONCE = 100_000
LARGE_PAIRS = 5_000_000


@dataclass(frozen=True, eq=False)
class Problem(Bundle):
    customers: int
    sites: int  # also the position of the dummy DC
    dc_count: int  # or FREE_COUNT, which is from `fewest` to `most`
    fewest: int
    most: int
    capacitated: bool
    ceiling: float  # above the cost of every feasible design
    needed: float  # just under the demand that every design serves
    demand: Floats
    cost: FloatMatrix  # c_ij; infinite on lanes that cannot be used
    near: RankMatrix  # each customer's sites, cheapest lane first
    fixed: Floats
    pooling: Floats  # k_j
    capacity: Floats
    status: Codes
    promised: bool
    close: FlagMatrix  # the lanes that count towards the promise; empty without one
    allowance: float  # the demand that the promise lets be far or dropped
    sourced: bool  # there is a choice of suppliers, or a limit
    limited: bool
    supply: Supply
    failing: bool
    outages: Outages
    halt: Flags  # one flag, raised from another thread; long loops watch it


def build_problem(scenario: Scenario, halt: Array) -> Problem | None:
    """None if halted on the way. Raises InfeasibleError if no site can take some customer."""
    usable = usable_sites(scenario)
    customers, sites = len(scenario.customers), len(scenario.sites)
    demand, must_serve = scenario.demand, scenario.must_serve
    capacity = scenario.values("capacity") * (1 + CAPACITY_SLACK * 0.99)
    supply = build_supply(scenario)
    allowed_pairs, limited = np.isfinite(supply.unit[:-1]), bool(np.isfinite(supply.limit).any())
    if limited:
        capacity = np.minimum(
            capacity, np.where(allowed_pairs, supply.limit / supply.draw[:-1], 0).max(axis=1)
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
    return Problem(
        customers,
        sites,
        most if fewest == most else FREE_COUNT,
        fewest,
        most,
        bool(np.isfinite(capacity).any()) or limited,
        ceiling,
        float(max(demand[must_serve].sum(), demand.sum() - allowance) * (1 - 1e-12)),
        demand.copy(),
        cost,
        near,
        np.append(fixed, 0),
        np.append(pooling, 0),
        np.append(capacity, np.inf),
        np.append(np.where(usable, scenario.standing, FORCED_CLOSED), FORCED_OPEN).astype(np.int8),
        bool(demand[~needed].sum() > allowance),
        close,
        allowance,
        limited or len(supply.limit) > 1,
        limited,
        supply,
        scenario.failing,
        build_outages(scenario, usable, cost) if scenario.failing else no_outages(),
        halt,
    )


def own_copy(problem: Problem) -> Problem:
    """Where DCs fail, a search keeps the lanes' costs up to date for the sites that it has open."""
    if not problem.failing:
        return problem
    outages = replace(problem.outages, priced=np.zeros(problem.sites + 1, dtype=bool))
    return replace(problem, cost=outages.base.copy(), outages=outages)


def _allowance(scenario: Scenario) -> float:
    if not scenario.promised:
        return np.inf
    share = 1 - scenario.parameters["service_share"] / 100 + PROMISE_SLACK * 0.99
    return float(share * scenario.demand.sum())


def simple_bound(problem: Problem) -> float:
    """Every customer on its cheapest lane, and the cheapest sites: for runs that end very early."""
    lanes = problem.cost[np.arange(problem.customers), problem.near[:, 0]].sum()
    forced = problem.fixed[problem.status == FORCED_OPEN]  # with the dummy DC
    more = max(problem.fewest + 1 - len(forced), 0)
    return float(lanes + forced.sum() + np.sort(problem.fixed[problem.status == FREE])[:more].sum())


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
