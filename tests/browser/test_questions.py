"""An analyst's questions, answered by what the pages show."""

import io
import re
from itertools import combinations

import pytest
from PIL import Image
from playwright.sync_api import expect

from lrp_core import load, price_network, solve, write_report
from tests.browser.driver import Visitor, profile
from tests.browser.test_design import points_on
from tests.samples import INPUTS

CUT_OFF = "tables => tables.filter(each => each.scrollWidth > each.clientWidth + 1).length"


@pytest.fixture
def on_a_laptop(visitor):
    visitor.page.set_viewport_size({"width": 1280, "height": 800})
    return visitor


def rows_of(block):
    rows = [row.locator("td").all_inner_texts() for row in block.locator("tbody tr").all()]
    return {cells[0]: cells[1:] for cells in rows}


def labels_on(visitor):
    return visitor.chart("map").locator(".annotation-text")


def test_today_stands_beside_the_map_and_is_edited_there(visitor):
    scenario = load("retailer")
    best, panel = solve(scenario), visitor.page.locator(".st-key-against_today")
    visitor.open("?data=retailer").run().sees("Closes: Atlanta, GA; Chicago, IL")
    assert rows_of(panel)["Running the DCs"][1] == f"{best.costs['fixed']:,.0f}"
    expect(labels_on(visitor.switch("Today")).filter(has_text="Chicago")).to_be_visible()
    expect(labels_on(visitor).filter(has_text="Columbus")).to_have_count(0)
    assert points_on(visitor.switch("Changes").chart("map"), "DC closed") == 2
    visitor.switch("Convergence").chart("curve")

    visitor.switch("Edit today's").choose("DCs run today", "Seattle").page.keyboard.press("Escape")
    kept = dict(scenario.customers.fact("current_dc"))
    today = price_network(scenario, [*scenario.todays_sites, "Seattle, WA"], kept)
    visitor.sees(f"which costs ${today.total_cost:,.0f} a year").switch("Against today")
    visitor.enter("Number of DCs", 2).run().reload().sees(
        "Too many DCs: 4, where the inputs allow 2"
    )
    visitor.press("Compare in full").sees("Run 2 against Today")


def test_a_dc_that_is_taken_out_and_put_back_keeps_its_customers(visitor):
    visitor.open("today?data=retailer").sees("88 customers kept")
    visitor.click_place("Chicago", visitor.main.get_by_text("DC is not given for"), "today_map")
    visitor.settle().choose("DCs run today", "Chicago").sees("88 customers kept")
    expect(visitor.page).not_to_have_url(re.compile("edits="))


def test_a_placeholder_is_found_ranked_and_replaced(visitor):
    visitor.open("data").upload(INPUTS / "europe.xlsx").press("Use this data").run()
    visitor.page.set_viewport_size({"width": 1280, "height": 720})
    expect(visitor.main.get_by_text("Check them")).to_be_in_viewport(ratio=1)
    visitor.go("Check them").sees("Up to")
    ranked = rows_of(visitor.page.locator(".st-key-ranking"))
    assert {*list(ranked)[:3]} == {"Demand", "Freight", "Road factor"}
    assert (ranked["Road factor"][0], ranked["Freight"][0]) == ("⚠ Placeholder", "From the file")
    visitor.enter("Road factor", 1.3).sees("Only the placeholders (7)")
    expect(visitor.page.locator(".st-key-card_road_factor")).to_contain_text("Typed")
    visitor.press("Run").sees("Since run 1: Road factor (× straight line) 1 (placeholder) → 1.3")


def test_greenfield_towns_become_sites_in_one_click(visitor):
    visitor.open("greenfield?data=retailer").enter("Up to how many DCs", 5).run().sees(
        "lowest with 4 DCs"
    )
    table = rows_of(visitor.reload().sees("Towns").page.locator(".st-key-rows_greenfield"))
    assert "Los Angeles" in table["2"][-1]
    visitor.press("Add 4 towns as sites").sees("Design a distribution network")
    expect(visitor.metric("Candidate sites")).to_have_text("16")
    visitor.run().sees("not on your own figures: rent and other fixed cost ($366,000")


def test_the_map_is_saved_as_a_picture_on_white(browser, server):
    visitor = Visitor(profile(browser, color_scheme="dark"), server.url)
    visitor.open().run().sees("307,069").chart("map")
    drawing = visitor.download("SVG").decode()
    assert drawing.startswith("<svg") and "Austin, TX" in drawing and "Dropped customer" in drawing
    picture = Image.open(io.BytesIO(visitor.download("PNG")))
    assert (picture.width > 1500, picture.convert("RGB").getpixel((1, picture.height - 1))) == (
        True,
        (255, 255, 255),
    )
    visitor.leave()


def test_on_a_laptop_nothing_overlaps_or_is_cut_off(on_a_laptop):
    visitor = on_a_laptop.open("?data=daskin88&dc_count=14&downtime=2&surge=50&capacity=9000").run()
    expect(labels_on(visitor)).to_have_count(14)
    for one, other in combinations([label.bounding_box() for label in labels_on(visitor).all()], 2):
        assert any(
            min(one[at] + one[size], other[at] + other[size]) <= max(one[at], other[at])
            for at, size in (("x", "width"), ("y", "height"))
        )
    visitor.click_place("Los Angeles", visitor.button("Force closed"))
    expect(visitor.button("Force closed")).to_be_in_viewport(ratio=1)
    visitor.press("Cancel")
    for tab in ("DCs", "Customers"):
        expect(visitor.tab(tab).main.locator(".lrp-table")).to_contain_text("Cost to serve")
        assert visitor.main.locator(".lrp-table").evaluate_all(CUT_OFF) == 0
    visitor.page.get_by_placeholder("Search the table").fill("cheyenne")
    visitor.page.keyboard.press("Enter")
    assert list(rows_of(visitor.sees("1 of 88 rows").main)) == ["Cheyenne, WY"]


def test_the_first_screen_is_short_and_raises_no_alarm(visitor):
    visitor.open().run().sees("The paper's formula is made for short spells")
    expect(visitor.main.locator("[class*=st-key-warning_], [data-testid=stAlert]")).to_have_count(0)
    visitor.page.set_viewport_size({"width": 1440, "height": 600})
    assert (
        visitor.page.get_by_test_id("stSidebarContent").evaluate("bar => bar.scrollHeight") < 1300
    )


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_reports_first_page_prints_on_one_sheet(visitor, tmp_path, paper):
    (path,) = write_report(solve(load(INPUTS / "europe.xlsx")), tmp_path / "report.html")
    visitor.page.goto(path.as_uri())
    expect(visitor.page.locator(".first .main-svg").first).to_be_visible()
    assert visitor.page.locator(".lrp-table:visible").evaluate_all(CUT_OFF) == 0
    visitor.page.add_style_tag(content="body > :not(.first) { display: none }")
    assert len(re.findall(rb"/Type /Page\b", visitor.page.pdf(format=paper))) == 1
