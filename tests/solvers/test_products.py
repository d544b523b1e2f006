import pytest

from lrp_core import GASettings, InfeasibleError, load, solve
from tests.oracle_products import ProductOracle, product_scenario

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
