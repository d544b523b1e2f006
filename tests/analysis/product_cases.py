"""Small scenarios with products, for the tests of the studies."""

import json

from lrp_core import load
from lrp_core.io.scenario_file import scenario_to_json

ONLY_FREIGHT = {
    **{"transport_weight": 1, "inventory_weight": 0, "inbound_unit_cost": 0, "dc_count": None},
    **{"lost_sale_cost": None, "low_yield": 100},
}


def as_products(scenario, shares=None):
    """The same demand, as one plain product or split among several that are all alike."""
    shares, document = shares or {"Goods": 1}, json.loads(scenario_to_json(scenario))
    for row in document["customers"]:
        row["demand"] = {product: share * row["demand"] for product, share in shares.items()}
    return load(document | {"format": 3, "products": [{"id": product} for product in shares]})


def cold_and_dry(west=(), east=(), a=(), b=(), suppliers=None, **parameters):
    """Customers a at 0 and b at 8, and sites at 0 and 10. A unit of Cold takes the room of two."""
    document = {
        "format": 3,
        "parameters": ONLY_FREIGHT | parameters,
        "products": [{"id": "Dry"}, {"id": "Cold", "space": 2}],
        "customers": [
            {"id": "a", "x": 0, "y": 0, "demand": {"Dry": 5, "Cold": 1}} | dict(a),
            {"id": "b", "x": 8, "y": 0, "demand": {"Dry": 3, "Cold": 2}} | dict(b),
        ],
        "sites": [
            {"id": "west", "x": 0, "y": 0, "fixed_cost": 7} | dict(west),
            {"id": "east", "x": 10, "y": 0, "fixed_cost": 9} | dict(east),
        ],
    }
    return load(document | ({"suppliers": suppliers} if suppliers else {}))


def two_values(**parameters):
    """Cheap and dear goods in three towns. The mill makes both, and the port only the dear ones."""
    towns = {"north": (0, 300), "south": (0, 0), "east": (400, 100)}
    places = [{"id": id_, "x": x, "y": y} for id_, (x, y) in towns.items()]
    given = {
        **{"period": "year", "currency": "EUR", "inventory_weight": 1, "transport_weight": 0.2},
        **{"lead_time": 0.02, "order_cost": 80, "surge": 30, "inbound_fixed_cost": 0},
        **{"low_yield": 40, "low_duration": 0.08, "high_duration": 0.6, "fixed_cost": 9000},
    }
    return load(
        {
            "format": 3,
            "parameters": ONLY_FREIGHT | given | parameters,
            "products": [
                {"id": "Cheap", "holding_cost": 20, "shortage_cost": 60, "space": 2},
                {"id": "Dear", "holding_cost": 900, "shortage_cost": 2500, "stocking_cost": 3000},
            ],
            "customers": [
                place | {"demand": {"Cheap": 1500 + 400 * at, "Dear": 200 - 50 * at}}
                for at, place in enumerate(places)
            ],
            "sites": places,
            "suppliers": [
                {"id": "Port", "products": ["Dear"], "price_premium": 260, "low_yield": 70},
                {"id": "Mill"},
            ],
        }
    )
