"""What was entered is what is solved, saved and shared."""

import json
from urllib.parse import urlsplit

from playwright.sync_api import expect

from lrp_core import load, price_network, route, solve, write_report
from lrp_core.model.random_yields import YieldRanges, with_drawn_yields
from tests.browser.driver import Visitor, dashboard, paste
from tests.ui.visits import towns


def unfold(visitor, text):
    visitor.page.get_by_text(text, exact=True).click()
    return visitor.settle()


def link(visitor):
    address = (
        visitor.press("Link").page.get_by_test_id("stPopoverBody").locator("code").inner_text()
    )
    visitor.page.keyboard.press("Escape")
    return f"?{urlsplit(address).query}"


def test_a_link_a_save_and_a_restart_each_give_the_same_inputs_and_cost(context, home):
    ranges = YieldRanges(low_yield=(5, 80), seed=4)
    scenario = with_drawn_yields(load("daskin88").with_parameters(dc_count=4), ranges)
    cost = f"{solve(scenario).total_cost:,.0f}"
    typed = {"Number of DCs": 4, "Low yield a": 5, "Seed of the random yields": 4, "Population": 12}

    def has_it_all(visitor):
        unfold(visitor, "Method and GA settings").shows(typed)
        expect(visitor.run().metric("Total cost")).to_have_text(cost)

    with dashboard(home) as server:
        visitor = Visitor(context, server.url).open().choose("Data set", "Daskin 88")
        unfold(unfold(visitor, "Random"), "Method and GA settings")
        for label, value in typed.items():
            visitor.enter(label, value)
        address = link(visitor.run().sees(cost).save("Random"))
        visitor.press("Start afresh").press("Clear it all").go("Saved").press("Open").sees(cost)
        has_it_all(visitor)
        visitor.settle().settle().leave()
    with dashboard(home) as server:
        visitor = Visitor(context, server.url).open().sees(cost)
        has_it_all(visitor)
        context.clear_cookies()
        has_it_all(visitor.open(address))
        visitor.leave()


def test_a_number_out_of_range_is_not_run_as_another(visitor):
    visitor.open().field("Low yield a").fill("150")
    visitor.press("Run").sees("Low yield a (%) must be at most 100, not 150.")
    expect(visitor.shows({"Low yield a": 150}).button("Run")).to_be_disabled()
    expect(visitor.button("Runs")).to_be_disabled()
    visitor.enter("Low yield a", 60).run().sees("307,069")
    unfold(visitor, "Random").enter("Low yield a", 90).sees("Put the smaller value first")
    expect(visitor.button("Run")).to_be_disabled()


def test_a_comma_in_a_number_field_is_not_dropped(visitor):
    field = visitor.open().field("Lost-sale penalty")
    for typed, meant in {
        "1250,5": 1250.5,
        "1,250": 1250,
        "0,125": 0.125,
        "12,50,000": 1250000,
    }.items():
        field.select_text()
        field.press_sequentially(f"{typed}\n")
        expect(visitor.settle().page).to_have_url(f"{visitor.url}/?lost_sale_cost={meant}")
    for key in ("End", "ArrowLeft", ",", "Enter"):
        field.press(key)
    expect(visitor.settle().page).to_have_url(f"{visitor.url}/?lost_sale_cost=125000")


def test_numbers_pasted_into_a_table_are_read_as_they_were_meant(visitor):
    unfold(visitor.open(), "Sites and pins").press("Edit costs and capacity per site")
    dialog = visitor.page.get_by_role("dialog")
    paste(visitor, "-4\n").press("Apply")
    expect(dialog).to_contain_text('must be a number of 0 or more, not "-4"')
    paste(visitor, "1.250\n")
    expect(dialog).to_contain_text("can be read in two ways")
    expect(visitor.button("Apply")).to_be_disabled()
    paste(paste(visitor, "3\n", table=1), "1250,5\t.07\n").press("Apply")
    expect(dialog).to_have_count(0)
    saved = json.loads(visitor.run().press("Download").download("Scenario with result"))
    first = saved["scenario"]["sites"][0]
    assert (first["fixed_cost"], first["order_cost"], first["lead_time"]) == (1250.5, 0.07, 3)


def test_a_link_carries_the_suppliers_table_and_a_change_of_period(visitor, context):
    paste(visitor.open("?data=retailer").press("Edit the suppliers"), "47,6\t-122,3\n").press(
        "Apply"
    )
    visitor.go("Assumptions").choose("Period", "month").go("Design")
    cost, address = visitor.run().metric("Total cost").inner_text(), link(visitor)
    context.clear_cookies()
    visitor.open(address).shows({"Lead time (days)": 36.5})
    expect(visitor.run().metric("Total cost")).to_have_text(cost)
    saved = json.loads(visitor.press("Download").download("Scenario with result"))
    assert saved["scenario"]["suppliers"][0]["latitude"] == 47.6


