"""Several futures: Compare's second tab, under an entry of its own in the menu."""

from lrp_ui.futures.tab import futures_tab, has_arrived
from lrp_ui.navigation import enter_page
from lrp_ui.state.session import current_work
from lrp_ui.widgets import display

enter_page()
work = current_work()
has_arrived(work)
display.title("Several futures", "Find the one network that suits them all.")
futures_tab(work)
