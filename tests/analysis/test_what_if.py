from dataclasses import replace

import pytest

from lrp_core import InfeasibleError, InputError, load, price_network, solve
from lrp_core.analysis.batch import Batch
from lrp_core.analysis.compare import network_change, verdict
from lrp_core.analysis.differences import differing_inputs
from lrp_core.analysis.examples import EXAMPLES, example
from lrp_core.analysis.outage import stress
from lrp_core.analysis.service import share_within
from lrp_core.analysis.worth import shortcuts
from lrp_core.reports.text import run_description
from tests.samples import on_a_line, three_towns


def test_network_change():
    before, after = solve(three_towns()), solve(three_towns(dc_count=1, lost_sale_cost=20))
    change = network_change(before, after)
    assert (change.kept, change.closed, change.dropped, change.moved) == (
        ["west"],
        ["east"],
        ["c"],
        [],
    )
    assert network_change(after, before).won_back == ["c"]
    assert verdict(before, after) == "Costs 31 more (119.2%)."
    assert differing_inputs([before.scenario, after.scenario]) == {
        "Number of DCs P": ["solver chooses", "1"],
        "Lost-sale penalty u (mi)": ["must be served", "20"],
    }


def test_unrelated_scenarios_are_called_so(solved49):
    other = solve(three_towns(distance_unit="km"))
    assert network_change(solved49, other).summary.startswith("They have no customer in common")
    assert "Lost-sale penalty u (mi or km)" in differing_inputs([solved49.scenario, other.scenario])


def test_a_difference_inside_the_gaps_is_called_noise(solved49):
    other = solve(solved49.scenario.with_parameters(low_yield=50))
    assert verdict(solved49, other).endswith("a small difference.")
    assert "may be search noise" in verdict(solved49, replace(other, lower_bound=300_000))


@pytest.mark.parametrize(("bound", "shown"), [(1234.75, "1,234"), (12.39, "12.3"), (0, "0")])
def test_a_bound_is_never_shown_rounded_up(solved49, bound, shown):
    assert run_description(replace(solved49, lower_bound=bound)).endswith(f"less than {shown}.")


def test_the_examples_are_proven_and_differ():
    results = [example(name) for name in EXAMPLES]
    assert {result.status for result in results} == {"optimal"}
    assert len({result.total_cost for result in results}) == len(EXAMPLES)


class TestTodaysNetwork:
    def test_customers_go_where_they_are_cheapest(self):
        result = price_network(three_towns(dc_count=2), ["east"])
        assert (result.total_cost, result.quality) == (9 + 150 + 20, "priced as given")

    def test_given_lanes_are_kept_and_the_rest_fit_the_capacities(self):
        result = price_network(three_towns(capacity=7), ["west", "east"], {"c": "west"})
        assert result.assignments == {"a": "west", "b": "east", "c": "west"}

    def test_a_given_lane_to_a_closed_site(self):
        with pytest.raises(InputError, match='"a" is served from "east", which is not open'):
            price_network(three_towns(), ["west"], {"a": "east"})

    def test_too_little_capacity(self):
        with pytest.raises(InfeasibleError, match="capacity of at most 7"):
            price_network(three_towns(capacity=7), ["west"])


class TestStress:
    def test_reassignment_respects_capacity(self):
        outages = stress(solve(three_towns(capacity=6, lost_sale_cost=40)), Batch())
        # Without west: east keeps c and takes b, and a is dropped. Without east: c is dropped.
        found = [(outage.site, outage.extra_cost, outage.demand_lost) for outage in outages]
        assert found == [("west", 200 + 20 - 10, 5), ("east", 80, 2)]

    def test_must_serve_demand_that_is_stranded(self):
        outages = stress(solve(three_towns(max_distance=25)), Batch())
        assert [(outage.site, outage.stranded_demand) for outage in outages] == [
            ("west", 5),
            ("east", 2),
        ]

    def test_the_only_dc(self):
        (outage,) = stress(solve(three_towns(dc_count=1, lost_sale_cost=40)), Batch())
        assert (outage.extra_cost, outage.demand_lost) == (8 * 40 - 70, 8)


def test_ignoring_yield_picks_the_unreliable_site():
    unreliable = {"low_yield": 0, "low_duration": 3, "high_duration": 1}  # a factor of 2
    sites = {"flaky": (0, unreliable), "steady": (0, {"low_yield": 100, "fixed_cost": 1})}
    costs = {"order_cost": 2, "inbound_fixed_cost": 0, "inventory_weight": 1, "safety_factor": 0}
    best = solve(on_a_line({"a": (0, {"demand": 100})}, sites, **costs))
    ignoring_yield, _, everyone = shortcuts(best, Batch())
    assert (best.total_cost, ignoring_yield.result.total_cost) == pytest.approx((21, 40))
    assert everyone.finding == "The same design: no difference here."


def test_no_shortcut_beats_the_optimum():
    best = solve(load("daskin88"))
    assert all(way.result.total_cost >= best.lower_bound for way in shortcuts(best, Batch()))


def test_service_counts_dropped_demand_as_unserved():
    result = solve(three_towns(dc_count=1, lost_sale_cost=20))
    assert share_within(result.evaluation, [0, 9, 10, 99]).tolist() == [5 / 8, 5 / 8, 6 / 8, 6 / 8]


def test_a_given_network_says_which_pins_and_promise_it_cannot_keep():
    scenario = three_towns(service_distance=10, service_share=100).with_pins({"c": "east"})
    result = price_network(scenario, ["west"])
    assert result.total_cost == 7 + 10 + 60
    assert "pins of c" in result.notices[0]
    assert "75% of demand is within 10 mi" in result.notices[1]


def test_an_outage_frees_the_pins_of_the_lost_dc():
    result = solve(three_towns(min_dcs=2, handling_cost=1).with_pins({"c": "east"}))
    extra = {outage.site: outage.extra_cost for outage in stress(result, Batch())}
    assert extra == pytest.approx({"west": 5 * 30 + 10, "east": 2 * 30})
