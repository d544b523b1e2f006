"""Small cases of every feature with the kernels as plain Python, where every index is checked."""

from dataclasses import replace

import numba
import numpy as np
import pytest

from lrp_core import GASettings, InfeasibleError, load, route, solve
from tests.oracle import EVERYDAY, UNRELIABLE, Oracle, tiny_scenario, with_everyday, with_unreliable
from tests.oracle_changes import CHANGES, ChangeOracle, changing_scenario
from tests.oracle_products import ProductOracle, product_scenario
from tests.samples import DATA, in_a_plane, nearly_full
from tests.solvers.stages.test_brute_force import check_futures, check_plan
from tests.solvers.test_partitioning import check_partitioning_alone

pytestmark = [
    pytest.mark.skipif(not numba.config.DISABLE_JIT, reason="needs NUMBA_DISABLE_JIT=1"),
    pytest.mark.filterwarnings("error"),
]
METHODS = ("exact", "ga", "ga-plain", "ga-paper", "sa")
SHORT = GASettings(population=4, generations=3)


@pytest.fixture(autouse=True)
def refine_at_once(monkeypatch):
    monkeypatch.setattr("lrp_core.solvers.proof.refining.RefiningTree._rest_until", 0)
    monkeypatch.setattr("lrp_core.solvers.proof.partitioned.PartitioningTree._resume_at", 0)
    monkeypatch.setattr("lrp_core.solvers.methods.annealing._STAGES", 3)


def check(document, seed, methods=METHODS, truth=Oracle):
    optimum = truth(document).optimum()
    for method in methods:
        if optimum is None:
            with pytest.raises(InfeasibleError):
                solve(load(document), method, seed, settings=SHORT)
            continue
        result = solve(load(document), method, seed, settings=SHORT)
        assert result.lower_bound - 1e-6 <= optimum <= result.total_cost + 1e-6
        assert method != "exact" or result.total_cost == pytest.approx(optimum, rel=1e-6)


def with_all_features(seed):
    return with_unreliable(
        with_everyday(tiny_scenario(seed, 5, 3), EVERYDAY, seed), UNRELIABLE, seed
    )


@pytest.mark.parametrize("feature", [*EVERYDAY, *UNRELIABLE])
def test_each_feature(feature):
    add = with_everyday if feature in EVERYDAY else with_unreliable
    for seed in range(3):
        check(add(tiny_scenario(seed, 5, 3), [feature], seed), seed)


@pytest.mark.parametrize("seed", range(4))
def test_all_features_together(seed):
    check(with_all_features(seed), seed)


@pytest.mark.parametrize("feature", CHANGES)
def test_sizes_and_changes(feature):
    for seed in range(4):
        check(changing_scenario(seed, ["sizes", feature]), seed, truth=ChangeOracle)


@pytest.mark.parametrize("seed", range(12))
def test_the_ways_of_large_problems_on_small_ones(seed, monkeypatch):
    for name, value in {
        "search.local_search.MANY_CUSTOMERS": 1,
        "search.priced_moves.MANY_CUSTOMERS": 1,
        "formulation.LARGE_PAIRS": 0,
        "proof.coarse.LARGE_PAIRS": 0,
        "proof.coarse._LEAST_SAVING": 1,
    }.items():
        monkeypatch.setattr(f"lrp_core.solvers.{name}", value)
    check(with_all_features(seed), seed, ("exact", "ga"))
    check(with_everyday(tiny_scenario(seed), EVERYDAY, seed), seed, ("exact", "ga"))
    check(changing_scenario(seed), seed, ("exact", "ga"), ChangeOracle)


@pytest.mark.parametrize("first", range(0, 40, 10))
def test_products(first):
    for seed in range(first, first + 10):
        check(product_scenario(seed), seed, ("exact", "ga"), ProductOracle)


def test_products_that_need_chains_of_moves_and_a_dive():
    result = solve(load(DATA / "cases" / "products_sizes.json"), "exact", target_gap=0.02)
    assert result.lower_bound <= 17463042.8192 <= result.total_cost + 1e-3


def test_nearly_full_dcs():
    scenario = nearly_full(49, 3, 0.5)
    result = solve(scenario, "exact", target_gap=0.5)
    assert result.evaluation.served_share == pytest.approx(1)
    assert max(dc.demand for dc in result.dcs) <= scenario.parameters["capacity"] * (1 + 1e-9)


@pytest.mark.parametrize("seed", [0, 10, 20])
def test_set_partitioning(seed):
    check_partitioning_alone(seed)


def test_relocating_for_routes(monkeypatch):
    monkeypatch.setattr("lrp_core.routing.relocation._FINAL_ITERATIONS", 0)
    scenario = load(in_a_plane()).with_parameters(vehicle_capacity=1000, lost_sale_cost=None)
    (tour,) = route(scenario, relocate=True).routes
    assert tour["distance"] == pytest.approx(2 * (3 + 4 + 5))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("change", [{"capacity": 60_000}, {"downtime": 5}])
def test_a_stop_while_lanes_are_listed_reads_none_of_them(method, change, monkeypatch):
    def halted(problem, node, listed):
        listed.customer.fill(10**9)
        listed.share.fill(1)
        problem.halt[0] = True

    monkeypatch.setattr("lrp_core.solvers.bound.lanes._fill_lanes", halted)
    scenario = load("daskin49")
    scenario = replace(scenario, sites=scenario.sites.take(np.arange(7))).with_parameters(**change)
    assert solve(scenario, method, settings=SHORT).cut_short


@pytest.mark.parametrize("check_one", [check_futures, check_plan])
def test_stages(check_one):
    for seed in range(200, 220):
        check_one(seed)
