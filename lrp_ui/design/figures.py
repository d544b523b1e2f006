"""The headline figures above the map, and the details below it."""

import streamlit as st

from lrp_core.figures import costs, maps
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.warnings import result_warnings
from lrp_core.model.wording import NOTHING, amount, percent
from lrp_core.reports import tables
from lrp_ui import display
from lrp_ui.messages import plain
from lrp_ui.widgets import kept, lazy_tabs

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


def details(result: Result) -> None:
    for warning in (*result.notices, *result_warnings(result)):
        st.warning(plain(warning), icon=":material/warning:")
    names = ["Cost", "DCs", "Customers", "Service", *["Street map"] * result.scenario.located]
    tab = names[lazy_tabs("details", *names)]
    if tab == "Cost":
        display.chart(costs.cost_parts(result), "cost_parts", "The six parts of the cost")
    elif tab == "DCs":
        display.grid(tables.without_empty(tables.dc_table(result)), "dcs")
    elif tab == "Customers":
        _customers(result)
    elif tab == "Service":
        _service(result)
    else:
        street_map(result.scenario, result)


def street_map(scenario: Scenario, result: Result | None = None) -> None:
    if st.toggle(
        "Load a street map from OpenStreetMap (needs a network)", **kept("streets", False)
    ):
        chart = maps.street_map(scenario, result.evaluation if result else None)
        display.chart(chart, "street_map", "The same places on a street map")


def _customers(result: Result) -> None:
    table = tables.customer_table(result)
    if result.evaluation.dropped_count and st.toggle("Dropped only", **kept("dropped_only", False)):
        table = table[~result.design.served]
    display.grid(tables.without_empty(table), "customers")
    st.caption("Cost to serve is transport plus a share, by demand, of the DC's other costs.")


def _service(result: Result) -> None:
    left, right = st.columns([3, 1])
    with left:
        chart = costs.service([result], ["Demand served"])
        display.chart(chart, "service", "Share of demand served within each distance")
    with right:
        display.table(tables.service_table(result))
