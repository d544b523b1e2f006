"""Design: set the inputs, run, and read the answer."""

import streamlit as st

from lrp_core.io.datasets import DATA_SETS
from lrp_core.model.errors import InputError
from lrp_core.reports.text import run_description
from lrp_ui.design import changes, details, result_panel, run, share, watch
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.state.session import session_cache
from lrp_ui.widgets import caveats, display, exports, inputs, running
from lrp_ui.widgets.messages import bullets, plain, show_error
from lrp_ui.widgets.product_choice import chosen_product, product_choice

_PURPOSE = (
    "Choose where to open distribution centres (DCs) and whom they serve, "
    "when the supplier delivers only part of each order."
)

enter_page()
work = scenario_form()
valid = not work.inputs.faults
# Started before the rest is drawn, which saves drawing the page twice.
if valid and running.run_was_pressed(work.jobs.get(run.KEY), run.KEY):
    undo_on_show = work.undo_point is not None
    run.start(work)
    if undo_on_show:  # a finished run withdraws that offer
        st.rerun()
job = run.live_job(work)
error = run.failure(work) if valid else InputError(*work.inputs.faults)
shown = None if job else work.run
result, entered = (shown.result, shown.inputs) if shown else (None, work.inputs)
watched = shown is not None and watch.is_watched(work, shown)
on_show = result.scenario if result else work.inputs.preview


def _beside_title() -> None:
    product_choice(on_show)
    watch.method_and_watch(work, valid and not inputs.why_blocked())


display.title(
    "Design a distribution network",
    "" if watched or (work.run and work.run.has_today) else _PURPOSE,
    _beside_title,
)
with st.container(horizontal=True, vertical_alignment="center"):
    running.run_buttons(work.jobs.get(run.KEY), run.KEY, ready=valid)
    exports.save_button(result, entered, on_saved=work.name_run)
    exports.download_menu([result] if result else [], entered)
    share.link_menu(work)
    changes.runs_menu(work)
    if result and work.stale:
        st.markdown(running.STALE)
    elif result and not watched and chosen_product(on_show) is None:
        st.caption(plain(run_description(result)))
    if not job:
        running.compile_status([work.solver.method])

with st.container():
    if news := session_cache().pop("towns_added", None):
        st.success(f"{plain(news)} Press **Run** to weigh them against your sites.")
    if work.link_problems:
        st.warning(bullets(work.link_problems))
    if reason := inputs.why_blocked():
        st.error(reason, icon=":material/error:")
    caveats.other_period(work.inputs)
    if valid:
        caveats.show_input_warnings(work.inputs.scenario, work)
    if error:
        show_error(error)
result_panel.result_panel(work, shown, job)
if result:
    details.details(work, result)
if work.data_set_name in DATA_SETS:
    st.caption(DATA_SETS[work.data_set_name].credit)
