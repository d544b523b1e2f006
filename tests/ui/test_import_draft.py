import shlex
from dataclasses import replace

import pytest

from lrp_core import solve
from lrp_core.io.files import File, read_file
from lrp_core.io.scenario_file import scenario_to_json
from lrp_core.reports.workbook import report_workbook
from lrp_ui.data.advice import for_page
from lrp_ui.state import own_data, switching, uploading
from lrp_ui.state.data_sets import DataSets
from lrp_ui.state.import_draft import NEW, ImportDraft
from lrp_ui.state.work import WorkInProgress
from tests.samples import DATA, INPUTS, workbook
from tests.ui.visits import imported, starting_inputs, towns

TABLES = sorted({*INPUTS.glob("*.*"), *(DATA / "tables").glob("*/*.*")})


@pytest.mark.parametrize("path", TABLES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_every_choice_on_the_page_is_a_flag_with_the_same_effect(path, lrp):
    draft = ImportDraft().with_file("customers", read_file(path))
    first = imported(draft)
    assert [note.text for note in first.notes if "--" in for_page(note.text)] == []
    for decision in first.decisions:
        for value in list(decision.options)[:3]:
            answered = draft.with_answer(decision.flag, decision.key, value)
            code, out, _ = lrp("import", path, *shlex.split(" ".join(answered.choices.flags())))
            scenario = imported(answered).scenario
            assert (code, out) == (
                (2, "") if scenario is None else (0, scenario_to_json(scenario) + "\n")
            )


def test_a_further_table_keeps_the_edits_and_a_corrected_file_keeps_the_answers():
    years = read_file(INPUTS / "years.csv")
    draft = ImportDraft().with_file("customers", years).with_answer("column", "demand", "2024")
    draft = replace(draft, edits={"years.csv": {2: None}})
    draft = draft.with_file("sites", File("s.csv", b"name,lat,lon\nReno,39.5,-119.8"))
    scenario = imported(draft).scenario
    assert (len(scenario.customers), scenario.sites.ids) == (2, ("Reno",))
    again = imported(draft.without("sites").with_file("customers", years)).scenario
    assert (len(again.sites), again.demand.sum()) == (3, 1280)
    assert imported(draft.with_file("customers", replace(years, name="other.csv"))).problems


WORKBOOK = {
    "Customers": [
        ["name", "lat", "lon", "demand"],
        ["Graz", 47.07, 15.44, 9],
        ["Linz", 48.3, 14.3, 5],
    ],
    "Assumptions": [["Assumption", "Value", "Unit"], ["Freight", 0.11, "EUR per pallet and km"]],
}


def upload(work, name, content, corrects=None):
    work.draft = uploading.uploaded(work, File(name, content), work.draft)
    if corrects == NEW:
        work.draft = replace(work.draft, corrects=NEW)
    elif corrects:
        work.draft = work.draft.correcting(uploading.correctable(work, work.draft)[corrects])
    return work


def used(work):
    uploading.use(work, starting_inputs(work).inputs.entering(**work.draft.starting_values))
    return work


def in_years(work):
    choices = replace(work.draft.choices, parameters={"period": "year"})
    work.draft = replace(work.draft, choices=choices, starting_values={"lead_time": 10 / 365})
    return work


@pytest.mark.parametrize("way", ["on the Data page", "before it was used", "in the sidebar"])
def test_a_correction_under_another_name_keeps_the_period_and_the_lead_time(way):
    work, name = upload(WorkInProgress(), "towns.csv", towns()), "towns"
    if way == "in the sidebar":
        used(work).edit(work.inputs.with_period("year").entering(lead_time=10 / 365))
    elif way == "on the Data page":
        used(in_years(work))
    else:
        work, name = in_years(work), "towns.csv"
    assert uploading.uploaded(work, File("v2.csv", towns()), work.draft).corrects is None
    scenario = used(upload(work, "v2.csv", towns(900), corrects=name)).inputs.scenario
    given = scenario.parameters
    assert (given["period"], given["lead_time"], given["inventory_weight"]) == ("year", 10 / 365, 1)
    assert (scenario.demand.sum(), len(work.data_sets.own_names)) == (1330, 1)
    assert "lead_time" not in scenario.placeholders


def test_new_data_takes_nothing_over_and_the_earlier_data_stays():
    work = used(upload(WorkInProgress(), "a.xlsx", workbook(**WORKBOOK)))
    work.enter(transport_weight=0.5, today={"dcs": ["Graz"], "assignments": {}})
    used(upload(work, "b.xlsx", workbook(**WORKBOOK), corrects=NEW))
    assert (work.data_set_name, work.inputs["transport_weight"], work.inputs.today.dcs) == (
        "b",
        0.11,
        (),
    )
    switching.choose_data_set(work, "a")
    assert (work.inputs["transport_weight"], work.inputs.today.dcs) == (0.5, ("Graz",))
    assert work.draft.files["customers"].name == "a.xlsx"


def test_our_own_workbook_takes_in_no_entry_made_after_its_run():
    work = used(upload(WorkInProgress(), "towns.csv", towns()))
    work.enter(transport_weight=0.7, seed=4)
    downloaded = report_workbook([result := solve(work.inputs.scenario)])
    work.edit(work.inputs.entering(holding_cost=50).with_cells("sites", "capacity", {"Wien": 450}))
    carried = starting_inputs(upload(work, "towns.xlsx", downloaded, corrects="towns"))
    assert carried.inputs.scenario.fingerprint == result.scenario.fingerprint
    assert carried.inputs.entries == {"seed": 4}
    assert "Holding cost h: 50 (the file gives its own)" in carried.left_behind


def test_a_correction_can_be_taken_back():
    work = used(upload(WorkInProgress(), "towns.csv", towns()))
    before = work.inputs
    switching.undo(used(upload(work, "towns.csv", towns(900), corrects="towns")))
    assert (work.inputs, work.data_sets.own_names) == (before, ["towns"])


@pytest.mark.parametrize("name", ["daskin49", "retailer"])
def test_editing_a_built_in_set_makes_a_new_one_with_the_same_inputs(name):
    work = WorkInProgress(DataSets(name))
    work.edit(work.inputs.with_period("month").entering(yields="drawn", yield_seed=3, seed=2))
    work.edit(work.inputs.with_cells("sites", "fixed_cost", {work.inputs.sites.ids[0]: 5.0}))
    work.draft, before = uploading.editing(work), work.inputs
    after = used(work).inputs
    assert (work.data_set_name, work.data_sets[name].inputs) == (f"{name}, edited", before)
    assert (after.ranges, after.solver) == (before.ranges, before.solver)
    assert after.scenario.fingerprint == before.scenario.fingerprint


def test_a_data_set_is_renamed_and_removed_with_its_runs():
    work = used(upload(WorkInProgress(), "daskin49.csv", towns()))
    work.record(work.current, work.inputs, solve(work.inputs.scenario), None)
    assert (
        work.data_set_name,
        own_data.rename_data_set(work, work.data_set_name, " Austria "),
    ) == ("daskin49 (2)", "Austria")
    assert (work.draft.corrects, work.result.scenario.name, work.stale) == ("Austria",) * 2 + (
        False,
    )
    own_data.remove_data_set(work, "Austria")
    assert (list(work.data_sets), list(work.runs), work.draft) == (["daskin49"], [], ImportDraft())


def test_entries_outlast_editing_the_data_and_then_correcting_it():
    work = used(upload(WorkInProgress(), "towns.csv", towns()))
    work.edit(work.inputs.with_cells("sites", "capacity", {"Wien": 450.0}))
    work.enter(today={"dcs": ["Graz"], "assignments": {}}, suppliers=["Port"])
    work.draft, before = uploading.editing(work), work.inputs
    used(upload(used(work), "v2.csv", towns(900), corrects="towns"))
    assert (work.inputs.entries, work.inputs.placeholders) == (before.entries, before.placeholders)


def test_todays_network_goes_with_its_file_and_that_is_said():
    marked = b"name,lat,lon,demand,current dc\nGraz,47.07,15.44,9,Graz\nLinz,48.31,14.29,30,Graz"
    work = used(upload(WorkInProgress(), "towns.csv", marked))
    assert work.inputs.today.dcs == ("Graz",)
    inputs, left_behind = starting_inputs(upload(work, "v2.csv", towns(), corrects="towns"))
    assert inputs.today.dcs == ()
    assert left_behind == ["Today's network (only the earlier file had that)"]


def test_a_corrected_name_reaches_the_result():
    rows = "id,name,lat,lon,demand\n1,{},47.07,15.44,9\n2,Linz,48.31,14.29,30"
    work = used(upload(WorkInProgress(), "towns.csv", rows.format("Grz").encode()))
    work.record(work.current, work.inputs, solve(work.inputs.scenario), None)
    used(upload(work, "towns.csv", rows.format("Graz").encode(), corrects="towns"))
    assert (work.stale, work.result.scenario.customers.names[0]) == (False, "Graz")
