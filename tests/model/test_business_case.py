"""Sizes, one-off costs and the business case, against figures worked by hand."""

import re

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from lrp_core import InfeasibleError, InputError, evaluate, load, price_network, solve
from lrp_core.io.scenario_file import scenario_to_dict
from lrp_core.model.customers import cost_to_serve
from lrp_core.model.warnings import input_warnings
from lrp_core.reports.case_tables import cash_table
from tests.oracle_changes import ChangeOracle, changing_scenario
from tests.samples import on_a_line, one_move, three_towns, with_sizes


def moved(scenario):
    return evaluate(scenario, ["new"], {"shop": "new"})


def test_the_cash_year_by_year():
    by_hand = [  # saving, opening and closing, lease, cumulative, and the same discounted at 10%
        [0, -350, 0, -350, -350],
        [240, 0, -100, -210, -222.7273],  # + 140 / 1.1
        [240, 0, -100, -70, -107.0248],  # + 140 / 1.21
        [240, 0, 0, 170, 73.2908],  # + 240 / 1.331
        [240, 0, 0, 410, 237.2140],  # + 240 / 1.4641
    ]
    result = solve(one_move())
    assert cash_table(result.business_case).to_numpy()[:, 1:].astype(float) == pytest.approx(
        np.array(by_hand), abs=1e-4
    )
    assert result.to_dict()["business_case"] == {
        "today_cost": 300,
        "running_saving": pytest.approx(240),
        "one_off_cost": pytest.approx(350 + 90.9091 + 82.6446),
        "net_present_value": pytest.approx(237.2140),
        "payback_years": pytest.approx(2 + 70 / 240),
        "changes": [
            {"id": "old", "from": "open", "to": "closed"},
            {"id": "new", "from": "closed", "to": "open"},
        ],
    }
    assert result.costs["one_off"] == pytest.approx(523.5537 / 3.169865)


@pytest.mark.parametrize(
    ("scenario", "worth", "payback"),
    [
        # 2,880 a year, less 1,200 of rent for two years.
        (one_move(period="month"), 2880 * 3.169865 - 350 - 1200 * 1.735537, (350 + 2400) / 2880),
        (one_move(discount_rate=0), 410, 2 + 70 / 240),
        (one_move(horizon=1), 140 / 1.1 - 350, 2 + 70 / 240),
        (one_move({"lease_years": 9}), 140 * 3.169865 - 350, (350 + 900) / 240),
        (one_move({"closing_cost": -500}), 237.2140 + 650, 0),
        (one_move(new={"fixed_cost": 300}), -523.5537, None),
        # The sale leaves 50 towards a lease of 200, and 20 a year are saved.
        (one_move({"closing_cost": -250}, {"fixed_cost": 280}), 63.3973 + 50 - 173.5537, 7.5),
        (one_move({"closing_cost": -900}, {"fixed_cost": 310}), 700 - 31.6987 - 173.5537, 0),
        (one_move({"closing_cost": -900}, {"fixed_cost": 600}), 700 - 950.9596 - 173.5537, None),
    ],
)
def test_worth_and_payback(scenario, worth, payback):
    case = moved(scenario).business_case
    assert case.net_present_value == pytest.approx(worth, abs=2e-3)
    assert case.payback_years == (payback if payback is None else pytest.approx(payback))
    assert case.discounted_cash()[-1] == pytest.approx(worth, abs=2e-3)


def test_a_change_is_made_exactly_if_it_pays():
    assert solve(one_move(new={"opening_cost": 437})).open_sites == ["new"]
    kept = solve(one_move(new={"opening_cost": 438}))
    assert (kept.open_sites, kept.business_case.changes, kept.total_cost) == (["old"], [], 300)


def test_without_these_inputs_a_result_is_as_it_was():
    written = solve(three_towns().with_today(["east"])).to_dict()
    assert "business_case" not in written and "one_off" not in written["costs"]


@given(st.integers(0, 10_000))
def test_the_worth_is_the_discounted_gain_and_all_costs_are_served(seed):
    document = changing_scenario(seed)
    oracle = ChangeOracle(document)
    assume(oracle.optimum() is not None)
    result = solve(load(document), "exact")
    assume(case := result.business_case)
    annuity = oracle.worth(oracle.common["horizon"])
    gain = annuity * (case.today_cost - result.total_cost)
    assert case.net_present_value == pytest.approx(gain, abs=1e-4)
    assert case.discounted_cash()[-1] == pytest.approx(gain, abs=1e-4)
    if result.evaluation.served_share == 1 and result.scenario.demand.any():
        running = result.total_cost - result.costs.get("one_off", 0)
        assert cost_to_serve(result.evaluation).sum() == pytest.approx(running, abs=1e-6)


