"""The Risk page with products, as an analyst uses it."""

from playwright.sync_api import expect

from lrp_core import load, solve
from lrp_core.reports.briefing import shortage_finding


def test_one_products_price_is_changed_and_its_supplier_is_lost(visitor):
    scenario = load("distributor")
    dearer = solve(scenario.with_parameters(**{"Chilled.shortage_cost": 2000}))
    visitor.open("?data=distributor").run().go("Risk", "What can fail")
    visitor.sees(shortage_finding(solve(scenario))).choose("Product", "Chilled")
    visitor.sees("What to do about Dairy, Lugo").shows({"A unit short": 600})
    visitor.enter("A unit short", 2000).sees(shortage_finding(dearer.of_product("Chilled")))

    visitor.tab("Lose a supplier").run().sees("These are this product's figures.")
    visitor.reload().sees("Dairy, Lugo")
    expect(visitor.main).not_to_contain_text("Imports, Valencia")
    visitor.choose("Product", "All products").sees("Products short").sees("Imports, Valencia")
