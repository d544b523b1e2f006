"""Today's network by product, below the form in which it is entered."""

import streamlit as st

from lrp_core.figures import maps
from lrp_core.model.result import Result
from lrp_core.reports.html_grid import html_grid
from lrp_core.reports.tables import dc_table, without_empty
from lrp_ui.widgets import display, stocking, tables
from lrp_ui.widgets.overview import design_figures
from lrp_ui.widgets.product_choice import product_choice


def todays_products(today: Result) -> None:
    """Show what is stocked where today, or one product's figures, map and DCs."""
    with st.container(horizontal=True, vertical_alignment="center"):
        display.heading("What is stocked where today")
        product = product_choice(today.scenario)
    if product is None:
        st.html(html_grid(today))
        stocking.figures_by_product(today)
        return
    design_figures(today.evaluation.by_product[product], "")
    stocking.one_product_lines(today, product)
    if today.scenario.located:
        chart = maps.design_map(today.evaluation, 430, 1000, product=product)
        display.map_chart(chart, "todays_product", "Map of the DCs that stock this product today")
    tables.searchable(without_empty(dc_table(today.of_product(product))), "todays_dcs")
