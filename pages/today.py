"""Today's network: price the DCs that are run now, and see what optimising saves."""

import streamlit as st

from lrp_core.analysis.given_network import against_optimum
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.what_if import comparison, today_form
from lrp_ui.widgets import display, exports
from lrp_ui.widgets.running import inputs_of_study, study

enter_page()
work = scenario_form()
display.title("Today's network", "Enter the DCs that you run now, and see what optimising saves.")
scenario, today = work.inputs.scenario, work.inputs.today

left, right = st.columns([3, 2]) if scenario.located else (None, st.container())
if left:
    with left:
        today_form.dc_map(work)
with right:
    today_form.dc_inputs(work)
    if not today.dcs:
        st.info("Click sites on the map, or choose them from the list.")
        st.stop()
    dcs, assignments = list(today.dcs), dict(today.assignments)
    rival = today_form.rival(work)
    results = study(
        "today",
        (rival.fingerprint, rival.placeholders, dcs, assignments),
        lambda batch: against_optimum(rival, dcs, assignments, batch),
    )

if results:
    comparison.verdicts(results)
    entered = inputs_of_study("today")
    with st.container(horizontal=True):
        exports.save_button(results[0], entered, "Save today's")
        exports.save_button(results[1], entered, "Save optimised")
        exports.download_menu(results, entered)
    comparison.change(results)
    comparison.figures_table(results)
    comparison.side_by_side(results)
