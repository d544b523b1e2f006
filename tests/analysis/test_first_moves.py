"""First moves and near-optimal networks against brute force, and other studies with sizes."""

import json
from threading import Event

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from lrp_core import (
    InputError,
    alternatives,
    first_moves,
    greenfield,
    load,
    route,
    solve,
    sweep,
)
from lrp_core.analysis.batch import Batch
from lrp_core.analysis.differences import differing_inputs
from lrp_core.analysis.outage import stress
from lrp_core.analysis.today import price_today
from lrp_core.analysis.tornado import tornado
from lrp_core.analysis.towns import stand_ins
from lrp_core.reports.case_tables import alternatives_finding, first_moves_table
from tests.oracle_changes import CLOSED, ChangeOracle, changing_scenario
from tests.samples import DATA, on_a_line, one_move, three_towns, with_sizes

SIZES = DATA / "cases" / "sizes.json"


@given(st.integers(0, 10_000))
def test_first_moves_against_brute_force(seed):
    document = changing_scenario(seed, ["sizes", "least", "peak", "one_off"])
    oracle, scenario = ChangeOracle(document), load(document)
    assume(scenario.todays_sites and (networks := oracle.networks()))
    for point in first_moves(scenario, method="exact"):
        most = point.parameters["max_changes"]
        costs = [
            cost
            for states, cost in networks.items()
            if most is None
            or sum(a != b for a, b in zip(states, oracle.today, strict=True)) <= most
        ]
        found = point.result.total_cost if point.result else point.status
        assert found == (pytest.approx(min(costs), rel=1e-6, abs=1e-6) if costs else "infeasible")


@given(st.integers(0, 10_000))
def test_alternatives_against_brute_force(seed):
    document = changing_scenario(seed, ["sizes", "peak", "one_off", "limit"], most_sites=4)
    document["parameters"]["min_volume"] = 1e-3  # so that no network has a DC that serves nobody
    by_sites = {}
    for states, cost in ChangeOracle(document).networks().items():
        opened = tuple(state is not CLOSED for state in states)
        by_sites[opened] = min(cost, by_sites.get(opened, cost))
    assume(by_sites)
    best = min(by_sites.values())
    near = sorted(cost for cost in by_sites.values() if cost <= best + 0.5 * abs(best))
    found = alternatives(load(document), 0.5, 4, "exact")
    assert [each.total_cost for each in found.results] == pytest.approx(near[:4], rel=1e-5)
    assert len({tuple(each.open_sites) for each in found.results}) == len(found.results)
    assert found.complete == (len(near) < 4)
    assert all(each.lower_bound <= best + 1e-6 * abs(best) + 1e-7 for each in found.results)


def test_what_each_change_adds():
    scenario = one_move(dc_count=None)
    today = price_today(scenario, ["old"], {"shop": "old"}).result
    table = first_moves_table(first_moves(scenario), today)
    assert list(table["Best network"]) == ["Keep today's network.", "Open new."]
    # With both rents 140 a year are saved. Closing "old" would save 100 more, which is too little.
    assert table.iloc[1, 2:6].tolist() == pytest.approx([140, 200, 243.781, 243.781], abs=1e-3)


def test_what_changes_may_cost_leaves_out_what_moving_customers_saves():
    scenario = three_towns(discount_rate=0).with_today(["west"], dict.fromkeys("abc", "east"))
    scenario = scenario.with_column("fixed_cost", np.array([7, 100]))
    today = price_today(scenario, ["west", "east"], dict.fromkeys("abc", "east")).result
    table = first_moves_table(first_moves(scenario), today)
    # Today costs 277, the best use of its DCs 117, and West alone 77.
    assert table.iloc[0, 1:3].tolist() == ["Keep today's DCs, and move 2 customers.", 160]
    assert table.iloc[1, 1:5].tolist() == ["Close east.", 200, 40, 5 * 40]


def test_a_move_without_a_one_off_cost_is_marked():
    scenario = one_move(dc_count=None).inheriting("opening_cost")
    today = price_today(scenario, ["old"], {"shop": "old"}).result
    row = first_moves_table(first_moves(scenario), today).iloc[1]
    assert (row["Best network"], row["Payback"]) == (
        "Open new. No one-off cost is given for new.",
        "",
    )


def test_the_sites_that_near_networks_share():
    sites = {"hub": (0, 1), "north": (100, 10), "near": (101, 10), "far": (150, 10)}
    scenario = on_a_line(
        {"a": (0, {"demand": 5}), "b": (100, {"demand": 1})},
        {id_: (at, {"fixed_cost": rent}) for id_, (at, rent) in sites.items()},
    )
    found = alternatives(scenario, within=0.1)
    assert [(each.total_cost, each.status) for each in found.results] == [
        (11, "optimal"),
        (12, "feasible"),
    ]
    assert alternatives_finding(found, 0.1) == (
        "These 2 are all the networks within 10% of the best. They all have hub."
    )


