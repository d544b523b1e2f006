"""Notices and controls for work in progress: Undo, failed autosaves, and starting afresh."""

import streamlit as st

from lrp_core.wording.numbers import exact
from lrp_ui.state import switching
from lrp_ui.state.own_data import CORRECTION
from lrp_ui.state.session import AUTOSAVER, WORK_DAYS, start_afresh
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets.dialogs import confirmed

_DAYS = "1 day" if WORK_DAYS == 1 else f"{exact(WORK_DAYS)} days"


def work_notices(work: WorkInProgress) -> None:
    """Offer to undo a replacement of the inputs, and warn if autosaving fails."""
    if work.undo_point is not None:
        what, undo = "the inputs that you had entered", "Bring them back"
        if work.undo_point.by == CORRECTION:  # which carries the inputs over
            what, undo = "the earlier data", "Undo the correction"
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":material/history: {work.undo_point.by} replaced {what}.")
            st.button(undo, on_click=switching.undo, args=(work,))
    if failure := AUTOSAVER.failure(work):
        st.warning(
            f"Your work is not being kept on the server, since {failure}. Download what you need."
        )


def start_afresh_button() -> None:
    """Draw the button that clears the work, after a confirmation."""
    if st.button("Start afresh", icon=":material/restart_alt:", type="tertiary"):
        _confirm()


def lifetime_caption() -> None:
    """Say how long work in progress is kept."""
    st.caption(f"Work in progress is kept for this browser until {_DAYS} after your last visit.")


@st.dialog("Start afresh")
def _confirm() -> None:
    question = "This clears your inputs, runs, studies and uploaded data. Saved scenarios stay."
    if confirmed(question, "Keep my work", "Clear it all"):
        start_afresh()
        st.rerun()
