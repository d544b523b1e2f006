"""The general solvers that ours are measured against, on the textbook formulations."""

import time
from collections import defaultdict
from typing import NamedTuple

import highspy
import numpy as np
import pyscipopt

from benchmarks.polymatroid import Root, add_polymatroid_cuts
from lrp_core.model.arrays import Array
from lrp_core.model.coefficients import unit_costs
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.model.scenario import Scenario

_LEVELS = 6  # of backups; at 5% downtime the rest is below the gap asked for


class PeerRun(NamedTuple):
    seconds: float  # solving only; building the model is left out
    cost: float
    proven: bool
    bound: float

    def __str__(self) -> str:
        if self.proven:
            return f"{self.seconds:.2f} s"
        return (
            f"gap {1 - max(self.bound, 0) / self.cost:.2%}"
            if np.isfinite(self.cost)
            else "no design"
        )


def useful_lanes(scenario: Scenario) -> tuple[Array, Array]:
    """Lane costs, and which lanes are allowed and no dearer than dropping."""
    customers, sites = np.arange(len(scenario.customers)), np.arange(len(scenario.sites))
    distance = scenario.distances(customers[:, None], sites[None, :])
    reached = scenario.in_reach(distance)
    length = np.where(reached, distance, 0) + scenario.values("inbound_unit_cost")
    cost = scenario.parameters["transport_weight"] * length * scenario.demand[:, None]
    return cost, reached & (scenario.must_serve[:, None] | (cost <= scenario.drop_cost[:, None]))


def run_scip(scenario: Scenario, time_limit: float) -> PeerRun:
    """Solve the conic form, Σ_i D_i·y_ij² ≤ t_j², which is what a user would write first."""
    model, opened, roots = _scip_without_roots(scenario, time_limit)
    for root in roots:
        squares = (d * y * y for d, y in zip(root.demand.tolist(), root.lanes, strict=True))
        model.addCons(pyscipopt.quicksum(squares) <= root.value * root.value)
    return _finish_scip(model, opened, scenario)


def run_scip_with_cuts(scenario: Scenario, time_limit: float) -> PeerRun:
    """Solve the linear form with polymatroid cuts, which is the best that we know for SCIP."""
    model, opened, roots = _scip_without_roots(scenario, time_limit)
    add_polymatroid_cuts(model, roots)
    return _finish_scip(model, opened, scenario)


def _scip_without_roots(
    scenario: Scenario, time_limit: float
) -> tuple[pyscipopt.Model, list[pyscipopt.Variable], list[Root]]:
    cost, useful = useful_lanes(scenario)
    demand, capacity = scenario.demand, scenario.values("capacity")
    model, total = pyscipopt.Model(), pyscipopt.quicksum
    model.hideOutput()
    model.setParams({"nlp/disable": True, "limits/time": time_limit, "limits/gap": 1e-6})
    x = [
        model.addVar(vtype="B", obj=f, lb=int(s == FORCED_OPEN), ub=int(s != FORCED_CLOSED))
        for f, s in zip(scenario.values("fixed_cost"), scenario.status, strict=True)
    ]
    y = {(i, j): model.addVar(vtype="B", obj=cost[i, j]) for i, j in np.argwhere(useful)}
    for i in range(len(demand)):
        drop = model.addVar(
            vtype="B", obj=scenario.drop_cost[i], ub=int(not scenario.must_serve[i])
        )
        model.addCons(drop + total(y[i, j] for j in np.flatnonzero(useful[i])) == 1)
    roots = []
    for j, rate in enumerate(scenario.inventory.pooling_rate):
        near = np.flatnonzero(useful[:, j])
        root = model.addVar(lb=0, obj=rate)
        roots.append(Root(root, [y[i, j] for i in near], demand[near]))
        for i in near:
            model.addCons(y[i, j] <= x[j])
        if np.isfinite(capacity[j]):
            model.addCons(total(demand[i] * y[i, j] for i in near) <= capacity[j] * x[j])
    return model, x, roots


def run_highs(scenario: Scenario, time_limit: float) -> PeerRun:
    """The plain MIP of single-source capacitated location: no inventory, no dropping."""
    cost, _ = useful_lanes(scenario)
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("time_limit", float(time_limit))
    model.setOptionValue("mip_rel_gap", 1e-6)
    x = [model.addBinary(obj=fixed) for fixed in scenario.values("fixed_cost")]
    y = [[model.addBinary(obj=lane) for lane in row] for row in cost]
    for row in y:
        model.addConstr(model.qsum(row) == 1)
        for lane, site in zip(row, x, strict=True):
            model.addConstr(lane <= site)
    for j, capacity in enumerate(scenario.values("capacity")):
        volume = model.qsum(d * row[j] for d, row in zip(scenario.demand.tolist(), y, strict=True))
        model.addConstr(volume <= float(capacity) * x[j])
    return _finish_highs(model)


