"""The work on one node: raise its bound, look for a design there, and split it."""

from collections.abc import Callable, Set
from dataclasses import dataclass, field, replace

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.solvers.bound.ascent import Round, ascend
from lrp_core.solvers.bound.cuts import new_cuts
from lrp_core.solvers.bound.dual import new_dual
from lrp_core.solvers.bound.knapsack import new_items
from lrp_core.solvers.bound.lanes import Restrictions, new_shortlist, relist
from lrp_core.solvers.effort import round_effort
from lrp_core.solvers.problem import UNPLACED, Problem, own_copy
from lrp_core.solvers.proof.branching import (
    fix_full_sites,
    fix_sites,
    read_design,
)
from lrp_core.solvers.proof.node import Node, can_keep_limits, least_loads
from lrp_core.solvers.proof.regions import Regions
from lrp_core.solvers.proof.splitting import Relaxed, Split, splits
from lrp_core.solvers.search.backups import reprice
from lrp_core.solvers.search.local_search import Individual, LocalSearch
from lrp_core.solvers.search.network import Network, first_sources

PROBES = 0
PIT = 12
EPS = 0.01
EARLY = 0
RW = 4
NOR=0
LEAD=.3
FAR=1e-3
KEEP = 3
TOL = 0.0
_ITERATIONS = 30  # in one round
# A node splits once a round closes less than this share of its gap; the root gets two chances.
_ROOT_PROGRESS, _CHILD_PROGRESS = 0.05, 0.25
_KNAPSACK_SLACK = 0.03  # the share of a node's gap that inexact knapsacks may cost
_TOLERANCE = 1e-7  # relative; a tenth of the gap that counts as optimal
_MOST_MENDING = 3  # times that more sites are opened for a design that leaves customers out
_LIKELY_GAP = 0.01  # of the root, with capacities


@dataclass
class Findings:
    """What the search knows as work on a node begins, and what that work adds."""

    best: Individual
    scale: float  # of the costs, for steps while no design is known
    tried: Set[bytes]  # the sets of sites that have been polished
    ticket: int  # how many nodes came before
    bound: float = 0.0  # of the whole tree
    newly_tried: set[bytes] = field(default_factory=set)
    children: tuple[Node, ...] | None = None  # None while the node goes on
    effort: float = 0.0
    suggestion: Individual | None = None  # sites and sources that are worth a longer search


def cutoff_for(problem: Problem, best_cost: float) -> float:
    return min(best_cost * (1 - _TOLERANCE), problem.ceiling)


