"""A plan against doing nothing: its cash and its room, by hand and by brute force."""

import threading
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import solve
from lrp_core.analysis.batch import Solver
from lrp_core.analysis.today import current_dcs
from lrp_core.analysis.years.cash import CashFlow
from lrp_core.analysis.years.doing_nothing import doing_nothing
from lrp_core.analysis.years.outlook import Outlook, overflow_as_assigned
from lrp_core.analysis.years.plan import plan, run_plan
from lrp_core.reports import years, years_text
from tests.plans import FREIGHT_ONLY, moving, outgrown, scenario_of

V = 1 / 1.1


def test_the_cash_of_a_move_by_hand():
    found = plan(moving())
    assert [tuple(change) for change in found.changes] == [
        ("Old", 2, "open", "closed"),
        ("New", 2, "closed", "open"),
    ]
    # Demand is 100, 200 and 400. Each unit saves 9, and the rent falls by 100.
    cash = CashFlow(found)
    assert cash.running == pytest.approx([0, 1900, 3700])
    assert cash.one_off == pytest.approx([0, -1950, 0])
    assert cash.leases == pytest.approx([0, -300, -300])
    assert cash.net_present_value == pytest.approx(-1950 * V + 1600 * V**2 + 3400 * V**3)
    # The lease has three years left, of which one lies beyond the horizon.
    assert cash.payback_years == pytest.approx(2 + (1950 + 900 - 1900) / 3700)
    nothing = 1300 * V + 2300 * V**2 + 4300 * V**3
    assert nothing - found.present_cost == pytest.approx(cash.net_present_value)
    assert years.findings(found)[0].startswith("Year 2: Open New. Close Old. The present cost is")


@pytest.mark.parametrize("period", ["year", "month"])
def test_without_growth_a_plan_is_worth_what_the_business_case_says(period):
    scenario = moving(growth=0, earliest_year=1, horizon=9, period=period)
    case, found = solve(scenario).business_case, plan(scenario)
    assert [change.year for change in found.changes] == [1, 1]
    assert CashFlow(found).net_present_value == pytest.approx(case.net_present_value)
    assert CashFlow(found).payback_years == pytest.approx(case.payback_years)
    assert "since no growth is given" in " ".join(years.findings(found))


def test_a_customer_that_is_dropped_today_stays_dropped_if_nothing_is_done():
    scenario = moving(lost_sale_cost=50).with_today(["Old"])
    entry = {"dcs": ["Old"], "assignments": {"Shop": None}}
    found = run_plan(scenario, Solver(), today=entry)
    assert [year.cost for year in found.doing_nothing] == pytest.approx([5300, 10300, 20300])


def test_a_plan_is_no_loss_against_a_network_that_has_no_room():
    found = plan(outgrown())
    assert [year.has_room for year in found.doing_nothing] == [True, True, False]
    assert overflow_as_assigned(found).year == 2
    assert CashFlow(found).net_present_value < 0
    said, labels = " ".join(years.findings(found)), [h.label for h in years_text.headlines(found)]
    assert "runs out of room in year 3" in said
    assert "first overflow comes in year 2, at West" in said
    assert "no real option from year 2" in said
    assert "Price of making room" in labels
    assert not {"Net present value", "Payback"} & set(labels)
    assert years.tables(found)["Cash flow"]["Doing nothing"].map(bool).tolist() == [0, 1, 1]
    assert len(years.figures(found)["Cash flow against doing nothing"]["layout"]["shapes"]) == 2


def test_a_year_that_is_not_settled_is_not_called_proven():
    found = plan(outgrown())
    first, second, third = found.doing_nothing
    unsure = replace(found, doing_nothing=(first, second._replace(has_room=None), third))
    assert "by year 3" in years_text.room_text(unsure)
    assert "It may be from year 2" in years_text.room_text(unsure)


