"""Each remedy and figure is taken from the text of its message, and then followed."""

import re
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import InfeasibleError, InputError, evaluate, load, solve, split_large_customers
from lrp_core.model.inputs import validation
from lrp_core.model.warnings import SPLIT_HINT, input_warnings, result_warnings
from tests.oracle import EVERYDAY, Oracle, tiny_scenario, with_everyday, with_unreliable
from tests.samples import on_a_line, three_towns


def setting(**changes):
    return lambda scenario: scenario.with_parameters(**changes)


def in_rows(key, value):
    return lambda s: s.with_column(key, np.full(len(s.table_of(key)), value))


def without_limits(scenario):
    free = scenario.inheriting("capacity", "supply_limit").with_pins({})
    return free.with_parameters(capacity=None, supply_limit=None, max_distance=None)


REMEDIES = {
    "promise less": setting(service_share=1),
    "allow a longer distance": setting(service_distance=1e4),
    "allow more DCs": setting(dc_count=None, max_dcs=None),
    "free a site that is forced closed": lambda s: s.with_forced_sites(),
    "raise the capacity": setting(capacity=1e9),
    "raise the sites' own capacities": in_rows("capacity", 1e9),
    "raise a limit": setting(supply_limit=1e9),
    "add a supplier": lambda s: s.with_suppliers([{"id": "old"}, {"id": "new"}]),
    "loosen a limit": without_limits,
    "loosen the limits": without_limits,
    "free the pins": lambda s: s.with_pins({}),
    "split it into parts": split_large_customers,
    "set a lost-sale penalty so that customers may be dropped": setting(lost_sale_cost=50),
    "set a margin lost (lost_margin) so that customers may be dropped": setting(lost_margin=50),
    "give the must-serve customers a margin lost (lost_margin) in their own rows": in_rows(
        "lost_margin", 50
    ),
    "hold no reserve": setting(surge=None),
    "raise the lost-sale penalty u": setting(lost_sale_cost=1e4),
    "raise the margin lost": setting(lost_margin=1e4),
    "raise the lost-sale penalty u in the customers' own rows": in_rows("lost_sale_cost", 1e4),
    "serve everyone": setting(lost_sale_cost=None, lost_margin=None),
}


def offered(message):
    """Return the remedies in a message's last sentence. One that is not listed above fails."""
    sentence = message.removesuffix(".").rpartition(". ")[2]
    sentence = sentence[0].lower() + sentence[1:]
    return [REMEDIES[words] for words in re.split(r", (?:or |and if that .*?, )?", sentence)]


def refusal(scenario):
    with pytest.raises(InfeasibleError) as caught:
        solve(scenario, "exact")
    return caught.value.reason


def figure(pattern, message):
    return float(re.search(pattern.replace("#", r"([\d,.]*\d)"), message)[1].replace(",", ""))


SHORT = three_towns(dc_count=1, capacity=6)
PACKED = on_a_line(
    {name: (0, {"demand": 6}) for name in "abc"}, {"x": (0, {}), "y": (1, {})}, capacity=10
)
PROMISED = {"service_distance": 10, "service_share": 90, "lost_sale_cost": 99}
IMPOSSIBLE = {
    "capacity": SHORT,
    "all sites in use": three_towns(capacity=3),
    "a closed site": three_towns(capacity=6).with_forced_sites(closed=["east"]),
    "own capacities": in_rows("capacity", 6)(SHORT),
    "must-serve rows": in_rows("lost_sale_cost", np.inf)(SHORT),
    "rows without a margin": in_rows("lost_margin", np.inf)(SHORT.with_parameters(period="year")),
    "a period": SHORT.with_parameters(period="year"),
    "supply": three_towns(supply_limit=7),
    "supply for pins": three_towns(supply_limit=7, lost_sale_cost=9).with_pins(
        {"a": "west", "c": "east"}
    ),
    "supply for a promise": three_towns(supply_limit=7, **PROMISED),
    "capacity for a promise": SHORT.with_parameters(**PROMISED | {"service_distance": 50}),
    "too few for a promise": three_towns(dc_count=1, **PROMISED),
    "too far for a promise": three_towns(**PROMISED | {"service_distance": 5}),
    "packing": PACKED,
    "packing for a promise": PACKED.with_parameters(**PROMISED),
    "covering": three_towns(dc_count=1, max_distance=15),
    "a large customer": three_towns(capacity=4.5),
    "a large customer far from the large DC": three_towns(max_distance=15).with_column(
        "capacity", np.array([4.0, 50.0])
    ),
}


