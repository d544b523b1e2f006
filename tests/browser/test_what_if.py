import io
import json
import os
import signal

import openpyxl
import pytest
from playwright.sync_api import expect

from lrp_core import load, solve, write_report
from tests.browser.driver import Visitor, dashboard
from tests.samples import AWKWARD_NAMES, awkwardly_named


def test_save_restart_compare_and_download(context, home):
    with dashboard(home) as server:
        visitor = Visitor(context, server.url)
        visitor.open().run().sees("307,069").save("Base")
        visitor.enter("Low yield a", 10).sees("Stale").run().sees("proven optimal").save("Worse")
        visitor.leave()
    with dashboard(home) as server:
        visitor = Visitor(context, server.url)
        visitor.open("compare").sees("Worse against Base").sees("Low yield a (%)")
        shown = {
            cells[0]: cells[1:]
            for row in visitor.main.locator("table").first.locator("tr").all()
            if (cells := row.locator("td").all_inner_texts())
        }
        content = visitor.press("Download").download("Excel workbook")
        visitor.leave()
        if os.name != "nt":
            server.process.send_signal(signal.SIGINT)
            assert server.process.wait(60) == 0

    stored = {
        row[0]: row[1:] for row in openpyxl.load_workbook(io.BytesIO(content))["Summary"].values
    }
    assert shown.pop("Quality")[:2] == ["proven optimal"] * 2
    assert len(shown) == 11
    for figure, texts in shown.items():
        numbers = [float(text.replace(",", "").replace("−", "-")) for text in texts]
        assert numbers == pytest.approx(stored[figure], abs=0.5)
    worse = solve(load("daskin49").with_parameters(low_yield=10))
    assert stored["Total cost"][:2] == pytest.approx((307069.26, worse.total_cost))


def test_names_stay_text_on_every_page(visitor, write):
    visitor.open("data").upload(write("odd.json", json.dumps(awkwardly_named())))
    visitor.press("Use this data").run().sees("proven optimal")
    expect(visitor.chart("map").locator(".annotation-text")).to_have_text(list(AWKWARD_NAMES))
    names = (*AWKWARD_NAMES, ":red[a] :smile: www.a.example -> _b_")
    for name in names:
        visitor.save(name)
    visitor.go("Saved").sees("Compare them")
    text = visitor.main.inner_text().replace("\u2060", "")
    assert [name for name in names if name not in text] == []
    visitor.go("Compare", "What if").sees("$5 *depot* $6. Costs the same")
    expect(visitor.main.locator("em, .katex, a[href*=example]")).to_have_count(0)


def test_the_html_report_opens_offline(visitor, solved49, tmp_path):
    other = solve(solved49.scenario.with_parameters(dc_count=4)).named("<i>Four</i>")
    (path,) = write_report([solved49, other], tmp_path / "report.html")
    visitor.page.goto(path.as_uri())
    expect(visitor.page.locator(".js-plotly-plot")).to_have_count(9)
    expect(visitor.page.locator(".annotation-text", has_text="Austin").first).to_be_visible()
    expect(visitor.page.locator("body")).to_contain_text("<i>Four</i> against daskin49")


def test_a_point_of_a_sweep_opens_as_a_scenario(visitor):
    visitor.open("sweep").run().sees("How often each site is chosen")
    visitor.choose("Point", "P = 4").press("Open on the Design page")
    expect(visitor.metric("Total cost")).to_have_text("367,559")
    expect(visitor.main).not_to_contain_text("Stale")
