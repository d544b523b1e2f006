import json
import math
import threading
from itertools import pairwise, permutations, product

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import InputError, evaluate, load, route, solve, write_report
from lrp_core.io.files import read_file
from lrp_core.io.store import read_saved
from lrp_core.routing.study import study_routes

pytest.importorskip("pyvrp")
PLAIN = {"dc_count": None, "inventory_weight": 0, "inbound_unit_cost": 0, "lost_sale_cost": None}


def plane(customers, sites, **parameters):
    return load(
        {
            "format": 2,
            "parameters": PLAIN | {"vehicle_capacity": 10, "vehicle_cost": 1} | parameters,
            "customers": [
                {"id": f"c{i}", "x": x, "y": y, "demand": d}
                for i, (x, y, d) in enumerate(customers)
            ],
            "sites": [
                {"id": f"s{j}", "x": x, "y": y, "fixed_cost": f}
                for j, (x, y, f) in enumerate(sites)
            ],
        }
    )


def length(*points):
    return sum(math.dist(a[:2], b[:2]) for a, b in pairwise((*points, points[0])))


def cheapest_tours(site, customers):
    best = math.inf if customers else 0
    for order in permutations(customers):
        for count in range(1, len(order) + 1):
            if sum(stop[2] for stop in order[:count]) <= 10 and order[count:] == tuple(
                sorted(order[count:])
            ):
                best = min(best, length(site, *order[:count]) + cheapest_tours(site, order[count:]))
    return best


def test_a_tour_and_whole_loads_by_hand():
    scenario = plane([(3, 0, 8), (3, 4, 46)], [(0, 0, 7)], deliveries=2, route_cost=5)
    result = route(scenario)
    # Each delivery: two whole loads 5 away and back, and 4 + 3 units round a 3-4-5 triangle.
    assert result.costs["routing"] == pytest.approx(2 * (2 * (5 + 10) + 5 + 12))
    assert result.total_cost == pytest.approx(94 + 7)
    shown = result.to_dict()
    assert (shown["status"], shown["lower_bound"], shown["gap"]) == ("feasible", None, None)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(
    st.lists(
        st.tuples(st.integers(0, 40), st.integers(0, 40), st.integers(1, 9)), min_size=2, max_size=5
    )
)
def test_relocating_agrees_with_brute_force(customers):
    sites, best = [(5, 5, 20), (35, 30, 25)], math.inf
    for homes in product(sites, repeat=len(customers)):
        own = {
            site: [c for c, home in zip(customers, homes, strict=True) if home == site]
            for site in homes
        }
        best = min(best, sum(site[2] + cheapest_tours(site, group) for site, group in own.items()))
    assert route(plane(customers, sites), relocate=True).total_cost == pytest.approx(best, rel=1e-4)


@pytest.mark.parametrize(
    "scenario",
    [
        load("daskin49")
        .with_pins({"Boston, MA": "Austin, TX"})
        .with_forced_sites(closed=["Sacramento, CA"]),
        load("daskin49").with_parameters(capacity=45_000, lost_sale_cost=None, max_distance=1100),
        load("daskin49").with_parameters(service_distance=300, service_share=70, downtime=5),
        load("retailer").with_parameters(supply_limit=load("retailer").demand.sum() / 2),
        load("daskin49").with_parameters(dc_count=None, lost_sale_cost=0),
    ],
    ids=["pins", "capacity", "promise", "suppliers", "nobody served"],
)
def test_relocating_keeps_the_rules_and_is_never_dearer(scenario):
    scenario = scenario.with_parameters(vehicle_capacity=6 * scenario.demand.mean())
    found = study_routes(scenario, True, 0, 3)
    assert found.best.total_cost <= found.routed.total_cost
    suppliers = {dc.id: dc.supplier for dc in found.best.dcs if dc.supplier}
    direct = evaluate(scenario, found.best.open_sites, found.best.assignments, suppliers)
    others = direct.total_cost - direct.costs["outbound"]
    assert found.best.total_cost == pytest.approx(others + found.best.costs["routing"])


