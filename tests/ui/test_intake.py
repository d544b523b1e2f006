import shlex
from dataclasses import replace

import numpy as np
import pytest

from lrp_core import load
from lrp_core.io.files import File, read_file
from lrp_core.io.scenario_file import scenario_to_json
from lrp_core.io.tables.importer import import_tables
from lrp_ui.data.advice import for_page
from lrp_ui.data.importing import cells_of
from lrp_ui.state.carry_over import carried_over, is_correction
from lrp_ui.state.draft import Draft
from lrp_ui.state.intake import Intake
from tests.samples import DATA, INPUTS, three_towns

TABLES = sorted({*INPUTS.glob("*.*"), *(DATA / "tables").glob("*/*.*")})


def imported(intake):
    return import_tables(cells_of(intake, {}), intake.choices)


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


def test_what_was_entered_goes_over_to_a_corrected_file_unless_the_file_changed_it():
    original = three_towns()
    entered = Draft.of(original.with_column("fixed_cost", np.array([70.0, 90])))
    entered = replace(entered, parameters=entered.parameters | {"holding_cost": 4, "lead_time": 2})
    corrected = original.with_column("fixed_cost", np.array([7.0, 11]))
    corrected = corrected.with_parameters(holding_cost=3, lead_time=5, order_cost=1)
    draft, names = carried_over(original, entered, corrected, stated={"lead_time"})
    assert draft.scenario.values("fixed_cost").tolist() == [70, 11]
    assert [draft.parameters[key] for key in ("holding_cost", "lead_time", "order_cost")] == [
        4,
        5,
        1,
    ]
    assert names == ["Holding cost h 4", "Fixed cost f at 1 site"]
    assert (is_correction(original, corrected), is_correction(original, load("daskin49"))) == (
        True,
        False,
    )
