"""Figures that only look like a plan's inputs, and files and mappings from before plans."""

import json
import shlex

import pytest

from tests.tables.test_growth import LATER, NOW, SHOPS, SITES, by_year, growth, with_column


def advised(found, flag="answer"):
    """Return the first choice of this kind that the notices offer."""
    line = next(line for line in found.said.splitlines() if f"--{flag} " in line)
    choice = shlex.split(line.partition(f"--{flag} ")[2].removesuffix("."))[0]
    return dict([choice.split("=", 1)])


def as_column_sheet_and_assumption(label, value):
    yield with_column(label, value, value, value)
    yield {"Customers": SHOPS, "Growth": f"Region,{label} / North,{value} / South,{value}"}
    yield {"Customers": SHOPS, "Assumptions": f"Assumption,Value / {label},{value}"}


@pytest.mark.parametrize(
    ("label", "why", "then"),
    [
        ("Growth (pallets/year)", "is a quantity", 21),
        ("Growth (units)", "is a quantity", 21),
        ("Annual growth (000s)", "is a quantity", 21),
        (f"Growth by {NOW + 2} (%)", "over how many years", 10),
        (f"Total growth to {NOW + 2} %", "over how many years", 10),
        ("Cumulative growth %", "over how many years", 3.886),
        ("Growth potential (1-5)", 'With "potential"', 21),
        ("Market growth %", 'With "market"', 21),
        (f"Growth rate by {NOW + 2}", "over how many years", 10),
        ("Population growth %", 'With "population"', 21),
    ],
)
def test_what_is_no_yearly_rate_is_left_out_until_the_user_says_so(read, label, why, then):
    yearly = {"growth": "yearly"}
    for tables in as_column_sheet_and_assumption(label, 21):
        found = read(tables, answers=yearly)
        assert (growth(found), why in found.said) == ([0, 0, 0], True)
        assert growth(read(tables, answers=yearly | advised(found))) == [then] * 3


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("Growth MoM %", 26.8242),
        ("Growth QoQ %", 8.2432),
        ("Half-yearly growth %", 4.04),
        ("Growth in 6 months %", 4.04),
        ("Expected annual volume growth (%)", 2),
        ("Unit growth % p.a.", 2),
        ("CAGR to 2031", 2),
    ],
)
def test_a_rates_period_is_read_from_its_label(read, label, expected):
    for tables in as_column_sheet_and_assumption(label, 2):
        found = read(tables)
        assert (growth(found), "compounded" in found.said) == ([expected] * 3, expected != 2)


def test_a_sheets_heading_counts_and_the_plain_column_wins(read):
    rows = "Region,% / North,2 / South,5"
    assert growth(read({"Customers": SHOPS, "Growth by 2031": rows})) == [0, 0, 0]
    assert 'despite "population"' in read({"Customers": SHOPS, "Population growth": rows}).said
    both = with_column("Growth %", 1, 2, 3, table=with_column("Population growth %", 7, 8, 9))
    assert growth(read(both)) == [1, 2, 3]
    assert growth(read(both, columns={"growth": "Population growth %"})) == [7, 8, 9]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Available from", ("2026-03-01", "2028-01-01")),
        ("Available from", ("now", "TBC")),
        ("Available from", (0, "9999-12-31")),
        ("Earliest dispatch time", ("06:00", "07:30")),
        ("Earliest dispatch hour", (6, 7)),
    ],
)
def test_a_guessed_earliest_year_never_blocks(read, tmp_path, lrp, header, cells):
    found = read(SHOPS, sites=SITES.format(header, *cells))
    assert not found.scenario.uses("earliest_year")
    assert f'Not used: s.csv, column "{header}". ' in found.said
    files = tmp_path / "c.csv", "--sites", tmp_path / "s.csv"
    first = lrp("import", *files, "--save-mapping", tmp_path / "m.json")[1]
    assert lrp("import", *files, "--mapping", tmp_path / "m.json")[1] == first != ""


def test_the_advice_gives_the_earliest_years(read):
    sites = SITES.format("Available from", NOW + 2, NOW)
    found = read(SHOPS, sites=sites, answers=advised(read(SHOPS, sites=sites)))
    assert found.scenario.values("earliest_year").tolist() == [3, 1]


@pytest.mark.parametrize(
    "row", ["Earliest year,2031", "Earliest opening,Q3 2028", "Earliest delivery,6", "CAGR,3-5%"]
)
def test_a_plans_faulty_assumption_never_blocks(read, row):
    found = read({"Customers": SHOPS, "Assumptions": f"Assumption,Value / {row}"})
    assert not (found.scenario.uses("earliest_year") or found.scenario.uses("growth"))
    assert "Not used" in found.said