def test_routes_repeat_and_are_saved_and_reported(tmp_path, lrp):
    saved = tmp_path / "routed.json"
    code, out, _ = lrp(
        "routes", "daskin49", "--set", "vehicle_capacity=20000", "--json", "-o", saved
    )
    opened = read_saved(read_file(saved))
    again = route(load("daskin49").with_parameters(vehicle_capacity=20000))
    assert code == 0
    assert json.loads(out)["routes"] == opened.routes == again.routes
    assert opened.total_cost == again.total_cost
    write_report(opened, tmp_path / "r.xlsx")
    assert openpyxl.load_workbook(tmp_path / "r.xlsx")["Routes"].max_row == len(again.routes) + 1
    write_report([solve(load("daskin49")), opened], tmp_path / "both.html")
    write_report(opened, tmp_path / "r.html")
    assert "Routes" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_stop_keeps_valid_routes(solved49):
    stop = threading.Event()
    stop.set()
    source = solved49.with_vehicles(solved49.scenario.with_parameters(vehicle_capacity=20000))
    result = route(source, relocate=True, stop=stop)
    assert result.cut_short
    assert {name for tour in result.routes for name in tour["stops"]} == {
        name for name, dc in result.assignments.items() if dc
    }


def test_what_cannot_be_routed_says_why():
    with pytest.raises(InputError, match="vehicle_capacity"):
        route(load("daskin49"))
    table = {"customers": [{"id": "a", "demand": 1}], "sites": [{"id": "s"}], "distances": [[1]]}
    with pytest.raises(InputError, match="coordinates"):
        route(load(table | {"format": 2, "parameters": {"dc_count": 1, "vehicle_capacity": 5}}))


@pytest.mark.parametrize("relocate", [False, True])
@pytest.mark.parametrize(("demand", "deliveries", "capacity"), [(100, 12, 25), (0.1, 1, 0.3)])
def test_loads_that_fill_a_vehicle_exactly_share_it(demand, deliveries, capacity, relocate):
    # Three customers at each of four places: a full vehicle goes to each place and back.
    places = [(30, 0), (0, 40), (-50, 0), (50, 0)]
    customers = [(*place, demand) for place in places * 3]
    scenario = plane(customers, [(0, 0, 0)], deliveries=deliveries, vehicle_capacity=capacity)
    result = route(scenario, relocate)
    assert result.costs["routing"] == pytest.approx(deliveries * 2 * (30 + 40 + 50 + 50))


def test_loads_just_too_large_to_share_still_get_good_routes():
    customers = [(*place, 10.00001 / 3) for place in [(30, 0), (50, 0), (0, 40)] * 2]
    assert route(plane(customers, [(0, 0, 0)])).costs["routing"] == pytest.approx(2 * 120)


def test_a_stop_before_relocating_claims_no_saving():
    stop = threading.Event()
    stop.set()
    source = solve(load("retailer").with_parameters(vehicle_capacity=8000))
    found = study_routes(source, True, 0, None, stop)
    assert found.relocated is None
    assert "much longer than they need be. Relocating had not begun." in found.best.notices[0]


def test_a_saving_is_stated_only_against_routes_that_had_their_time(monkeypatch):
    # Direct lanes want a DC at either end; one tour from one DC is cheaper.
    customers, sites = [(0, 0, 5), (10, 0, 4), (5, 1, 1)], [(0, 0, 25), (10, 0, 26)]
    source = solve(plane(customers, sites, transport_weight=9))
    saving = 51 + 2 * math.hypot(5, 1) - (25 + 10 + 2 * math.hypot(5, 1))
    monkeypatch.setattr("lrp_core.routing.study._ROUTED_BEFORE_RELOCATING", 0.0)
    monkeypatch.setattr("lrp_core.routing.relocation._IDLE_FINALS", 1)
    assert "Allow more time" in route(source, True, time_limit=600).notices[0]
    assert f"Relocating saves {saving:.0f} " in route(source, True).notices[0]