@pytest.mark.parametrize("scenario", IMPOSSIBLE.values(), ids=IMPOSSIBLE)
def test_each_remedy_makes_an_impossible_scenario_possible(scenario):
    for remedy in offered(refusal(scenario)):
        assert solve(remedy(scenario), "exact").status == "optimal"


@pytest.mark.parametrize("name", ["daskin49", "retailer"])
def test_the_largest_promise_that_is_named_can_be_kept(name):
    scenario = load(name).with_parameters(dc_count=6, service_distance=200, service_share=80)
    most = figure("at most #%", refusal(scenario))
    kept = solve(scenario.with_parameters(service_share=most), "exact")
    assert most <= 100 * kept.evaluation.near_share < most + 0.1


@settings(max_examples=120)
@given(st.integers(0, 10**6), st.sets(st.sampled_from((*EVERYDAY, "suppliers", "limits"))))
def test_any_promise_that_is_named_can_be_kept(seed, features):
    document = with_everyday(tiny_scenario(seed), {*features, "promise"}, seed)
    document = with_unreliable(document, features, seed)
    document["parameters"]["service_share"] = 100
    try:
        solve(load(document), "exact")
    except (InfeasibleError, InputError) as error:
        if "% of demand can be" in str(error):
            document["parameters"]["service_share"] = figure("at most #%", str(error))
            assert Oracle(document).optimum() is not None


def far_town(**parameters):
    return on_a_line({"a": (123.44, {"demand": 1})}, {"dc": (0, {})}, **parameters)


@pytest.mark.parametrize("pins", [{}, {"a": "dc"}])
def test_a_distance_that_is_named_is_enough_as_the_limit(pins):
    scenario = far_town(max_distance=100).with_pins(pins)
    limit = figure("is # mi away", refusal(scenario))
    assert solve(scenario.with_parameters(max_distance=limit)).open_sites == ["dc"]
    with pytest.raises(InputError) as caught:
        evaluate(scenario, ["dc"], {"a": "dc"})
    limit = figure("# mi away", str(caught.value))
    assert evaluate(scenario.with_parameters(max_distance=limit), ["dc"], {"a": "dc"}).dcs


def test_the_supply_that_is_named_does_arrive():
    scenario = far_town(supply_limit=1003, demand_factor=2000)  # 902.7 arrive
    most = figure("at most # arrive", refusal(scenario))
    assert solve(scenario.with_parameters(demand_factor=most)).dcs[0].demand == 902


def test_a_run_that_was_cut_short_succeeds_with_more_time(monkeypatch):
    stop, scenario = threading.Event(), three_towns(capacity=5)
    stop.set()

    def halted(_, halt):
        halt[0] = True

    with monkeypatch.context() as patch:
        patch.setattr("lrp_core.solvers.formulation.build_problem", halted)
        with pytest.raises(InfeasibleError, match="give it more time"):
            solve(scenario, stop=stop)
    assert solve(scenario).total_cost == 16 + 20


@pytest.mark.parametrize(
    "scenario",
    [
        three_towns(lost_sale_cost=0.1),
        three_towns(lost_margin=0.1),
        in_rows("lost_sale_cost", 0.1)(three_towns()),
        three_towns(lost_sale_cost=99, capacity=1),
        load("daskin49").with_parameters(surge=25),
    ],
    ids=["penalty", "margin", "own penalties", "capacity", "reserve"],
)
def test_each_remedy_for_dropping_everyone_serves_them(scenario):
    warning = result_warnings(solve(scenario))[0]
    assert warning.startswith("Nearly everyone is dropped")
    remedies = offered(warning)
    for remedy in remedies[:1] if "if that is not enough" in warning else remedies:
        assert solve(remedy(scenario)).evaluation.served_share > 0.9


YEARLY = {"period": "year", "lead_time": 0.1, "low_duration": 0.1}


