"""Risk: what shortages cost, and what it costs to lose a DC or a supplier."""

from lrp_ui.navigation import enter_page
from lrp_ui.what_if.risk import SHORTAGES, risk_page

enter_page()
risk_page(SHORTAGES)
