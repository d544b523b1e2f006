"""Independent truth: the model written out plainly from its formulas, and brute force over it.

Nothing here uses lrp_core. Scenarios are dictionaries in the scenario file's layout.
"""

import itertools
import math
import random
import statistics
from functools import partial

from geopy.distance import great_circle

from tests.oracle_shortages import PRICES, best_reserve

BUILT_IN = {
    "dc_count": 6, "transport_weight": 0.005, "inventory_weight": 10, "lost_sale_cost": 600,
    "safety_factor": 1.96, "low_yield": 60, "high_yield": 100, "low_duration": 1,
    "high_duration": 3, "order_cost": 10, "inbound_fixed_cost": 10, "inbound_unit_cost": 5,
    "holding_cost": 1, "lead_time": 1, "capacity": None, "variance_ratio": 1, "max_distance": None,
    "distance_unit": "mi", "road_factor": 1, "fixed_cost": 0, "lost_margin": None,
    "handling_cost": 0, "demand_factor": 1, "min_dcs": None, "max_dcs": None,
    "service_distance": None, "service_share": None, "served_by": None, "surge": None,
    "supply_limit": None, "price_premium": 0, "inbound_factor": 1, "downtime": 0,
    "emergency_cost": None, "shipment_size": 1, "shipment_cost": 0, "minimum_charge": 0,
    "freight_factor": 1, "extra_freight": 0, "emission_rate": 0, "inbound_emission_rate": None,
    "site_emissions": 0, "carbon_price": 0, "zone": None, "shortage_cost": None,
    "standby_cost": None,
}  # fmt: skip


