"""Units in headers, cells and number formats, against hand calculations."""

import io
from datetime import date, timedelta

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_core.io.files import File
from lrp_core.io.tables.cells.source import cells_of_file, file_grids
from lrp_core.io.tables.importer import import_tables
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.io.tables.reading.language.units import read_unit, unit_in_label
from lrp_core.io.tables.reading.rows.years import months_spanned

A, B = "47.07,15.44", "48.31,14.29"
YEARLY = f"name,lat,lon,Pallets per year / a,{A},100 / b,{B},200"


def with_rows(rows, customers=YEARLY):
    return {"Customers": customers, "Assumptions": f"Assumption,Value,Unit / {rows}"}


@pytest.mark.parametrize(
    ("header", "cell", "key", "value"),
    [
        ("Fixed cost (£000)", "180", "fixed_cost", 180_000),
        ("Rent ($'000s)", "180", "fixed_cost", 180_000),
        ("cost_million_idr", "2.5", "fixed_cost", 2_500_000),
        ("Fixkosten (TEUR p.a.)", "75", "fixed_cost", 75_000),
        ("Rent k€/month", "2", "fixed_cost", 24_000),
        ("Coste fijo (miles de euros)", "3", "fixed_cost", 3000),
        ("Rent (INR lakh)", "3", "fixed_cost", 300_000),
        ("Rent (USD x 1000)", "3", "fixed_cost", 3000),
        ("Fixed cost", "£1.8m", "fixed_cost", 1_800_000),
        ("Fixed cost (£000)", "£95K", "fixed_cost", 95_000),
        ("Fixed cost", "900 EUR per month", "fixed_cost", 10_800),
        ("Fixed cost 2024", "900", "fixed_cost", 900),
        ("Fixed cost (f)", "900", "fixed_cost", 900),
        ("Fixed cost (estimate)", "900", "fixed_cost", 900),
        ("Capacity (pallets/week)", "7", "capacity", 365),
        ("Capacity per working day", "7", "capacity", 1825),
        ("Fixed cost", "$1.5B", "fixed_cost", 1.5e9),
        ("Rent (x100)", "9", "fixed_cost", 900),
        ("Rent (6 months)", "9", "fixed_cost", 18),
        ("Rent, last 12 months", "9", "fixed_cost", 9),
        ("Capacity C", "70", "capacity", 70),
        ("Handling cost (cents per pallet)", "250", "handling_cost", 2.5),
        ("Handling cost (EUR per 100 pallets)", "250", "handling_cost", 2.5),
        ("Holding cost h", "5", "holding_cost", 5),
        ("Order cost (K)", "45", "order_cost", 45),
        ("Lead time", "3 wks", "lead_time", 21 / 365),
        ("Lead time (h)", "48", "lead_time", 2 / 365),
        ("Low yield (fraction)", "0.4", "low_yield", 40),
    ],
)
def test_a_sites_figure(read, header, cell, key, value):
    scenario = read(YEARLY, sites=f"name,lat,lon,{header} / w,{A},{cell}").scenario
    assert scenario.values(key)[0] == pytest.approx(value)


@pytest.mark.parametrize(
    ("rows", "key", "value"),
    [
        ("Freight,9p a km", "transport_weight", 0.09),
        ("Freight,9,EUR per pallet per 100 km", "transport_weight", 0.09),
        (
            "Freight,1.3,EUR per km per full load / Pallets per truck,26,pallets",
            "transport_weight",
            0.05,
        ),
        ("Freight,1.3,EUR/truck-km / Truck capacity,26,pallets", "transport_weight", 0.05),
        ("Freight,1.3,EUR per km per 26-pallet truck", "transport_weight", 0.05),
        ("Freight,1.3,EUR per km per full load / Full load,26,pallets", "transport_weight", 0.05),
        ("Freight,0.2,EUR per tonne-km / kg per pallet,500", "transport_weight", 0.1),
        ("Handling,0.1,EUR per case / Cases per pallet,40", "handling_cost", 4),
        ("Distance unit,miles / Freight,1,EUR per pallet and km", "transport_weight", 1.609344),
        ("Unit value,800 / Holding cost,22% of value", "holding_cost", 176),
        ("Holding cost,2,% of 900 a month", "holding_cost", 216),
        ("Fixed cost (K),120,GBP per year / Safety factor (z),2", "fixed_cost", 120),
        ("Fixed cost,1.2,£m a year", "fixed_cost", 1_200_000),
        ("Lead time,3 wks,days", "lead_time", 21 / 365),
        ("Service level,0.975,%", "safety_factor", 1.959964),
        ("Lead time,1,fortnight", "lead_time", 14 / 365),
    ],
)
def test_an_assumption(read, rows, key, value):
    assert read(with_rows(rows)).scenario.parameters[key] == pytest.approx(value)


