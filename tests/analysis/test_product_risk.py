"""Shortages with products: their cost, the ways to meet them, and simulated years."""

from dataclasses import replace

import numpy as np
import pytest

from lrp_core import InputError, evaluate, load, shortage_risks, simulate_shortages, solve
from lrp_core.analysis.failures import simulate_outages
from lrp_core.analysis.one_shortage import one_shortage
from lrp_core.analysis.risk import Response
from lrp_core.analysis.shortages import exposure, inversion_warning, shortage_grid
from lrp_core.reports.risk_tables import shortage_summary, shortage_tables
from tests.analysis.product_cases import as_products, cold_and_dry, two_values
from tests.samples import one_dc

TOWNS = ["north", "south", "east"]
DESIGN = {town: {"Cheap": town, "Dear": "south"} for town in TOWNS}


def designed(scenario, suppliers="Mill"):
    return evaluate(scenario, TOWNS, DESIGN, suppliers and dict.fromkeys(TOWNS, suppliers))


def shortage_costs(result):
    return result.costs["reserve_stock"] + result.costs["shortages"]


def option(risk, response):
    return next(each for each in risk.options if each.response is response)


def test_one_plain_product_has_the_risks_and_years_of_none():
    scenario = load("retailer").with_parameters(shortage_cost=400)
    plain = solve(scenario)
    same = evaluate(as_products(scenario), plain.open_sites, plain.assignments, plain.suppliers)
    assert [replace(risk, products=()) for risk in shortage_risks(same)] == shortage_risks(plain)
    assert np.array_equal(simulate_shortages(same).costs, simulate_shortages(plain).costs)


def test_the_products_add_up_to_their_supplier_at_their_own_prices():
    result = designed(two_values())
    (_, mill), (cheap,) = shortage_risks(result), shortage_risks(result, product="Cheap")
    dear = shortage_risks(result, product="Dear")[1]
    assert mill.products == ("Cheap", "Dear") and (cheap.id, dear.id) == ("Mill", "Mill")
    assert mill.cost == pytest.approx(shortage_costs(result))
    assert dear.cost == pytest.approx(shortage_costs(result.of_product("Dear")))
    assert cheap.cost + dear.cost == pytest.approx(mill.cost)
    short = 0.6 * 0.08 / 0.68
    assert option(mill, Response.NOTHING).cost == pytest.approx(short * (5700 * 60 + 450 * 2500))
    reserves = [option(risk, Response.RESERVE) for risk in (mill, cheap, dear)]
    held = 20 * reserves[1].mean_reserve + 900 * reserves[2].mean_reserve
    assert reserves[0].holding_cost == pytest.approx(held)


def test_a_better_contract_is_worth_what_the_total_falls_by():
    scenario = two_values()
    better = scenario.with_parameters(**{"Mill.low_duration": 0.04, "Mill.high_duration": 0.64})
    now, then = designed(scenario, None), designed(better, None)
    saving = shortage_risks(now)[1].half_as_long.saving
    assert saving == pytest.approx(now.total_cost - then.total_cost) and saving > 0


def test_only_a_product_with_another_supplier_can_change():
    result = designed(two_values())
    assert option(shortage_risks(result)[1], Response.OTHER_SUPPLIER).note == (
        "No other supplier has Cheap."
    )
    dear = shortage_risks(result, product="Dear")[1]
    moved = designed(result.scenario, {"Cheap": "Mill", "Dear": "Port"})
    change = option(dear, Response.OTHER_SUPPLIER).cost - dear.cost
    assert change == pytest.approx(moved.total_cost - result.total_cost)


def test_the_other_products_keep_their_part_of_a_supply_limit():
    orders = 5700 / (1 - 0.6 * 0.08 / 0.68)
    sources = {"Cheap": "Mill", "Dear": "Port"}
    notes = [
        option(shortage_risks(result, product="Dear")[0], Response.OTHER_SUPPLIER).note
        for room in (400, 500)  # Dear needs 484
        for result in [
            designed(two_values().with_parameters(**{"Mill.supply_limit": orders + room}), sources)
        ]
    ]
    assert notes[0] == "No other supplier has a lane and room." and notes[1].startswith("To Mill")


