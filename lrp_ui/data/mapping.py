"""The mapping step: the user points at each table, and at what its columns hold."""

from dataclasses import replace
from functools import partial

import streamlit as st

from lrp_core.io.files import File
from lrp_core.io.tables.cells.grid import IGNORE, NO_HEADERS, SIDE, TOP
from lrp_core.io.tables.mapping import editing
from lrp_core.io.tables.mapping.current import (
    KIND_LABELS,
    ColumnView,
    column_views,
    roles_for,
    units_for,
)
from lrp_core.io.tables.mapping.file import mapping_to_json, with_mapping
from lrp_core.io.tables.marking.ranges import Range
from lrp_core.io.tables.reading.choices import COLUMN, DECIMAL, PARAMETERS, SHEET, Choices
from lrp_core.io.tables.reading.columns.roles import ROW_NAMES
from lrp_core.io.tables.reading.conversion.converter import PLAIN
from lrp_core.io.tables.reading.log import Severity
from lrp_core.io.tables.reading.sheets.preview import Preview
from lrp_core.io.tables.reading.table import distinct
from lrp_core.model.errors import InputError
from lrp_core.wording.numbers import clipped, counted
from lrp_ui.data import mapping_editor
from lrp_ui.data.advice import for_page
from lrp_ui.data.importing import Refused, propose
from lrp_ui.data.mapping_editor import MappingEditor, sheet_label
from lrp_ui.data.sheet_grid import sheet_grid
from lrp_ui.state.import_draft import ImportDraft
from lrp_ui.state.session import session_cache
from lrp_ui.widgets import exports, inputs
from lrp_ui.widgets.inputs import Binding, remembered, take_upload
from lrp_ui.widgets.messages import plain, show_error

_HEADERS = {"": "Work it out", TOP: "In the first row", SIDE: "Down the side", NO_HEADERS: "None"}
_UNIT_LABELS = {"": "No unit given", PLAIN: "Convert nothing"}
_PICKER_WIDTH, _WIDE = 178, 372
_MOST_COLUMNS, _OF_A_MATRIX, _MOST_DECISIONS = 15, 3, 24


def mapping_name(draft: ImportDraft) -> str:
    """Return the name under which a draft's mapping is downloaded."""
    file = draft.files.get("customers")
    return f"{exports.file_stem(file.name.rpartition('.')[0]) if file else 'tables'}-mapping.json"


