import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import GASettings, InfeasibleError, load, solve
from tests.oracle import (
    BILLED,
    EVERYDAY,
    UNRELIABLE,
    Oracle,
    tiny_scenario,
    with_everyday,
    with_everything,
    with_shortage_prices,
    with_unreliable,
)
from tests.oracle_changes import CHANGES, ChangeOracle, changing_scenario

SHORT = GASettings(population=10, generations=15)


@settings(max_examples=400)
@given(st.integers(0, 10**9))
def test_all_methods_against_brute_force(seed):
    check_all_methods(tiny_scenario(seed), seed)


@pytest.mark.parametrize("mask", range(1, 2 ** len(EVERYDAY)))
def test_every_combination_of_everyday_inputs_against_brute_force(mask):
    features = [name for bit, name in enumerate(EVERYDAY) if mask >> bit & 1]
    for seed in range(100 * mask, 100 * mask + 8):
        check_all_methods(with_everyday(tiny_scenario(seed), features, seed), seed)


@settings(max_examples=100)
@given(st.integers(0, 10**9))
def test_promises_against_brute_force(seed):
    check_all_methods(with_everyday(tiny_scenario(seed, 7, 3), ["promise", "margin"], seed), seed)


@pytest.mark.parametrize("mask", range(1, 2 ** len(UNRELIABLE)))
def test_suppliers_and_failures_with_the_everyday_inputs_against_brute_force(mask):
    features = [name for bit, name in enumerate(UNRELIABLE) if mask >> bit & 1]
    for seed in range(1000 * mask, 1000 * mask + 30):
        everyday = [name for bit, name in enumerate(EVERYDAY) if seed % 3 and seed * 37 >> bit & 1]
        document = with_everyday(tiny_scenario(seed, 5, 3 + seed % 2), everyday, seed)
        check_all_methods(with_unreliable(document, features, seed), seed)


@pytest.mark.parametrize("mask", range(1, 2 ** len(BILLED)))
def test_freight_and_carbon_with_all_earlier_inputs_against_brute_force(mask):
    features = [name for bit, name in enumerate(BILLED) if mask >> bit & 1]
    for seed in range(500 * mask, 500 * mask + 20):
        check_all_methods(with_everything(seed, features, 5, 3 + seed % 2), seed)


@pytest.mark.parametrize("mask", range(1, 2 ** len(CHANGES)))
def test_sizes_and_changes_with_all_earlier_inputs_against_brute_force(mask):
    features = [name for bit, name in enumerate(CHANGES) if mask >> bit & 1]
    for seed in range(700 * mask, 700 * mask + 20):
        check_all_methods(changing_scenario(seed, features, 5, 3 + seed % 2), seed, ChangeOracle)


@pytest.mark.parametrize("first", range(0, 200, 25))
def test_shortages_at_a_price_with_all_earlier_inputs_against_brute_force(first):
    for seed in range(first, first + 25):
        features = [name for bit, name in enumerate(CHANGES) if seed >> bit & 1]
        check_all_methods(
            with_shortage_prices(changing_scenario(seed, features), seed), seed, ChangeOracle
        )
        supplied = with_unreliable(tiny_scenario(seed, 5, 3), UNRELIABLE[1 : 2 + seed % 3], seed)
        check_all_methods(with_shortage_prices(supplied, seed), seed)


def test_a_root_whose_bound_stays_at_zero_is_split():
    check_all_methods(changing_scenario(1236), 0, ChangeOracle)


def check_all_methods(document, seed, truth=Oracle):
    scenario, oracle = load(document), truth(document)
    optimum = oracle.optimum()
    for method in ("exact", "ga", "ga-plain", "ga-paper", "sa"):
        if optimum is None:
            with pytest.raises(InfeasibleError) as caught:
                solve(scenario, method, seed, settings=SHORT)
            assert caught.value.proven
            continue
        result = solve(scenario, method, seed, settings=SHORT)
        assert result.costs == pytest.approx(oracle.costs_of(result), rel=1e-9, abs=1e-7)
        assert set(result.assignments.values()) <= {*result.open_sites, None}
        assert result.lower_bound <= (highest := optimum + 1e-9 * abs(optimum) + 1e-7)
        assert all(step.lower_bound <= highest for step in result.history)
        assert result.status == "optimal" or method != "exact"
        if result.status == "optimal":
            assert result.total_cost == pytest.approx(optimum, rel=1e-6, abs=1e-7)


@settings(max_examples=40)
@given(st.integers(0, 10**9))
def test_exact_with_tight_capacities_needs_and_does_branching_on_customers(seed):
    document = tiny_scenario(seed, 7, 3)
    total = sum(customer["demand"] for customer in document["customers"])
    document["parameters"] |= {
        "capacity": 0.45 * total,
        "lost_sale_cost": 3000,
        "max_distance": None,
    }
    optimum = Oracle(document).optimum()
    if optimum is None:
        with pytest.raises(InfeasibleError):
            solve(load(document), "exact")
    else:
        result = solve(load(document), "exact")
        assert (result.status, result.total_cost) == ("optimal", pytest.approx(optimum, rel=1e-6))
