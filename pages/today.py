"""Today's network: enter the DCs that are run now. The Design page has the same editor."""

import streamlit as st

from lrp_ui.design import run, today_form
from lrp_ui.design.todays_products import todays_products
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.widgets import display, exports, inputs
from lrp_ui.widgets.overview import map_layout

enter_page()
work = scenario_form()
display.title("Today's network", "Enter the DCs that you run now, and see what a change saves.")
share, size = map_layout(work.inputs.data)
left, right = st.columns([share, 1 - share]) if work.inputs.data.located else (None, st.container())
if left:
    with left:
        today_form.dc_map(work, *size)
with right:
    today_form.dc_inputs(work)
    if priced := today_form.show_todays_cost(work):
        with st.container(horizontal=True):
            blocked = inputs.why_blocked()
            if st.button("See what to change", type="primary", disabled=bool(blocked)):
                proposed = work.run and work.run.has_today and not work.stale
                if not proposed and run.live_job(work) is None:
                    run.start(work)
                work.widget_values.pop(run.beside_map_key(work), None)
                st.switch_page("pages/design.py")
            exports.save_button(priced, work.inputs, "Save today's")
        if blocked:
            st.markdown(f":red[{blocked}]")
if priced and priced.scenario.has_several_products:
    todays_products(priced)