@pytest.mark.parametrize(
    ("rows", "answer", "key", "value"),
    [
        ("Freight,1.3,EUR per truck and km", {"convert.truckload": 26}, "transport_weight", 0.05),
        (
            "Freight,1.3,EUR a km / Truck size,26",
            {"unit.Freight": "per truck"},
            "transport_weight",
            0.05,
        ),
        ("Freight,2,EUR per pallet", {"unit.Freight": "per 100 km"}, "transport_weight", 0.02),
        ("Lead time,3,sprints", {"unit.Lead time": "fortnights"}, "lead_time", 42 / 365),
        ("Order cost,9,EUR per year", {"unit.Order cost": "plain"}, "order_cost", 9),
        ("Order cost,9,EUR per year", {"unit.Order cost": "none"}, "order_cost", 10),
        ("Fixed cost (k),120", {"unit.Fixed cost (k)": "thousands"}, "fixed_cost", 120_000),
        ("Currency,EUR / Order cost,50,USD", {"convert.USD": 0.9}, "order_cost", 45),
    ],
)
def test_a_unit_that_does_not_convert_is_a_question(read, refusal, rows, answer, key, value):
    assert f"{next(iter(answer))}=" in refusal(with_rows(rows))
    assert read(with_rows(rows), answers=answer).scenario.parameters[key] == pytest.approx(value)


@pytest.mark.parametrize("answer", ["many", "0", "-3"])
def test_a_size_must_be_a_number(refusal, answer):
    sheets = with_rows("Freight,1.3,EUR per truck and km")
    assert "is no number above 0" in refusal(sheets, answers={"convert.truckload": answer})


@pytest.mark.parametrize(
    ("code", "key", "value"),
    [
        ('£0"k"', "fixed_cost", 180_000),
        ('£#,##0,"k"', "fixed_cost", 180),  # the comma divides what is shown
        ("[$€-407] #,##0", "fixed_cost", 180),
        ('0" days"', "lead_time", 180 / 365),
        (r"0\ \d\a\y\s", "lead_time", 180 / 365),
    ],
)
def test_a_number_format(read, code, key, value):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["name", "lat", "lon", key])
    book.active.append(["w", 47.07, 15.44, 180])
    book.active["D2"].number_format = code
    book.save(content)
    assert read(YEARLY, sites=content.getvalue()).scenario.values(key)[0] == pytest.approx(value)


@pytest.mark.parametrize("as_workbook", [False, True])
def test_a_unit_for_each_row(read, as_workbook):
    table = f"name,lat,lon,Qty,UoM / a,{A},2,t / a,{A},500,kg / b,{B},250,kg"
    assert read({"Data": table} if as_workbook else table).demands == {"a": 2500, "b": 250}


def test_an_unknown_unit_of_some_rows_has_its_size_asked_for(read, refusal):
    table = f"name,lat,lon,Qty,UoM / a,{A},500,KG / a,{A},2,TO / b,{B},250,KG"
    assert "How many kg is one TO?" in refusal(table)
    assert read(table, answers={"convert.TO": 1000}).demands == {"a": 2500, "b": 250}


def demand_and_capacity(demand, capacity):
    return f"name,lat,lon,{demand} / a,{A},3", f"name,lat,lon,{capacity} / w,{A},6000"


@pytest.mark.parametrize(
    ("demand", "capacity", "value"),
    [
        ("Demand (MWh)", "Capacity (GWh)", 6e6),
        ("Demand (t per month)", "Capacity (tpa)", 500),
        ("Demand (t per month)", "capacity_ktpa", 500_000),
        ("Demand (MT)", "Capacity (kg)", 6),
        ("Demand (drums per month)", "Capacity (Drums a year)", 500),
        ("Demand (drums)", "Capacity", 6000),
        ("Demand (drums)", "Capacity (units)", 6000),
        ("Demand (actuals)", "Capacity (pallets)", 6000),
        ("Demand (all brands)", "Capacity (pallets)", 6000),
        ("Demand (pallets)", "Capacity (planned)", 6000),
    ],
)
def test_capacity_is_counted_as_demand_is(read, demand, capacity, value):
    customers, sites = demand_and_capacity(demand, capacity)
    scenario = read(customers, sites=sites).scenario
    assert (scenario.demand[0], scenario.values("capacity")[0]) == (3, pytest.approx(value))


