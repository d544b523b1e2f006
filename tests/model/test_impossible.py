import pytest

from lrp_core import InfeasibleError, load, solve
from tests.samples import on_a_line, three_towns

METHODS = ("ga", "ga-paper", "sa", "exact")


def reason(scenario, method="ga"):
    with pytest.raises(InfeasibleError) as caught:
        solve(scenario, method)
    assert caught.value.proven
    return str(caught.value)


def test_a_customer_out_of_reach_is_named_with_its_nearest_site():
    message = reason(three_towns(max_distance=8))
    assert 'Customer "b" must be served' in message
    assert '"west", is 10.0 mi away and the distance limit is 8 mi' in message


def test_demand_against_capacity():
    message = reason(load("daskin49").with_parameters(lost_sale_cost=None, capacity=40_000))
    assert (
        "Demand of 247,052 must be served, but 6 DCs can give a capacity of at most 240,000"
        in message
    )


def test_more_forced_sites_than_dcs():
    message = reason(three_towns(dc_count=1).with_forced_sites(open=["west", "east"]))
    assert "2 sites are forced open (west; east), but the number of DCs (dc_count) is 1" in message


@pytest.mark.parametrize("method", METHODS)
def test_packing_that_only_a_search_rules_out(method):
    customers = {name: (0, {"demand": 6}) for name in "abc"}
    scenario = on_a_line(customers, {"x": (0, {}), "y": (1, {})}, capacity=10)
    assert "cannot serve 3 must-serve customers" in reason(scenario, method)


@pytest.mark.parametrize("method", METHODS)
def test_covering_that_only_a_search_rules_out(method):
    scenario = load("daskin49").with_parameters(lost_sale_cost=None, max_distance=300)
    assert "distance limit of 300 mi" in reason(scenario, method)


@pytest.mark.parametrize(
    ("scenario", "said"),
    [
        (
            three_towns(dc_count=1, service_distance=10, service_share=90),
            "at most 75% of demand can be within 10 mi of 1 DC",
        ),
        (
            three_towns(service_distance=5, service_share=90),
            "at most 87.5% of demand can be within 5 mi of any site",
        ),
        (three_towns(min_dcs=2, max_dcs=1), "(min_dcs) is 2, but the greatest number"),
        (three_towns(min_dcs=3), "only 2 sites may open"),
        (three_towns(max_distance=25).with_pins({"a": "east"}), "which is 30.0 mi away"),
        (
            three_towns(capacity=5).with_pins({"a": "east", "c": "east"}),
            'Demand of 7 is pinned to "east", whose capacity is 5',
        ),
    ],
)
def test_everyday_rules_that_cannot_hold(scenario, said):
    assert said in reason(scenario)
