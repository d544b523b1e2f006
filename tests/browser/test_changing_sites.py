"""From a saving before one-off costs to a business case, and on to the first moves."""

from playwright.sync_api import expect

from tests.browser.driver import paste
from tests.samples import DATA


def test_entering_one_off_costs_turns_a_saving_into_a_case_or_into_keeping_today(visitor):
    visitor.open("?data=retailer").run().sees("could cost up to $9.02M and still pay")
    visitor.press("One-off costs")
    paste(visitor, "1000000\n" * 20).press("Apply").run()
    expect(visitor.metric("One-off cost")).to_contain_text("M")
    expect(visitor.chart("cash")).to_contain_text("Payback")
    visitor.reload().sees("Net present value").sees("Cumulative cash")
    visitor.open("?data=retailer&opening_cost=9e7&closing_cost=9e7").run()
    visitor.sees("Keep today's network")


def test_sizes_are_edited_and_first_moves_open_in_design(visitor):
    visitor.open("data").upload(DATA / "cases" / "sizes.json").press("Use this data").run()
    expect(visitor.metric("Net present value")).to_have_text("$9.07M")
    visitor.sees("Shrink Austin, TX from Large to Small").tab("DCs").sees("At the peak")
    visitor.open("first_moves").run().sees("The best network makes 6 changes").reload()
    visitor.sees("Open Nashville, TN (Medium).").press("Open in Design")
    expect(visitor.metric("Net present value")).to_have_text("$6.19M")
    visitor.sees("limited to 1 change").press("Lift the limit").run()
    expect(visitor.metric("Net present value")).to_have_text("$9.07M")
    visitor.page.get_by_text("Sites and pins").click()
    visitor.settle().press("Edit the sizes (30)")
    paste(visitor, "Tiny").press("Apply").sees("Stale").reload()
    visitor.open("first_moves").run().sees("Sacramento, CA (Tiny)")
    visitor.tab("Nearly as good").run().sees("within 2% of the best")
