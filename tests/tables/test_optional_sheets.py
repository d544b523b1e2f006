"""Optional tables are used on good evidence, never block, and are listed if they are not used."""

import io

import openpyxl
import pytest

from lrp_core import load, solve, write_report
from lrp_core.reports.workbook import template_workbook
from tests.samples import INPUTS

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
A, B, C = "47.07,15.44", "48.31,14.29", "48.16,14.03"
CUSTOMERS = f"name,lat,lon,demand / a,{A},1 / b,{B},2 / c,{C},3"


@pytest.mark.parametrize(
    "other",
    [
        {"Distances": "km,x,y / p,1,2 / q,3,4"},
        {"Distances": "from,to,km / x,a,5"},
        {"Sheet2": "From,To,Toll (EUR) / x,a,5 / x,b,5 / x,c,5"},
        {"Warehouse staff": "Name,Role,Age / Qxa,Picker,31 / Zzb,Clerk,45"},
        {"Old": "Town,Pallets a year / Paris,9 / Brest,1"},
        {"Vendors": "Supplier,City,Contact / Acme,Graz,Bo / Zed,Linz,Al"},
        {"Sheet2": "km,x / a,1 / b,2 / c,3 / d,tbd"},
        {"Sheet2": f"name,lat,lon,rent / w,{A},ask Bo / v,{B},5 / u,{C},6"},
    ],
)
def test_a_sheet_without_good_evidence_is_left_out_and_listed(read, other):
    found = read({"Customers": CUSTOMERS} | other)
    assert (found.sites, found.scenario.distance_table) == (["a", "b", "c"], None)
    assert found.scenario.unused == (f'c.xlsx, sheet "{next(iter(other))}"',)


def test_of_two_optional_tables_the_better_is_used_and_the_other_offered(read):
    times, lengths = "minutes,x / a,9 / b,8 / c,7", "km,x / a,1 / b,2 / c,3"
    sheets = {"Customers": CUSTOMERS, "Drive times": times, "Roads": lengths}
    found = read(sheets)
    assert found.scenario.distance_table[:, 0].tolist() == [1, 2, 3]
    assert '--sheet "distances=Drive times"' in found.said
    assert read(sheets, sheets={"distances": "Drive times"}).scenario.distance_table[0, 0] == 9


@pytest.mark.parametrize(
    "layout",
    [
        f"name,lat,lon,,demand / a,{A},,1 / b,{B},,2",
        f"name,lat,lon,,Region,demand / a,{A},,,1 / b,{B},,North,2",
        f"name,demand,,lat,lon / a,1,,{A} / b,2,,{B}",
        f"name,lat,lon,demand / a,{A},1 / , / b,{B},2",
        f"North / name,lat,lon,demand / a,{A},1 / , / South / name,lat,lon,demand / b,{B},2",
    ],
)
def test_blank_rows_and_columns_alone_divide_no_table(read, layout):
    assert read({"Data": layout}).demands == {"a": 1, "b": 2}


def test_subtotals_are_no_customers(read):
    table = "Town,Country,Qty / Graz,AT,1 / Sous-total,AT,1 / Linz,AT,2 / Sous-total,AT,2"
    assert read(table).demands == {"Graz": 1, "Linz": 2}


def test_a_name_that_only_begins_like_a_subtotal_is_a_customer(read):
    table = "name,lat,lon,Qty / Grand Totality,47,15,1 / North subtotal,47,15,1 / Ash,48,14,2"
    assert read(table).demands == {"Grand Totality": 1, "Ash": 2}


def test_towns_under_a_header_that_says_nothing(read):
    assert read("REF_A,ORT01,Qty / X-1,Graz,1 / X-2,Linz,2").point("Graz")[0] == pytest.approx(
        47.07, abs=0.1
    )


def test_three_tables_in_one_text_file(read):
    sites, lanes = "Depot,Capacity / x,9 / y,8", "km,x,y / a,1,2 / b,3,4"
    found = read(f"Shop,Demand / a,1 / b,2 /  / {sites} /  / {lanes}")
    assert (found.sites, found.scenario.distance_table.tolist()) == (["x", "y"], [[1, 2], [3, 4]])


def test_a_matrix_without_names_is_asked_about(read, refusal):
    tables = {"sites": f"name,lat,lon / x,{A} / y,{B}", "distances": "V1,V2 / 1,2 / 3,4 / 5,6"}
    assert "--answer unnamed_lanes=in_order" in refusal(CUSTOMERS, **tables)
    found = read(CUSTOMERS, answers={"unnamed_lanes": "in_order"}, **tables)
    assert found.scenario.distance_table.tolist() == [[1, 2], [3, 4], [5, 6]]


@pytest.fixture
def distributor(write):
    lines = ["Shipment no,Ship date,Origin DC,Ship-to,Product family,Pallets,Freight EUR"]
    lines += [f"{n},2025-{n:02}-03,Venlo,C1000{7 * (n % 2)},Bulky,{n},90" for n in range(1, 13)]
    return INPUTS / "distributor" / "master.xlsx", write("shipments.csv", "\n".join(lines))


