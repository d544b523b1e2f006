"""Branch and bound for a problem with blocks, one round of ascent at a time."""

import math

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.blocks.bounder import Bounder, is_rising
from lrp_core.solvers.blocks.fixing import fix
from lrp_core.solvers.blocks.lanes import list_lanes
from lrp_core.solvers.blocks.node import Node, Shares
from lrp_core.solvers.blocks.problem import CLOSED, Plan
from lrp_core.solvers.blocks.search import BlockSearch
from lrp_core.solvers.blocks.splitting import choose_split, commit
from lrp_core.solvers.proof.best_first import BestFirst

SEARCH_SHARE, DIVE_SHARE = 0.15, 0.15  # of the effort, for improving plans and for dives


class BlockTree(BestFirst[Plan]):
    """A best-first search tree, with its open nodes and its best plan."""

    def __init__(
        self,
        search: BlockSearch,
        start: Plan,
        bounder: Bounder | None = None,
        root: Node | None = None,
    ) -> None:
        self.problem = search.problem
        super().__init__(self.problem, start._replace(cost=math.inf))
        self.offer(start)
        self.search, self._search_effort = search, 0.0
        bounder = self._bounder = bounder or Bounder(search, start)
        self._rules, self._lanes, self._dual = bounder.rules, bounder.lanes, bounder.dual
        self._probe: Node | None = None  # of a dive, which looks for a plan and proves nothing
        self._probe_effort = 0.0
        self._active = root or bounder.root

    def advance(self) -> None:
        """Do one round on one node, and prune or split the node if its bound has stalled."""
        if self._probe is not None:
            before, self._probe = self.effort, self._deepen(self._probe)
            self._probe_effort += self.effort - before
            return
        self._active = self._active or self._take()
        if (children := self._round(self._active)) is None:
            return
        self._active, self.nodes = None, self.nodes + 1
        for child in children:
            self._store(child, child.size)

    def _round(self, node: Node) -> list[Node] | None:
        """Raise a node's bound, and return its children, or None if it is to go on."""
        problem, rules, lanes, dual = self.problem, self._rules, self._lanes, self._dual
        node.restore(rules)
        if node.bound >= self.cutoff or not list_lanes(problem, rules, lanes):
            return []
        before, bound = node.bound, self._ascend(node)
        if node.bound >= self.cutoff:
            return []
        if problem.halt[0]:
            return None
        shares = Shares(problem, lanes, dual)
        self._bounder.learn_from(shares)
        self._look_for_plans(shares, self._search_effort <= SEARCH_SHARE * self.effort)
        if node.bound >= self.cutoff:
            return []
        fix(problem, rules, lanes, dual, self._bounder.items, self.cutoff - bound)
        node.flags = np.packbits(rules.flags)
        if is_rising(before, node.bound, self.cutoff, node.rounds, at_root=not self.nodes):
            return None
        if self._probe_effort <= DIVE_SHARE * self.effort and commit(problem, rules, shares):
            self._probe = node.under(rules)
        node.restore(rules)
        return self._children(node, shares)

    def _deepen(self, node: Node) -> Node | None:
        """Do one step of a dive, and return the node for the next if there is one."""
        problem, rules = self.problem, self._rules
        node.restore(rules)
        before = node.bound
        if not list_lanes(problem, rules, self._lanes) or self._ascend(node) >= self.cutoff:
            return None
        if is_rising(before, node.bound, self.cutoff, node.rounds, at_root=False):
            return node
        shares = Shares(problem, self._lanes, self._dual)
        self._bounder.learn_from(shares)
        if commit(problem, rules, shares):
            return node.under(rules)
        self._look_for_plans(shares, improve=True)
        return None

    def _ascend(self, node: Node) -> float:
        before = self._bounder.effort
        bound = self._bounder.ascend(node, self.cutoff, at_root=not self.nodes)
        self.effort += self._bounder.effort - before
        return bound

    def _look_for_plans(self, shares: Shares, improve: bool) -> None:
        """Try the rounded solution as it is and, if that is wanted, improved."""
        search = self.search
        option, assigned, source = shares.rounded()
        before = search.effort
        self.offer(search.priced(option, assigned, source))
        if improve:
            prices = self._bounder.prices(option, self._dual.vectors.multipliers)
            self.offer(search.completed(option, assigned, source, prices))
        self._search_effort += search.effort - before
        self.effort += search.effort - before

    def _children(self, node: Node, shares: Shares) -> list[Node]:
        """Return the two halves of a node, the likelier last. One with a single design has none."""
        problem, rules = self.problem, self._rules
        if not list_lanes(problem, rules, self._lanes):
            return []
        if (split := choose_split(problem, rules, shares)) is None:
            self.offer(self.search.priced(*self._only_design()))
            return []
        parent, children = node.under(rules), []
        for way in (split.share < 0.5, split.share >= 0.5):
            parent.restore(rules)
            split.tighten(bool(way))
            children.append(parent.under(rules))
        return children

    def _only_design(self) -> tuple[Array, Array, Array]:
        """Return the options, the assignment and the best sources that the rules leave."""
        problem, rules, blocks = self.problem, self._rules, self.problem.blocks
        option, usable = np.full(problem.sites, CLOSED), np.flatnonzero(rules.usable)
        option[problem.options.home[usable]] = usable
        streams, loads = problem.streams, np.zeros((problem.sites + 1, len(blocks.space)))
        np.add.at(loads, (rules.pinned[streams.order], streams.block), streams.demand)
        load = loads[:-1, :, None]
        cost = np.where(rules.vetoed, 0, blocks.unit) * load + blocks.rate * np.sqrt(load)
        return option, rules.pinned, np.where(rules.vetoed, np.inf, cost).argmin(axis=2)
