import json
from dataclasses import replace
from itertools import combinations
from threading import Event

import numpy as np
import pytest
from geopy.distance import great_circle

from lrp_core import InputError, greenfield, load, solve, with_greenfield_sites
from lrp_core.analysis.greenfield import cheapest, knee
from lrp_core.entered.carry_over import with_towns
from lrp_core.entered.inputs import Inputs
from lrp_core.io.geocoding.gazetteer import all_towns
from lrp_core.reports.study_tables import greenfield_table
from tests.samples import in_a_plane, three_towns

CENTRES = {"Madrid": (40.42, -3.70), "Paris": (48.85, 2.35), "Vienna": (48.21, 16.37)}
ONLY_FREIGHT = {"transport_weight": 1, "inventory_weight": 0, "inbound_unit_cost": 0}


def clusters(sites=({"fixed_cost": 900},), **parameters):
    """A large customer in each of three capitals, with four small ones around it."""
    points = [
        (north + up, east + right, 5 if up or right else 100)
        for north, east in CENTRES.values()
        for up, right in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1))
    ]
    customers = [
        {"id": f"Cust {at:03}", "latitude": north, "longitude": east, "demand": demand}
        for at, (north, east, demand) in enumerate(points)
    ]
    own = [
        {"id": f"Line {at}", "latitude": 45 + at, "longitude": 5} | s for at, s in enumerate(sites)
    ]
    given = ONLY_FREIGHT | {"distance_unit": "km", "dc_count": None} | parameters
    return load({"format": 2, "parameters": given, "customers": customers, "sites": own})


@pytest.fixture(scope="module")
def points():
    return greenfield(clusters(), 6)


def test_three_clusters_get_their_capitals_and_the_knee(points):
    assert set(points[2].result.scenario.sites.labels) == set(CENTRES)
    assert (knee(points), cheapest(points)) == (3, 3)
    assert [point.parameters for point in points] == [{"dc_count": n} for n in range(1, 7)]


def test_the_table_agrees_with_geopy(points):
    scenario, table = clusters(), greenfield_table(points)
    customers = list(zip(*scenario.customers.position[::-1], strict=True))
    for point, (_, row) in zip(points, table.iterrows(), strict=True):
        towns = list(zip(*point.result.scenario.sites.position[::-1], strict=True))
        km = np.array([min(great_circle(c, town).km for town in towns) for c in customers])
        assert row["Cost"] == pytest.approx(900 * len(towns) + km @ scenario.demand)
        assert row["Mean distance (km)"] == pytest.approx(np.average(km, weights=scenario.demand))
        assert row["Within 40 km (%)"] == pytest.approx(100 * scenario.demand[km <= 40].sum() / 360)


@pytest.mark.parametrize("count", [1, 2])
def test_no_larger_towns_do_better_by_brute_force(points, count):
    scenario = clusters()
    towns = [t.point for t in all_towns() if t.country in ("ES", "FR", "AT", "DE", "CH", "IT")][
        :150
    ]
    customers = list(zip(*scenario.customers.position[::-1], strict=True))
    km = np.array([[great_circle(c, town).km for c in customers] for town in towns])
    least = min(
        km[list(some)].min(axis=0) @ scenario.demand for some in combinations(range(150), count)
    )
    assert points[count - 1].result.costs["outbound"] <= least * 1.001


def test_a_dc_may_lie_far_from_every_customer():
    corners = [(54, 10), (48, 3), (48, 17)]  # each with a neighbour
    customers = [
        {"id": f"{north + up}, {east}", "latitude": north + up, "longitude": east, "demand": 1}
        for north, east in corners
        for up in (0, 0.01)
    ]
    sites = [{"id": "Depot", "latitude": 48, "longitude": 3}]
    scenario = load({"parameters": ONLY_FREIGHT, "customers": customers, "sites": sites})
    grid = [(north, east) for north in np.arange(49, 53, 0.1) for east in np.arange(9, 11, 0.1)]
    least = min(np.mean([great_circle(point, each).miles for each in corners]) for point in grid)
    (point,) = greenfield(scenario, 1)
    assert point.result.evaluation.mean_distance == pytest.approx(least, rel=0.005)