@pytest.mark.parametrize(
    ("demand", "capacity", "answer", "value"),
    [
        ("Demand (pallets)", "Capacity (bushels)", {"convert.bushel": 0.05}, 300),
        ("Demand (units)", "Capacity (dozens)", {"convert.dozen": 12}, 72_000),
        ("Demand (drums)", "Capacity (litres)", {"convert.litre": 0.005}, 30),
        ("Demand (rolls a year)", "Capacity (000 bales/month)", {"convert.bale": 2}, 144e6),
        ("Demand (t)", "Capacity (Mt)", {"unit.Capacity (Mt)": "million tonnes"}, 6e9),
        ("Demand (t a month)", "Capacity MTPA", {"unit.Capacity MTPA": "tonnes"}, 500),
    ],
)
def test_a_quantity_of_unknown_size_is_a_question(read, refusal, demand, capacity, answer, value):
    customers, sites = demand_and_capacity(demand, capacity)
    assert f"{next(iter(answer))}=" in refusal(customers, sites=sites)
    found = read(customers, sites=sites, answers=answer)
    assert found.scenario.values("capacity")[0] == pytest.approx(value)


def test_an_assumption_may_count_the_demands_own_quantity(read):
    customers = f"name,lat,lon,Demand (drums a year) / a,{A},3"
    rows = "Unit,Drum / Handling,2,EUR per drum / Capacity,5,drums per month"
    parameters = read(with_rows(rows, customers)).scenario.parameters
    assert (parameters["handling_cost"], parameters["capacity"]) == (2, pytest.approx(60))


def test_a_scale_in_a_column_of_units(read):
    assert read(f"name,lat,lon,Qty,Unit / a,{A},2,1000 pcs").demands == {"a": 2000}


def test_a_scale_in_the_title(read):
    table = f"Volumes (in thousands of cases) / name,lat,lon,Demand / a,{A},20"
    assert read(table).demands == {"a": 20_000}
    assert read(table, answers={"unit.Demand": "ones"}).demands == {"a": 20}
    assert read(table.replace("(in thousands of cases)", "of the top 1000")).demands == {"a": 20}


def test_a_header_over_two_rows(read, refusal):
    sheet = {"S": f"name,lat,lon,Pallets a year, / ,,,FY24,FY25 / a,{A},10,20 / b,{B},10,30"}
    assert 'demand: "Pallets a year FY24", "Pallets a year FY25"' in refusal(sheet)
    found = read(sheet, columns={"demand": "Pallets a year FY25"})
    assert (found.demands, found.scenario.parameters["period"]) == ({"a": 20, "b": 30}, "year")


def test_a_return_in_money_keeps_its_sign(read):
    orders = f"Order no,Customer,lat,lon,Demand / 1,a,{A},£2k / 2,a,{A},-£500"
    assert read(orders).demands == {"a": 1500}


def test_freight_for_no_named_quantity_is_a_doubt(read):
    assert '--answer "unit.Freight=per truck"' in read(with_rows("Freight,1.2,EUR per km")).said


def test_dates_as_serial_numbers(read):
    orders = f"Order,Order date,Customer,lat,lon,Qty / 1,44930,a,{A},10 / 2,45650,a,{A},20"
    assert read(orders).demands == {"a": 15}  # from January 2023 to December 2024


@pytest.mark.parametrize(
    "header",
    [
        *("Demand (B2C)", "Paper mill demand", "Demand (plan C)", "Demand (option B)"),
        *("Avg weekly demand (last 13 weeks)", "Weekly demand (52 weeks)", "Demand (top 1000)"),
        *("Monthly demand (12 months)", "Demand (40 ft containers)", "Demand (was 1.250.500)"),
    ],
)
def test_a_remark_in_a_header_changes_no_figure(read, header):
    assert read(f"name,lat,lon,{header} / a,{A},7").demands == {"a": 7}


@pytest.mark.parametrize(
    ("row", "key", "value"),
    [
        ("Fixed cost (O&M),900", "fixed_cost", 900),
        ("Fixed cost (c. 2024),900", "fixed_cost", 900),
        ("Fixed cost (incl. 19% VAT),900", "fixed_cost", 900),
        ("Fixed cost,900,EUR (was 200k)", "fixed_cost", 900),
        ("Fixed cost,900,EUR a year for 5 years", "fixed_cost", 900),
        ("Annual rent (10 year lease),900", "fixed_cost", 900),
        ("Freight (B2B),0.1,EUR per pallet km", "transport_weight", 0.1),
        ("Lead time (sea),73,days (5 day week)", "lead_time", 0.2),
        ("Lead time,2,weeks (10 working days)", "lead_time", 14 / 365),
        ("Road factor,1.3,multiplier", "road_factor", 1.3),
    ],
)
def test_a_remark_beside_an_assumption_changes_no_figure(read, row, key, value):
    assert read(with_rows(row)).scenario.parameters[key] == pytest.approx(value)


