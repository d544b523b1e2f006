"""The work on one node: raise its bound, look for a design there, and split it."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.solvers.bound.ascent import ascend
from lrp_core.solvers.bound.cuts import new_cuts
from lrp_core.solvers.bound.dual import new_dual
from lrp_core.solvers.bound.knapsack import new_items
from lrp_core.solvers.bound.lanes import Restrictions, new_shortlist, relist
from lrp_core.solvers.bound.multipliers import multiplier_count, set_states
from lrp_core.solvers.bound.standby import price_backups
from lrp_core.solvers.bound.steps import Round
from lrp_core.solvers.effort import backups_effort, round_effort
from lrp_core.solvers.problem import UNPLACED, Problem, own_copy
from lrp_core.solvers.proof.best_first import cutoff_for
from lrp_core.solvers.proof.branching import enforce_least_loads, fix_full_sites, fix_sites
from lrp_core.solvers.proof.findings import Findings
from lrp_core.solvers.proof.node import (
    Node,
    SplitKind,
    can_keep_limits,
    close_siblings,
    least_loads,
)
from lrp_core.solvers.proof.regions import Regions
from lrp_core.solvers.proof.rounding import read_blend, round_to_design
from lrp_core.solvers.proof.splitting import Relaxed, split
from lrp_core.solvers.search.backups import reprice
from lrp_core.solvers.search.local_search import LocalSearch
from lrp_core.solvers.search.network import Network
from lrp_core.solvers.terms.outages import no_outages

_ROUNDS_PER_COUPLING = 3  # then customers may draw on other resources, and the cuts start afresh
_ROOT_PROGRESS = 0.05  # the root splits after two rounds that close less than this of its gap
_FEW_PAIRS = 25_000  # with so few, a longer shortlist costs less than the rounds that it saves
_STRIDE = 0.1  # of the way to the target, along the blend: the least step for full DCs
_LIKELY_GAP = 0.01  # of the root, with capacities
_LEAD = 0.3  # a node waits once it is ahead of the tree by this share of the gap,
_WIDE_GAP = 1e-3  # while that gap is at least this wide


class Tactics(NamedTuple):
    """How to work on nodes, which depends on how finely the customers can fill a DC."""

    packing: bool  # bound with least loads, and with the room of the sites that are chosen
    knapsack_slack: float  # the share of the gap that inexact knapsacks may cost
    headroom: float  # of the shortlist
    holds_states: bool  # where sites fail, the states' multipliers move only between rounds
    progress: float  # a node splits once a round closes less than this share of its gap
    splits: tuple[SplitKind, ...]


FOR_LARGE_CUSTOMERS = Tactics(
    packing=True,
    knapsack_slack=0.02,
    headroom=0.15,
    holds_states=False,
    progress=0.25,
    splits=tuple(SplitKind),
)
FOR_SMALL_CUSTOMERS = Tactics(
    packing=False,
    knapsack_slack=0.2,
    headroom=0.06,
    holds_states=True,
    progress=0.5,
    splits=(SplitKind.COUNT, SplitKind.REGION, SplitKind.SITE, SplitKind.SOURCE),
)


class Explorer:
    """The solver of one node at a time. Nothing in its memory carries over to the next node."""

    def __init__(
        self, search: LocalSearch, regions: Callable[[], Regions], tactics: Tactics
    ) -> None:
        problem = search.shared
        self.problem = problem if tactics.packing else replace(problem, needed=0.0)
        self.search, self._regions, self._tactics = search, regions, tactics
        self._without_outages = None  # what the ascent sees while the states' multipliers are held
        if problem.failing and tactics.holds_states:
            self._without_outages = replace(self.problem, outages=no_outages(), failing=False)
        self.multipliers = np.zeros(multiplier_count(problem))
        headroom = tactics.headroom * (2 if problem.block.cost.size <= _FEW_PAIRS else 1)
        self._lanes = new_shortlist(problem, headroom)
        self._dual = new_dual(self._without_outages or problem, self.multipliers)
        self._cuts = new_cuts(problem, len(self._dual.multipliers))
        self._items = new_items(max(problem.customers, problem.sites))
        self._rules = Restrictions(
            status=problem.options.status.copy(),
            pinned=np.full(problem.customers, UNPLACED, dtype=np.int32),
            banned=np.zeros((problem.customers, problem.sites), dtype=bool),
            dc_range=np.zeros(2, dtype=np.int32),
            quotas=np.zeros((0, 4), dtype=np.int32),
            place=np.arange(problem.sites, dtype=np.int32),
            least_load=np.zeros(problem.sites),
            enforced=np.zeros(problem.sites + 1, dtype=bool),
            required=problem.options.required.copy(),
            barred=np.zeros((0, 0), dtype=bool),
            vetoed=np.isinf(problem.block.sources.unit[:-1]),
        )
        self._bans: tuple[tuple[int, int], ...] = ()
        self._constant: Problem | None = None

    def relaxed_design(self, net: Network) -> bool:
        """Write the last blend of relaxed solutions into a network, if there is one."""
        return read_blend(self._relaxed(self.problem), net)

    def explore(self, node: Node, found: Findings) -> Findings:
        """Work on a node until it splits, waits or is pruned."""
        while found.children is None and not self.problem.halt[0]:
            self.round(node, found)
        return found

    def round(self, node: Node, found: Findings) -> None:
        """Do one round of ascent, after which the node goes on, splits, waits or is pruned."""
        if not node.rounds:
            self._enter(node)
        problem, rules, dual = self._as_decided(node), self._rules, self._dual
        # Without a design to aim at, aim at a doubling: that soon passes the ceiling, if it can.
        target = min(found.best.cost, 2 * max(node.bound, found.scale), 2 * problem.ceiling)
        bound = self._ascend(problem, node, found, target)
        if problem.halt[0]:
            return
        gained, node.bound = bound - node.bound, max(bound, node.bound)
        node.rounds += 1
        if bound < cutoff_for(problem, found.best.cost):
            round_to_design(self._relaxed(problem), self.search, bound, found)
        if node.bound >= (cutoff := cutoff_for(problem, found.best.cost)):
            found.children = ()
            return
        if problem.options.has_least and enforce_least_loads(problem, rules, self._lanes, dual):
            node.enforced = tuple(np.flatnonzero(rules.enforced).tolist())
            self._cuts.clear()  # they no longer lie above the bound
            return
        if problem.capacitated:
            fix_full_sites(problem, rules, dual, self._items, cutoff - bound)
        else:
            fix_sites(problem, rules, dual, cutoff - bound)
        if problem.failing and self._without_outages:
            set_states(problem, dual.source_shares.sum(axis=1), self.multipliers)
        if node.bound >= self._goal(found):
            found.children = (node.continued(self.multipliers, rules.status),)
        elif self._has_stalled(problem, node, found, gained, min(cutoff, target) - bound):
            parent = node.continued(self.multipliers, rules.status)
            children = split(parent, self._relaxed(problem), found.split_order)
            found.children = tuple(child for child in children if child.can_open_enough)

    def _relaxed(self, problem: Problem) -> Relaxed:
        return Relaxed(problem, self._rules, self._lanes, self._dual, self._regions)

    def _ascend(self, problem: Problem, node: Node, found: Findings, target: float) -> float:
        """Run one round of ascent on the node, and return the bound."""
        rules, dual, items = self._rules, self._dual, self._items
        if not can_keep_limits(self.search.shared, rules):
            return np.inf
        if problem.capacitated:
            self._set_least_loads(problem, node)
        self._lanes = relist(problem, rules, dual.multipliers, self._lanes)
        if problem.halt[0]:  # the list may be unfinished
            return -np.inf
        if problem.failing and self._without_outages:
            price_backups(problem, rules, self._lanes, self.multipliers)
            found.effort += backups_effort(problem)
            problem = self._without_outages
        gap = target - (found.bound or node.bound) if node.bound else target / 5
        items.tolerance[0] = (
            self._tactics.knapsack_slack * gap / np.count_nonzero(found.best.is_open)
        )
        items.effort[0] = 0
        self._cuts.origin.fill(0)
        dual.supplied.fill(0)
        outdated = len(self._cuts.coupling.on_lanes) and node.rounds % _ROUNDS_PER_COUPLING == 0
        if not node.rounds or node.idle_rounds or outdated or problem is self._without_outages:
            self._cuts.clear()
            dual.for_room[0] = False
        work = Round(step=node.step, target=target, cutoff=self._goal(found))
        bound, node.step, iterations = ascend(
            problem, rules, self._lanes, dual, self._cuts, items, work
        )
        length = (
            (self._cuts.metric * dual.direction**2).sum() if self._lanes.has_all_lanes[0] else 0
        )
        if length:
            # Nearly full DCs leave a long, gentle slope on which all multipliers rise together.
            node.step = max(node.step, _STRIDE * (target - bound) / float(length))
        listed, states = int(self._lanes.start[-1]), float(items.effort[0])
        found.effort += round_effort(problem, iterations, listed, len(dual.multipliers), states)
        return bound

    def _set_least_loads(self, problem: Problem, node: Node) -> None:
        """Give each site the least load that is implied or, if that is enforced, its own."""
        rules = self._rules
        implied = (
            least_loads(problem, rules.status, node.dc_range[1]) if self._tactics.packing else 0
        )
        rules.least_load[:] = np.maximum(implied, (problem.options.least * rules.enforced)[:-1])

    def _goal(self, found: Findings) -> float:
        """Return the bound at which a node can wait: much else must be done before it matters."""
        cutoff = cutoff_for(self.problem, found.best.cost)
        if (
            not found.may_wait
            or found.best.cost == np.inf
            or cutoff - found.bound < _WIDE_GAP * cutoff
        ):
            return cutoff
        return found.bound + _LEAD * (cutoff - found.bound)

    def _has_stalled(
        self, problem: Problem, node: Node, found: Findings, gained: float, gap: float
    ) -> bool:
        """Count the rounds that gained little, and return whether the node should now split."""
        root = found.nodes_before == 0
        if root and problem.capacitated:  # the best design may be far from the optimum yet
            gap = min(gap, _LIKELY_GAP * abs(node.bound))
        slow = gained <= (_ROOT_PROGRESS if root else self._tactics.progress) * gap
        node.idle_rounds = node.idle_rounds + 1 if slow else 0
        if problem.failing and FREE not in self._rules.status:
            node.idle_rounds = 0  # its lanes now have their true costs
        return node.idle_rounds >= (2 if root else 1) and not problem.halt[0]

    def _as_decided(self, node: Node) -> Problem:
        """Return the node's problem. Once all failing sites are decided, lane costs are fixed."""
        problem, status = self.problem, self._rules.status
        if np.count_nonzero(status == FORCED_OPEN) > node.dc_range[1]:
            status[status == FREE] = FORCED_CLOSED
        if problem.options.has_siblings:
            close_siblings(problem, status)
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
        """Load a node's decisions and multipliers, and clear what the last node left."""
        rules, dual = self._rules, self._dual
        self.multipliers[:] = node.multipliers
        rules.status[:] = node.status
        rules.dc_range[:] = node.dc_range
        dual.chosen[:] = dual.active_for[:] = dual.slope[:] = dual.direction[:] = 0
        rules.pinned.fill(UNPLACED)
        for customer, site in node.pins:
            rules.pinned[customer] = site
        for lanes, banned in ((self._bans, False), (node.bans, True)):
            for lane in lanes:
                rules.banned[lane] = banned
        self._bans = node.bans
        if (options := self.problem.options).has_least or options.has_siblings:
            rules.enforced[:] = np.isin(np.arange(len(rules.enforced)), node.enforced)
            rules.required[:] = options.required | np.isin(options.first, node.required)
        if self.problem.sourced:
            dual.source[:] = 0
            np.isinf(self.problem.block.sources.unit[:-1], out=rules.vetoed)
            for pair in node.vetoes:
                rules.vetoed[pair] = True
        if self.problem.capacitated:
            dual.order.sort()
            place = self._regions().place if node.quotas else rules.place
            quotas, barred = node.quota_table(self.problem.sites), self._barred(node)
            self._rules = replace(rules, quotas=quotas, place=place, barred=barred)

    def _barred(self, node: Node) -> Array:
        """Return the table of the node's bars, and veto what they rule out for pinned customers."""
        barred = np.zeros(self._dual.supplied.shape if node.bars else (0, 0), dtype=bool)
        for customer, source in node.bars:
            barred[customer, source] = True
            if (site := self._rules.pinned[customer]) != UNPLACED:
                self._rules.vetoed[site, source] = True
        return barred
