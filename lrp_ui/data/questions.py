"""The importer's questions, errors and warnings."""

from dataclasses import replace

import streamlit as st

from lrp_core.io.geocoding.online import look_up_online
from lrp_core.io.store import geocoding_cache
from lrp_core.io.tables.importer import Imported
from lrp_core.io.tables.reading.log import Decision, Note, Severity
from lrp_core.wording.numbers import clipped, counted
from lrp_ui.data.advice import for_page
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import Binding
from lrp_ui.widgets.messages import bullets, plain
from lrp_ui.widgets.running import study

_MOST_ASKED, _MOST_WARNED = 5, 4
_MOST_ANSWERS, _MOST_ALTERNATIVES = 10, 2


def problems(work: WorkInProgress, imported: Imported) -> None:
    """Show the open questions with buttons for their answers, then the errors."""
    asked = [note for note in imported.problems if note.decision and note.decision.options]
    for at, note in enumerate(asked[:_MOST_ASKED]):
        with st.container(border=True, key=f"question_{at}", gap="xsmall"):
            st.markdown(f":material/help: **{plain(for_page(note.text))}**")
            _answers(work, note, f"question_{at}", _MOST_ANSWERS)
    shown = {note.text for note in asked[:_MOST_ASKED]}
    if faults := [for_page(note.text) for note in imported.problems if note.text not in shown]:
        with st.container(height=200 if len(faults) > 5 else "content", border=False):
            title = (
                f"**{counted(len(faults), 'problem')} to mend**, in the rows below or in the file"
            )
            st.error(f"{title}\n\n{bullets(faults)}", icon=":material/error:")
    excludable = any("--exclude-unplaced" in note.remedy for note in imported.problems)
    if excludable or work.draft.choices.exclude_unplaced:
        _unplaced(work, imported)


def warnings(work: WorkInProgress, imported: Imported) -> None:
    """Show the serious warnings, costliest first, with buttons for their alternatives."""
    serious = [note for note in imported.notices if note.severity >= Severity.SERIOUS]
    for at, note in enumerate(serious[:_MOST_WARNED]):
        with st.container(horizontal=True, vertical_alignment="center", key=f"warning_{at}"):
            st.markdown(
                f":orange[:material/warning:] {plain(for_page(note.text))}", width="stretch"
            )
            _answers(work, note, f"warning_{at}", _MOST_ALTERNATIVES)
    if rest := [for_page(note.text) for note in serious[_MOST_WARNED:]]:
        with st.expander(counted(len(rest), "more warning"), icon=":material/warning:"):
            st.markdown(bullets(rest))


def assumptions(imported: Imported) -> None:
    """List the importer's minor assumptions in an expander."""
    if rest := [
        for_page(note.text) for note in imported.notices if note.severity < Severity.SERIOUS
    ]:
        with st.expander(f"What else was assumed ({len(rest):,})"):
            st.markdown(bullets(rest))


def _answers(work: WorkInProgress, note: Note, key: str, most: int) -> None:
    """Draw a button for each alternative to a note's decision."""
    if (decision := note.decision) is None:
        return
    others = [value for value in decision.options if value != decision.value]
    with st.container(
        horizontal=True, width="stretch" if note.severity == Severity.OPEN else "content"
    ):
        for at, value in enumerate(others[:most]):
            label = plain(clipped(decision.options[value], 48))
            st.button(
                label, key=f"{key}_answer_{at}", on_click=_answer, args=(work, decision, value)
            )


def _answer(work: WorkInProgress, decision: Decision, value: str) -> None:
    work.draft = work.draft.with_answer(decision.flag, decision.key, value)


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