def test_the_distributors_files_need_no_flag(distributor):
    scenario = load(distributor[0], demand=distributor[1])
    assert (len(scenario.customers), scenario.demand[:2].tolist()) == (600, [42, 36])
    assert (scenario.customers.ids[0], len(scenario.todays_sites)) == ("C10000", 3)
    sites = {row["id"]: row for row in scenario.sites.to_rows()}
    assert len(sites) == 23
    largest = sites["Duisburg"]["sizes"][-1]
    assert (largest["id"], largest["capacity"], largest["fixed_cost"]) == ("L", 110_000, 1_207_500)
    poznan = scenario.suppliers.to_rows()[0]
    days = [365 * poznan[key] for key in ("lead_time", "low_duration", "high_duration")]
    assert (poznan["low_yield"], days) == (80, pytest.approx([7, 7, 175.5]))
    for name in ('"Suppliers", column "Product family"', '"Products"'):
        assert name in " ".join(scenario.unused)


def test_at_most_three_doubts_are_warnings(lrp, distributor):
    said = lrp("import", distributor[0], "--demand", distributor[1])[2].splitlines()
    warnings = [line for line in said if line.startswith("Warning")]
    assert len(warnings) == 3
    assert any("are today's network" in line for line in warnings)


@pytest.mark.parametrize("name", ["r.html", "r.csv", "r.xlsx", "r.json"])
def test_reports_list_what_was_not_used(read, tmp_path, name):
    scenario = read({"Customers": CUSTOMERS, "Tea <b>": "Kind,Cups / Green,2"}).scenario
    path = write_report(solve(scenario.with_parameters(dc_count=1)), tmp_path / name)[0]
    if name in ("r.xlsx", "r.json"):
        assert load(path).unused == ('c.xlsx, sheet "Tea <b>"',)
    else:
        assert ("Tea &lt;b&gt;" if "html" in name else "Tea <b>") in path.read_text("utf-8")


@pytest.mark.parametrize("with_example_values", [False, True])
def test_the_templates_examples_are_never_data(read, refusal, with_example_values):
    book, content = openpyxl.load_workbook(io.BytesIO(template_workbook())), io.BytesIO()
    assert 'sheet "Customers" has no rows' in refusal(template_workbook())
    book["Customers"].append(["Graz", 47.07, 15.44, 30])
    book["Customers"]["D2"] = 70
    if with_example_values:  # as in the copies that users already have
        del book["Assumptions"]
        sheet = book.create_sheet("Assumptions")
        for row in (
            ["Assumption", "Value", "Unit"],
            ["Road factor", 1.3],
            ["Order cost", 7, "EUR"],
        ):
            sheet.append(row)
    else:
        book["Assumptions"]["B9"] = 7
    book.save(content)
    found = read(content.getvalue())
    assert (found.demands, found.sites) == ({"Lyon": 70, "Graz": 30}, ["Lyon", "Graz"])
    assert (found.scenario.suppliers, found.scenario.parameters["order_cost"]) == (None, 7)
    assert {"road_factor", "transport_weight"} <= {*found.scenario.placeholders}


@pytest.mark.parametrize("axes", ["x,y", "X,Y", "x (km),y (km)", "easting,northing"])
@pytest.mark.parametrize("in_workbook", [False, True])
def test_headers_that_two_tables_share_are_not_taken_for_customers(read, axes, in_workbook):
    customers = f"Code,{axes},Volume / a,400,250,7 / b,437,261,9"
    sites = f"Depot,{axes} / x,400,254 / y,300,200"
    both = {"Customers": customers, "Sites": sites}
    result = read(both) if in_workbook else read(customers, sites=sites)
    assert (result.demands, result.sites) == ({"a": 7, "b": 9}, ["x", "y"])
    assert result.scenario.distances(0, 0) == pytest.approx(4)


@pytest.mark.parametrize(
    "matrix",
    [
        "Customer,North,East / a,38,219 / b,368,373",
        ",Customers,North,East / ,a,38,219 / ,b,368,373",
        "km,a,b / North,38,368 / East,219,373",
    ],
)
@pytest.mark.parametrize("sheet", ["Distances", "Matrix", "Lanes"])
def test_a_matrix_holds_distances_whatever_its_corner_and_its_sites_are_called(read, matrix, sheet):
    book = {
        "Customers": "id,demand / a,7 / b,9",
        "Depots": "Depot,Rent / North,5 / East,6",
        "Notes": "Read me / Prepared for the review / Version,3",
    }
    result = read(book | {sheet: matrix})
    assert (result.demands, result.sites) == ({"a": 7, "b": 9}, ["North", "East"])
    assert (result.scenario.distances(0, 1), result.scenario.unit) == (219, "km")


def test_labels_that_name_units_are_not_the_column_of_units(read):
    inputs = ",Parameter,Value / ,Transport cost per unit per km,0.05 / ,Holding cost,4"
    book = {"Customers": "id,x,y,demand / a,400,250,7 / b,437,261,9", "Inputs": inputs}
    parameters = read(book).scenario.parameters
    assert (parameters["transport_weight"], parameters["holding_cost"]) == (0.05, 4)
