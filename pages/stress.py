"""Stress: lose each DC or supplier in turn, or let the DCs fail at random."""

from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.what_if import failures, losses
from lrp_ui.widgets import display
from lrp_ui.widgets.inputs import lazy_tabs

enter_page()
work = scenario_form()
display.title("Stress", "See what the design costs when a part of it fails.")
scenario = work.inputs.scenario
supplier_tab = ["Lose a supplier"] if len(scenario.effective_suppliers) > 1 else []
tabs = ["Lose a DC", *supplier_tab, "Random outages", "What safety costs"]
tab = tabs[lazy_tabs("stress_tab", *tabs)]
if tab == "Lose a DC":
    losses.lose_dcs(work)
elif tab == "Lose a supplier":
    losses.lose_suppliers(work)
elif tab == "Random outages":
    failures.random_outages(work)
else:
    failures.safety_curve(work)