def run_scip_with_suppliers(scenario: Scenario, time_limit: float) -> PeerRun:
    """The conic form with a copy of each site for each supplier, of which at most one is used."""
    customers, sites = np.arange(len(scenario.customers)), np.arange(len(scenario.sites))
    sourcing, demand, weight = (
        scenario.sourcing,
        scenario.demand,
        scenario.parameters["transport_weight"],
    )
    distance = scenario.distances(customers[:, None], sites[None, :])
    per_unit = unit_costs(scenario)
    model, total = pyscipopt.Model(), pyscipopt.quicksum
    model.hideOutput()
    model.setParams({"nlp/disable": True, "limits/time": time_limit, "limits/gap": 1e-6})
    x = [model.addVar(vtype="B", obj=fixed) for fixed in scenario.values("fixed_cost")]
    ways = [
        [model.addVar(obj=scenario.drop_cost[i], ub=int(not scenario.must_serve[i]))]
        for i in customers
    ]
    orders, choices = defaultdict(list), defaultdict(list)
    for j, s in np.argwhere(sourcing.allowed):
        cost = (weight * distance[:, j] + per_unit[j, s]) * demand
        useful = scenario.in_reach(distance[:, j]) & (
            scenario.must_serve | (cost <= scenario.drop_cost)
        )
        y = {i: model.addVar(vtype="B", obj=cost[i]) for i in np.flatnonzero(useful)}
        buys, root = (
            model.addVar(vtype="B"),
            model.addVar(obj=sourcing.inventory.pooling_rate[j, s]),
        )
        model.addCons(total(demand[i] * lane * lane for i, lane in y.items()) <= root * root)
        for i, lane in y.items():
            model.addCons(lane <= buys)
            ways[i].append(lane)
        volume = total(demand[i] * lane for i, lane in y.items())
        if np.isfinite(capacity := scenario.values("capacity")[j]):
            model.addCons(volume <= capacity * buys)
        orders[s].append(sourcing.ordered[j, s] * volume)
        choices[j].append(buys)
    for options in ways:
        model.addCons(total(options) == 1)
    for j, options in choices.items():
        model.addCons(total(options) <= x[j])
    for s, limit in enumerate(scenario.values("supply_limit")):
        if np.isfinite(limit):
            model.addCons(total(orders[s]) <= limit)
    return _finish_scip(model, x, scenario)


def run_highs_with_outages(scenario: Scenario, time_limit: float) -> PeerRun:
    """Snyder and Daskin's linear model, for one downtime: a variable for each lane and level."""
    rate, _ = useful_lanes(scenario)
    down, levels = scenario.parameters["downtime"] / 100, range(_LEVELS)
    emergency = scenario.emergency_cost * scenario.demand
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("time_limit", float(time_limit))
    model.setOptionValue("mip_rel_gap", 1e-6)
    x = [model.addBinary(obj=fixed) for fixed in scenario.values("fixed_cost")]
    for lanes, unserved in zip(rate, emergency, strict=True):
        y = [[model.addVariable(obj=lane * down**r * (1 - down)) for lane in lanes] for r in levels]
        gives_up = [model.addVariable(obj=unserved * down**r, ub=min(r, 1)) for r in levels]
        for r in levels:
            model.addConstr(model.qsum([*y[r], *gives_up[: r + 1]]) == 1)
        for j, site in enumerate(x):
            model.addConstr(model.qsum(y[r][j] for r in levels) <= site)
    return _finish_highs(model)


def _finish_scip(
    model: pyscipopt.Model, opened: list[pyscipopt.Variable], scenario: Scenario
) -> PeerRun:
    if scenario.parameters["dc_count"] is not None:
        model.addCons(pyscipopt.quicksum(opened) == scenario.parameters["dc_count"])
    start = time.perf_counter()
    model.optimize()
    proven = model.getStatus() in ("optimal", "gaplimit")
    cost = model.getPrimalbound() if model.getNSols() else np.inf
    return PeerRun(time.perf_counter() - start, cost, proven, model.getDualbound())


def _finish_highs(model: highspy.Highs) -> PeerRun:
    start = time.perf_counter()
    model.run()
    proven = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    bound = model.getInfo().mip_dual_bound
    return PeerRun(time.perf_counter() - start, model.getObjectiveValue(), proven, bound)
