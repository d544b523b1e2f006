"""The model's freight beside the ledger, or beside last year's total."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from lrp_core.calibration.adjusting import AS_FITTED, refit_freight, scale_freight
from lrp_core.calibration.reconciliation import (
    Reconciliation,
    factors_text,
    freight_verdict,
    other_dcs_text,
    set_aside_text,
)
from lrp_core.figures.ledger import model_against_ledger
from lrp_core.model.inputs.parameters import TARIFF_KEYS
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.freight import tariff_text
from lrp_core.reports.ledger_tables import lane_table, ledger_tables, worst_lanes
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import display, inputs, tables
from lrp_ui.widgets.fields import parameter_input
from lrp_ui.widgets.messages import plain, reporting


def against_ledger(work: WorkInProgress, check: Reconciliation) -> None:
    """Show how well the inputs reproduce a history's invoices, and where they do not."""
    scenario = check.scenario
    _verdict(scenario)
    with st.container(horizontal=True, vertical_alignment="center"):
        _tariff(scenario)
        if _may_fit_better(work, check):
            _fit_button(work, "Fit to the ledger", partial(refit_freight, scenario))
    if notes := " ".join(filter(None, [set_aside_text(scenario), other_dcs_text(scenario)])):
        st.caption(plain(notes))
    left, right = st.columns([4, 5], gap="medium")
    with left:
        chart = model_against_ledger(check)
        display.chart(chart, "ledger_lanes", "Each lane's freight in the model and in the ledger")
    with right:
        totals = ledger_tables(check)
        name = list(totals)[inputs.lazy_tabs("ledger_totals", *totals)]
        with st.container(key="rows_ledger", gap="xsmall"):
            tables.table(totals[name], total=len(totals[name]) - 1)
            tables.csv_button(totals[name], "ledger")
    display.heading("The lanes that are furthest off", "The CSV file has every lane.")
    tables.table(worst_lanes(check))
    tables.csv_button(lane_table(check), "ledger-by-lane")


def against_total(work: WorkInProgress) -> None:
    """Say how to bring a history, and take last year's total in its place."""
    scenario = work.inputs.scenario
    left, right = st.columns(2, gap="large")
    with left:
        display.heading("With last year's shipments")
        st.markdown(
            "Upload them as **Demand**, under *More tables*. Each needs its DC, its customer, its "
            "quantity and its invoice. The tariff is then fitted, and set beside the ledger here. "
            "If they give no fit, the Data page says why."
        )
        st.page_link("pages/data.py", label="Go to Data", icon=":material/upload:")
    with right:
        display.heading("With only the total")
        bill, enter = (
            scenario.parameters["freight_bill"],
            partial(work.set_parameter, "freight_bill"),
        )
        parameter_input("freight_bill", bill, scenario.wording, enter, "ledger")
        if not scenario.todays_sites:
            st.page_link(
                "pages/today.py", label="First enter today's network", icon=":material/warehouse:"
            )
        elif bill is not None:
            _fit_button(work, "Scale the freight to it", partial(scale_freight, scenario, bill))
    if scenario.todays_sites and bill is not None:
        _verdict(scenario)
        _tariff(scenario)


def _may_fit_better(work: WorkInProgress, check: Reconciliation) -> bool:
    scenario = check.scenario
    typed = (key in scenario.fitted and not scenario.is_fitted(key) for key in TARIFF_KEYS)
    if any(typed) or not scenario.is_fitted("transport_weight"):
        return True
    return abs(check.gap) > AS_FITTED and scenario.fingerprint != work.inputs.data.fingerprint


def _verdict(scenario: Scenario) -> None:
    checked = freight_verdict(scenario)
    if checked.is_doubtful:
        st.warning(plain(checked.text), icon=":material/warning:")
    else:
        st.success(plain(checked.text), icon=":material/check_circle:")


def _tariff(scenario: Scenario) -> None:
    kind = "Fitted tariff" if scenario.is_fitted("transport_weight") else "Tariff"
    text = " ".join(filter(None, [f"{tariff_text(scenario)}.", factors_text(scenario)]))
    st.markdown(f"**{kind}:** {plain(text)}", width="content")


def _fit_button(work: WorkInProgress, label: str, fit: Callable[[], Scenario]) -> None:
    if st.button(label, icon=":material/tune:", disabled=bool(inputs.why_blocked())):
        with reporting():
            work.edit(work.inputs.with_fit(fit()))
            st.rerun()
