from playwright.sync_api import expect


def test_made_futures_get_one_network_that_survives_a_reload(visitor):
    visitor.open("compare?dc_count=2").tab("One network for several futures").press("Growth")
    visitor.choose("Region of future 2", "West").enter("Change of future 2", 200)
    visitor.sees("Best for West demand +200%").run("Find one network for all")
    cost = visitor.sees("proven optimal").metric("Expected cost").inner_text()
    first_row = visitor.main.locator(".networks tbody tr").first
    expect(first_row.locator("td").nth(3)).to_have_text(cost)
    visitor.choose("In the future", "West demand").chart("robust_map")

    expect(visitor.reload().metric("Expected cost")).to_have_text(cost)
    visitor.enter("Weight of future 2", 3).sees("75.0%").sees("Stale")