def mapping_step(step: MappingEditor) -> None:
    """Draw the open sheet with its tables, and the controls for the open table."""
    with st.container(border=True, gap="xsmall", key="mapping"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("**Point out your tables.** Our guess is filled in.", width="stretch")
            _file_controls(step)
            st.button("Done", icon=":material/check:", type="primary", on_click=step.close)
        labels = list(dict.fromkeys(map(sheet_label, step.tables)))
        binding = remembered(mapping_editor.SHEET, labels[0], labels)
        if len(labels) > 1:
            options = {"format_func": plain, "label_visibility": "collapsed"}
            inputs.segments("Sheet", labels, binding=binding, **options)
        on_sheet = [table for table in step.tables if sheet_label(table) == binding.value]
        table = step.open_table(on_sheet)
        _range_controls(step, on_sheet, table, sheet_grid(on_sheet, table))
        _table_controls(step, table)
        _totals(step, table)
        if table.kind not in ("", IGNORE):
            _columns(step, table)
        _other_choices(step)


def _range_controls(
    step: MappingEditor, on_sheet: list[Preview], table: Preview, selected: Range | None
) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(on_sheet) > 1:
            names = [
                f"{each.area}: {KIND_LABELS[each.kind or IGNORE].partition(',')[0]}"
                for each in on_sheet
            ]
            names = distinct(names)
            shown = names[on_sheet.index(table)]
            binding = Binding("mapping_table", shown, lambda n: step.open(on_sheet[names.index(n)]))
            inputs.segments("Table", names, binding=binding, label_visibility="collapsed")
        if selected is None:
            st.caption("To mark a table, drag across its cells.", width="content")
            return
        for label, is_new in (
            (f"Use {selected} for this table", False),
            ("Add as a new table", True),
        ):
            st.button(label, on_click=_set_range, args=(step, table, selected, is_new))


def _set_range(step: MappingEditor, table: Preview, area: Range, is_new: bool) -> None:
    step.change(editing.with_range, table, area, is_new)
    step.open(table, area)


def _table_controls(step: MappingEditor, table: Preview) -> None:
    def type_range(text: str) -> None:
        try:
            _set_range(step, table, Range.parse(text), is_new=False)
        except InputError as error:
            session_cache()["range_fault"] = error

    with st.container(horizontal=True):
        for label, names, value, edit in (
            ("This table holds", KIND_LABELS, table.kind or IGNORE, editing.with_kind),
            ("Its headers", _HEADERS, table.grid.headers, editing.with_headers),
        ):
            binding = Binding(
                f"{label} {table.grid.location}", value, partial(step.change, edit, table)
            )
            inputs.select(label, list(names), binding=binding, format_func=names.get, width=275)
        inputs.text(
            "Its cells",
            binding=Binding(f"range {table.grid.location}", str(table.area), type_range),
            placeholder="The whole sheet",
            help="Such as B3:E40. B3:E goes down to the end of the table.",
            width=_PICKER_WIDTH,
        )
    if fault := session_cache().pop("range_fault", None):
        show_error(fault)


def _totals(step: MappingEditor, table: Preview) -> None:
    """Show what the open table gives, or its first problem, so that a change shows at once."""
    own = [note.text for note in step.imported.problems if table.grid.location in note.text]
    line = step.imported.built.lines.get("customers" if table.kind == "demand" else table.kind)
    if own:
        more = f" ({counted(len(own) - 1, 'more problem')} below)" if own[1:] else ""
        st.markdown(f":red[:material/error:] {plain(clipped(for_page(own[0]), 220))}{more}")
    elif line and step.imported.problems:
        st.markdown(f":material/pending: So far, with questions open below: {plain(line)}")
    elif line:
        st.markdown(f":green[:material/check_circle:] {plain(line)}")


def _columns(step: MappingEditor, table: Preview) -> None:
    """Draw the role and the unit of each column, or of each row of assumptions."""
    views, names = column_views(table), roles_for(table.kind)
    is_matrix = any(view.role == ROW_NAMES for view in views)
    if is_matrix or table.kind == "hauls":
        figures = "Distances" if table.kind == "distances" else "Prices"
        names = {"": figures if is_matrix else "Work it out"} | names
    most = _OF_A_MATRIX if is_matrix else _MOST_COLUMNS
    every = remembered("mapping_every_column", False)
    shown = [view for at, view in enumerate(views[:200]) if every.value or at < most or view.role]
    with st.container(horizontal=True):
        for view in shown:
            with st.container(width=_PICKER_WIDTH, gap="xxsmall"):
                _pickers(step, table, view, names)
    if len(views) > most:
        what = "rows" if table.kind == PARAMETERS else "columns"
        inputs.toggle(f"Show all {len(views):,} {what}", binding=every)


def _pickers(step: MappingEditor, table: Preview, view: ColumnView, names: dict[str, str]) -> None:
    header, key = view.header, f"{table.grid.location} {view.header}"
    role = view.role if view.role in names else IGNORE
    inputs.select(
        plain(clipped(header, 60)),
        list(names),
        binding=Binding(
            f"role {key}", role, partial(step.change, editing.with_role, table, header)
        ),
        format_func=names.get,
    )
    if units := units_for(role):
        choose = partial(step.change, editing.with_unit, table, header)
        marked = header in table.grid.marks and table.grid.marks[header].unit
        labels = _UNIT_LABELS | ({"": "As the file says"} if marked or view.unit else {})
        inputs.select(
            f"Unit of {plain(header)}",
            list(dict.fromkeys([view.unit, "", *units])),
            binding=Binding(f"unit {key}", view.unit, lambda unit: choose(unit or "")),
            format_func=lambda unit: labels.get(unit, unit),
            accept_new_options=True,
            label_visibility="collapsed",
        )


def _other_choices(step: MappingEditor) -> None:
    """Draw the guesses that are about no single column, such as which year counts."""
    work = step.work
    own = (
        d
        for d in step.imported.decisions
        if d.flag not in (COLUMN, DECIMAL, SHEET) and d.severity != Severity.INFO
    )
    decisions = {(d.flag, d.key): d for d in own if d.value and d.options.keys() - {d.value}}

    def answer(flag: str, key: str, value: str | None) -> None:
        if value:
            work.draft = work.draft.with_answer(flag, key, value)

    if decisions:
        st.caption("Other choices, for all tables")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for (flag, key), decision in list(decisions.items())[:_MOST_DECISIONS]:
            names = {decision.value: decision.value} | dict(decision.options)
            inputs.select(
                plain(clipped(decision.label, 50)),
                list(names),
                binding=Binding(f"{flag}_{key}", decision.value, partial(answer, flag, key)),
                format_func=names.get,
                accept_new_options=bool(decision.free),
                width=_PICKER_WIDTH
                if max(map(len, [decision.label, *names.values()])) < 22
                else _WIDE,
            )


def _file_controls(step: MappingEditor) -> None:
    """Draw the controls that save the mapping, apply a saved one, and forget the changes."""
    work, imported, choices = step.work, step.imported, step.work.draft.choices
    afresh = Choices(
        decimal=choices.decimal, encoding=choices.encoding, parameters=choices.parameters
    )

    def receive(file: File) -> None:
        try:
            propose(replace(work.draft, choices=with_mapping(Choices(), file)))
        except InputError as error:
            session_cache()["refused"] = Refused(work.draft, error)

    if choices != afresh:
        draft = replace(work.draft, choices=afresh)
        st.button(
            "Back to the guess",
            icon=":material/undo:",
            type="tertiary",
            on_click=propose,
            args=(draft,),
        )
    # Another key closes it once a file is taken.
    key = f"apply_mapping_{session_cache().get('mapping_uploads', 0)}"
    with st.popover("Apply a saved mapping", icon=":material/upload:", key=key):
        take_upload("A mapping that was saved for an earlier file", "mapping", receive)
    exports.download(
        "Save mapping", lambda: mapping_to_json(imported, choices), mapping_name(work.draft)
    )