class Explorer:
    """The memory for one node at a time. Nothing in it carries over to the next."""

    def __init__(self, search: LocalSearch, regions: Callable[[], Regions]) -> None:
        problem = self.problem = search.shared
        self.search, self._regions = search, regions
        self._lanes, self._dual = new_shortlist(problem), new_dual(problem)
        self._dual.weight[problem.customers :][: len(problem.resources.limit)] *= RW
        self._cuts = new_cuts(problem, len(self._dual.price))
        self._items = new_items(max(problem.customers, problem.sites))
        self._rules = Restrictions(
            problem.options.status.copy(),
            np.full(problem.customers, UNPLACED, dtype=np.int32),
            np.zeros((problem.customers, problem.sites), dtype=bool),
            np.zeros(2, dtype=np.int32),
            np.zeros((0, 4), dtype=np.int32),
            np.arange(problem.sites, dtype=np.int32),
            np.zeros(problem.sites),
            np.isinf(problem.block.sources.unit[:-1]),
        )
        self._bans: tuple[tuple[int, int], ...] = ()
        self._constant: Problem | None = None

    def relaxed_design(self, net: Network) -> None:
        if self.problem.sourced:
            net.source[:] = first_sources(self.problem)
        read_design(self.problem, self._rules, self._lanes, self._dual, net)

    @property
    def price(self) -> Array:
        return self._dual.price

    def explore(self, node: Node, found: Findings) -> Findings:
        while found.children is None and not self.problem.halt[0]:
            self.round(node, found)
        return found

    def _ascend(self, node: Node, found: Findings, iterations: int) -> tuple[float, Problem, float]:
        dual, items = self._dual, self._items
        if not node.rounds:
            self._enter(node)
        rules, problem = self._rules, self._as_decided(node)
        # Without a design to aim at, aim at a doubling: that soon passes the ceiling, if it can.
        target = min(found.best.cost, 2 * max(node.bound, found.scale), 2 * problem.ceiling)
        if not can_keep_limits(problem, rules):
            return np.inf, problem, target
        if problem.capacitated:
            rules.least_load[:] = least_loads(problem, rules.status, node.dc_range[1])
        self._lanes = relist(problem, rules, dual.price, self._lanes)
        gap = target - (found.bound or node.bound) if node.bound else target / 5
        dcs = np.count_nonzero(found.best.is_open)
        items.tolerance[0], items.effort[0] = _KNAPSACK_SLACK * gap / dcs, 0
        cutoff = cutoff_for(problem, found.best.cost)
        self._cuts.origin.fill(0)
        work = Round(iterations, node.step, target, self._goal(found), TOL * gap)
        if not node.rounds % KEEP or node.idle_rounds:
            self._cuts.count[0] = 0
        bound, node.step, iterations = ascend(
            replace(problem,needed=0.0) if NOR else problem, rules, self._lanes, dual, self._cuts, items, work
        )
        listed, states = int(self._lanes.start[-1]), float(items.effort[0])
        found.effort += round_effort(problem, iterations, listed, len(dual.price), states)
        return bound, problem, target

    def _goal(self, found: Findings) -> float:
        """Return the bound at which a node can wait: much else must be done before it matters."""
        cutoff = cutoff_for(self.problem, found.best.cost)
        if found.ticket < 8 or found.best.cost == np.inf or cutoff - found.bound < FAR * cutoff:
            return cutoff
        return found.bound + LEAD * (cutoff - found.bound)

    def _choose(self, ways: list[Split], found: Findings) -> tuple[Node, ...]:
        if len(ways) < 2 or not PROBES or not self.problem.capacitated:
            return tuple(child for child in ways[0] if child.can_open_enough) if ways else ()
        cutoff, best, highest = cutoff_for(self.problem, found.best.cost), ways[0], -np.inf
        start = best.no.bound
        for way in ways[:PROBES]:
            gains = []
            for child in way:
                bound = self._ascend(child, found, PIT)[0] if child.can_open_enough else np.inf
                child.bound, child.price = max(child.bound, bound), self._dual.price.copy()
                gains.append(max(min(child.bound, cutoff) - start, EPS * (cutoff - start)))
            if gains[0] * gains[1] > highest:
                best, highest = way, gains[0] * gains[1]
            if EARLY and max(way.no.bound, way.yes.bound) >= cutoff:
                best = way
                break
        # Every design is in one child of each way.
        floor = max(min(way.no.bound, way.yes.bound) for way in ways)
        for child in best:
            child.bound = max(child.bound, floor)
        return tuple(child for child in best if child.bound < cutoff)

    def round(self, node: Node, found: Findings) -> None:
        """One round of ascent, after which the node goes on, splits or is pruned."""
        dual, items, root = self._dual, self._items, not found.ticket
        bound, problem, target = self._ascend(node, found, _ITERATIONS)
        rules, cutoff = self._rules, cutoff_for(problem, found.best.cost)
        if problem.halt[0]:
            return
        gained, node.bound = bound - node.bound, max(bound, node.bound)
        node.rounds += 1
        if bound < cutoff:
            before = self.search.effort
            self._harvest(bound, found)
            found.effort += self.search.effort - before
        if node.bound >= (cutoff := cutoff_for(problem, found.best.cost)):
            found.children = ()
            return
        if problem.capacitated:
            fix_full_sites(problem, rules, dual, items, cutoff - bound)
        else:
            fix_sites(problem, rules, dual, cutoff - bound)
        if node.bound >= self._goal(found):
            found.children = (replace(node, price=dual.price.copy(), status=rules.status.copy(), rounds=0),)
            return
        gap = min(cutoff, target) - bound
        if root and problem.capacitated:  # the best design may be far from the optimum yet
            gap = min(gap, _LIKELY_GAP * abs(bound))
        slow = gained < (_ROOT_PROGRESS if root else _CHILD_PROGRESS) * gap
        node.idle_rounds = node.idle_rounds + 1 if slow else 0
        if problem.failing and FREE not in rules.status:
            node.idle_rounds = 0  # its lanes now have their true costs
        if node.idle_rounds >= (2 if root else 1) and not problem.halt[0]:
            last = Relaxed(problem, rules, self._lanes, dual)
            found.children = self._choose(splits(node, last, self._regions), found)

    def _as_decided(self, node: Node) -> Problem:
        """Where DCs fail and all sites are decided, each lane has a constant cost."""
        problem, status = self.problem, self._rules.status
        if np.count_nonzero(status == FORCED_OPEN) > node.dc_range[1]:
            status[status == FREE] = FORCED_CLOSED
        if not problem.failing or FREE in status:
            return problem
        if (
            self._constant is None
            or (self._constant.outages.priced != (status == FORCED_OPEN)).any()
        ):
            reprice(own := own_copy(problem), status == FORCED_OPEN)
            self._constant = replace(own, block=own.block.with_costs(own.block.cost), failing=False)
        return self._constant

    def _enter(self, node: Node) -> None:
        rules, dual = self._rules, self._dual
        dual.price[:], rules.status[:], rules.dc_range[:] = node.price, node.status, node.dc_range
        dual.chosen[:] = dual.heat[:] = dual.slope[:] = dual.direction[:] = 0
        rules.pinned.fill(UNPLACED)
        for customer, site in node.pins:
            rules.pinned[customer] = site
        for lanes, banned in ((self._bans, False), (node.bans, True)):
            for lane in lanes:
                rules.banned[lane] = banned
        self._bans = node.bans
        if self.problem.sourced:
            dual.source[:] = 0
            np.isinf(self.problem.block.sources.unit[:-1], out=rules.vetoed)
            for pair in node.vetoes:
                rules.vetoed[pair] = True
        if self.problem.capacitated:
            dual.order.sort()
            place = self._regions().place if node.quotas else rules.place
            self._rules = replace(rules, quotas=node.quota_table(self.problem.sites), place=place)

    def _harvest(self, bound: float, found: Findings) -> None:
        """Turn the relaxed solution into a design, and polish it if it looks promising."""
        problem, search, net = self.problem, self.search, self.search.net
        self.relaxed_design(net)
        if problem.capacitated and search.has_small_customers:
            self._harvest_by_prices(found)
            return
        if self._dual.for_room[0]:
            self._keep_count()
        cost = search.settle()
        self._offer(cost, found)
        sites = (
            np.packbits(net.is_open).tobytes() + net.source[net.is_open].tobytes() * problem.sourced
        )
        new = sites not in found.tried and sites not in found.newly_tried
        if new or (problem.capacitated and found.ticket % 8 == 0):
            found.newly_tried.add(sites)
            if problem.capacitated or cost - found.best.cost <= found.best.cost - bound:
                if problem.resources.on_sources:  # shedding has spoilt what a surcharge could mend
                    self.relaxed_design(net)
                    self._keep_count()
                cost = search.improve(0 if found.ticket else search.affordable_moves)
                for _ in range(_MOST_MENDING if problem.capacitated else 0):
                    if cost > problem.ceiling and self._open_next_best():
                        cost = search.improve(0)
                self._offer(cost, found)

    def _harvest_by_prices(self, found: Findings) -> None:
        """Try the sites and sources with the largest shares, if they are new."""
        problem, search, net = self.problem, self.search, self.search.net
        by_source = self._dual.source_shares
        shares = by_source.sum(axis=1)
        count = min(max(int(shares.sum() + 0.8), problem.fewest), problem.most)
        forced = problem.options.status[:-1] == FORCED_OPEN
        sites = np.argsort(-(shares + forced), kind="stable")[
            : min(count, np.count_nonzero(shares))
        ]
        if len(sites) < problem.fewest:
            return
        net.is_open[:-1], net.is_open[sites] = False, True
        net.source[sites] = by_source[sites].argmax(axis=1)
        key = np.packbits(net.is_open).tobytes() + net.source[net.is_open].tobytes()
        if key not in found.tried and key not in found.newly_tried:
            found.newly_tried.add(key)
            self._offer(search.improve(0, cutoff=found.best.cost), found)
            found.suggestion = search.member(np.inf)

    def _keep_count(self) -> None:
        """Sites that were chosen for their room may be too many, or too few."""
        problem, is_open = self.problem, self.search.net.is_open[:-1]
        count = int(np.count_nonzero(is_open))
        surplus = count - min(max(count, problem.fewest), problem.most)
        movable = np.flatnonzero((problem.options.status[:-1] == FREE) & (is_open == (surplus > 0)))
        order = np.argsort(self._dual.value[movable], kind="stable")[:: -1 if surplus > 0 else 1]
        is_open[movable[order[: abs(surplus)]]] = surplus < 0

    def _open_next_best(self) -> bool:
        """Sites with just enough room in all may have too little for whole customers."""
        problem, net = self.problem, self.search.net
        left_out = (net.assigned == problem.sites) & (problem.block.cost[:, -1] > problem.ceiling)
        closed = np.flatnonzero(~net.is_open[:-1] & (self._dual.value < np.inf))
        closed = closed[np.argsort(self._dual.value[closed], kind="stable")]
        enough = np.searchsorted(
            problem.options.capacity[closed].cumsum(), problem.block.demand[left_out].sum() / 2
        )
        opening = closed[
            : min(1 + int(enough), problem.most + 1 - int(np.count_nonzero(net.is_open)))
        ]
        net.is_open[opening] = True
        return len(opening) > 0

    def _offer(self, cost: float, found: Findings) -> None:
        if cost < min(found.best.cost * (1 - 1e-12), self.problem.ceiling):
            found.best = self.search.member(cost)
