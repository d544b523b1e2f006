import pytest

from lrp_core import solve
from lrp_core.io.scenario_file import scenario_to_dict

CUSTOMERS = "id,demand / a,1 / b,1 / c,1"
INF = float("inf")


@pytest.mark.parametrize(
    "lanes",
    [
        "km,x,y,Remarks / a,1,2,ferry / b,3,,- / c,5,6,",
        "Distances / ,c,b,a,Bemerkung / x,5,3,1,alt / y,6,no road,2,neu",
        "x,y,km / 1,2,a / 3,,b / 5,6,c",
        "No,Name,x,y / 7,a,1,2 / 8,b,3,-1 / 9,c,5,6",
        ",a,b,c,Capacity / x,1,3,5,90 / y,2,99999,6,80 / Demand,1,1,1,",
        "Tour,Kunde,Lager,Fahrzeit (min),Entfernung / 1,a,x,9,1 / 2,a,y,9,2 / 3,b,x,9,3 / "
        "4,c,x,9,5 / 5,c,y,9,6",
        "Transportista,Origen,Destino,Coste,Kilómetros / t,x,a,7,1 / t,y,a,7,2 / t,x,b,7,3 / "
        "u,x,c,7,5 / u,y,c,7,6 / u,y,b,7,1000000",
        "foo,bar,baz / x,a,1 / y,a,2 / x,b,3 / x,c,5 / y,c,6",
        "InputID,TargetID,Distance / x,a,1 / y,a,2 / x,b,3 / x,c,5 / y,c,6",
        "from,to,km / x,a,1 / y,a,2 / x.,b,3 / X,c,5 / y,c,6 / x,y,4",
        "Customer,North DC,South DC / a,1,2 / b,3, / c,5,6",
        "| km | x | y | / |---|--:|--:| / | a | 1 | 2 | / | b | 3 | | / | c | 5 | 6 |",
    ],
)
def test_layouts(read, lanes):
    assert read(CUSTOMERS, distances=lanes).scenario.distance_table.tolist() == [
        [1, 2],
        [3, INF],
        [5, 6],
    ]


@pytest.mark.parametrize(
    ("corner", "cell", "unit", "value"),
    [
        ("Entfernung in m", "1500", "km", 1.5),
        ("distance_meters", "1500", "km", 1.5),
        ("Fahrzeit [h]", "1.5", "min", 90),
        ("duration_s", "1500", "min", 25),
        ("Tiempo de viaje", "15", "min", 15),
        ("Frachtkosten je Palette", "15", "rate", 15),
        ("€/t", "15", "rate", 15),
        ("", "$15.50", "rate", 15.5),
        ("Millas", "15", "mi", 15),
    ],
)
def test_units(read, corner, cell, unit, value):
    scenario = read("id,demand / a,2", distances=f"{corner},x / a,{cell}").scenario
    assert (scenario.parameters["distance_unit"], scenario.distance_table[0, 0]) == (unit, value)
    assert scenario_to_dict(scenario)["format"] == (1 if unit in ("km", "mi") else 2)
    if unit == "rate":
        assert solve(scenario).costs["outbound"] == 2 * value


def test_a_unit_is_found_from_the_coordinates(read):
    places = "id,lat,lon,demand / Graz,47.07,15.44,1 / Linz,48.31,14.29,1 / Wels,48.16,14.03,1"
    lanes = ",Graz,Linz / Graz,0,{0} / Linz,{0},0 / Wels,{1},{2}"
    for lengths, unit, first in (
        ((220_000, 195_000, 33_000), "km", 220),
        ((137, 121, 20), "mi", 137),
    ):
        scenario = read(places, distances=lanes.format(*lengths)).scenario
        assert (scenario.unit, scenario.distance_table[0, 1]) == (unit, first)


def test_figures_too_large_for_kilometres_are_asked_about(read, refusal):
    lanes = ",x / a,41000 / b,52000 / c,38000"
    assert "--answer lane_unit=m" in refusal(CUSTOMERS, distances=lanes)
    assert (
        read(CUSTOMERS, distances=lanes, answers={"lane_unit": "m"}).scenario.distance_table[0]
        == 41
    )


@pytest.mark.parametrize(
    ("corner", "from_a_to_b"),
    [
        ("von/nach", 1),
        ("Origin", 1),
        ("To \\ From", 2),
        ("Customer", 2),
        ("origen-destino (km)", 1),
        ("", 2),
    ],
)
def test_which_way_a_square_matrix_runs(read, corner, from_a_to_b):
    scenario = read("id,demand / a,1 / b,1", distances=f"{corner},a,b / a,0,1 / b,2,0").scenario
    assert scenario.distance_table[1, 0] == from_a_to_b


@pytest.mark.parametrize(
    "lanes", [",a,b,c / a,0,, / b,1,0, / c,2,3,0", "from,to,km / a,b,1 / a,c,2 / b,c,3"]
)
def test_half_a_table_holds_both_ways(read, lanes):
    assert read(CUSTOMERS, distances=lanes).scenario.distance_table.tolist() == [
        [0, 1, 2],
        [1, 0, 3],
        [2, 3, 0],
    ]


def test_a_long_lane_is_still_a_lane(read):
    assert (
        read(CUSTOMERS, distances="km,x / a,40 / b,310 / c,1000").scenario.distance_table.max()
        == 1000
    )


def test_repeated_and_unknown_lanes(read, refusal):
    lanes = "from,to,km / x,a,1 / x,a,4 / x,b,2 / x,c,3 / x,z,9"
    message = refusal(CUSTOMERS, distances=lanes)
    assert ("strangers=skip" in message, "repeated_lanes=mean" in message) == (True, True)
    for rule, length in (("lowest", 1), ("mean", 2.5), ("highest", 4)):
        found = read(
            CUSTOMERS, distances=lanes, answers={"strangers": "skip", "repeated_lanes": rule}
        )
        assert found.scenario.distance_table[:, 0].tolist() == [length, 2, 3]
