"""Today's network and given networks, with products."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import InputError, evaluate, load, price_network, solve
from lrp_core.analysis.reassigning import saving_by_reassigning
from lrp_core.analysis.sea import sea_warning
from lrp_core.analysis.today import price_today
from lrp_core.reports.briefing import baseline_of
from tests.analysis.product_cases import as_products, cold_and_dry
from tests.samples import three_towns

BOTH, RENTS = ["west", "east"], 7 + 9
DRY_ONLY = {"products": ["Dry"]}


def test_each_stream_stays_at_its_own_dc():
    known = {"a": {"Dry": "west", "Cold": "east"}, "b": "west"}
    today = price_today(cold_and_dry(), BOTH, known)
    assert today.result.total_cost == RENTS + 1 * 10 + 5 * 8
    assert not today.breaches and not today.doubts


def test_a_product_that_its_dc_cannot_hold_goes_to_the_cheapest_that_can():
    today = price_today(cold_and_dry(east=DRY_ONLY), BOTH, {"a": "east", "b": "east"})
    assert today.result.assignments == {c: {"Dry": "east", "Cold": "west"} for c in "ab"}
    assert today.result.total_cost == RENTS + 5 * 10 + 3 * 2 + 2 * 8
    assert today.doubts == (
        "For 2 customers, today's DC (east) cannot hold Cold. That demand, 3, is taken to come "
        "from the cheapest DC that can.",
    )


def test_no_dc_of_today_can_hold_a_product():
    today = price_today(cold_and_dry(east=DRY_ONLY), ["east"], {"a": "east", "b": "east"})
    assert today.result is None and "cannot be priced" in today.trouble and "Cold" in today.trouble


def test_capacity_is_breached_by_space_at_the_peak():
    scenario = cold_and_dry(west={"capacity": 15}, peak_factor=1.5)
    (breach,) = price_today(scenario, ["west"], {"a": "west", "b": "west"}).breaches
    assert breach == "Over capacity at the peak: west by 6 (40.0%)."  # 1.5·(8 + 2·3) − 15


def test_the_unknown_streams_keep_to_the_room_that_is_left():
    scenario = cold_and_dry(east={"capacity": 6})
    today = price_today(scenario, BOTH, {"a": "west", "b": {"Dry": "east"}})
    assert today.result.assignments["b"] == {"Dry": "east", "Cold": "west"}  # 3 + 2·2 > 6
    assert not today.breaches and "some products of 1 customer" in today.doubts[0]


def test_one_product_of_a_customer_is_dropped_today_though_its_dc_is_next_door():
    today = price_today(cold_and_dry(lost_margin=50), BOTH, {"a": {"Cold": None}})
    assert today.result.assignments["a"] == {"Dry": "west", "Cold": None}
    assert today.result.total_cost == RENTS + 50 + 5 * 2


def test_a_split_customer_is_a_breach_and_no_excuse_to_split_another():
    scenario = cold_and_dry(east={"capacity": 6}, one_dc_per_customer=True)
    today = price_today(scenario, BOTH, {"a": {"Dry": "west", "Cold": "east"}})
    assert today.breaches == ("Without one DC for all their products: a.",)
    assert today.result.assignments["b"] == {"Dry": "west", "Cold": "west"}


def test_a_products_own_distance_limit_is_a_breach_that_names_it():
    scenario = cold_and_dry().with_parameters(**{"Cold.max_distance": 5})
    today = price_today(scenario, BOTH, {"a": "east"})
    assert today.result.total_cost == RENTS + 6 * 10 + 5 * 2
    assert today.breaches[0].endswith("by up to 5 mi: a, with a demand of 1 for Cold.")


def test_a_dc_ships_a_product_for_which_it_has_no_haul():
    suppliers = [{"id": "farm", "products": ["Cold"]}, {"id": "mill", "products": ["Dry"]}]
    scenario = cold_and_dry(suppliers=suppliers, inbound_factor=1)
    hauls = scenario.replacing(supplier_distances=np.array([[4, np.inf], [1, 1]]))
    today = price_today(hauls, BOTH, {"a": "west", "b": "east"})
    assert today.result.total_cost == RENTS + 5 * 2 + 8 * 1 + 3 * 4
    assert today.breaches[0].startswith("No lane from a supplier of Cold: east, with 2.")
    assert not price_today(hauls, BOTH, {}).breaches
    assert "of Cold: east, with 3." in price_today(hauls, ["east"], {}).breaches[0]


def test_the_business_case_is_against_the_same_today_as_the_report():
    today = {"current_dc": "east"}
    scenario = cold_and_dry(east=DRY_ONLY, west={"existing": True}, a=today, b=today, horizon=3)
    result = solve(scenario.with_parameters(closing_cost=1))
    assert result.business_case.to_dict()["today_cost"] == RENTS + 5 * 10 + 3 * 2 + 2 * 8
    assert baseline_of(result).result.total_cost == RENTS + 5 * 10 + 3 * 2 + 2 * 8


@pytest.mark.parametrize(("together", "saving"), [(False, 3 * 6), (True, 0)])
def test_reassigning_moves_what_fits_by_space(together, saving):
    scenario = cold_and_dry(east={"capacity": 6}, one_dc_per_customer=together)
    today = evaluate(scenario, BOTH, {"a": "west", "b": "west"}).evaluation
    assert saving_by_reassigning(today, scenario) == saving


def test_a_given_network_keeps_pins_by_product_and_names_what_it_cannot_do():
    scenario = cold_and_dry(east=DRY_ONLY, a={"served_by": "east"})
    priced = price_network(scenario, BOTH, {"b": {"Dry": "west"}})
    assert priced.total_cost == RENTS + 5 * 10 + 5 * 8
    assert price_network(scenario, ["west"]).notices == ("It cannot keep the pins of a.",)
    with pytest.raises(InputError, match="cannot hold"):
        price_network(scenario, BOTH, {"b": "east"})
    with pytest.raises(InputError, match="Frozen"):
        price_network(scenario, BOTH, {"b": {"Frozen": "east"}})


def test_a_lane_over_the_sea_counts_once_for_all_its_products():
    places = [("Lille", 50.63, 3.06), ("Leeds", 53.8, -1.55)]
    rows = [{"id": id_, "latitude": north, "longitude": east} for id_, north, east in places]
    scenario = load({"customers": [row | {"demand": 4} for row in rows], "sites": rows[:1]})
    scenario = scenario.with_parameters(dc_count=1)
    plain, split = (
        sea_warning(evaluate(each, ["Lille"], {"Lille": "Lille", "Leeds": "Lille"}).evaluation)
        for each in (scenario, as_products(scenario, {"A": 0.25, "B": 0.75}))
    )
    assert plain == split and plain.startswith("1 lane, with 50.0% of demand")


@settings(max_examples=30, derandomize=True, deadline=None)
@given(
    known=st.dictionaries(st.sampled_from("abc"), st.sampled_from([*BOTH, None])),
    rules=st.fixed_dictionaries(
        {},
        optional={
            "capacity": st.sampled_from([3, 5.5]),
            "max_distance": st.just(9),
            "lost_margin": st.just(14),
            "min_volume": st.just(2.5),
            "supply_limit": st.just(7),
        },
    ),
    pins=st.dictionaries(st.sampled_from("abc"), st.sampled_from(BOTH), max_size=1),
)
def test_one_plain_product_is_priced_as_without_products(known, rules, pins):
    scenario = three_towns(**rules).with_pins(pins)
    plain, product = (price_today(each, BOTH, known) for each in (scenario, as_products(scenario)))
    assert product.result.total_cost == pytest.approx(plain.result.total_cost)
    assert product.result.notices == plain.result.notices
