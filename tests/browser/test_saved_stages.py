"""A plan on the Saved page: uploaded, opened, saved again and downloaded."""

from playwright.sync_api import expect

from tests.samples import DATA


def test_a_saved_plan_opens_and_is_reported(visitor):
    visitor.open("saved").upload(DATA / "formats" / "saved-3-plan.json")
    row = visitor.main.locator("[class*=st-key-row_]").filter(has_text="Plan over 3 years").first
    expect(row).to_contain_text("Present cost 3,243, proven optimal")
    row.get_by_role("button", name="Open").click()
    visitor.sees("Year 2:").reload().sees("3,243")
    assert b"<h1>Plan for 3 years: Move</h1>" in visitor.press("Download").download("HTML report")
    visitor.page.keyboard.press("Escape")
    visitor.press("Save").press("Save plan").go("Saved").sees("Move (2)")
    for _ in range(2):  # other tests share this store
        row.get_by_role("button", name="Delete").click()
        visitor.press("Delete for good")
    expect(row).to_have_count(0)
