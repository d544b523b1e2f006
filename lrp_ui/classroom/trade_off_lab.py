"""The yield lab's tab on the trade between a reserve and the units short."""

import pandas as pd
import streamlit as st

from lrp_core.analysis.shortages import USUAL_SURGE
from lrp_core.classroom.figures.lessons import reserve_against_loss
from lrp_core.classroom.reserve_trade_off import TradeOff
from lrp_core.classroom.tables import with_margin
from lrp_core.classroom.yield_lab import Lab
from lrp_core.wording.numbers import amount, exact, readable
from lrp_ui.widgets import display, inputs, tables
from lrp_ui.widgets.inputs import remembered

_PRICES = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 50, 100, 200, 500, 1000]


def trade_off_lab(lab: Lab) -> None:
    """Show what each size of reserve costs one DC, and the best by formula and by simulation."""
    left, right = st.columns(2, gap="large")
    with left:
        surge = inputs.slider(
            "Extra orders to refill the reserve (% above usual)",
            5,
            200,
            step=5,
            help="How far above its demand the DC may order while it is behind.",
            binding=remembered("lab_surge", USUAL_SURGE),
        )
    with right:
        binding = remembered("lab_shortage_cost", 1)
        price = inputs.select_slider(
            "Cost of a unit short p", _PRICES, format_func=exact, binding=binding
        )
    trade_off = TradeOff(
        supply=lab.inventory.supply,
        demand=lab.demand,
        surge=surge,
        holding_cost=lab.inventory.holding_cost,
        price=price,
    )
    if not trade_off.can_hold:
        never_short = lab.low_yield == 100
        st.info(
            "The supplier is never short, so no reserve is needed."
            if never_short
            else "Even in a high spell no more arrives than is sold, so a reserve could never be "
            "refilled. Raise the high yield, or the extra orders."
        )
        return
    left, right = st.columns(2, gap="large")
    with left:
        display.heading("Cost over the size of the reserve")
        chart = reserve_against_loss(trade_off)
        display.chart(chart, "trade_off", "The cost of a reserve and of the units short")
    with right:
        _best_reserve(trade_off)


def _best_reserve(trade_off: TradeOff) -> None:
    best, demand = trade_off.best, trade_off.demand
    held, short = trade_off.simulated(float(best.target))
    size = f"is {amount(demand * float(best.target))} units" if best.target else "is none"
    display.heading(f"The best reserve {size}")
    rows = [
        (
            "Mean reserve (units)",
            amount(demand * float(best.mean)),
            with_margin(held.times(demand)),
        ),
        ("Demand short (%)", amount(100 * float(best.short_share)), with_margin(short.times(100))),
    ]
    tables.table(pd.DataFrame(rows, columns=["Figure", "Formula", "Simulated"]), numeric_text=True)
    with_it, without = (float(sum(trade_off.costs(each))) for each in (best, trade_off.at(0.0)))
    saving = (
        f"It cuts the cost from {amount(without)} to {amount(with_it)}. " if best.target else ""
    )
    st.markdown(
        f"{saving}A reserve pays once a unit short costs more than "
        f"**{readable(trade_off.least_price)}**, which is θ·h·λ2: its first unit is held through "
        "each high spell, and saves one unit in each low one."
    )
    st.caption("Demand that finds no stock is lost. Margins are 95% intervals.")
