"""Algorithms: how the paper's GA breeds, and how the methods compare."""

from lrp_ui.classroom import algorithms
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.widgets import display
from lrp_ui.widgets.inputs import lazy_tabs

enter_page()
display.title(
    "Algorithms", "How a genetic algorithm breeds networks, and how five methods compare."
)
if lazy_tabs("algorithms_tab", "Operators", "Race") == 0:
    algorithms.operators()
else:
    algorithms.method_race(scenario_form())
