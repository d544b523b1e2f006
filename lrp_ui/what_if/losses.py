"""Studies of losing each DC, or each supplier, for some time."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import streamlit as st

from lrp_core.analysis.outage import (
    USUAL_WEEKS,
    Outage,
    delivered,
    outages_of,
    stress,
    stress_suppliers,
)
from lrp_core.figures.costs import outage_rankings
from lrp_core.model.inputs.declaration import LARGEST
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.result import Result
from lrp_core.reports.study_tables import PRODUCT_SHARE, outage_table
from lrp_core.wording.durations import DAYS_IN
from lrp_ui.state.work import WorkInProgress
from lrp_ui.what_if.shortage_inputs import product_row
from lrp_ui.widgets import caveats, display, inputs, tables
from lrp_ui.widgets.fields import parameter_input
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.running import study_of_result

_RULE = (
    "A unit that takes another way, or is not delivered, is charged what that costs above its "
    "usual way. Rents and stock cost what they usually do. The fill rate is the share of the "
    "usual deliveries that is still made."
)
_PRODUCTS_RULE = "A product moves only to a DC that stocks it, and to a supplier that has it."


def lose_dcs(work: WorkInProgress) -> None:
    """Draw the study that loses each DC in turn."""
    st.markdown("The others take over within their capacities. No new site opens.")
    periods = _length(work.inputs.wording)
    if outcome := study_of_result("stress", stress):
        result, outages = outcome
        _show(work, result, outages, "DC", len(result.open_sites), periods)


def lose_suppliers(work: WorkInProgress) -> None:
    """Draw the study that loses each supplier in turn."""
    st.markdown(
        "The same DCs at once buy from the others within their limits, or from a standby source. "
        "Stock on hand is not drawn on. This can cost less than a shortage, in which they keep "
        "their supplier: if they can switch then too, give it a standby source."
    )
    periods = _length(work.inputs.wording)
    if outcome := study_of_result("stress_suppliers", stress_suppliers):
        result, outages = outcome
        count = int(np.count_nonzero(delivered(result)))
        _show(work, result, outages, "Supplier", count, periods)


def ask_for_emergency_cost(work: WorkInProgress, why: str) -> None:
    """Show the field for the price of an undelivered unit, beside the reason that it is needed."""
    key, entered = "emergency_cost", work.inputs
    with st.container(horizontal=True, vertical_alignment="center"):
        if entered.parameters[key] is not None:
            st.warning(
                "Some customers that must be served have an emergency cost of none in their own "
                "row. Give them one on the Data page."
            )
            return
        st.warning(why)
        commit = partial(work.set_parameter, key)
        parameter_input(
            key, None, entered.wording, commit, "stress", placeholder="needed", width=260
        )


def _length(wording: Wording) -> float:
    """Draw the field for the length of an outage, and return that length in periods."""
    unit, usual = ("weeks", USUAL_WEEKS) if wording.period else ("periods", 1.0)
    length = inputs.number(
        f"Down for ({unit})",
        0.001,
        LARGEST,
        step=1.0,
        format="%g",
        width=200,
        binding=remembered(f"down_{unit}", usual),
    )
    return float(length * DAYS_IN["week"] / DAYS_IN[wording.period] if wording.period else length)


def _show(
    work: WorkInProgress,
    result: Result,
    outages: Sequence[Outage],
    what: str,
    count: int,
    periods: float,
) -> None:
    """Show the outages that were tried, out of the `count` that there are."""
    if any(outage.outdated for outage in outages):
        st.info("An earlier release made this study, and its costs could be too low. Press Run.")
        return
    if not count and not result.cut_short:
        st.info("There is none to lose.")
    if not outages:
        return
    if len(outages) < count:
        st.warning(f"Only {len(outages):,} of {count:,} were tried, so the worst may be missing.")
    unpriced = any(outage.unpriced_demand for outage in outages)
    if unpriced and np.isinf(work.inputs.scenario.emergency_cost).any():
        ask_for_emergency_cost(
            work,
            "Some outages strand demand that must be served, and so have no cost yet. Enter what "
            "an undelivered unit costs you, and press Run.",
        )
    caveats.placeholders([result.scenario])
    of_one = f"{_PRODUCTS_RULE} {PRODUCT_SHARE}"
    if (product := product_row(result.scenario, _PRODUCTS_RULE, of_one)) is not None:
        result, outages = result.of_product(product), outages_of(outages, product)
        unpriced = any(outage.unpriced_demand for outage in outages)
        if not outages:
            st.info("None of these losses touches this product.")
            return
    charts = outage_rankings(outages, result.scenario.wording, periods)
    for column, (title, chart) in zip(st.columns(2), charts.items(), strict=True):
        with column:
            display.heading(title)
            if any(chart["data"][0]["x"]):
                display.chart(chart, title, f"{title} when each is lost")
            elif unpriced:
                st.markdown("Not known until stranded demand has a price.")
            else:
                st.markdown("None, whichever is lost.")
    table = outage_table(outages, result, what, periods)
    tables.table(table)
    scenario, notes = result.scenario, [_RULE]
    price = scenario.parameters["emergency_cost"]
    if price is not None and not scenario.overrides("emergency_cost"):
        notes.append(f"The emergency cost is {scenario.wording.show('emergency_cost', price)}.")
    if scenario.uses("shortage_cost") and np.isinf(scenario.emergency_cost).any():
        notes.append("A stranded unit without an emergency cost is charged as a unit short.")
    if scenario.promised:
        notes.append("The service promise does not hold during an outage.")
    st.caption(plain(" ".join(notes)))
    tables.csv_button(table, "outages")
