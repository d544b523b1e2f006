import json
import threading

import numpy as np
import pytest

from lrp_core import GASettings, InfeasibleError, InputError, load, solve
from lrp_core.solvers.blocks.formulation import build_problem
from lrp_core.solvers.blocks.search import BlockSearch
from lrp_core.solvers.blocks.tree import BlockTree
from tests.oracle_products import ProductOracle, product_scenario
from tests.samples import DATA

SHORT = GASettings(population=10, generations=15)


@pytest.mark.parametrize("first", range(0, 600, 100))
def test_products_with_all_earlier_inputs_against_brute_force(first):
    for seed in range(first, first + 100):
        check_against_brute_force(product_scenario(seed), seed)


def check_against_brute_force(document, seed):
    scenario, oracle = load(document), ProductOracle(document)
    optimum = oracle.optimum()
    for method in ("exact", "ga"):
        if optimum is None:
            with pytest.raises(InfeasibleError) as caught:
                solve(scenario, method, seed, settings=SHORT)
            assert caught.value.proven
            continue
        result = solve(scenario, method, seed, settings=SHORT)
        truth = oracle.costs_of(result)
        costs = {part: result.costs.get(part, 0) for part in {*truth, *result.costs}}
        assert costs == pytest.approx({part: truth[part] for part in costs}, rel=1e-9, abs=1e-7)
        assert result.history[-1].best_cost == pytest.approx(result.total_cost, rel=1e-9, abs=1e-7)
        assert result.lower_bound <= (highest := optimum + 1e-9 * abs(optimum) + 1e-7)
        assert all(step.lower_bound <= highest for step in result.history)
        assert result.status == "optimal" or method != "exact"
        if result.status == "optimal":
            assert result.total_cost == pytest.approx(optimum, rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("first", range(1000, 1200, 50))
def test_the_tree_finds_the_optimum_without_the_search(first):
    # A good search would hide a bound that prunes too much, so the tree only gets a near miss.
    for seed in range(first, first + 50):
        document = product_scenario(seed, 6)
        if (optimum := ProductOracle(document).optimum()) is None:
            continue
        problem = build_problem(load(document), np.zeros(1, dtype=bool))
        search, optimum = BlockSearch(problem, np.random.default_rng(0)), optimum + problem.offset
        near_miss = search.random_plan()._replace(cost=optimum * 1.002 + 1e-3)
        search.completed = lambda *_, plan=near_miss: plan
        tree = BlockTree(search, near_miss)
        while not tree.finished:
            tree.advance()
        assert tree.best.cost == pytest.approx(optimum, rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("method", ["ga", "exact"])
@pytest.mark.parametrize(
    ("case", "optimum"),
    [
        ("products", 11591300.9096),
        ("products_one_dc", 12398038.8485),
        ("products_sizes", 17463042.8192),
    ],
)
def test_the_reference_cases_are_proven(case, optimum, method):
    result = solve(load(DATA / "cases" / f"{case}.json"), method)
    assert (result.status, result.total_cost) == ("optimal", pytest.approx(optimum, rel=1e-6))


@pytest.mark.parametrize(
    "case", ["default49", "service49", "retailer_limited", "downtime49", "rate_card", "two_moves"]
)
def test_one_plain_product_has_the_optimum_of_none(case):
    document = json.loads((DATA / "cases" / f"{case}.json").read_text(encoding="utf-8"))
    result = solve(load(document | {"format": 3, "products": [{"id": "All"}]}), "exact")
    plain = solve(load(document), "exact")
    assert (result.status, result.costs) == ("optimal", pytest.approx(plain.costs, rel=1e-6))


def test_a_promise_and_a_supply_limit_that_only_clash_together_are_proven_to():
    # Even with streams shared between DCs, keeping the promise orders 2,849 of the 2,831 allowed.
    with pytest.raises(InfeasibleError) as caught:
        solve(load(product_scenario(20364, 30)), "exact", time_limit=60)
    assert caught.value.proven


def test_a_seed_fixes_the_result():
    first, second = (solve(load("distributor"), seed=4, settings=SHORT) for _ in range(2))
    assert first.assignments == second.assignments
    assert [step.mean_cost for step in first.history] == [step.mean_cost for step in second.history]


@pytest.mark.parametrize("method", ["ga", "exact"])
def test_a_run_that_is_stopped_at_once_has_a_design_and_a_bound(method):
    scenario, stop = load(DATA / "cases" / "products.json"), threading.Event()
    stop.set()
    result = solve(scenario, method, stop=stop)
    assert result.cut_short
    assert 0 < result.lower_bound <= 11591300.9096 <= result.total_cost + 1e-3


@pytest.mark.parametrize("method", ["ga-plain", "ga-paper", "sa"])
def test_a_classroom_method_says_that_it_cannot_take_products(method):
    with pytest.raises(InputError, match=r'cannot take products\. Choose Hybrid GA \("ga"\) or'):
        solve(load("distributor"), method)
