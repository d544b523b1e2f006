"""The Risk page's simulation of shortages: a typical year, a bad one, and one shortage."""

import streamlit as st

from lrp_core.analysis.one_shortage import one_shortage
from lrp_core.analysis.shortage_years import BAD, simulate_shortages
from lrp_core.analysis.stocks import Stocks
from lrp_core.figures.shortages import stock_through_shortage, year_distribution
from lrp_core.model.result import Result
from lrp_core.model.terms.shortages import goes_short, pair_on_standby
from lrp_core.reports import risk_tables
from lrp_ui.state.work import WorkInProgress
from lrp_ui.what_if.shortage_inputs import studied_design, supplier_and_prices
from lrp_ui.widgets import display, inputs, tables
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.running import wait_for

_LENGTHS = {"An average one": None, "1 in 20": BAD}


def bad_years(work: WorkInProgress) -> None:
    """Simulate the current design through its suppliers' spells, and show the spread."""
    shown = supplier_and_prices(work)
    if (whole := studied_design(work)) is None:
        return
    result, product = shown.part_of(whole), shown.product
    evaluation, wording, seed = result.evaluation, result.scenario.wording, work.solver.seed
    if not Stocks(evaluation).own(goes_short).any():
        of = "" if product is None else " of this product"
        st.info(f"No DC of this design meets a shortage{of}, so every year is alike.")
        return
    if evaluation.fill_rate is None:
        st.markdown("The years are simulated once every DC's shortages have a price.")
        return
    years = wait_for("years", (evaluation, seed), lambda _: simulate_shortages(result, seed), ())
    year = risk_tables.year_word(wording)
    st.markdown(f"**{plain(risk_tables.years_finding(years, wording))}**")
    left, right = st.columns(2, gap="large")
    with left:
        display.heading(f"Good and bad {year}s", "All suppliers together. No DC fails here.")
        chart = year_distribution(years, wording, year)
        display.chart(chart, "years", f"How often shortages cost how much in a {year}")
        tables.with_download(risk_tables.years_table(years, wording), "years")
    with right:
        _one_shortage(result, shown.supplier)
    check = risk_tables.simulation_check(years, wording)
    hit = "DCs and products" if result.scenario.has_several_products else "DCs"
    st.caption(plain(f"A supplier's shortage hits all its {hit} together. {check} Seed {seed}."))


def _one_shortage(result: Result, supplier: int) -> None:
    evaluation, wording = result.evaluation, result.scenario.wording
    name, title = risk_tables.supplier_name(result, supplier), "Stock through one shortage"
    stocks = Stocks(evaluation)
    buys, supply = stocks.source == supplier, stocks.supply
    if not ((supply.low < 100) & (supply.low_duration > 0))[buys].any():
        why = "has no spells of shortage" if buys.any() else "supplies no DC of this design"
        display.heading(title, plain(f"{name} {why}."))
        return
    binding = remembered("shortage_length", next(iter(_LENGTHS)), list(_LENGTHS))
    shortage = one_shortage(evaluation, supplier, _LENGTHS[binding.value])
    display.heading(title, plain(f"{name} is short for {wording.time(shortage.length)}."))
    chart = stock_through_shortage(shortage, wording)
    display.chart(chart, "one_shortage", "The reserve and the units short through one shortage")
    inputs.segments("Shortage", list(_LENGTHS), binding=binding, label_visibility="collapsed")
    reserve = (
        "The reserve starts at its mean level before a shortage."
        if shortage.stock.any()
        else "Its DCs hold no reserve."
    )
    on_standby = stocks.own(pair_on_standby)[buys].all()
    standby = " A standby source delivers what is short." if on_standby else ""
    st.caption(reserve + standby)
