"""Reading the cost of a unit short, and the extra for a standby source."""

import json
import warnings

import pytest

from lrp_core import load
from lrp_core.io.tables.reading.language.assumption_labels import key_of
from tests.samples import workbook

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
CUSTOMERS = [
    ["Customer", "Latitude", "Longitude", "Demand (pallets per year)"],
    *(["Graz", 47.07, 15.44, 200], ["Linz", 48.31, 14.29, 300], ["Wien", 48.21, 16.37, 900]),
]


@pytest.mark.parametrize(
    ("key", "labels"),
    [
        (
            "shortage_cost",
            "Shortage cost; Cost of a pallet short (EUR); Stock-out penalty; Fehlmengenkosten",
        ),
        ("shortage_cost", "Margin lost per unit short; Coût de rupture; Backorder cost per case"),
        ("standby_cost", "Standby cost; Spot premium (EUR per pallet); Backup supplier surcharge"),
        ("standby_cost", "Extra for a standby source; Mehrkosten Ersatzlieferant"),
        ("low_yield", "Delivered during a shortage (%)"),
        ("low_duration", "Shortage length (days)"),
        ("lost_margin", "Margin lost"),
        (
            None,
            "Spot price (EUR); Standby retainer (EUR); Cost per shortage event",
        ),
        (None, "Backup lead time (days); Backup purchase price (EUR); Cost of a pallet spot"),
        (None, "Backup generator cost (EUR); Backup DC surcharge; Backup supplier unit cost (EUR)"),
        (None, "Spot cost (EUR); Spot market rate (EUR per km); Standby time cost (EUR per hour)"),
        (None, "Spot premium (EUR per truck); Spot surcharge (EUR per shipment)"),
        ("lost_margin", "Lost sales / stockout cost; Penalty for undelivered demand"),
        ("surge", "Max extra ordering (%)"),
        (None, "Stockout losses (EUR a year); Fill rate in shortage"),
    ],
)
def test_labels(key, labels):
    assert {label: key_of(label, "") for label in labels.split("; ")} == dict.fromkeys(
        labels.split("; "), key
    )


def test_for_all_for_a_site_and_for_a_supplier(write):
    content = workbook(
        Customers=CUSTOMERS,
        Sites=[
            ["Site", "Latitude", "Longitude", "Stockout cost (EUR per pallet)"],
            *(["North", 48.3, 14.3, 700], ["South", 47, 15.4, None]),
        ],
        Suppliers=[
            [
                "Supplier",
                "Latitude",
                "Longitude",
                "Premium (EUR per pallet)",
                "Spot premium (EUR per pallet)",
            ],
            *(["Port", 45.6, 13.8, 0, 90], ["Plant", 49.2, 16.6, 12, None]),
        ],
        Assumptions=[
            ["Assumption", "Value", "Unit"],
            *(["Cost of a case short", 10, "EUR per case"], ["Cases per pallet", 40]),
        ],
    )
    scenario = load(write("firm.xlsx", content))
    assert scenario.pair_values("shortage_cost").tolist() == [[700, 700], [400, 400]]
    assert scenario.pair_values("standby_cost")[0].tolist() == [90, float("inf")]
    assert scenario.values("price_premium").tolist() == [0, 12]
    assert (scenario.uses("lost_margin"), scenario.unused) == (False, ())


def test_a_standby_sources_other_figures_are_not_the_suppliers(lrp, write):
    headers = ["Backup price (EUR)", "Backup lead time (days)", "Backup capacity"]
    suppliers = [
        ["Supplier", "Latitude", "Longitude", "Normal fill rate (%)", *headers],
        *(["Port", 45.6, 13.8, 98, 900, 3, 50], ["Plant", 49.2, 16.6, 97, 950, 4, 60]),
    ]
    _, out, error = lrp(
        "import", write("f.xlsx", workbook(Customers=CUSTOMERS, Suppliers=suppliers))
    )
    port = json.loads(out)["suppliers"][0]
    assert port["high_yield"] == 98
    assert not port.keys() & {"price_premium", "lead_time", "supply_limit", "low_yield"}
    assert all(header in error for header in headers) and "price_premium" not in error


def test_business_data_without_a_price_gets_a_notice_and_is_solved(lrp, write):
    path = write("firm.xlsx", workbook(Customers=CUSTOMERS))
    code, out, error = lrp("solve", path, "--json")
    assert (code, "shortages" in json.loads(out)["costs"], "(shortage_cost)" in error) == (
        0,
        False,
        True,
    )
    with pytest.warns(UserWarning, match="Shortages have no price"):
        load(path)
    for mended in ("shortage_cost=50", "standby_cost=5", "low_yield=100"):
        assert "have no price" not in lrp("import", path, "--set", mended)[2]
    assert "have no price" not in lrp("sweep", path, "--vary", "shortage_cost=5,50")[2]


def test_the_built_in_data_loads_in_silence(lrp):
    with warnings.catch_warnings(action="error"):
        assert load("retailer").has_shortages
    assert "have no price" not in lrp("solve", "daskin49")[2]


def test_the_report_values_a_reserve_as_the_workbook_does(lrp, write, tmp_path):
    rows = [
        ["Unit value", 800, "EUR"],
        ["Holding rate", 25, "% a year"],
        ["Shortage cost", 300, "EUR"],
    ]
    path = write(
        "firm.xlsx",
        workbook(Customers=CUSTOMERS, Assumptions=[["Assumption", "Value", "Unit"], *rows]),
    )
    assert lrp("report", path, "-o", tmp_path / "r.csv")[0] == 0
    lines = (tmp_path / "r-shortage-options.csv").read_text("utf-8").splitlines()
    units, cash = map(float, next(line for line in lines if "Hold a" in line).split(",")[4:6])
    assert cash == pytest.approx(800 * units) and units > 0
