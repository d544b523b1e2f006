"""Plans that are small enough to work out by hand. A unit costs 1 for each unit of distance."""

from lrp_core.io.scenario_file import scenario_from_dict

FREIGHT_ONLY = {
    **{"dc_count": None, "lost_sale_cost": None, "transport_weight": 1, "inventory_weight": 0},
    **{"order_cost": 0, "inbound_fixed_cost": 0, "inbound_unit_cost": 0, "fixed_cost": 0},
    **{"low_yield": 100, "high_yield": 100, "period": "year", "horizon": 3, "discount_rate": 10},
}


def scenario_of(parameters, customers, sites, distances, **more):
    tables = {"customers": customers, "sites": sites, "distances": distances, **more}
    return scenario_from_dict({"format": 3, "parameters": parameters, **tables})


def moving(**changes):
    """One customer whose demand doubles, and a nearer site that can open from year 2."""
    old = {"id": "Old", "existing": True, "fixed_cost": 300, "closing_cost": -50, "lease_years": 4}
    new = {"id": "New", "fixed_cost": 200, "opening_cost": 2000}
    parameters = FREIGHT_ONLY | {"growth": 100, "earliest_year": 2} | changes
    shop = {"id": "Shop", "demand": 100, "current_dc": "Old"}
    return scenario_of(parameters, [shop], [old, new], [[10, 1]])


def outgrown(**changes):
    """West overflows in year 2, when a customer can still move. In year 3 nothing fits."""
    customers = [
        {"id": id_, "x": x, "y": y, "demand": demand, "current_dc": dc}
        for id_, x, y, demand, dc in (
            ("A", 0, 1, 50, "West"),
            ("B", 4, 3, 30, "West"),
            ("C", 9, 1, 25, "East"),
        )
    ]
    sites = [
        {"id": "West", "x": 0, "y": 0, "capacity": 100, "fixed_cost": 10, "closing_cost": 90},
        {"id": "East", "x": 9, "y": 0, "capacity": 100, "fixed_cost": 10, "closing_cost": 90},
        {"id": "<b>Mid</b>", "x": 4, "y": 2, "capacity": 200, "opening_cost": 5000},
    ]
    parameters = FREIGHT_ONLY | {"growth": 50} | changes
    return scenario_of(parameters, customers, sites, [[1, 9, 4], [5, 6, 1], [9, 1, 5]])
