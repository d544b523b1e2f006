"""Nodes whose paths are all decided. Their stages are independent, and each gets a tree of its own.

One tree over all stages would need the product of those trees' nodes. A stage's tree also serves
every other leaf that gives the stage the same network.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.blocks.bounder import Bounder
from lrp_core.solvers.blocks.problem import CLOSED
from lrp_core.solvers.blocks.tree import BlockTree
from lrp_core.solvers.problem import UNPLACED
from lrp_core.solvers.stages.node import PathNode
from lrp_core.solvers.stages.problem import StagedDesign
from lrp_core.solvers.stages.search import StagedSearch


class Leaves:
    """The trees of all the networks that a stage has been given."""

    def __init__(self, search: StagedSearch, bounders: Sequence[Bounder]) -> None:
        self._search, self._bounders, self.effort = search, bounders, 0.0
        self._trees: dict[tuple[int, bytes], BlockTree] = {}

    def advance(self, node: PathNode, cutoff: float) -> StagedDesign:
        """Work on the stage that is most in doubt, raise the node's bound, and return its plan."""
        search, problem, path = self._search, self._search.problem, np.flatnonzero(node.usable)
        trees = [self._tree(node, at, option) for at, option in enumerate(problem.option[path].T)]
        self._raise_bound(node, trees)
        doubts = problem.weights * [tree.cutoff - tree.bound for tree in trees]
        if node.bound < cutoff:
            tree = trees[doubts.argmax()]
            before = tree.effort
            tree.advance()
            self.effort += tree.effort - before
            self._raise_bound(node, trees)
        for at, tree in enumerate(trees):
            tree.offer(search.remember(at, tree.best))
        return search.joined(path)

    def _raise_bound(self, node: PathNode, trees: list[BlockTree]) -> None:
        """Add up the stages' bounds. A node that has no more to give gets an infinite one."""
        problem = self._search.problem
        bound = problem.cost[node.usable].sum() + problem.weights @ [tree.bound for tree in trees]
        finished = [tree for tree in trees if tree.finished]
        if len(finished) == len(trees) or any(tree.best.cost == np.inf for tree in finished):
            bound = np.inf
        node.bound = max(node.bound, float(bound))

    def _tree(self, node: PathNode, at: int, option: Array) -> BlockTree:
        """Return a stage's tree for a network. It has none of the node's bans, to serve others."""
        if (key := (at, option.tobytes())) not in self._trees:
            bounder, own, search = self._bounders[at], node.stages[at], self._search.stages[at]
            rules, problem = bounder.rules, bounder.problem
            bounder.root.restore(rules)
            rules.usable[:], rules.forced[:] = False, option != CLOSED
            rules.usable[option[rules.forced]] = True
            root = replace(own.under(rules), bound=0.0, step=0.0)
            before = search.effort
            start = self._search.known(at, option) or search.settled(
                option, UNPLACED, problem.blocks.unit.argmin(axis=2)
            )
            self.effort += search.effort - before
            self._trees[key] = BlockTree(search, start, bounder, root)
        return self._trees[key]
