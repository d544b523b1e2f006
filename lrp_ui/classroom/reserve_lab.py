"""The yield lab's tab on reserve stock."""

import pandas as pd
import streamlit as st

from lrp_core.analysis.shortages import USUAL_SURGE
from lrp_core.classroom.figures.lessons import reserve_history
from lrp_core.classroom.reserve_simulation import shortfall_path, simulate_reserve
from lrp_core.classroom.stock_chain import StockPolicy
from lrp_core.classroom.tables import with_margin
from lrp_core.model.terms.reserve import reserve_for
from lrp_core.model.terms.stock import safety_factor_for
from lrp_core.wording.numbers import amount, exact, percent
from lrp_ui.widgets import display, inputs, tables
from lrp_ui.widgets.inputs import remembered

_LEVELS = [80, 90, 95, 97.5, 99, 99.5]
_SPELLS_DRAWN = 25


def reserve_lab(policy: StockPolicy) -> None:
    """Show how often one DC's stock runs out, by formula and by simulation."""
    supply, demand = policy.supply, policy.demand
    left, right = st.columns(2, gap="large")
    with left:
        tip = "How far above its long-run rate the DC may order while it is behind."
        surge = inputs.slider(
            "Extra orders to refill the reserve (% above usual)",
            5,
            200,
            step=5,
            help=tip,
            binding=remembered("lab_surge", USUAL_SURGE),
        )
    with right:
        level = inputs.select_slider(
            "Service level (%)", _LEVELS, format_func=exact, binding=remembered("lab_level", 97.5)
        )
    reserve = reserve_for(supply, surge, safety_factor_for(level))
    if not reserve.behind:
        st.info(
            "Ordering this much more makes up for the low yield at once, so no reserve is needed."
        )
        return
    target = float(reserve.target)
    held, bare = (simulate_reserve(supply, reserve, size) for size in (target, 0.0))
    figures = {
        "Time out of stock, without (%)": (
            100 * reserve.behind,
            bare.time_out_of_stock.times(100),
        ),
        "Time out of stock, with it (%)": (
            100 * reserve.out_of_stock,
            held.time_out_of_stock.times(100),
        ),
        "Low spells that run out, without (%)": (100.0, bare.spells_short.times(100)),
        "Low spells that run out, with it (%)": (
            100 * reserve.spells_short,
            held.spells_short.times(100),
        ),
        "Mean reserve (units)": (demand * reserve.mean, held.mean_reserve.times(demand)),
    }
    left, right = st.columns(2, gap="large")
    with left:
        display.heading(f"A reserve of {amount(target * demand)} units")
        rows = [
            (name, amount(float(value)), with_margin(found))
            for name, (value, found) in figures.items()
        ]
        tables.table(
            pd.DataFrame(rows, columns=["Figure", "Formula", "Simulated"]), numeric_text=True
        )
    with right:
        display.heading(f"{_SPELLS_DRAWN} simulated shortages")
        times, shortfall = shortfall_path(supply, reserve, _SPELLS_DRAWN)
        display.chart(
            reserve_history(times, demand * shortfall, demand * target),
            "reserve_path",
            "The reserve over time",
        )
    if any(found.differs_from(float(value)) for value, found in figures.values()):
        st.warning(
            "**They part.** With so little catching up, a shortfall takes longer to settle than "
            "the simulation runs."
        )
    else:
        st.success(
            "**They agree.** The service level is a share of time: stock is out "
            f"{percent(float(reserve.out_of_stock))} of the "
            f"time, but runs out in {percent(float(reserve.spells_short))} of the low spells."
        )
    st.caption(
        "Safety stock and cycle stock are left out here, as in the formula. Margins are 95% "
        "intervals."
    )
