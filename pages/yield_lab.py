"""Yield lab: what an unreliable supplier does to one DC's stock."""

import streamlit as st

from lrp_ui.classroom import lab
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.widgets import display
from lrp_ui.widgets.inputs import lazy_tabs

enter_page()
display.title("Yield lab", "A steady shortfall costs nothing; a varying one does.")
if lazy_tabs("lab_tab", "One DC", "The current design") == 0:
    with st.sidebar:
        inventory, policy = lab.sliders()
    lab.one_dc(inventory, policy)
else:
    scenario_form()
    lab.whole_design()
