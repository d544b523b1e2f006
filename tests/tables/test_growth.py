"""Growth and the earliest year, from a table of their own, from columns and from demand by year."""

import json
import warnings
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import load
from lrp_core.io.example_files import distributor_workbook
from lrp_core.io.scenario_file import scenario_to_dict
from lrp_core.io.tables.building.growth.fit import fitted_rates
from tests.samples import INPUTS

SHOPS = (
    "name,region,country,lat,lon,demand / Graz,South,AT,47.07,15.44,30 / "
    "Linz,North,AT,48.31,14.29,20 / Ulm,North,DE,48.4,9.99,10"
)
ORDERS = (
    "name,region,lat,lon,product,demand / Graz,South,47.07,15.44,Dry,30 / "
    "Graz,South,47.07,15.44,Cold,10 / Linz,North,48.31,14.29,Dry,20 / Linz,North,48.31,14.29,Cold,5"
)
SITES = "name,lat,lon,{} / Wels,48.16,14.03,{} / Enns,48.21,14.48,{}"
APART = {"products": "apart"}
LATER = {"later_years": "growth"}
NOW = date.today().year


def growth(found):
    return found.scenario.values("growth").tolist()


def with_column(header, *cells, table=SHOPS):
    rows = zip(table.split(" / "), (header, *cells), strict=True)
    return " / ".join(f"{row},{cell}" for row, cell in rows)


def by_year(headers, *rows):
    places = ("Graz,47.07,15.44", "Linz,48.31,14.29")
    return " / ".join([f"name,lat,lon,{headers}", *map(",".join, zip(places, rows, strict=True))])


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        ("Customer,Growth / Graz,2 / Linz,-3 / Ulm,4", [2, -3, 4]),
        ("Region,Growth % / north,2 / SOUTH,5", [5, 2, 2]),
        ("Land,Wachstum / Austria,2 / Germany,5", [2, 2, 5]),
        ("Area,CAGR / North,2 / Ulm,7 / All other,1", [1, 2, 7]),
        ("Customer,Region,Growth / ,North,2 / Ulm,North,7 / ,South,3", [3, 2, 7]),
        ("Source: sales / Growth by region / Region,Growth % / North,2 / South,5", [5, 2, 2]),
        ("North,South / 2,5", [5, 2, 2]),
        ("Region,Low,Base,High / North,1,2,3 / South,4,5,6", [5, 2, 2]),
        ("Region,2031,2032 / North,0%,21% / South,5%,5%", [5, 10, 10]),
        ("Region,Year,Growth / North,2031,0 / North,2032,21 / South,2031,5", [5, 10, 10]),
        ("Region,2031,2032,2033 / North,100,110,121 / South,200,100,50", [-50, 10, 10]),
        ("Region,Growth over 2 years (%) / North,21 / South,0", [0, 10, 10]),
    ],
)
def test_a_sheet_gives_each_customer_its_growth(read, sheet, expected):
    assert growth(read({"Customers": SHOPS, "Growth": sheet})) == expected


@pytest.mark.parametrize("name", ["Demand growth", "Customer growth", "Growth assumptions", "Tab3"])
def test_the_sheet_is_not_taken_for_another_table(read, name):
    found = read({name: "Region,Growth % / North,2 / South,5", "Shops": SHOPS})
    assert (growth(found), found.demands["Graz"]) == ([5, 2, 2], 30)
    assert found.scenario.customers.fact("zone")["Graz"] == "South"


@pytest.mark.parametrize(
    "sheet",
    [
        "Region,Product,Growth / South,Dry,1 / North,Dry,2 / South,Cold,3 / North,Cold,4",
        "Region,Dry,Cold / South,1,3 / North,2,4",
        "Product,South,North / Dry,1,2 / Cold,3,4",
        "Region,Product,Growth / South,,1 / All,Dry,2 / South,Cold,3 / Linz,Cold,4",
    ],
)
def test_growth_by_region_and_product(read, sheet):
    tables = {"Customers": ORDERS, "Growth": sheet}
    assert growth(read(tables, answers=APART)) == [1, 2, 3, 4]
    assert growth(read(tables)) == [(30 * 1 + 10 * 3) / 40, (20 * 2 + 5 * 4) / 25]


