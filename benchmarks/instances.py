"""Generated scenarios. Solver settings are tuned on these, never on the reference cases."""

from functools import partial
from typing import Any

import numpy as np

from lrp_core import Scenario, load
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.declaration import Value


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


def nearly_full(towns: int, dc_count: int, spare: float) -> Scenario:
    """A built-in set in which all are served, with this per cent of capacity to spare."""
    scenario = load(f"daskin{towns}")
    capacity = scenario.demand.sum() / dc_count * (1 + spare / 100)
    return scenario.with_parameters(dc_count=dc_count, lost_sale_cost=None, capacity=capacity)


def scattered(customers: int, sites: int, ratio: float, seed: int = 0) -> Scenario:
    """Points in a square; rents rise with the root of capacity, which is `ratio` times demand."""
    random = np.random.default_rng(seed)
    demand, capacity = random.integers(5, 36, customers), random.uniform(10, 160, sites)
    capacity = (capacity * ratio * demand.sum() / capacity.sum()).round()
    fixed = random.uniform(0, 90, sites) + random.uniform(100, 110, sites) * np.sqrt(capacity)
    apart = random.random((customers, 1, 2)) - random.random((sites, 2))
    lanes = 10 * np.hypot(apart[..., 0], apart[..., 1]) * demand[:, None]
    return _single_source(demand, capacity, fixed.round(), lanes.round())


def unrelated_lanes(customers: int, sites: int, ratio: float, seed: int = 0) -> Scenario:
    """Lane costs that follow no geography, and rents that outweigh them."""
    random = np.random.default_rng(seed)
    demand, capacity = random.integers(10, 30, customers), random.uniform(1, 6, sites)
    capacity = (capacity * ratio * demand.sum() / capacity.sum()).round()
    fixed = capacity * random.uniform(0.3, 1, sites) * random.choice([10, 60])
    return _single_source(
        demand, capacity, fixed.round(), random.integers(0, 100, (customers, sites))
    )


def _single_source(demand: Array, capacity: Array, fixed: Array, lanes: Array) -> Scenario:
    plain = {"transport_weight": 1, "inventory_weight": 0, "inbound_unit_cost": 0}
    sites = enumerate(zip(fixed.tolist(), capacity.tolist(), strict=True))
    return load(
        {
            "parameters": plain | {"dc_count": None, "lost_sale_cost": None},
            "customers": [{"id": f"c{i}", "demand": d} for i, d in enumerate(demand.tolist())],
            "sites": [{"id": f"s{j}", "fixed_cost": f, "capacity": c} for j, (f, c) in sites],
            "distances": (lanes / demand[:, None]).tolist(),
        }
    )


def with_limited_suppliers(
    customers: int, sites: int, suppliers: int, seed: int = 0, spare: float = 1.3
) -> Scenario:
    """Suppliers of every quality, whose limits together deliver `spare` times the demand."""
    scenario = clustered(
        customers,
        sites,
        seed,
        dc_count=None,
        lost_sale_cost=None,
        inventory_weight=1,
        surge=30,
        inbound_factor=0.4,
    )
    random, places = np.random.default_rng(seed + 1), scenario.customers.to_rows()
    shares, low = random.dirichlet(np.full(suppliers, 4)), random.uniform(10, 90, suppliers)
    rows = [
        {key: places[-1 - at][key] for key in ("latitude", "longitude")}
        | {
            "id": f"p{at}",
            "low_yield": low[at],
            "price_premium": random.uniform(0, 6),
            "lead_time": random.uniform(0.2, 3),
        }
        | {"supply_limit": spare * shares[at] * scenario.demand.sum() / (0.75 + low[at] / 400)}
        for at in range(suppliers)
    ]
    return scenario.with_suppliers(rows)


def with_downtime(customers: int, sites: int, downtime: float, seed: int = 0) -> Scenario:
    return clustered(
        customers,
        sites,
        seed,
        dc_count=None,
        lost_sale_cost=1500,
        downtime=downtime,
        emergency_cost=60,
    )


