import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_core import InfeasibleError, InputError, evaluate, load, solve, split_large_customers
from lrp_core.io.scenario_file import scenario_to_dict, scenario_to_json
from lrp_core.model.customers import cost_to_serve, dc_costs
from lrp_core.model.warnings import input_warnings
from tests.oracle import with_everything
from tests.samples import on_a_line

TARIFF = {"transport_weight": 0.1, "shipment_cost": 30, "minimum_charge": 50, "shipment_size": 4}


def one_lane(length=100, customer=None, site=None, **parameters):
    customers = {"shop": (length, {"demand": 10} | (customer or {}))}
    return on_a_line(customers, {"dc": (0, site or {})}, **TARIFF | parameters)


def priced(scenario):
    return evaluate(scenario, ["dc"], {"shop": "dc"})


def crossings(*rows):
    return [dict(zip(("from", "to", "cost"), row, strict=True)) for row in rows]


@pytest.mark.parametrize(
    ("length", "own", "per_unit"),
    [
        (100, {}, (30 + 40) / 4),
        (10, {}, 50 / 4),
        (100, {"shipment_size": 1}, 50),
        (100, {"freight_factor": 2}, (30 + 80) / 4),
        (100, {"extra_freight": 3}, 70 / 4 + 3),
    ],
)
def test_the_tariff_by_hand(length, own, per_unit):
    assert priced(one_lane(length, own)).costs["outbound"] == pytest.approx(10 * per_unit)


@pytest.mark.parametrize(
    ("shop", "dc", "cost"),
    [("IE", "GB", 65), ("GB", "IE", 65), ("IE", "SE", 140), ("NL", "GB", 60), ("GB", "GB", 0),
     ("NL", "DE", 0), (None, "GB", 0), ("IS", "GB", 9)],
)  # fmt: skip
def test_which_crossing_counts(shop, dc, cost):
    rows = [("GB", "*", 60), ("IE", "GB", 65), ("*", "IE", 125), ("SE", "*", 15)]
    rows += [("IS", "*", None), ("GB", "IS", 9)]
    scenario = one_lane(100, {"zone": shop, "freight_factor": 2}, {"zone": dc})
    outbound = priced(scenario.with_crossings(crossings(*rows))).costs["outbound"]
    assert outbound == pytest.approx(10 * (110 / 4 + 2 * cost))


def test_a_quote_replaces_the_tariff_and_lifts_a_ban_but_not_a_limit():
    banned = one_lane(100, {"zone": "A", "freight_factor": 2}, {"zone": "B"})
    banned = banned.with_crossings(crossings(("A", "*", None)))
    with pytest.raises(InputError, match="on a forbidden lane"):
        priced(banned)
    with pytest.raises(InfeasibleError, match="A crossing without a cost forbids"):
        solve(banned)
    quoted = load(scenario_to_dict(banned) | {"rates": [[7]]})
    assert priced(quoted).costs["outbound"] == 140
    with pytest.raises(InputError, match="beyond the distance limit"):
        priced(quoted.with_parameters(max_distance=99))


def test_a_customers_own_limit_wins_and_is_named():
    assert solve(one_lane(100, {"max_distance": None}, max_distance=5)).open_sites == ["dc"]
    with pytest.raises(
        InfeasibleError, match=r"100\.0 mi away and its own distance limit is 60 mi"
    ):
        solve(one_lane(100, {"max_distance": 60}, max_distance=500))


def test_emissions_by_hand_leave_out_outages():
    rates = {"emission_rate": 0.5, "inbound_emission_rate": 0.2, "carbon_price": 100}
    scenario = one_lane(100, {"freight_factor": 2}, {"site_emissions": 300}, **rates)
    document = scenario_to_dict(scenario.with_parameters(downtime=40, emergency_cost=99))
    result = priced(load(document | {"suppliers": [{"id": "p"}], "supplier_distances": [[50]]}))
    assert result.emissions == pytest.approx((0.5 * 2 * 100 * 10 + 0.2 * 50 * 10 + 300) / 1000)
    assert result.costs["carbon"] == pytest.approx(140)
    assert (result.to_dict()["format"], result.to_dict()["emissions"]) == (3, result.emissions)


