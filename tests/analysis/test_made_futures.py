"""Futures that are made from one scenario."""

import pytest

from lrp_core import InputError, evaluate, load, solve
from lrp_core.analysis.futures.variations import Variation, explained, on_offer, varied
from tests.samples import three_towns

BILLED = load(
    {
        "format": 3,
        "parameters": {
            **{"dc_count": 1, "transport_weight": 0.5, "shipment_cost": 9, "minimum_charge": 20},
            **{"emission_rate": 2, "demand_factor": 2, "low_duration": 1.5},
        },
        "products": [{"id": "Dry", "lost_sale_cost": 900}, {"id": "Cold", "demand_factor": 3}],
        "customers": [
            {"id": "near", "zone": "DE", "demand": {"Dry": 4, "Cold": 1}, "extra_freight": 3},
            {"id": "quoted", "zone": "DE", "demand": {"Dry": 5}},
            {"id": "abroad", "zone": "GB", "demand": {"Cold": 6}, "demand_factor": 0.5},
            {"id": "lost", "zone": "GB", "demand": {"Dry": 1, "Cold": 2}},
        ],
        "sites": [{"id": "DC", "zone": "DE"}],
        "suppliers": [{"id": "both", "low_duration": 2}, {"id": "dry", "products": ["Dry"]}],
        "distances": [[2], [50], [300], [700]],
        "supplier_distances": [[80], [10]],
        "rates": [[None], [11], [None], [None]],
        "crossings": [{"from": "GB", "to": "*", "cost": 60}],
    }
)


def test_freight_moves_every_price_of_carriage_and_no_other():
    design = ["DC"], dict.fromkeys(["near", "quoted", "abroad"], "DC"), {"DC": "both"}
    future = varied(BILLED, Variation("freight", change=25))
    before, after = evaluate(BILLED, *design), evaluate(future, *design)
    for part, factor in (("outbound", 1.25), ("inbound", 1.25), ("lost_sales", 1)):
        assert after.costs[part] == pytest.approx(factor * before.costs[part]) != 0
    assert (future.name, after.emissions) == ("Freight +25%", before.emissions)


def test_growth_multiplies_whatever_factor_a_stream_had():
    future = varied(BILLED, growth := Variation("growth", "GB", 50))
    assert BILLED.demand.tolist() == [8, 10, 2, 3, 3, 6]
    assert (future.name, future.demand.tolist()) == ("GB demand +50%", [8, 10, 3, 3, 4.5, 9])
    assert explained(BILLED, growth) == "2 customers, 34.4% of demand: lost; abroad."
    assert varied(BILLED, Variation("growth", "", -50)).demand.tolist() == [4, 5, 1, 1.5, 1.5, 3]
    with pytest.raises(InputError, match='no region "FR"'):
        varied(BILLED, Variation("growth", "FR", 10))


def test_shortages_lengthen_at_every_supplier():
    future = varied(BILLED, Variation("shortage", change=100))
    assert future.by_product["Dry"].pair_values("low_duration").tolist() == [[4, 3]]
    assert future.name == "Shortages twice as long"


def test_a_supplier_can_be_lost_only_if_others_have_its_products():
    (lost,) = on_offer(BILLED)["lost_supplier"]
    future = varied(BILLED, lost)
    assert (future.name, future.supplier_distances.tolist()) == ("Without dry", [[80]])
    assert set(solve(future).suppliers["DC"].values()) == {"both"}


def test_only_what_can_matter_is_offered():
    steady = three_towns(low_yield=100, transport_weight=0)
    assert {kind: usual[0] for kind, usual in on_offer(steady).items()} == {
        "growth": Variation("growth", "", 30)
    }
