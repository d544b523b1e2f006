"""Independent truth for futures and plans: brute force over the sites' states and their years.

Like `oracle`, it uses nothing of lrp_core.
"""

import copy
import itertools
import random
from functools import partial

from tests.oracle import set_at_random
from tests.oracle_changes import CHANGES, CLOSED, PERIODS_IN_A_YEAR, ChangeOracle, changing_scenario
from tests.oracle_products import ProductOracle, product_scenario

ONE_OFF = ("opening_cost", "closing_cost", "lease_years")


def oracle_of(document):
    return (ProductOracle if "products" in document else ChangeOracle)(document)


def least_expected_cost(futures, shares):
    each = [oracle_of(future).networks() for future in futures]
    shared = set.intersection(*map(set, each))
    costs = (sum(w * own[states] for w, own in zip(shares, each, strict=True)) for states in shared)
    return min(costs, default=None)


class PlanOracle:
    def __init__(self, document):
        self.document, self.whole = document, ChangeOracle(document)
        self.common = {"growth": 0, "earliest_year": 1} | self.whole.common
        self.horizon, self.v = self.common["horizon"], 1 / (1 + self.common["discount_rate"] / 100)
        self.n = PERIODS_IN_A_YEAR[self.common["period"]]
        self.years = [oracle_of(self._year(year)) for year in range(1, self.horizon + 1)]

    def _year(self, year):
        own = copy.deepcopy(self.document)
        common, sites = own["parameters"], own["sites"]
        products = {product["id"]: product for product in own.get("products", [])}

        def grown(customer, demand, product):
            growth = (self.common | products.get(product, {}) | customer)["growth"]
            return demand * (1 + growth / 100) ** (year - 1)

        for row in own["customers"]:
            if products:
                row["demand"] = {p: grown(row, demand, p) for p, demand in row["demand"].items()}
            else:
                row["demand"] = grown(row, row["demand"], None)
        for row in (common, *sites, *(size for site in sites for size in site.get("sizes", []))):
            for key in (*ONE_OFF, *(("status",) if year < self.horizon else ())):
                row.pop(key, None)
        if year < self.horizon:
            common |= dict.fromkeys(("dc_count", "min_dcs", "max_dcs", "max_changes"))
        return own

    def change_cost(self, site, state, year):
        if state is not CLOSED:
            return (
                self.v ** (year - 1) * (self.common | self.whole.row(site, state))["opening_cost"]
            )
        row = self.common | self.whole.row(site, self.whole.today[site])
        owed = range(year, min(row["lease_years"], self.horizon) + 1)
        rent = self.n * row["fixed_cost"] * sum(self.v**t for t in owed)
        return self.v ** (year - 1) * row["closing_cost"] + rent

    def paths(self, site):
        """Each way through the years for one site, with its cost."""
        row, today = self.whole.sites[site], self.whole.today[site]
        found = {(today,) * self.horizon: 0.0}
        for state in [CLOSED, *(size["id"] for size in row.get("sizes", [{"id": None}]))]:
            for year in range((self.common | row)["earliest_year"], self.horizon + 1):
                if state != today:
                    path = (today,) * (year - 1) + (state,) * (self.horizon - year + 1)
                    found[path] = self.change_cost(site, state, year)
        return found

    def present_cost(self, paths, totals):
        once = sum(self.paths(site)[path] for site, path in enumerate(paths))
        return once + sum(self.n * self.v**t * total for t, total in enumerate(totals, 1))

    def cost_of(self, results):
        """The present cost of a result for each year. It fails if they break any rule."""
        sizes = [{dc.id: dc.size for dc in result.dcs} for result in results]
        paths = [tuple(own.get(site["id"], CLOSED) for own in sizes) for site in self.whole.sites]
        pairs = zip(self.years, results, strict=True)
        return self.present_cost(paths, [sum(year.costs_of(own).values()) for year, own in pairs])

    def optimum(self):
        networks, costs = [year.networks() for year in self.years], []
        for paths in itertools.product(*map(self.paths, range(len(self.whole.sites)))):
            pairs = zip(networks, zip(*paths, strict=True), strict=True)
            if None not in (totals := [own.get(states) for own, states in pairs]):
                costs.append(self.present_cost(paths, totals))
        return min(costs, default=None)


def _any_scenario(seed, draw):
    if draw.random() < 0.4:
        return product_scenario(seed, 4)
    return changing_scenario(seed, [name for name in CHANGES if draw.random() < 0.6], 3)


def random_futures(seed):
    """Two or three tiny scenarios that share their sites and differ in much else, with shares."""
    draw = random.Random(seed + 4)
    futures, some = [_any_scenario(seed, draw)], partial(set_at_random, draw)
    for _ in range(draw.randint(1, 2)):
        futures.append(own := copy.deepcopy(futures[0]))
        common = [own["parameters"]]
        if len(own["customers"]) > 1 and not {"distances", "rates"} & own.keys():
            own["customers"] = own["customers"][draw.random() < 0.3 :]
        some(own["customers"], 0.6, demand_factor=[0.3, 0.8, 1.4])
        some(common, 0.3, transport_weight=[0.001, 0.08], inventory_weight=[0, 5])
        some(common, 0.1, max_changes=[None, 1, 2], peak_factor=[1, 1.3], dc_count=[None])
        some(common, 0.1, closing_cost=[-900, 400], min_volume=[0, 90])
        some(own["sites"], 0.1, fixed_cost=[0, 600], capacity=[None, 500])
        some(own["sites"], 0.04, status=["open", "closed"])
    weights = [draw.choice([1, 1, 3, 20]) for _ in futures]
    return futures, [weight / sum(weights) for weight in weights]


def growing_scenario(seed):
    """A tiny scenario with growth over a few years, and a random few of all the other inputs."""
    draw = random.Random(seed + 5)
    document, some = _any_scenario(seed, draw), partial(set_at_random, draw)
    common = document["parameters"]
    common["horizon"] = draw.choice([1, 2, 3, 3])
    rows = [common, *document["customers"], *document.get("products", [])]
    some(rows, 0.5, growth=[-60, -20, 0, 15, 70])
    some([common, *document["sites"]], 0.15, earliest_year=[1, 2, 3, 4])
    return document
