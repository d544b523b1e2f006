"""A visitor solves the distributor, and follows one product across the pages and into a report."""

from playwright.sync_api import expect


def test_one_product_is_followed_from_the_grid_to_its_report(visitor):
    visitor.open("?data=distributor").run().tab("Products")
    grid = visitor.main.locator(".stock-grid")
    expect(grid.locator("th")).to_contain_text(["DC", "Bulky", "Valuable", "Chilled"])
    cells = grid.locator("tbody td:last-child").all_inner_texts()
    stocked = sum(cell[0].isdigit() for cell in cells)
    visitor.choose("Product", "Chilled").sees("Chilled only: its costs leave out")
    expect(visitor.metric("DCs that stock it")).to_have_text(str(stocked))
    expect(visitor.metric("Quality")).to_have_count(0)
    sidebar = visitor.page.get_by_test_id("stSidebar")
    sidebar.locator("summary", has_text="Products").click()
    expect(sidebar.get_by_role("combobox", name="Figures of")).to_have_value("Chilled")
    assert b"Chilled only" in visitor.download("Report")
    visitor.press("Compare in full").sees("Own cost").sees("Chilled only")
