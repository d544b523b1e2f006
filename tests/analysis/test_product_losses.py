"""Losing a DC or a supplier of a design with products."""

import itertools
import json
import threading

import numpy as np
import pytest

from lrp_core import evaluate, load, solve
from lrp_core.analysis import takeover
from lrp_core.analysis.batch import Batch
from lrp_core.analysis.outage import outages_of, stress, stress_suppliers
from lrp_core.cli import main
from lrp_core.io.scenario_file import scenario_to_json
from lrp_core.reports.study_tables import outage_table
from tests.analysis.product_cases import ONLY_FREIGHT, as_products, cold_and_dry

BOTH, NEAREST = ["west", "east"], {"a": "west", "b": "east"}


def by_id(outages):
    return {outage.id: outage for outage in outages}


def test_streams_move_only_to_dcs_that_may_hold_them():
    scenario = cold_and_dry(east={"products": ["Dry"]}, emergency_cost=100)
    result = evaluate(scenario, BOTH, {"a": "west", "b": {"Dry": "east", "Cold": "west"}})
    outages = stress(result, Batch())
    west = by_id(outages)["west"]
    assert west.extra_cost == 5 * 10 + 1 * 100 + 2 * (100 - 8)
    assert (west.demand_lost, west.takeovers) == (3, (("east", 5),))
    (cold,) = outages_of(outages, "Cold")
    assert (cold.id, cold.fill_rate, cold.extra_cost) == ("west", 0, 284)
    assert outage_table(outages, result)["Products short"].tolist() == ["Cold", ""]


def test_a_dc_that_does_not_stock_a_product_cannot_take_it_over():
    central = {"a": "west", "b": {"Dry": "east", "Cold": "west"}}
    result = evaluate(cold_and_dry(emergency_cost=100), BOTH, central)
    (cold,) = outages_of(stress(result, Batch()), "Cold")
    assert (cold.id, cold.fill_rate, cold.extra_cost) == ("west", 0, 284)


def test_products_share_the_room_that_is_left_by_their_space():
    scenario = cold_and_dry(west={"capacity": 11}, lost_margin=30)
    east = by_id(stress(evaluate(scenario, BOTH, NEAREST), Batch()))["east"]
    # Dropping Cold at a, for 30, would make too little room, and at b it costs 2·28.
    assert east.extra_cost == 3 * 6 + 2 * 28 and east.proven


def test_the_only_supplier_of_a_product_is_lost():
    suppliers = [{"id": "farm", "products": ["Cold"]}, {"id": "mill", "products": ["Dry"]}]
    scenario = cold_and_dry(suppliers=suppliers)

    def farm(**prices):
        result = evaluate(scenario.with_parameters(**prices), BOTH, NEAREST)
        return by_id(stress_suppliers(result, Batch()))["farm"]

    assert (farm().unpriced_demand, farm().fill_rate) == (3, pytest.approx(8 / 11))
    assert list(farm().products) == ["Cold"] and not farm().takeovers
    assert farm(**{"Cold.shortage_cost": 40, "Dry.shortage_cost": 1}).extra_cost == 3 * 40
    standby = farm(**{"Cold.shortage_cost": 40, "farm.standby_cost": 6})
    assert (standby.extra_cost, standby.takeovers) == (3 * 6, (("the standby source", 3),))


@pytest.mark.parametrize("study", [stress, stress_suppliers])
def test_one_plain_product_loses_what_none_does(study):
    scenario = load("retailer").with_parameters(emergency_cost=900)
    scenario = scenario.with_parameters(capacity=scenario.demand.sum() / 2.5)
    plain = solve(scenario, target_gap=0.02)
    same = evaluate(as_products(scenario), plain.open_sites, plain.assignments, plain.suppliers)
    expected = {id_: each.extra_cost for id_, each in by_id(study(plain, Batch())).items()}
    found = {id_: each.extra_cost for id_, each in by_id(study(same, Batch())).items()}
    assert found == pytest.approx(expected, rel=2e-4)


