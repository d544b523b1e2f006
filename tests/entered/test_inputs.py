from dataclasses import replace

import numpy as np
import pytest

from lrp_core import GASettings, load, solve, sweep, write_report
from lrp_core.analysis.batch import Solver
from lrp_core.analysis.differences import differing_inputs
from lrp_core.entered.carry_over import carried_over, leaving_behind, with_customers_split
from lrp_core.entered.cells import with_rows
from lrp_core.entered.descriptions import differences
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.matching import matching_inputs
from lrp_core.entered.saving import attach_inputs, saved_inputs, varied_inputs
from lrp_core.io.files import File, read_file
from lrp_core.io.saved_file import saved_to_json
from lrp_core.io.store import read_saved
from lrp_core.model.inputs.parameters import YIELD_KEYS
from tests.samples import DATA, three_towns

DASKIN = Inputs(load("daskin49"))


def reopened(result, inputs):
    return saved_inputs(
        read_saved(File("s.json", saved_to_json(attach_inputs(result, inputs)).encode()))
    )


def test_an_entry_that_changes_nothing_is_none_unless_it_confirms_a_placeholder():
    assert DASKIN.entering(dc_count=4).entering(dc_count=6) == DASKIN
    inputs = Inputs(replace(three_towns(), placeholders=("road_factor", "lead_time")))
    assert inputs.entering(road_factor=1).scenario.placeholders == ("lead_time",)


def test_times_keep_their_days_by_any_way_round_the_periods():
    inputs = DASKIN.with_period("week").with_cells("sites", "lead_time", {"Albany, NY": 2.0})
    scenario = inputs.with_period("year").with_period("day").scenario
    assert scenario.values("lead_time")[:3] == pytest.approx([7, 14, 7])
    assert inputs.with_period("day").ranges.low_duration == pytest.approx((3.5, 21))
    retailer = Inputs(load("retailer"))
    assert retailer.with_period("month").with_period(None).with_period("year") == retailer


def test_the_table_of_sites_starts_from_the_draw_on_show_and_keeps_what_was_typed():
    first = DASKIN.with_yields("drawn").with_yields("by_site")
    first = first.with_cells("sites", "low_yield", {"Albany, NY": 7.0})
    second = first.with_yields("drawn").entering(yield_seed=5)
    expected = second.scenario.values("low_yield").copy()
    expected[1] = 7
    assert second.with_yields("by_site").scenario.values("low_yield").tolist() == expected.tolist()
    assert second.with_yields("same").scenario.fingerprint == DASKIN.scenario.fingerprint


@pytest.mark.parametrize(
    ("ranges", "fault", "mended"),
    [
        ({"low_yield_range": [80, 20]}, "smaller value first", {"low_yield_range": [20, 80]}),
        (
            {"low_yield_range": [90, 95], "high_yield_range": [10, 20]},
            "Exchange the two",
            {"low_yield_range": [10, 20], "high_yield_range": [90, 95]},
        ),
    ],
)
def test_a_reversed_range_is_refused_with_advice_that_works(ranges, fault, mended):
    inputs = DASKIN.entering(yields="drawn", **ranges)
    assert fault in inputs.faults[0]
    assert inputs.entering(**mended).faults == ()


def test_drawn_days_stay_in_their_range():
    inputs = DASKIN.with_period("year").entering(
        yields="drawn", low_duration_range=[1 / 365, 5 / 365]
    )
    days = 365 * inputs.scenario.values("low_duration")
    assert (days.min() > 0.99, days.max() < 5.01, len(set(days)) > 40) == (True,) * 3


def test_which_data_a_scenario_is():
    scenario = load("daskin49").with_parameters(dc_count=2, rent_change=10)
    assert matching_inputs(scenario.with_forced_sites(["Austin, TX"])).is_built_in
    assert not matching_inputs(scenario.with_column("demand", 2 * scenario.demand)).is_built_in


@pytest.mark.parametrize("vary", [{"dc_count": [3]}, {"low_yield": [10]}, {"rent_change": [30]}])
def test_a_swept_point_keeps_its_data_its_draws_and_its_solver(vary):
    start = DASKIN.entering(yields="drawn", yield_seed=3, population=8)
    (point,) = sweep(start.scenario.inheriting(*vary), vary)
    inputs = varied_inputs(point.result, start)
    assert (inputs.data, inputs["yield_seed"], inputs["population"]) == (start.data, 3, 8)
    assert inputs.scenario.fingerprint == point.result.scenario.fingerprint
    assert inputs["yields"] == ("drawn_and_edited" if "low_yield" in vary else "drawn")


def test_a_saved_scenario_brings_back_the_data_as_it_came():
    data = load(DATA / "formats" / "saved-2-routes.json")
    inputs = Inputs(data).with_cells("sites", "fixed_cost", {data.sites.ids[0]: 1.0})
    inputs = inputs.with_table("suppliers", with_rows(data.suppliers, data.suppliers.ids[::-1]))
    back = reopened(solve(inputs.scenario), inputs)
    assert (back, back.data.fingerprint) == (inputs, data.fingerprint)


