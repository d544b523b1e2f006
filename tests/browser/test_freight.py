"""Freight as it is billed: from the invoices to the report, and from a warning to its remedy."""

import re

from playwright.sync_api import expect

from tests.browser.driver import paste
from tests.histories import HEADER, master, shipments
from tests.samples import INPUTS, workbook


def test_a_history_is_fitted_checked_and_fitted_again(visitor, write):
    sheets = master(
        Shipments=[HEADER, *shipments()],
        Assumptions=[["CO2", 62, "g per pallet-km"], ["Period", "year"]],
    )
    visitor.open("data").upload(write("firm.xlsx", workbook(**sheets)))
    visitor.sees("€0.12 per pallet and km, plus €40.00 a shipment").press("Use this data").run()
    visitor.sees("reproduces last year's freight within 0.1%")
    expect(visitor.metric("CO2e")).to_have_text(re.compile(r"[\d.]+ t"))
    visitor.go("See the ledger").reload().sees("Fitted tariff").sees("In all")
    expect(visitor.chart("ledger_lanes")).to_contain_text("Lille")
    visitor.enter("Freight (", 0.3).sees("above last year's").press("Fit to the ledger")
    visitor.sees("within 0.1%").shows({"Freight (": 0.12})


def test_a_total_scales_the_freight(visitor):
    visitor.open("data").upload(INPUTS / "europe.xlsx").press("Use this data")
    visitor.open("ledger").enter("Last year's freight bill", 9_000_000).sees("below last year's")
    visitor.press("Scale the freight to it").sees("A total cannot tell")
    visitor.go("Design").run().sees("scaled to last year's bill of €9,000,000 a year")


def test_the_sea_warning_leads_to_the_crossing_that_ends_it(visitor):
    visitor.open("data").upload(INPUTS / "europe.xlsx").press("Use this data").run()
    visitor.sees("to Copenhagen store").press("Add ferries and tolls")
    dialog = visitor.page.get_by_role("dialog")
    dialog.get_by_text("Put those left empty in their country").click()
    paste(visitor.settle(), "Denmark\t*\t12,5\n", table=1, key="ArrowLeft")
    visitor.press("Apply").sees("Stale").run()
    expect(visitor.main).not_to_contain_text("crosses the sea")
    report = visitor.reload().press("Download").download("HTML report").decode()
    assert "DK and any other zone, €12.5 per pallet" in report
