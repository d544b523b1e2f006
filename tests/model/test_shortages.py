"""The reserve that a price on shortages sizes, and what a result says of it."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import load, simulate_shortages, solve
from lrp_core.io.scenario_file import scenario_to_dict
from lrp_core.model.terms.shortages import cheapest_cover, cover_at
from lrp_core.model.terms.stock import Yield
from lrp_core.model.warnings import input_warnings
from tests.oracle_shortages import best_reserve, simulated_reserve
from tests.samples import one_dc

# a, b, λ1, λ2, surge, θ·h and p; then S, the mean, the share lost and the cost per unit.
TABLE = [
    ((30, 100, 0.06, 0.5, 20, 300, 400), (0.039736, 0.032997, 0.033179, 23.17083)),
    ((0, 100, 42 / 365, 323 / 365, 25, 3000, 3500), (0.028694, 0.024390, 0.090971, 391.56551)),
    ((0, 100, 42 / 365, 323 / 365, 25, 3000, 700), (0, 0, 0.115068, 80.54795)),
    ((60, 95, 0.25, 0.25, 10, 100, 500), (None, 0.007051, 0.177500, 89.45511)),
    ((60, 90, 0.1, 0.9, None, 100, 500), (0, 0, 0.130000, 65.00000)),
]
KEYS = (
    *("low_yield", "high_yield", "low_duration", "high_duration"),
    *("surge", "holding_cost", "shortage_cost"),
)


def solved(figures):
    return solve(one_dc(**dict(zip(KEYS, figures, strict=True))))


@pytest.mark.parametrize(("figures", "expected"), TABLE)
def test_the_published_table(figures, expected):
    result, (target, mean, lost, cost) = solved(figures), expected
    (dc,) = result.to_dict()["dcs"]
    if target is None:  # the cost is flat from there on
        assert dc["reserve_stock"] >= 300
    else:
        assert dc["reserve_stock"] / 1000 == pytest.approx(target, abs=1e-6)
    assert result.costs["reserve_stock"] / figures[5] / 1000 == pytest.approx(mean, abs=1e-6)
    assert dc["short_share"] == pytest.approx(lost, abs=1e-6)
    assert result.total_cost / 1000 == pytest.approx(cost, abs=1e-5)


@pytest.mark.parametrize(("figures", "expected"), TABLE)
def test_the_published_table_agrees_with_two_simulations(figures, expected):
    (a, b, *others), result, (_, mean, lost, cost) = figures, solved(figures), expected
    plain = simulated_reserve(a / 100, b / 100, *others[:3], result.dcs[0].reserve_stock / 1000)
    assert plain == pytest.approx((mean, lost), rel=0.025)
    years = simulate_shortages(result)
    assert abs(years.mean.cost - 1000 * cost) < 2 * years.margin < 0.04 * 1000 * cost
    assert 1 - years.mean.fill_rate == pytest.approx(lost, rel=0.025)


def between(least, most):
    """Numbers whose logarithms are spread evenly."""
    return st.floats(math.log(least), math.log(most)).map(math.exp)


CASES = st.fixed_dictionaries(
    {
        "depth": st.floats(0, 1),
        "high": st.just(100.0) | st.floats(40, 100),
        "low_duration": st.just(0.0) | between(1e-3, 5),
        "high_duration": between(1e-3, 20),
        "surge": st.just(math.inf) | between(0.5, 500),
        "holding": st.just(0.0) | between(0.1, 1e4),
        "price": st.just(0.0) | between(0.1, 1e5),
    }
)


def unit_cost(depth, high, low_duration, high_duration, surge, holding, price):
    supply = Yield(high * (1 - depth), high, low_duration, high_duration)
    cover = cheapest_cover(supply, surge, holding, price)
    return float(holding * cover.mean + price * cover.short_share)


@settings(max_examples=300)
@given(CASES, between(1.001, 30))
def test_a_worse_shortage_never_costs_less(case, factor):
    for worse in (
        {"depth": min(1, case["depth"] * factor)},
        {"low_duration": case["low_duration"] * factor},
        {"high_duration": case["high_duration"] / factor},
    ):
        assert unit_cost(**case | worse) >= unit_cost(**case) * (1 - 1e-9) - 1e-12


@settings(max_examples=40)
@given(between(1, 5000), between(1, 5000), st.none() | between(1, 200))
def test_a_standby_source_never_costs_more(price, standby, surge):
    scenario = one_dc(shortage_cost=price, surge=surge)
    before, after = solve(scenario), solve(scenario.with_parameters(standby_cost=standby))
    assert after.total_cost <= before.total_cost * (1 + 1e-12)
    assert (after.evaluation.fill_rate == 1) == (standby <= price)


@settings(max_examples=200)
@given(CASES)
def test_the_cost_is_the_least_of_the_published_formula(case):
    a, b = case["high"] * (1 - round(case["depth"], 4)) / 100, case["high"] / 100
    surge = None if math.isinf(case["surge"]) else case["surge"]
    spells, costs = (case["low_duration"], case["high_duration"]), (case["holding"], case["price"])
    _, mean, lost = best_reserve(round(a, 13), round(b, 13), *spells, surge, *costs)
    found = unit_cost(**case | {"depth": round(case["depth"], 4)})
    assert found == pytest.approx(costs[0] * mean + costs[1] * lost, rel=1e-6, abs=1e-7)


def test_where_drain_and_refill_balance():
    # With η = 0, Z = 2 + 4·S and the mean is (S + 2·S²)/Z.
    cover = cover_at(Yield(50, 100, 1, 1), 50, np.array([1.0]))
    assert (cover.mean[0], cover.short_share[0]) == pytest.approx((0.5, 0.5 / 6))


@pytest.mark.parametrize(("price", "pays"), [(269, False), (271, True)])
def test_a_reserve_pays_from_the_cost_of_holding_a_unit_between_shortages(price, pays):
    assert (solve(one_dc(shortage_cost=price, surge=25)).dcs[0].reserve_stock > 0) == pays


def test_a_price_moves_the_dc_to_the_steadier_supplier():
    suppliers = [{"id": "cheap"}, {"id": "steady", "low_yield": 100, "price_premium": 5}]
    scenario = one_dc().with_suppliers(suppliers)
    # 7% of the demand goes short, so the premium of 5 pays from a price of 71.4.
    chosen = [solve(scenario.with_parameters(shortage_cost=p)).suppliers["dc"] for p in (71, 72)]
    assert chosen == ["cheap", "steady"]


def test_without_a_price_a_result_has_no_new_field():
    written = solve(one_dc(surge=25)).to_dict()
    assert (written["format"], "shortages" in written["costs"]) == (2, False)
    assert "short_share" not in written["dcs"][0]
    assert scenario_to_dict(one_dc(standby_cost=0))["format"] == 3


def test_a_supplier_without_a_price_keeps_the_other_reserve_and_is_warned_of():
    suppliers = [{"id": "free", "shortage_cost": None}, {"id": "dear", "price_premium": 999}]
    scenario = one_dc(surge=25, safety_factor=2, shortage_cost=50).with_suppliers(suppliers)
    result, unpriced = solve(scenario), solve(one_dc(surge=25, safety_factor=2))
    assert (result.total_cost, result.evaluation.fill_rate) == (unpriced.total_cost, None)
    assert "no price for free," in " ".join(input_warnings(scenario))


def test_the_advice_against_an_endless_shortfall_works():
    scenario = one_dc(shortage_cost=50, high_yield=90)
    (warning,) = input_warnings(scenario)
    assert "up to 10.0% of the demand" in warning and "to 11.2% or more" in warning
    mended = scenario.with_parameters(surge=11.2)
    assert (input_warnings(mended), solve(mended).dcs[0].short_share) == ([], pytest.approx(0.07))


def test_the_retailer_keeps_its_result():
    assert solve(load("retailer")).total_cost == pytest.approx(13_106_651, abs=1)
