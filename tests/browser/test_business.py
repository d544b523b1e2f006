"""An analyst's own figures, from the upload to the report."""

import re

from playwright.sync_api import expect

from lrp_core import load, solve
from tests.samples import INPUTS


def test_from_a_workbook_to_a_report_in_euros_a_year(visitor):
    visitor.open("data").upload(INPUTS / "europe.xlsx").sees("freight €0.11 per pallet and km")
    visitor.enter("Order cost", 10).press("Use this data").run()
    expect(visitor.metric("Total cost")).to_have_text("€3.76M a year")
    visitor.sees("not on your own figures: road factor (1 × straight line); delivered in")
    saved = re.search(r"It saves €[\d,]+ a year", visitor.main.inner_text())[0]
    visitor.page.locator(".st-key-confirm_low_yield button").click()
    visitor.sees("road factor (1 × straight line); inbound").reload()
    visitor.shows({"Lead time (days)": 10, "Value": 900, "Holding (% a year)": 20})
    visitor.sees(saved)
    report = visitor.press("Download").download("HTML report").decode()
    first_page = report.split('<section class="first">')[1].split("</section>")[0]
    assert saved in first_page
    assert "Close Lyon DC; Madrid DC" in first_page


def test_a_customer_is_pinned_from_the_map(visitor):
    visitor.open("?currency=USD&period=year&lead_time=10+days").run().sees("$")
    visitor.click_place("Austin", visitor.button("Force closed"))
    visitor.choose("Pin to", "Pin to Denver, CO").sees("Stale").run()
    scenario = load("daskin49").with_parameters(period="year", lead_time="10 days")
    total = f"${solve(scenario.with_pins({'Austin, TX': 'Denver, CO'})).total_cost:,.0f} a year"
    expect(visitor.metric("Total cost")).to_have_text(total)
    expect(visitor.page).to_have_url(re.compile("pins=Austin"))
    expect(visitor.reload().metric("Total cost")).to_have_text(total)
    visitor.enter("Number of DCs", 8).run()
    cost = visitor.page.get_by_test_id("stMetric").first
    expect(cost.get_by_test_id("stMetricDeltaIcon-Down")).to_be_visible()


def test_sweeping_the_promise_gives_cost_against_service(visitor):
    visitor.open("sweep").choose("Vary", "Service promise").enter("Service distance", 300)
    visitor.press("Run").sees("Cost against service").sees("at most")
    expect(visitor.chart("sweep_service")).to_contain_text("Total cost")