class Oracle:
    def __init__(self, document):
        self.common = BUILT_IN | document.get("parameters", {})
        self.customers = [self.common | row for row in document["customers"]]
        self.sites = [self.common | row for row in document["sites"]]
        for customer in self.customers:
            customer["demand"] *= customer["demand_factor"]
        self.handled = any("handling_cost" in row for row in document["sites"]) or bool(
            self.common["handling_cost"]
        )
        self.suppliers = document.get("suppliers") or [{}]
        self.hauls = document.get("supplier_distances") or [
            [self._miles(supplier, site) if "latitude" in supplier else 0 for site in self.sites]
            for supplier in self.suppliers
        ]
        rows = [*document["sites"], *self.suppliers]
        self.later_parts = [
            part
            for part, key in (
                ("purchase", "price_premium"),
                ("reserve_stock", "surge"),
                ("carbon", "carbon_price"),
            )
            if self.common[key] or any(key in row for row in rows)
        ]
        if any(self.common[k] is not None or any(k in row for row in rows) for k in PRICES):
            self.later_parts += ["reserve_stock", "shortages"]
        self.lanes = document.get("distances") or [
            [self._miles(customer, site) for site in self.sites] for customer in self.customers
        ]

        self.crossings, rates = document.get("crossings", []), document.get("rates")
        self.freight = [
            [
                self._freight(customer, site, self.lanes[i][j], rates and rates[i][j])
                for j, site in enumerate(self.sites)
            ]
            for i, customer in enumerate(self.customers)
        ]

    def crossing(self, one, other):
        """The cost of a unit between two places, or None if that is forbidden."""
        zones = {one.get("zone"), other.get("zone")}
        if None in zones or len(zones) == 1:
            return 0
        rows = [({row["from"], row["to"]}, row["cost"]) for row in self.crossings]
        costs = [cost for named, cost in rows if named == zones]
        costs = costs or [cost for named, cost in rows if "*" in named and named & zones]
        return None if None in costs else sum(costs)

    def _freight(self, customer, site, length, rate):
        """The cost of a unit on a lane, or None if the lane may not be used."""
        limit, size, factor = map(customer.get, ("max_distance", "shipment_size", "freight_factor"))
        if length is None or (limit is not None and length > limit):
            return None
        if rate is not None:
            return factor * rate + customer["extra_freight"]
        if (crossing := self.crossing(customer, site)) is None:
            return None
        carried = customer["shipment_cost"] + customer["transport_weight"] * factor * length * size
        shipment = max(customer["minimum_charge"], carried)
        return shipment / size + factor * crossing + customer["extra_freight"]

    def _miles(self, *places):
        arc = great_circle(*((place["latitude"], place["longitude"]) for place in places))
        return getattr(arc, self.common["distance_unit"]) * self.common["road_factor"]

    def costs(self, opened, assigned, sources=None):
        """The parts, or None if the design breaks a rule. Dropped customers are None.

        Without `sources`, a supplier for each DC with customers, the best choice is taken.
        """
        common = self.common
        beta, kg = common["transport_weight"], 0.0
        if not self._allowed(opened):
            return None
        names = ("fixed", "outbound", "inbound", "working_inventory", "safety_stock", "lost_sales")
        parts, volume = dict.fromkeys(names, 0.0), dict.fromkeys(opened, 0.0)
        rows = zip(self.customers, self.lanes, self.freight, assigned, strict=True)
        for customer, lanes, freight, site in rows:
            if customer["served_by"] not in (None, site is not None and self.sites[site]["id"]):
                return None
            if site is None and customer["lost_margin"] is not None:
                parts["lost_sales"] += customer["lost_margin"] * customer["demand"]
            elif site is None:
                if customer["lost_sale_cost"] is None:
                    return None
                parts["lost_sales"] += beta * customer["lost_sale_cost"] * customer["demand"]
            elif site not in volume or freight[site] is None:
                return None
            else:
                parts["outbound"] += freight[site] * customer["demand"]
                rate = common["emission_rate"] * customer["freight_factor"]
                kg += rate * lanes[site] * customer["demand"]
                volume[site] += customer["demand"]
        if common["service_share"] is not None:
            near = sum(
                customer["demand"]
                for customer, lanes, site in zip(self.customers, self.lanes, assigned, strict=True)
                if site is not None and lanes[site] <= common["service_distance"]
            )
            total = sum(customer["demand"] for customer in self.customers)
            if near < (common["service_share"] / 100 - 1e-9) * total:
                return None
        if self.handled:
            parts["handling"] = sum(self.sites[j]["handling_cost"] * mu for j, mu in volume.items())
        for index, mu in volume.items():
            site = self.sites[index]
            if site["capacity"] is not None and mu > site["capacity"] * (1 + 1e-9):
                return None
            parts["fixed"] += site["fixed_cost"]
            kg += site["site_emissions"]
        if any(site["downtime"] for site in self.sites):
            parts["outages"] = self.outages(opened, assigned)
        buying = sorted({*assigned} - {None})
        choices = itertools.product(range(len(self.suppliers)), repeat=len(buying))
        choices = (
            [sources]
            if sources is not None
            else (dict(zip(buying, choice, strict=True)) for choice in choices)
        )
        supplied = [found for choice in choices if (found := self._supplied(volume, choice, kg))]
        return parts | min(supplied, key=lambda found: sum(found.values())) if supplied else None

    def outages(self, opened, assigned):
        """By going through every state of the open DCs, each working or down."""
        beta, total = self.common["transport_weight"], 0.0
        for state in itertools.product((False, True), repeat=len(opened)):
            shares = (self.sites[site]["downtime"] / 100 for site in opened)
            chance = math.prod(q if down else 1 - q for q, down in zip(shares, state, strict=True))
            working = [site for site, down in zip(opened, state, strict=True) if not down]
            for customer, freight, site in zip(self.customers, self.freight, assigned, strict=True):
                if site is not None and site not in working and chance:
                    rates = [customer["emergency_cost"], customer["lost_margin"]]
                    emergency = next((rate for rate in rates if rate is not None), None)
                    rates = [beta * customer["lost_sale_cost"] if emergency is None else emergency]
                    rates += [freight[other] for other in working if freight[other] is not None]
                    total += chance * customer["demand"] * (min(rates) - freight[site])
        return total

    def _supplied(self, volume, sources, kg=0.0):
        common, ordered = self.common, [0.0] * len(self.suppliers)
        beta, theta = common["transport_weight"], common["inventory_weight"]
        parts = dict.fromkeys(
            ["inbound", "working_inventory", "safety_stock", *self.later_parts], 0.0
        )
        for index, source in sources.items():
            site, mu, haul = (
                self.sites[index] | self.suppliers[source],
                volume[index],
                self.hauls[source][index],
            )
            crossing = self.crossing(self.sites[index], self.suppliers[source])
            if haul is None or crossing is None:
                return None
            p1 = site["low_duration"] / (site["low_duration"] + site["high_duration"])
            a, b = site["low_yield"] / 100, site["high_yield"] / 100
            m1, m2 = p1 * a + (1 - p1) * b, p1 * a * a + (1 - p1) * b * b
            order, holding = (
                site["order_cost"] + beta * site["inbound_fixed_cost"],
                theta * site["holding_cost"],
            )
            ordered[source] += mu / m1
            if site["supply_limit"] is not None and ordered[source] > site["supply_limit"] * (
                1 + 1e-9
            ):
                return None
            if "purchase" in parts:
                parts["purchase"] += site["price_premium"] * mu
            if prices := [site[key] for key in PRICES if site[key] is not None]:
                spells = site["low_duration"], site["high_duration"]
                _, mean, lost = best_reserve(a, b, *spells, site["surge"], holding, min(prices))
                parts["reserve_stock"] += holding * mean * mu
                parts["shortages"] += min(prices) * lost * mu
            elif site["surge"] is not None:
                parts["reserve_stock"] += holding * mean_reserve(site, m1, p1) * mu
            carried = beta * (site["inbound_unit_cost"] + common["inbound_factor"] * haul)
            parts["inbound"] += common["freight_factor"] * (carried + crossing) * mu
            rate = common["inbound_emission_rate"]
            rate = common["emission_rate"] if rate is None else rate
            kg += rate * common["freight_factor"] * haul * mu
            parts["working_inventory"] += math.sqrt(2 * order * holding * mu * m2) / m1
            spread = math.sqrt(site["lead_time"] * common["variance_ratio"] * mu)
            parts["safety_stock"] += holding * common["safety_factor"] * spread
        if "carbon" in parts:
            parts["carbon"] = common["carbon_price"] * kg / 1000
        return parts

    def costs_of(self, result):
        position = {site["id"]: index for index, site in enumerate(self.sites)} | {None: None}
        assignments, ids = result.assignments, [supplier.get("id") for supplier in self.suppliers]
        sources = {position[dc]: ids.index(supplier) for dc, supplier in result.suppliers.items()}
        return self.costs(
            [position[site] for site in result.open_sites],
            [position[assignments[customer["id"]]] for customer in self.customers],
            sources or None,
        )

    def designs(self):
        for size in range(len(self.sites) + 1):
            for opened in filter(
                self._allowed, itertools.combinations(range(len(self.sites)), size)
            ):
                for assigned in itertools.product((*opened, None), repeat=len(self.customers)):
                    yield opened, assigned

    def optimum(self):
        """The least total cost; None if there is no feasible design."""
        priced = (self.costs(*design) for design in self.designs())
        return min((sum(parts.values()) for parts in priced if parts is not None), default=None)

    def _allowed(self, opened):
        fewest, most = self.common["min_dcs"] or 0, self.common["max_dcs"]
        if self.common["dc_count"] is None and (
            len(opened) < fewest or (most is not None and len(opened) > most)
        ):
            return False
        return self.common["dc_count"] in (None, len(opened)) and not any(
            site.get("status") == ("closed" if index in opened else "open")
            for index, site in enumerate(self.sites)
        )


