import json
from dataclasses import replace

import numpy as np
import pytest

from lrp_core import load, solve
from tests.samples import on_a_line, three_towns

pytestmark = pytest.mark.parametrize("method", ["exact", "ga", "ga-paper", "sa"])


def in_other_money(scenario, factor):
    scaled = ("transport_weight", "order_cost", "holding_cost")
    changes = {key: factor * scenario.parameters[key] for key in scaled}
    return scenario.with_parameters(**changes).with_column(
        "fixed_cost", factor * scenario.values("fixed_cost")
    )


@pytest.mark.parametrize("factor", [1e6, 1e-6])
@pytest.mark.parametrize("capacity", [None, 50_000])
def test_the_unit_of_money_does_not_matter(method, factor, capacity):
    scenario = load("daskin49").with_parameters(capacity=capacity)
    usual, scaled = solve(scenario, method), solve(in_other_money(scenario, factor), method)
    assert scaled.assignments == usual.assignments
    assert scaled.total_cost == pytest.approx(factor * usual.total_cost)


def test_a_huge_capacity_equals_none(method):
    scenario = load("daskin49")
    limited = solve(scenario.with_parameters(capacity=1e12), method)
    assert limited.assignments == solve(scenario, method).assignments


def test_all_demands_zero(method):
    scenario = load("daskin49")
    result = solve(scenario.with_column("demand", np.zeros(49)), method)
    assert result.total_cost == pytest.approx(np.sort(scenario.values("fixed_cost"))[:6].sum())


def test_customers_at_one_point_share_one_dc(method):
    customers = {str(n): (5, {"demand": 100}) for n in range(4)}
    sites = {"x": (5, {"fixed_cost": 2}), "y": (5, {"fixed_cost": 1})}
    result = solve(on_a_line(customers, sites, inventory_weight=1), method)
    assert set(result.assignments.values()) == {"y"}


def test_one_site(method):
    scenario = three_towns()
    only = replace(
        scenario, sites=scenario.sites.take([0]), distance_table=scenario.distance_table[:, :1]
    )
    assert solve(only, method).total_cost == 7 + 10 + 60


def test_as_many_dcs_as_sites(method):
    result = solve(load("daskin49").with_parameters(dc_count=49, inventory_weight=0), method)
    assert (len(result.open_sites), result.costs["outbound"]) == (49, 0)


def test_no_inventory_cost_gives_strict_json_without_an_order_quantity(method):
    result = solve(load("daskin49").with_parameters(inventory_weight=0), method)
    document = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert {dc["order_quantity"] for dc in document["dcs"]} == {None}
    assert result.costs["working_inventory"] == result.costs["safety_stock"] == 0


def test_a_low_yield_of_zero(method):
    result = solve(load("daskin49").with_parameters(low_yield=0), method)
    volumes = np.array([dc.demand for dc in result.dcs])
    steady = np.sqrt(2 * 10.05 * 10 * volumes).sum()
    assert result.costs["working_inventory"] == pytest.approx(steady / 0.75**0.5)


def test_a_dear_site_named_0_that_is_forced_open_is_charged(method):
    sites = {"0": (50, {"fixed_cost": 1e6, "status": "open"}), "1": (0, {"fixed_cost": 1})}
    result = solve(on_a_line({"a": (0, {"demand": 1})}, sites), method)
    assert (result.open_sites, result.total_cost) == (["0", "1"], 1e6 + 1)
