"""Routes that carry a customer's products together, by their space."""

from dataclasses import replace

import numpy as np
import pytest

from lrp_core import InputError, evaluate, load, route, solve
from lrp_core.model.customers import cost_to_serve
from lrp_core.model.design import Route
from lrp_core.model.evaluator import evaluate_design
from lrp_core.reports.route_summary import routes_against_lanes
from lrp_core.reports.route_tables import route_table
from tests.analysis.product_cases import ONLY_FREIGHT, as_products, cold_and_dry

pytest.importorskip("pyvrp")


def routed(assignments, capacity):
    scenario = cold_and_dry(vehicle_capacity=capacity, vehicle_cost=1)
    return route(evaluate(scenario, ["west", "east"], assignments))


def test_a_stop_has_one_load_of_all_its_products_by_space():
    result = routed({"a": "east", "b": "east"}, 14)
    (only,) = result.routes
    assert (sorted(only["stops"]), only["loads"], only["distance"]) == (["a", "b"], [7, 7], 20)
    assert len(routed({"a": "east", "b": "east"}, 13).routes) == 2  # though 11 units would fit
    assert route_table(result)["Load by space"].tolist() == [14]


def test_a_customer_is_visited_from_each_dc_that_serves_it():
    result = routed({"a": "west", "b": {"Dry": "east", "Cold": "west"}}, 3)
    brought = {}
    for trip in result.routes:
        for stop, load_ in zip(trip["stops"], trip["loads"], strict=True):
            key = trip["dc"], stop
            brought[key] = brought.get(key, 0) + load_ * trip["repeats"]
    assert brought == {("west", "a"): 7, ("west", "b"): 4, ("east", "b"): 3}
    assert result.costs["routing"] == 2 * 16 + 4
    assert cost_to_serve(result.evaluation).sum() == pytest.approx(result.total_cost)
    assert "more than one DC call at 1 customer." in routes_against_lanes(result)
    assert route(result).total_cost == result.total_cost


@pytest.mark.parametrize(
    ("routes", "fault"),
    [
        (
            [Route(0, (0, 1), (7, 2)), Route(1, (1,), (3,))],
            'of "west" bring "b" 2 at each delivery, not 4',
        ),
        ([Route(0, (0, 1), (7, 7))], 'of "east" bring "b" 0 at each delivery, not 3'),
        ([Route(0, (1,), (4,)), Route(1, (0, 1), (7, 3))], 'visits "a", which its DC does not'),
    ],
)
def test_routes_that_bring_the_wrong_volume_are_refused(routes, fault):
    result = routed({"a": "west", "b": {"Dry": "east", "Cold": "west"}}, 20)
    with pytest.raises(InputError, match=fault):
        evaluate_design(result.scenario, replace(result.design, routes=tuple(routes)))


def test_products_that_share_their_dcs_are_routed_as_one():
    plain = load("daskin49").with_parameters(vehicle_capacity=20_000)
    direct = solve(plain)
    halves = as_products(plain, {"A": 0.5, "B": 0.5})
    together = route(evaluate(halves, direct.open_sites, direct.assignments))
    assert together.costs["routing"] == pytest.approx(route(direct).costs["routing"])


def test_relocating_moves_the_dc_to_the_goods_that_take_the_space():
    scenario = load(
        {
            "format": 3,
            "parameters": ONLY_FREIGHT | {"dc_count": 1, "vehicle_capacity": 10, "vehicle_cost": 1},
            "products": [{"id": "Foam", "space": 10}, {"id": "Nails", "space": 0.5}],
            "customers": [
                {"id": "a", "x": 0, "y": 0, "demand": {"Nails": 20}},
                {"id": "b", "x": 10, "y": 0, "demand": {"Foam": 5}},
            ],
            "sites": [{"id": "west", "x": 0, "y": 0}, {"id": "east", "x": 10, "y": 0}],
        }
    )
    kept, moved = route(scenario), route(scenario, relocate=True)
    assert (kept.open_sites, kept.costs["routing"]) == (["west"], 5 * 20)
    assert (moved.open_sites, moved.costs["routing"]) == (["east"], 1 * 20)
    assert np.isclose(kept.total_cost - moved.total_cost, 80)
