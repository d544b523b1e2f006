"""The headline figures and the street map, for data with or without a result."""

import streamlit as st

from lrp_core.figures import maps
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.wording import NOTHING, amount, percent
from lrp_ui.widgets import display
from lrp_ui.widgets.inputs import kept

NO_MAP = "There is no map, since the data has no coordinates."
_QUALITY_HELP = "A lower bound, computed with every run, proves how much any design must cost."


def headline(result: Result | None, data: Scenario) -> None:
    with st.container(horizontal=True, gap="large", key="headline"):
        if result is None:
            st.metric("Customers", f"{len(data.customers):,}", width="content")
            st.metric("Candidate sites", f"{len(data.sites):,}", width="content")
            st.metric("Demand per period", amount(data.demand.sum()), width="content")
            return
        evaluation, distance = result.evaluation, result.evaluation.mean_distance
        st.metric("Total cost", amount(result.total_cost), width="content")
        st.metric("Quality", result.quality, help=_QUALITY_HELP, width="content")
        for label, value in (
            ("DCs", f"{len(result.dcs):,}"),
            ("Demand served", percent(evaluation.served_share)),
            ("Customers dropped", f"{evaluation.dropped_count:,}"),
            (
                "Mean distance",
                NOTHING if distance is None else f"{amount(distance)} {result.scenario.unit}",
            ),
        ):
            st.metric(label, value, width="content")


def street_map(scenario: Scenario, result: Result | None = None) -> None:
    if st.toggle(
        "Load a street map from OpenStreetMap (needs a network)", **kept("streets", False)
    ):
        chart = maps.street_map(scenario, result.evaluation if result else None)
        display.chart(chart, "street_map", "The same places on a street map")
