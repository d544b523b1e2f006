"""The importer's questions, errors and warnings."""

from dataclasses import replace
from functools import partial

import streamlit as st

from lrp_core.io.geocoding.online import look_up_online
from lrp_core.io.store import geocoding_cache
from lrp_core.io.tables.importer import Imported
from lrp_core.io.tables.reading.log import Decision, Note, Severity, chief_doubts
from lrp_core.wording.numbers import clipped, counted
from lrp_ui.data.advice import for_page
from lrp_ui.data.editor import can_be_mended
from lrp_ui.data.mapping_editor import MappingEditor
from lrp_ui.data.reading import unused_tables, use_button
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import Binding
from lrp_ui.widgets.messages import bullets, plain
from lrp_ui.widgets.running import study

_MOST_ASKED = 5
_MOST_ANSWERS, _MOST_ALTERNATIVES = 10, 2
# What may be typed as an answer, for the questions that take more than their buttons.
_TYPED = {
    "NUMBER": "Type the number",
    "UNIT": "Type its unit",
    "LATITUDE,LONGITUDE": "Type a town, or latitude, longitude",
}


def problems(step: MappingEditor) -> None:
    """Show the way out, the open questions with controls for their answers, and the errors."""
    work, imported = step.work, step.imported
    asked = [n for n in imported.problems if n.decision and (n.decision.options or n.decision.free)]
    if imported.problems and step.tables and not step.is_open:
        with st.container(horizontal=True, vertical_alignment="center"):
            start = "Answer below. Or did" if asked else "Did"
            st.markdown(
                f"{start} we take a table or a column for the wrong thing?", width="content"
            )
            st.button(
                "Point it out in the mapping", icon=":material/table_view:", on_click=step.open
            )
    for at, note in enumerate(asked[:_MOST_ASKED]):
        with st.container(border=True, key=f"question_{at}", gap="xsmall"):
            st.markdown(f":material/help: **{plain(for_page(note.text))}**")
            _answers(work, note, f"question_{at}", _MOST_ANSWERS)
    shown = {note.text for note in asked[:_MOST_ASKED]}
    if faults := [note.text for note in imported.problems if note.text not in shown]:
        with st.container(height=200 if len(faults) > 5 else "content", border=False):
            is_here = any(can_be_mended(imported, fault) for fault in faults)
            where = "in the rows below or in the file" if is_here else "in the file or the mapping"
            title = f"**{counted(len(faults), 'problem')} to mend**, {where}"
            st.error(f"{title}\n\n{bullets([*map(for_page, faults)])}", icon=":material/error:")
    excludable = any("--exclude-unplaced" in note.remedy for note in imported.problems)
    if excludable or work.draft.choices.exclude_unplaced:
        _unplaced(work, imported)


def doubts(step: MappingEditor) -> None:
    """Show the few doubts that could change the answer most, with buttons for the alternatives."""
    unused = {table.grid.location: table for table in unused_tables(step)}
    for at, note in enumerate(chief_doubts(step.imported.notices)):
        with st.container(horizontal=True, vertical_alignment="center", key=f"warning_{at}"):
            st.markdown(
                f":orange[:material/warning:] {plain(for_page(note.text))}", width="stretch"
            )
            about = [table for table in step.tables if table.grid.location in note.text]
            if note.unused in unused:
                use_button(step, unused[note.unused], f"warning_{at}_answer_use")
            elif note.decision:
                _answers(step.work, note, f"warning_{at}", _MOST_ALTERNATIVES)
            elif about and (note.unused or "--column" in note.remedy):
                st.button(
                    "Show", key=f"warning_{at}_answer_show", on_click=step.open, args=(about[-1],)
                )


def folded_notes(imported: Imported) -> None:
    """List in expanders what was not used, and the doubts and guesses that are not on show."""
    shown = chief_doubts(imported.notices)
    rest = [note for note in imported.notices if note not in shown]
    for title, notes in (
        ("What was not used", [note for note in imported.notices if note.unused]),
        ("What else was assumed", [note for note in rest if not note.unused]),
    ):
        if notes:
            with st.expander(f"{title} ({len(notes):,})"):
                st.markdown(bullets([for_page(n.text.removeprefix("Not used: ")) for n in notes]))


def _answers(work: WorkInProgress, note: Note, key: str, most: int) -> None:
    """Draw a button for each alternative to a note's decision."""
    if (decision := note.decision) is None:
        return
    others = [value for value in decision.options if value != decision.value]
    with st.container(
        horizontal=True, width="stretch" if note.severity == Severity.OPEN else "content"
    ):
        if (note.severity == Severity.OPEN or not decision.value) and decision.free in _TYPED:
            typed = Binding(f"typed_{decision.key}", "", partial(_answer, work, decision))
            hint = _TYPED[decision.free]
            inputs.text(
                hint,
                binding=typed,
                placeholder=hint,
                label_visibility="collapsed",
                width=270 if note.severity == Severity.OPEN else 150,
            )
        for at, value in enumerate(others[:most]):
            label = plain(clipped(decision.options[value], 48))
            st.button(
                label, key=f"{key}_answer_{at}", on_click=_answer, args=(work, decision, value)
            )


def _answer(work: WorkInProgress, decision: Decision, value: str) -> None:
    if value.strip():
        work.draft = work.draft.with_answer(decision.flag, decision.key, value.strip())


def _unplaced(work: WorkInProgress, imported: Imported) -> None:
    """Offer to exclude the rows without coordinates, or to look them up online."""
    choices = work.draft.choices

    def exclude(on: bool) -> None:
        work.draft = replace(work.draft, choices=replace(choices, exclude_unplaced=on))

    binding = Binding("exclude_unplaced", choices.exclude_unplaced, exclude)
    inputs.checkbox("Exclude the rows that cannot be placed", binding=binding)
    if not (queries := list(imported.reading.unplaced if imported.reading else ())):
        return
    st.caption("Looking up online sends these place names to OpenStreetMap, one a second.")
    points = study(
        "geocoding",
        None,
        lambda batch: look_up_online(queries, geocoding_cache(), batch.stop, batch.progress),
        "Look up online",
    )
    if points and (new := points.keys() & set(queries) - choices.points.keys()):
        found = {**choices.points, **{query: points[query] for query in new}}
        work.draft = replace(work.draft, choices=replace(choices, points=found))
        st.rerun()
    if points is not None:
        st.caption("The last look-up found no single clear answer for the rows listed above.")
