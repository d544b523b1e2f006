"""Solve a case of each feature with the installed package, and check it against a known optimum.

It needs nothing but the package's own dependencies, so it also shows that they are enough.
"""

import csv
import math
import sys
import warnings
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path

from lrp_core import (
    GASettings,
    ImportNotice,
    Scenario,
    load,
    plan,
    robust,
    route,
    solve,
    sweep,
    write_report,
)
from lrp_core.io.files import read_file
from lrp_core.io.store import read_saved

TESTS = Path(__file__).resolve().parent.parent / "tests"
METHODS = ("exact", "ga", "ga-plain", "ga-paper", "sa")
CASES = {
    "the paper's model": "default49",
    "capacities": "capacity49",
    "a promise": "service49",
    "suppliers": "retailer",
    "suppliers' limits": "retailer_limited",
    "reserve stock": "reserve49",
    "failing DCs": "downtime49",
    "a tariff, quotes and carbon": "rate_card",
    "sizes and the cost of changing": "two_moves",
    "shortages at a price": "shortages",
}


def check_methods(feature: str, scenario: Scenario, optimum: float) -> None:
    for method in METHODS:
        settings = GASettings(generations=30) if method.startswith("ga-") else None
        result = solve(scenario, method, settings=settings)
        found = feature, method, result.lower_bound, optimum, result.total_cost
        assert result.lower_bound - 1e-3 <= optimum <= result.total_cost + 1e-3, found
        if method in ("exact", "ga"):
            assert math.isclose(result.total_cost, optimum, rel_tol=1e-6), found
        assert result.status == "optimal" or method != "exact", found


def check_reference_cases() -> None:
    folder = TESTS / "data" / "cases"
    with (folder / "optima.csv").open(encoding="utf-8") as file:
        optima = {row["case"]: float(row["optimum"]) for row in csv.DictReader(file)}
    for feature, case in CASES.items():
        check_methods(feature, load(folder / f"{case}.json"), optima[case])
    points = sweep(load("daskin49"), {"dc_count": [6, 99]})
    assert math.isclose(points[0].result.total_cost, optima["default49"], rel_tol=1e-6)
    assert points[1].status == "infeasible"


def check_products() -> None:
    result = solve(load(TESTS / "data" / "cases" / "products.json"))
    assert math.isclose(result.total_cost, 11591300.9096, rel_tol=1e-6), result
    assert result.status == "optimal" == solve(load("distributor")).status


def check_stages() -> None:
    folder = TESTS / "data" / "cases" / "stages"
    futures = [load(folder / f"future_{name}.json") for name in ("usual", "south", "slump")]
    assert math.isclose(robust(futures, [2, 1, 1]).expected_cost, 9660076.1589, rel_tol=1e-6)
    result = plan(load(folder / "growth_plan.json"))
    assert math.isclose(result.present_cost, 38760525.4560, rel_tol=1e-6), result


def check_pins() -> None:
    # By its path, since the checkout on sys.path would hide the installed package.
    sys.modules["tests"] = module_from_spec(spec_from_file_location("tests", TESTS / "__init__.py"))
    oracle = import_module("tests.oracle").Oracle
    places = [{"id": str(at), "latitude": 40, "longitude": -100 + 3 * at} for at in range(5)]
    customers = [place | {"demand": 100} for place in places]
    free = {"format": 2, "parameters": {"dc_count": 2}, "customers": customers, "sites": places}
    pinned = free | {"customers": [customers[0] | {"served_by": "4"}, *customers[1:]]}
    optimum = oracle(pinned).optimum()
    assert optimum > oracle(free).optimum()
    check_methods("pins", load(pinned), optimum)


def check_routes() -> None:
    plain = {"dc_count": 1, "inventory_weight": 0, "inbound_unit_cost": 0, "lost_sale_cost": None}
    scenario = load(
        {
            "format": 2,
            "parameters": plain | {"vehicle_capacity": 10, "vehicle_cost": 1},
            "customers": [{"id": str(y), "x": 3, "y": y, "demand": 4} for y in (0, 4)],
            "sites": [{"id": str(x), "x": x, "y": 0, "fixed_cost": 7} for x in (0, 50)],
        }
    )
    for relocate in (False, True):  # one tour round a triangle with sides 3, 4 and 5
        assert math.isclose(route(scenario, relocate).total_cost, 7 + 12)


def check_files() -> None:
    assert find_spec("openpyxl") is None, "Only the tests may need openpyxl."
    result = solve(load("daskin49"))
    for ending in ("xlsx", "html", "csv", "json"):
        write_report(result, f"report.{ending}")
    assert read_saved(read_file("report.json")).total_cost == result.total_cost
    assert math.isclose(solve(load("report.xlsx")).total_cost, result.total_cost)
    Path("zip.csv").write_text("ZIP,Demand\n02108,1\n10001,1\n", encoding="utf-8")
    boston_to_new_york = load("zip.csv").distances(0, 1)
    assert 180 < boston_to_new_york < 195, boston_to_new_york


if __name__ == "__main__":
    warnings.simplefilter("ignore", ImportNotice)
    check_reference_cases()
    check_products()
    check_stages()
    check_pins()
    check_routes()
    check_files()
