"""Products in users' tables: long and wide demand, their figures, and who handles which."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import InputError, evaluate, load, write_report
from lrp_core.io.example_files import distributor_history, distributor_workbook
from lrp_core.io.files import File
from lrp_core.io.scenario_file import scenario_to_dict
from lrp_core.io.tables.assignment_table import read_assignments
from lrp_core.io.tables.building.products.families import value_classes
from lrp_core.io.tables.cells.source import cells_of_scenario
from lrp_core.io.tables.importer import import_tables
from lrp_core.io.tables.reading.choices import Choices
from tests.samples import workbook

A, B = "45.7,4.8", "50.6,3.1"
PLACES = f"Customer,Lat,Lon / a,{A} / b,{B}"
ORDERS = "Customer,Product,Pallets / a,Dry,10 / a,Cold,4 / b,dry,7 / a,Dry,5"
LONG = f"Customer,Lat,Lon,Product,Pallets / a,{A},Dry,15 / a,{A},Cold,4 / b,{B},Dry,7"
VALUES = "Product,Value per pallet (EUR) / Dry,100 / Cold,2000"
RATE = "Assumption,Value,Unit / Holding rate,25,% a year"
BOOK = {"Customers": PLACES, "Orders": ORDERS, "Products": VALUES, "Assumptions": RATE}
DEMAND = [{"Dry": 15, "Cold": 4}, {"Dry": 7}]
APART = {"products": "apart"}


def column(found, key, table="customers"):
    return [row.get(key) for row in getattr(found.scenario, table).to_rows()]


def figures(found, key):
    return dict(zip(found.scenario.products.ids, column(found, key, "products"), strict=True))


def test_values_and_a_holding_rate_give_each_product_its_holding_cost(read):
    found = read(BOOK)
    assert column(found, "demand") == DEMAND
    assert figures(found, "holding_cost") == {"Dry": 25, "Cold": 500}
    assert "holding_cost" not in found.scenario.placeholders
    assert "kept apart" in found.said and "Not used" not in found.said


@pytest.mark.parametrize(
    "figures_only", ["Holding cost\n25\n500", "Holding cost,Zq\n25,Dry\n500,Cold"]
)
def test_a_table_of_products_without_their_names_is_refused(refusal, write, figures_only):
    said = refusal(LONG, products=write("p.csv", figures_only))
    assert "p.csv: no column was found that names the products." in said
    assert "--column products.id=HEADER" in said


@pytest.mark.parametrize(("header", "columns"), [("Product", {}), ("Zq", {"products.id": "Zq"})])
def test_the_names_of_products_are_found_as_that_refusal_advises(read, write, header, columns):
    table = write("p.csv", f"Holding cost,{header}\n25,Dry\n500,Cold")
    found = read(LONG, products=table, columns=columns)
    assert figures(found, "holding_cost") == {"Dry": 25, "Cold": 500}


@pytest.mark.parametrize("table", [LONG, {"Customers": PLACES, "Orders": ORDERS}])
def test_products_without_figures_are_added_up_unless_asked(read, table):
    found = read(table)
    assert not found.scenario.has_products and found.demands == {"a": 19, "b": 7}
    assert "added up into one" in found.said and "--answer products=apart" in found.said
    assert column(read(table, answers=APART), "demand") == DEMAND


def test_equal_figures_keep_nothing_apart_and_the_user_can_add_up(read):
    assert not read(BOOK | {"Products": VALUES.replace("2000", "100")}).scenario.has_products
    found = read(BOOK, answers={"products": "one"})
    assert found.demands == {"a": 19, "b": 7} and 'sheet "Products"' in found.said


@pytest.mark.parametrize(
    "headers", ["Dry,Cold", "Dry demand (pallets),Cold demand (pallets)", "Dry.demand,Cold.demand"]
)
def test_a_column_for_each_product(read, headers):
    wide = f"Customer,Lat,Lon,{headers} / a,{A},15,4 / b,{B},7,"
    found = read({"Customers": wide, "Products": VALUES, "Assumptions": RATE})
    assert column(found, "demand") == DEMAND and figures(found, "holding_cost")["Cold"] == 500
    assert column(read(wide, answers=APART), "demand") == DEMAND


def test_a_total_beside_the_products_is_no_product_and_a_stranger_is_a_warning(read):
    def book(header, a, b):
        wide = f"Customer,Lat,Lon,Dry,Cold,{header} / a,{A},15,4,{a} / b,{B},7,1,{b}"
        return {"Customers": wide, "Products": VALUES, "Assumptions": RATE}

    found = read(book("Total", 19, 8))
    assert found.scenario.demand.sum() == 27 and "without" not in found.said
    assert "--column demand=Dry+Cold+Frozen" in read(book("Frozen", 3, 2)).said
    found = read(book("Frozen", 3, 2), columns={"demand": "Dry+Cold+Frozen"})
    assert found.scenario.demand.sum() == 32 and 'no row for "Frozen"' in found.said


def test_a_total_with_blanks_beside_it_is_not_offered_as_a_part(refusal):
    said = refusal(f"name,lat,lon,Wine,Cheese,Total / a,{A},5,8,13 / b,{B},,7,7")
    assert "demand=Wine+Cheese." in said and "Cheese+Total" not in said


def test_products_down_the_side(read):
    across = "Product,a,b / Dry,15,7 / Cold,4,"
    found = read({"Customers": PLACES, "Demand": across, "Products": VALUES, "Assumptions": RATE})
    assert column(found, "demand") == DEMAND


def test_every_figure_is_converted(read):
    headers = "Value (kEUR per pallet),Holding rate,Space,Stocking cost (EUR per month)"
    headers += (
        ",Freight factor,Cost of a pallet short (EUR),Margin (EUR per pallet),Lead time (weeks)"
    )
    sheet = f"Product,{headers} / Dry,0.1,0.2,1,0,1,40,30,1 / Cold,2,0.3,1.5,500,1.4,900,600,2"
    orders = ORDERS.replace("Pallets", "Pallets per year")
    found = read({"Customers": PLACES, "Orders": orders, "Products": sheet})
    assert found.scenario.products.to_rows()[1] == {
        "id": "Cold",
        "space": 1.5,
        "stocking_cost": pytest.approx(6000),
        "holding_cost": pytest.approx(600),
        "lead_time": pytest.approx(14 / 365),
        "lost_margin": 600,
        "shortage_cost": 900,
        "freight_factor": 1.4,
    }


def test_each_products_pack_brings_its_value_to_the_unit_of_demand(read):
    sheet = "Product,Cost per case (EUR),Cases per pallet / Dry,2,50 / Cold,25,80"
    assert figures(read(BOOK | {"Products": sheet}), "holding_cost") == {"Dry": 25, "Cold": 500}


def test_values_without_a_rate_ask_for_one(read):
    book = {name: table for name, table in BOOK.items() if name != "Assumptions"}
    found = read(book)
    assert "--answer holding_rate=20" in found.said
    assert "holding_cost" in found.scenario.placeholders
    found = read(book, answers={"holding_rate": "20"})
    assert figures(found, "holding_cost") == {"Dry": 20, "Cold": 400}
    assert found.scenario.wording.period == "year"


def test_a_bad_figure_is_named_by_its_cell(refusal):
    said = refusal(BOOK | {"Products": VALUES.replace("2000", "-3")})
    assert 'sheet "Products", line 3, column "Value per pallet (EUR)"' in said


def test_figures_in_the_rows_of_demand(read):
    rows = f"a,{A},Dry,15,30,Lyon / a,{A},Cold,4,200,Lille / b,{B},Dry,7,35,Lyon"
    table = f"Customer,Lat,Lon,Product,Pallets,lost_margin,Current DC / {rows}"
    found = read(table, sites=f"Site,Lat,Lon / Lyon,{A} / Lille,{B}")
    assert column(found, "lost_margin") == [{"Dry": 30, "Cold": 200}, {"Dry": 35}]
    assert column(found, "current_dc") == [{"Dry": "Lyon", "Cold": "Lille"}, "Lyon"]


@pytest.mark.parametrize(("header", "cold"), [("Unit value", 500), ("Holding cost", 2000)])
def test_a_products_figure_that_its_rows_repeat(read, header, cold):
    rows = f"a,{A},Dry,15,100 / a,{A},Cold,4,2000 / b,{B},Dry,7,100"
    table = f"Customer,Lat,Lon,Product,Pallets,{header} / {rows}"
    found = read({"Customers": table, "Assumptions": f"{RATE} / One DC for each customer,yes"})
    assert column(found, "demand") == DEMAND and figures(found, "holding_cost")["Cold"] == cold
    assert found.scenario.parameters["one_dc_per_customer"] is True


def test_a_customers_column_for_one_product(read):
    customers = f"Customer,Lat,Lon,Cold current DC,Current DC / a,{A},Lille,Lyon / b,{B},,Lyon"
    found = read(BOOK | {"Customers": customers, "Sites": f"Site,Lat,Lon / Lyon,{A} / Lille,{B}"})
    assert column(found, "current_dc") == [{"Dry": "Lyon", "Cold": "Lille"}, "Lyon"]


def test_an_exported_workbook_keeps_the_products(tmp_path):
    before = awkward()
    write_report(
        [evaluate(before, ["s", "w"], {"p": "w", "q": "w", "r": "s"})], tmp_path / "r.xlsx"
    )
    with pytest.warns(UserWarning, match=""):
        assert load(tmp_path / "r.xlsx").fingerprint == before.fingerprint


def test_columns_with_a_dot_are_no_products_by_themselves(refusal):
    assert "could be demand" in refusal(
        f"name,lat,lon,2023.demand,2024.demand / a,{A},1,2 / b,{B},3,5"
    )


@pytest.mark.parametrize(
    "sheets",
    [
        {"Sites": f"Site,Lat,Lon,Cold / Lyon,{A},Y / Lille,{B},N"},
        {"Sites": f"Site,Lat,Lon,Cold store / Lyon,{A},x / Lille,{B},"},
        {"Sites": f"Site,Lat,Lon,Dry,Cold / Lyon,{A},1,1 / Lille,{B},1,0"},
        {"Sites": f"Site,Lat,Lon,Products / Lyon,{A},Dry; cold / Lille,{B},Dry"},
        {"Sites": f"Site,Lat,Lon,Handles / Lyon,{A},all / Lille,{B},Dry"},
        {"Sites": f"Site,Lat,Lon,SKU,Cap / Lyon,{A},Dry,90 / Lyon,{A},Cold, / Lille,{B},Dry,80"},
        {
            "Sites": f"Site,Lat,Lon / Lyon,{A} / Lille,{B}",
            "Range": "Site,Product / Lyon,Dry / Lyon,Cold / Lille,Dry",
        },
        {
            "Sites": f"Site,Lat,Lon / Lyon,{A} / Lille,{B}",
            "Site products": "Site,Cold / Lyon,Y / Lille,N",
        },
    ],
)
def test_which_sites_hold_which(read, sheets):
    found = read({"Customers": PLACES, "Orders": ORDERS} | sheets)
    assert found.sites == ["Lyon", "Lille"] and column(found, "products", "sites") == [
        None,
        ["Dry"],
    ]
    assert "Not used" not in found.said and not found.scenario.has_sizes


def test_a_capacity_for_each_product_is_refused(refusal):
    sites = f"Site,Lat,Lon,Product,Capacity / Lyon,{A},Dry,90 / Lyon,{A},Cold,20"
    assert 'line 3, column "Capacity"' in refusal(BOOK | {"Sites": sites})


def test_which_suppliers_supply_which(read, refusal):
    def suppliers(*rows):
        return BOOK | {
            "Suppliers": " / ".join(["Supplier,Lat,Lon,Product,Lead time (days)", *rows])
        }

    found = read(suppliers(f"Acme,{A},Dry,3", f"Acme,{A},Cold,3", f"Brio,{B},Cold,9"))
    assert column(found, "products", "suppliers") == [None, ["Cold"]]
    found = read(suppliers(f"Acme,{A},Dry,3", f"Acme,{A},Cold,5"))
    assert column(found, "products", "suppliers") == [["Dry"], ["Cold"]]
    assert found.scenario.suppliers.ids == ("Acme (Dry)", "Acme (Cold)")
    assert 'None of the suppliers supplies "Cold"' in refusal(suppliers(f"Acme,{A},Dry,3"))
    sheets = {
        "Suppliers": f"Supplier,Lat,Lon / Acme,{A} / Brio,{B}",
        "Products": "Product,Supplier / Dry,Acme / Cold,Brio",
    }
    assert column(read(BOOK | sheets), "products", "suppliers") == [["Dry"], ["Cold"]]


def articles(headers, cells):
    """Return a workbook of 120 articles, of which number n sells n pallets."""
    orders = " / ".join(f"{'ab'[n % 2]},K{n},{n}" for n in range(1, 121))
    rows = " / ".join(f"K{n},{cells(n)}" for n in range(1, 121))
    return BOOK | {
        "Orders": f"Customer,SKU,Pallets / {orders}",
        "Products": f"SKU,{headers} / {rows}",
    }


def test_many_articles_are_grouped_by_their_family(read):
    book = articles("Family,Unit cost (EUR)", lambda n: f"{'Low' if n <= 3 else 'High'},{10 * n}")
    found = read(book)
    assert column(found, "demand")[0]["Low"] == 2
    # The mean of 10, 20 and 30, weighed by 1, 2 and 3 pallets.
    assert figures(found, "holding_cost")["Low"] == pytest.approx(0.25 * 140 / 6, rel=1e-5)
    assert (
        'grouped by "Family" into 2' in found.said and "Low: 3 articles (K3; K2; K1)" in found.said
    )
    assert len(read(book, answers={"products": "value"}).scenario.products) == 5


def in_families(read, header, cold, ice, products="Product,Family / Dry,D / Cold,C / Ice,C"):
    rows = f"a,{A},Cold,100,{cold} / a,{A},Ice,1,{ice} / a,{A},Dry,1,{ice} / b,{B},Dry,7,{cold}"
    book = {
        "Customers": f"Customer,Lat,Lon,Product,Pallets,{header} / {rows}",
        "Products": products,
    }
    return read(book, answers={"products": "families"})


def test_a_customers_figures_for_a_familys_articles_are_joined(read):
    limits = in_families(read, "Max distance (km)", 50, 900)
    assert column(limits, "max_distance")[0] == {"C": 50, "D": 900}
    margins = in_families(read, "Margin per pallet", 10, 500)
    assert column(margins, "lost_margin")[0]["C"] == pytest.approx(1500 / 101, rel=1e-5)


def test_an_article_without_a_figure_counts_in_its_family(read):
    table = "Product,Family,Space,Holding cost / Dry,D,1,3 / Cold,C,,9 / Ice,C,4,"
    found = in_families(read, "Max distance (km)", 900, 900, table)
    assert figures(found, "space")["C"] == pytest.approx((100 + 4) / 101, rel=1e-5)
    assert 'No holding cost is given for "Ice"' in found.said


def test_many_articles_are_grouped_by_value_which_keeps_the_cost_of_holding_them(read):
    scenario = read(articles("Unit cost (EUR)", lambda n: 10 * n)).scenario
    assert scenario.products.ids[:2] == ("Value 10 to 30", "Value 30 to 100")
    costs = scenario.products.own("holding_cost")[scenario.stream_products] @ scenario.demand
    assert costs == pytest.approx(sum(0.25 * 10 * n * n for n in range(1, 121)), rel=1e-5)


@given(st.lists(st.floats(1e-6, 1e12), min_size=1, max_size=60))
@settings(max_examples=40, derandomize=True)
def test_each_value_is_within_the_class_that_it_is_put_in(values):
    classes = value_classes(np.array(values))
    assert len({*classes}) <= 8
    for value, name in zip(values, classes, strict=True):
        low, high = map(float, name.replace(",", "").removeprefix("Value ").split(" to "))
        assert low <= value < high


def test_too_many_products_are_refused_with_advice_that_works(read, refusal):
    book = articles("Space", lambda n: 1 + n % 3)
    said = refusal(book)
    assert "120 products" in said and "at most 30" in said and "--answer products=one" in said
    assert read(book, answers={"products": "one"}).scenario.demand.sum() == 7260
    assert len(read(articles("Space,Family", lambda n: f"{n % 3},F{n % 4}")).scenario.products) == 4
    assert "at most 30" in refusal(articles("Unit cost", lambda n: n), answers=APART)


def test_columns_and_sheets_can_be_pointed_at(read):
    book = BOOK | {
        "Orders": ORDERS.replace("Product", "Foo"),
        "Bar": "What,X / Dry,100 / Cold,2000",
    }
    del book["Products"]
    tables = [
        {"sheet": "Orders", "holds": "demand", "columns": {"Foo": "product"}},
        {"sheet": "Bar", "holds": "products", "columns": {"What": "id", "X": "unit_value"}},
    ]
    flags = {
        "sheets": {"products": "Bar"},
        "columns": {"product": "Foo", "products.unit_value": "X"},
    }
    for options in ({"mapping": {"tables": tables}}, flags):
        assert figures(read(book, **options), "holding_cost") == {"Dry": 25, "Cold": 500}


def test_the_example_files_and_their_saved_mapping_give_the_same(lrp, write, tmp_path):
    files = (
        write("m.xlsx", distributor_workbook()),
        "--demand",
        write("s.csv", distributor_history()),
    )
    code, first, _ = lrp("import", *files, "--save-mapping", tmp_path / "map.json")
    assert code == 0 and len(json.loads(first)["products"]) == 3
    assert lrp("import", *files, "--mapping", tmp_path / "map.json")[1] == first


def test_a_separate_file_of_products(write):
    orders, products = (text.replace(" / ", "\n") for text in (LONG, "Item,Space / Dry,1 / Cold,2"))
    with pytest.warns(UserWarning, match=""):
        scenario = load(write("o.csv", orders), products=write("p.csv", products))
    assert scenario.volumes.sum() == 15 + 7 + 2 * 4


AWKWARD = ["A; B", "none", "1.5", "=x, y", "all"]


def awkward():
    a, b, c, d, e = AWKWARD
    customers = [
        {"id": "p", "x": 0, "y": 0, "demand": {a: 5, b: 2, e: 1}, "current_dc": {a: "s", b: "t"}},
        {"id": "q", "x": 1, "y": 2, "demand": {c: 3}, "lost_margin": {c: 9}, "growth": 2},
        {"id": "r", "x": 3, "y": 1, "demand": {a: 1}, "served_by": "s", "shipment_size": 4},
    ]
    sites = [
        {"id": id_, "x": at, "y": 1} | ({} if held is None else {"products": held})
        for at, (id_, held) in enumerate(
            {"s": [a, d], "t": [b], "u": [], "v": [e], "w": None}.items()
        )
    ]
    products = [{"id": id_, "space": 1 + at, "growth": at} for at, id_ in enumerate(AWKWARD)]
    parameters = {"dc_count": 2, "one_dc_per_customer": True, "growth": 3}
    tables = {"customers": customers, "sites": sites, "products": products}
    return load({"format": 3, "parameters": parameters} | tables)


def test_a_scenario_with_products_comes_back_from_its_own_tables():
    before = awkward()
    imported = import_tables(cells_of_scenario(before), Choices())
    assert imported.problems == []
    assert scenario_to_dict(imported.scenario) == scenario_to_dict(before)


def test_todays_dcs_by_product_from_a_table():
    def assignments(text):
        return read_assignments(File("t.xlsx", workbook(T=text)), awkward())

    rows = [["Customer", "Product", "DC"], ["p", "A; B", "s"], ["p", "all", "v"], ["q", None, "w"]]
    assert assignments(rows) == {"p": {"A; B": "s", "all": "v"}, "q": "w"}
    with pytest.raises(InputError, match="line 5"):
        assignments([*rows, ["r", "Z", "s"]])
