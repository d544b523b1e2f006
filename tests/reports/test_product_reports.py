"""Results with products in words, tables, maps and files, on a line where all is done by hand.

A customer lies at each of 0, 100 and 200 km, and a site at each end. Freight is 1 a unit and km.
Ordering is free, and safety stock costs the holding cost times the root of the demand.
"""

import csv
import io
import re
from dataclasses import replace
from html import unescape
from math import sqrt

import pytest
from python_calamine import CalamineWorkbook

from lrp_core import InputError, evaluate, load, write_report
from lrp_core.analysis.compare import network_change
from lrp_core.analysis.differences import differing_inputs
from lrp_core.analysis.stocking import Obstacle, stocking_of
from lrp_core.analysis.today import Baseline
from lrp_core.cli import main
from lrp_core.figures import maps
from lrp_core.io.saved_file import saved_to_json
from lrp_core.reports import tables
from lrp_core.reports.briefing import assumptions, recommendation
from lrp_core.reports.csv_tables import csv_files
from lrp_core.reports.customer_tables import customer_table
from lrp_core.reports.html_report import html_report
from lrp_core.reports.product_tables import product_costs, stocking_grid
from lrp_core.reports.rules_kept import product_warnings, rules_kept
from lrp_core.reports.stocking_text import stocking_reason
from lrp_core.reports.text import summary

PARAMETERS = {
    **{"dc_count": None, "transport_weight": 1, "inventory_weight": 1, "lost_sale_cost": None},
    **{"safety_factor": 1, "lead_time": 1, "order_cost": 0, "inbound_fixed_cost": 0},
    **{"inbound_unit_cost": 0, "low_yield": 100, "high_yield": 100, "distance_unit": "km"},
}
ASSIGNED = {
    "Aa": {"Sand": "West", "Gold": "West", "Ice": "West"},
    "Bb": {"Sand": "West"},
    "Cc": {"Sand": "East", "Gold": "West", "Ice": None},
}


def on_a_line(west=(), gold=(), **parameters):
    return {
        "format": 3,
        "name": "Line",
        "parameters": PARAMETERS | parameters,
        "products": [
            {"id": "Sand", "holding_cost": 10, "space": 2},
            {"id": "Gold", "holding_cost": 5000, "stocking_cost": 300, **dict(gold)},
            {"id": "Ice", "holding_cost": 20, "lost_margin": 150},
        ],
        "customers": [
            {"id": "Aa", "x": 0, "y": 0, "demand": {"Sand": 64, "Gold": 9, "Ice": 4}},
            {"id": "Bb", "x": 100, "y": 0, "demand": {"Sand": 36}, "max_distance": 120},
            {"id": "Cc", "x": 200, "y": 0, "demand": {"Sand": 49, "Gold": 16, "Ice": 5}},
        ],
        "sites": [
            {"id": "West", "x": 0, "y": 0, "fixed_cost": 1000, "capacity": 400, **dict(west)},
            {"id": "East", "x": 200, "y": 0, "fixed_cost": 700, "products": ["Sand", "Gold"]},
        ],
    }


def priced(document=None, assigned=ASSIGNED):
    return evaluate(load(document or on_a_line()), ["West", "East"], assigned)


RESULT = priced()
OWN = {
    "Sand": 36 * 100 + 10 * (10 + 7),
    "Gold": 16 * 200 + 5000 * 5 + 300,
    "Ice": 20 * 2 + 5 * 150,
}


def words(html):
    body = html.decode().partition("<body>")[2]
    return unescape(re.sub(r"<script.*?</script>|<[^>]+>", " ", body, flags=re.S))


def test_the_grid_tells_what_cannot_be_held_from_what_is_not_stocked():
    assert stocking_grid(RESULT).to_numpy().tolist() == [
        ["West", 100, 25, 4],
        ["East", 49, "not stocked", "cannot hold"],
    ]


def test_one_dc_more_or_fewer_is_priced_as_by_hand():
    assert stocking_reason(RESULT.evaluation, "Gold") == (
        "Gold is stocked at 1 of the 2 DCs. Stocking it at East too would save 3,200 in freight, "
        "but add 10,300 in stock (with the stocking cost)."  # 5000 × (3 + 4 − 5) + 300
    )
    fewer = stocking_of(RESULT.evaluation, "Sand").one_fewer
    assert (fewer.site, fewer.added["outbound"]) == (1, 49 * 200)
    assert fewer.added["safety_stock"] == pytest.approx(10 * (sqrt(149) - 17))
    reason = stocking_reason(RESULT.evaluation, "Ice")
    assert reason == "Ice is stocked at 1 of the 2 DCs; East cannot hold it."


@pytest.mark.parametrize(
    ("document", "obstacle", "ending"),
    [
        (on_a_line(gold={"holding_cost": 100}), None, "so it would pay."),
        (
            on_a_line({"min_volume": 220}, {"holding_cost": 100}),
            Obstacle.LEAST_VOLUME,
            "but West would fall below its least volume.",
        ),
    ],
)
def test_a_change_that_would_pay_is_checked_against_the_rules(document, obstacle, ending):
    design = priced(document).evaluation
    more = stocking_of(design, "Gold").one_more
    assert (more.net_cost, more.obstacle) == (pytest.approx(100 * 2 + 300 - 3200), obstacle)
    assert stocking_reason(design, "Gold").endswith(ending)