def test_a_products_growth_is_the_products_own_and_a_family_has_the_mean(read):
    tables = {"Customers": ORDERS, "Growth": "Product,Growth / Dry,2 / Cold,15"}
    assert read(tables, answers=APART).scenario.products.own("growth").tolist() == [2, 15]
    tables["Products"] = "Product,Family / Dry,Food / Cold,Food"
    family = read(tables, answers={"products": "families"}).scenario.products
    assert family.own("growth").tolist() == [(50 * 2 + 15 * 15) / 65]
    own = {"Customers": ORDERS, "Products": "Product,Growth p.a. / Dry,0.02 / Cold,0.15"}
    found = read(own)
    assert (growth(found), "keeps the products apart" in found.said) == ([2, 2, 15, 15], True)


def test_names_without_a_match_are_reported_on_both_sides(read):
    found = read({"Customers": SHOPS, "Growth": "Region,Growth / North,2 / Soth,5"})
    assert growth(found) == [0, 2, 2]
    assert '"Soth". No customer\'s region has such a name.' in found.said
    assert 'no growth for region "South": 1 customer, with 50.0% of the demand' in found.said


@pytest.mark.parametrize(
    ("sheet", "fault"),
    [
        ("Region,Growth / East,2 / West,5", "Give the customers a column with these names"),
        ("Region,Growth / North,2 / South,lots", 'line 3, column "Growth": growth must be'),
        ("Region,Growth / North,2 / South,-120", 'not "-120"'),
        ("Region,Growth / North,2 / North,3", "line 3 gives 3 where line 2 gives 2"),
        ("Growth / 2 / 3", "needs a column of customers, regions or products"),
        ("Region,Product,Growth / North,Dry,2", "names no product of the demand"),
    ],
)
def test_a_faulty_sheet_is_left_out_if_guessed_and_refused_if_chosen(read, refusal, sheet, fault):
    tables = {"Customers": SHOPS, "Growth": sheet}
    found = read(tables)
    assert (growth(found), fault in found.said) == ([0, 0, 0], True)
    assert fault in refusal(tables, sheets={"growth": "Growth"})


@pytest.mark.parametrize(
    ("header", "cells", "expected", "doubt"),
    [
        ("Growth", (3, 5, ""), [3, 5, 0], ""),
        ("Growth rate", ("3%", "+0.5%", "-2 %"), [3, 0.5, -2], ""),
        ("Growth", (0.03, 0.05, 0), [3, 5, 0], "0.05 was read as a growth of 5%"),
        ("Growth %", (0.03, 0.05, 0), [3, 5, 0], "0.05 was read as a growth of 5%"),
        ("Growth %", (0.5, 0.8, 0), [0.5, 0.8, 0], "0.8 was read as a growth of 0.8%"),
        ("Growth", ("3%", 0.05, ""), [3, 5, 0], "0.05 was read as a growth of 5%"),
        ("Growth", (3, 0.05, 1), [3, 0.05, 1], "0.05 was read as a growth of 0.05%"),
        ("Growth", (1.03, 0.98, 1), [3, -2, 0], "1.03 was read as a growth of 3%"),
        ("Growth (% per month)", (1, 0, 0), [12.6825, 0, 0], "compounded to a year"),
        ("Growth", (3, "#DIV/0!", 4), [3, 0, 4], 'line 3, column "Growth": "#DIV/0!" is no'),
        ("Price growth", (3, 5, 4), [0, 0, 0], ""),
    ],
)
def test_a_columns_scale_is_never_guessed_silently(read, header, cells, expected, doubt):
    found = read(with_column(header, *cells))
    assert growth(found) == expected
    assert doubt in found.said if doubt else "was read as a growth" not in found.said


def test_the_user_can_say_the_scale(read, refusal):
    table = with_column("Growth", 0.03, 0.05, 0)
    assert growth(read(table, answers={"unit.Growth": "percent"})) == [0.03, 0.05, 0]
    assert growth(read(table, answers={"unit.Growth": "none"})) == [0, 0, 0]
    assert "is no answer" in refusal(table, answers={"unit.Growth": "furlongs"})


def test_a_customers_rows_stay_one_customer_whatever_their_growth(read):
    table = with_column("Growth", 2, 6, 1, 1, table=ORDERS)
    assert growth(read(table, answers={"products": "one"})) == [3, 1]
    assert growth(read(table)) == [2, 1, 6, 1]


def test_a_customers_own_growth_wins_over_the_sheet(read):
    sheet = "Region,Growth / North,2 / South,5"
    found = read({"Customers": with_column("Growth", "", 9, ""), "Growth": sheet})
    assert growth(found) == [5, 9, 2]
    assert "does not count for the own growth of 1 customer" in found.said


