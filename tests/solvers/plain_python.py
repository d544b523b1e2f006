"""Checks small cases of every feature. `test_plain_python.py` runs it uncompiled."""

import inspect
import math

from lrp_core import GASettings, InfeasibleError, load, route, solve
from lrp_core.routing import relocation
from lrp_core.solvers import formulation
from lrp_core.solvers.proof import coarse, refining
from lrp_core.solvers.search import local_search, network, priced_moves
from tests.oracle import EVERYDAY, UNRELIABLE, Oracle, tiny_scenario, with_everyday, with_unreliable
from tests.samples import in_a_plane, nearly_full

METHODS = ("exact", "ga", "ga-plain", "ga-paper", "sa")


def check(document, seed, methods=METHODS):
    optimum = Oracle(document).optimum()
    for method in methods:
        try:
            result = solve(
                load(document), method, seed, settings=GASettings(population=4, generations=3)
            )
        except InfeasibleError as error:
            assert optimum is None and error.proven, (seed, method)
            continue
        assert result.lower_bound - 1e-6 <= optimum <= result.total_cost + 1e-6, (seed, method)
        assert method != "exact" or math.isclose(
            result.total_cost, optimum, rel_tol=1e-6, abs_tol=1e-7
        )


def with_all_features(seed):
    return with_unreliable(
        with_everyday(tiny_scenario(seed, 5, 3), EVERYDAY, seed), UNRELIABLE, seed
    )


def main():
    assert inspect.isfunction(network.refresh), "The kernels must not be compiled."
    refining.RefiningTree._rest_until = 0
    for seed, feature in enumerate(2 * (*EVERYDAY, *UNRELIABLE)):
        add = with_everyday if feature in EVERYDAY else with_unreliable
        check(add(tiny_scenario(seed, 5, 3), [feature], seed), seed)
    for seed in range(4):
        check(with_all_features(seed), seed)

    full = solve(nearly_full(49, 3, 0.5), "exact", target_gap=0.5)
    assert full.evaluation.served_share > 1 - 1e-9
    relocation._HEATS, relocation._FINAL_ITERATIONS = ((2, 0),), 0
    assert route(load(in_a_plane()).with_parameters(vehicle_capacity=1000), relocate=True).routes

    # The ways of large problems, on small ones.
    local_search.MANY_CUSTOMERS = priced_moves.MANY_CUSTOMERS = 1
    formulation.LARGE_PAIRS = coarse.LARGE_PAIRS = 0
    coarse._LEAST_SAVING = 1
    for seed in range(12):
        check(with_all_features(seed), seed, ("exact", "ga"))
        check(with_everyday(tiny_scenario(seed), EVERYDAY, seed), seed, ("exact", "ga"))


if __name__ == "__main__":
    main()
