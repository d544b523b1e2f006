"""The Risk page, which has a tab for each question of risk."""

from collections.abc import Callable

from lrp_ui.sidebar.form import scenario_form
from lrp_ui.state.work import WorkInProgress
from lrp_ui.what_if import failures, losses
from lrp_ui.what_if.bad_years import bad_years
from lrp_ui.what_if.order_records import from_orders
from lrp_ui.what_if.shortages import shortages
from lrp_ui.what_if.which_supplier import which_supplier
from lrp_ui.widgets import display
from lrp_ui.widgets.inputs import lazy_tabs

SHORTAGES, LOSE_A_DC, _LOSE_A_SUPPLIER = "Shortages", "Lose a DC", "Lose a supplier"
_TABS: dict[str, Callable[[WorkInProgress], None]] = {
    SHORTAGES: shortages,
    "Bad years": bad_years,
    "Which supplier when?": which_supplier,
    "From your orders": from_orders,
    _LOSE_A_SUPPLIER: losses.lose_suppliers,
    LOSE_A_DC: losses.lose_dcs,
    "Random outages": failures.random_outages,
    "What safety costs": failures.safety_curve,
}


def risk_page(first_tab: str) -> None:
    """Draw the page, at this tab unless another was chosen."""
    work = scenario_form()
    display.title("Risk", "See what shortages and failures cost, and what to do about them.")
    names = [name for name in _TABS if name != _LOSE_A_SUPPLIER or work.inputs.suppliers]
    # Stored work knows the open tab by this key.
    _TABS[names[lazy_tabs("stress_tab", *names, first=first_tab)]](work)
