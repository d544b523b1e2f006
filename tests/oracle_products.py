"""Independent truth for products: each is priced as a scenario of its own, under shared limits.

Like `oracle`, it uses nothing of lrp_core.
"""

import itertools
import random
from collections import Counter
from functools import cache, partial

from tests.oracle import BUILT_IN, Oracle, set_at_random, with_shortage_prices
from tests.oracle_changes import CHANGES, CLOSED, ChangeOracle, changing_scenario

UNSHARED = {
    "fixed_cost": 0, "site_emissions": 0, "handling_cost": 0, "capacity": None, "dc_count": None,
    "min_dcs": None, "max_dcs": None, "service_share": None, "supply_limit": None,
}  # fmt: skip


def _without(row, keys):
    return {key: value for key, value in row.items() if key not in keys}


class ProductOracle(ChangeOracle):
    def __init__(self, document):
        super().__init__(document)
        self.common = BUILT_IN | self.common
        self.products, self.suppliers = document["products"], document.get("suppliers") or [{}]
        self.buyers = [
            [i for i, row in enumerate(document["customers"]) if row["demand"].get(product["id"])]
            for product in self.products
        ]
        self.parts = [self._part(*pair) for pair in zip(self.products, self.buyers, strict=True)]
        self.demand = sum(row["demand"] for part in self.parts if part for row in part.customers)
        self.flows = cache(self.flows)

    def _part(self, product, buyers):
        """The oracle of one product alone, with nothing that products share."""
        if not buyers:
            return None
        document, name = self.document, product["id"]
        own = _without(product, ("id", "space", "stocking_cost"))
        holds = {site["id"]: name in site.get("products", [name]) for site in self.sites}

        def buyer(row):
            given = {k: v for k, v in row.items() if not isinstance(v, dict) or name in v}
            row = {k: v[name] if isinstance(v, dict) else v for k, v in given.items()}
            return row if holds.get(row.get("served_by"), True) else _without(row, ["served_by"])

        part = Oracle(
            document
            | {
                "parameters": document["parameters"] | UNSHARED | own,
                "customers": [buyer(document["customers"][i]) for i in buyers],
                "sites": [_without(site, [*UNSHARED, *own, "status"]) for site in self.sites],
                "suppliers": [_without(row, UNSHARED) for row in document.get("suppliers", [])],
            }
            | {k: [document[k][i] for i in buyers] for k in ("distances", "rates") if k in document}
        )
        part.freight = [
            [rate if held else None for rate, held in zip(row, holds.values(), strict=True)]
            for row in part.freight
        ]
        return part

    def flow(self, at, opened, assigned, sources):
        """One product's costs, volumes, orders, near demand and lanes; None if it is barred."""
        part, product = self.parts[at], self.products[at]
        suppliers = (self.suppliers[source] for source in sources.values())
        if any(product["id"] not in row.get("products", [product["id"]]) for row in suppliers):
            return None
        if (costs := part.costs(opened, assigned, sources)) is None:
            return None
        units, orders, near = Counter(), Counter(), 0
        for customer, lanes, site in zip(part.customers, part.lanes, assigned, strict=True):
            if site is not None:
                row = part.sites[site] | part.suppliers[sources[site]]
                low, high = row["low_duration"], row["high_duration"]
                arrives = (low * row["low_yield"] + high * row["high_yield"]) / (low + high) / 100
                units[site] += customer["demand"]
                orders[sources[site]] += customer["demand"] / arrives
                limit = self.common["service_distance"]
                near += customer["demand"] * (limit is not None and lanes[site] <= limit)
        costs["stocking"] = product.get("stocking_cost", 0) * sum(map(bool, units.values()))
        volume = {site: product.get("space", 1) * mu for site, mu in units.items()}
        return costs, volume, orders, near, dict(zip(self.buyers[at], assigned, strict=True))

    def flows(self, at, opened):
        found = []
        for assigned in itertools.product((*opened, None), repeat=len(self.buyers[at])):
            buying = sorted({*assigned} - {None})
            for choice in itertools.product(range(len(self.suppliers)), repeat=len(buying)):
                found.append(
                    self.flow(at, opened, assigned, dict(zip(buying, choice, strict=True)))
                )
        return [flow for flow in found if flow]

    def site_rows(self, states):
        """The open sites' rows, or None if these states break a rule."""
        common, opened = self.common, [j for j, state in enumerate(states) if state is not CLOSED]
        changes = sum(a != b for a, b in zip(self.today, states, strict=True))
        if common["max_changes"] is not None and changes > common["max_changes"]:
            return None
        allowed = Oracle._allowed(self, opened)
        return {j: common | self.row(j, states[j]) for j in opened} if allowed else None

    def joined(self, states, rows, flows):
        """The parts of the products' flows together, or None if they break a shared limit."""
        common, costs = self.common, Counter()
        for site, row in rows.items():
            volume = sum(flow[1].get(site, 0) for flow in flows)
            most = float("inf") if row["capacity"] is None else row["capacity"]
            if (
                not row["min_volume"] * (1 - 1e-9)
                <= volume
                <= most / row["peak_factor"] * (1 + 1e-9)
            ):
                return None
            costs["fixed"] += row["fixed_cost"]
            costs["handling"] += row["handling_cost"] * volume
            costs["carbon"] += row["site_emissions"] * common["carbon_price"] / 1000
        for source, supplier in enumerate(self.suppliers):
            limit = (common | supplier)["supply_limit"]
            if limit is not None and sum(flow[2][source] for flow in flows) > limit * (1 + 1e-9):
                return None
        if (
            sum(flow[3] for flow in flows)
            < ((common["service_share"] or 0) / 100 - 1e-9) * self.demand
        ):
            return None
        lanes = {lane for flow in flows for lane in flow[4].items()}
        if common.get("one_dc_per_customer") and len(lanes) > len(dict(lanes)):
            return None
        costs["one_off"] = self.paid_once(states) / self.worth(common["horizon"])
        for flow in flows:
            costs.update(flow[0])
        return costs

    def costs_of(self, result):
        ids = [site["id"] for site in self.sites]
        sizes = {dc.id: dc.size for dc in result.dcs}
        states, flows = [sizes.get(id_, CLOSED) for id_ in ids], []
        names, rows = [row.get("id") for row in self.suppliers], self.site_rows(states)
        for at, product in enumerate(row["id"] for row in self.products):
            if self.parts[at]:
                chosen = [
                    result.assignments[row["id"]][product] for row in self.parts[at].customers
                ]
                sources = {
                    ids.index(dc): names.index(result.suppliers.get(dc, {}).get(product))
                    for dc in filter(None, chosen)
                }
                flows.append(
                    self.flow(at, tuple(rows), [dc and ids.index(dc) for dc in chosen], sources)
                )
        return self.joined(states, rows, flows)

    def networks(self):
        choices = ([CLOSED, *(z["id"] for z in s.get("sizes", [{"id": None}]))] for s in self.sites)
        found = {}
        for states in itertools.product(*choices):
            if (rows := self.site_rows(states)) is not None:
                each = [self.flows(at, tuple(rows)) for at, part in enumerate(self.parts) if part]
                priced = (self.joined(states, rows, flows) for flows in itertools.product(*each))
                if totals := [sum(costs.values()) for costs in priced if costs]:
                    found[states] = min(totals)
        return found


