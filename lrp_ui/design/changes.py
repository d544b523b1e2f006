"""Comparisons on the Design page: with the previous run, and the menu of runs."""

import pandas as pd
import streamlit as st

from lrp_core.analysis.compare import network_change, verdict
from lrp_core.wording.numbers import clipped, counted, listed
from lrp_ui.state import switching
from lrp_ui.state.run_history import MOST_RUNS
from lrp_ui.state.runs import Run
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import tables
from lrp_ui.widgets.messages import plain

_MOST_IN_A_LINE = 6


def change_summary(run: Run, product: str | None = None) -> None:
    """Say which inputs differ from the previous run's, and what that did to a product or all."""
    if run.previous is None or run.change is None:
        return
    inputs = listed(run.changed_inputs, _MOST_IN_A_LINE) or "the same inputs"
    change = run.change
    if product is not None:
        if product not in change.before.scenario.by_product:
            return
        change = network_change(change.before.of_product(product), run.result.of_product(product))
    outcome = f"{verdict(change.before, change.after)} {change.summary}"
    line = f"**Since run {run.previous.number}:** {plain(inputs)}. {plain(outcome)}"
    if run.every_change == run.changed_inputs[:_MOST_IN_A_LINE]:
        st.markdown(line)
        return
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(line, width="stretch")
        label = f"All {counted(len(run.every_change), 'change')}"
        with st.popover(label), st.container(width=620):
            tables.with_download(pd.DataFrame({"Change": run.every_change}), "changes")


def runs_menu(work: WorkInProgress) -> None:
    """Draw the menu of recent runs, each with Go back and Compare."""
    shown = work.run
    # Keyed by the run on show, so that going back closes it.
    key = f"runs_{shown and shown.number}"
    with st.popover("Runs", icon=":material/history:", disabled=not work.runs, key=key):
        for run in reversed(work.runs):
            with st.container(horizontal=True, vertical_alignment="center", width=640):
                st.markdown(_description(run), width="stretch")
                back = run is not shown or work.stale
                st.button(
                    "Go back" if back else "On show",
                    key=f"back_{run.number}",
                    disabled=not back,
                    on_click=switching.go_back,
                    args=(work, run),
                )
                if st.button("Compare", key=f"compare_{run.number}", disabled=len(work.runs) < 2):
                    _compare(work, run)
        st.caption(f"The last {MOST_RUNS} runs are at hand. Save one to keep it.")


def _description(run: Run) -> str:
    result = run.result
    facts = (
        f"{result.scenario.wording.round_cost(result.total_cost)} · "
        f"{counted(len(result.dcs), 'DC')} · {clipped(run.inputs.data.name, 30)}"
    )
    if run.previous is None:
        return f"**{run.name}** · {plain(facts)}"
    changed = (
        f"Since run {run.previous.number}: {listed(run.changed_inputs, 2) or 'the same inputs'}"
    )
    return f"**{run.name}** · {plain(facts)}  \n:small[{plain(changed)}]"


def _compare(work: WorkInProgress, run: Run) -> None:
    """Open Compare with this run and the one on show, or its previous run if it is on show."""
    others = {other.number: other for other in work.runs if other is not run}
    wanted = [other.number for other in (work.run, run.previous) if other is not None]
    partner = others[next((number for number in wanted if number in others), max(others))]
    pair = sorted([run, partner], key=lambda each: each.number)
    work.widget_values["sent_to_compare"] = [each.name for each in pair]
    st.switch_page("pages/compare.py")
