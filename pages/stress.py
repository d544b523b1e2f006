"""The Risk page at the address that bookmarks of the Stress page have."""

from lrp_ui.navigation import enter_page
from lrp_ui.what_if.risk import LOSE_A_DC, risk_page

enter_page()
risk_page(LOSE_A_DC)
