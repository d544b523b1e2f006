"""Branch and bound on the Lagrangian bound, one short step at a time.

Every method gets its lower bound here. Nodes split on a number of DCs, on a site (open or closed),
on a source and on a lane (used or banned), so the search is complete.
"""

import heapq
import math
from collections import deque
from functools import cache, partial
from itertools import count

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.bound.multipliers import first_multipliers
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.proof.explorer import FOR_LARGE_CUSTOMERS, FOR_SMALL_CUSTOMERS, Explorer
from lrp_core.solvers.proof.findings import Findings, cutoff_for
from lrp_core.solvers.proof.node import Node, fewest_with_room
from lrp_core.solvers.proof.regions import find_regions
from lrp_core.solvers.proof.split_history import SplitHistory
from lrp_core.solvers.run import is_cheaper
from lrp_core.solvers.search.local_search import Individual, LocalSearch, threads_for
from lrp_core.solvers.search.network import Network
from lrp_core.solvers.workers import WorkerPool

_STORED_BYTES = 400e6  # past this the search goes depth first, and the queue stops growing
_NODES_IN_TURN = 8  # before nodes are taken several at a time
_FEWEST_AT_ONCE, _MOST_AT_ONCE = 4, 32  # nodes; the number of cores must not decide it
_NEAR = 0.15  # of the gap: nodes further above the lowest bound can wait for the next turn
_SUGGESTIONS_KEPT = 8  # only the latest are worth a search


