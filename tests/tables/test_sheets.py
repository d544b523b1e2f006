"""Which sheet holds what, and what only a workbook can hold."""

import io
import json

import openpyxl
import pytest
import xlsxwriter

from lrp_core import load

A, B, C = "47.07,15.44", "48.31,14.29", "48.16,14.03"
CUSTOMERS = f"name,lat,lon,demand / a,{A},1 / b,{B},2"


def test_existing_and_candidate_sheets_in_german(read):
    sheets = {"Kunden": CUSTOMERS, "Bestehende Lager": f"Name,Breite,Länge / alt,{A}"}
    found = read(sheets | {"Kandidaten": f"Name,Breite,Länge,Miete / neu,{C},5"})
    assert (found.sites, "existing sites (alt)" in found.said) == (["alt", "neu"], True)


@pytest.mark.parametrize("name", ["Standorte", "Geo", "Sheet2", "Addresses"])
def test_a_lookup_sheet_under_any_name(read, name):
    sheets = {"Kunden": "Kunde,Ortsschlüssel,Menge / a,7,1 / b,5,2"}
    found = read(sheets | {name: f"Ortsschlüssel,Breite,Länge / 5,{B} / 6,{C} / 7,{A}"})
    assert (found.point("a"), found.sites) == ((47.07, 15.44), ["a", "b"])


def test_one_lookup_for_demand_and_sites_and_a_sheet_of_their_costs(read):
    found = read(
        {
            "Locations": f"Code,Latitude,Longitude / L1,{A} / L2,{B} / L3,{C}",
            "Demand": "Location,Product,Qty / L1,x,1 / L1,y,2 / L2,x,4",
            "Warehouses": "Warehouse,Location / W,L3 / V,L1",
            "Warehouse costs": "Warehouse,Fixed cost / V,8 / W,9",
        }
    )
    assert (found.demands, found.point("L2")) == ({"L1": 3, "L2": 4}, (48.31, 14.29))
    assert (found.sites, found.scenario.values("fixed_cost").tolist()) == (["W", "V"], [9, 8])


def test_a_key_that_the_lookup_lacks(refusal):
    sheets = {"Customers": "Customer,Loc,Demand / a,L1,1 / b,L2,1 / c,L9,2"}
    assert 'line 4, column "Loc": "L9" is not in' in refusal(
        sheets | {"Places": f"Loc,lat,lon / L1,{A} / L2,{B}"}
    )


@pytest.mark.parametrize(
    "other",
    [
        {"Fuhrpark": "Fahrzeug,Kapazität,Fixkosten / Sprinter,12,90 / LKW,60,210"},
        {"Sheet2": "Truck type,Capacity,Cost per km / Van,12,0.4 / Artic,60,1.1"},
        {"Products": "SKU,Weight,Volume / x,3,1 / y,2,4"},
        {"Suppliers": f"name,lat,lon,capacity / p,{C},900"},
        {"Routes": "Route,Driver,Stops / North,Ann,4 / South,Bo,6"},
        {"Order types": "Type,Share / Rush,0.2 / Normal,0.8"},
    ],
)
def test_an_unrelated_sheet(read, other):
    found = read({"Sheet1": CUSTOMERS} | other)
    assert (found.demands, found.sites) == ({"a": 1, "b": 2}, ["a", "b"])
    assert f'"{next(iter(other))}"' in found.said


@pytest.mark.parametrize(
    "empty", [{"Clientes": ""}, {"Nachfrage": "Name,Menge"}, {"Data": "name,demand"}]
)
def test_a_half_filled_template(refusal, empty):
    message = refusal(empty | {"Depots": f"name,lat,lon,rent / w,{A},5"})
    assert f'sheet "{next(iter(empty))}"' in message


def test_sheets_of_regions_can_be_read_together(read, refusal):
    sheets = {"North": CUSTOMERS, "South": f"name,lat,lon,demand / c,{C},3"}
    assert "--sheet customers=North+South" in refusal(sheets)
    assert len(read(sheets, sheets={"customers": "North+South"}).demands) == 3


def book(change):
    content, sheet = io.BytesIO(), openpyxl.Workbook().active
    for row in (
        ["name", "lat", "lon", "demand", "capacity"],
        ["a", 47.1, 15.4, 1, 9],
        ["b", 48.3, 14.2, 2, 8],
        ["c", 48.1, 14, 3, 7],
    ):
        sheet.append(row)
    change(sheet)
    sheet.parent.save(content)
    return content.getvalue()


@pytest.mark.parametrize("cell", ["A3", "B3", "D3", "E3"])
@pytest.mark.parametrize(
    ("text", "said"), [("#VALUE!", "the error #VALUE!"), ("=1+1", "formula =1+1")]
)
def test_an_error_or_a_formula_without_its_value_in_any_column(refusal, cell, text, said):
    message = refusal(book(lambda sheet: sheet.__setitem__(cell, text)))
    assert ("line 3" in message, said in message) == (True, True)


def test_a_failed_lookup_is_not_an_unlimited_capacity(refusal):
    assert "#N/A" in refusal(book(lambda sheet: sheet.__setitem__("E3", "#N/A")))


def test_formulas_that_a_program_saved_as_zero(refusal):
    with xlsxwriter.Workbook(content := io.BytesIO()) as written:
        sheet = written.add_worksheet()
        sheet.write_row(0, 0, ["name", "lat", "lon", "demand"])
        sheet.write_row(1, 0, ["a", 47.1, 15.4, "=2*3"])
    assert "has no value yet" in refusal(content.getvalue())


def test_merged_cells(read, refusal):
    found = read(book(lambda sheet: sheet.merge_cells("E2:E3")))
    assert (found.scenario.values("capacity").tolist(), "merged" in found.said) == ([9, 9, 7], True)
    assert "for each row or for all" in refusal(book(lambda sheet: sheet.merge_cells("D2:D3")))


def test_hidden_rows_can_be_left_out(read):
    content = book(lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True))
    assert list(read(content, answers={"hidden": "skip"}).demands) == ["a", "c"]


def test_one_per_cent_is_not_all(read):
    def change(sheet):
        sheet["F1"], sheet["F2"], sheet["F3"] = "low_yield", 0.01, 0.005
        sheet["F2"].number_format = sheet["F3"].number_format = "0.0%"

    assert read(book(change)).scenario.values("low_yield").tolist() == [1, 0.5, 60]


def test_codes_that_are_shown_with_zeros(read):
    def change(sheet):
        sheet["A2"], sheet["A2"].number_format = 2108, "00000"

    assert next(iter(read(book(change)).demands)) == "02108"


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
def test_geojson_under_a_json_name_and_in_a_national_grid(write):
    def points(*coordinates, **more):
        features = [
            {
                "type": "Feature",
                "id": f"p{at}",
                "geometry": {"type": "Point", "coordinates": point},
                "properties": {"Bedarf": 2.5},
            }
            for at, point in enumerate(coordinates)
        ]
        return write(
            "c.json", json.dumps({"features": features, "type": "FeatureCollection"} | more)
        )

    row = {"id": "p0", "latitude": 47.07, "longitude": 15.44, "demand": 2.5}
    assert load(points([15.44, 47.07, 353])).customers.to_rows() == [row]
    grid = points([400000, 500000], [403000, 504000], crs={"properties": {"name": "EPSG:27700"}})
    assert load(grid).distances(0, 1) == pytest.approx(5)
