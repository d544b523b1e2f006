"""Comparing work in progress field by field, so that a field that is not stored is noticed."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass

import numpy as np

from lrp_core.entered.keys import solver_entries
from lrp_ui.state.data_sets import DataSets
from lrp_ui.state.run_history import RunHistory
from lrp_ui.state.storage.pieces import PieceReader, PieceWriter
from lrp_ui.state.storage.work_layout import read_work, write_work
from lrp_ui.state.studies import StudyResult


def contents(value):
    """Return all that a value was constructed from, in a form that == can compare."""
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, value.tobytes()
    if isinstance(value, StudyResult):
        question, solver = json.loads(json.dumps(value.question)), solver_entries(value.solver)
        return contents([question, solver, value.outcome, value.remark, value.inputs])
    if is_dataclass(value):
        return {f.name: contents(getattr(value, f.name)) for f in fields(value) if f.init}
    if isinstance(value, DataSets):
        return value.current_name, contents(dict(value))
    if isinstance(value, Mapping):
        return [(contents(key), contents(item)) for key, item in value.items()]
    if isinstance(value, Sequence | RunHistory) and not isinstance(value, str | bytes):
        return type(value), [contents(item) for item in value]
    return "nan" if value != value else value


def stored_and_read(work):
    """Return the work as it comes back from its stored form."""
    document, pieces, _ = PieceWriter().encode(work, write_work)
    return read_work(json.loads(document), PieceReader(pieces))
