"""The Risk page, as an analyst uses it."""

import pytest
from playwright.sync_api import expect

from lrp_core import ImportNotice, estimate_yields, load, shortage_risks, simulate_shortages, solve
from lrp_core.analysis.shortage_years import BAD
from lrp_core.reports.briefing import shortage_finding
from tests.oracle_shortages import purchase_orders


def test_from_the_question_on_design_to_a_standby_source_and_a_report(visitor):
    priced = solve(load("retailer").with_parameters(shortage_cost=400))
    visitor.open("?data=retailer").run().sees("Shortages have no price")
    visitor.enter("Cost of a unit short", 400).run().sees(shortage_finding(priced))
    expect(visitor.metric("Fill rate")).to_have_text("99.1%")
    visitor.go("Risk", "What can fail").sees("Hold a reserve (in the design)")
    visitor.sees(f"half as long is ${shortage_risks(priced)[0].half_as_long.saving:,.0f} a year")
    visitor.tab("Bad years").chart("one_shortage")
    visitor.sees(
        f"One year in 20 costs ${simulate_shortages(priced).quantile(BAD).cost / 1e6:.2f}M"
    )

    standby = solve(priced.scenario.with_parameters(**{"Imports, Long Beach.standby_cost": 60}))
    visitor.tab("Shortages").enter("Standby extra", 60).sees(shortage_finding(standby))
    visitor.enter("Holding (% a year)", 25).reload().shows({"Standby extra": 60})
    visitor.sees("Use a standby source (in the design)").sees(shortage_finding(standby))
    visitor.press("Open on the Design page").sees("Against today")
    report = visitor.download("Report").decode()
    assert shortage_finding(standby) in report and "holding cost of 25% a year" in report


def test_the_offer_of_extra_orders_is_taken_up(visitor):
    scenario = load("retailer").with_parameters(shortage_cost=400, surge=None)
    risks = shortage_risks(solve(scenario))
    visitor.open("risk?data=retailer&shortage_cost=400&surge=none")
    visitor.sees(f"would save ${sum(risk.surge_saving for risk in risks):,.0f} a year")
    visitor.press("Allow them").sees(shortage_finding(solve(scenario.with_parameters(surge=25))))
    expect(visitor.main).not_to_contain_text("would save")


def test_the_address_of_stress_still_works(visitor):
    visitor.open("stress?data=retailer").run().sees("DC lost")
    expect(visitor.page.locator("h1")).to_have_text("Risk")


def test_estimates_from_orders_are_taken_over_and_kept(visitor, tmp_path):
    rows = [
        f'"Plant, Dayton",{d},{o},{r}'
        for d, o, r in purchase_orders(0, 0.4, 1, 20, 100, noise=0)[0]
    ]
    (path := tmp_path / "orders.csv").write_text("\n".join(["Vendor,Date,Asked,Received", *rows]))
    visitor.open("risk?data=retailer").tab("From your orders").upload(path)
    visitor.sees("no column was recognised as the quantity ordered")
    visitor.choose("Quantity ordered", "Asked").sees("Shortages seen").chart("spells")
    visitor.press("Use these figures").sees("These figures are in use")
    visitor.reload().sees("These figures are in use").tab("Shortages")
    with pytest.warns(ImportNotice):
        (record,) = estimate_yields(path, columns={"ordered": "Asked"})
    low_yield = record.parameters["low_yield"]
    assert low_yield == pytest.approx(40, abs=0.2)
    visitor.choose("Supplier", "Plant, Dayton").shows({"In a shortage (%)": f"{low_yield:g}"})


def test_the_exercise_on_reserve_or_loss(visitor):
    visitor.open("exercises").page.locator(".st-key-exercise_9 button").click()
    visitor.sees("The best reserve is none").sees("costs more than 30,").chart("trade_off")
