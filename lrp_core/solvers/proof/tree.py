"""Branch and bound on the Lagrangian bound, one short round at a time.

Every method gets its lower bound here. Nodes split on a site (open or closed) and, when the sites
are clear, on a lane (used or banned), so the search is complete.
"""

import heapq
import math
from dataclasses import dataclass
from itertools import count

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.solvers.bound.lanes import Restrictions, new_shortlist, relist
from lrp_core.solvers.bound.relaxation import Pace, ascend, new_dual
from lrp_core.solvers.problem import UNPLACED, Problem
from lrp_core.solvers.proof.branching import NOBODY, choose_split, fix_sites, read_design
from lrp_core.solvers.search.customer_moves import descend
from lrp_core.solvers.search.local_search import ALL_MOVES, LocalSearch
from lrp_core.solvers.search.network import Network, shed_overload

_TOLERANCE = 1e-7  # relative; a tenth of the gap that counts as optimal
_STORED_BYTES = 400e6  # past this the search goes depth first, and the queue stops growing
_ITERATIONS = 30  # in one round
_ROOT_STEP, _CHILD_STEP = 0.3, 0.1
# A node splits once a round closes less than this share of its gap; the root gets two chances.
_ROOT_PROGRESS, _CHILD_PROGRESS = 0.05, 0.25
_KNAPSACK_LANE, _KNAPSACK_STATE = 5, 0.05  # their effort, in plain lanes
_KNAPSACK_SLACK = 0.005  # the share of a node's gap that inexact knapsacks may cost


@dataclass
class Node:
    bound: float
    price: Array
    status: Array
    dc_range: tuple[int, int]
    pins: tuple[tuple[int, int], ...] = ()  # (customer, site)
    bans: tuple[tuple[int, int], ...] = ()
    step: float = _ROOT_STEP
    rounds: int = 0
    idle_rounds: int = 0


