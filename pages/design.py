"""Design: set the inputs, run, and read the answer."""

import streamlit as st

from lrp_core.io.datasets import DATA_SETS
from lrp_core.model.errors import InputError
from lrp_core.reports.text import run_description
from lrp_core.solvers.jit.warm_up import warm_up
from lrp_ui.design import changes, details, run, share, stage, watch
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.widgets import caveats, display, exports, inputs, running
from lrp_ui.widgets.messages import bullets, plain, show_error

_PURPOSE = (
    "Choose where to open distribution centres (DCs) and whom they serve, "
    "when the supplier delivers only part of each order."
)

enter_page()
desk = scenario_form()
valid = not desk.inputs.faults
# Started before the rest is drawn, which saves drawing the page twice.
if valid and running.run_was_pressed(desk.jobs.get(run.KEY), run.KEY):
    undo_on_show = desk.replaced is not None
    run.start(desk)
    if undo_on_show:  # a finished run withdraws that offer
        st.rerun()
job = run.live_job(desk)
error = run.failure(desk) if valid else InputError(*desk.inputs.faults)
shown = None if job else desk.run
result, entered = (shown.result, shown.inputs) if shown else (None, desk.inputs)
watched = shown is not None and watch.is_watched(desk, shown)

display.title(
    "Design a distribution network",
    "" if watched else _PURPOSE,
    lambda: watch.method_and_watch(desk, valid and not inputs.held_back()),
)
with st.container(horizontal=True, vertical_alignment="center"):
    running.run_buttons(desk.jobs.get(run.KEY), run.KEY, ready=valid)
    exports.save_button(result, entered, on_saved=desk.name_run)
    exports.download_menu([result] if result else [], entered)
    share.link_menu(desk)
    changes.runs_menu(desk)
    if result and desk.stale:
        st.markdown(running.STALE)
    elif result and not watched:
        st.caption(plain(run_description(result)))
    elif not job and not warm_up()[desk.solver.method].is_set():
        running.compile_status(desk.solver.method)

with st.container():
    if desk.link_problems:
        st.warning(bullets(desk.link_problems))
    if reason := inputs.held_back():
        st.error(reason, icon=":material/error:")
    caveats.other_period(desk.inputs)
    if valid:
        caveats.slips(desk.inputs.scenario, desk)
    if error:
        show_error(error)
stage.stage(desk, shown, job)
if result:
    details.details(desk, result)
if desk.data_set in DATA_SETS:
    st.caption(DATA_SETS[desk.data_set].credit)
