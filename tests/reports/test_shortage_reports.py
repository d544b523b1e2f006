"""What the reports and Compare say of shortages."""

import io
from dataclasses import replace
from html import escape

import openpyxl
import pytest

from lrp_core import Result, load, shortage_risks, solve
from lrp_core.model.evaluator import evaluate_design
from lrp_core.reports.briefing import shortage_finding
from lrp_core.reports.caveats import all_warnings
from lrp_core.reports.csv_tables import csv_files
from lrp_core.reports.html_report import html_report
from lrp_core.reports.risk_tables import option_table, shortage_summary
from lrp_core.reports.tables import summary_table
from lrp_core.reports.text import summary
from lrp_core.reports.workbook import report_workbook
from lrp_core.wording.numbers import percent_below
from tests.samples import AWKWARD_NAMES, one_dc, with_priced_shortages


def test_the_finding():
    short, standby = (solve(one_dc(shortage_cost=100, standby_cost=each)) for each in (None, 50))
    assert "Shortages cost 7,000 a year, all for units short. The fill rate is 93.0%." in summary(
        short
    )
    assert shortage_finding(standby).endswith("from a standby source. The fill rate is 100%.")


@pytest.mark.parametrize(("period", "rate", "value"), [("year", None, 1500), ("month", 30, 12_000)])
def test_cash_tied_up_is_the_reserve_at_its_value_whatever_the_weight(period, rate, value):
    result = solve(one_dc(shortage_cost=2000, surge=25, inventory_weight=2, period=period))
    reserve = option_table(result, shortage_risks(result)[0], rate).iloc[1]
    assert reserve["Cash tied up"] == pytest.approx(value * reserve["Mean reserve"])


def test_the_html_report_has_a_section_with_names_as_text():
    result = replace(solve(with_priced_shortages()), entered={"holding_rate": 12.5})
    body = html_report([result]).decode().rpartition("</head>")[2]
    section = body.partition("<h3>Shortages</h3>")[2].partition("<details>")[0]
    for words in ("One year in 20 costs", "Do nothing", "Worth if half as long", "12.5% a year"):
        assert words in section
    assert all(
        escape(name) in section and name not in section for name in AWKWARD_NAMES if "<" in name
    )


def test_a_businesss_report_says_that_shortages_have_no_price():
    said = [
        b"Shortages have no price" in html_report([solve(load(n))])
        for n in ("retailer", "daskin49")
    ]
    assert said == [True, False]


def test_comparing_a_result_with_a_price_and_one_without():
    results = [solve(one_dc()).named("free"), solve(one_dc(shortage_cost=100)).named("priced")]
    table = summary_table(results).set_index("Figure")
    assert table.loc["Shortages (a year)"].tolist() == pytest.approx([0, 7000, 7000])
    assert table.loc["Fill rate (%)", "priced"] == pytest.approx(93)
    rows = csv_files(results)["shortages.csv"].decode().splitlines()[1:]
    assert [row.partition(",")[0] for row in rows] == ["priced"]
    assert "shortages.csv" not in csv_files(results[:1])


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
def test_the_workbook_has_the_tables_and_reads_back(write):
    result = solve(with_priced_shortages())
    content = report_workbook([result])
    header, *rows = openpyxl.load_workbook(io.BytesIO(content))["Shortages"].values
    costs = [row[header.index("Cost of shortages ($ a year)")] for row in rows]
    assert sum(costs) == pytest.approx(result.costs["reserve_stock"] + result.costs["shortages"])
    assert load(write("r.xlsx", content)).fingerprint == result.scenario.fingerprint


def test_the_saving_from_extra_orders_is_what_allowing_them_brings():
    scenario = load("retailer").with_parameters(shortage_cost=400, surge=None)
    before = solve(scenario)
    sources = before.evaluation.sources
    after = Result(evaluate_design(scenario.with_parameters(surge=25), before.design))
    assert (after.evaluation.sources == sources).all()
    saving = scenario.wording.round_cost(before.total_cost - after.total_cost)
    assert f"would save {saving}." in shortage_summary(before)
    assert "would save" not in shortage_summary(after)


@pytest.mark.parametrize(("price", "saving"), [(100, "9,000"), (250, "22,500")])
def test_extra_orders_save_even_where_no_reserve_pays(price, saving):
    # They make up the 10% that is missing for nine tenths of the year: 90 units.
    result = solve(one_dc(shortage_cost=price, high_yield=90))
    assert f"would save {saving} a year." in shortage_summary(result)


def test_a_supplier_that_is_steadily_short_at_no_price_has_no_fill_rate():
    steady = {"id": "b", "low_yield": 90, "high_yield": 90}
    result = solve(one_dc().with_suppliers([{"id": "a", "shortage_cost": 100}, steady]))
    assert (result.dcs[0].supplier, result.evaluation.fill_rate) == ("b", None)
    assert shortage_finding(result).endswith("leaves out the units short that have no price.")
    assert any("no price for b" in warning for warning in all_warnings(result))


def test_the_finding_owns_up_to_dropped_demand_and_to_placeholders():
    scenario = load("retailer").with_parameters(shortage_cost=400, lost_margin=900)
    scenario = scenario.with_parameters(max_distance=150, dc_count=2)
    result = solve(scenario)
    share = percent_below(result.evaluation.served_share)
    assert f"among the {share} of demand that is served" in shortage_finding(result)
    made_up = solve(scenario.replacing(placeholders=("low_yield",)))
    assert shortage_finding(made_up).startswith("The placeholder shortages cost")