def with_products(document, seed, most_streams=5):
    """The scenario with its demand shared among a few products that differ in many ways."""
    draw = random.Random(seed + 2)
    some, customers = partial(set_at_random, draw), document["customers"]
    names = ["A", "B", "C"][: draw.choice([1, 2, 2, 3])]
    products, spare = [{"id": name} for name in names], most_streams - len(customers)
    for customer in customers:
        more = min(draw.randint(0, len(names)), len(names) - 1, max(spare, 0))
        spare, total = spare - more, customer["demand"] or 1
        bought = draw.sample(names, 1 + more)
        customer["demand"] = {name: total * draw.uniform(0.3, 1.5) / len(bought) for name in bought}
        for key in ("shipment_size", "lost_margin", "max_distance", "demand_factor"):
            if key in customer and draw.random() < 0.4:
                customer[key] = {bought[0]: customer[key]}
    some(products, 0.5, space=[0, 0.5, 1.3], stocking_cost=[0, 20, 300], holding_cost=[0.1, 1, 20])
    some(products, 0.25, freight_factor=[0.5, 2], variance_ratio=[0, 9], lead_time=[0.2, 3])
    some(products, 0.15, lost_margin=[1, 8], max_distance=[None, 900], order_cost=[0, 70])
    some(products, 0.1, shortage_cost=[3], surge=[30], low_duration=[2], safety_factor=[1])
    some(products, 0.1, demand_factor=[0, 1.5], shipment_size=[2], emergency_cost=[4, 30])
    for row in document["sites"]:
        if draw.random() < 0.25:
            row["products"] = draw.sample(names, draw.randint(len(names) // 2, len(names)))
    for row in document.get("suppliers", [])[1:]:
        if draw.random() < 0.5:
            row["products"] = draw.sample(names, draw.randint(0, len(names)))
    if draw.random() < 0.35:
        document["parameters"]["one_dc_per_customer"] = True
    return document | {"products": products}


def product_scenario(seed, most_streams=5):
    """A tiny scenario with products, and a random few of all the earlier inputs."""
    draw = random.Random(seed + 3)
    features = [name for name in CHANGES if draw.random() < 0.4]
    document = changing_scenario(seed, features, most_customers=most_streams - 2)
    if draw.random() < 0.25:
        document = with_shortage_prices(document, seed)
    return with_products(document, seed, most_streams)
