"""Generated companies with products, on which the solver for several blocks is tuned."""

from functools import partial

import numpy as np

from benchmarks.instances import near_cities
from lrp_core import Scenario, load

FEATURES = ("sizes", "promise", "one_dc", "supply", "downtime")
_SIZES = (("S", 0.45, 0.55, 13), ("M", 1.0, 1.0, 10), ("L", 2.0, 1.6, 8))  # room, rent, handling


def with_products(
    customers: int, sites: int, products: int, seed: int = 0, *features: str
) -> Scenario:
    """Return a company whose products range from bulky to valuable, with these of FEATURES."""
    random, names = np.random.default_rng(seed), [f"g{at}" for at in range(products)]
    places = partial(near_cities, random)
    total = 150_000 * max(1, customers / 400)
    demand = random.lognormal(0, 0.8, (customers, 1)) * random.lognormal(0, 0.5, products)
    demand *= random.lognormal(0, 0.6, demand.shape) * (random.random(demand.shape) < 0.9)
    demand = np.ceil(demand * total / demand.sum())
    buyers, dcs, plants = places(customers, "c"), places(sites, "s"), places(products + 1, "p")
    for buyer, own in zip(buyers, demand.tolist(), strict=True):
        buyer["demand"] = dict(zip(names, own, strict=True))
    families = [
        {
            "id": name,
            "holding_cost": holding,
            "space": random.uniform(0.5, 1.3),
            "freight_factor": random.uniform(0.7, 1.4),
            "stocking_cost": float(random.choice([0, 15_000, 60_000])),
        }
        for name, holding in zip(names, np.geomspace(80, 3000, products), strict=True)
    ]
    for at, plant in enumerate(plants):
        plant["products"] = sorted({names[at % products], str(random.choice(names))})
        plant |= {"lead_time": random.uniform(0.01, 0.1), "price_premium": random.uniform(0, 20)}
        if "supply" in features:
            own = [names.index(name) for name in plant["products"]]
            plant["supply_limit"] = (
                1.05 * demand[:, at % products].sum() + 0.1 * demand[:, own].sum()
            )
    room = total / np.sqrt(sites) / 1.7
    for at, dc in enumerate(dcs):
        dc["fixed_cost"] = rent = random.uniform(200_000, 400_000) * (
            3 if "promise" in features else 1
        )
        if at % 3 == 2:
            dc["products"] = names[:-1] or names
        if "sizes" in features:
            dc["sizes"] = [
                {"id": size, "capacity": room * holds, "min_volume": room * holds / 3}
                | {"fixed_cost": rent * costs, "handling_cost": handling}
                for size, holds, costs, handling in _SIZES
            ]
    parameters = {
        **{"dc_count": None, "transport_weight": 0.15, "inventory_weight": 1, "order_cost": 300},
        **{"lost_sale_cost": None, "low_yield": 100, "inbound_factor": 0.2, "variance_ratio": 15},
        "one_dc_per_customer": "one_dc" in features,
    }
    if "promise" in features:
        parameters |= {"service_distance": 2000 / np.sqrt(sites), "service_share": 85}
    if "downtime" in features:
        parameters |= {"downtime": 4, "emergency_cost": 600}
    tables = {"customers": buyers, "sites": dcs, "suppliers": plants, "products": families}
    return load({"format": 3, "parameters": parameters} | tables)
