"""First moves: the best network with a few changes, and the networks that are nearly as good."""

from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.what_if import first_moves
from lrp_ui.widgets import display
from lrp_ui.widgets.inputs import lazy_tabs

enter_page()
work = scenario_form()
display.title("First moves", "See what each further change adds, and what else is nearly as good.")
if lazy_tabs("first_moves", "One change at a time", "Nearly as good"):
    first_moves.alternatives_study(work)
else:
    first_moves.changes_study(work)
