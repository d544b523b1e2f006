"""Small random scenarios with a search on them, and what the evaluator says that a design costs."""

import itertools
import random

import numpy as np
import pytest

from lrp_core import load
from lrp_core.model.evaluator import evaluate_design
from lrp_core.solvers.formulation import build_problem
from lrp_core.solvers.run import as_design
from lrp_core.solvers.search.lane_limit import meet_lane_limit
from lrp_core.solvers.search.local_search import LocalSearch
from lrp_core.solvers.search.network import refresh
from tests.oracle import with_unreliable

FEATURES = ("capacities", "promise", "suppliers", "downtime")
TOLERANCE = 1e-3  # of costs in the thousands; the solvers' limits have a slack of 1e-9
SERVICE_DISTANCE = 350

soft_and_hard = pytest.mark.parametrize("soft", [True, False], ids=["soft", "hard"])


def close_to(cost):
    return pytest.approx(cost, abs=TOLERANCE)


def mixes(count, always=(), never=(), **options):
    """Cases that go through the combinations of the other features in turn."""
    free = [name for name in FEATURES if name not in (*always, *never)]
    for seed in range(count):
        chosen = [name for bit, name in enumerate(free) if seed >> bit & 1]
        yield Case(seed, [*always, *chosen], **options)


def unlimited_document(seed, features, customers, sites, stock, lost_sale_cost):
    draw = random.Random(seed)
    document = {
        "format": 2,
        "parameters": {
            "dc_count": None,
            "lost_sale_cost": lost_sale_cost,
            "inventory_weight": draw.choice([0.5, 3]) if stock else 0,
        },
        "customers": [
            {"id": f"c{at}", "demand": draw.uniform(40, 200)}
            | ({"lost_sale_cost": draw.uniform(200, 700)} if draw.random() < 0.2 else {})
            for at in range(customers)
        ],
        "sites": [
            {
                "id": f"s{at}",
                "fixed_cost": draw.uniform(2, 35) * customers,
                "holding_cost": draw.uniform(0.5, 2),
                "handling_cost": draw.uniform(0, 1.5),
            }
            for at in range(sites)
        ],
        "distances": [
            [None if draw.random() < 0.05 else draw.uniform(10, 700) for _ in range(sites)]
            for _ in range(customers)
        ],
    }
    if "suppliers" in features:
        document["suppliers"] = [
            {
                "id": f"p{at}",
                "low_yield": draw.uniform(20, 90),
                "lead_time": draw.uniform(0.3, 3),
                "price_premium": draw.uniform(0, 0.6),
            }
            for at in range(3)
        ]
        document["supplier_distances"] = [
            [None if at and draw.random() < 0.1 else draw.uniform(0, 250) for _ in range(sites)]
            for at in range(3)
        ]
    return with_unreliable(document, {"downtime"} & {*features}, seed)