def test_a_full_network_that_may_drop_customers_stays_an_option():
    found = plan(outgrown(lost_sale_cost=40).with_today(["West", "East"]))
    assert (Outlook.of(found).out_of_room, Outlook.of(found).lifted) == (3, [])
    assert "turns customers away in year 3" in years_text.worth_text(found)


def test_the_number_of_dcs_binds_doing_nothing_in_the_last_year_only():
    found = plan(moving(dc_count=2))
    assert Outlook.of(found).lifted == [3]
    assert "breaks in year 3: Too few DCs" in " ".join(years.findings(found))


def test_without_a_network_today_the_cash_is_the_plans_own():
    found = plan(moving(earliest_year=1).with_today([]))
    assert found.doing_nothing == ()
    assert CashFlow(found).net_present_value == pytest.approx(-found.present_cost)
    assert years_text.worth_text(found).startswith("No network today is given.")


def test_after_a_stop_only_what_needs_no_search_is_known():
    stop, scenario = threading.Event(), outgrown()
    stop.set()
    known = doing_nothing(scenario, current_dcs(scenario), stop=stop)
    assert [year.has_room for year in known] == [True, None, False]
    assert all(year.cost for year in known)
    free = scenario.with_today(["West", "East"])
    unknown = doing_nothing(free, current_dcs(free), stop=stop)
    stopped = replace(plan(free), doing_nothing=unknown)
    assert not CashFlow(stopped).is_compared
    assert "The run ended before" in years_text.worth_text(stopped)


def test_a_search_that_is_stopped_keeps_its_comparison():
    stop, scenario = threading.Event(), outgrown().with_today(["West", "East"])
    found = plan(scenario, stop=stop, progress=lambda step: step.best_cost and stop.set())
    assert stop.is_set()
    assert found.doing_nothing[0].cost == pytest.approx(20 + 50 + 5 * 30 + 25)


def test_with_products_room_is_in_space_and_only_where_a_product_can_be_held():
    products = [{"id": "Dry"}, {"id": "Cold", "space": 2, "growth": 50}]
    shop = {"id": "Shop", "demand": {"Dry": 10, "Cold": 30}}
    sites = [
        {"id": "Cool", "existing": True, "capacity": 100},
        {"id": "Shed", "existing": True, "capacity": 900, "products": ["Dry"]},
    ]
    scenario = scenario_of(FREIGHT_ONLY, [shop], sites, [[1, 2]], products=products)
    found = doing_nothing(scenario, current_dcs(scenario))
    assert [year.has_room for year in found] == [True, True, False]
    assert [year.cost for year in found] == pytest.approx([40, 55, 77.5])


@settings(max_examples=15, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6), assigned=st.booleans())
def test_room_agrees_with_trying_every_assignment(seed, assigned):
    random = np.random.default_rng(seed)
    demand, growth = random.integers(10, 60, 4), random.integers(-10, 50, 4)
    capacity, lengths = random.integers(70, 150, 2), random.integers(1, 13, (4, 2))
    lengths[np.arange(4), nearest := lengths.argmin(axis=1)] = 1
    customers = [
        {"id": f"c{at}", "demand": int(demand[at]), "growth": int(growth[at])}
        | ({"current_dc": f"s{nearest[at]}"} if assigned else {})
        for at in range(4)
    ]
    sites = [{"id": f"s{at}", "capacity": int(capacity[at]), "existing": True} for at in range(2)]
    rules = FREIGHT_ONLY | {"horizon": 3, "peak_factor": 1.2, "max_distance": 10}
    scenario = scenario_of(rules, customers, sites, lengths.tolist())
    truth = [
        any(
            (lengths[np.arange(4), choice] <= 10).all()
            and (np.bincount(choice, 1.2 * demand * (1 + growth / 100) ** t, 2) <= capacity).all()
            for choice in map(np.array, product(range(2), repeat=4))
        )
        for t in range(3)
    ]
    assert [year.has_room for year in doing_nothing(scenario, current_dcs(scenario))] == truth
