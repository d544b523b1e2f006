"""Branch and bound on the Lagrangian bound, one short round at a time.

Every method gets its lower bound here. Nodes split on a site (open or closed) and, when the sites
are clear, on a lane (used or banned), so the search is complete.
"""

import heapq
import math
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.solvers.branching import NOBODY, choose_split, fix_sites, read_design
from lrp_core.solvers.customer_moves import descend
from lrp_core.solvers.lanes import Restrictions, new_shortlist, relist
from lrp_core.solvers.local_search import ALL_MOVES, LocalSearch
from lrp_core.solvers.network import UNPLACED, Network, shed_overload
from lrp_core.solvers.problem import FREE_COUNT, Problem
from lrp_core.solvers.relaxation import Pace, ascend, new_dual

_TOLERANCE = 1e-7  # relative; a tenth of the gap that counts as optimal
_STORED_BYTES = 400e6  # past this the search goes depth first, and the queue stops growing
T = dict(it=30, rit=30, step=.3, nstep=.1, a=1.3, b=.7, c=.3, d=3., rprog=.05, nprog=.25, over=0., near=1., pat=2, share=1., rounds=12)


@dataclass
class Node:
    bound: float
    price: Array
    status: Array
    pins: tuple[tuple[int, int], ...] = ()  # (customer, site)
    bans: tuple[tuple[int, int], ...] = ()
    step: float = field(default_factory=lambda: T["step"])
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
        )
        price = _cost_shares(problem, search.net)
        self._scale = float(price.sum()) or problem.ceiling
        self._active: Node | None = Node(0.0, price, problem.status.copy())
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

    def offer(self, cost: float, is_open: Array, assigned: Array) -> None:
        if cost < min(self.best_cost * (1 - 1e-12), self.problem.ceiling):
            self.best_cost, self.best_open, self.best_assigned = cost, is_open.copy(), assigned.copy()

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
            dual.price[:], rules.status[:] = node.price, node.status
        self._lanes = relist(problem, rules, dual.price, self._lanes)
        target = min(self.best_cost * (1 + T["over"]), 2 * max(node.bound, self._scale), 2 * problem.ceiling)
        pace = Pace(T["rit"] if root else T["it"], node.step, target, self.cutoff, not node.rounds, T["a"], T["b"], T["c"], T["d"])
        bound, node.step, weights = ascend(problem, rules, self._lanes, dual, self.search.items, pace)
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
        slow = gained < (T["rprog"] if root else T["nprog"]) * (min(self.cutoff, target) - bound)
        node.idle_rounds = node.idle_rounds + 1 if slow else 0
        if node.idle_rounds >= (T["pat"] if root else 1) and not problem.halt[0]:
            self._split(node, weights)

    def _harvest(self, bound: float, root: bool) -> None:
        """Turn the relaxed solution into a design, and polish it if it looks promising."""
        problem, search, net = self.problem, self.search, self.search.net
        self.relaxed_design(net)
        shed_overload(problem, net)
        cost = descend(problem, net, search.roster)
        self.offer(cost, net.is_open, net.assigned)
        sites = np.packbits(net.is_open).tobytes()
        if sites not in self._tried or (problem.capacitated and self.nodes % 8 == 0):
            self._tried.add(sites)
            if problem.capacitated or cost - self.best_cost <= T["near"] * (self.best_cost - bound):
                cost = search.improve(ALL_MOVES if root else 0, T["rounds"])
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
        problem, rules = self.problem, self._rules
        site, customer = choose_split(problem, rules, self._lanes, self._dual, weights)
        self._retire(node)
        if site == NOBODY:
            return  # a single design is left, and it has been harvested
        price = self._dual.price.copy()
        yes, no = (
            replace(node, price=price, status=rules.status.copy(), step=T["nstep"], rounds=0, idle_rounds=0)
            for _ in range(2)
        )
        yes.status[site] = FORCED_OPEN
        if customer == NOBODY:
            no.status[site] = FORCED_CLOSED
        else:
            yes.pins += ((customer, site),)
            no.bans += ((customer, site),)
        crowded = len(self._queue) * (price.nbytes + 2000) > _STORED_BYTES
        for child in filter(self._is_possible, (no, yes)):
            if crowded or self._dive:
                self._dive.append(child)
            else:
                heapq.heappush(self._queue, (child.bound, -next(self._ticket), child))

    def _is_possible(self, node: Node) -> bool:
        """Whether the right number of DCs can still open. The dummy DC counts as one."""
        wanted = self.problem.dc_count
        forced = np.count_nonzero(node.status == FORCED_OPEN) - 1
        allowed = np.count_nonzero(node.status != FORCED_CLOSED) - 1
        return bool(wanted == FREE_COUNT or forced <= wanted <= allowed)


def _cost_shares(problem: Problem, net: Network) -> Array:
    """First multipliers: what each customer costs in a design, overheads shared by demand."""
    overhead = T["share"] * problem.fixed + problem.pooling * np.sqrt(np.maximum(net.load, 0))
    per_unit = np.divide(overhead, net.load, out=np.zeros_like(overhead), where=net.load > 0)
    lanes = problem.cost[np.arange(problem.customers), net.assigned]
    return np.where(lanes < problem.ceiling, lanes, 0) + per_unit[net.assigned] * problem.demand
