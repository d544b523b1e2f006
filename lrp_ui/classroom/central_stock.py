"""The lesson on why valuable goods are stocked centrally, and cheap ones near the customers."""

import streamlit as st

from lrp_core.classroom import central_stock as lesson
from lrp_core.classroom.figures.lessons import stock_against_freight
from lrp_core.wording.numbers import amount, counted, exact
from lrp_ui.widgets import display, inputs
from lrp_ui.widgets.inputs import remembered

_VALUES = [200, 500, 1000, 2000, 3000, 5000, 10_000, 20_000, 30_000]
_RATES = [0.02, 0.05, 0.1, 0.15, 0.2, 0.3]


@st.fragment
def central_stock() -> None:
    """Show a product's freight and stock against the number of DCs that stock it."""
    left, right = st.columns(2, gap="large")
    with left:
        value = inputs.select_slider(
            "Value of a pallet (€)",
            _VALUES,
            format_func=amount,
            binding=remembered("lesson_value", 3000, _VALUES),
        )
        rate = inputs.select_slider(
            "Freight (€ per pallet and km)",
            _RATES,
            format_func=exact,
            binding=remembered("lesson_rate", 0.1, _RATES),
        )
        costs = lesson.stocking_costs(value, rate)
        cheap, dear = (lesson.stocking_costs(_VALUES[end], rate).best_count for end in (0, -1))
        st.markdown(
            r"With $n$ DCs the freight falls as $1/n$, whatever the goods are worth. The stock "
            r"grows as $\sqrt{n}$, and costs more the more they are worth. This product costs "
            f"least at **{counted(costs.best_count, 'DC')}**; one worth €{amount(_VALUES[0])} "
            f"would at {cheap}, and one worth €{amount(_VALUES[-1])} at {dear}. Stock does not "
            "pool across products, so each has its own best number."
        )
    with right:
        chart = stock_against_freight(costs.stock, costs.freight)
        display.chart(chart, "central_stock", "Stock and freight against the number of DCs")
    st.caption(
        f"{lesson.TOWNS} towns lie {lesson.KM_APART} km apart on one road, and each buys "
        f"{lesson.PALLETS_EACH} pallets a year. Up to {lesson.MOST_DCS} DCs share them equally, "
        f"and their rent is paid anyway. Holding costs {lesson.HOLDING_RATE}% of the value a year "
        f"and an order €{lesson.ORDER_COST}; L = {lesson.LEAD_TIME} years, "
        f"γ = {lesson.VARIANCE_RATIO} and z = {lesson.SAFETY_FACTOR}."
    )