def random_case(seed):
    """Two customers and products, three DCs and suppliers, and a design that fills them."""
    random = np.random.default_rng(seed)
    demand, space = random.integers(1, 9, (2, 2)), random.choice([0.5, 1, 2], 2)
    factor, margin = random.choice([0.5, 1, 3], 2), random.integers(30, 90, 2)
    lanes, hauls = random.integers(0, 9, (2, 3)), random.integers(0, 6, (3, 3))
    dcs, sources = random.integers(3, size=(2, 2)), random.integers(3, size=(2, 3))
    used = np.array([[dc in row for dc in range(3)] for row in dcs])
    holds = used | (random.random((2, 3)) < 0.7)
    holds[0] |= ~holds.any(axis=0)
    supplies = np.array([[s in row for s in range(3)] for row in sources])
    supplies |= random.random((2, 3)) < 0.6
    supplies[0] |= ~supplies.any(axis=0)
    capacity = np.bincount(dcs.ravel(), (demand * space[:, None]).ravel(), 3) + random.integers(
        1, 9, 3
    )
    bought = np.take_along_axis(sources, dcs, 1)
    limit = np.bincount(bought.ravel(), demand.ravel(), 3) + random.integers(1, 9, 3)
    ids = np.array(["P", "Q"])
    document = {
        "format": 3,
        "parameters": ONLY_FREIGHT | {"inbound_factor": 1},
        "products": [
            {"id": id_, "space": space[p], "freight_factor": factor[p], "lost_margin": margin[p]}
            for p, id_ in enumerate("PQ")
        ],
        "customers": [
            {"id": f"c{c}", "demand": dict(zip("PQ", demand[:, c], strict=True))} for c in range(2)
        ],
        "sites": [
            {"id": f"d{d}", "capacity": capacity[d], "products": ids[holds[:, d]]} for d in range(3)
        ],
        "suppliers": [
            {"id": f"s{s}", "supply_limit": limit[s], "products": ids[supplies[:, s]]}
            for s in range(3)
        ],
        "distances": lanes,
        "supplier_distances": hauls,
    }
    result = evaluate(
        load(json.loads(json.dumps(document, default=lambda value: value.tolist()))),
        ["d0", "d1", "d2"],
        {f"c{c}": {id_: f"d{dcs[p, c]}" for p, id_ in enumerate("PQ")} for c in range(2)},
        {f"d{d}": {id_: f"s{sources[p, d]}" for p, id_ in enumerate("PQ")} for d in range(3)},
    )
    inbound = factor[:, None, None] * hauls.T  # products × DCs × suppliers
    usual = np.where(
        used, np.take_along_axis(inbound, sources[:, :, None], 2)[:, :, 0],
        np.where(supplies[:, None], inbound, np.inf).min(axis=2),
    )  # fmt: skip

    def ways(p, lost):
        """Yield one product's cost, volumes and orders for every way to deliver it."""
        ready = used[p] | (holds[p] & ~used.any(axis=0))  # it stocks the product, or is idle
        open_ = [d for d in range(3) if ready[d] and f"d{d}" != lost]
        selling = [s for s in range(3) if supplies[p, s] and f"s{s}" != lost]
        for chosen in itertools.product([None, *itertools.product(open_, selling)], repeat=2):
            if None not in chosen and chosen[0][0] == chosen[1][0] and chosen[0] != chosen[1]:
                continue
            cost, volumes, orders = 0, np.zeros(3), np.zeros(3)
            for c, way in enumerate(chosen):
                paid = factor[p] * lanes[c, dcs[p, c]] + usual[p, dcs[p, c]]
                if way is None:
                    cost += demand[p, c] * max(margin[p] - paid, 0)
                    continue
                d, s = way
                lane = max(factor[p] * lanes[c, d] + usual[p, d] - paid, 0)
                cost += demand[p, c] * (lane + max(inbound[p, d, s] - usual[p, d], 0))
                volumes[d] += space[p] * demand[p, c]
                orders[s] += demand[p, c]
            yield cost, volumes, orders

    def least(lost):
        return min(
            one[0] + other[0]
            for one, other in itertools.product(ways(0, lost), ways(1, lost))
            if (one[1] + other[1] <= capacity).all() and (one[2] + other[2] <= limit).all()
        )

    return result, least


@pytest.mark.parametrize("seed", range(25))
def test_every_loss_costs_what_brute_force_finds(seed):
    result, least = random_case(seed)
    for outage in (*stress(result, Batch()), *stress_suppliers(result, Batch())):
        assert outage.proven and outage.extra_cost == pytest.approx(least(outage.id))
        parts = sum(part.extra_cost for part in outage.products.values())
        assert parts == pytest.approx(outage.extra_cost)


def test_a_programme_that_had_to_be_cut_down_is_not_called_proven(monkeypatch):
    monkeypatch.setattr(takeover, "_MOST_LANES", 1)
    scenario = cold_and_dry(west={"capacity": 11}, lost_margin=30)
    east = by_id(stress(evaluate(scenario, BOTH, NEAREST), Batch()))["east"]
    assert east.extra_cost >= 3 * 6 + 2 * 28 and not east.proven


def test_a_stopped_study_has_no_findings():
    (stop := threading.Event()).set()
    assert stress(evaluate(cold_and_dry(), BOTH, NEAREST), Batch(stop=stop)) == []


def test_the_command_gives_one_products_part(tmp_path, capsys):
    path = tmp_path / "case.json"
    path.write_text(scenario_to_json(cold_and_dry(emergency_cost=100, dc_count=2)))
    assert main(["stress", str(path), "--product", "Cold", "--json"]) == 0
    costs = {row["id"]: row["extra_cost"] for row in json.loads(capsys.readouterr().out)}
    assert costs == {"east": 2 * 6, "west": 1 * 10}
    assert main(["stress", str(path), "--product", "Colt"]) != 0
    assert "Cold" in capsys.readouterr().err