class Tree:
    """A best-first search tree, with its open nodes and its best design.

    It starts from the design in `search.net`, which costs `cost`, and from any multipliers given.
    """

    def __init__(
        self, problem: Problem, search: LocalSearch, cost: float, multipliers: Array | None = None
    ) -> None:
        self.problem, self.search = problem, search
        self.best = search.individual(cost if cost < problem.ceiling else math.inf)
        self.nodes = 0  # finished
        self.effort = 0.0
        self.suggestions: deque[Individual] = deque(maxlen=_SUGGESTIONS_KEPT)
        regions = cache(partial(find_regions, problem))
        tactics = FOR_SMALL_CUSTOMERS if search.works_by_prices else FOR_LARGE_CUSTOMERS
        self._nodes_in_turn = 1 if search.works_by_prices else _NODES_IN_TURN
        self._splits = SplitHistory(tactics.splits)
        self._explorer = Explorer(search, regions, tactics)
        self.pool = WorkerPool(
            self._explorer, lambda: Explorer(search.twin(), regions, tactics), threads_for(problem)
        )
        shares = _cost_shares(search.problem, search.net)
        self._scale = float(shares.sum()) or problem.ceiling
        if multipliers is None:
            multipliers = first_multipliers(problem, shares, search.net.is_open)
        self.root_multipliers = multipliers  # after the root's last round
        fewest = fewest_with_room(problem) if problem.capacitated else problem.fewest
        self._active: Node | None = Node(
            0.0, multipliers, problem.options.status.copy(), (fewest, problem.most)
        )
        self._queue: list[tuple[float, int, Node]] = []
        self._dive: list[Node] = []
        self._tie_breaker = count()
        self._tried: set[bytes] = set()

    @property
    def cutoff(self) -> float:
        """Return the bound at which a node is pruned."""
        return cutoff_for(self.problem, self.best.cost)

    @property
    def bound(self) -> float:
        """Return the lowest bound of any open node, and at most the cutoff."""
        pending = [node.bound for node in (self._active, *self._dive) if node is not None]
        return min(self.cutoff, *pending, self._queue[0][0] if self._queue else math.inf)

    @property
    def finished(self) -> bool:
        """Return whether the best design is optimal or, with none, the problem infeasible."""
        return self.bound >= self.cutoff

    @property
    def at_root(self) -> bool:
        return self.nodes == 0 and not self.finished

    def offer(self, individual: Individual) -> None:
        """Keep a design if it is feasible and the best so far."""
        if individual.cost < self.problem.ceiling and is_cheaper(individual.cost, self.best.cost):
            self.best = individual

    def close(self) -> None:
        """End the search, on a proof from elsewhere that no better design exists."""
        self._active, self._queue, self._dive = None, [], []

    def relaxed_design(self, net: Network) -> bool:
        """Write the bound's solution into a network, if it has one."""
        return self._explorer.relaxed_design(net)

    def advance(self) -> None:
        """Do one round on one node or, in a larger tree, work through several whole nodes."""
        if self.nodes >= self._nodes_in_turn:
            self._advance_several()
            return
        node = self._active = self._active or self._take()
        found = self._findings(self.nodes, self.bound)
        self._explorer.round(node, found)
        if not self.nodes:
            self.root_multipliers = self._explorer.multipliers.copy()
        self._learn(found)
        if found.children is not None:
            self._active = None

    def _advance_several(self) -> None:
        """Work on the nodes with the lowest bounds, on as many cores as are idle."""
        tasks: list[tuple[Node, Findings, int]] = []
        bound, cutoff = self.bound, self.cutoff
        most = min(max(self.nodes // 4, _FEWEST_AT_ONCE), _MOST_AT_ONCE)
        while len(tasks) < most and not self.finished:
            if len(tasks) >= _FEWEST_AT_ONCE and self.bound > bound + _NEAR * (cutoff - bound):
                break
            found = self._findings(self.nodes + len(tasks), bound)
            tasks.append((self._take(), found, int(self.search.random.integers(2**63))))
        starts = [node.bound for node, *_ in tasks]
        outcomes = self.pool.map(_explore, tasks)
        for (node, *_), start, found in zip(tasks, starts, outcomes, strict=True):
            self._learn(found)
            if found.children is None:  # halted, and its bound still counts
                self._dive.append(node)
            elif node.made_by is not None:
                self._splits.add(node.made_by, (node.bound - start) / (cutoff - start))

    def _findings(self, nodes_before: int, bound: float) -> Findings:
        """Return what the work on a node starts from."""
        return Findings(
            best=self.best,
            bound=bound,
            scale=self._scale,
            tried=self._tried,
            nodes_before=nodes_before,
            may_wait=nodes_before >= _NODES_IN_TURN and not self._dive,
            split_order=self._splits.order(nodes_before),
        )

    def _take(self) -> Node:
        return self._dive.pop() if self._dive else heapq.heappop(self._queue)[2]

    def _learn(self, found: Findings) -> None:
        """Take in what the work on a node found, and queue its children."""
        self.offer(found.best)
        self._tried |= found.newly_tried
        self.effort += found.effort
        if found.suggestion is not None:
            self.suggestions.append(found.suggestion)
        if found.children is not None:
            self.nodes += 1
        for child in found.children or ():
            if self._dive or len(self._queue) * (child.multipliers.nbytes + 2000) > _STORED_BYTES:
                self._dive.append(child)
            else:
                heapq.heappush(self._queue, (child.bound, -next(self._tie_breaker), child))


def _explore(explorer: Explorer, task: tuple[Node, Findings, int]) -> Findings:
    node, found, seed = task
    with explorer.search.seeded(seed):
        return explorer.explore(node, found)


def _cost_shares(problem: Problem, net: Network) -> Array:
    """Return what each customer costs in a design, with its DC's costs shared by demand."""
    overhead = problem.options.fixed + problem.block.pooling * np.sqrt(np.maximum(net.load, 0))
    if problem.sourced:
        unit, rate = (
            table[np.arange(problem.sites + 1), net.source]
            for table in (problem.block.sources.unit, problem.block.sources.rate)
        )
        overhead = problem.options.fixed + unit * net.load + rate * np.sqrt(np.maximum(net.load, 0))
    overhead[-1], overhead[overhead < 0] = 0, 0  # what closing costs belongs to no customer
    per_unit = np.divide(overhead, net.load, out=np.zeros_like(overhead), where=net.load > 0)
    lanes = problem.block.cost[np.arange(problem.customers), net.assigned]
    return (
        np.where(lanes < problem.ceiling, lanes, 0) + per_unit[net.assigned] * problem.block.demand
    )
