"""A plan over the years, from a link to its map."""

from playwright.sync_api import expect


def test_a_link_brings_the_inputs_and_the_plan_outlives_a_reload(visitor):
    visitor.open("plan?data=retailer&growth=20&horizon=2")
    visitor.shows({"Growth": 20, "Horizon": 2}).run("Find the plan").sees("Year 1: Open")
    visitor.reload().sees("Cash flow against doing nothing")
    expect(visitor.chart("plan_map")).to_contain_text("DC opened")
    visitor.page.get_by_role("slider", name="The map in year").press("ArrowRight")
    expect(visitor.page.locator(".st-key-plan_year_note")).to_contain_text("Year 2:")
    visitor.enter("Growth", 25).sees("Stale")
