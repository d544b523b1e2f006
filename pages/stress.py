"""Stress: lose each open DC in turn."""

import streamlit as st

from lrp_core.analysis.outage import stress
from lrp_core.figures.costs import outage_rankings
from lrp_core.reports.study_tables import outage_table
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.widgets import caveats, display
from lrp_ui.widgets.running import study_of_result

enter_page()
scenario_form()
display.title(
    "Stress",
    "Lose each DC in turn. The others take over within their capacities; no new site opens, "
    "and the lost DC's fixed cost is still paid.",
)
if outcome := study_of_result("stress", stress):
    result, outages = outcome
    if not outages:
        st.info("There is no DC to lose.")
        st.stop()
    if any(outage.stranded_demand for outage in outages):
        st.warning(
            "Some outages strand customers that must be served. They rank first, and their "
            "extra cost leaves that demand out."
        )
    caveats.placeholders([result.scenario])
    if result.scenario.promised:
        st.caption("The service promise does not hold during an outage.")
    for column, (title, chart) in zip(
        st.columns(2), outage_rankings(outages, result.scenario.terms).items(), strict=True
    ):
        with column:
            display.heading(title)
            display.chart(chart, title, f"{title} when each DC is lost")
    display.grid(outage_table(outages, result), "outages")
