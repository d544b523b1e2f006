"""Every report sets today beside the proposal, by cost part."""

import csv
import html
import io
import re
from dataclasses import replace

import openpyxl
import pytest

from lrp_core import load, solve
from lrp_core.reports.briefing import baseline_of, recommendation
from lrp_core.reports.csv_tables import csv_files
from lrp_core.reports.html_report import html_report
from lrp_core.reports.tables import differences_table
from lrp_core.reports.workbook import report_workbook
from tests.samples import INPUTS, three_towns

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")

BREAKDOWN = [
    ("Cost", "Today", "Proposed", "Change"),
    ("Running the DCs", 7, 16, 9),
    ("DC to customer", 70, 10, -60),
    ("Total", 77, 26, -51),
]


@pytest.fixture
def proposal():
    scenario = three_towns(capacity=6).with_today([], dict.fromkeys("abc", "west"))
    return solve(replace(scenario, unused=('sheet "Ferries"',), placeholders=("order_cost",)))


def text_of(page):
    return html.unescape(re.sub(r"(?s)<script.*?</script>|<[^>]*>", " ", page))


def first_page(*results):
    return html_report(results).decode().split('<section class="first">')[1].split("</section>")[0]


def rows_of(content):
    return list(map(tuple, csv.reader(io.StringIO(content.decode("utf-8-sig")))))


def test_the_first_page_holds_the_case_and_what_it_rests_on(proposal):
    words = " ".join(text_of(first_page(proposal)).split())
    for said in (
        "Keep west. Open east.",
        "Running the DCs 7 16 +9 DC to customer 70 10 −60 Total 77 26 −51",
        "Volume moved to another DC: 2 (25.0%), 1 customer.",
        "Over capacity: west by 2 (33.3%).",
        "placeholders, not on your own figures: order cost",
        'not used: sheet "Ferries"',
    ):
        assert said in words


@pytest.mark.parametrize("source", ["daskin49", "retailer", INPUTS / "europe.xlsx"])
def test_the_paper_is_named_only_in_the_appendix(source):
    result = solve(load(source))
    page = html_report([result]).decode().partition("<body>")[2]
    assert "paper" not in text_of(page).partition("Appendix")[0].lower()
    assert first_page(result).count('"name":"DCs"') == (1 if source == "daskin49" else 2)


def test_the_workbook_has_the_breakdown_and_charts_of_those_cells(proposal):
    sheet = openpyxl.load_workbook(io.BytesIO(report_workbook([proposal])))["Breakdown"]
    rows = [row[:4] for row in sheet.values]
    top = rows.index(BREAKDOWN[0])
    assert rows[top : top + 4] == BREAKDOWN
    drawn = [
        [
            [cell.value for (cell,) in sheet[series.val.numRef.f.split("!")[1]]]
            for series in chart.series
        ]
        for chart in sheet._charts
    ]
    assert drawn == [[[7, 70], [16, 10]], [[8, 0], [6, 2]]]


def test_the_csv_files_have_the_breakdown_and_the_changes(proposal):
    files = csv_files([proposal])
    assert rows_of(files["against-today.csv"])[-1] == ("Total", "77.0", "26.0", "-51.0")
    assert rows_of(files["changes.csv"])[1:] == [
        ("Proposed", "DC", "east", "closed", "open"),
        ("Proposed", "Customer", "c", "west", "east"),
    ]


def test_a_change_of_inputs_is_not_reported_as_a_saving(proposal):
    today = baseline_of(proposal).result
    cheaper = solve(proposal.scenario.with_parameters(transport_weight=0.5))
    assert "It saves 51" in first_page(today, proposal)
    assert differences_table([today, proposal]).empty
    words = text_of(html_report([today, cheaper]).decode())
    assert ("Saving against today" in words, "Inputs that differ" in words) == (False, True)


def test_dropped_customers_are_never_said_to_move():
    scenario = three_towns(dc_count=1, lost_sale_cost=20).with_today(
        [], dict.fromkeys("abc", "east")
    )
    today = baseline_of(best := solve(scenario))
    assert recommendation(best, today) == (
        "Open west. Close east. Move 2 customers to another DC. "
        "Stop serving 1 customer, with 25.0% of demand: c."
    )
    nobody = text_of(first_page(solve(scenario.with_parameters(dc_count=None, lost_sale_cost=0))))
    assert ("Stop serving 3 customers" in nobody, "Mean distance" in nobody) == (True, False)


def test_what_is_assumed_of_today_and_an_idle_dc_are_said():
    scenario = three_towns().with_today(["east"], {"a": "west", "c": "west"})
    assert baseline_of(solve(scenario)).doubts == (
        "Today's DC is not given for 1 customer, so the cheapest is assumed.",
        "Open today for no customer, at 9: east.",
    )


def test_a_network_that_serves_less_is_said_to():
    entry = {"dcs": ["west"], "assignments": {"c": None}}
    words = text_of(first_page(replace(solve(three_towns()), entered={"today": entry})))
    assert "which costs 17 and serves 75.0% of demand, against 100%." in words


def test_a_comparisons_csv_files_have_the_inputs_that_differ():
    files = csv_files([solve(three_towns()).named("A"), solve(three_towns(dc_count=1)).named("B")])
    assert rows_of(files["differences.csv"]) == [
        ("Input", "A", "B"),
        ("Number of DCs P", "solver chooses", "1"),
    ]
