"""Model: the objective, the constraints, what drives a design, and the lower bound."""

import streamlit as st

from lrp_core.classroom.figures.supply_chain import supply_chain
from lrp_ui.classroom import bound, central_stock, formulation, lessons
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.widgets import display
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.running import current_result

enter_page()
scenario_form()
display.title("The model", "Which DCs to open, whom each serves, and how much each orders.")
display.wide_chart(supply_chain(), "supply_chain", "One supplier feeds DCs, which serve customers")

result = current_result(optimised=True)
display.heading(
    "Minimise the cost per period",
    plain(
        f"With the current inputs it is {result.scenario.wording.cost(result.total_cost)}, "
        f"{result.quality}."
    ),
)
lessons.objective(result)
display.heading("Subject to")
formulation.constraints(result)
of_product = lessons.product_in_lessons(result)
display.heading("The order quantity")
formulation.order_quantity(of_product)
left, right = st.columns(2, gap="large")
with left:
    display.heading("Risk pooling")
    lessons.pooling(of_product.scenario)
with right:
    display.heading("Why a customer is dropped")
    lessons.dropping(of_product)
display.heading("Why valuable goods are stocked centrally")
central_stock.central_stock()
display.heading("When DCs fail")
lessons.outages(of_product.scenario)
display.heading(
    "The lower bound, by hand",
    "The solver does the same for every site, with stock in each site's problem.",
)
bound.lower_bound()
display.heading("Glossary")
lessons.glossary(result.scenario)