def test_limits_pins_and_dropping_do_not_hold(points):
    ruled = clusters(
        capacity=5, max_distance=1, lost_margin=0, supply_limit=1, dc_count=1, max_dcs=1
    )
    ruled = ruled.with_pins({"Cust 000": "Line 0"}).with_today(["Line 0"])
    found = greenfield(ruled.with_parameters(service_distance=1, service_share=99), 3)
    assert found[2].result.total_cost == pytest.approx(points[2].result.total_cost)


def test_added_towns_are_like_the_median_site_and_give_the_studys_cost():
    scenario = clusters([{"fixed_cost": rent, "capacity": rent} for rent in (900, 200, 5000)])
    chosen = greenfield(scenario, 3, fixed_cost=50)[2].result
    more = with_greenfield_sites(scenario, chosen)
    assert more.values("fixed_cost").tolist() == [900, 200, 5000, 50, 50, 50]
    assert more.values("capacity").tolist() == [900, 200, 5000, 900, 900, 900]
    assert (solve(more).total_cost, more.geocoders) == (
        pytest.approx(chosen.total_cost),
        ("GeoNames",),
    )
    assert more.placeholders == ("capacity",)
    assert with_greenfield_sites(more, chosen) is more


def test_a_distance_table_is_extended_at_its_own_ratio(points):
    plain = clusters(lost_sale_cost=None)
    roads = replace(
        plain, distance_table=1.3 * plain.distances(np.arange(15)[:, None], np.array([[0]]))
    )
    chosen = greenfield(roads, 3)[2].result
    assert chosen.costs["outbound"] == pytest.approx(1.3 * points[2].result.costs["outbound"])
    assert solve(with_greenfield_sites(roads, chosen)).total_cost == pytest.approx(
        chosen.total_cost
    )


def test_adding_towns_keeps_what_was_entered_and_their_times(points):
    data = clusters([{"lead_time": 14 / 365, "fixed_cost": 900}], period="year")
    inputs = Inputs(data).with_period("week").with_cells("sites", "capacity", {"Line 0": 7.0})
    more = with_towns(inputs, points[0].result)
    assert more.entries == inputs.entries
    assert {"fixed_cost", "lead_time"} <= {*more.placeholders}
    assert more.scenario.values("lead_time") == pytest.approx([2, 2])


def test_a_placeholder_rent_is_neither_frozen_into_the_towns_nor_blamed_if_replaced():
    inputs = Inputs(clusters([{}]).replacing(placeholders=("fixed_cost",)))
    (usual,), (dear,) = (greenfield(inputs.scenario, 1, fixed_cost=rent) for rent in (None, 50))
    assert [point.result.scenario.placeholders for point in (usual, dear)] == [("fixed_cost",), ()]
    for point, rents in ((usual, [7, 7]), (dear, [7, 50])):
        more = with_towns(inputs, point.result).entering(fixed_cost=7.0)
        assert more.scenario.values("fixed_cost").tolist() == rents


def test_stop_keeps_the_first_round():
    stop = Event()
    found = greenfield(clusters(), 3, stop=stop, progress=lambda done, _: done == 3 and stop.set())
    assert [len(point.result.open_sites) for point in found] == [1, 2, 3]


@pytest.mark.parametrize(
    ("scenario", "options", "said"),
    [
        (three_towns(), {}, "needs a latitude"),
        (load(in_a_plane()), {}, "needs a latitude"),
        (clusters(), {"max_dcs": 0}, "from 1 to 30"),
        (clusters(), {"fixed_cost": -1}, "fixed_cost must be"),
    ],
)
def test_what_it_cannot_study_is_refused(scenario, options, said):
    with pytest.raises(InputError, match=said):
        greenfield(scenario, **options)


def test_the_command_writes_a_scenario_with_the_towns(lrp, tmp_path):
    output = tmp_path / "more.json"
    code, out, error = lrp(
        "greenfield", "retailer", "--max-dcs", 2, "--add", 2, "-o", output, "--json"
    )
    assert (code, "GeoNames" in error) == (0, True)
    assert load(output).sites.ids == (
        *load("retailer").sites.ids,
        *json.loads(out)[1]["open_sites"],
    )
    assert lrp("greenfield", "retailer", "--add", 2)[0] == 2
