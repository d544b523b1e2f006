"""Plan: which site opens, takes another size or closes in which year."""

from lrp_ui.design.share import link_menu
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.sidebar.growth import growth_inputs
from lrp_ui.widgets import display
from lrp_ui.years.plan_view import show_plan
from lrp_ui.years.planning import plan_study

enter_page()
work = scenario_form()
display.title("Plan the years", "See which site to open, grow or close in which year.")
growth_inputs(work)
plan, stale = plan_study(work, lambda: link_menu(work, "Plan with inputs"))
if plan is not None:
    show_plan(plan, stale)
