"""What the model is worth: the true cost of designs made with simpler models."""

from lrp_core.analysis.worth import shortcuts
from lrp_core.reports.study_tables import worth_table
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.what_if import comparison
from lrp_ui.widgets import caveats, display, tables
from lrp_ui.widgets.running import study_of_result

enter_page()
scenario_form()
display.title(
    "What the model is worth",
    "Design the network in simpler ways, then price each design with the full model.",
)
if outcome := study_of_result("worth", shortcuts, optimised=True):
    best, simpler = outcome
    caveats.placeholders([best.scenario])
    tables.with_download(worth_table(best, simpler), "simpler-models")
    if priced := [way.result.named(way.name) for way in simpler if way.result]:
        priced.sort(key=lambda result: -result.total_cost)
        comparison.change([best.named("The full model"), *priced])
