"""The editor in which the cells of an uploaded table are corrected."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from lrp_core.io.tables.cells.edits import Edits
from lrp_core.io.tables.cells.grid import NO_HEADERS, SIDE
from lrp_core.io.tables.importer import Imported
from lrp_core.io.tables.mapping.current import KIND_LABELS
from lrp_core.io.tables.reading.choices import PARAMETERS
from lrp_core.io.tables.reading.layout import find_table
from lrp_core.io.tables.reading.log import Log
from lrp_core.io.tables.reading.sheets.assumptions import is_exported
from lrp_core.io.tables.reading.sheets.preview import Preview
from lrp_core.io.tables.reading.table import Table, distinct
from lrp_ui.state.session import session_cache
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import display
from lrp_ui.widgets.inputs import lazy_tabs

_MOST_CELLS, _MOST_COLUMNS, _PREVIEW_ROWS = 1_500_000, 200, 200


class _Editing(NamedTuple):
    """The table that an editor first showed, against which it reports its changes."""

    key: str
    source: object
    table: Table
    frame: pd.DataFrame
    edits: Edits  # that this table already had


def editors(work: WorkInProgress, imported: Imported) -> None:
    """Draw a tab for each imported table, with an editor for the open one."""
    if not (tables := _tables(imported)):
        return
    names = distinct([KIND_LABELS[found.kind].split()[0].rstrip(",") for found, _ in tables])
    found, read = tables[lazy_tabs("data_tab", *names)]
    own = {h: cells for h, cells in read.columns.items() if h in read.positions}
    table, place = replace(read, columns=own, joined={}), found.sheet.location
    whole = _fits(table)
    editing = _editing(work, table, place, whole)

    def apply() -> None:
        edits = _with_changes(editing, st.session_state[editing.key])
        work.draft = replace(work.draft, edits={**work.draft.edits, place: edits})

    editable, alone = _is_editable(found, table), not table.grid.part
    how = "Double-click a cell to change it."
    if not editable:
        how = (
            "Mend these in the file."
            if whole
            else "Too large to edit here; this is its first corner."
        )
    elif alone:
        how += " Tick a row and press Delete to remove it."
        how += " Rows added at the end count on from the last line."
    display.heading("Rows", how)
    titles = editing.table.positions.items()
    st.data_editor(
        editing.frame,
        column_config={
            str(table.grid.left + at): st.column_config.TextColumn(title) for title, at in titles
        },
        disabled=["Line"] if editable else True,
        num_rows="dynamic" if editable and alone else "fixed",
        hide_index=True,
        placeholder="",
        key=editing.key,
        on_change=apply,
    )


def can_be_mended(imported: Imported, fault: str) -> bool:
    """Return whether a fault is in a line that an editor offers to change."""
    return any(
        f"{table.location}, line " in fault and _is_editable(found, table)
        for found, table in _tables(imported)
    )


def _tables(imported: Imported) -> list[tuple[Preview, Table]]:
    tables = [(found, found.columns.table) for found in imported.tables if found.columns]
    for found in (each for each in imported.tables if each.kind == PARAMETERS and each.grid.rows):
        if not is_exported(found.grid):
            grid = replace(
                found.grid, headers=found.grid.headers or NO_HEADERS, marks={}, verbatim=True
            )
            tables.append((found, find_table(grid, Log())))
    return tables


def _fits(table: Table) -> bool:
    width = len(table.columns.keys() & table.positions.keys())
    return width <= _MOST_COLUMNS and len(table) * width <= _MOST_CELLS


def _is_editable(found: Preview, table: Table) -> bool:
    is_rearranged = table.location != found.grid.location or table.grid.headers == SIDE
    return _fits(table) and not is_rearranged


def _editing(work: WorkInProgress, table: Table, place: str, whole: bool) -> _Editing:
    """Return the open editor's state, which starts anew when its table's source changes."""
    state, draft = session_cache(), work.draft
    source = draft.files, draft.base, draft.choices.encoding, table.location, table.headers
    last = state.get("editing")
    if last is None or last.source != source or last.key not in st.session_state:
        shown = table if whole else table.only(range(min(len(table), _PREVIEW_ROWS)))
        headers = shown.headers[:_MOST_COLUMNS]
        cells = {
            str(shown.grid.left + shown.positions[header]): shown.texts(header)
            for header in headers
        }
        frame = pd.DataFrame(cells, dtype="string")
        frame.insert(0, "Line", list(shown.lines))
        state["editors"] = turn = state.get("editors", 0) + 1
        state["editing"] = _Editing(
            key=f"editor_{turn}",
            source=source,
            table=shown,
            frame=frame,
            edits=draft.edits.get(place, {}),
        )
    return state["editing"]


def _with_changes(editing: _Editing, delta: Mapping[str, Any]) -> Edits:
    """Return the table's edits with the editor's changes added."""
    lines, edits = editing.table.lines, dict(editing.edits)
    for row, cells in delta["edited_rows"].items():
        edits[lines[int(row)]] = {**(edits.get(lines[int(row)]) or {}), **_typed(cells)}
    edits |= {lines[row]: None for row in delta["deleted_rows"]}
    last = max([*editing.table.grid.lines[-1:], *editing.edits])
    return edits | {last + at: _typed(cells) for at, cells in enumerate(delta["added_rows"], 1)}


def _typed(cells: Mapping[str, Any]) -> dict[int, str]:
    return {int(column): text or "" for column, text in cells.items() if column.isdecimal()}
