"""Work in progress on disk."""

import os
import threading
from dataclasses import replace

import pytest

from lrp_core import GASettings, load, solve
from lrp_core.analysis.batch import Batch, Solver
from lrp_core.analysis.outage import stress
from lrp_core.analysis.sweep import run_sweep
from lrp_core.analysis.tornado import tornado
from lrp_core.analysis.worth import shortcuts
from lrp_core.classroom.paper import published_rows
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.today import Today
from lrp_core.io.files import File
from lrp_core.io.geocoding.query import Query
from lrp_core.io.tables.reading.choices import Choices
from lrp_ui.state import keeper
from lrp_ui.state.desk import Desk
from lrp_ui.state.intake import Intake
from lrp_ui.state.runs import MOST_RUNS
from lrp_ui.state.storage.pieces import PieceWriter
from lrp_ui.state.storage.work_file import WorkFile
from lrp_ui.state.storage.work_layout import write_work
from lrp_ui.state.studies import Finding
from tests.samples import three_towns
from tests.ui.contents import contents


def run(desk):
    desk.record(desk.current, desk.inputs, solve(desk.inputs.scenario), desk.baseline())


def busy_desk():
    desk = Desk()
    desk.open(Inputs(three_towns()).with_solver(Solver("ga", 3, 5.0, GASettings(population=30))))
    run(desk)
    desk.edit(desk.inputs.with_cells("sites", "fixed_cost", {"east": 100}))
    run(desk)
    scenario, result, batch = desk.inputs.scenario, desk.result, Batch()
    outcomes = {
        "sweep": run_sweep(scenario, {"dc_count": [1, 9]}, batch),
        "tornado": tornado(scenario, batch),
        "stress": (result, stress(result, batch)),
        "worth": (result, shortcuts(result, batch)),
    }
    desk.findings = {key: Finding(key, desk.solver, found) for key, found in outcomes.items()}
    desk.choices = {"paper_row": published_rows()[0], "races": {(GASettings(), 5): {"Mean": 1.5}}}
    desk.enter(today=Today(("west",), {"a": "west", "b": None}).entry)
    choices = Choices({"demand": "2024"}, points={Query(city="Graz"): (47.0, 15.0)})
    edits = {"c.csv": {2: None, 3: {1: "x"}}}
    desk.intake = Intake(
        {"customers": File("c.csv", b"\0\xff")}, None, choices, edits, {"dc_count": None}
    )
    return desk


def test_everything_comes_back(tmp_path):
    desk, file = busy_desk(), WorkFile(tmp_path / "a.sqlite")
    file.write(desk)
    again = file.read()
    assert PieceWriter().encode(again, write_work) == PieceWriter().encode(desk, write_work)
    assert contents(again) == contents(desk)
    assert (again.intake, again.choices, again.inputs) == (
        desk.intake,
        desk.choices,
        desk.inputs,
    )
    # By hand: both sites, 7 + 9 + 10; then the west alone, 7 + 10 + 2 × 30.
    assert [each.result.total_cost for each in again.runs] == [26, 77]
    assert (again.run is again.runs[-1], again.stale) == (True, False)


def test_a_second_save_writes_only_what_is_new():
    desk, encoder = busy_desk(), PieceWriter()
    encoder.encode(desk, write_work)
    desk.set_parameter("holding_cost", 2)
    assert len(encoder.encode(desk, write_work).new_pieces) == 1


def test_the_last_runs_are_kept_and_repeats_go_first():
    desk = Desk()
    for count in (2, 3, 3, *range(4, 2 + MOST_RUNS)):
        desk.set_parameter("dc_count", count)
        run(desk)
    assert [each.number for each in desk.runs] == [1, *range(3, 2 + MOST_RUNS)]
    desk.go_back(desk.runs[0])
    assert (desk.inputs.parameters["dc_count"], desk.stale) == (2, False)


def kept(store, folder, desk, quota=None):
    store.register(desk, folder, quota)
    store.keep(desk)
    assert store.flush(folder, seconds=120)
    return folder / f"{desk.id}.sqlite"


def test_work_is_private_and_expires(tmp_path):
    desk = Desk("daskin88")
    path = kept(keeper.Keeper(100), tmp_path / "ann", desk)
    assert keeper.Keeper(100).find(tmp_path / "bo", desk.id) is None
    assert keeper.Keeper(100).find(tmp_path / "ann", "../bo").data_set == "daskin88"
    os.utime(path, (0, path.stat().st_mtime - 101))
    assert keeper.Keeper(100).find(tmp_path / "ann", desk.id) is None
    assert list(tmp_path.iterdir()) == []


def test_work_that_is_too_large_is_said_to_be_and_the_earlier_stays(tmp_path):
    store, desk = keeper.Keeper(100), Desk("daskin88")
    path = kept(store, tmp_path / "ann", desk, quota=200_000)
    desk.intake = Intake({"customers": File("c.csv", bytes(300_000))})
    kept(store, tmp_path / "ann", desk)
    assert (store.trouble(desk), WorkFile(path).read().intake) == (
        "there is no room for it",
        Intake(),
    )
    desk.intake = replace(desk.intake, files={}, base=load("daskin49"))
    kept(store, tmp_path / "ann", desk)
    assert (store.trouble(desk), WorkFile(path).read().intake.base.name) == ("", "daskin49")


def test_a_new_visitor_does_not_wait_for_the_saves_of_others(tmp_path, monkeypatch):
    store, desk, release = keeper.Keeper(100), Desk(), threading.Event()
    monkeypatch.setattr(WorkFile, "write", lambda *_: release.wait(120))
    store.register(desk, tmp_path / "ann", None)
    store.keep(desk)
    written = [store.flush(tmp_path / name, seconds=0) for name in ("ann", "bo")]
    release.set()
    assert (written, store.flush(tmp_path / "ann", seconds=120)) == ([False, True], True)


@pytest.mark.parametrize("content", [b"", b"not a database" * 99])
def test_a_damaged_file_gives_a_fresh_start(tmp_path, content):
    (tmp_path / "ann").mkdir()
    (tmp_path / "ann" / "a.sqlite").write_bytes(content)
    assert keeper.Keeper(100).find(tmp_path / "ann", "a") is None
