"""Set partitioning on its own, against brute force, and beside the tree."""

import itertools
import math
from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import load, solve
from lrp_core.model.evaluator import evaluate_design
from lrp_core.solvers.formulation import build_problem
from lrp_core.solvers.partition import partitioning as partitioning_module
from lrp_core.solvers.partition.columns import list_columns, new_columns, new_listing
from lrp_core.solvers.partition.partitioning import Partitioning, suits_partitioning
from lrp_core.solvers.proof.node import fewest_with_room, least_loads
from lrp_core.solvers.proof.partitioned import PartitioningTree
from lrp_core.solvers.run import as_design
from tests.oracle import Oracle, tiny_scenario, with_everyday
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
    check_partitioning_alone(seed)


def check_partitioning_alone(first_seed):
    for seed in itertools.count(first_seed):  # until a case is feasible and suits
        document, random = tiny_scenario(seed, 7, 3), np.random.default_rng(seed)
        if seed % 2:
            document = with_everyday(document, ["promise"], seed)
        total = sum(customer["demand"] for customer in document["customers"])
        document["parameters"]["capacity"] = total * random.choice([0.36, 0.45, 0.52, 0.7])
        scenario, optimum = load(document), Oracle(document).optimum()
        if optimum and suits_partitioning(problem := problem_of(scenario)):
            break
    partitioning, bounds = partitioning_of(problem), []
    partitioning.cutoff = cost = optimum * 1.3 if seed % 3 else problem.ceiling
    for _ in partitioning.steps(np.zeros(problem.customers), optimum):
        if partitioning.design is not None:
            cost = evaluate_design(
                scenario, as_design(scenario, *partitioning.design, None)
            ).total_cost
            partitioning.cutoff = cost * (1 - 1e-7)
        bounds.append(partitioning.bound)
    assert cost == pytest.approx(optimum, rel=1e-6)
    assert optimum * (1 - 1e-6) <= max(bounds) <= optimum * (1 + 1e-9)


@pytest.fixture(scope="module")
def tight():
    """A problem whose columns come in several margins, and its optimum by the tree alone."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(PartitioningTree, "_resume_at", np.inf)
        return nearly_full(49, 8, 0.5), solve(nearly_full(49, 8, 0.5), "exact").total_cost


def bound_reached(tight):
    scenario, optimum = tight
    partitioning = partitioning_of(problem_of(scenario))
    partitioning.cutoff = 1.2 * optimum
    for _ in partitioning.steps(np.zeros(49), optimum):
        if partitioning.design is not None and partitioning.bound > optimum * (1 - 1e-9):
            break
    return partitioning.bound / optimum


def test_it_reaches_the_optimum_of_the_tree(tight):
    assert bound_reached(tight) == pytest.approx(1, abs=1e-7)


@pytest.mark.parametrize(
    ("limit", "value"), [("columns._MOST_COLUMNS", 600), ("cover._LEVELS_OF_ROOM", 1)]
)
def test_a_search_that_runs_out_of_room_proves_nothing(tight, limit, value, monkeypatch):
    monkeypatch.setattr(f"lrp_core.solvers.partition.{limit}", value)
    assert 0.98 < bound_reached(tight) < 1 - 1e-4


@pytest.mark.parametrize("step", ["pricing.list_columns", "partitioning.search_cover"])
def test_a_halted_search_proves_nothing(tight, step, monkeypatch):
    module, name = step.split(".")
    module = import_module(f"lrp_core.solvers.partition.{module}")
    kernel, halts = getattr(module, name), []

    def halting(problem, *arguments):
        if arguments[-1] is not True:  # as it is while columns are generated
            problem.halt[0] = True
            halts.append(step)
        return kernel(problem, *arguments)

    monkeypatch.setattr(module, name, halting)
    monkeypatch.setattr(partitioning_module, "_FIRST_MARGIN", 0.012)  # which is past the optimum
    assert 0.98 < bound_reached(tight) < 1 - 1e-4
    assert halts


def test_beside_the_tree_it_gives_the_same_proof_on_any_number_of_cores(monkeypatch):
    scenario, runs = nearly_full(49, 8, 0.15), []
    for cores in "13":
        monkeypatch.setenv("LRP_CORES", cores)
        result = solve(scenario, "exact", time_limit=60)  # the tree alone takes minutes
        runs.append(
            (result.assignments, [replace(step, seconds=0, fraction=0) for step in result.history])
        )
        assert result.status == "optimal"
    assert runs[0] == runs[1]
    assert max(dc.demand for dc in result.dcs) <= scenario.parameters["capacity"] * (1 + 1e-9)


def test_a_dear_penalty_and_a_loose_promise_change_nothing():
    scenario = nearly_full(49, 8, 0.15)
    plain = solve(scenario, "exact", time_limit=60)
    loose = scenario.with_parameters(lost_sale_cost=1e5, service_distance=500, service_share=50)
    result = solve(loose, "exact", time_limit=60)
    assert (result.status, result.total_cost) == ("optimal", pytest.approx(plain.total_cost))