class Case:
    """A random design. It keeps the hard limits; soft ones have random penalties."""

    def __init__(
        self,
        seed,
        features,
        soft=False,
        customers=10,
        sites=5,
        dcs=3,
        stock=True,
        room=(0.8, 1.5),
        lost_sale_cost=1500,
    ):
        self.seed, self.features, self.random = seed, features, np.random.default_rng(seed)
        document = unlimited_document(seed, features, customers, sites, stock, lost_sale_cost)
        self.unlimited = load(document)
        self.demand, self._evaluations = self.unlimited.demand, {}
        self._add_limits(document, dcs, room)
        self.scenario = load(document)
        self.search = LocalSearch(
            build_problem(self.scenario, np.zeros(1, dtype=bool)), self.random
        )
        self.problem, self.net, self.dummy = self.search.problem, self.search.net, sites
        self.net.is_open[self.random.permutation(sites)[:dcs]] = True
        if soft:
            self.net.penalty[:] = self.random.uniform(0.2, 3, sites + 1)
            self.net.surcharge[:] = self.random.uniform(0.2, 3, len(self.net.surcharge))
        self._assign_at_random(soft)

    def _add_limits(self, document, dcs, room):
        total, sites = self.demand.sum(), document["sites"]
        self.capacity, self.limits = np.full(len(sites), np.inf), np.array([np.inf, np.inf])
        if "capacities" in self.features:
            self.capacity = self.random.uniform(*room, len(sites)) * total / dcs
            for site, capacity in zip(sites, self.capacity.tolist(), strict=True):
                site["capacity"] = capacity
        if "suppliers" in self.features:
            limits = self.random.uniform(0.4, 0.8, 3) * total
            self.limits = np.append(np.inf, limits)
            for supplier, limit in zip(document["suppliers"], limits.tolist(), strict=True):
                supplier["supply_limit"] = limit
            # The search also holds a site to what its largest supplier can deliver.
            pairs = self.unlimited.sourcing
            delivered = np.where(pairs.allowed, limits / pairs.ordered, 0).max(axis=1)
            self.capacity = np.minimum(self.capacity, delivered)
        if "promise" in self.features:
            share = float(self.random.uniform(55, 70))
            self.limits[0] = (1 - share / 100) * total
            document["parameters"] |= {"service_distance": SERVICE_DISTANCE, "service_share": share}

    def _assign_at_random(self, soft):
        """A hard promise may be left broken."""
        problem, net = self.problem, self.net
        for site in range(self.dummy):
            net.source[site] = self.random.choice(self.sources_of(site))
        net.assigned[:] = self.dummy
        refresh(problem, net)
        for customer in range(problem.customers):
            sites = [site for site in self.dcs if problem.block.cost[customer, site] < np.inf]
            for site in self.random.permutation(sites) if self.random.random() < 0.9 else ():
                net.assigned[customer] = site
                refresh(problem, net)
                fits = (net.load[:-1] <= self.capacity).all()
                if soft or (fits and (net.used[1:] <= self.limits[1:]).all()):
                    break
                net.assigned[customer] = self.dummy
        refresh(problem, net)

    @property
    def dcs(self):
        return np.flatnonzero(self.net.is_open[:-1]).tolist()

    def sources_of(self, site):
        return np.flatnonzero(self.unlimited.sourcing.allowed[site]).tolist()

    def other_sites(self, customer):
        """The open sites to which a customer has a lane, the dummy DC among them."""
        usable = self.net.is_open & (self.problem.block.cost[customer] < np.inf)
        return [site for site in np.flatnonzero(usable) if site != self.net.assigned[customer]]

    def pairs(self):
        """The ordered pairs of customers who are at different sites."""
        assigned = self.net.assigned
        pairs = itertools.permutations(range(len(assigned)), 2)
        return [(one, other) for one, other in pairs if assigned[one] != assigned[other]]

    def design(self, moved=None, sources=None):
        """The search's design, or what it would be with some customers or sources changed."""
        assigned, source = self.net.assigned.copy(), self.net.source.copy()
        for array, changes in ((assigned, moved), (source, sources)):
            for at, value in (changes or {}).items():
                array[at] = value
        return as_design(self.scenario, self.net.is_open, assigned, source)

    def evaluation(self, moved=None, sources=None):
        """Without the limits, so that a design which passes them has a cost too."""
        design = self.design(moved, sources)
        key = str(
            [np.asarray(part).tolist() for part in (design.opened, design.assigned, design.sources)]
        )
        if key not in self._evaluations:
            self._evaluations[key] = evaluate_design(self.unlimited, design)
        return self._evaluations[key]

    def use(self, evaluation):
        """The demand that is far or dropped, and then each supplier's orders."""
        far = self.demand[~(evaluation.distance <= SERVICE_DISTANCE)].sum()
        return np.append(far, evaluation.orders)

    def surcharges(self, evaluation):
        """For each resource. A hard promise is not charged for: see `keeps_promise`."""
        above = self.use(evaluation) - self.limits
        charges = np.where(above > 0, self.net.surcharge * above, 0)
        if self.net.surcharge[0] == np.inf:
            charges[0] = 0
        return charges

    def cost(self, moved=None, sources=None):
        """The evaluator's total with the penalties; infinite past a hard capacity or supply."""
        evaluation = self.evaluation(moved, sources)
        above = evaluation.volume - self.capacity
        penalties = (self.net.penalty[:-1] * above)[above > 0].sum()
        return evaluation.total_cost + penalties + self.surcharges(evaluation).sum()

    def keeps_promise(self):
        return self.use(self.evaluation())[0] <= self.limits[0]

    def feasible_cost(self):
        """With every limit in force: the evaluator raises if one is passed."""
        return evaluate_design(self.scenario, self.design()).total_cost

    def check_counts(self):
        """The running loads and uses equal those of the evaluator."""
        net, evaluation, resources = self.net, self.evaluation(), self.problem.resources
        dropped = self.demand[net.assigned == self.dummy].sum()
        assert net.load == pytest.approx(np.append(evaluation.volume, dropped), abs=1e-6)
        counted = [resources.on_lanes] + [resources.on_sources] * (len(net.used) - 1)
        assert net.used == pytest.approx(self.use(evaluation) * counted, abs=1e-6)
        assert net.opened[: net.size[0]].tolist() == [*self.dcs, self.dummy]


def promise_kept(cases):
    """Those cases whose design keeps its promise, or can be made to."""
    for case in cases:
        meet_lane_limit(case.problem, case.net)
        if case.net.surcharge[0] < np.inf or case.keeps_promise():
            yield case


def after_each_call(patch, module, name, look):
    """Returns a list that gets what `look` sees whenever the module has called that function."""
    function, seen = getattr(module, name), []

    def watched(*arguments):
        result = function(*arguments)
        seen.append(look())
        return result

    patch.setattr(module, name, watched)
    return seen
