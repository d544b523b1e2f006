"""Studies of DCs that fail at random: a simulation, and what safety costs."""

import numpy as np
import pandas as pd
import streamlit as st

from lrp_core.analysis.failures import Moments, first_step, simulate_outages, trade_off
from lrp_core.figures.failures import TAIL, outage_distribution, trade_off_curve
from lrp_core.model.result import Result
from lrp_core.reports.study_tables import simulation_table, trade_off_table
from lrp_core.wording.numbers import percent, significant
from lrp_ui.state.work import WorkInProgress
from lrp_ui.what_if.losses import ask_for_emergency_cost
from lrp_ui.widgets import caveats, display, inputs, tables
from lrp_ui.widgets.fields import plain_label
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.running import open_from_study, study_of_result

_USUAL_DOWNTIME = 5.0


def random_outages(work: WorkInProgress) -> None:
    """Draw the study that simulates random outages of the current design."""
    held = " that may hold the product" if work.inputs.preview.has_several_products else ""
    st.markdown(
        f"Each DC is down at random, and its customers go to their nearest working backup{held}."
    )
    if not _has_failures(work):
        return
    outcome = study_of_result(
        "random_outages",
        lambda result, batch: simulate_outages(result.evaluation, batch.solver.seed, batch.stop),
    )
    if outcome and outcome[1] is not None:
        _show_simulation(outcome[0], outcome[1])
    elif outcome and not outcome[0].dcs and not outcome[0].cut_short:
        st.info("No DC is open, so none can fail.")


def safety_curve(work: WorkInProgress) -> None:
    """Draw the study of normal cost against the expected cost of outages."""
    st.markdown(
        "Designs are made for less and for more downtime than there is, and each is priced at the "
        "true one."
    )
    if not _has_failures(work) or not (
        outcome := study_of_result("trade_off", trade_off, optimised=True)
    ):
        return
    best, front = outcome
    if not front:
        return
    caveats.placeholders([best.scenario])
    st.info(plain(first_step(front)))
    display.chart(
        trade_off_curve(front), "trade_off", "Expected cost of outages against cost in normal times"
    )
    tables.with_download(trade_off_table(front), "safety")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        numbers = list(range(1, len(front) + 1))
        number = inputs.select(
            "Design", numbers, width=140, binding=remembered("safety_point", 1, numbers)
        )
        if st.button("Open on the Design page"):
            chosen = front[number - 1].named(f"{best.scenario.name}, design {number}")
            open_from_study("trade_off", chosen)


def _has_failures(work: WorkInProgress) -> bool:
    """Return whether DCs fail, and otherwise offer a way to make them."""
    scenario = work.inputs.scenario
    if scenario.failing:
        return True
    if not scenario.inherited("downtime"):
        st.info("Every site has a downtime of 0 in its own row. Change that on the Data page.")
    elif np.isinf(scenario.emergency_cost).any():
        ask_for_emergency_cost(
            work,
            "No DC has a downtime yet. First enter what a unit costs you when no DC can deliver "
            "it, since some customers must be served.",
        )
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info("No DC has a downtime. Set one on the Assumptions page.")
            st.button(
                f"Try {_USUAL_DOWNTIME:g}%",
                on_click=work.set_parameter,
                args=("downtime", _USUAL_DOWNTIME),
            )
    return False


def _show_simulation(result: Result, moments: Moments) -> None:
    scenario, wording = result.scenario, result.scenario.wording
    caveats.placeholders([scenario])
    margin = wording.money(significant(moments.margin, 2))
    figures = {
        "By formula": wording.round_money(result.costs["outages"]),
        "Simulated mean": f"{wording.round_money(moments.mean)} ± {margin}",
        "Mean of the worst 5%": wording.round_money(moments.tail_mean(TAIL)),
        "1 moment in 100": wording.round_money(moments.quantile(0.99)),
    }
    display.heading(
        "Extra cost of outages",
        f"Per {wording.period or 'period'}, at each of {moments.count.sum():,} random moments. The "
        "margin is a 95% interval.",
    )
    with st.container(horizontal=True, gap="large"):
        for label, value in figures.items():
            st.metric(label, plain_label(value), width="content")
    display.chart(
        outage_distribution(moments, wording), "outage_costs", "How often outages cost how much"
    )
    tables.with_download(simulation_table(result, moments), "random-outages")
    if not scenario.uses("capacity"):
        st.caption("No DC has a capacity, so no backup can be overloaded.")
        return
    display.heading("Backups above their capacity")
    st.markdown(
        f"Some DC is overloaded **{percent(moments.any_overloaded)}** of the time. The formula "
        "does not count that."
    )
    names = scenario.sites.plain_titles_of(result.open_sites)
    table = pd.DataFrame({"DC": names, "Time overloaded (%)": 100 * moments.overloaded})
    with st.container(width=480):
        tables.with_download(table.sort_values("Time overloaded (%)", ascending=False), "overloads")
