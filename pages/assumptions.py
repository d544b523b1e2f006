"""Assumptions: every input with its source, and which of them matter most."""

import streamlit as st

from lrp_core.model.errors import InputError
from lrp_core.reports.caveats import not_used
from lrp_ui.assumptions.form import assumption_fields
from lrp_ui.assumptions.ranking import ranking
from lrp_ui.design import run
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import data_set_choice, reset_button
from lrp_ui.state.session import current_work
from lrp_ui.widgets import caveats, display, inputs
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.messages import plain, show_error

enter_page()
work = current_work()
display.title(
    "Assumptions",
    "Every figure behind the answer, and its source. A placeholder is a figure that nobody gave.",
)
controls, notices = st.container(horizontal=True, vertical_alignment="center"), st.container()
with controls:
    run_place = st.container(width="content")
    data_set_choice(work, width=290)
    search = inputs.search("Search the inputs", remembered("assumptions_search", ""), width=260)
    count = len(work.inputs.placeholders)
    binding = remembered("only_placeholders", False)
    only = bool(count) and inputs.toggle(f"Only the placeholders ({count})", binding=binding)
    reset_button(work)
left, right = st.columns([2, 1], gap="medium")
with left:
    assumption_fields(work, search, only)
valid = not work.inputs.faults
ready = valid and not inputs.why_blocked()
if run_place.button("Run", type="primary", icon=":material/play_arrow:", disabled=not ready):
    if ready and run.live_job(work) is None:
        run.start(work)
    st.switch_page("pages/design.py")
with notices:
    caveats.other_period(work.inputs)
    if valid:
        caveats.show_input_warnings(work.inputs.scenario, work)
    else:
        show_error(InputError(*work.inputs.faults))
with right:
    if valid:
        ranking(work)
    if unused := not_used(work.inputs.data):
        st.caption(plain(unused))