def mean_reserve(site, m1, p1):
    rate, low, high = (1 + site["surge"] / 100) / m1, site["low_duration"], site["high_duration"]
    drain, refill = 1 - site["low_yield"] / 100 * rate, site["high_yield"] / 100 * rate - 1
    risk = statistics.NormalDist().cdf(-site["safety_factor"])
    if drain <= 0 or not (low and high) or (behind := p1 * (1 + drain / refill)) <= risk:
        return 0.0
    return (math.log(behind / risk) - behind + risk) / (1 / (low * drain) - 1 / (high * refill))


def tiny_scenario(seed, most_customers=5, most_sites=4):
    """A random scenario with every feature of the paper's model mixed in."""
    draw = random.Random(seed)

    def some(chance, **choices):
        return {
            key: draw.choice(values) for key, values in choices.items() if draw.random() < chance
        }

    def point():
        if draw.random() < 0.15:
            return {"latitude": 40.0, "longitude": -90.0}
        return {"latitude": draw.uniform(35, 45), "longitude": draw.uniform(-100, -85)}

    per_site = {
        "low_yield": [0, 20, 70], "high_yield": [70, 100], "low_duration": [0, 1, 5],
        "high_duration": [0.5, 3], "order_cost": [0, 40], "inbound_fixed_cost": [0, 300],
        "inbound_unit_cost": [0, 90], "holding_cost": [0, 3], "lead_time": [0, 4],
        "capacity": [None, 0, 300, 500, 700, 900, 1400],
    }  # fmt: skip
    customers = [
        {
            "id": f"c{index}",
            "demand": draw.choice([0, 100, 200, 400, *(draw.uniform(1, 600) for _ in range(4))]),
        }
        | point()
        | some(0.25, lost_sale_cost=[None, 0, 200, 2000])
        for index in range(draw.randint(1, most_customers))
    ]
    sites = [
        {"id": str(index), "fixed_cost": draw.choice([0, 100, draw.uniform(0, 900)])}
        | point()
        | some(0.2, **per_site)
        | some(0.15, status=["open", "closed"])
        for index in range(draw.randint(1, most_sites))
    ]
    parameters = {
        "dc_count": draw.choice([None, draw.randint(1, len(sites)), draw.randint(1, len(sites))]),
        "inventory_weight": draw.choice([0, 0.3, 2, 10]),
        "lost_sale_cost": draw.choice([None, 600, 1500]),
        **some(0.5, capacity=[400, 600, 900]),
        **some(0.2, **per_site),
        **some(0.25, transport_weight=[0, 0.02, 0.05], max_distance=[300, 600], road_factor=[1.3]),
        **some(0.25, variance_ratio=[0, 4], safety_factor=[0, 3], distance_unit=["km"]),
    }
    document = {"format": 1, "parameters": parameters, "customers": customers, "sites": sites}
    if draw.random() < 0.4:
        lengths = [None, 0, 100, 300]
        document["distances"] = [
            [draw.choice(lengths) if draw.random() < 0.35 else draw.uniform(0, 800) for _ in sites]
            for _ in customers
        ]
    return document


