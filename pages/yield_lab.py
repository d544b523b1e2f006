"""Yield lab: what an unreliable supplier does to one DC's stock."""

import streamlit as st

from lrp_ui.classroom import lab, reserve_lab, trade_off_lab
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.widgets import display
from lrp_ui.widgets.inputs import lazy_tabs

enter_page()
display.title(
    "Yield lab", "A DC makes up for a steady shortfall by ordering more. A varying one costs stock."
)
tab = lazy_tabs("lab_tab", "One DC", "Reserve stock", "Reserve or loss?", "The current design")
if tab < 3:
    with st.sidebar:
        settings = lab.sliders()
    lab.check_yields(settings.inventory.supply)
    if tab == 0:
        lab.one_dc(settings)
    elif tab == 1:
        reserve_lab.reserve_lab(settings.policy)
    else:
        trade_off_lab.trade_off_lab(settings)
else:
    scenario_form()
    lab.whole_design()
