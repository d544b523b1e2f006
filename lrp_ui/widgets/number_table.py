"""A table of inputs to type or paste into.

Its cells are text, which we read ourselves: the editor's own number cells drop a decimal comma, and
the point of ".07".
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from lrp_core.entered.cells import EMPTY
from lrp_core.entered.inputs import Inputs
from lrp_core.io.tables.cells.numbers import Number, proven_mark, read_number
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import FIELDS
from lrp_core.model.inputs.validation import expected
from lrp_core.model.inputs.wording import Wording
from lrp_core.wording.numbers import clipped, readable
from lrp_ui.state.session import session_cache
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.fields import plain_label
from lrp_ui.widgets.inputs import Binding
from lrp_ui.widgets.messages import plain

_NULL = "none"
_MARKS = {".": "A point, as in 1,234.5", ",": "A comma, as in 1.234,5"}


class Typed(NamedTuple):
    """A cell that was changed."""

    row: str  # its id
    key: str
    text: str


def cell_text(value: Value, key: str, wording: Wording) -> str:
    """Return a value as a cell shows it, in the field's unit."""
    if value is None or isinstance(value, str):
        return _NULL if value is None else value
    return readable(value * wording.scale(key)).replace(",", "")


def number_column(key: str, title: str, wording: Wording) -> Any:
    """Return the configuration of a text column for an input."""
    tip = f"{wording.title(key)}. {wording.help(key)}"
    if FIELDS[key].null_means:
        tip += f' Type "{_NULL}" for {FIELDS[key].null_means}.'
    return st.column_config.TextColumn(title, help=plain_label(tip), alignment="right")


def text_of(cell: Any) -> str:
    """Return a cell's text without surrounding space, or "" if it is empty."""
    return "" if pd.isna(cell) else str(cell).strip()


def decimal_mark(typed: Sequence[Typed], wording: Wording) -> str | None:
    """Return the decimal mark of these cells. Ask for it if it matters and no cell proves it."""
    numbers = [read_number(cell.text) for cell in typed]
    unclear = [
        cell
        for cell, n in zip(typed, numbers, strict=True)
        if len(_readings_in_range(cell, n, wording)) > 1
    ]
    if (mark := proven_mark(numbers)) or not unclear:
        return mark
    answers, question = session_cache().setdefault("decimal_marks", {}), unclear[0]
    return inputs.radio(
        f"“{plain(question.text)}” can be read in two ways. What is your decimal mark?",
        list(_MARKS),
        format_func=_MARKS.__getitem__,
        horizontal=True,
        binding=Binding(
            "decimal_mark", answers.get(question), lambda to: answers.update({question: to})
        ),
    )


def read_cells(
    typed: Sequence[Typed], mark: str, wording: Wording, names: Mapping[str, str]
) -> dict[str, dict[str, Value]]:
    """Return the values by key and row, in the model's units. `names` are the rows' titles."""
    values: dict[str, dict[str, Value]] = {}
    problems = []
    for cell in typed:
        field, number = FIELDS[cell.key], read_number(cell.text)
        fitting, value = (
            _readings_in_range(cell, number, wording),
            number.value(mark) / wording.scale(cell.key),
        )
        if not cell.text or (
            field.null_means and cell.text.casefold() in (_NULL, field.null_means)
        ):
            values.setdefault(cell.key, {})[cell.row] = None if cell.text else EMPTY
        elif value in fitting or (fitting and not mark):
            values.setdefault(cell.key, {})[cell.row] = value if mark else fitting.pop()
        else:
            problems.append(
                f'"{names.get(cell.row, cell.row)}": {wording.title(cell.key)} must be '
                f'{expected(field)}, not "{clipped(cell.text)}".'
            )
    if problems:
        raise InputError(*problems)
    return values


def apply_checked(work: WorkInProgress, edited: Inputs) -> None:
    """Take a table's edits and close its dialog, unless they contradict each other."""
    if faults := [fault for fault in edited.faults if fault not in work.inputs.faults]:
        raise InputError(*faults)
    work.edit(edited)
    st.rerun()


def _readings_in_range(cell: Typed, number: Number, wording: Wording) -> set[float]:
    """Return the readings of a cell that are within its range."""
    field, readings = FIELDS[cell.key], (each / wording.scale(cell.key) for each in number)
    within = (v for v in readings if math.isfinite(v) and field.minimum <= v <= field.maximum)
    return {value for value in within if not (field.whole and value % 1)}
