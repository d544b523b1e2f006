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
from lrp_ui.state import autosaver, switching
from lrp_ui.state.data_sets import DataSets
from lrp_ui.state.import_draft import ImportDraft
from lrp_ui.state.run_history import MOST_RUNS
from lrp_ui.state.storage.pieces import PieceWriter
from lrp_ui.state.storage.work_file import WorkFile
from lrp_ui.state.storage.work_layout import write_work
from lrp_ui.state.studies import StudyResult
from lrp_ui.state.work import WorkInProgress
from tests.samples import three_towns
from tests.ui.contents import contents


def run(work):
    work.record(work.current, work.inputs, solve(work.inputs.scenario), work.baseline())


def busy_work():
    work = WorkInProgress()
    switching.open_inputs(
        work, Inputs(three_towns()).with_solver(Solver("ga", 3, 5.0, GASettings(population=30)))
    )
    run(work)
    work.edit(work.inputs.with_cells("sites", "fixed_cost", {"east": 100}))
    run(work)
    scenario, result, batch = work.inputs.scenario, work.result, Batch()
    outcomes = {
        "sweep": run_sweep(scenario, {"dc_count": [1, 9]}, batch),
        "tornado": tornado(scenario, batch),
        "stress": (result, stress(result, batch)),
        "worth": (result, shortcuts(result, batch)),
    }
    work.studies = {key: StudyResult(key, work.solver, found) for key, found in outcomes.items()}
    work.widget_values = {
        "paper_row": published_rows()[0],
        "races": {(GASettings(), 5): {"Mean": 1.5}},
    }
    work.enter(today=Today(("west",), {"a": "west", "b": None}).entry)
    choices = Choices({"demand": "2024"}, points={Query(city="Graz"): (47.0, 15.0)})
    edits = {"c.csv": {2: None, 3: {1: "x"}}}
    work.draft = ImportDraft(
        files={"customers": File("c.csv", b"\0\xff")},
        choices=choices,
        edits=edits,
        starting_values={"dc_count": None},
    )
    return work


def test_everything_comes_back(tmp_path):
    work, file = busy_work(), WorkFile(tmp_path / "a.sqlite")
    file.write(work)
    again = file.read()
    assert PieceWriter().encode(again, write_work) == PieceWriter().encode(work, write_work)
    assert contents(again) == contents(work)
    assert (again.draft, again.widget_values, again.inputs) == (
        work.draft,
        work.widget_values,
        work.inputs,
    )
    # By hand: both sites, 7 + 9 + 10; then the west alone, 7 + 10 + 2 × 30.
    assert [each.result.total_cost for each in again.runs] == [26, 77]
    assert (again.run is again.runs[-1], again.stale) == (True, False)


def test_a_second_save_writes_only_what_is_new():
    work, encoder = busy_work(), PieceWriter()
    encoder.encode(work, write_work)
    work.set_parameter("holding_cost", 2)
    assert len(encoder.encode(work, write_work).new_pieces) == 1


def test_the_last_runs_are_kept_and_repeats_go_first():
    work = WorkInProgress()
    for count in (2, 3, 3, *range(4, 2 + MOST_RUNS)):
        work.set_parameter("dc_count", count)
        run(work)
    assert [each.number for each in work.runs] == [1, *range(3, 2 + MOST_RUNS)]
    switching.go_back(work, work.runs[0])
    assert (work.inputs.parameters["dc_count"], work.stale) == (2, False)


def saved(store, folder, work, quota=None):
    store.register(work, folder, quota)
    store.save_soon(work)
    assert store.flush(folder, seconds=120)
    return folder / f"{work.id}.sqlite"


def test_work_is_private_and_expires(tmp_path):
    work = WorkInProgress(DataSets("daskin88"))
    path = saved(autosaver.Autosaver(100), tmp_path / "ann", work)
    assert autosaver.Autosaver(100).find(tmp_path / "bo", work.id) is None
    assert autosaver.Autosaver(100).find(tmp_path / "ann", "../bo").data_set_name == "daskin88"
    os.utime(path, (0, path.stat().st_mtime - 101))
    assert autosaver.Autosaver(100).find(tmp_path / "ann", work.id) is None
    assert list(tmp_path.iterdir()) == []


def test_work_that_is_too_large_is_said_to_be_and_the_earlier_stays(tmp_path):
    store, work = autosaver.Autosaver(100), WorkInProgress(DataSets("daskin88"))
    path = saved(store, tmp_path / "ann", work, quota=200_000)
    work.draft = ImportDraft({"customers": File("c.csv", bytes(300_000))})
    saved(store, tmp_path / "ann", work)
    assert (store.failure(work), WorkFile(path).read().draft) == (
        "there is no room for it",
        ImportDraft(),
    )
    work.draft = replace(work.draft, files={}, base=load("daskin49"))
    saved(store, tmp_path / "ann", work)
    assert (store.failure(work), WorkFile(path).read().draft.base.name) == ("", "daskin49")


def test_a_new_visitor_does_not_wait_for_the_saves_of_others(tmp_path, monkeypatch):
    store, work, release = autosaver.Autosaver(100), WorkInProgress(), threading.Event()
    monkeypatch.setattr(WorkFile, "write", lambda *_: release.wait(120))
    store.register(work, tmp_path / "ann", None)
    store.save_soon(work)
    written = [store.flush(tmp_path / name, seconds=0) for name in ("ann", "bo")]
    release.set()
    assert (written, store.flush(tmp_path / "ann", seconds=120)) == ([False, True], True)


@pytest.mark.parametrize("content", [b"", b"not a database" * 99])
def test_a_damaged_file_gives_a_fresh_start(tmp_path, content):
    (tmp_path / "ann").mkdir()
    (tmp_path / "ann" / "a.sqlite").write_bytes(content)
    assert autosaver.Autosaver(100).find(tmp_path / "ann", "a") is None