def test_serving_everyone_is_turned_off_only_with_a_margin_of_the_users(visitor):
    unfold(visitor.open("?data=retailer"), "Serve everyone").sees(
        "Enter a figure for the margin lost"
    )
    expect(visitor.shows({"Margin lost": ""}).button("Run")).to_be_disabled()
    expect(visitor.field("Margin lost")).not_to_have_attribute("placeholder", "serve everyone")
    unfold(unfold(visitor.enter("Margin lost", 90), "Serve everyone"), "Serve everyone")
    expect(visitor.shows({"Margin lost": 90}).button("Run")).to_be_enabled()


def test_saving_a_stale_result_says_which_inputs_it_holds(visitor):
    visitor.open().run().enter("Number of DCs", 4).press("Download")
    expect(visitor.page.get_by_test_id("stPopoverBody")).to_contain_text("Number of DCs P 6 → 4")
    assert json.loads(visitor.download("Scenario with result"))["entered"] == {"data": "daskin49"}
    visitor.page.keyboard.press("Escape")
    expect(visitor.press("Save").page.get_by_role("dialog")).to_contain_text("P 6 → 4")


def test_a_hand_in_has_its_exercise_its_settings_and_the_name_just_typed(visitor, write):
    visitor.open("exercises").page.locator(".st-key-exercise_2 button").click()
    unfold(visitor.sees("Design a distribution"), "Method and GA settings").enter(
        "Population", 12
    ).run()
    for name in ("Seat 1", "Seat 2"):
        visitor.press("Download").press("Hand-in for a teacher")
        visitor.page.get_by_role("textbox", name="Your name").fill(name)
        content = visitor.press("Make the file").download("Download the hand-in")
        visitor.page.get_by_role("dialog").get_by_role("button", name="Close").click()
    visitor.go("Hand-ins", "Classroom").upload(write("h.json", content))
    cells = visitor.sees("1 file").main.locator("tbody td").all_inner_texts()
    assert cells[:2] == ["Seat 2", "2. Risk pooling"]
    assert "Hybrid GA; Population: 12" in cells


def test_each_data_set_keeps_its_own_inputs(visitor, write):
    visitor.open().enter("Number of DCs", 4).go("Data").upload(write("north.csv", towns()))
    visitor.choose("Demand is per", "year").enter("Lead time", 10).enter("Freight", 0.7)
    visitor.press("Use this data").go("Data").upload(write("south.csv", towns(5))).press("New data")
    visitor.press("Use this data").sees("435")
    expect(visitor.field("Transport weight")).not_to_have_value("0.7")
    visitor.go("Data").upload(write("north v2.csv", towns(900))).press("A correction of north")
    visitor.sees("Carried over from north").sees("Lead time: 10 days").press("Use this data")
    visitor.sees("1,330").shows({"Lead time (days)": 10, "Freight": 0.7})
    expect(visitor.press("Link").page.get_by_text("does not fit in a link")).to_be_visible()
    visitor.reload().choose("Data set", "Daskin 49").shows({"Number of DCs": 4})
    visitor.choose("Data set", "Your data: south").sees("435")


def test_a_reopened_routed_design_outlives_stop_and_is_the_one_that_is_stressed(visitor, tmp_path):
    scenario = load("daskin49").with_parameters(vehicle_capacity=20000)
    given = price_network(scenario, ["Denver, CO", "Atlanta, GA"])
    (path,) = write_report(route(given).named("Two DCs"), tmp_path / "routed.json")
    row = (
        visitor.open("saved").upload(path).main.locator("[class*=st-key-row_]", has_text="Two DCs")
    )
    row.get_by_role("button", name="Open").click()
    visitor.sees("See its routes").go("Routes", "What to change").chart("route_map")
    unfold(visitor, "Relocate the DCs for their routes").button("Run").click()
    visitor.button("Stop").click()
    visitor.chart("route_map")
    visitor.go("Risk", "What can fail").tab("Lose a DC")
    visitor.sees("direct lanes in place of its routes").run()
    lost = visitor.sees("Fill rate").main.locator("tbody td:first-child").all_inner_texts()
    assert sorted(lost) == ["Atlanta, GA", "Denver, CO"]
    visitor.go("Saved").main.locator("[class*=st-key-row_]", has_text="Two DCs").get_by_role(
        "button", name="Delete"
    ).click()
    visitor.press("Delete for good")  # the server's saved scenarios are shared with other tests
