"""The stored layout of work in progress as a whole: format 3.

Every key is written out in these layouts, so renaming a class or a field does not change the
format. Parameters, entries and solver options are stored by key, so a new one needs no change here.
Any other key that is added must be read with a default.
"""

from functools import partial
from typing import Any

from lrp_core.entered.keys import solver_entries
from lrp_ui.state.data_sets import DataSet, DataSets
from lrp_ui.state.run_history import RunHistory
from lrp_ui.state.runs import Run
from lrp_ui.state.storage.draft_layout import read_draft, read_file, write_draft, write_file
from lrp_ui.state.storage.model_layout import read_inputs, read_result, write_inputs, write_result
from lrp_ui.state.storage.pieces import Json, PieceReader, PieceWriter
from lrp_ui.state.storage.study_layout import (
    GA_SETTINGS,
    OUTCOMES,
    PAPER_ROW,
    PLAIN,
    Layout,
    list_of,
    pair_of,
)
from lrp_ui.state.studies import StudyResult, solver_from_options
from lrp_ui.state.work import UndoPoint, WorkInProgress

_RACES = list_of(pair_of(pair_of(GA_SETTINGS, PLAIN), PLAIN))
# The widgets whose values are not plain JSON.
_WIDGETS = {
    "hand_ins": Layout(
        lambda files, pieces: [pieces.piece(file, write_file) for file in files],
        lambda names, pieces: tuple(pieces.piece(name, read_file) for name in names),
    ),
    "paper_row": PAPER_ROW,
    "purchase_orders": Layout(
        lambda file, pieces: pieces.piece(file, write_file),
        lambda name, pieces: pieces.piece(name, read_file),
    ),
    "race_settings": GA_SETTINGS,
    "races": Layout(
        lambda races, pieces: _RACES.write(list(races.items()), pieces),
        lambda stored, pieces: dict(_RACES.read(stored, pieces)),
    ),
}


def write_work(work: WorkInProgress, pieces: PieceWriter) -> Json:
    """Return the document. Collections are copied first, since a page may be changing them."""
    name = work.data_set_name
    undo = {
        each: {"by": point.by, "data_set": _write_data_set(point.data_set, pieces)}
        for each, point in work.undo_points.items()
    }
    return {
        "data_set": name,
        "data_sets": [_write_data_set(each, pieces) for each in work.data_sets.snapshot()],
        "runs": [pieces.piece(run, _write_run) for run in work.runs],
        "studies": {
            key: pieces.piece(study, partial(_write_study, OUTCOMES[key]))
            for key, study in list(work.studies.items())
        },
        "widgets": {
            key: _WIDGETS.get(key, PLAIN).write(value, pieces)
            for key, value in list(work.widget_values.items())
        },
        "import": write_draft(work.draft, pieces),
        "undo": undo.pop(name, None),
        **({"undo_elsewhere": undo} if undo else {}),
    }


def read_work(stored: Json, pieces: PieceReader) -> WorkInProgress:
    data_sets = [_read_data_set(each, pieces) for each in stored["data_sets"]]
    undo = stored.get("undo_elsewhere", {}) | {stored["data_set"]: stored["undo"]}
    return WorkInProgress(
        data_sets=DataSets(stored["data_set"], data_sets),
        runs=RunHistory(pieces.piece(name, _read_run) for name in stored["runs"]),
        studies=read_studies(stored["studies"], pieces),
        widget_values=read_widgets(stored["widgets"], pieces),
        draft=read_draft(stored["import"], pieces),
        undo_points={
            name: UndoPoint(point["by"], _read_data_set(point["data_set"], pieces))
            for name, point in sorted(undo.items())
            if point
        },
    )


def read_studies(stored: Json, pieces: PieceReader) -> dict[str, StudyResult]:
    return {
        key: pieces.piece(name, partial(_read_study, OUTCOMES[key])) for key, name in stored.items()
    }


def read_widgets(stored: Json, pieces: PieceReader) -> dict[str, Any]:
    return {key: _WIDGETS.get(key, PLAIN).read(value, pieces) for key, value in stored.items()}


def _write_data_set(data_set: DataSet, pieces: PieceWriter) -> Json:
    draft = data_set.draft
    return {
        "inputs": pieces.piece(data_set.inputs, write_inputs),
        "run": pieces.piece(data_set.run, _write_run),
        "import": draft and write_draft(draft, pieces),
    }


def _read_data_set(stored: Json, pieces: PieceReader) -> DataSet:
    return DataSet(
        inputs=pieces.piece(stored["inputs"], read_inputs),
        run=pieces.optional(stored["run"], _read_run),
        draft=stored["import"] and read_draft(stored["import"], pieces),
    )


def _write_run(run: Run, pieces: PieceWriter) -> Json:
    return {
        "number": run.number,
        "inputs": pieces.piece(run.inputs, write_inputs),
        "result": pieces.piece(run.result, write_result),
        "previous": pieces.piece(run.previous, _write_run),
    }


def _read_run(stored: Json, pieces: PieceReader) -> Run:
    return Run(
        number=stored["number"],
        inputs=pieces.piece(stored["inputs"], read_inputs),
        result=pieces.piece(stored["result"], read_result),
        previous=pieces.optional(stored["previous"], _read_run),
    )


def _write_study(layout: Layout, study: StudyResult, pieces: PieceWriter) -> Json:
    return {
        "question": study.question,
        "solver": solver_entries(study.solver),
        "outcome": None if study.outcome is None else layout.write(study.outcome, pieces),
        "remark": study.remark,
        "inputs": pieces.piece(study.inputs, write_inputs),
    }


def _read_study(layout: Layout, stored: Json, pieces: PieceReader) -> StudyResult:
    return StudyResult(
        question=stored["question"],
        solver=solver_from_options(stored["solver"]),
        outcome=None if stored["outcome"] is None else layout.read(stored["outcome"], pieces),
        remark=stored["remark"],
        inputs=pieces.optional(stored["inputs"], read_inputs),
    )
