"""Routes: each DC's delivery tours, and DCs placed for them."""

from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.what_if import routes
from lrp_ui.widgets import display

enter_page()
work = scenario_form()
display.title(
    "Routes", "A vehicle visits several customers. See the tours of the design, and what they cost."
)
if routes.vehicle_inputs(work) and (found := routes.routed(work)):
    routes.show_routes(found)
