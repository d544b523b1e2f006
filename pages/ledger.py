"""Freight ledger: the model's freight beside what the carriers billed."""

from lrp_core.calibration.reconciliation import reconcile
from lrp_core.model.errors import InputError
from lrp_ui.navigation import enter_page
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.what_if import ledger
from lrp_ui.widgets import display
from lrp_ui.widgets.messages import show_error

enter_page()
work = scenario_form()
display.title("Freight ledger", "Does the model reproduce what the carriers billed?")
if work.inputs.faults:
    show_error(InputError(*work.inputs.faults))
elif check := reconcile(work.inputs.scenario):
    ledger.against_ledger(work, check)
else:
    ledger.against_total(work)