EVERYDAY = ("margin", "handling", "growth", "pins", "count", "promise")


def with_everyday(document, features, seed):
    """The scenario with these of the everyday inputs, for all and in some rows."""
    draw = random.Random(seed)
    common, customers, sites = document["parameters"], document["customers"], document["sites"]

    def spread(key, rows, for_all, own):
        common[key] = draw.choice(for_all)
        for row in rows:
            if draw.random() < 0.3:
                row[key] = draw.choice(own)

    if "margin" in features:
        spread("lost_margin", customers, [None, 0.5, 3, 12], [None, 0, 1, 30])
    if "handling" in features:
        spread("handling_cost", sites, [0.2, 2], [0, 0.5, 6])
    if "growth" in features:
        spread("demand_factor", customers, [0.5, 1.2, 2], [0, 1, 1.7])
    if "pins" in features:
        for customer in draw.sample(customers, min(len(customers), draw.randint(1, 2))):
            customer["served_by"] = draw.choice(sites)["id"]
    if "count" in features:
        common["dc_count"] = draw.choice([None, None, None, common["dc_count"]])
        common["min_dcs"] = draw.choice([None, 1, 2, draw.randint(0, len(sites))])
        common["max_dcs"] = draw.choice([None, 2, 3, draw.randint(0, len(sites))])
    if "promise" in features:
        common["service_distance"] = draw.choice([100, 300, 450, 600, 900])
        common["service_share"] = draw.choice(
            [0, 25, 50, 100, *(draw.uniform(5, 95) for _ in "abcd")]
        )
    return document | {"format": 2}


UNRELIABLE = ("reserve", "suppliers", "limits", "downtime")


def set_at_random(draw, rows, chance, **choices):
    """Give each row each key with this chance, as one of its choices."""
    for row in rows:
        row |= {key: draw.choice(v) for key, v in choices.items() if draw.random() < chance}