def test_a_shortage_hits_all_of_a_suppliers_products_in_the_same_years():
    scenario = one_dc(shortage_cost=900, surge=30)
    halves = as_products(scenario, {"A": 0.5, "B": 0.5})
    apart = halves.with_suppliers([{"id": f"of {id_}", "products": [id_]} for id_ in "AB"])
    one, together, independent = (
        simulate_shortages(evaluate(each, ["dc"], {"shop": "dc"})).costs
        for each in (scenario, halves, apart)
    )
    assert np.allclose(together, one)
    assert independent.var() == pytest.approx(one.var() / 2, rel=0.1)


@pytest.mark.parametrize("product", [None, "Cheap", "Dear"])
def test_the_simulated_mean_is_the_formulas(product):
    result = designed(two_values().with_parameters(**{"Dear.low_duration": 0.15}))
    part = result.of_product(product) if product else result
    years = simulate_shortages(result, product=product)
    assert years.formula == pytest.approx(shortage_costs(part))
    assert abs(years.mean.cost - years.formula) < 2 * years.margin
    assert years.mean.fill_rate == pytest.approx(part.evaluation.fill_rate, abs=1e-3)


def test_one_shortage_takes_its_share_of_every_product():
    shortage = one_shortage(designed(two_values()).evaluation, 1, None)
    assert shortage.short_without_reserve[-1] == pytest.approx(0.6 * 0.08 * (5700 + 450))


def test_a_product_without_a_price_leaves_the_whole_unknown_and_the_other_known():
    result = designed(two_values().with_parameters(**{"Cheap.shortage_cost": None}))
    assert shortage_risks(result)[1].cost is None
    assert simulate_shortages(result, product="Dear").formula > 0
    with pytest.raises(InputError, match="shortage_cost"):
        simulate_shortages(result)
    assert "no price" in shortage_summary(result)
    assert shortage_tables(result)["Shortages by product"].iloc[:, 2].isna().tolist() == [
        True,
        False,
    ]


def test_an_unknown_product_is_named():
    with pytest.raises(InputError, match="Deer"):
        shortage_risks(designed(two_values()), product="Deer")
    with pytest.raises(InputError, match="has no products"):
        simulate_shortages(solve(one_dc(shortage_cost=9)), product="Dear")


def test_the_warnings_of_unpriced_shortages_are_those_of_the_parts():
    scenario = one_dc(order_cost=1)
    plain, split = (
        evaluate(each, ["dc"], {"shop": "dc"}).evaluation
        for each in (scenario, as_products(scenario, {"A": 0.3, "B": 0.7}))
    )
    parts = [exposure(part).undelivered for part in split.by_product.values()]
    assert exposure(split).undelivered == pytest.approx(sum(parts))
    assert exposure(split).spell == pytest.approx(exposure(plain).spell)
    assert inversion_warning(split) == ""


def test_the_grid_of_shortages_starts_from_the_suppliers_own_figures():
    assert shortage_grid(two_values(), 0)[2] == {"Port.low_duration": 0.08, "Port.low_yield": 70}


def test_random_outages_use_only_backups_that_hold_the_product_and_count_space():
    scenario = cold_and_dry(
        west={"downtime": 20, "capacity": 11},
        east={"downtime": 10, "products": ["Dry"]},
        emergency_cost=100,
    )
    result = evaluate(
        scenario, ["west", "east"], {"a": "west", "b": {"Dry": "east", "Cold": "west"}}
    )
    moments = simulate_outages(result.evaluation)
    west_down = 5 * 10 + 1 * 100 + 2 * (100 - 8)
    assert sorted(moments.extra_cost) == [0, 3 * 6, west_down, west_down + 5 * 90 + 3 * 98]
    assert abs(moments.mean - result.costs["outages"]) < 2 * moments.margin
    assert moments.overloaded[0] == pytest.approx(0.8 * 0.1, abs=0.005)  # 5 + 2·3 + 3 > 11
