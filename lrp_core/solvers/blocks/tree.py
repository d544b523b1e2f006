"""Branch and bound for a problem with blocks, one round of ascent at a time."""

import math

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.blocks.ascent import ascend
from lrp_core.solvers.blocks.dual import ITERATIONS, new_dual
from lrp_core.solvers.blocks.fixing import fix
from lrp_core.solvers.blocks.lanes import list_lanes, new_lanes, new_rules
from lrp_core.solvers.blocks.node import Node, Shares
from lrp_core.solvers.blocks.orders import divide_lane_costs, has_joint_orders, margins_at
from lrp_core.solvers.blocks.problem import CLOSED, Plan
from lrp_core.solvers.blocks.search import BlockSearch
from lrp_core.solvers.blocks.splitting import choose_split
from lrp_core.solvers.bound.cuts import plain_cuts
from lrp_core.solvers.bound.knapsack import new_items
from lrp_core.solvers.bound.steps import Round
from lrp_core.solvers.effort import CALL
from lrp_core.solvers.proof.best_first import BestFirst

# A node gets another round while the last closed this share of its gap, up to so many.
_ROOT_GAIN, _ROOT_ROUNDS, _NODE_GAIN, _NODE_ROUNDS = 0.02, 40, 0.2, 8
_SEARCH_SHARE = 0.25  # of the effort, for rounding sets of sites that were tried before
_LANE, _SORTED, _MULTIPLIER = 2, 35, 25  # their effort in one iteration


class BlockTree(BestFirst[Plan]):
    """A best-first search tree, with its open nodes and its best plan."""

    def __init__(self, search: BlockSearch, start: Plan) -> None:
        problem = self.problem = search.problem
        super().__init__(problem, start._replace(cost=math.inf))
        self.offer(start)
        self.search, self._search_effort = search, 0.0
        self._rules, self._lanes = new_rules(problem), new_lanes(problem)
        self._dual, self._items = new_dual(problem, self._lanes), new_items(len(problem.cost))
        self._cuts = plain_cuts(len(self._dual.trial), len(self._dual.use), ITERATIONS)
        self._tried: set[bytes] = set()
        self._active = self._root(start)

    def advance(self) -> None:
        """Do one round on one node, and prune or split the node if its bound has stalled."""
        self._active = self._active or self._take()
        if (children := self._round(self._active)) is None:
            return
        self._active, self.nodes = None, self.nodes + 1
        for child in children:
            self._store(child, child.multipliers.nbytes + child.flags.nbytes + 1000)

    def _root(self, start: Plan) -> Node:
        """Return the node with only the problem's own rules. A stream starts at its cost share."""
        problem, rules, dual, streams = self.problem, self._rules, self._dual, self.problem.streams
        rules.allowed[:, streams.order] = np.isfinite(problem.cost.T)
        rules.usable[:], rules.forced[:] = self.search.usable, self.search.forced
        rules.vetoed[:] = np.isinf(problem.blocks.unit)
        own = problem.cost[np.arange(len(problem.cost)), start.assigned[streams.order]]
        own = np.where(np.isinf(own), problem.cost.min(axis=1), own)
        overhead = max(min(start.cost - own.sum(), own.sum()), 0) if self.best is start else 0
        demand = np.where(streams.demand > 0, streams.demand, streams.demand.mean() or 1)
        dual.multipliers[: len(own)] = own + overhead * demand / demand.sum()
        dcs = max(np.count_nonzero(start.option != CLOSED), 1)
        down = problem.backups.down.max() * demand if problem.failing else []
        limits = 1 / (problem.limit + demand.mean())
        dual.weight[:] = np.concatenate([demand, limits, [demand.sum() / dcs], down])
        self._usual_load = np.bincount(streams.block, streams.demand) / dcs
        multipliers = dual.multipliers.copy()
        node = Node(bound=0.0, multipliers=multipliers, flags=rules.flags, dc_range=(0, 0))
        if has_joint_orders(problem):
            node.margins = margins_at(problem, dual, np.tile(self._usual_load, (problem.sites, 1)))
        return node.under(rules)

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
        if node.margins is not None:
            load = (shares.load + 0.05 * self._usual_load) / (shares.site[:, None] + 0.05)
            node.margins = margins_at(problem, dual, load)
        self._look_for_plans(shares)
        if node.bound >= self.cutoff:
            return []
        fix(problem, rules, lanes, dual, lanes.share, self.cutoff - bound)
        node.flags = np.packbits(rules.flags)
        gain, rounds = (_NODE_GAIN, _NODE_ROUNDS) if self.nodes else (_ROOT_GAIN, _ROOT_ROUNDS)
        gap = min(self.cutoff, 1.1 * node.bound) - before
        if node.bound - before > gain * gap and node.rounds < rounds:
            return None
        return self._children(node, shares)

    def _ascend(self, node: Node) -> float:
        """Do one round of ascent on the listed lanes, and return the bound at its end."""
        problem, lanes, dual = self.problem, self._lanes, self._dual
        dual.multipliers[:], dual.subsidy[:], self._items.effort[0] = node.multipliers, 0, 0
        if node.margins is not None:
            divide_lane_costs(problem, lanes, node.multipliers, node.margins)
        self._cuts.clear()
        guess = 1.2 * max(node.bound, dual.multipliers[: len(problem.cost)].sum())
        work = Round(node.step, min(self.cutoff, guess or math.inf), self.cutoff)
        bound, node.step, iterations = ascend(
            problem, self._rules, lanes, dual, self._cuts, self._items, work
        )
        node.bound, node.rounds = max(node.bound, bound), node.rounds + 1
        node.multipliers = dual.multipliers.copy()
        each = _LANE * lanes.start[-1] + _MULTIPLIER * len(dual.trial) + lanes.standby.size
        self.effort += 4 * CALL + (iterations + 4) * each + _SORTED * self._items.effort[0]
        return bound

    def _look_for_plans(self, shares: Shares) -> None:
        """Try the rounded solution as it is and, if the effort can be spared, improved."""
        problem, search, dual = self.problem, self.search, self._dual
        option, assigned, source = shares.rounded()
        before = search.effort
        self.offer(search.priced(option, assigned, source))
        if option.tobytes() not in self._tried or self._search_effort < _SEARCH_SHARE * self.effort:
            self._tried.add(option.tobytes())
            by_site = np.where(option == CLOSED, 0, (dual.price - problem.handling)[option])
            resources = dual.multipliers[len(problem.cost) :][: len(problem.limit)]
            prices = np.nan_to_num(np.append(by_site, resources), posinf=0, neginf=0)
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
        load = np.zeros((problem.sites + 1, len(blocks.space), 1))
        streams = problem.streams
        np.add.at(load, (rules.pinned[streams.order], streams.block, 0), streams.demand)
        cost = np.where(rules.vetoed, 0, blocks.unit) * load[:-1] + blocks.rate * np.sqrt(load[:-1])
        return option, rules.pinned, np.where(rules.vetoed, np.inf, cost).argmin(axis=2)
