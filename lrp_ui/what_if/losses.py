"""Losing each DC, or each supplier, for some time."""

from collections.abc import Sequence

import streamlit as st

from lrp_core.analysis.outage import Outage, stress, stress_suppliers
from lrp_core.figures.costs import outage_rankings
from lrp_core.model.parameters import DAYS_IN, LARGEST
from lrp_core.model.result import Result
from lrp_core.model.terms import Terms
from lrp_core.reports.study_tables import outage_table
from lrp_ui.widgets import caveats, display, inputs
from lrp_ui.widgets.inputs import kept
from lrp_ui.widgets.running import study_of_result


def lose_dcs(terms: Terms) -> None:
    st.markdown(
        "The others take over within their capacities. No new site opens, and the lost DC's fixed "
        "cost is still paid."
    )
    periods = _length(terms)
    if outcome := study_of_result("stress", stress):
        _show(*outcome, "DC", periods)


def lose_suppliers(terms: Terms) -> None:
    st.markdown(
        "The same DCs buy from the others, within their limits. Stock on hand is not counted."
    )
    periods = _length(terms)
    if outcome := study_of_result("stress_suppliers", stress_suppliers):
        _show(*outcome, "Supplier", periods)


def _length(terms: Terms) -> float:
    """In periods."""
    unit, usual = ("weeks", 3.0) if terms.period else ("periods", 1.0)
    length = inputs.number(
        f"Down for ({unit})",
        0.001,
        LARGEST,
        step=1.0,
        format="%g",
        width=200,
        owner=kept(f"down_{unit}", usual),
    )
    return float(length * DAYS_IN["week"] / DAYS_IN[terms.period] if terms.period else length)


def _show(result: Result, outages: Sequence[Outage], what: str, periods: float) -> None:
    if not outages:
        st.info("There is none to lose.")
        return
    if any(outage.stranded_demand for outage in outages):
        st.warning(
            "Some outages strand customers that must be served. They rank first, and their extra "
            "cost leaves that demand out."
        )
    caveats.placeholders([result.scenario])
    if result.scenario.promised:
        st.caption("The service promise does not hold during an outage.")
    charts = outage_rankings(outages, result.scenario.terms, periods)
    for column, (title, chart) in zip(st.columns(2), charts.items(), strict=True):
        with column:
            display.heading(title)
            if any(chart["data"][0]["x"]):
                display.chart(chart, title, f"{title} when each is lost")
            else:
                st.markdown("None, whichever is lost.")
    table = outage_table(outages, result, what, periods)
    display.table(table)
    display.csv_button(table, "outages")
