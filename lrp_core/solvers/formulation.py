"""Turns a scenario into a `Problem`. With `terms/`, it is all that knows the model's features.

| in the scenario | in the problem |
|---|---|
| sizes, fixed and one-off costs, limits on volume, forced sites, `max_changes` | the options |
| freight, carbon, and every other cost per unit | the block's lane costs |
| suppliers, yields and stock | the block's sources |
| the service promise | a resource that far and dropped demand draws on |
| a supply limit | a resource that its source draws on |
"""

from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.coefficients import lane_costs, least_conceivable_cost, size_unit_costs
from lrp_core.model.feasibility import broken_promise, stranded
from lrp_core.model.inputs.places import FORCED_CLOSED
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms import outages, promise
from lrp_core.solvers.problem import (
    FREE_COUNT,
    LARGE_PAIRS,
    Block,
    Options,
    Problem,
    Resources,
    Sources,
)
from lrp_core.solvers.ranking import rank_sites
from lrp_core.solvers.terms.options import build_options
from lrp_core.solvers.terms.outages import build_outages, no_outages
from lrp_core.solvers.terms.promise import far_allowance
from lrp_core.solvers.terms.supply import build_sources, most_supplied, supply_limits
from lrp_core.solvers.workers import parallel_map

_PAIRS_AT_ONCE = 100_000  # between two looks at the halt flag
_PROMISE, _FIRST_SUPPLIER = 0, 1  # among the resources


class _LaneTables(NamedTuple):
    """The block's tables, and for each customer its dearest way to be served or dropped."""

    cost: Array
    near: Array
    exempt: Array
    dearest: Array


def build_problem(scenario: Scenario, halt: Array) -> Problem | None:
    """Return the scenario as a problem, or None if it is halted on the way.

    Raise InfeasibleError if no site can take some customer, or the promise is out of reach.
    """
    demand, allowance = scenario.demand, far_allowance(scenario)
    sources, limits = build_sources(scenario, _FIRST_SUPPLIER), supply_limits(scenario)
    options = build_options(scenario, most_supplied(sources, limits))
    if (tables := _lane_tables(scenario, options, allowance, halt)) is None:
        return None
    # The promise cannot do without a customer larger than its allowance.
    must_serve = scenario.must_serve | (demand > allowance)
    ceiling = _ceiling(scenario, options, sources, tables.dearest)
    # Rising with demand, so that a search short of room leaves out what is easiest to place.
    tables.cost[must_serve, -1] = 2 * ceiling * (1 + demand[must_serve] / (demand.max() or 1))

    binds = bool(demand[demand <= allowance].sum() > allowance)
    resources = Resources(
        limit=np.append(allowance if binds else np.inf, limits),
        on_lanes=binds,
        on_sources=bool(np.isfinite(limits).any()),
    )
    capacitated = resources.on_sources or bool(np.isfinite(options.capacity).any())
    capacitated = capacitated or options.restricted or options.has_least
    fewest, most = scenario.dc_range
    return Problem(
        options=options,
        block=Block(
            demand=demand.copy(),
            cost=tables.cost,
            near=tables.near,
            pooling=np.where(np.isfinite(sources.unit), sources.rate, np.inf).min(axis=1),
            sources=sources,
            lane_resource=_PROMISE,
            exempt=tables.exempt,
        ),
        resources=resources,
        outages=(
            build_outages(scenario, options.status[:-1] != FORCED_CLOSED, tables.cost, capacitated)
            if scenario.failing
            else no_outages()
        ),
        customers=len(demand),
        sites=len(scenario.options),
        dc_count=most if fewest == most else FREE_COUNT,
        fewest=fewest,
        most=most,
        ceiling=ceiling,
        offset=-least_conceivable_cost(scenario),
        needed=float(max(demand[must_serve].sum(), demand.sum() - allowance) * (1 - 1e-12)),
        capacitated=capacitated,
        sourced=resources.on_sources or len(limits) > 1,
        failing=scenario.failing,
        halt=halt,
    )


def _lane_tables(
    scenario: Scenario, options: Options, allowance: float, halt: Array
) -> _LaneTables | None:
    """Return the tables, filled some rows at a time so that a large one can be halted."""
    customers, sites, demand = len(scenario.customers), len(scenario.options), scenario.demand
    tables = _LaneTables(
        cost=np.empty((customers, sites + 1)),
        near=np.empty((customers, sites + 1), dtype=np.uint16),
        exempt=np.zeros((customers, sites + 1) if scenario.promised else (0, 0), dtype=bool),
        dearest=scenario.drop_cost.copy(),
    )
    usable, may_be_far = options.status[:-1] != FORCED_CLOSED, demand <= allowance
    dropping = np.where(scenario.must_serve | ~may_be_far, np.finfo(float).max, scenario.drop_cost)
    any_lane, rows_at_once = np.zeros(customers, dtype=bool), max(1, _PAIRS_AT_ONCE // sites)

    by_size = size_unit_costs(scenario)

    def fill(first: int) -> bool:
        if halt[0] and first:
            return False
        rows = slice(first, min(first + rows_at_once, customers))
        cost, lanes = lane_costs(scenario, np.arange(rows.start, rows.stop), scenario.options.site)
        if by_size.any():
            cost += by_size * demand[rows, None]
        allowed = lanes.allowed & usable & (demand[rows, None] <= options.capacity[:-1])
        any_lane[rows] = allowed.any(axis=1)
        if scenario.promised:
            close = tables.exempt[rows, :sites] = allowed & promise.is_near(
                scenario, lanes.distance
            )
            # A lane at a loss can still be wanted, to reach a least load.
            worthwhile = (cost <= dropping[rows, None]) | (options.least[:-1] > 0)
            allowed &= close | (worthwhile & may_be_far[rows, None])
        dearest = cost.max(axis=1, where=allowed, initial=-1)
        tables.dearest[rows] = np.maximum(tables.dearest[rows], dearest)
        np.putmask(cost, ~allowed, np.inf)
        tables.cost[rows, :sites], tables.cost[rows, sites] = cost, dropping[rows]
        rank_sites(tables.cost[rows], tables.near[rows], large=tables.cost.size > LARGE_PAIRS)
        return True

    if not all(parallel_map(fill, range(0, customers, rows_at_once))):
        return None
    if len(lost := np.flatnonzero(scenario.must_serve & ~any_lane)):
        raise stranded(scenario, lost)
    if scenario.promised and (far := demand[~tables.exempt.any(axis=1)].sum()) > allowance:
        raise broken_promise(scenario, 1 - far / demand.sum(), "any site that may serve it")
    return tables


def _ceiling(scenario: Scenario, options: Options, sources: Sources, dearest: Array) -> float:
    """Return a cost above that of every feasible design."""
    demand, usable = scenario.demand, options.status != FORCED_CLOSED
    worst = dearest.sum() + np.abs(options.fixed[:-1]).sum() + options.fixed[-1]
    worst += sources.rate[usable].max() * np.sqrt(demand).sum()
    worst += sources.unit[np.isfinite(sources.unit)].max() * demand.sum()
    if scenario.failing:
        worst += outages.down_shares(scenario).max() * (scenario.emergency_cost @ demand)
    return 1.01 * float(worst) or 1.0