def test_room_is_counted_in_space():
    document = on_a_line({"capacity": 300})  # room for 49 more units, but not for their space
    document["products"][0]["holding_cost"] = 5000
    said = stocking_reason(priced(document).evaluation, "Sand")
    assert said.endswith("but West has no room for that.")
    west = tables.dc_table(priced(document)).iloc[0]
    assert (west["Customers"], west["Volume"], west["Space used"]) == (3, 129, 229)
    assert west["Capacity used (%)"] == pytest.approx(100 * 229 / 300)


def test_the_rule_of_one_dc_is_named():
    document = on_a_line(gold={"holding_cost": 100}, one_dc_per_customer=True)
    design = priced(document, dict.fromkeys(ASSIGNED, "West")).evaluation
    said = stocking_reason(design, "Gold")
    assert "since each customer takes all its products from one DC" in said
    assert said.endswith("but each customer must have one DC for all its products.")


def test_costs_by_product_and_by_customer_add_up():
    costs = product_costs(RESULT).set_index("Cost")["Total"].to_dict()
    total = sum(OWN.values()) + 1700
    assert costs == pytest.approx(OWN | {"Shared by all": 1700, "Total": total})
    customers = customer_table(RESULT).set_index("Customer")
    assert customers["Cost to serve"].sum() + customers["Lost-sale cost"].sum() == pytest.approx(
        total
    )
    assert customers["Cost to serve"]["Bb"] == pytest.approx(3600 + 36 + 1000 * 72 / 229)
    assert list(customers["DC"]) == ["West", "West", "East (Sand); West (Gold)"]
    assert list(customers["Dropped because"]) == ["", "", "too costly (Ice)"]
    gold = customer_table(RESULT, "Gold")
    assert list(gold["Customer"]) == ["Aa", "Cc"]
    assert gold["Own cost to serve"].sum() == pytest.approx(OWN["Gold"])


def test_one_product_knows_that_the_others_leave_no_room():
    document = on_a_line({"capacity": 229})
    document["products"][2]["lost_margin"] = 900
    result = priced(document)
    assert list(customer_table(result, "Ice")["Dropped because"]) == ["", "no room"]
    dropped = traces(maps.design_map(result.evaluation, product="Ice"), "Dropped")[0]
    assert "no room" in dropped["hovertext"][0]


def traces(figure, name):
    return [t for t in figure["data"] if t.get("name") == name and "customdata" in t]


def clicks(figure, name):
    return sorted(customer for trace in traces(figure, name) for _, customer in trace["customdata"])


def test_a_customer_is_one_point_with_a_lane_to_each_dc():
    figure = maps.design_map(RESULT.evaluation)
    assert clicks(figure, "Customers") == [0, 1, 2]
    assert (clicks(figure, "Partly dropped"), clicks(figure, "Dropped")) == ([2], [])
    lanes = [t for t in figure["data"] if t.get("mode") == "lines" and t.get("opacity")]
    assert sum(sum(x == x for x in trace["x"]) for trace in lanes) == 2 * 4
    gold = maps.design_map(RESULT.evaluation, product="Gold")
    assert clicks(gold, "Customers") == [0, 2]  # by their places among all customers
    assert len(traces(gold, "DC without this product")[0]["x"]) == 1


def test_changes_count_customers_and_name_what_is_stocked_where():
    moved = ASSIGNED | {"Cc": {"Sand": "West", "Gold": "East", "Ice": "West"}}
    change = network_change(RESULT, priced(assigned=moved))
    assert (change.moved_demand, change.won_demand) == (49 + 16, 5)
    assert change.summary == (
        "The same DCs. Stops stocking Sand at East. Starts stocking Gold at East. "
        "Customers: 1 moved, 1 won back."
    )
    said = recommendation(RESULT, Baseline(priced(assigned=moved)))
    assert "Stop serving 1 customer in part, with 2.7% of demand: Cc." in said  # 5 of 183


def without_products():
    document = on_a_line()
    del document["products"], document["sites"][1]["products"]
    for customer in document["customers"]:
        customer["demand"] = sum(customer["demand"].values())
    return priced(document, {"Aa": "West", "Bb": "West", "Cc": "East"})


def test_a_result_with_products_compares_with_one_without():
    plain = without_products()
    for pair in ([plain, RESULT], [RESULT, plain]):
        change = network_change(*pair)
        assert (change.moved, change.moved_demand) == (["Cc"], 16)
        assert "Only one of the two has products." in words(html_report(pair))
        assert b"Gold" in csv_files(pair)["changes.csv"]
    rows = differing_inputs([plain.scenario, RESULT.scenario])
    assert rows == {"Products": ["none", "Sand; Gold; Ice"]}