@pytest.mark.parametrize(
    ("slip", "suggestion"),
    [
        ({"safety_factor": 97.5}, r"% is ([\d.]*\d)"),
        ({"service_distance": 10, "service_share": 0.95}, r"mean ([\d.]+)\?"),
        ({"downtime": 0.05, "emergency_cost": 9}, r"mean ([\d.]+)\?"),
        ({"surge": 0.25}, r"mean ([\d.]+)\?"),
        ({"high_yield": 1, "low_yield": 0.6}, r"mean ([\d.]+)\?"),
        ({"demand_factor": 20}, r"% is ([\d.]*\d)"),
        ({"road_factor": 30}, r"have ([\d.]*\d)"),
        (YEARLY | {"lead_time": 14}, r'mean "(.*)"'),
        (YEARLY | {"low_duration": 21}, r'mean "(.*)"'),
        (YEARLY | {"holding_cost": 0.2}, r'as in "(.*)"'),
        (YEARLY | {"inventory_weight": 10}, r"set it to (\d)"),
    ],
)
def test_the_value_that_a_warning_suggests_ends_it(slip, suggestion):
    scenario = load("daskin49").with_parameters(**{"inventory_weight": 1} | slip)
    warnings = input_warnings(scenario)
    assert warnings
    for warning in warnings:
        key, text = re.search(r"\((\w+)\)", warning)[1], re.search(suggestion, warning)[1]
        scenario = scenario.with_parameters(**{key: validation.parse_parameter(key, text)})
    assert input_warnings(scenario) == []
    assert scenario.parameters["low_yield"] == 60


def test_a_warning_names_the_row_whose_own_value_is_the_slip():
    scenario = three_towns(**YEARLY).with_suppliers([{"id": "Plant", "lead_time": 14}])
    (warning,) = input_warnings(scenario)
    supplier, time = re.search(r'of supplier "(.*?)".*mean "(.*)"', warning).groups()
    assert input_warnings(scenario.with_parameters(**{f"{supplier}.lead_time": time})) == []


def test_no_warning_suggests_the_value_that_it_warns_of():
    (warning,) = input_warnings(three_towns(period="day", lead_time=400))
    assert "Did you mean" not in warning


@pytest.mark.parametrize(
    ("scenario", "words", "remedy"),
    [
        (three_towns(dc_count=1, max_dcs=2), "Let the solver choose it", setting(dc_count=None)),
        (
            in_rows("lost_sale_cost", np.inf)(three_towns(lost_margin=5)),
            "Give them a lost_margin of none",
            in_rows("lost_margin", np.inf),
        ),
        (three_towns(capacity=4.5), SPLIT_HINT, split_large_customers),
        (three_towns(capacity=0.01), "in the same unit and period", setting(capacity=10)),
    ],
)
def test_the_step_that_a_warning_names_ends_it(scenario, words, remedy):
    (warning,) = input_warnings(scenario)
    assert words in warning
    assert input_warnings(remedy(scenario)) == []


@pytest.mark.parametrize("size", [(200_001, 10), (10, 10_001), (100_000, 1_000)])
def test_each_remedy_for_too_large_a_scenario_is_enough(size):
    with pytest.raises(InputError) as caught:
        validation.check_size(*size)
    ways = {"merge nearby customers": (5, size[1]), "list fewer candidate sites": (size[0], 5)}
    for words in str(caught.value).lower().removesuffix(".").rpartition(". ")[2].split(" or "):
        validation.check_size(*ways[words])


def test_the_examples_in_refusals_of_an_input_are_accepted():
    def refused(**changes):
        with pytest.raises(InputError) as caught:
            three_towns().with_parameters(**changes)
        return str(caught.value)

    time = re.search(r'such as "(.*?)"', refused(lead_time="soon"))[1]
    period = re.search(r"period=(\w+)", refused(lead_time=time))[1]
    key = re.search(r'Did you mean "(\w+)"', refused(capacty=9))[1]
    assert "without quotes, and with a decimal point" in refused(capacity="9,5")
    assert "both a yield" in refused(low_yield=0, high_duration=0)
    mended = three_towns().with_parameters(
        lead_time=time, period=period, high_duration=0, **{key: 9.5}
    )
    assert (mended.parameters["lead_time"], mended.parameters["capacity"]) == (10 / 365, 9.5)
