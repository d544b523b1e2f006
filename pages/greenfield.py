"""Greenfield: the best towns for 1 to N DCs, whatever sites the data has."""

from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.what_if.greenfield import greenfield_study
from lrp_ui.widgets import display

enter_page()
work = scenario_form()
display.title(
    "Where should a DC be at all?", "Start from an empty map, and let any town have a DC."
)
greenfield_study(work)