@pytest.mark.parametrize(
    "headers",
    [
        f"{NOW},{NOW + 1},{NOW + 2}",
        f"Demand {NOW},Demand {NOW + 1},Demand {NOW + 2}",
        ",".join(f"FY{year % 100}" for year in range(NOW, NOW + 3)),
        f"Volume {NOW - 1}A,Volume {NOW}F,Volume {NOW + 1}F",
        "Year 1,Year 2,Year 3",
    ],
)
def test_a_forecast_begins_with_year_1(read, headers):
    found = read(by_year(headers, "100,110,121", "50,40,32"))
    assert (found.demands, growth(found)) == ({"Graz": 100, "Linz": 50}, [10, -20])
    assert "was taken as year 1" in found.said
    assert "misses" not in found.said


def test_a_forecast_beside_the_demand_or_its_total(read):
    beside = by_year(f"Demand,Forecast {NOW + 1},Forecast {NOW + 2}", "100,110,121", "5,5,5")
    summed = by_year("Year 1,Year 2,Year 3,Total demand", "100,110,121,331", "5,5,5,15")
    for found in map(read, (beside, summed)):
        assert (found.demands, growth(found)) == ({"Graz": 100, "Linz": 5}, [10, 0])
    sheet = "Customer,2031,2032 / Graz,300,330 / Linz,20,20 / Ulm,1,2"
    apart = read({"Customers": SHOPS, "Demand forecast": sheet})
    assert (apart.demands["Graz"], growth(apart)) == (30, [10, 0, 100])


def test_numbered_regions_are_not_taken_for_numbered_customers(read):
    shops = "id,Cluster,lat,lon,demand / 1,2,47,15,5 / 2,2,48,14,9 / 3,1,48.4,10,7"
    assert growth(read({"Customers": shops, "Growth": "Cluster,Growth / 1,4 / 2,6"})) == [6, 6, 4]
    other = read({"Customers": shops, "Growth": "Tier,Growth / 1,4 / 2,6"})
    assert (growth(other), "names no customer" in other.said) == ([0, 0, 0], True)


def test_of_past_years_the_user_chooses_the_first(read, refusal):
    table = by_year("2019,2020,2022", "100,110,133.1", "50,50,50")
    assert "several columns could be demand" in refusal(table)
    assert growth(read(table, columns={"demand": "2019"}, answers=LATER)) == [10, 0]
    assert not read(table, columns={"demand": "2022"}).scenario.uses("growth")
    assert not read(table, columns={"demand": "2019"}).scenario.uses("growth")


def test_what_no_constant_rate_describes_is_named(read):
    found = read(by_year("Year 1,Year 2,Year 3", "100,200,100", "0,50,100"))
    assert "For Graz it gives 170 in year 3, not 100" in found.said
    assert "lacks that of Linz, which is 50.0% of all in year 3" in found.said
    gap = read(by_year("Year 1,Year 2,Year 3", "100,,121", "10,10,10"))
    assert (growth(gap), 'line 2, column "Year 2" holds no demand' in gap.said) == ([10, 0], True)


def test_later_years_in_rows_and_by_product(read):
    rows = [
        f"Graz,47.07,15.44,{product},{2020 + t},{100 * rate**t:g}"
        for product, rate in (("Dry", 1.1), ("Cold", 1.5))
        for t in range(3)
    ]
    table = " / ".join(["name,lat,lon,product,year,demand", *rows])
    assert growth(read(table, answers={"year": 2020, **APART, **LATER})) == [10, 50]
    assert not read(table).scenario.uses("growth")
    cut = read(table.rpartition(" / ")[0], answers={"year": 2020, **APART, **LATER})
    assert (growth(cut), "line 5 lacks a later year" in cut.said) == ([10, 50], True)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.floats(-90, 300), st.floats(1e-3, 1e9), st.sets(st.integers(2, 12), min_size=1))
def test_the_fit_finds_a_constant_rate(rate, first, later):
    years = [1, *sorted(later)]
    amounts = first * (1 + rate / 100) ** (np.array([years]) - 1.0)
    assert fitted_rates(amounts, years)[0] == pytest.approx(rate, abs=1e-4)


@pytest.mark.parametrize(
    ("rows", "answers", "factor", "yearly"),
    [
        ("Growth,20,%", {}, 1.2, 0),
        ("Growth,20,%", {"growth": "yearly"}, 1, 20),
        ("Growth,3,% a year", {}, 1, 3),
        ("Annual growth rate,0.03", {}, 1, 3),
        ("Growth per year,3,%", {"growth": "once"}, 1.03, 0),
        ("Growth,20,% / CAGR,3%", {}, 1.2, 3),
        ("Rent growth,3,% a year", {}, 1, 0),
    ],
)
def test_an_assumed_growth_comes_once_or_in_each_year(read, rows, answers, factor, yearly):
    tables = {"Customers": SHOPS, "Assumptions": f"Assumption,Value,Unit / {rows}"}
    given = read(tables, answers=answers).scenario.parameters
    assert (given["demand_factor"], given["growth"]) == (pytest.approx(factor), yearly)


