"""Headers weighed against values, in other words and languages than those of the cases."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_core.io.files import File
from lrp_core.io.tables.cells.source import cells_of_file
from lrp_core.io.tables.importer import import_tables
from lrp_core.io.tables.reading.choices import Choices

TOWNS = "name,lat,lon,demand / Graz,47.07,15.44,30 / Linz,48.31,14.29,20 / Wels,48.16,14.03,10"
DEMANDS = [
    *("Jahresbedarf", "Absatzmenge (t)", "Demanda anual", "Quantité livrée", "weeklyDemand"),
    *("Zapotrzebowanie", "Cajas por semana", "Bags/day", "年需求量", "Demand rate", "Toneladas"),
    *("Orders per month", "Number of deliveries", "Paletten pro Woche", "Avg daily demand"),
]
BYSTANDERS = {
    "Volume rebate (%)": [2, 0, 5],
    "Demand growth": [0.1, 0.2, 0.05],
    "Order date": ["2024-01-05", "2024-03-01", "2024-02-11"],
    "Kundennummer": [4711, 815, 2306],
    "Account no.": [90211, 10455, 55120],
    "Unit price": [9.5, 8, 7.25],
    "Mengenrabatt": [3, 1, 2],
    "Year opened": [1998, 2011, 2004],
    "Phone": [4331612345, 4373255512, 4372426000],
    "Floor area m2": [800, 1200, 650],
    "Sales rep": ["Ann", "Ann", "Bo"],
    "Postcode": [8010, 4020, 4600],
    "Rating": [4, 5, 3],
}


@given(
    st.sampled_from(DEMANDS), st.lists(st.sampled_from(list(BYSTANDERS)), max_size=4), st.randoms()
)
def test_the_demand_is_found_among_other_figures_without_a_question(header, others, random):
    columns = {"Name": ["Graz", "Linz", "Wels"], "Lat": [47.07, 48.31, 48.16]}
    columns |= {"Lon": [15.44, 14.29, 14.03], header: [30, 20, 10]}
    columns = list((columns | {other: BYSTANDERS[other] for other in others}).items())
    random.shuffle(columns)
    rows = zip(*([name, *cells] for name, cells in columns), strict=True)
    file = File("c.csv", "\n".join(",".join(map(str, row)) for row in rows).encode())
    imported = import_tables(cells_of_file(file), Choices())
    assert imported.problems == []
    assert imported.scenario.demand.tolist() == [30, 20, 10]
    assert imported.scenario.customers.labels == ("Graz", "Linz", "Wels")


@pytest.mark.parametrize("header", DEMANDS)
def test_people_are_not_the_demand_when_something_else_is(read, header):
    table = (
        f"Ort,Breite,Länge,Einwohner,{header} / Graz,47.07,15.44,290000,3 / "
        "Linz,48.31,14.29,210000,2"
    )
    assert read(table).demands == {"Graz": 3, "Linz": 2}


def test_figures_that_nothing_tells_apart_are_asked_about(read, refusal):
    table = (
        "name,lat,lon,Foo,Bar,Serial / a,47.1,15.4,3,8,70412 / b,48.3,14.2,5,1,70588 / "
        "c,48.1,14,2,2,71903"
    )
    offers = "--column demand=Foo or --column demand=Bar or --column demand=Foo+Bar."
    assert f'"Foo", "Bar". Settle it with {offers}' in refusal(table)
    assert read(table, columns={"demand": "Foo+Bar"}).demands == {"a": 11, "b": 6, "c": 4}


def test_months_are_added_up_and_their_total_is_not(read):
    table = "name,lat,lon,Jan,Feb,Mar,Total / a,47.1,15.4,1,2,3,6 / b,48.3,14.2,4,,6,10"
    assert read(table).demands == {"a": 6, "b": 10}


@pytest.mark.parametrize(
    "header",
    [
        *("Max. Durchsatz (t/Jahr)", "Lagerkapazität", "Capacidad máxima", "Throughput limit"),
        *("Max pallets per year", "Maximum", "Capacité annuelle", "Upper bound", "cap_units"),
        *("Volume max", "Handling capacity", "Supply limit", "Can handle (tonnes)", "最大处理量"),
    ],
)
def test_capacities(read, header):
    scenario = read(TOWNS, sites=f"site,Annual rent,{header} / Graz,5,40 / Linz,6,50").scenario
    assert scenario.values("capacity").tolist() == [40, 50]
    assert scenario.values("fixed_cost").tolist() == [5, 6]


@pytest.mark.parametrize("header", ["Variable cost per unit", "Size (sq ft)", "Zork", "Min staff"])
def test_a_sites_figure_that_is_not_used_is_the_first_thing_said(read, header):
    found = read(TOWNS, sites=f"site,{header} / Graz,40 / Linz,55")
    assert list(found.scenario.sites.columns) == ["latitude", "longitude"]
    assert f'"{header}" may hold a cost or a limit' in found.said.splitlines()[3]


@pytest.mark.parametrize(
    "headers", ["St,Market area", "Code,Standort", "UF,Praça", "State name,Label", "ST,Foo"]
)
def test_a_state_is_not_a_name(read, headers):
    rows = "TX,Waco,31.5,-97.1,1 / TX,Tyler,32.3,-95.3,2 / OK,Enid,36.4,-97.9,3"
    assert list(read(f"{headers},lat,lon,demand / {rows}").demands) == ["Waco", "Tyler", "Enid"]


@pytest.mark.parametrize(
    "units",
    ["-,°,°,t/a", "[text],[deg],[deg],[kg]", "Einheit,Grad,Grad,Stück", ",,,pallets", "-,-,-,-"],
)
def test_a_row_of_units(read, units):
    assert list(read(TOWNS.replace("demand / ", f"demand / {units} / ")).demands.values()) == [
        30,
        20,
        10,
    ]


def test_a_faulty_first_row_is_not_taken_for_units(refusal):
    assert "line 2" in refusal(TOWNS.replace("47.07,15.44,30", "tbd,tbd,tbd"))


@pytest.mark.parametrize(
    ("headers", "far", "length"),
    [
        ("Easting,Northing", "403000,504000", 5),
        ("x_km,y_km", "400003,500004", 5),
        ("X-Koordinate [m],Y-Koordinate [m]", "400300,500400", 0.5),
        ("POINT_X,POINT_Y", "430000,540000", 50),
        ("x (ft),y (ft)", "415840,521120", 5),
    ],
)
def test_plane_coordinates(read, headers, far, length):
    scenario = read(f"id,{headers},demand / a,400000,500000,1 / b,{far},1").scenario
    assert scenario.distances(0, 1) == pytest.approx(length)


def test_x_and_y_as_degrees_or_in_doubt(read, refusal):
    assert read("id,x,y,demand / a,15.44,47.07,1 / b,14.29,48.31,1").point("a") == (47.07, 15.44)
    table = "id,x,y,demand / a,1.25,80.71,1 / b,4.25,84.71,1 / c,93.18,2.66,1"
    assert "--answer coordinates=plane" in refusal(table)
    assert read(table, answers={"coordinates": "plane"}).scenario.distances(0, 1) == pytest.approx(
        5
    )


def test_sites_in_degrees_are_not_put_on_the_plane_of_projected_customers(read, refusal):
    customers = "id,x,y,demand / a,436787,4480722,1 / b,437574,4480626,1"
    sites = "id,latitude,longitude / s,40.49,-3.70 / t,40.50,-3.71"
    said = refusal(customers, sites=sites, answers={"coordinates": "plane"})
    assert "s.csv is in degrees, but the customers have plane coordinates" in said
    scenario = read(customers, sites="id,x,y / s,436787,4483722").scenario
    assert scenario.distances(0, 0) == pytest.approx(3)


def test_a_point_in_one_cell(read):
    for cell in ('"47.07, 15.44"', "POINT (15.44 47.07)"):
        assert read(f"name,location,demand / a,{cell},1").point("a") == (47.07, 15.44)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"demand": "Deman"}}, 'Did you mean "demand"'),
        ({"columns": {"demnd": "lat"}}, 'Unknown column key "demnd"'),
        ({"columns": {"sites.id": "name"}}, 'Unknown table "sites"'),
        ({"rows": {"nam": "Graz"}}, 'Did you mean "name"'),
        ({"rows": {"name": "Gratz"}}, 'Did you mean "Graz"'),
        ({"answers": {"yaer": 2024}}, 'Did you mean "year"'),
    ],
)
def test_what_the_user_says_is_never_passed_over(refusal, options, message):
    assert message in refusal(TOWNS, **options)