def test_fields_appear_only_in_use():
    plain = solve(load("retailer")).to_dict()
    assert (plain["format"], "emissions" in plain, "carbon" in plain["costs"]) == (2, False, False)
    assert "carbon" not in priced(one_lane(emission_rate=1)).costs
    defaults = {"shipment_size": 1, "carbon_price": 0, "inbound_emission_rate": None}
    daskin = load("daskin49")
    assert scenario_to_json(daskin.with_parameters(**defaults)) == scenario_to_json(daskin)
    assert (
        scenario_to_dict(one_lane(shipment_size=1, shipment_cost=0, minimum_charge=0))["format"]
        == 1
    )
    own = on_a_line({"a": (1, {"demand": 1, "max_distance": 5})}, {"b": (0, {})})
    assert scenario_to_dict(own)["format"] == 3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"crossings": {}}, '"crossings" must be a list'),
        ({"crossings": [{"from": "A", "to": "B"}]}, "Crossing 1: cost is missing"),
        ({"crossings": crossings(("A", "B", "5"))}, "Crossing 1: cost must be .* without quotes"),
        ({"crossings": crossings(("A", 5, 5))}, "Crossing 1: to must be a zone"),
        ({"crossings": crossings(("A", "B", 1), ("B", "A", 2))}, "Crossing 2: .* both directions"),
        ({"rates": [[-1]]}, r'rates, row 1 \("shop"\), column 1 \("dc"\)'),
        ({"rates": [[1], [2]]}, '"rates" must have 1 rows'),
        ({"fitted": ["shipment_cost"]}, '"fitted" must give parameters'),
        ({"ledger": {"lanes": [{"site": "dc"}]}}, "ledger, lanes, row 1, customer"),
        (
            {
                "ledger": {
                    "lanes": [
                        {"site": "x", "customer": "shop", "shipments": 1, "units": 1, "billed": 1}
                    ]
                }
            },
            'ledger, lanes, row 1: .*site "x"',
        ),
    ],
)
def test_faults_name_cause_and_place(change, message):
    with pytest.raises(InputError, match=message):
        load(scenario_to_dict(one_lane()) | change)


def test_likely_slips_get_a_warning():
    scenario = one_lane(100, {"zone": "GB"}, carbon_price=50)
    said = " ".join(
        input_warnings(scenario.with_crossings(crossings(("gb", "*", 1), ("GB", "GB", 2))))
    )
    for part in (
        'Did you mean "GB"',
        "two different zones",
        "pay no crossing: dc",
        "without emissions",
    ):
        assert part in said


def test_the_parts_of_a_split_customer_keep_its_zone_and_its_quotes():
    whole = scenario_to_dict(one_lane(100, {"zone": "A"}, {"capacity": 8}))
    lane = {"site": "dc", "customer": "shop", "shipments": 2, "units": 10, "billed": 70}
    parts = split_large_customers(load(whole | {"rates": [[7]], "ledger": {"lanes": [lane]}}))
    assert (parts.rates.tolist(), {*parts.customers.fact("zone").values()}) == ([[7]] * 3, {"A"})
    assert parts.ledger.lanes[0].customer in parts.customers.ids


@given(st.integers(0, 10**9))
def test_files_come_back_and_costs_to_serve_add_up(seed):
    scenario = load(with_everything(seed))
    again = load(json.loads(scenario_to_json(scenario)))
    assert (again.fingerprint, scenario_to_json(again)) == (
        scenario.fingerprint,
        scenario_to_json(scenario),
    )
    try:
        result = solve(scenario)
    except InfeasibleError:
        return
    served = result.total_cost - result.costs["lost_sales"]
    assert dc_costs(result.evaluation).sum() == pytest.approx(served, abs=1e-6)
    assert np.nansum(cost_to_serve(result.evaluation)) == pytest.approx(served, abs=1e-6)