def test_an_earlier_mappings_growth_is_still_one_rise(read):
    marked = {"sheet": "Inputs", "holds": "parameters", "columns": {"Growth per year": "growth"}}
    tables = {"Customers": SHOPS, "Inputs": "Assumption,Value,Unit / Growth per year,3,%"}
    given = read(tables, mapping={"format": 1, "tables": [marked]}).scenario.parameters
    assert (given["demand_factor"], given["growth"]) == (1.03, 0)


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Earliest year", (3, ""), [3, 1]),
        ("Earliest opening (year)", ("Year 2", "now"), [2, 1]),
        ("Available from", (2033, 2020), [3, 1]),
        ("Available from", ("2032-01-01", "2032-07-01"), [2, 3]),
    ],
)
def test_a_sites_earliest_year(read, header, cells, expected):
    found = read(SHOPS, sites=SITES.format(header, *cells), answers={"first_year": 2031})
    assert found.scenario.values("earliest_year").tolist() == expected


def test_calendar_years_need_year_1(read, refusal):
    sites = SITES.format("Earliest year", NOW + 2, NOW)
    named = {"sites.earliest_year": "Earliest year"}
    assert "Which year is year 1 of a plan?" in refusal(SHOPS, sites=sites, columns=named)
    assert "is no calendar year" in refusal(SHOPS, sites=sites, answers={"first_year": 3})
    assert not read(SHOPS, sites=sites, answers={"first_year": "none"}).scenario.uses(
        "earliest_year"
    )
    forecast = read(by_year(f"{NOW},{NOW + 1}", "5,6", "7,8"), sites=sites)
    assert forecast.scenario.values("earliest_year").tolist() == [3, 1]
    assert 'line 2, column "Earliest year"' in refusal(
        SHOPS, sites=SITES.format("Earliest year", 1.5, 2), columns=named
    )


@pytest.mark.parametrize(
    "tables",
    [
        {"c": SHOPS, "growth": "Region,Growth / North,0.02 / South,0.05"},
        {"c": ORDERS, "growth": "Region,Dry,Cold / South,1,3 / North,2,4"},
        {"c": SHOPS, "growth": "Region,Year,Growth / North,2031,0 / North,2032,21"},
        {"c": by_year("Year 1,Year 2,Year 3", "100,110,121", "50,40,32")},
    ],
)
def test_a_saved_mapping_repeats_the_reading(lrp, write, tmp_path, tables):
    paths = {kind: write(f"{kind}.csv", text.replace(" / ", "\n")) for kind, text in tables.items()}
    files = [paths["c"], *(["--growth", paths["growth"]] if "growth" in paths else [])]
    first = lrp("import", *files, "--save-mapping", tmp_path / "m.json")[1]
    assert any("growth" in row for row in json.loads(first)["customers"])
    assert lrp("import", *files, "--mapping", tmp_path / "m.json")[1] == first


def test_a_table_of_growth_goes_with_a_stored_scenario(write):
    table = write("g.csv", "Customer,Product,Growth\nMadrid,,4\n,Chilled,9\nLisbon,Bulky,-2")
    with warnings.catch_warnings(action="ignore"):
        document = scenario_to_dict(load("distributor", growth=table))
    own = {row["id"]: row["growth"] for row in document["customers"] if "growth" in row}
    assert own == {"Madrid": 4, "Lisbon": {"Bulky": -2}}
    assert [row.get("growth") for row in document["products"]] == [None, None, 9]


def test_the_distributors_growth_is_by_country(read):
    scenario = read((INPUTS / "distributor" / "master.xlsx").read_bytes()).scenario
    rates = {*zip(scenario.customers.fact("zone").values(), scenario.values("growth"), strict=True)}
    expected = {"DE": 1, "NL": 2, "FR": 1.5, "GB": 0, "IE": 5, "IT": 8, "SE": 7, "DK": 4}
    assert rates == {*expected.items()}


def test_the_example_workbook_has_growth_by_product(read):
    demand = (
        "Ship-to,Product family,Pallets / Madrid,Bulky,5 / Madrid,Valuable,2 / Madrid,Chilled,1"
    )
    assert growth(read(distributor_workbook(), demand=demand)) == [2, 6, 9]
