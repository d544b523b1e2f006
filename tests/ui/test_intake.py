import shlex
from dataclasses import replace

import pytest

from lrp_core import solve
from lrp_core.io.files import File, read_file
from lrp_core.io.scenario_file import scenario_to_json
from lrp_core.reports.workbook import report_workbook
from lrp_ui.data.advice import for_page
from lrp_ui.state import uploading
from lrp_ui.state.desk import Desk
from lrp_ui.state.intake import NEW, Intake
from tests.samples import DATA, INPUTS, workbook
from tests.ui.visits import imported, starting_inputs, towns

TABLES = sorted({*INPUTS.glob("*.*"), *(DATA / "tables").glob("*/*.*")})


@pytest.mark.parametrize("path", TABLES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_every_choice_on_the_page_is_a_flag_with_the_same_effect(path, lrp):
    intake = Intake().with_file("customers", read_file(path))
    first = imported(intake)
    assert [note.text for note in first.notes if "--" in for_page(note.text)] == []
    for decision in first.decisions:
        for value in list(decision.options)[:3]:
            answered = intake.saying(decision.flag, decision.key, value)
            code, out, _ = lrp("import", path, *shlex.split(" ".join(answered.choices.flags())))
            scenario = imported(answered).scenario
            assert (code, out) == (
                (2, "") if scenario is None else (0, scenario_to_json(scenario) + "\n")
            )


def test_a_further_table_keeps_the_edits_and_a_corrected_file_keeps_the_answers():
    years = read_file(INPUTS / "years.csv")
    intake = Intake().with_file("customers", years).saying("column", "demand", "2024")
    intake = replace(intake, edits={"years.csv": {2: None}})
    intake = intake.with_file("sites", File("s.csv", b"name,lat,lon\nReno,39.5,-119.8"))
    scenario = imported(intake).scenario
    assert (len(scenario.customers), scenario.sites.ids) == (2, ("Reno",))
    again = imported(intake.without("sites").with_file("customers", years)).scenario
    assert (len(again.sites), again.demand.sum()) == (3, 1280)
    assert imported(intake.with_file("customers", replace(years, name="other.csv"))).problems


WORKBOOK = {
    "Customers": [
        ["name", "lat", "lon", "demand"],
        ["Graz", 47.07, 15.44, 9],
        ["Linz", 48.3, 14.3, 5],
    ],
    "Assumptions": [["Assumption", "Value", "Unit"], ["Freight", 0.11, "EUR per pallet and km"]],
}


def upload(desk, name, content, corrects=None):
    desk.intake = uploading.uploaded(desk, File(name, content), desk.intake)
    if corrects == NEW:
        desk.intake = replace(desk.intake, corrects=NEW)
    elif corrects:
        desk.intake = desk.intake.correcting(uploading.correctable(desk, desk.intake)[corrects])
    return desk


def used(desk):
    uploading.use(desk, starting_inputs(desk).inputs.entering(**desk.intake.starting_values))
    return desk


def in_years(desk):
    choices = replace(desk.intake.choices, parameters={"period": "year"})
    desk.intake = replace(desk.intake, choices=choices, starting_values={"lead_time": 10 / 365})
    return desk


@pytest.mark.parametrize("way", ["on the Data page", "before it was used", "in the sidebar"])
def test_a_correction_under_another_name_keeps_the_period_and_the_lead_time(way):
    desk, name = upload(Desk(), "towns.csv", towns()), "towns"
    if way == "in the sidebar":
        used(desk).edit(desk.inputs.with_period("year").entering(lead_time=10 / 365))
    elif way == "on the Data page":
        used(in_years(desk))
    else:
        desk, name = in_years(desk), "towns.csv"
    assert uploading.uploaded(desk, File("v2.csv", towns()), desk.intake).corrects is None
    scenario = used(upload(desk, "v2.csv", towns(900), corrects=name)).inputs.scenario
    given = scenario.parameters
    assert (given["period"], given["lead_time"], given["inventory_weight"]) == ("year", 10 / 365, 1)
    assert (scenario.demand.sum(), len(desk.own_data_sets)) == (1330, 1)
    assert "lead_time" not in scenario.placeholders


def test_new_data_takes_nothing_over_and_the_earlier_data_stays():
    desk = used(upload(Desk(), "a.xlsx", workbook(**WORKBOOK)))
    desk.enter(transport_weight=0.5, today={"dcs": ["Graz"], "assignments": {}})
    used(upload(desk, "b.xlsx", workbook(**WORKBOOK), corrects=NEW))
    assert (desk.data_set, desk.inputs["transport_weight"], desk.inputs.today.dcs) == (
        "b",
        0.11,
        (),
    )
    desk.choose("a")
    assert (desk.inputs["transport_weight"], desk.inputs.today.dcs) == (0.5, ("Graz",))
    assert desk.intake.files["customers"].name == "a.xlsx"


def test_our_own_workbook_takes_in_no_entry_made_after_its_run():
    desk = used(upload(Desk(), "towns.csv", towns()))
    desk.enter(transport_weight=0.7, seed=4)
    downloaded = report_workbook([result := solve(desk.inputs.scenario)])
    desk.edit(desk.inputs.entering(holding_cost=50).with_cells("sites", "capacity", {"Wien": 450}))
    carried = starting_inputs(upload(desk, "towns.xlsx", downloaded, corrects="towns"))
    assert carried.inputs.scenario.fingerprint == result.scenario.fingerprint
    assert carried.inputs.entries == {"seed": 4}
    assert "Holding cost h: 50 (the file gives its own)" in carried.left_behind


def test_a_correction_can_be_taken_back():
    desk = used(upload(Desk(), "towns.csv", towns()))
    before = desk.inputs
    used(upload(desk, "towns.csv", towns(900), corrects="towns")).bring_back()
    assert (desk.inputs, desk.own_data_sets) == (before, ["towns"])


@pytest.mark.parametrize("name", ["daskin49", "retailer"])
def test_editing_a_built_in_set_makes_a_new_one_with_the_same_inputs(name):
    desk = Desk(name)
    desk.edit(desk.inputs.with_period("month").entering(yields="drawn", yield_seed=3, seed=2))
    desk.edit(desk.inputs.with_cells("sites", "fixed_cost", {desk.inputs.sites.ids[0]: 5.0}))
    desk.intake, before = uploading.editing(desk), desk.inputs
    after = used(desk).inputs
    assert (desk.data_set, desk.data_sets[name].inputs) == (f"{name}, edited", before)
    assert (after.ranges, after.solver) == (before.ranges, before.solver)
    assert after.scenario.fingerprint == before.scenario.fingerprint


def test_a_data_set_is_renamed_and_removed_with_its_runs():
    desk = used(upload(Desk(), "daskin49.csv", towns()))
    desk.record(desk.current, desk.inputs, solve(desk.inputs.scenario), None)
    assert (desk.data_set, desk.rename(desk.data_set, " Austria ")) == ("daskin49 (2)", "Austria")
    assert (desk.intake.corrects, desk.result.scenario.name, desk.stale) == ("Austria",) * 2 + (
        False,
    )
    desk.remove("Austria")
    assert (list(desk.data_sets), desk.runs, desk.intake) == (["daskin49"], [], Intake())


def test_entries_outlast_editing_the_data_and_then_correcting_it():
    desk = used(upload(Desk(), "towns.csv", towns()))
    desk.edit(desk.inputs.with_cells("sites", "capacity", {"Wien": 450.0}))
    desk.enter(today={"dcs": ["Graz"], "assignments": {}}, suppliers=["Port"])
    desk.intake, before = uploading.editing(desk), desk.inputs
    used(upload(used(desk), "v2.csv", towns(900), corrects="towns"))
    assert (desk.inputs.entries, desk.inputs.placeholders) == (before.entries, before.placeholders)


def test_todays_network_goes_with_its_file_and_that_is_said():
    marked = b"name,lat,lon,demand,current dc\nGraz,47.07,15.44,9,Graz\nLinz,48.31,14.29,30,Graz"
    desk = used(upload(Desk(), "towns.csv", marked))
    assert desk.inputs.today.dcs == ("Graz",)
    inputs, left_behind = starting_inputs(upload(desk, "v2.csv", towns(), corrects="towns"))
    assert inputs.today.dcs == ()
    assert left_behind == ["Today's network (only the earlier file had that)"]


def test_a_corrected_name_reaches_the_result():
    rows = "id,name,lat,lon,demand\n1,{},47.07,15.44,9\n2,Linz,48.31,14.29,30"
    desk = used(upload(Desk(), "towns.csv", rows.format("Grz").encode()))
    desk.record(desk.current, desk.inputs, solve(desk.inputs.scenario), None)
    used(upload(desk, "towns.csv", rows.format("Graz").encode(), corrects="towns"))
    assert (desk.stale, desk.result.scenario.customers.names[0]) == (False, "Graz")
