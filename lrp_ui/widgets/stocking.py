"""What is stocked where, and why."""

import streamlit as st

from lrp_core.model.result import Result
from lrp_core.reports.html_grid import html_grid
from lrp_core.reports.product_tables import product_costs_to_read, product_table
from lrp_core.reports.stocking_text import (
    TRIAL_RULE,
    own_costs_note,
    stocking_reason,
    stocking_reasons,
)
from lrp_core.reports.tables import stock_table
from lrp_ui.widgets import display, tables
from lrp_ui.widgets.messages import plain

_BESIDE_THE_GRID = 5  # products; with more, the grid takes the page's width


def grid_and_reasons(result: Result) -> None:
    """Show the grid of DCs by products, and the reasons for each product."""
    narrow = len(result.scenario.by_product) <= _BESIDE_THE_GRID
    left, right = st.columns(2, gap="large") if narrow else (st.container(), st.container())
    with left, st.container(gap="xsmall"):
        st.html(html_grid(result))
        tables.csv_button(stock_table(result), "stock")
    with right:
        for reason in stocking_reasons(result.evaluation):
            st.markdown(plain(reason))
        st.caption(TRIAL_RULE)


def figures_by_product(result: Result) -> None:
    """Show each product's costs, service and stock."""
    display.heading("Cost by product")
    tables.table(costs := product_costs_to_read(result), total=len(costs) - 1)
    display.heading("Service and stock by product")
    tables.table(product_table(result))


def one_product_lines(result: Result, product: str, reason: bool = True) -> None:
    """Say why a product is stocked where it is, and what its costs leave out."""
    if reason:
        st.markdown(f":material/category: {plain(stocking_reason(result.evaluation, product))}")
    st.caption(plain(own_costs_note(result, product)))
