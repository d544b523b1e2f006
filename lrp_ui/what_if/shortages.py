"""The Risk page's first tab: what each supplier's shortages cost, and what to do about them."""

from functools import partial

import streamlit as st

from lrp_core.analysis.risk import SupplierRisk, shortage_risks
from lrp_core.analysis.shortages import USUAL_SURGE, has_no_price
from lrp_core.entered.keys import OPTIONS, USUAL_HOLDING_RATE
from lrp_core.model.result import Result
from lrp_core.reports import briefing, risk_tables
from lrp_core.reports.caveats import shortage_warning
from lrp_core.reports.tables import without_empty
from lrp_ui.state.work import WorkInProgress
from lrp_ui.what_if.shortage_inputs import studied_design, supplier_and_prices
from lrp_ui.widgets import display, inputs, tables
from lrp_ui.widgets.inputs import Binding
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.running import wait_for


def shortages(work: WorkInProgress) -> None:
    """Draw the prices of a shortage, and what they come to for the current design."""
    shown = supplier_and_prices(work)
    if (whole := studied_design(work)) is None:
        return
    result, product = shown.part_of(whole), shown.product
    if has_no_price(result.scenario):
        said = (
            shortage_warning(result)
            if result.scenario.has_shortages
            else "No supplier is ever short."
        )
        st.markdown(plain(said))
        return
    question = whole.evaluation, product
    risks = wait_for(
        "shortage_risks", question, lambda _: shortage_risks(whole, product=product), ()
    )
    if finding := briefing.shortage_finding(result):
        st.markdown(f"**{plain(finding)}**")
    _surge_offer(work, risks)
    if len(risks) > 1:
        table = without_empty(risk_tables.risk_table(result, risks))
        tables.with_download(table.drop(columns="Shortages"), "shortages")
    if (by_product := risk_tables.product_table(result, risks)) is not None:
        tables.with_download(without_empty(by_product), "shortages-by-product")
    _options(work, result, shown.supplier, risks[shown.supplier])


def _surge_offer(work: WorkInProgress, risks: list[SupplierRisk]) -> None:
    """Say what reserves would save with extra orders, and offer to allow them."""
    saving = sum(risk.surge_saving for risk in risks)
    if not (advice := risk_tables.surge_advice(saving, work.inputs.wording)):
        return
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(plain(advice), width="content")
        # Otherwise the null is a site's or a supplier's own, which the common value would not mend.
        if work.inputs["surge"] is None and not any(work.inputs.own_values("surge").values()):
            st.button("Allow them", on_click=partial(work.enter, surge=USUAL_SURGE))


def _options(work: WorkInProgress, result: Result, supplier: int, risk: SupplierRisk) -> None:
    wording, rate = result.scenario.wording, work.inputs["holding_rate"]
    name = risk_tables.supplier_name(result, supplier)
    display.heading(
        plain(f"What to do about {name}") if risk.id else "What to do about them",
        plain(f"{'It' if risk.id else name} {briefing.supplier(result.scenario, supplier)}."),
    )
    if risk.options:
        table = without_empty(risk_tables.option_table(result, risk, rate))
        tables.with_download(table, "shortage-options")
    else:
        st.markdown("Nothing is needed." if risk.volume else "No DC of this design buys from it.")
    if finding := risk_tables.contract_finding(risk, wording):
        display.heading("What a better contract is worth")
        st.markdown(plain(finding))
        st.caption(risk_tables.CONTRACT_RULE)
    if risk.options:
        with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
            if rate is None or not wording.period:  # else it is in the sidebar, with the value
                _holding_rate(work)
            st.caption(risk_tables.cash_rule(wording, rate), width="stretch")


def _holding_rate(work: WorkInProgress) -> None:
    option = OPTIONS["holding_rate"]
    inputs.number(
        option.label if work.inputs.wording.period else "Holding (% a period)",
        float(option.minimum),
        float(option.maximum),
        format="%g",
        width=170,
        placeholder=f"{USUAL_HOLDING_RATE:g}",
        help="It gives a unit's value from its holding cost, which stays as it is.",
        binding=Binding(
            "risk_holding_rate",
            work.inputs["holding_rate"],
            partial(work.set_parameter, "holding_rate"),
        ),
    )
