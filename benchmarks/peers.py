"""The general solvers that ours are measured against, on the textbook formulations."""

import time
from typing import NamedTuple

import highspy
import numpy as np
import pyscipopt

from lrp_core.model.arrays import Array
from lrp_core.model.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.model.scenario import Scenario


class PeerRun(NamedTuple):
    seconds: float  # solving only; building the model is left out
    cost: float
    proven: bool


def useful_lanes(scenario: Scenario) -> tuple[Array, Array]:
    """Lane costs, and which lanes are allowed and no dearer than dropping."""
    customers, sites = np.arange(len(scenario.customers)), np.arange(len(scenario.sites))
    distance = scenario.distances(customers[:, None], sites[None, :])
    reached = scenario.in_reach(distance)
    length = np.where(reached, distance, 0) + scenario.values("inbound_unit_cost")
    cost = scenario.parameters["transport_weight"] * length * scenario.demand[:, None]
    return cost, reached & (scenario.must_serve[:, None] | (cost <= scenario.drop_cost[:, None]))


def run_scip(scenario: Scenario, time_limit: float) -> PeerRun:
    """The conic form: Σ_i D_i·y_ij² ≤ t_j², with y_ij ≤ x_j."""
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
    for j, rate in enumerate(scenario.inventory.pooling_rate):
        near = np.flatnonzero(useful[:, j])
        root = model.addVar(lb=0, obj=rate)
        model.addCons(total(demand[i] * y[i, j] * y[i, j] for i in near) <= root * root)
        for i in near:
            model.addCons(y[i, j] <= x[j])
        if np.isfinite(capacity[j]):
            model.addCons(total(demand[i] * y[i, j] for i in near) <= capacity[j] * x[j])
    if scenario.parameters["dc_count"] is not None:
        model.addCons(total(x) == scenario.parameters["dc_count"])
    start = time.perf_counter()
    model.optimize()
    proven = model.getStatus() in ("optimal", "gaplimit")
    return PeerRun(time.perf_counter() - start, model.getPrimalbound(), proven)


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
    start = time.perf_counter()
    model.run()
    proven = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return PeerRun(time.perf_counter() - start, model.getObjectiveValue(), proven)
