"""What a plan says about its demand and its rules, checked by hand."""

import ast
import inspect
import warnings

import pytest

from lrp_core import load, plan
from lrp_core.analysis import breaches
from lrp_core.entered.growth import own_growth_text
from lrp_core.entered.inputs import Inputs
from lrp_core.figures.years import cash_flow
from lrp_core.io.scenario_file import scenario_to_dict
from lrp_core.model.errors import InfeasibleError
from lrp_core.model.inputs.forecast import Forecast
from lrp_core.model.regions import regions
from lrp_core.reports import years_text
from lrp_core.reports.briefing import assumptions
from lrp_core.reports.staged_report import StagedReport
from lrp_core.reports.staged_sheets import staged_workbook
from lrp_core.reports.years_demand import demand_text, fit_text
from lrp_core.reports.years_rules import late_rules_text
from lrp_core.wording.numbers import told_apart
from tests.plans import FREIGHT_ONLY, moving, outgrown, scenario_of

BY_YEAR = """Customer,x,y,Region,Demand Year 1,Demand Year 2,Demand Year 3
A,0,0,Up,100,400,200
B,5,1,Down,100,100,100
New,9,9,Down,0,0,100
"""


def read(folder, **tables):
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    paths = {name: folder / f"{name}.csv" for name in tables}
    with warnings.catch_warnings(action="ignore"):
        return load(paths.pop("customers"), **paths)


def test_the_misfit_of_a_steady_rate_travels_to_the_plan(tmp_path):
    scenario = read(tmp_path, customers=BY_YEAR)
    assert (scenario.parameters["horizon"], list(regions(scenario))) == (3, ["Down", "Up"])
    assert "demand_factor" not in scenario.placeholders
    # A doubles each year, since 200 + 400 is 400 + 200. So the totals are 200, 300 and 500.
    scenario = scenario.with_today(["A"]).with_column("capacity", [450, 900, 900])
    found = plan(load(scenario_to_dict(scenario)))
    assert StagedReport(found).findings[1] == (
        "Growth is a steady rate, fitted to your figures by year. It misses your total of year 2 "
        "by 40.0%, with 300 for your 500. By your totals, today's DCs are full in year 2 "
        "already. It leaves out New, with no demand in year 1 and 25.0% of it in year 3."
    )
    (book := tmp_path / "plan.xlsx").write_bytes(staged_workbook(found))
    with warnings.catch_warnings(action="ignore"):
        assert load(book).fitted == scenario.fitted
    assert "end with year 3" in fit_text(plan(scenario.with_parameters(horizon=4)))
    with pytest.raises(InfeasibleError, match="try a horizon of 3"):
        plan(scenario.with_parameters(horizon=5))


def test_rates_by_year_give_totals_too(tmp_path):
    customers = "Customer,x,y,Region,Demand\nA,0,0,Up,100\nB,5,1,Down,100\n"
    growth = "Region,Growth % Year 2,Growth % Year 3\nUp,50,0\nDown,10,10\n"
    totals = Forecast.of(read(tmp_path, customers=customers, growth=growth).fitted).totals
    assert totals == pytest.approx({1: 200, 2: 260, 3: 271})


def test_year_1_and_every_region_s_rate_are_named():
    customers = [
        {"id": f"C{n}", "zone": f"Z{n}", "demand": 100, "growth": 10 * n} for n in range(7)
    ]
    scenario = scenario_of(FREIGHT_ONLY | {"horizon": 2}, customers, [{"id": "S"}], [[1]] * 7)
    rates = "; ".join(f"Z{n} {10 * n}%" for n in range(7))
    assert own_growth_text(Inputs(scenario)) == f"Growth by region: {rates}."
    assert demand_text(found := plan(scenario)) == (
        "Year 1 is the demand as entered, without growth. From year 2 it grows by 30% a year "
        f"overall, from 700 to 910 a year in year 2 ({rates})."
    )
    assert fit_text(found) == late_rules_text(found) == ""


def test_years_that_depart_from_a_rule_on_sites_are_named():
    forced = moving(dc_count=2).with_forced_sites(["New"])
    assert late_rules_text(plan(forced)) == (
        "A plan must keep the number of DCs and the forced sites only in its last year: it runs "
        "1 DC in year 1, where you set 2; New, forced open, is still closed in year 1."
    )


def test_every_rule_that_doing_nothing_breaks_is_named():
    found = plan(outgrown(max_distance=4).with_today(["West", "East"], {"A": "West", "B": "West"}))
    assert years_text.against_what(found).endswith(
        "from the start: with customers left where they are, it serves customers beyond their "
        "distance limit and overfills a DC (from year 2)"
    )
    yielded = (
        n.value
        for n in ast.walk(ast.parse(inspect.getsource(breaches)))
        if isinstance(n, ast.Yield)
    )
    starts = [node.values[0].value for node in yielded]
    assert len(set(map(breaches.kind_of_breach, starts))) == len(starts) > 10


def test_a_report_rounds_a_growth_that_was_worked_out():
    assert dict(assumptions(moving(growth=8.182457), ["growth"]))["Growth"] == "8.18% a year"


def test_an_axis_without_cash_shows_only_zero():
    axis = cash_flow(plan(moving(max_changes=0)))["layout"]["yaxis"]
    assert axis["ticktext"] == ["0"]


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        ([3559.24921177, 3500], ["3,559", "3,500"]),
        ([87511.536, 80000], ["87,512", "80,000"]),
        ([3500.0421177, 3500], ["3,500.04", "3,500"]),
        ([1000.4499912, 1000.4], ["1,000.45", "1,000.4"]),
    ],
)
def test_figures_are_rounded_as_far_as_they_keep_their_order(values, shown):
    assert told_apart(values) == shown
