"""Generated scenarios. Solver settings are tuned on these, never on the reference cases."""

import numpy as np

from lrp_core import Scenario, load
from lrp_core.model.parameters import Value


def varied_daskin(seed: int, capacitated: bool) -> Scenario:
    """A built-in set with random weights and yields."""
    random = np.random.default_rng(seed)
    scenario = load(("daskin49", "daskin88", "daskin150")[seed % 3])
    count = int(random.integers(3, 16))
    scenario = scenario.with_parameters(
        dc_count=None if random.random() < 0.2 else count,
        transport_weight=10 ** random.uniform(-2.7, -1.8),
        inventory_weight=10 ** random.uniform(0, 2),
        lost_sale_cost=None if random.random() < 0.3 else random.uniform(300, 1500),
    ).with_column("low_yield", random.uniform(0, 90, len(scenario.sites)))
    if not capacitated:
        return scenario
    typical = max(scenario.demand.sum() / count * random.uniform(1, 1.4), scenario.demand.max())
    spread = random.uniform(0.8, 1.2, len(scenario.sites)) if seed % 2 else 1.02
    return scenario.with_column("capacity", np.full(len(scenario.sites), typical) * spread)


def clustered(customers: int, sites: int, seed: int = 0, **parameters: Value) -> Scenario:
    """Customers scattered around the 150 cities; the first of them are the candidate sites."""
    random, cities = np.random.default_rng(seed), load("daskin150").customers
    city = random.integers(len(cities), size=customers)
    north = cities.columns["latitude"][city] + random.normal(0, 1.2, customers)
    east = cities.columns["longitude"][city] + random.normal(0, 1.5, customers)
    places = [{"latitude": y, "longitude": x} for y, x in zip(north, east, strict=True)]
    demand, fixed = random.lognormal(1.5, 1, customers), random.uniform(2000, 6000, sites)
    return load(
        {
            "parameters": {"transport_weight": 0.02, "lost_sale_cost": 400} | parameters,
            "customers": [{"id": f"c{i}", "demand": d} | places[i] for i, d in enumerate(demand)],
            "sites": [{"id": f"s{j}", "fixed_cost": f} | places[j] for j, f in enumerate(fixed)],
        }
    )
