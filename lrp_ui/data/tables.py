"""Each table as it was read: which column plays which role, and its cells to edit."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from lrp_core.io.tables.editing import Typed, edited
from lrp_core.io.tables.grid import as_text
from lrp_core.io.tables.roles import NO_COLUMN, ROLES, role_label
from lrp_core.io.tables.table import Table
from lrp_ui.data.intake import Intake
from lrp_ui.state.session import memory
from lrp_ui.widgets import display, inputs
from lrp_ui.widgets.inputs import Owner, lazy_tabs

_USUAL_ROLES = {
    "customers": ("name", "latitude", "longitude", "demand"),
    "sites": ("name", "latitude", "longitude", "fixed_cost", "capacity"),
    "demand": ("id", "demand"),
    "distances": ROLES["distances"],
}
_MOST_CELLS, _MOST_COLUMNS, _PREVIEW_ROWS = 1_500_000, 200, 200
_PICKER_WIDTH = 165


def table_tabs(intake: Intake, by_kind: Mapping[str, Table], columns: Mapping[str, Any]) -> None:
    kinds = [kind for kind in ROLES if kind in by_kind]
    kind = kinds[lazy_tabs("data_tab", *(kind.capitalize() for kind in kinds))]
    if kind != "distances" or kind in columns:
        display.heading("Columns", "Change any that was guessed wrongly.")
        _pickers(intake, kind, by_kind[kind], columns.get(kind, {}))
    _editor(intake, kind, by_kind[kind])


def _pickers(intake: Intake, kind: str, table: Table, found: Mapping[str, str]) -> None:
    def choose(role: str, header: str) -> None:
        # Taking a column from another role hands that role this one's, which swaps them.
        changes = {other: found.get(role) for other, held in found.items() if held == header}
        chosen = {f"{kind}.{r}": h or NO_COLUMN for r, h in (changes | {role: header}).items()}
        intake.choose(columns={**intake.choices.columns, **chosen})

    def picker(role: str) -> None:
        inputs.select(
            role_label(role),
            ["", *table.headers],
            format_func=lambda header: header or "(none)",
            width=_PICKER_WIDTH,
            owner=Owner(
                f"{intake.version}_{kind}_{role}", found.get(role, ""), partial(choose, role)
            ),
        )

    main = [role for role in ROLES[kind] if role in found or role in _USUAL_ROLES[kind]]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for role in main:
            picker(role)
    if rest := [role for role in ROLES[kind] if role not in main]:
        # Not a popover: a closed one hands back the values that its widgets had when last shown.
        with st.expander("More columns"), st.container(horizontal=True):
            for role in rest:
                picker(role)


def _editor(intake: Intake, kind: str, table: Table) -> None:
    key, width = f"editor_{kind}_{intake.version}", len(table.headers)
    whole = width <= _MOST_COLUMNS and len(table.rows) * width <= _MOST_CELLS
    # The editor reports its changes against the table that it first showed.
    if key not in st.session_state or memory().get("editing", [None])[0] != key:
        rows = table.rows if whole else table.rows[:_PREVIEW_ROWS]
        frame = pd.DataFrame([[as_text(cell) for cell in row[:_MOST_COLUMNS]] for row in rows])
        frame = frame.rename(columns=str).astype("string")
        frame.insert(0, "Line", table.lines[: len(rows)])
        memory()["editing"] = (key, table, frame)
    _, original, frame = memory()["editing"]

    def apply() -> None:
        delta = st.session_state[key]
        changed = {int(row): _typed(cells) for row, cells in delta["edited_rows"].items()}
        added = [_typed(cells) for cells in delta["added_rows"]]
        intake.set_table(kind, edited(original, changed, added, set(delta["deleted_rows"])))

    display.heading(
        "Rows",
        "Double-click a cell to change it; tick a row and press Delete to remove it. Rows added "
        "at the end count on from the last line."
        if whole
        else "Too large to edit here; this is its first corner.",
    )
    titles = enumerate(table.headers[:_MOST_COLUMNS])
    st.data_editor(
        frame,
        column_config={str(at): st.column_config.TextColumn(title or " ") for at, title in titles},
        disabled=["Line"] if whole else True,
        num_rows="dynamic" if whole else "fixed",
        hide_index=True,
        placeholder="",
        key=key,
        on_change=apply,
    )


def _typed(cells: Mapping[str, Any]) -> Typed:
    return {int(column): text or "" for column, text in cells.items() if column.isdecimal()}
