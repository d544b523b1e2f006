"""The products' figures are edited in the sidebar, and kept."""

from playwright.sync_api import expect

from tests.browser.driver import paste


def test_a_pasted_figure_counts_for_its_product_and_survives_a_reload(visitor):
    visitor.open("?data=distributor")
    sidebar = visitor.page.get_by_test_id("stSidebar")
    expect(sidebar).to_contain_text("Not used: there are separate figures for 3 products.")
    sidebar.get_by_text("Products", exact=True).click()
    visitor.settle().press("Edit all their figures")
    paste(visitor, "90,5").press("Apply").reload()
    sidebar.get_by_text("Products", exact=True).click()
    expect(sidebar.get_by_role("spinbutton", name="Holding cost").last).to_have_value("90.5")
