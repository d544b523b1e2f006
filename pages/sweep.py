"""Sweep: solve over a range of one or two inputs, or move each input by 20%."""

import streamlit as st

from lrp_core.analysis.sweep import run_sweep
from lrp_core.analysis.tornado import tornado
from lrp_core.figures import sweeps
from lrp_core.reports.study_tables import tornado_table
from lrp_core.reports.tables import without_empty
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.what_if.sweep_form import axis_inputs, swept
from lrp_ui.what_if.sweep_view import show_sweep
from lrp_ui.widgets import caveats, display, tables
from lrp_ui.widgets.inputs import lazy_tabs
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.running import study

enter_page()
work = scenario_form()
display.title("Sweep", "See how the best network and its cost respond to an input.")
scenario = work.inputs.scenario

tab = lazy_tabs("sweep_tab", "One or two inputs", "Every input ±20%")
if tab == 0:
    vary = axis_inputs(scenario)
    vary |= axis_inputs(scenario, next(iter(vary)))
    base = swept(scenario, vary)
    points = study(
        "sweep",
        (base.fingerprint, vary),
        lambda batch: run_sweep(base, vary, batch),
        solver=work.solver,
    )
    if points:
        solved = (point.result.scenario for point in points if point.result)
        show_sweep(points, next(solved, scenario).wording)
else:
    st.markdown("Each input alone is made 20% lower and higher, and the network is optimised anew.")
    if outcome := study("tornado", scenario.fingerprint, lambda batch: tornado(scenario, batch)):
        middle, swings = outcome
        wording = middle.scenario.wording
        display.heading(
            "Tornado", plain(f"Against {wording.cost(middle.total_cost)}, {middle.quality}.")
        )
        caveats.placeholders([middle.scenario])
        display.chart(
            sweeps.tornado(swings, wording), "tornado", "Change in total cost for each input"
        )
        tables.with_download(without_empty(tornado_table(middle, swings)), "tornado")
