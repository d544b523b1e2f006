"""Hand-ins: a class's saved scenarios in one table, each priced again."""

from lrp_ui.classroom.hand_ins import hand_ins
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.widgets import display

enter_page()
work = scenario_form()
display.title(
    "Hand-ins",
    "Upload a class's files at once. Every design is priced again, and held against our own bound.",
)
hand_ins(work)
