"""Today's network has a price whatever it breaks, and each breach has a size."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_core import InputError, evaluate, load, solve
from lrp_core.analysis.today import price_today
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.saving import attach_for_report
from lrp_core.reports.briefing import baseline_of
from tests.samples import on_a_line, three_towns

ALL_WEST = dict.fromkeys("abc", "west")
ALL_WEST_COST = 7 + 1 * 10 + 2 * 30


def forbidding(scenario, *lanes):
    table = scenario.distance_table.copy()
    for lane in lanes:
        table[lane] = np.inf
    return replace(scenario, distance_table=table)


@pytest.mark.parametrize("assignments", [ALL_WEST, {"a": "west"}, {}])
@pytest.mark.parametrize(
    ("scenario", "breach"),
    [
        (three_towns(capacity=5), "Over capacity: west by 3 (60.0%)."),
        (
            three_towns(supply_limit=6, low_yield=100),
            "Over the supply limit: the supplier by 2 (33.3%).",
        ),
        (
            three_towns(max_distance=8),
            "Beyond the distance limit of 8 mi, by up to 22 mi: c; b, with a demand of 3.",
        ),
        (
            three_towns(service_distance=10, service_share=90),
            "Short of the promise of 90% of demand within 10 mi, by 15 points: it reaches 75%.",
        ),
        (
            three_towns(lost_sale_cost=99).with_pins({"c": "east"}),
            "Not served from the site that they are pinned to: c, with a demand of 2.",
        ),
        (three_towns(dc_count=2), "Too few DCs: 1, where the inputs ask for 2."),
        (three_towns().with_forced_sites(closed=["west"]), "Open, though forced closed: west."),
        (three_towns().with_forced_sites(open=["east"]), "Not open, though forced open: east."),
    ],
)
def test_a_broken_rule_is_listed_with_its_size_and_leaves_the_cost(scenario, breach, assignments):
    today = price_today(scenario, ["west"], assignments)
    assert (today.result.total_cost, today.breaches) == (ALL_WEST_COST, (breach,))


def test_every_breach_is_listed_and_not_only_the_first():
    scenario = three_towns(capacity=5, max_distance=20, supply_limit=1, max_dcs=0)
    said = [breach.split(":")[0] for breach in price_today(scenario, ["west"], {}).breaches]
    assert said == [
        *("Over capacity", "Over the supply limit"),
        *("Beyond the distance limit of 20 mi, by up to 10 mi", "Too many DCs"),
    ]


def test_a_limit_that_can_be_kept_is_not_lifted_with_another():
    today = price_today(three_towns(capacity=5, supply_limit=1), ["west", "east"], {"c": "west"})
    assert today.result.assignments == {"a": "east", "b": "west", "c": "west"}
    assert [breach.split(":")[0] for breach in today.breaches] == ["Over the supply limit"]


def test_one_customer_beyond_the_limit_lets_no_other_beyond_it():
    scenario = three_towns(max_distance=8, lost_sale_cost=50)
    today = price_today(scenario, ["west"], {"b": "west"})
    assert today.result.assignments == {"a": "west", "b": "west", "c": None}
    assert today.result.total_cost == 7 + 10 + 2 * 50
    assert today.breaches == (
        "Beyond the distance limit of 8 mi, by up to 2 mi: b, with a demand of 1.",
    )


def test_an_overfull_dc_takes_no_further_customer():
    today = price_today(three_towns(capacity=4), ["west", "east"], {"a": "west"})
    assert today.result.assignments == {"a": "west", "b": "east", "c": "east"}
    assert today.breaches == ("Over capacity: west by 1 (25.0%).",)


@pytest.mark.parametrize("assignments", [ALL_WEST, {}])
def test_forbidden_lanes_take_one_sentence_and_the_customers_longest_lane(assignments):
    today = price_today(forbidding(three_towns(), (0, 0), (1, 0)), ["west"], assignments)
    assert today.result.total_cost == 7 + 5 * 30 + 1 * 20 + 2 * 30
    assert today.breaches == (
        "Served on a forbidden lane: a; b, with a demand of 6. "
        "Each is charged for its longest lane.",
    )


def test_with_coordinates_a_forbidden_lane_is_estimated_like_the_others():
    places = [{"id": str(x), "x": x, "y": 0} for x in (0, 10, 40)]
    scenario = load(
        {
            "customers": [place | {"demand": 1} for place in places],
            "sites": places[:2],
            "distances": [[0, 15], [15, 0], [None, 45]],
        }
    )
    today = price_today(scenario, ["0"], {"40": "0"}).result
    assert today.evaluation.distance[2] == pytest.approx(1.5 * 40)


def test_a_dc_without_a_haul_pays_the_longest():
    scenario = three_towns().with_suppliers([{"id": "plant"}])
    scenario = replace(scenario, supplier_distances=np.array([[np.inf, 4.0]]))
    today = price_today(scenario, ["west"], ALL_WEST)
    assert today.result.total_cost == ALL_WEST_COST + 8 * 4
    assert today.breaches[0].startswith("No lane from a supplier: west, with 8.")


def test_a_network_that_drops_a_customer_reaches_the_report():
    entry = {"dcs": ["west"], "assignments": {"c": None}}
    inputs = Inputs(three_towns()).entering(today=entry)
    today = baseline_of(attach_for_report(solve(inputs.scenario), inputs))
    assert today.result.total_cost == 7 + 10
    assert today.breaches[0].startswith(
        "Dropped, though they must be served: c, with a demand of 2"
    )


@given(
    st.lists(st.sampled_from(["west", "east"]), min_size=3, max_size=3),
    st.fixed_dictionaries(
        {
            "capacity": st.none() | st.integers(0, 9),
            "max_distance": st.none() | st.integers(0, 31),
            "supply_limit": st.none() | st.integers(0, 12),
            "dc_count": st.none() | st.integers(1, 2),
        }
    ),
)
def test_there_is_a_breach_exactly_where_the_evaluator_refuses(dcs, rules):
    assignments, opened = dict(zip("abc", dcs, strict=True)), sorted(set(dcs))
    today = price_today(three_towns(**rules), opened, assignments)
    assert today.result.total_cost == evaluate(three_towns(), opened, assignments).total_cost
    try:
        evaluate(three_towns(**rules), opened, assignments)
        assert not today.breaches
    except InputError:
        assert today.breaches


def test_twenty_faulty_lanes_make_one_sentence():
    customers = {f"c{at}": (at + 10, {"demand": 1}) for at in range(20)}
    scenario = on_a_line(customers, {"dc": (0, {})}, max_distance=5)
    with pytest.raises(InputError) as refusal:
        evaluate(scenario, ["dc"], dict.fromkeys(customers, "dc"))
    assert refusal.value.problems == (
        'Customer "c19" is served from "dc", 29 mi away, beyond the distance limit. '
        "The same goes for c0; c1; c2 and 16 more.",
    )


def test_the_retailer_has_a_network_today_that_keeps_the_rules():
    today = baseline_of(best := solve(load("retailer")))
    assert (len(today.result.open_sites), today.breaches) == (3, ())
    assert today.result.total_cost > best.total_cost
