"""The study of which supplier is best at each depth and length of shortage."""

from contextlib import suppress
from functools import partial

import streamlit as st

from lrp_core.analysis.shortages import USUAL_SURGE, shortage_grid
from lrp_core.analysis.sweep import run_sweep
from lrp_core.analysis.trial_values import NO_RESERVE, trial_surge
from lrp_core.figures.sweeps import network_map
from lrp_core.model.errors import InfeasibleError
from lrp_core.model.terms.reserve import holds_reserve
from lrp_core.reports.study_tables import network_table, sweep_table
from lrp_ui.sidebar.suppliers import supplier_choice
from lrp_ui.state.work import WorkInProgress
from lrp_ui.what_if.sweep_view import point_opener
from lrp_ui.widgets import caveats, display, tables
from lrp_ui.widgets.running import current_result, study
from lrp_ui.widgets.shortage_price import shortage_cost_field


def which_supplier(work: WorkInProgress) -> None:
    """Draw the study, and show the best network for each shortage."""
    scenario, at = work.inputs.scenario, 0
    if suppliers := scenario.suppliers:
        at = suppliers.index[
            supplier_choice(suppliers, "Shortages of", "short_supplier", width=420)
        ]
    else:
        st.caption(
            "There is one supplier, so only the DCs can change. The Retailer data set has three."
        )
    if not any(map(holds_reserve, scenario.by_product.values())):
        _reserve_offer(work)
    base, vary, today = shortage_grid(scenario, at)
    if not (
        outcome := study(
            "which", (base.fingerprint, vary), lambda batch: (run_sweep(base, vary, batch), today)
        )
    ):
        return
    points, today = outcome
    solved = [point for point in points if point.result]
    wording = next((point.result.scenario for point in points if point.result), scenario).wording
    caveats.placeholders(point.result.scenario for point in solved[:1] if point.result)
    caveats.cheaper_when_worse(point.result for point in solved if point.result)
    display.heading(
        "The best network",
        "Each cell gives its letter and its cost. The time between shortages stays as it is.",
    )
    display.wide_chart(
        network_map(points, today, wording), "which_map", "The best network for each shortage"
    )
    if solved:
        tables.table(network_table(points))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            point_opener("which", solved, wording)
            tables.csv_button(sweep_table(points, wording), "which-supplier")


def _reserve_offer(work: WorkInProgress) -> None:
    surge: int | None = USUAL_SURGE
    if not work.inputs.scenario.must_serve.all():  # else a reserve can drop nobody
        with suppress(InfeasibleError):
            surge = trial_surge(current_result().evaluation)
    text = "Without a price or a reserve, a shortage costs next to nothing however long it is."
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.markdown(f"{text} {NO_RESERVE}" if surge is None else text, width="stretch")
        shortage_cost_field(work, "which")
        if surge is not None:
            tip = f"Lets a DC order {surge}% above its usual rate to rebuild a reserve."
            st.button("Hold a reserve", help=tip, on_click=partial(work.enter, surge=surge))
