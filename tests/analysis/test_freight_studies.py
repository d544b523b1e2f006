"""The studies, on scenarios with a tariff, crossings, quotes and emissions."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_core import (
    InfeasibleError,
    greenfield,
    load,
    price_network,
    route,
    solve,
    sweep,
    with_greenfield_sites,
)
from lrp_core.analysis.batch import Batch
from lrp_core.analysis.differences import differing_inputs
from lrp_core.analysis.failures import simulate_outages
from lrp_core.analysis.outage import stress
from lrp_core.analysis.sea import crosses_the_sea, sea_warning
from lrp_core.analysis.today import price_today
from lrp_core.analysis.tornado import tornado
from lrp_core.figures.sweeps import cost_of_emissions
from lrp_core.io.scenario_file import scenario_to_dict
from lrp_core.model.customers import cost_to_serve
from lrp_core.model.distances import unit_vectors
from lrp_core.reports.caveats import all_warnings
from tests.oracle import Oracle, with_everything
from tests.samples import DATA, on_a_line

TARIFF = load(DATA / "cases" / "tariff.json")
TOWNS = {
    "Paris": (48.85, 2.35), "London": (51.5, -0.1), "Rome": (41.9, 12.5), "Berlin": (52.5, 13.4),
    "Madrid": (40.4, -3.7), "Palma": (39.57, 2.65), "Chicago": (41.88, -87.63),
    "Detroit": (42.33, -83.05), "Miami": (25.76, -80.2), "Houston": (29.76, -95.37),
    "off San Francisco": (37.77, -122.55), "Los Angeles": (34.05, -118.24), "Moscow": (55.75, 37.6),
    "Beijing": (39.9, 116.4), "Calais": (50.95, 1.85), "Dover": (51.13, 1.3),
    "Leeds": (53.8, -1.55), "Lyon": (45.76, 4.84), "Tallinn": (59.44, 24.75),
    "San Diego": (32.72, -117.16), "Helsinki": (60.17, 24.94),
}  # fmt: skip


def across_the_channel(**more):
    def row(name, zone):
        return {"id": name, "latitude": TOWNS[name][0], "longitude": TOWNS[name][1], "zone": zone}

    places = [
        row("Paris", "France"),
        row("Lyon", "France"),
        row("London", "UK"),
        row("Leeds", "UK"),
    ]
    parameters = {"dc_count": 1, "lost_sale_cost": None, "distance_unit": "km"}
    customers = [place | {"demand": 100} for place in places]
    return load({"parameters": parameters, "customers": customers, "sites": places[:1]} | more)


@pytest.mark.parametrize(
    ("lane", "is_sea"),
    [
        *(
            (lane, True)
            for lane in (
                "Paris-London",
                "Madrid-Palma",
                "Madrid-Rome",
                "Calais-Dover",
                "Tallinn-Helsinki",
            )
        ),
        *(
            (lane, False)
            for lane in (
                "Paris-Berlin",
                "Chicago-Detroit",
                "off San Francisco-Los Angeles",
                "Moscow-Beijing",
                "Berlin-Moscow",
                "Paris-Rome",
                "Paris-Paris",
                "Los Angeles-San Diego",
            )
        ),
    ],
)
def test_known_lanes_over_land_and_sea(lane, is_sea):
    ends = (unit_vectors(*np.array([TOWNS[town]]).T) for town in lane.split("-"))
    assert crosses_the_sea(*ends).tolist() == [is_sea]


def test_the_sea_warning_ends_with_a_crossing_a_quote_or_a_table():
    warning = sea_warning(solve(across_the_channel()).evaluation)
    assert (
        "2 lanes, with 50.0% of demand, cross the sea" in warning and "Paris to London" in warning
    )
    assert warning in all_warnings(solve(across_the_channel()))
    for cover in (
        {"crossings": [{"from": "UK", "to": "*", "cost": 0}]},
        {"rates": [[None], [None], [3], [4]]},
        {"distances": [[0], [460], [470], [780]]},
    ):
        assert sea_warning(solve(across_the_channel(**cover)).evaluation) == ""


def test_towns_pay_the_crossings_of_their_own_country():
    scenario = across_the_channel(crossings=[{"from": "UK", "to": "*", "cost": 500}])
    chosen = greenfield(scenario, 2)[1].result
    assert sorted(chosen.scenario.sites.fact("zone").values()) == ["France", "UK"]
    more = with_greenfield_sites(
        load(scenario_to_dict(scenario) | {"rates": [[0]] + [[None]] * 3}), chosen
    )
    assert more.rates.shape == (4, 3) and len(more.sites.fact("zone")) == 3
    assert solve(more.with_parameters(dc_count=3)).costs["outbound"] < 500 * 100


def test_routes_pay_crossings_but_no_tariff():
    scenario = across_the_channel(crossings=[{"from": "UK", "to": "*", "cost": 5}])
    scenario = scenario.with_parameters(vehicle_capacity=400, vehicle_cost=1)
    plain, billed = (
        route(scenario),
        route(scenario.with_parameters(shipment_cost=70), relocate=True),
    )
    assert billed.costs == pytest.approx(plain.costs)
    assert (billed.costs["crossings"], "outbound" in billed.costs) == (1000, False)
    assert np.nansum(cost_to_serve(billed.evaluation)) == pytest.approx(billed.total_cost)


def test_losing_a_dc_costs_the_rise_in_billed_freight():
    customers = {"a": (0, {"demand": 10, "zone": "W", "shipment_size": 5})}
    sites = {"west": (0, {"zone": "W"}), "east": (30, {"zone": "E"}), "far": (31, {"zone": "W"})}
    scenario = on_a_line(
        customers, sites, dc_count=3, minimum_charge=40, emission_rate=1, carbon_price=900
    )
    result = solve(scenario.with_crossings([{"from": "E", "to": "*", "cost": 6}]))
    worst = stress(result, Batch())[0]
    assert (worst.site, worst.takeovers) == ("west", (("far", 10),))
    assert worst.extra_cost == pytest.approx(10 * (31 - 40 / 5))


def test_simulated_outages_agree_with_the_formula():
    result = solve(
        load(DATA / "cases" / "rate_card.json").with_parameters(downtime=10, emergency_cost=400)
    )
    moments = simulate_outages(result.evaluation)
    assert moments.mean == pytest.approx(result.costs["outages"], abs=2 * moments.margin)


def test_todays_network_is_priced_over_a_forbidden_crossing_and_beyond_own_limits():
    customers = {
        "a": (10, {"demand": 2, "zone": "A"}),
        "b": (20, {"demand": 1, "max_distance": 15}),
    }
    scenario = on_a_line(customers, {"dc": (0, {"zone": "B"})}, shipment_cost=3)
    scenario = scenario.with_crossings([{"from": "A", "to": "B", "cost": None}])
    for known in ({"a": "dc", "b": "dc"}, {}):
        today = price_today(scenario, ["dc"], known)
        assert today.result.total_cost == pytest.approx(2 * 13 + 23)
        assert [breach.split(":")[0] for breach in today.breaches] == [
            "Served over a forbidden crossing",
            "Beyond the distance limit of 15 mi, by up to 5 mi",
        ]


@given(st.integers(0, 10**9))
def test_any_network_is_priced_and_studied(seed):
    scenario, oracle = load(document := with_everything(seed)), Oracle(document)
    sites = scenario.sites.ids[:2]
    for known in ({}, dict.fromkeys(scenario.customers.ids, sites[0])):
        assert price_today(scenario, sites, known).trouble == ""
    with suppress(InfeasibleError):
        best = solve(scenario, "exact")
        assert all(outage.extra_cost >= 0 for outage in stress(best, Batch()))
        if best.open_sites:
            again = price_network(scenario, best.open_sites)
            assert sum(oracle.costs_of(again).values()) == pytest.approx(best.total_cost, abs=1e-6)


def test_a_dearer_tonne_never_raises_emissions_and_gives_the_curve():
    points = sweep(TARIFF, {"carbon_price": [0, 120, 1000, 5000]})
    tonnes = [point.result.emissions for point in points]
    assert tonnes == sorted(tonnes, reverse=True) and tonnes[0] > tonnes[-1]
    curve = cost_of_emissions(points, TARIFF.wording)["data"][0]
    assert (curve["x"][-1], curve["y"][-1]) == pytest.approx(
        (tonnes[0], points[0].result.total_cost)
    )
    assert list(curve["y"]) == sorted(curve["y"], reverse=True)


def test_the_tornado_ranks_only_what_is_in_use():
    keys = {swing.key for swing in tornado(TARIFF, Batch())[1]}
    assert {"shipment_cost", "shipment_size", "carbon_price", "max_distance"} <= keys
    assert not {"shipment_size", "freight_factor"} & {
        s.key for s in tornado(load("retailer"), Batch())[1]
    }


def test_compare_names_crossings_zones_and_quotes():
    other = load(DATA / "cases" / "rate_card.json").with_crossings(
        [{"from": "*", "to": "West", "cost": 20}]
    )
    other = other.replacing(
        sites=other.sites.with_fact("zone", {**other.sites.fact("zone"), "Austin, TX": "South"})
    )
    assert differing_inputs([TARIFF, other]) == {
        "Quoted rates": ["none", "table"],
        "Zones": [f"site Austin, TX in {zone} and 59 unchanged" for zone in ("Middle", "South")],
        "Crossing between West and any other zone ($ per pallet)": ["18", "20"],
        "Crossing between West and East ($ per pallet)": ["forbidden", "none"],
    }


def test_a_free_crossing_within_a_zone_says_that_its_lanes_go_by_road():
    document = scenario_to_dict(across_the_channel())
    for table in ("customers", "sites"):
        document[table] = [row | {"zone": "Europe"} for row in document[table]]
    result = solve(load(document | {"crossings": [{"from": "Europe", "to": "Europe", "cost": 0}]}))
    assert not [said for said in all_warnings(result) if "sea" in said or "crossing" in said]


def test_a_design_that_escapes_dear_quotes_says_so():
    document = scenario_to_dict(
        on_a_line({"a": (10, {"demand": 1})}, {"old": (0, {}), "new": (25, {})})
    )
    result = solve(load(document | {"rates": [[20, None]]}))
    assert any("the tariff is 50.0% below the quotes" in said for said in all_warnings(result))
    fair = solve(load(document | {"rates": [[10.5, None]]}).with_forced_sites(closed=["old"]))
    assert not any("quote" in said for said in all_warnings(fair))
