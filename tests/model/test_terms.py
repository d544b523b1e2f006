"""The terms agree with each other, and a change to one reaches all that reads it."""

import numpy as np
import pytest

from lrp_core import evaluate, load
from lrp_core.analysis.surcharges import Surcharges
from lrp_core.model.coefficients import lane_costs, unit_costs
from lrp_core.model.customers import cost_to_serve
from lrp_core.model.inputs.parameters import PARAMETERS
from lrp_core.model.result import parts_of
from lrp_core.model.terms import freight
from lrp_core.model.terms.registry import PARTS
from lrp_core.model.terms.term import unit_cost_part
from tests.samples import three_towns

ASSIGNMENTS = {"a": "west", "b": "west", "c": "east"}
EVERYONE, BOTH_SITES = np.arange(3), np.arange(2)


def test_the_solvers_coefficients_add_up_to_the_evaluated_cost():
    scenario = load("retailer").inheriting("capacity", "supply_limit")
    scenario = scenario.with_parameters(dc_count=1, capacity=None, handling_cost=1.5)
    site, customers = scenario.sites.ids[0], np.arange(len(scenario.customers))
    cost, lanes = lane_costs(scenario, customers, np.array([0]))
    assert lanes.allowed.all()
    for at, supplier in enumerate(scenario.suppliers.ids):
        assignments = dict.fromkeys(scenario.customers.ids, site)
        result = evaluate(scenario, [site], assignments, {site: supplier})
        volume, unit = scenario.demand.sum(), unit_costs(scenario)[0]
        pooled = scenario.sourcing.inventory.pooling_rate[0, at] * np.sqrt(volume)
        expected = result.costs["fixed"] + cost.sum() + (unit[at] - unit.min()) * volume + pooled
        assert result.total_cost == pytest.approx(expected, rel=1e-12)


def test_a_lanes_cost_leaves_out_the_time_that_its_dc_is_down():
    scenario = three_towns(downtime=10, emergency_cost=99, handling_cost=2)
    cost, _ = lane_costs(scenario, EVERYONE, BOTH_SITES)
    assert cost == pytest.approx(np.array([[10, 145], [11, 20], [58, 4]]))


def test_lanes_obey_the_distance_limit_and_solvers_also_the_pins():
    scenario = three_towns(max_distance=20).with_pins({"b": "east"})
    lanes = freight.lanes(scenario, EVERYONE[:, None], BOTH_SITES[None, :])
    assert lanes.allowed.tolist() == [[True, False], [True, True], [False, True]]
    assert lanes.freight.tolist() == [[0, 0], [10, 20], [0, 0]]
    assert lane_costs(scenario, EVERYONE, BOTH_SITES)[1].allowed[1].tolist() == [False, True]


def test_a_new_cost_per_unit_needs_only_its_part(monkeypatch):
    def figures():
        scenario = three_towns()
        result = evaluate(scenario, ["west", "east"], ASSIGNMENTS)
        return (
            result,
            cost_to_serve(result.evaluation),
            lane_costs(scenario, EVERYONE, BOTH_SITES)[0],
            Surcharges.of(result.evaluation).lanes,
        )

    toll = unit_cost_part(
        "toll",
        label="Tolls",
        hint="the toll",
        per_unit=lambda _: np.array([[1.0], [4.0]]),
        used=lambda _: True,
        zeroed_by="",
    )
    plain, *before = figures()
    monkeypatch.setitem(PARTS, "toll", toll)
    result, *after = figures()
    to_serve, lanes, surcharges = (new - old for new, old in zip(after, before, strict=True))
    assert result.costs == plain.costs | {"toll": 6 * 1 + 2 * 4}
    assert (parts_of([result])["toll"], result.to_dict()["format"]) == ("Tolls", 2)
    assert to_serve == pytest.approx([5, 1, 8])
    assert lanes.tolist() == [[5, 20], [1, 4], [2, 8]]
    assert surcharges.tolist() == [[0, 3], [0, 3], [-3, 0]]


def test_each_part_names_an_input_that_removes_it():
    busy = three_towns(
        **{"inventory_weight": 1, "inbound_unit_cost": 1, "handling_cost": 1, "price_premium": 1},
        **{"surge": 20, "downtime": 5, "emergency_cost": 99},
    )
    costs = evaluate(busy, ["west", "east"], ASSIGNMENTS).costs
    for part in (part for part in PARTS.values() if part.zeroed_by):
        assert part.zeroed_by in PARAMETERS
        if costs.get(part.key):
            without = busy.inheriting(part.zeroed_by).with_parameters(**{part.zeroed_by: 0})
            assert not evaluate(without, ["west", "east"], ASSIGNMENTS).costs.get(part.key)
