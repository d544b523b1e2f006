"""Sweep: solve over a range of one or two inputs, or move each input by 20%."""

import streamlit as st

from lrp_core.analysis.sweep import run_sweep
from lrp_core.analysis.tornado import tornado
from lrp_core.figures import sweeps
from lrp_core.model.wording import amount
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.what_if.sweep_form import axis_inputs
from lrp_ui.what_if.sweep_view import show_sweep
from lrp_ui.widgets import display
from lrp_ui.widgets.inputs import lazy_tabs
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.running import study

enter_page()
desk = scenario_form()
display.title("Sweep", "See how the best network and its cost respond to an input.")
scenario = desk.draft.scenario

if lazy_tabs("sweep_tab", "One or two inputs", "Every input ±20%") == 0:
    vary = axis_inputs(scenario)
    vary |= axis_inputs(scenario, next(iter(vary)))
    points = study(
        "sweep",
        (scenario.fingerprint, vary),
        lambda batch: run_sweep(scenario.inheriting(*vary), vary, batch),
    )
    if points:
        show_sweep(points, scenario.unit)
else:
    st.markdown("Each input alone is made 20% lower and higher, and the network is optimised anew.")
    if outcome := study("tornado", scenario.fingerprint, lambda batch: tornado(scenario, batch)):
        base, swings = outcome
        display.heading("Tornado", plain(f"Against {amount(base.total_cost)}, {base.quality}."))
        display.chart(sweeps.tornado(swings), "tornado", "Change in total cost for each input")