def test_a_stopped_list_is_not_called_complete():
    stop = Event()
    found = alternatives(load(SIZES), stop=stop, progress=lambda *_: stop.set())
    assert (len(found.results), found.complete) == (1, False)


def test_what_the_studies_refuse():
    for study, words in (
        (lambda: first_moves(three_towns()), "today's network"),
        (lambda: first_moves(one_move(), 0), "not 0"),
        (lambda: alternatives(one_move(), 2), "such as 0.02"),
        (lambda: alternatives(one_move(), count=1), "from 2"),
    ):
        with pytest.raises(InputError, match=words):
            study()


def test_the_commands(lrp):
    points = json.loads(lrp("first-moves", SIZES, "--max-changes", 2, "--json")[1])
    assert [point["total_cost"] for point in points[1:]] == pytest.approx(
        [10_484_105.526, 10_209_410.467, 9_761_412.822]
    )
    assert "Open Nashville, TN (Medium)." in lrp("first-moves", SIZES, "--max-changes", 1)[1]
    found = json.loads(lrp("alternatives", SIZES, "--within", "1%", "--count", 3, "--json")[1])
    opened = [{dc["id"] for dc in result["dcs"]} for result in found["results"]]
    assert (len(opened), set(found["shared_sites"])) == (3, set.intersection(*opened))
    assert "within 1% of the best" in lrp("alternatives", SIZES, "--within", "1%")[1]
    said = lrp("solve", SIZES, "--set", "max_changes=1")[1]
    assert "Nashville" in said and "$6.19M" in said


def growing(**parameters):
    """West runs size S for 6 units, and East size L for 2."""
    sizes = [{"id": "S", "capacity": 7, "fixed_cost": 1}, {"id": "L", "fixed_cost": 5}]
    scenario = three_towns(**parameters).with_sizes({"west": sizes, "east": sizes})
    return scenario.with_today(["west", "east"], sizes={"west": "S", "east": "L"})


def test_today_is_priced_at_its_sizes_with_the_rules_that_it_breaks():
    scenario = growing(peak_factor=1.5, min_volume=3, opening_cost=9)
    today = price_today(scenario, ["west", "east"], {"a": "west", "b": "west", "c": "east"})
    assert (today.result.total_cost, today.result.sizes) == (16, {"west": "S", "east": "L"})
    assert list(today.breaches) == [
        "Over capacity at the peak: west by 2 (28.6%).",
        "Below the least volume: east by 1.",
    ]


def test_an_outage_is_met_within_the_sizes_that_were_chosen():
    result = solve(growing(lost_sale_cost=100))
    assert result.sizes == {"west": "S", "east": "S"}
    assert [outage.demand_lost for outage in stress(result, Batch())] == [1, 1]


def test_the_tornado_scales_the_sizes_too():
    swings = {swing.key: swing.changes for swing in tornado(growing(), Batch())[1]}
    assert swings["fixed_cost"] == pytest.approx((-0.4, 0.4))


def test_a_sweep_over_the_horizon_finds_where_the_change_pays():
    points = sweep(one_move(), {"horizon": [2, 3]})
    assert [point.result.open_sites for point in points] == [["old"], ["new"]]


def test_compare_names_the_sizes_that_differ():
    other = growing().with_sizes({"west": [{"id": "S", "capacity": 9, "fixed_cost": 1}]})
    rows = differing_inputs([growing(), other])
    assert next(row for title, row in rows.items() if "west (S): capacity" in title) == ["7", "9"]
    assert "west (L)" in rows["Sizes"][0]


def test_greenfield_leaves_out_what_belongs_to_the_sites():
    for point in greenfield(with_sizes(), 2):
        assert not point.result.sizes and "one_off" not in point.result.costs


def test_a_new_town_has_the_figures_of_one_size():
    found = stand_ins(load(SIZES))
    assert (found["capacity"], found["opening_cost"], found["handling_cost"]) == (
        45_000,
        900_000,
        10,
    )


@pytest.mark.parametrize("seed", range(8))
def test_relocated_routes_keep_sizes_volumes_and_the_limit(seed):
    scenario = with_sizes().with_parameters(
        vehicle_capacity=300, max_changes=seed % 4, route_cost=9000 * (seed // 4)
    )
    result, rows = route(scenario, True, seed=seed), scenario.sites.to_rows()
    assert len(result.evaluation.changes) <= seed % 4
    for dc in result.dcs:
        row = rows[scenario.sites.index[dc.id]]
        row |= next((size for size in row.get("sizes", []) if size["id"] == dc.size), {})
        assert row.get("min_volume", 20) <= dc.demand <= (row["capacity"] or 1e9) / 1.25