def two_sizes(demand=8, **parameters):
    small = {"id": "S", "capacity": 10, "fixed_cost": 5}
    large = {"id": "L", "capacity": 20, "min_volume": 7, "fixed_cost": 9, "handling_cost": 0.5}
    sites = {"dc": (0, {"sizes": [small, large], "handling_cost": 0.75})}
    return on_a_line({"shop": (0, {"demand": demand})}, sites, **parameters)


@pytest.mark.parametrize(
    ("scenario", "size", "cost"),
    [(two_sizes(), "S", 11), (two_sizes(peak_factor=1.25), "S", 11),
     (two_sizes(peak_factor=1.26), "L", 13), (two_sizes(18), "L", 18)],
)  # fmt: skip
def test_the_peak_must_fit_the_size(scenario, size, cost):
    result = solve(scenario)
    assert (result.to_dict()["dcs"][0]["size"], result.total_cost) == (size, cost)


def test_a_given_size_is_priced_and_held_to_its_limits():
    assert evaluate(two_sizes(), ["dc"], {"shop": "dc"}, sizes={"dc": "L"}).total_cost == 13
    assert price_network(two_sizes(18), ["dc"]).sizes == {"dc": "L"}
    for demand, size, words in ((6, "L", "least volume"), (11, "S", "capacity"), (8, "M", '"M"')):
        with pytest.raises((InputError, InfeasibleError), match=words):
            evaluate(two_sizes(demand), ["dc"], {"shop": "dc"}, sizes={"dc": size})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"sizes": "S"}, "sizes must be a list"),
        ({"sizes": [{"id": "S"}, {"id": "S"}]}, 'two sizes have the id "S"'),
        ({"sizes": [{"id": "closed"}]}, 'cannot be called "closed"'),
        ({"sizes": [{"id": "S", "capacity": -1}]}, "capacity"),
        ({"sizes": [{"id": "S", "closing_cost": 1}]}, "closing_cost"),
        ({"sizes": [{"id": "S"}], "existing": True}, "existing_size"),
        ({"sizes": [{"id": "S"}], "existing": True, "existing_size": "M"}, '"M"'),
        ({"lease_years": 1.5}, "whole"),
        ({"opening_cost": -1}, "opening_cost"),
    ],
)
def test_a_fault_is_named_with_its_site(change, words):
    document = scenario_to_dict(three_towns())
    document["sites"][1] |= change
    with pytest.raises(InputError, match=words) as raised:
        load(document)
    assert "east" in str(raised.value)


def test_inputs_that_cannot_act_are_warned_of():
    assert "nothing is charged" in " ".join(input_warnings(three_towns(closing_cost=5)))
    assert "cannot open" in " ".join(input_warnings(two_sizes(5, peak_factor=3)))


def refusal(scenario):
    with pytest.raises(InfeasibleError) as raised:
        solve(scenario)
    return raised.value.reason


def test_too_few_changes_are_explained_with_the_number_that_works():
    scenario = with_sizes().with_parameters(dc_count=3, max_changes=1)
    reason = refusal(scenario)
    assert "today's 1 DC to 3 takes at least 2 changes" in reason
    # Today's size needs 150 units, which leaves a third DC without any.
    assert "Set max_changes to 3," in reason
    assert solve(scenario.with_parameters(max_changes=3)).status == "optimal"
    assert refusal(scenario.with_parameters(max_changes=2))


def test_least_volumes_are_explained_with_those_that_work():
    scenario = three_towns(dc_count=2, min_volume=5)
    reason = refusal(scenario)
    assert "10 or more in all, but the whole demand is 8" in reason
    lowered = float(re.search(r'least volume of "east" to ([\d.]+),', reason)[1])
    assert solve(scenario.with_column("min_volume", np.array([5, lowered]))).total_cost == 26


def test_a_peak_that_does_not_fit_is_explained_with_numbers():
    assert re.search(r"18.*\b10\b.*peak", refusal(two_sizes(18, peak_factor=2)))


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_every_stated_limit_on_changes_works_and_is_the_lowest(first):
    followed = 0
    for seed in range(first, first + 100):
        document = changing_scenario(seed, ["sizes", "peak", "limit"])
        if ChangeOracle(document).optimum() is not None:
            continue
        if named := re.search(r"Set max_changes to (\d+)", refusal(load(document))):
            for limit in (int(named[1]) - 1, int(named[1])):
                document["parameters"]["max_changes"] = limit
                assert (ChangeOracle(document).optimum() is None) == (limit < int(named[1]))
            followed += 1
    assert followed