class Tree:
    """Starts from the design in `search.net`, which costs `cost`."""

    def __init__(self, problem: Problem, search: LocalSearch, cost: float) -> None:
        self.problem, self.search = problem, search
        self.best_cost, self.best_open, self.best_assigned = math.inf, *np.empty((2, 0))
        self.offer(cost, search.net.is_open, search.net.assigned)
        self.nodes = 0  # finished
        self.has_relaxed_design = False
        self._lanes, self._dual = new_shortlist(problem), new_dual(problem)
        self._rules = Restrictions(
            problem.status.copy(),
            np.full(problem.customers, UNPLACED, dtype=np.int32),
            np.zeros((problem.customers, problem.sites), dtype=bool),
            np.zeros(2, dtype=np.int32),
        )
        price = _cost_shares(problem, search.net)
        self._scale = float(price.sum()) or problem.ceiling
        if problem.promised:
            price = np.append(price, 0.0)
        dc_range = problem.fewest, problem.most
        self._active: Node | None = Node(0.0, price, problem.status.copy(), dc_range)
        self._queue: list[tuple[float, int, Node]] = []
        self._dive: list[Node] = []
        self._ticket = count()
        self._tried: set[bytes] = set()

    @property
    def cutoff(self) -> float:
        return min(self.best_cost * (1 - _TOLERANCE), self.problem.ceiling)

    @property
    def bound(self) -> float:
        pending = [node.bound for node in (self._active, *self._dive) if node is not None]
        return min(self.cutoff, *pending, self._queue[0][0] if self._queue else math.inf)

    @property
    def finished(self) -> bool:
        """The best design is optimal or, if there is none, the scenario is infeasible."""
        return self.bound >= self.cutoff

    @property
    def at_root(self) -> bool:
        return self.nodes == 0 and not self.finished

    @property
    def last_effort(self) -> float:
        """The work of the last round, counted in plain lanes so that no clock affects it."""
        lanes = int(self._lanes.start[-1]) * (_KNAPSACK_LANE if self.problem.capacitated else 1)
        return lanes + float(self.search.items.effort[0]) * _KNAPSACK_STATE

    def offer(self, cost: float, is_open: Array, assigned: Array) -> None:
        if cost < min(self.best_cost * (1 - 1e-12), self.problem.ceiling):
            self.best_cost, self.best_open, self.best_assigned = (
                cost,
                is_open.copy(),
                assigned.copy(),
            )

    def close(self) -> None:
        """End the search, on a proof from elsewhere that no better design exists."""
        self._active, self._queue, self._dive = None, [], []

    def relaxed_design(self, net: Network) -> None:
        read_design(self.problem, self._rules, self._lanes, self._dual, net)

    def advance(self) -> None:
        """One round of ascent on one node, after which it goes on, splits or is pruned."""
        problem, rules, dual = self.problem, self._rules, self._dual
        node = self._active or self._activate()
        root = self.nodes == 0
        if not node.rounds:
            dual.price[:], rules.status[:], rules.dc_range[:] = (
                node.price,
                node.status,
                node.dc_range,
            )
        self._lanes = relist(problem, rules, dual.price, self._lanes)
        # Without a design to aim at, aim at a doubling: that soon passes the ceiling, if it can.
        target = min(self.best_cost, 2 * max(node.bound, self._scale), 2 * problem.ceiling)
        gap = target - node.bound if node.bound else target / 5
        self.search.items.tolerance[0] = _KNAPSACK_SLACK * gap / self.search.net.size[0]
        self.search.items.effort[0] = 0
        pace = Pace(_ITERATIONS, node.step, target, self.cutoff, not node.rounds)
        bound, node.step, weights = ascend(
            problem, rules, self._lanes, dual, self.search.items, pace
        )
        self.has_relaxed_design = not problem.halt[0]
        if problem.halt[0]:
            return
        gained, node.bound = bound - node.bound, max(bound, node.bound)
        node.rounds += 1
        if bound < self.cutoff:
            self._harvest(bound, root)
        if node.bound >= self.cutoff:
            self._retire(node)
            return
        fix_sites(problem, rules, dual, self.cutoff - bound)
        slow = gained < (_ROOT_PROGRESS if root else _CHILD_PROGRESS) * (
            min(self.cutoff, target) - bound
        )
        node.idle_rounds = node.idle_rounds + 1 if slow else 0
        if node.idle_rounds >= (2 if root else 1) and not problem.halt[0]:
            self._split(node, weights)

    def _harvest(self, bound: float, root: bool) -> None:
        """Turn the relaxed solution into a design, and polish it if it looks promising."""
        problem, search, net = self.problem, self.search, self.search.net
        self.relaxed_design(net)
        shed_overload(problem, net)
        cost = search.settle_promise(descend(problem, net, search.roster))
        self.offer(cost, net.is_open, net.assigned)
        sites = np.packbits(net.is_open).tobytes()
        if sites not in self._tried or (problem.capacitated and self.nodes % 8 == 0):
            self._tried.add(sites)
            if problem.capacitated or cost - self.best_cost <= self.best_cost - bound:
                cost = search.improve(ALL_MOVES if root else 0)
                self.offer(cost, net.is_open, net.assigned)

    def _activate(self) -> Node:
        node = self._active = self._dive.pop() if self._dive else heapq.heappop(self._queue)[2]
        for customer, site in node.pins:
            self._rules.pinned[customer] = site
        for lane in node.bans:
            self._rules.banned[lane] = True
        return node

    def _retire(self, node: Node) -> None:
        for customer, _ in node.pins:
            self._rules.pinned[customer] = UNPLACED
        for lane in node.bans:
            self._rules.banned[lane] = False
        self._active = None
        self.nodes += 1

    def _split(self, node: Node, weights: float) -> None:
        children = self._children(node, weights)
        self._retire(node)
        crowded = len(self._queue) * (node.price.nbytes + 2000) > _STORED_BYTES
        for child in filter(_can_open_enough, children):
            if crowded or self._dive:
                self._dive.append(child)
            else:
                heapq.heappush(self._queue, (child.bound, -next(self._ticket), child))

    def _children(self, node: Node, weights: float) -> tuple[Node, ...]:
        rules, price = self._rules, self._dual.price.copy()
        no, yes = (
            Node(
                node.bound,
                price,
                rules.status.copy(),
                node.dc_range,
                node.pins,
                node.bans,
                _CHILD_STEP,
            )
            for _ in range(2)
        )
        # Half a DC too many can be spread over any sites, so splitting on one would not help.
        dcs = self._dual.share.sum() / weights
        if 0.15 < dcs % 1 < 0.85:
            no.dc_range, yes.dc_range = (
                (node.dc_range[0], int(dcs)),
                (int(dcs) + 1, node.dc_range[1]),
            )
            return no, yes
        site, customer = choose_split(self.problem, rules, self._lanes, self._dual, weights)
        if site == NOBODY:
            return ()  # a single design is left, and it has been harvested
        yes.status[site] = FORCED_OPEN
        if customer == NOBODY:
            no.status[site] = FORCED_CLOSED
        else:
            yes.pins += ((customer, site),)
            no.bans += ((customer, site),)
        return no, yes


def _can_open_enough(node: Node) -> bool:
    """Whether the right number of DCs can still open. The dummy DC is not counted."""
    forced = np.count_nonzero(node.status == FORCED_OPEN) - 1
    allowed = np.count_nonzero(node.status != FORCED_CLOSED) - 1
    return bool(forced <= node.dc_range[1] and node.dc_range[0] <= allowed)


def _cost_shares(problem: Problem, net: Network) -> Array:
    """First multipliers: what each customer costs in a design, overheads shared by demand."""
    overhead = problem.fixed + problem.pooling * np.sqrt(np.maximum(net.load, 0))
    per_unit = np.divide(overhead, net.load, out=np.zeros_like(overhead), where=net.load > 0)
    lanes = problem.cost[np.arange(problem.customers), net.assigned]
    return np.where(lanes < problem.ceiling, lanes, 0) + per_unit[net.assigned] * problem.demand
