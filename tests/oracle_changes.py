"""Independent truth for sizes and the cost of changing: brute force over every choice of sizes.

Like `oracle`, it uses nothing of lrp_core.
"""

import itertools
import random
from functools import partial

from tests.oracle import BILLED, Oracle, set_at_random, with_everything

BUILT_IN = {
    "min_volume": 0, "peak_factor": 1, "opening_cost": 0, "closing_cost": 0, "lease_years": 0,
    "max_changes": None, "horizon": 5, "discount_rate": 8, "fixed_cost": 0, "capacity": None,
    "period": None,
}  # fmt: skip
PERIODS_IN_A_YEAR = {None: 1, "year": 1, "quarter": 4, "month": 12, "week": 365 / 7}
CLOSED = object()


class ChangeOracle:
    def __init__(self, document):
        self.document, self.common = document, BUILT_IN | document["parameters"]
        self.sites = document["sites"]
        served = {customer.get("current_dc") for customer in document["customers"]}
        self.today = [
            site.get("existing_size") if site.get("existing") or site["id"] in served else CLOSED
            for site in self.sites
        ]
        rows = [self.common, *self.sites, *(z for s in self.sites for z in s.get("sizes", []))]
        self.handled = any("handling_cost" in row for row in rows[1:])
        keys = ("opening_cost", "closing_cost", "lease_years")
        self.one_off = any(self.common[k] or any(k in row for row in rows[1:]) for k in keys)

    def row(self, site, state):
        """A site's row in one state: a size's id, None if it has no sizes, or CLOSED."""
        size = next((z for z in self.sites[site].get("sizes", []) if z["id"] == state), {})
        return self.sites[site] | {key: value for key, value in size.items() if key != "id"}

    def worth(self, years):
        v = 1 / (1 + self.common["discount_rate"] / 100)
        return PERIODS_IN_A_YEAR[self.common["period"]] * sum(
            v**t for t in range(1, int(years) + 1)
        )

    def paid_once(self, states):
        total = 0.0
        for site, (before, after) in enumerate(zip(self.today, states, strict=True)):
            if after is CLOSED and before is not CLOSED:
                row = self.common | self.row(site, before)
                years = min(row["lease_years"], self.common["horizon"])
                total += row["closing_cost"] + row["fixed_cost"] * self.worth(years)
            elif after != before:
                total += (self.common | self.row(site, after))["opening_cost"]
        return total

    def pricing(self, states):
        """A function that gives the parts of an assignment with the sites in these states."""
        rows = [self.row(site, state) for site, state in enumerate(states)]
        for row in rows:
            if (capacity := (self.common | row)["capacity"]) is not None:
                row["capacity"] = capacity / self.common["peak_factor"]
        plain = Oracle(self.document | {"sites": rows})
        plain.handled |= self.handled
        opened = [site for site, state in enumerate(states) if state is not CLOSED]
        changes = sum(a != b for a, b in zip(self.today, states, strict=True))
        most = self.common["max_changes"]
        allowed = plain._allowed(opened) and (most is None or changes <= most)
        once = {"one_off": self.paid_once(states) / self.worth(self.common["horizon"])}

        def costs(assigned, sources=None):
            for site in opened:
                pairs = zip(plain.customers, assigned, strict=True)
                volume = sum(customer["demand"] for customer, dc in pairs if dc == site)
                if volume < (self.common | rows[site])["min_volume"] * (1 - 1e-9):
                    return None
            parts = plain.costs(opened, assigned, sources)
            return parts and parts | (once if self.one_off else {})

        return opened, costs if allowed else None

    def costs_of(self, result):
        ids = [site["id"] for site in self.sites]
        sizes = {dc.id: dc.size for dc in result.dcs}
        suppliers = [supplier["id"] for supplier in self.document.get("suppliers", [])]
        sources = {ids.index(dc): suppliers.index(name) for dc, name in result.suppliers.items()}
        assigned = [site and ids.index(site) for site in result.assignments.values()]
        return self.pricing([sizes.get(id_, CLOSED) for id_ in ids])[1](assigned, sources or None)

    def networks(self):
        """The least cost of each feasible choice of states."""
        choices = ([CLOSED, *(z["id"] for z in s.get("sizes", [{"id": None}]))] for s in self.sites)
        found = {}
        for states in itertools.product(*choices):
            opened, costs = self.pricing(states)
            assignments = itertools.product((*opened, None), repeat=len(self.document["customers"]))
            totals = [sum(p.values()) for a in (assignments if costs else ()) if (p := costs(a))]
            if totals:
                found[states] = min(totals)
        return found

    def optimum(self):
        return min(self.networks().values(), default=None)


CHANGES = ("sizes", "least", "peak", "one_off", "limit")


def with_changes(document, features, seed):
    """The scenario with a network today, and with these of the inputs on sizes and changes."""
    draw = random.Random(seed)
    common, sites = document["parameters"], document["sites"]
    total = sum(customer["demand"] for customer in document["customers"])
    some = partial(set_at_random, draw)

    def shares(*of_total):
        return [total * share for share in of_total]

    for site in sites if "sizes" in features else ():
        if draw.random() < 0.8:
            site["sizes"] = [{"id": id_} for id_ in "SML"[: draw.choice([1, 2, 2, 3])]]
    sizes = [size for site in sites for size in site.get("sizes", [])]
    some(sizes, 0.8, capacity=[None, *shares(0.3, 0.5, 0.8, 1)], fixed_cost=[0, 50, 200, 700])
    some(sizes, 0.4, handling_cost=[0, 0.3, 2], site_emissions=[0, 5000])
    for site in sites:
        if draw.random() < 0.5:
            site["existing"] = True
            if "sizes" in site:
                site["existing_size"] = draw.choice(site["sizes"])["id"]
    if "least" in features:
        some([common, *sites, *sizes], 0.45, min_volume=shares(0, 0.1, 0.25, 0.4, 0.6, 1))
    if "peak" in features:
        common["peak_factor"] = draw.choice([1.1, 1.5])
    if "one_off" in features:
        some([common, *sites, *sizes], 0.5, opening_cost=[0, 300, 2500])
        some([common, *sites], 0.5, closing_cost=[-30_000, -2000, 0, 900], lease_years=[0, 2, 9])
        some([common], 0.5, horizon=[1, 3, 10], discount_rate=[0, 20], period=["year", "quarter"])
    if "limit" in features:
        common["max_changes"] = draw.choice([0, 1, 1, 2, 2, 3])
    return document | {"format": 3}


def changing_scenario(seed, features=CHANGES, most_customers=4, most_sites=3):
    """A tiny scenario with these inputs, and a random few of all the earlier ones."""
    draw = random.Random(seed + 1)
    billed = [feature for feature in BILLED if draw.random() < 0.25]
    document = with_everything(seed, billed, most_customers, most_sites)
    if draw.random() < 0.5:  # or most cases would be impossible
        document["parameters"]["dc_count"] = None
    return with_changes(document, features, seed)
