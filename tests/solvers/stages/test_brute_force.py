"""Futures and plans on tiny scenarios with every other input, against brute force."""

from functools import partial

import numpy as np
import pytest

from lrp_core import GASettings, InfeasibleError, Result, load
from lrp_core.solvers.staged_entry import SearchOptions, solve_futures, solve_years
from lrp_core.solvers.stages.search import StagedSearch
from lrp_core.solvers.stages.tree import StagedTree
from tests.oracle_stages import (
    PlanOracle,
    growing_scenario,
    least_expected_cost,
    oracle_of,
    random_futures,
)

SHORT = GASettings(population=4, generations=8)


def check(solve, optimum, true_cost, seed):
    method = "ga" if seed % 3 == 0 else "exact"
    if optimum is None:
        with pytest.raises(InfeasibleError) as caught:
            solve(SearchOptions(method, seed, settings=SHORT))
        assert caught.value.proven
        assert caught.value.reason
        return
    found = solve(SearchOptions(method, seed, settings=SHORT))
    cost = true_cost([Result(evaluation) for evaluation in found.evaluations])
    assert found.history[-1].best_cost == pytest.approx(cost, rel=1e-9, abs=1e-7)
    bounds = [found.lower_bound, *(step.lower_bound for step in found.history)]
    assert max(bounds) <= optimum + 1e-9 * abs(optimum) + 1e-7
    if method == "exact":
        assert [cost, found.lower_bound] == pytest.approx([optimum] * 2, rel=1e-6, abs=1e-4)


def check_futures(seed):
    documents, shares = random_futures(seed)
    futures = [load(document) for document in documents]

    def true_cost(results):
        assert len({(*each.open_sites, *each.sizes.items()) for each in results}) == 1
        pairs = zip(documents, results, strict=True)
        return np.dot(shares, [sum(oracle_of(one).costs_of(own).values()) for one, own in pairs])

    check(
        partial(solve_futures, futures, shares),
        least_expected_cost(documents, shares),
        true_cost,
        seed,
    )


def check_plan(seed):
    oracle = PlanOracle(document := growing_scenario(seed))
    check(partial(solve_years, load(document)), oracle.optimum(), oracle.cost_of, seed)


@pytest.mark.parametrize("check_one", [check_futures, check_plan])
def test_against_brute_force(check_one):
    for seed in range(120):
        check_one(seed)


@pytest.mark.parametrize(
    ("check_one", "optimum_of"),
    [
        (check_futures, lambda seed: least_expected_cost(*random_futures(seed))),
        (check_plan, lambda seed: PlanOracle(growing_scenario(seed)).optimum()),
    ],
)
def test_the_tree_finds_the_optimum_without_the_search(check_one, optimum_of, monkeypatch):
    # A good search would hide a bound that prunes too much, so the tree only gets a near miss.
    random_plan, optimum = StagedSearch.random_plan, None

    def near_miss(search):
        cost = optimum + 0.002 * abs(optimum) + 1e-3 + search.problem.offset
        return random_plan(search)._replace(cost=cost)

    monkeypatch.setattr(StagedSearch, "random_plan", near_miss)
    monkeypatch.setattr(StagedTree, "_look_for_plan", lambda *_: None)
    for seed in range(1000, 1240, 3):
        if (optimum := optimum_of(seed)) is not None:
            check_one(seed)
