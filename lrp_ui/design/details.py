"""The warnings and tabs below the Design page's map."""

import streamlit as st

from lrp_core.analysis.peak import PEAK_ADVICE, busiest_month
from lrp_core.analysis.sea import SEA_ADVICE
from lrp_core.analysis.today import Baseline
from lrp_core.figures import costs
from lrp_core.io.datasets import is_as_in_the_paper
from lrp_core.model.business_case import BusinessCase
from lrp_core.model.result import Result
from lrp_core.reports.briefing import saving_and_worth, service_kept
from lrp_core.reports.case_tables import cash_table
from lrp_core.reports.case_text import leading_case
from lrp_core.reports.caveats import design_warnings
from lrp_core.reports.customer_tables import customer_table
from lrp_core.reports.rules_kept import rules_kept
from lrp_core.reports.stocking_text import sharing_rule
from lrp_core.reports.tables import (
    dc_table,
    has_suppliers,
    service_table,
    supplier_table,
    without_empty,
)
from lrp_core.wording.numbers import readable
from lrp_ui.design import run
from lrp_ui.design.against_today import cost_table
from lrp_ui.design.shortage_offer import shortage_offer
from lrp_ui.sidebar.crossings import crossings_button
from lrp_ui.sidebar.pins import pin_button
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import display, inputs, stocking, tables
from lrp_ui.widgets.inputs import lazy_tabs, remembered
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.overview import street_map
from lrp_ui.widgets.product_choice import chosen_product
from lrp_ui.widgets.todays_cost import baseline_of_run

_PAPERS_FORMULA = "The paper's formula is made for short spells."


def details(work: WorkInProgress, result: Result) -> None:
    """Show the design's warnings, and the open tab of its details."""
    product = chosen_product(result.scenario)
    shown = result if product is None else result.of_product(product)
    for warning in design_warnings(result):
        said = warning if product is None else f"For all products: {warning}"
        if warning.endswith(SEA_ADVICE):
            _sea_warning(work, said)
        elif warning.endswith(PEAK_ADVICE):
            _peak_warning(work, result, said)
        else:
            st.warning(plain(said), icon=":material/warning:")
    # The paper's own data is meant to be solved with the paper's formula.
    as_in_the_paper = is_as_in_the_paper(result.scenario)
    only_a_remark = as_in_the_paper or "low_yield" in result.scenario.placeholders
    if not only_a_remark:
        shortage_offer(work, shown, st.markdown, "warning_reserve")
    on_earth = result.scenario.located and not result.scenario.planar
    baseline = baseline_of_run(work.run) if work.run else Baseline()
    case = leading_case(result, baseline) if product is None else None
    names = [
        *(["Business case"] if case else []),
        *(["Products"] if result.scenario.has_several_products else []),
        "Cost",
        "DCs",
        "Customers",
        *(["Suppliers"] if has_suppliers(result) else []),
        "Service",
        *(["Street map"] if on_earth else []),
    ]
    tab = names[lazy_tabs("details", *names)]
    if case and baseline.result and tab == "Business case":
        _business_case(case, baseline.result, result)
    elif tab == "Products":
        stocking.grid_and_reasons(result)
        _checks(result)
        stocking.figures_by_product(result)
    elif tab == "Cost":
        display.chart(costs.cost_parts(shown), "cost_parts", "The parts of the cost")
        if only_a_remark:
            opening = _PAPERS_FORMULA if as_in_the_paper else ""
            shortage_offer(work, shown, st.caption, "remark_reserve", opening)
    elif tab == "DCs":
        tables.searchable(without_empty(dc_table(shown)), "dcs")
        st.caption(sharing_rule(result.scenario, product))
    elif tab == "Customers":
        _customers(work, result, product)
    elif tab == "Suppliers":
        tables.table(without_empty(supplier_table(shown)))
        st.caption(
            "More is ordered than delivered, since only the yield arrives. A limit counts orders."
        )
    elif tab == "Service":
        _service(shown)
    else:
        street_map(result.scenario, result, product)


def _business_case(case: BusinessCase, today: Result, result: Result) -> None:
    st.markdown(plain(saving_and_worth(result, today)))
    left, right = st.columns([9, 11], gap="medium")
    with left, st.container(key="case_costs"):
        cost_table(today, result)
    with right, st.container(key="case_cash"):
        tables.with_download(cash_table(case), "cash")


def _sea_warning(work: WorkInProgress, warning: str) -> None:
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="warning_sea"):
        st.markdown(f":material/waves: {plain(warning)}", width="stretch")
        crossings_button(work, "sea")


def _peak_warning(work: WorkInProgress, result: Result, warning: str) -> None:
    month = busiest_month(result.evaluation)
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="warning_peak"):
        st.markdown(f":material/warning: {plain(warning)}", width="stretch")
        blocked, tip = work.stale or bool(inputs.why_blocked()), "Enters it, and runs again."
        if month and st.button(f"Use {readable(month.factor)}", help=tip, disabled=blocked):
            work.enter(peak_factor=month.factor)
            run.start(work)
            st.rerun()


def _checks(result: Result) -> None:
    if kept := rules_kept(result):
        st.markdown("  \n".join(f":green[:material/check:] {plain(said)}" for said in kept))


def _customers(work: WorkInProgress, result: Result, product: str | None) -> None:
    table = customer_table(result, product)
    dropped = table["Dropped because"] != ""
    if dropped.any() and inputs.toggle("Dropped only", binding=remembered("dropped_only", False)):
        table = table[dropped]
    tables.searchable(without_empty(table), "customers")
    pin_button(work, "table")
    margins = " Above the margin shown, an open DC with room would serve a dropped customer."
    if product is None and result.scenario.has_several_products:
        margins = " Choose a product to see the margin at which it would be served."
    st.caption(sharing_rule(result.scenario, product) + (margins if dropped.any() else ""))


def _service(result: Result) -> None:
    if kept_share := service_kept(result):
        st.markdown(kept_share)
    left, right = st.columns([3, 1])
    with left:
        chart = costs.service([result], ["Demand served"])
        display.chart(chart, "service", "Share of demand served within each distance")
    with right:
        tables.table(service_table(result))
