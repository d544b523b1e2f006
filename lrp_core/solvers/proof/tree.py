"""Branch and bound on the Lagrangian bound, one short step at a time.

Every method gets its lower bound here. Nodes split on a number of DCs, on a site (open or closed),
on a source and on a lane (used or banned), so the search is complete.
"""

import math
from collections import deque
from functools import cache, partial

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.bound.multipliers import first_multipliers
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.proof.best_first import BestFirst
from lrp_core.solvers.proof.explorer import FOR_LARGE_CUSTOMERS, FOR_SMALL_CUSTOMERS, Explorer
from lrp_core.solvers.proof.findings import Findings
from lrp_core.solvers.proof.node import Node, fewest_with_room
from lrp_core.solvers.proof.regions import find_regions
from lrp_core.solvers.proof.split_history import SplitHistory
from lrp_core.solvers.search.local_search import Individual, LocalSearch, threads_for
from lrp_core.solvers.search.network import Network
from lrp_core.solvers.workers import WorkerPool

_NODES_IN_TURN = 8  # before nodes are taken several at a time
_FEWEST_AT_ONCE, _MOST_AT_ONCE = 4, 32  # nodes; the number of cores must not decide it
_NEAR = 0.15  # of the gap: nodes further above the lowest bound can wait for the next turn
_SUGGESTIONS_KEPT = 8  # only the latest are worth a search


class Tree(BestFirst[Individual]):
    """A best-first search tree, with its open nodes and its best design.

    It starts from the design in `search.net`, which costs `cost`, and from any multipliers given.
    """

    def __init__(
        self, problem: Problem, search: LocalSearch, cost: float, multipliers: Array | None = None
    ) -> None:
        self.problem, self.search = problem, search
        super().__init__(problem, search.individual(cost if cost < problem.ceiling else math.inf))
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
        self._active = Node(0.0, multipliers, problem.options.status.copy(), (fewest, problem.most))
        self._tried: set[bytes] = set()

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
            self._store(child, child.multipliers.nbytes + 2000)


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
