"""Every changed input is named, with its place."""

from dataclasses import replace

import numpy as np
import pytest

from lrp_core import SweepPoint, evaluate, load, solve
from lrp_core.analysis.differences import differing_inputs
from lrp_core.analysis.sweep import network_letters
from lrp_core.entered.descriptions import differences
from lrp_core.entered.inputs import Inputs
from lrp_core.wording.numbers import readable
from lrp_ui.state.runs import Run
from tests.samples import three_towns


def test_a_rows_own_value_is_named_by_its_row():
    before = three_towns()
    after = before.with_column("fixed_cost", [7, 452.835887134]).with_column("demand", [5, 3, 2])
    assert differing_inputs([before, after.with_parameters(capacity=9)]) == {
        "b: demand D (units per period)": ["1", "3"],
        "east: fixed cost f (money per period)": ["9", "452.84"],
        "Capacity C (units per period)": ["no limit", "9"],
    }


def test_a_change_smaller_than_the_rounding_still_shows():
    pair = [three_towns(order_cost=cost) for cost in (452.835887134, 452.835887135)]
    assert list(differing_inputs(pair).values()) == [["452.835887134", "452.835887135"]]


def test_places_and_pins_are_named_where_they_differ():
    before = three_towns().with_pins({"a": "west"})
    sites, table = before.sites.take(np.array([0])), before.distance_table[:, :1] + [[0], [0], [1]]
    after = replace(before.with_pins({"a": "west", "b": "west"}), sites=sites, distance_table=table)
    assert differing_inputs([before, after]) == {
        "Candidate sites": ["2", "1, without east"],
        "Pinned customers": ["1 unchanged", "b → west and 1 unchanged"],
        "Distances": ["table", "table with 1 other lane"],
    }


def test_a_whole_column_is_one_phrase_with_every_site_at_hand(solved49):
    before = Inputs(load("daskin49"))
    after = before.with_cells("sites", "order_cost", dict.fromkeys(before.data.sites.ids, 3.0))
    run = Run(2, after, solve(after.scenario), Run(1, before, solved49))
    assert run.changed_inputs == [
        "Order cost F of 49 sites (Sacramento, CA; Albany, NY and 47 more), money per order 10 → 3"
    ]
    assert [line.split(":")[0] for line in run.every_change] == list(before.data.sites.ids)


def test_a_column_compared_across_periods_is_not_called_daily():
    yearly = load("retailer")
    weekly = yearly.with_parameters(period="week").with_column("demand", yearly.demand / 52)
    (title,) = (title for title in differing_inputs([yearly, weekly]) if "Demand" in title)
    assert title.endswith("86 more), pallets per period")


def test_values_that_only_change_places_do_not_read_alike():
    before = load("daskin49")
    after = before.with_column("fixed_cost", np.roll(before.values("fixed_cost"), 1))
    ((was, now),) = differing_inputs([before, after]).values()
    assert now == f"other values, {was}"


def test_an_edit_of_todays_network_names_the_customer_and_its_sites():
    before = Inputs(three_towns().with_today([], {"a": "west", "b": "west", "c": "east"}))
    after = before.entering(
        today=before.today.with_assignments({"a": "east", "b": None, "c": "east"}).entry
    )
    assert differences(before, after) == [
        "Today's DC of a west → east",
        "Today's DC of b west → dropped",
    ]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        *((452.835887134, "452.84"), (0.001234567891, "0.00123"), (1234567.891, "1,234,568")),
        *(
            (99.9999, "99.9999"),
            (0.1 + 0.2, "0.3"),
            (12345.67, "12,345.67"),
            (12345678, "12,345,678"),
        ),
    ],
)
def test_typed_figures_stay_and_worked_out_ones_are_rounded(value, text):
    assert readable(value) == text


def test_a_dc_that_does_and_costs_nothing_makes_no_other_network():
    def letters(scenario):
        results = [
            evaluate(scenario, dcs, dict.fromkeys("abc", "west"))
            for dcs in (["west"], ["west", "east"])
        ]
        return network_letters([SweepPoint({}, result, "", "") for result in results])

    assert letters(three_towns().inheriting("fixed_cost")) == ["A", "A"]
    assert letters(three_towns()) == ["A", "B"]
