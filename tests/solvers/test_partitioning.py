"""Set partitioning on its own, against brute force, and beside the tree."""

import itertools
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import InfeasibleError, load, solve
from lrp_core.model.evaluator import evaluate_design
from lrp_core.solvers.formulation import build_problem
from lrp_core.solvers.partition import columns as listing_module
from lrp_core.solvers.partition.columns import list_columns, new_columns, new_listing
from lrp_core.solvers.partition.partitioning import Partitioning, suits_partitioning
from lrp_core.solvers.proof.node import fewest_with_room, least_loads
from lrp_core.solvers.run import as_design
from tests.oracle import Oracle, tiny_scenario
from tests.samples import nearly_full


def problem_of(scenario):
    return build_problem(scenario, np.zeros(1, dtype=bool))


def partitioning_of(problem):
    least_load = least_loads(problem, problem.options.status, problem.most)
    return Partitioning(problem, least_load, fewest_with_room(problem))


@given(st.integers(0, 10**9))
def test_a_sites_columns_against_brute_force(seed):
    random, count = np.random.default_rng(seed), 9
    demand = random.lognormal(1, 1, count).round(seed % 3) * (random.random(count) > 0.1)
    capacity = max(round(demand.sum() * random.uniform(0.2, 0.9)), 1)
    document = {
        "parameters": {"dc_count": 1, "transport_weight": 1, "capacity": capacity},
        "customers": [{"id": f"c{i}", "demand": d} for i, d in enumerate(demand.tolist())],
        "sites": [{"id": "s", "fixed_cost": 30}],
        "distances": random.uniform(0, 20, (count, 1)).tolist(),
    }
    problem, least = problem_of(load(document)), capacity * random.choice([0, 0.7, 0.97])
    lanes = problem.block.cost[:, 0]
    multipliers = np.nan_to_num(lanes, posinf=0) + random.normal(0, 20, count)
    costs = {
        group: 30 + lanes[list(group)].sum() + problem.block.pooling[0] * math.sqrt(load_)
        for size in range(count + 1)
        for group in itertools.combinations(range(count), size)
        if least - 1e-9 <= (load_ := demand[list(group)].sum()) <= capacity + 1e-9
    }
    values = {group: cost - multipliers[list(group)].sum() for group, cost in costs.items()}
    best = min(values.values(), default=math.inf)

    def listed(limit, only_better):
        listing, columns = new_listing(problem, np.array([least - 1e-9])), new_columns()
        listing.effort_left[0] = 1e12
        limit = list_columns(problem, listing, multipliers, columns, 0, limit, only_better)
        rows = np.split(columns.rows, columns.start[1 : columns.count[0] + 1])[:-1]
        groups = [tuple(sorted(each[:-1].tolist())) for each in rows]
        return limit, dict(zip(groups, columns.cost, strict=False))

    assert listed(np.inf, True)[0] == pytest.approx(best)
    near = {group: costs[group] for group, value in values.items() if value < best + 40}
    assert listed(best + 40, False)[1] == pytest.approx(near)


@settings(max_examples=150)
@given(st.integers(0, 10**9))
def test_partitioning_alone_against_brute_force(seed):
    document, random = tiny_scenario(seed, 7, 3), np.random.default_rng(seed)
    total = sum(customer["demand"] for customer in document["customers"])
    document["parameters"]["capacity"] = total * random.choice([0.36, 0.45, 0.52, 0.7])
    scenario, optimum = load(document), Oracle(document).optimum()
    try:
        problem = problem_of(scenario)
    except InfeasibleError:
        assert optimum is None
        return
    if not optimum or not suits_partitioning(problem):
        return
    partitioning, bounds = partitioning_of(problem), []
    partitioning.cutoff = cost = optimum * 1.3
    for _ in partitioning.steps(np.zeros(problem.customers)):
        if partitioning.design is not None:
            cost = evaluate_design(scenario, as_design(*partitioning.design, None)).total_cost
            partitioning.cutoff = cost * (1 - 1e-7)
        bounds.append(partitioning.bound)
    assert cost == pytest.approx(optimum, rel=1e-6)
    assert optimum * (1 - 1e-6) <= max(bounds) <= optimum * (1 + 1e-9)


def test_a_list_that_overflows_proves_nothing(monkeypatch):
    monkeypatch.setattr(listing_module, "_MOST_COLUMNS", 600)
    scenario = nearly_full(49, 8, 0.5)
    optimum = solve(scenario, "exact").total_cost
    partitioning = partitioning_of(problem_of(scenario))
    partitioning.cutoff = 1.2 * optimum
    list(partitioning.steps(np.zeros(49)))
    assert 0.98 * optimum < partitioning.bound < optimum * (1 - 1e-4)


def test_beside_the_tree_it_proves_a_design_with_almost_no_room_to_spare():
    scenario = nearly_full(49, 8, 0.15)
    with ThreadPoolExecutor() as pool:
        first, second = pool.map(lambda method: solve(scenario, method), ("exact", "ga"))
    assert first.status == "optimal" and second.gap < 0.001
    assert second.total_cost == pytest.approx(first.total_cost, rel=1e-3)
    assert max(dc.demand for dc in first.dcs) <= scenario.parameters["capacity"] * (1 + 1e-9)