def test_a_growth_that_would_raise_a_question_is_not_looked_for(read, refusal):
    rows = (f"Graz,47.07,15.44,P{n},1,{n}" for n in range(1, 41))
    table = " / ".join(["name,lat,lon,product,demand,growth %", *rows, "Ulm,48.4,9.99,P1,5,1"])
    found = read(table)
    assert (found.demands, "not looked for" in found.said) == ({"Graz": 40, "Ulm": 5}, True)
    assert "40 products" in refusal(table, answers={"plan_inputs": "find"})


def test_a_part_year_is_no_collapse(read):
    columns = by_year(f"Demand {NOW - 1},Demand {NOW}", "100,25", "40,10")
    rows = f"name,lat,lon,year,demand / Graz,47,15,{NOW - 1},100 / Graz,47,15,{NOW},25"
    for table, chosen, answers in (
        (columns, {"demand": f"Demand {NOW - 1}"}, {}),
        (rows, {}, {"year": NOW - 1}),
    ):
        found = read(table, columns=chosen, answers=answers)
        assert (found.scenario.uses("growth"), "later_years=growth" in found.said) == (False, True)
        used = read(table, columns=chosen, answers=answers | LATER)
        assert (growth(used)[0], "Check that each year is whole" in used.said) == (-75, True)
    budget = by_year(f"Demand {NOW - 1},Budget {NOW}", "100,110", "40,40")
    assert growth(read(budget, columns={"demand": f"Demand {NOW - 1}"})) == [10, 0]


def test_a_mapping_of_format_1_reads_nothing_that_it_does_not_name(read):
    shops = by_year(f"Demand {NOW},Demand {NOW + 1},Growth %", "100,110,3", "40,40,4")
    tables = {
        "Customers": shops,
        "Sites": SITES.format("Earliest year", 2, 3),
        "Growth": "Customer,Growth / Graz,2 / Linz,5",
        "Assumptions": "Assumption,Value / CAGR,3% / Annual growth,5%",
    }
    marked = {"sheet": "Customers", "holds": "customers", "columns": {f"Demand {NOW}": "demand"}}
    mapping = {"format": 1, "tables": [marked]}
    found = read(tables, mapping=mapping)
    assert not (found.scenario.uses("earliest_year") or found.scenario.uses("growth"))
    assert found.demands == {"Graz": 105, "Linz": 42}
    assert growth(read(tables, mapping=mapping, answers={"plan_inputs": "find"})) == [3, 4]
    assert growth(read(tables, mapping=mapping | {"format": 2})) == [3, 4]


def test_a_saved_mapping_keeps_the_year_that_today_gave(lrp, write, tmp_path):
    shops = write("c.csv", SHOPS.replace(" / ", "\n"))
    rates = write("g.csv", f"Region,{NOW},{NOW + 1}\nNorth,9%,2%")
    lrp("import", shops, "--growth", rates, "--save-mapping", tmp_path / "m.json")
    assert json.loads((tmp_path / "m.json").read_text())["answers"] == {"first_year": str(NOW)}


@pytest.mark.parametrize(
    ("headers", "cells", "answers", "expected"),
    [
        ("Year 1 growth %,Year 2 growth %,Year 3 growth %", "0,2,2", {}, 2),
        (f"{NOW - 4},{NOW - 3},{NOW + 1},{NOW + 2}", "20%,20%,2%,2%", {}, 2),
        ("2051,2052,2053", "50%,0%,21%", {"first_year": 2051}, 10),
        (f"{NOW - 4},{NOW - 3}", "20%,20%", {}, 0),
        (f"{NOW - 4},{NOW},{NOW + 1}", "50,100,110", {}, 10),
        (f"Cumulative growth {NOW + 1} %,Cumulative growth {NOW + 2} %", "10,21", {}, 10),
        (f"Growth by {NOW + 2} %,Growth by {NOW + 4} %", "21,46.41", {}, 10),
        ("Total growth year 1 %,Total growth year 2 %", "10,21", {}, 10),
        ("2051,2052,2053", "1.05,1.1025,1.157625", {}, 5),
        ("2051,2052", "10%,21%", {"yearly_figures": "cumulative"}, 10),
    ],
)
def test_only_the_growth_after_year_1_counts(read, headers, cells, answers, expected):
    sheet = f"Region,{headers} / North,{cells} / South,{cells}"
    assert growth(read({"Customers": SHOPS, "Growth": sheet}, answers=answers)) == [expected] * 3


def test_the_demands_header_tells_year_1(read):
    shops = SHOPS.replace("demand", "demand 2051")
    assert growth(read({"Customers": shops, "Growth": "Region,2051,2052 / All,50%,2%"})) == [2] * 3


@pytest.mark.parametrize("rows", ["Annual growth,5%", "Annual growth,5% / Growth,20%"])
def test_a_yearly_assumption_says_that_a_run_ignores_it(read, rows):
    tables = {"Customers": SHOPS, "Assumptions": f"Assumption,Value / {rows}"}
    found = read(tables)
    assert "does not raise the demand that a run prices" in found.said
    assert read(tables, answers=advised(found)).demands["Graz"] == pytest.approx(31.5)
