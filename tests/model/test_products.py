import json
import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_core import (
    InfeasibleError,
    InputError,
    evaluate,
    load,
    route,
    solve,
    split_large_customers,
    sweep,
    write_report,
)
from lrp_core.io.scenario_file import scenario_to_json
from lrp_core.model import customers
from tests.oracle_products import product_scenario


def document(**changes):
    """Two customers 10 apart, each beside a site. Only the first site has a cold store."""
    plain = {"inbound_fixed_cost": 0, "inbound_unit_cost": 0, "low_yield": 100, "order_cost": 0}
    stock = {"inventory_weight": 1, "safety_factor": 2, "holding_cost": 5, "handling_cost": 3}
    return {
        "format": 3,
        "parameters": plain | stock | {"dc_count": None, "transport_weight": 1, "lost_margin": 90},
        "products": [
            {"id": "Dry", "space": 2},
            {"id": "Cold", "holding_cost": 7, "freight_factor": 1.5, "stocking_cost": 40},
        ],
        "customers": [
            {"id": "a", "x": 0, "y": 0, "demand": {"Dry": 16, "Cold": 5}},
            {"id": "b", "x": 10, "y": 0, "demand": {"Dry": 9, "Cold": 4}},
        ],
        "sites": [
            {"id": "A", "x": 0, "y": 0, "fixed_cost": 20, "holding_cost": 1},
            {"id": "B", "x": 10, "y": 0, "fixed_cost": 30, "products": ["Dry"]},
        ],
    } | changes


LOCAL = {"a": "A", "b": {"Dry": "B", "Cold": "A"}}


def test_costs_by_hand():
    result = evaluate(load(document()), ["A", "B"], LOCAL)
    assert {part: cost for part, cost in result.costs.items() if cost} == pytest.approx(
        {
            "fixed": 50,
            "outbound": 1.5 * 10 * 4,
            # The product's holding cost beats the site's, which beats the common one.
            "safety_stock": 2 * (1 * math.sqrt(16) + 5 * math.sqrt(9) + 7 * math.sqrt(5 + 4)),
            "handling": 3 * (2 * 25 + 9),
            "stocking": 40,
        }
    )
    assert result.evaluation.volume.tolist() == [2 * 16 + 9, 2 * 9]
    written = result.to_dict()
    assert written["assignments"] == {"a": {"Dry": "A", "Cold": "A"}, "b": LOCAL["b"]}
    assert [[(p["id"], p["demand"]) for p in dc["products"]] for dc in written["dcs"]] == [
        [("Dry", 16), ("Cold", 9)],
        [("Dry", 9)],
    ]
    assert result.of_product("Cold").total_cost == pytest.approx(60 + 42 + 27 + 40)


def test_cost_to_serve_shares_a_site_by_space_and_stock_within_the_product():
    shares = customers.cost_to_serve(evaluate(load(document()), ["A", "B"], LOCAL).evaluation)
    cold_at_b = 4 * (15 + 3) + 4 / 9 * (42 + 40) + 4 / 41 * 20
    assert shares[[1, 3]] == pytest.approx([9 * 6 + 30 + 30, cold_at_b])


def test_a_value_is_the_customers_then_the_products_then_the_common_one():
    given = document()
    given["products"][1]["lost_margin"] = 50
    given["customers"][0]["lost_margin"] = {"Dry": 7}
    assert load(given).values("lost_margin").tolist() == [7, 90, 50, 50]
    edited = load(given).with_parameters(**{"Cold.lost_margin": None, "Dry.demand_factor": 2})
    assert edited.values("lost_margin").tolist() == [7, 90, np.inf, np.inf]
    assert edited.demand.tolist() == [32, 18, 5, 4]


def test_a_pin_binds_only_what_its_site_can_hold():
    result = solve(load(document()).with_pins({"a": "B"}))
    assert result.assignments["a"] == {"Dry": "B", "Cold": "A"}


@pytest.mark.parametrize(
    ("assignments", "parameters", "fault"),
    [
        ({"b": "B"}, {}, '"b · Cold" is served from "B", which cannot hold that product'),
        (LOCAL, {"one_dc_per_customer": True}, "must have one DC (one_dc_per_customer), unlike: b"),
        (LOCAL, {"capacity": 40}, 'DC "A" serves 41, above its capacity of 40'),
        (LOCAL, {"supply_limit": 33}, "34 is ordered"),
    ],
)
def test_a_design_that_breaks_a_rule_is_refused(assignments, parameters, fault):
    with pytest.raises(InputError, match=re.escape(fault)):
        evaluate(load(document()).with_parameters(**parameters), ["A", "B"], assignments)