def test_a_file_of_the_command_keeps_the_settings_of_the_ga(lrp, tmp_path):
    flags = ("--set", "dc_count=3", "--seed", 2, "--population", 9, "--time-limit", 99)
    assert lrp("report", "daskin88", *flags, "-o", tmp_path / "a.json")[0] == 0
    assert lrp("report", tmp_path / "a.json", "-o", tmp_path / "b.json")[0] == 0
    inputs = saved_inputs(read_saved(read_file(tmp_path / "b.json")))
    assert (inputs.data.name, inputs["dc_count"]) == ("daskin88", 3)
    assert inputs.solver == Solver("ga", 2, 99, GASettings(9))


def test_entries_that_do_not_give_the_saved_scenario_are_not_believed(solved49, tmp_path):
    claimed = {"data": "daskin49", "dc_count": 2, "population": 9}
    (path,) = write_report(replace(solved49, entered=claimed), tmp_path / "a.json")
    assert saved_inputs(read_saved(read_file(path))).entries == {"population": 9}


def test_entries_go_over_to_a_corrected_file_unless_the_file_changed_them():
    earlier = Inputs(three_towns()).entering(holding_cost=4, lead_time=2, seed=3)
    earlier = earlier.with_cells("sites", "fixed_cost", {"west": 70.0, "east": 90.0})
    corrected = three_towns(lead_time=5, order_cost=1).with_column(
        "fixed_cost", np.array([7.0, 11])
    )
    inputs, left_behind = carried_over(earlier, corrected, given={"lead_time", "order_cost"})
    assert inputs.scenario.values("fixed_cost").tolist() == [70, 11]
    assert [inputs[key] for key in ("holding_cost", "lead_time", "order_cost", "seed")] == [
        4,
        5,
        1,
        3,
    ]
    assert left_behind == [
        "Lead time L: 2 (the file gives its own)",
        "Fixed cost f (the file has changed or dropped east)",
    ]
    assert leaving_behind(inputs, ["holding_cost"])["holding_cost"] == 1


def test_a_file_in_another_period_keeps_the_days_and_not_the_costs_per_period():
    earlier = Inputs(three_towns(period="year")).entering(lead_time=14 / 365, holding_cost=52)
    inputs, left_behind = carried_over(earlier, three_towns(period="week"), given={"period"})
    assert (inputs["lead_time"], inputs["holding_cost"]) == (pytest.approx(2), 1)
    assert left_behind == ["Holding cost: 52 per unit and year (the file counts in other units)"]


def test_splitting_keeps_the_entries():
    inputs = Inputs(three_towns()).entering(capacity=4.0, seed=3)
    parts = with_customers_split(
        inputs.entering(today={"dcs": ["west"], "assignments": {"a": "west"}})
    )
    assert (parts["capacity"], parts["seed"], parts.scenario.demand.max()) == (4, 3, 2)
    assert parts.today.assignments == {f"a ({part}/3)": "west" for part in (1, 2, 3)}


def test_differences_name_every_kind_of_entry():
    after = DASKIN.entering(dc_count=4, yield_seed=2, method="sa")
    assert differences(DASKIN, after.with_cells("sites", "capacity", {"Albany, NY": 5.0})) == [
        "Number of DCs P 6 → 4",
        "Seed of the random yields 0 → 2",
        "Method Hybrid GA → Simulated annealing",
        "Capacity C unedited → edited for 1 site",
    ]


def test_a_hand_in_from_the_command_has_its_exercise(lrp, tmp_path):
    flags = ("daskin49", "--student", "Seat 3", "-o", tmp_path / "h.json")
    assert lrp("report", *flags, "--exercise", 11)[::2] == (
        2,
        "--exercise must be from 1 to 10, not 11.\n",
    )
    assert lrp("report", *flags, "--exercise", 3, "--mutation-rate", 0.2)[0] == 0
    table = lrp("hand-ins", tmp_path / "h.json")[1]
    assert ("3. The price of serving everyone" in table, "Mutation rate: 0.2" in table) == (
        True,
        True,
    )


@pytest.mark.parametrize("entry", [{"low_yield": 30}, {"low_yield": 100}, {"low_duration": 2}])
def test_a_shortage_that_is_given_in_part_keeps_the_placeholders_that_python_keeps(entry):
    data = replace(three_towns(), placeholders=("road_factor", "low_yield"))
    assert Inputs(data).entering(**entry).placeholders == data.with_parameters(**entry).placeholders
    assert Inputs(data).confirming(YIELD_KEYS).placeholders == ("road_factor",)


def test_draws_keep_two_decimals_where_those_stay_in_the_range():
    inputs = DASKIN.with_period("year").entering(yields="drawn", low_duration_range=[0.01, 0.05])
    assert set(inputs.scenario.values("low_duration")) == {0.01, 0.02, 0.03, 0.04, 0.05}


def test_a_typed_time_outlasts_a_file_that_left_it_unchanged():
    earlier = Inputs(three_towns()).with_period("year").with_period("month").entering(lead_time=2)
    corrected = three_towns(order_cost=1)
    assert carried_over(earlier, corrected, {"lead_time", "order_cost"}).inputs["lead_time"] == 2


def test_a_change_of_period_is_no_change_of_the_times():
    retailer = Inputs(load("retailer"))
    after = retailer.with_period("month").entering(holding_cost=27.5)
    assert differing_inputs([retailer.scenario, after.scenario]) == {
        "Period": ["year", "month"],
        "Holding cost ($ per pallet and period)": ["330", "27.5"],
    }
