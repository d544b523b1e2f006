"""Compare: solved scenarios against a baseline, or one network for several futures."""

from lrp_ui.futures.tab import futures_tab, has_arrived
from lrp_ui.navigation import enter_page
from lrp_ui.state.session import current_work
from lrp_ui.what_if.comparison import comparison_tab
from lrp_ui.widgets import display
from lrp_ui.widgets.inputs import lazy_tabs

SIDE_BY_SIDE, FUTURES = "Side by side", "One network for several futures"

enter_page()
work = current_work()
if has_arrived(work):
    work.widget_values["compare_tab"] = FUTURES
if "sent_to_compare" in work.widget_values:
    work.widget_values["compare_tab"] = SIDE_BY_SIDE
display.title("Compare", "Set scenarios side by side, or find one network that suits them all.")
(futures_tab if lazy_tabs("compare_tab", SIDE_BY_SIDE, FUTURES) else comparison_tab)(work)