@given(st.text("0123456789.,' ()/%£kKmMbtp-per", max_size=20))
def test_any_text_has_a_unit_with_a_usable_scale(text):
    for unit in (read_unit(text), unit_in_label(text)):
        assert unit.scale is None or unit.scale > 0


def test_a_column_of_currencies(read, refusal):
    sites = f"name,lat,lon,Rent,Currency / w,{A},10,EUR / v,{B},500,CZK"
    assert "convert.CZK" in refusal(YEARLY, sites=sites)
    found = read(YEARLY, sites=sites, answers={"convert.CZK": 0.04})
    assert found.scenario.values("fixed_cost").tolist() == [10, 20]


def test_codes_are_no_figures(read):
    assert read(f"ref,lat,lon,qty / C100,{A},1 / C107,{B},2").demands == {"C100": 1, "C107": 2}


MASSES = {"kg": 1, "t": 1000, "tonnes": 1000, "lb": 0.45359237}
PERIODS = {"day": 1, "week": 7, "month": 365 / 12, "yr": 365}
SCALES = {"": 1, "'000": 1000, "thousand": 1000, "million": 1e6}
UNITS = st.tuples(*(st.sampled_from(list(each)) for each in (SCALES, MASSES, PERIODS)))


@given(UNITS, UNITS, st.sampled_from(["/", " per ", " a "]))
def test_capacity_stands_to_demand_as_it_does_in_kg_a_day(demand, capacity, per):
    def file(header, unit, figure):
        scale, mass, period = unit
        text = f"name,lat,lon,{header} ({scale} {mass}{per}{period})\na,{A},{figure}"
        return File("t.csv", text.encode()), figure * SCALES[scale] * MASSES[mass] / PERIODS[period]

    (customers, needed), (sites, held) = file("Demand", demand, 3), file("Capacity", capacity, 7)
    cells = cells_of_file(customers).with_grids("sites", file_grids(sites))
    scenario = import_tables(cells, Choices()).scenario
    assert scenario.values("capacity")[0] / scenario.demand[0] == pytest.approx(held / needed)


def test_each_figure_is_shown_as_given_and_as_used(read):
    said = read(
        with_rows("Freight,9,p per pallet-km"), sites=f"name,lat,lon,Rent (£000) / w,{A},18"
    ).said
    assert '"Freight": 9 p per pallet-km is used as freight £0.09 per pallet and km.' in said
    assert '"Rent (£000)": 18 is used as rent and other fixed cost £18,000 per year.' in said


@pytest.mark.parametrize(
    ("dates", "months"),
    [
        ([date(2023, 4, 2), date(2024, 2, 11), date(2025, 3, 12)], 24),
        ([date(2024, month, 1) for month in range(1, 7)], 6),
        ([date(2024, month, 1) for month in (1, 4, 7, 10)], 12),
        ([date(2024, 1, 2) + timedelta(day) for day in range(180)], 6),
        ([date(2024, 3, 4) + timedelta(day) for day in range(7)], 7 * 12 / 365),
        ([date(2024, 3, 4), date(2024, 3, 8)], 7 * 12 / 365),
        ([date(2024, 1, 1), date(2024, 7, 1)], 12),
        ([date(2024, 3, 4)], 0),
    ],
)
def test_the_months_that_dates_span(dates, months):
    assert months_spanned(dates) == pytest.approx(months)


def test_half_a_year_of_orders_beside_a_yearly_rent(read):
    orders = f"Order,Date,Customer,lat,lon,Qty / 1,2024-01-05,a,{A},10 / 2,2024-06-25,a,{A},20"
    found = read(orders, sites=f"name,lat,lon,Annual rent / w,{A},5")
    assert (found.demands, found.scenario.parameters["period"]) == ({"a": 60}, "year")
    assert read(orders).demands == {"a": 30}


def test_shares_of_a_total(read):
    shares = f"name,lat,lon,Market share % / a,{A},25 / b,{B},75"
    assert read(with_rows("Total demand,4,thousand", shares)).demands == {"a": 1000, "b": 3000}
    assert "holds shares of the demand, and no total" in read(shares).said