def customer(**row):
    return {"customers": [{"id": "a", "x": 0, "y": 0, "demand": {"Dry": 1}} | row]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (customer(demand={"Dyr": 1}), 'Customer "a", demand: Unknown product "Dyr". Did you mean'),
        (customer(demand={"Dry": -1}), 'Customer 1 ("a"): demand of "Dry" must be a number of 0'),
        (customer(demand=5), "demand is given for each"),
        (customer(demand={"Dry": 0}), "No customer has a demand above 0"),
        (customer(current_dc={"Dry": "Z"}), 'Customer "a", current_dc: Unknown site "Z"'),
        (customer(x={"Dry": 1}), "x must be a number"),
        ({"products": None}, '"Dry" is named as a product, but the scenario lists none'),
        ({"products": [{"id": f"p{n}"} for n in range(31)]}, "31 products; the limit is 30"),
        ({"products": [{"id": "Dry", "capacity": 1}]}, 'Product 1 ("Dry"): Unknown key "capacity"'),
        ({"suppliers": [{"id": "S", "products": ["Dry"]}]}, "No supplier supplies Cold"),
        ({"suppliers": [{"id": "S", "products": "Dry"}]}, "products must be a list"),
        ({"products": [{"id": "Dry", "high_yield": 50}, {"id": "Cold"}]}, 'Product "Dry": low_y'),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(document(**changes))


def test_what_stands_in_the_way_of_a_product_is_named():
    scenario = load(document()).with_parameters(lost_margin=None, lost_sale_cost=None)
    with pytest.raises(InfeasibleError, match="no site that may open can hold that product"):
        solve(scenario.with_forced_sites(closed=["A"]))
    apart = scenario.with_held_products(sites={"A": ["Cold"], "B": ["Dry"]})
    with pytest.raises(InfeasibleError, match="No one site can take all the products of: a"):
        solve(apart.with_parameters(one_dc_per_customer=True))
    assert solve(apart).status == "optimal"


def test_a_large_customer_is_split_by_the_space_that_it_takes():
    parts = split_large_customers(load(document()).with_parameters(capacity=30))
    assert parts.customers.ids == ("a (1/3)", "a (2/3)", "a (3/3)", "b")
    assert parts.demand == pytest.approx([16 / 3] * 3 + [9] + [5 / 3] * 3 + [4])


def test_a_set_flag_reaches_a_product_and_the_rule_of_one_dc(lrp, write):
    path = write("products.json", json.dumps(document()))
    code, out, _ = lrp(
        "solve", path, "--json", "--set", "Cold.lost_margin=0", "--set", "one_dc_per_customer=no"
    )
    assert (code, json.loads(out)["assignments"]["b"]) == (0, {"Dry": "B", "Cold": None})


@given(st.integers(0, 10**9))
def test_a_file_keeps_the_problem_and_the_shares_add_up(seed):
    scenario = load(product_scenario(seed))
    assert load(json.loads(scenario_to_json(scenario))).fingerprint == scenario.fingerprint
    try:
        result = solve(scenario, "exact")
    except InfeasibleError:
        return
    evaluation = result.evaluation
    borne = evaluation.running_cost - result.costs["lost_sales"]
    assert np.nansum(customers.cost_to_serve(evaluation)) == pytest.approx(borne, abs=1e-6)
    assert customers.dc_costs(evaluation).sum() == pytest.approx(borne, abs=1e-6)
    again = evaluate(
        scenario, result.open_sites, result.assignments, result.suppliers, result.sizes
    )
    assert again.costs == pytest.approx(result.costs)


def test_one_products_part_does_not_pass_for_a_whole(tmp_path):
    part = solve(load("distributor")).of_product("Chilled")
    assert part.business_case is None and "business_case" not in part.to_dict()
    with pytest.raises(InputError, match='only the part of "Chilled"'):
        solve(part.scenario)
    with pytest.raises(InputError, match="name the product"):
        write_report(part, tmp_path / "chilled.json")


def test_a_sweep_of_a_value_that_every_supplier_overrides_is_refused():
    with pytest.raises(InputError, match="all have their own lead_time"):
        sweep(load("distributor"), {"lead_time": [0.01, 0.1]})


def test_goods_that_take_no_space_cannot_be_routed():
    scenario = load(document()).with_parameters(vehicle_capacity=9, **{"Cold.space": 0})
    with pytest.raises(InputError, match='"Cold" takes none'):
        route(scenario)
