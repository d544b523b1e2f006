"""Branch and bound over the paths, one round of ascent at a time."""

import math

import numpy as np

from lrp_core.solvers.blocks.bounder import Bounder, is_rising
from lrp_core.solvers.blocks.node import Shares
from lrp_core.solvers.blocks.tree import DIVE_SHARE, SEARCH_SHARE
from lrp_core.solvers.proof.best_first import BestFirst
from lrp_core.solvers.stages.bounder import StagedBounder
from lrp_core.solvers.stages.leaves import Leaves
from lrp_core.solvers.stages.node import PathNode
from lrp_core.solvers.stages.problem import StagedDesign
from lrp_core.solvers.stages.search import StagedSearch, Start
from lrp_core.solvers.stages.splitting import Splitter


class StagedTree(BestFirst[StagedDesign]):
    """A best-first search tree that decides the paths, and leaves the rest to `Leaves`."""

    def __init__(self, search: StagedSearch, start: StagedDesign) -> None:
        problem = self._problem = search.problem
        super().__init__(problem, start._replace(cost=math.inf))
        self.offer(start)
        parts = zip(search.stages, problem.parts(start), strict=True)
        self._own = [Bounder(stage, stage.priced(*part)) for stage, part in parts]
        self._search, self._splitter = search, Splitter(problem)
        self._bounder = StagedBounder(problem, search.totals, self._own)
        self._leaves = Leaves(search, self._own)
        self._probe: PathNode | None = None  # of a dive, which looks for a plan and proves nothing
        self._search_effort = self._probe_effort = 0.0
        self._active = self._bounder.root()

    def advance(self) -> None:
        """Do one round on one node, and prune or split the node if its bound has stalled."""
        before, diving = self.effort, self._probe is not None
        self._search.forget_if_full()
        if self._probe is not None:
            self._probe = self._deepen(self._probe)
        else:
            self._active = self._active or self._take()
            if (children := self._round(self._active)) is not None:
                self._active, self.nodes = None, self.nodes + 1
                for child in children:
                    self._store(child, child.size)
        self.effort = self._bounder.effort + self._leaves.effort + self._search_effort
        self._probe_effort += self.effort - before if diving else 0

    def _round(self, node: PathNode) -> list[PathNode] | None:
        """Raise a node's bound, and return its children, or None if it is to go on."""
        bounder, before = self._bounder, node.bound
        if node.bound >= self.cutoff:
            return []
        if self._is_leaf(node):
            return self._work_on_leaf(node)
        if not bounder.restore(node):
            return []
        bound = bounder.ascend(node, self.cutoff, at_root=not self.nodes)
        if node.rounds == 1 and self.best.cost < math.inf:
            self._splitter.learn(node, min(node.bound, self.cutoff))
        if node.bound >= self.cutoff:
            return []
        if self._problem.halt[0]:
            return None
        shares = bounder.shares()
        if self._search_effort <= SEARCH_SHARE * self.effort:
            self._look_for_plan(node, shares)
        if node.bound >= self.cutoff:
            return []
        bounder.fix(node, self.cutoff - bound)
        if is_rising(before, node.bound, self.cutoff, node.rounds, at_root=not self.nodes):
            return None
        if self._probe_effort <= DIVE_SHARE * self.effort:
            self._probe = self._splitter.towards(node, bounder.path_shares)
        return self._splitter.children(node, bounder.path_shares, bounder.reduced_costs(), bound)

    def _is_leaf(self, node: PathNode) -> bool:
        return bool((np.add.reduceat(node.usable, self._problem.first) == 1).all())

    def _work_on_leaf(self, node: PathNode) -> list[PathNode]:
        """Do one step on a leaf, and return it unless it is done with."""
        if self._search.totals.excess(np.flatnonzero(node.usable)):
            return []
        self.offer(self._leaves.advance(node, self.cutoff))
        return [node] if node.bound < self.cutoff else []

    def _deepen(self, node: PathNode) -> PathNode | None:
        """Do one step of a dive, and return the node for the next if there is one."""
        bounder, before = self._bounder, node.bound
        if not bounder.restore(node) or bounder.ascend(node, self.cutoff, False) >= self.cutoff:
            return None
        if is_rising(before, node.bound, self.cutoff, node.rounds, at_root=False):
            return node
        shares = bounder.shares()
        if (deeper := self._splitter.towards(node, bounder.path_shares)) is None:
            self._look_for_plan(node, shares)
        return deeper

    def _look_for_plan(self, node: PathNode, shares: list[Shares]) -> None:
        """Round the relaxed solution, and improve it."""
        problem, search, starts = self._problem, self._search, []
        path = problem.best_paths(-self._bounder.path_shares)
        for at, option in enumerate(problem.option[path].T):
            prices = self._own[at].prices(option, node.stages[at].multipliers)
            starts.append(Start(*shares[at].flows_to(option), prices))
        before, cost = search.effort, self._bounder.reduced_costs().clip(max=problem.ceiling)
        self.offer(search.completed(path, starts, cost))
        self._search_effort += search.effort - before