def with_unreliable(document, features, seed):
    """The scenario with these of reserve stock, suppliers, their limits, and DCs that fail."""
    draw = random.Random(seed)
    common, sites = document["parameters"], document["sites"]
    total = sum(customer["demand"] for customer in document["customers"])
    some = partial(set_at_random, draw)

    if "suppliers" in features:
        document["suppliers"] = suppliers = [{"id": f"p{at}"} for at in range(draw.randint(1, 3))]
        some(
            suppliers, 0.6, low_yield=[0, 30, 70], lead_time=[0, 0.3, 5], price_premium=[0, 0.4, 2]
        )
        some(suppliers, 0.3, low_duration=[0, 0.1, 4], high_duration=[1, 9], surge=[None, 15])
        some([common], 0.5, inbound_factor=[0, 0.4], price_premium=[0.3])
        for supplier in suppliers:
            if draw.random() < 0.7:
                supplier |= {"latitude": draw.uniform(35, 45), "longitude": draw.uniform(-100, -85)}
        if draw.random() < 0.4:
            document["supplier_distances"] = [
                [draw.choice([None, 0, 150, 600]) for _ in sites] for _ in suppliers
            ]
    if "limits" in features:
        limits = [total * draw.uniform(0.3, 1.3) for _ in range(4)]
        common["supply_limit"] = limits[0]
        some(document.get("suppliers", []), 0.6, supply_limit=[None, 0, *limits])
    if "reserve" in features:
        common["surge"], common["holding_cost"] = draw.choice([5, 30]), draw.choice([0.05, 1])
        some(sites, 0.3, surge=[None, 10, 200])
    if "downtime" in features:
        common["downtime"], common["emergency_cost"] = (
            draw.choice([5, 20, 60]),
            draw.choice([1, 4, 30]),
        )
        some(sites, draw.choice([0, 0.7]), downtime=[0, 1, 12, 35, 90])
        some(document["customers"], 0.3, emergency_cost=[0, 2, 100])
        for customer in document["customers"]:
            if (common | customer)["lost_sale_cost"] is not None and draw.random() < 0.3:
                customer["emergency_cost"] = None
    return document | {"format": 2}


BILLED = ("tariff", "zones", "rates", "limits", "carbon")


def with_billed(document, features, seed):
    """The scenario with these of a tariff, crossings, quotes, own distance limits and carbon."""
    draw = random.Random(seed)
    common, customers, sites = document["parameters"], document["customers"], document["sites"]
    some = partial(set_at_random, draw)

    if "tariff" in features:
        some([common], 0.7, shipment_cost=[1, 6], minimum_charge=[2, 9], shipment_size=[0.5, 4])
        some([common, *customers], 0.3, freight_factor=[0, 0.5, 2], extra_freight=[0.3])
        some(customers, 0.5, shipment_size=[1, 3, 20])
    if "zones" in features:
        some([*customers, *sites, *document.get("suppliers", [])], 0.85, zone="ABCD")
        pairs = draw.sample(list(itertools.combinations("ABC*", 2)), draw.randint(1, 4))
        document["crossings"] = [
            dict(zip(("from", "to"), draw.sample(pair, 2), strict=True))
            | {"cost": draw.choice([None, 0, 0.4, 1, 3])}
            for pair in pairs
        ]
    if "rates" in features:
        quotes = [None, None, None, 0, 0.7, 4]
        document["rates"] = [[draw.choice(quotes) for _ in sites] for _ in customers]
    if "limits" in features:
        some(customers, 0.5, max_distance=[None, 250, 500, 900])
    if "carbon" in features:
        common["carbon_price"] = draw.choice([20, 150])
        some([common], 0.7, emission_rate=[0.02, 0.1], inbound_emission_rate=[0, 0.2])
        some([common, *sites], 0.4, site_emissions=[0, 3000, 20_000])
    return document | {"format": 3}


def with_shortage_prices(document, seed):
    """The scenario with costs of a unit short and of a standby source, for all and in some rows."""
    draw = random.Random(seed)
    common, rows = document["parameters"], [*document["sites"], *document.get("suppliers", [])]
    set_at_random(draw, [common], 0.8, shortage_cost=[0, 2, 10, 60], surge=[5, 40, 300])
    set_at_random(draw, [common], 0.5, standby_cost=[1, 20], holding_cost=[0.02, 0.3])
    set_at_random(draw, rows, 0.25, shortage_cost=[None, 1, 30], standby_cost=[None, 0, 4])
    return document | {"format": 3}


def with_everything(seed, billed=BILLED, most_customers=5, most_sites=3):
    """A tiny scenario with these inputs of freight, and a random few of all the earlier ones."""
    draw = random.Random(seed)
    everyday, unreliable = (
        [f for f in of if draw.random() < 0.35] for of in (EVERYDAY, UNRELIABLE)
    )
    document = with_everyday(tiny_scenario(seed, most_customers, most_sites), everyday, seed)
    return with_billed(with_unreliable(document, unreliable, seed), billed, seed)
