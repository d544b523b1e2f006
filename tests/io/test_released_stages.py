"""Futures and plans as they were first stored must open whole. These files are never edited."""

import shutil
from pathlib import Path

import pytest

from lrp_core.entered.saving import saved_inputs, saved_solver
from lrp_core.io.files import read_file
from lrp_core.io.staged_file import name_of
from lrp_core.io.store import read_any_saved
from lrp_ui.state.storage.work_file import WorkFile
from tests.samples import DATA
from tests.staged_samples import EXPECTED_COST, ODD, PRESENT_COST

FORMATS = DATA / "formats"
ENTRIES = {"growth": 100, "seed": 3, "holding_rate": 12}


def check_the_plan(plan):
    assert (plan.present_cost, plan.status) == (pytest.approx(PRESENT_COST), "optimal")
    assert plan.changes == [("Old", 2, "open", "closed"), (ODD, 2, "closed", "open")]
    assert [year.cost for year in plan.doing_nothing] == pytest.approx([1300, 2300, 4300])


def test_saved_futures():
    result = read_any_saved(read_file(FORMATS / "saved-3-futures.json"))
    assert (name_of(result), result.table.names) == ("Usual or slump", ["Usual", "Slump <b>"])
    assert (result.expected_cost, result.status) == (pytest.approx(121_745.899), "optimal")
    assert [*result.weights, *result.regrets] == pytest.approx([2 / 3, 1 / 3, 0, 9830.358])
    assert [cell.cost for cell in result.table.cells[1]] == pytest.approx([168_639.79, 48_004.832])
    assert result.futures[0].suppliers["Wien"]["No. 5 <fine>"] == "Port"
    assert (saved_solver(result).seed, saved_solver(result).time_limit) == (3, 30)


def test_a_saved_plan():
    check_the_plan(plan := read_any_saved(read_file(FORMATS / "saved-3-plan.json")))
    inputs = saved_inputs(plan)
    assert (inputs.entries, inputs.data.parameters["growth"]) == (ENTRIES, 0)


def test_kept_work(tmp_path):
    work = WorkFile(Path(shutil.copy(FORMATS / "work-3-stages.sqlite", tmp_path))).read()
    plan, robust, table = (work.studies[key].outcome for key in ("plan", "robust", "regrets"))
    check_the_plan(plan)
    assert (work.inputs.entries, robust.expected_cost) == (ENTRIES, EXPECTED_COST)
    assert [[cell.cost for cell in row] for row in table.cells] == [[300, 800], [None, 200]]
    assert table.cells[1][0].fails