def near_cities(random: np.random.Generator, count: int, prefix: str) -> list[dict[str, Any]]:
    """Return rows of places around the 150 cities, more of them around the larger ones."""
    cities = load("daskin150").customers
    size = np.sqrt(cities.columns["demand"])
    city = random.choice(len(cities), size=count, p=size / size.sum())
    north = cities.columns["latitude"][city] + random.normal(0, 1.2, count)
    east = cities.columns["longitude"][city] + random.normal(0, 1.5, count)
    return [
        {"id": f"{prefix}{at}", "latitude": north[at], "longitude": east[at]} for at in range(count)
    ]


def company(
    customers: int,
    sites: int,
    dcs: int,
    seed: int = 0,
    suppliers: bool = True,
    downtime: float = 0,
) -> Scenario:
    """Return a company with capacities, a promise and, unless told not to, limited suppliers."""
    random = np.random.default_rng(seed)
    places = partial(near_cities, random)
    demand = np.ceil(random.lognormal(4.6, 1.1, customers))
    load_of_one = demand.sum() / dcs
    rents = load_of_one * random.uniform(15, 28, sites)
    capacities = load_of_one * random.uniform(1.0, 1.6, sites)
    costs = {"transport_weight": 0.1, "holding_cost": 330, "order_cost": 400, "handling_cost": 12}
    stock = {"inventory_weight": 1, "lead_time": 0.03, "variance_ratio": 20}
    spells = {"low_duration": 0.04, "high_duration": 0.5}
    inbound = {"inbound_fixed_cost": 0, "inbound_unit_cost": 0}
    rules = {"dc_count": None, "max_dcs": dcs, "lost_sale_cost": None, "service_share": 90}
    scenario = load(
        {
            "format": 2,
            "parameters": costs
            | stock
            | spells
            | inbound
            | rules
            | {"service_distance": round(1150 / dcs**0.5)},
            "customers": [
                row | {"demand": own}
                for row, own in zip(places(customers, "c"), demand, strict=True)
            ],
            "sites": [
                row | {"fixed_cost": rent, "capacity": capacity}
                for row, rent, capacity in zip(places(sites, "s"), rents, capacities, strict=True)
            ],
        }
    )
    if downtime:
        scenario = scenario.with_parameters(downtime=downtime, emergency_cost=400)
    if not suppliers:
        return scenario
    shares = random.dirichlet(np.full(3, 20)) * random.uniform(1.15, 1.25)
    rows = [
        row
        | {"price_premium": premium, "lead_time": lead_time, "low_yield": low_yield}
        | {"supply_limit": share * demand.sum()}
        for row, share, premium, lead_time, low_yield in zip(
            places(3, "p"), shares, (0, 20, 70), (0.1, 0.03, 0.015), (30, 60, 90), strict=True
        )
    ]
    return scenario.with_parameters(inbound_factor=0.45, surge=20).with_suppliers(rows)


def sized(
    customers: int, sites: int, seed: int, dcs: int = 12, today: int = 5, **rules: Value
) -> Scenario:
    """Return a company whose sites have three sizes, with one-off costs and a network today.

    A medium size holds one in `dcs` of the demand at the peak.
    """
    scenario = company(customers, sites, dcs, seed, suppliers=False)
    random, medium = np.random.default_rng(seed), 1.2 * scenario.demand.sum() / dcs
    # The capacity, rent and fit-out as shares of the medium size's, and the handling cost.
    shapes = {"S": (0.45, 0.55, 0.5, 13), "M": (1, 1, 1, 10), "L": (2, 1.6, 1.8, 8)}
    sizes = {
        id_: [
            {"id": name, "capacity": room * medium, "min_volume": room * medium / 3}
            | {"fixed_cost": share * rent, "opening_cost": fit_out * 25 * medium}
            | {"handling_cost": handling}
            for name, (room, share, fit_out, handling) in shapes.items()
        ]
        for id_, rent in zip(scenario.sites.ids, medium * random.uniform(9, 16, sites), strict=True)
    }
    existing = scenario.sites.ids[:today]
    given: dict[str, Value] = {"max_dcs": None, "service_share": None, "peak_factor": 1.2}
    given |= {"closing_cost": 7 * medium, "lease_years": 2}
    return (
        scenario.inheriting("fixed_cost", "capacity")
        .with_sizes(sizes)
        .with_today(existing, sizes=dict.fromkeys(existing, "L"))
        .with_parameters(**given | rules)
    )