def test_differences_in_products_are_named():
    document = on_a_line({"products": ["Sand", "Ice"]}, {"holding_cost": 4000})
    document["customers"][1]["demand"]["Ice"] = 7
    rows = differing_inputs([RESULT.scenario, load(document)])
    assert {title.partition(" (")[0]: values for title, values in rows.items()} == {
        "Gold: holding cost h": ["5,000", "4,000"],
        "Ice, Bb: demand D": ["0", "7"],
        "West can hold": ["all products", "Sand; Ice"],
    }


def test_the_board_sees_which_rules_are_kept():
    result = priced(on_a_line(peak_factor=1.5))
    expected = [
        "Ice is stocked only at sites that can hold it (1 of the 2 can): West.",
        "The peak, at 1.5 times the mean, fits every DC. The fullest is West, at 85.9% of its "
        "capacity.",  # 1.5 × 229 of 400
        "Every key account (1 in all) is within its own distance limit. "
        "Nearest to it is Bb, at 100 of 120 km.",
    ]
    assert rules_kept(result) == expected
    assert all(
        line in words(html_report([result])) and line in summary(result) for line in expected
    )
    assumed = dict(assumptions(result.scenario))
    assert "by product, 10 to 5,000" in assumed["Holding cost h"]
    assert any(value.startswith("120 km for 1 of 3 customers") for value in assumed.values())


def test_a_dropped_key_account_and_a_backup_without_stock_are_warnings():
    document = on_a_line(downtime=5, emergency_cost=900)
    document["customers"][2]["max_distance"] = 500
    result = replace(priced(document), method="ga")
    dropped, backups = product_warnings(result)
    assert dropped == "These key accounts get only some of their products, or none: Cc."
    assert backups.startswith("Outages look cheaper than they may be for Gold:")
    assert not any("key account" in line for line in rules_kept(result))


def test_the_report_counts_the_customers_with_several_dcs():
    assert "come from more than one DC: 1 of 3." in words(html_report([RESULT]))


def test_a_report_on_one_product_claims_no_bound(tmp_path):
    result = replace(RESULT, method="exact", lower_bound=RESULT.total_cost)
    for name in ("gold.html", "gold.xlsx", "gold.csv"):
        write_report(result, tmp_path / name, product="Gold")
    sheet = CalamineWorkbook.from_path(tmp_path / "gold.xlsx").get_sheet_by_name("Summary")
    rows = list(csv.reader(io.StringIO((tmp_path / "gold-summary.csv").read_text("utf-8-sig"))))
    assert float(rows[1][1]) == sheet.to_python()[1][1] == pytest.approx(OWN["Gold"])
    for said in (words((tmp_path / "gold.html").read_bytes()), str(sheet.to_python()), str(rows)):
        assert "leave out what the products share" in said
        assert not re.search("optimal|bound|Gap|as given|Sand", said)


@pytest.mark.parametrize("product", [None, "Gold"])
def test_the_workbook_opens_again_whole(tmp_path, product):
    write_report(RESULT, tmp_path / "line.xlsx", product=product)
    assert load(tmp_path / "line.xlsx").fingerprint == RESULT.scenario.fingerprint


def test_a_wrong_product_is_refused_before_anything_is_written(tmp_path, capsys):
    (saved := tmp_path / "line.json").write_text(saved_to_json(RESULT))
    report = tmp_path / "report.html"
    assert main(["report", str(saved), "--product", "Golt", "-o", str(report)]) == 2
    assert '"Gold"' in capsys.readouterr().err and not report.exists()
    assert main(["report", str(saved), "--product", "Gold", "-o", str(report)]) == 0
    assert "Gold only" in words(report.read_bytes())
    with pytest.raises(InputError, match="has no products"):
        write_report(without_products(), report, product="Gold")
    with pytest.raises(InputError, match="would hold all products"):
        write_report(RESULT, tmp_path / "gold.json", product="Gold")


@pytest.mark.parametrize("name", ["<img src=x>", "=1+1", "DC", "Total"])
def test_a_products_name_stays_text(tmp_path, name):
    def renamed(value):
        if isinstance(value, dict):
            return {renamed(key): renamed(each) for key, each in value.items()}
        return (
            list(map(renamed, value))
            if isinstance(value, list)
            else name
            if value == "Gold"
            else value
        )

    result = priced(renamed(on_a_line()), renamed(ASSIGNED))
    for product in (None, name):
        assert b"<img src=x>" not in html_report([result], product)
        for content in csv_files([result], product).values():
            cells = [c for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for c in row]
            assert not any(cell.startswith("=") for cell in cells)
    assert stocking_grid(result)[name].tolist() == [25, "not stocked"]


def test_with_one_product_none_of_this_is_seen():
    document = on_a_line()
    document["products"], document["sites"][1]["products"] = document["products"][:1], ["Sand"]
    for customer in document["customers"]:
        customer["demand"] = {"Sand": customer["demand"]["Sand"]}
    result = priced(document, {"Aa": "West", "Bb": "West", "Cc": "East"})
    assert list(tables.dc_table(result)["Safety stock"]) == [10, 7]
    assert "stocked" not in summary(result) + words(html_report([result]))
    assert set(csv_files([result])) == {"summary.csv", "inputs.csv", "dcs.csv", "customers.csv"}
