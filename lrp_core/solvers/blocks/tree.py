"""Branch and bound for a problem with blocks, one round of ascent at a time."""

import math

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.blocks.ascent import ascend
from lrp_core.solvers.blocks.dual import ITERATIONS, new_dual
from lrp_core.solvers.blocks.fixing import fix
from lrp_core.solvers.blocks.lanes import list_lanes, new_lanes, new_rules
from lrp_core.solvers.blocks.node import Node, Shares
from lrp_core.solvers.blocks.orders import JointLanes
from lrp_core.solvers.blocks.problem import CLOSED, Plan
from lrp_core.solvers.blocks.search import BlockSearch
from lrp_core.solvers.blocks.splitting import choose_split, commit
from lrp_core.solvers.bound.coupling import uncoupled
from lrp_core.solvers.bound.cuts import plain_cuts
from lrp_core.solvers.bound.knapsack import new_items
from lrp_core.solvers.bound.steps import Round
from lrp_core.solvers.effort import CALL
from lrp_core.solvers.proof.best_first import BestFirst

# A node gets another round while the last closed this share of its gap, up to so many.
_ROOT_GAIN, _ROOT_ROUNDS, _NODE_GAIN, _NODE_ROUNDS = 0.02, 40, 0.2, 8
_SEARCH_SHARE, _DIVE_SHARE = 0.15, 0.15  # of the effort, for improving plans and for dives
_USUAL_GAP = 0.015  # a node is taken to be no further from its best plan
_PRIOR = 0.05  # the weight of the usual load, beside a site's own in the relaxed solution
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
        coupled = len(problem.cost) if np.isfinite(problem.limit).any() else 0
        coupling = uncoupled(coupled, len(problem.cost))
        self._cuts = plain_cuts(len(self._dual.trial), len(self._dual.use), ITERATIONS, coupling)
        self._probe: Node | None = None  # of a dive, which looks for a plan and proves nothing
        self._probe_effort = 0.0
        self._active = self._root(start)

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

    def _root(self, start: Plan) -> Node:
        """Return the node with only the problem's own rules. A stream starts at its cost share."""
        problem, rules, dual, streams = self.problem, self._rules, self._dual, self.problem.streams
        rules.allowed[:, streams.order] = np.isfinite(problem.cost.T)
        rules.usable[:], rules.forced[:] = self.search.sites.usable, self.search.sites.forced
        rules.vetoed[:] = np.isinf(problem.blocks.unit)
        own = problem.cost[np.arange(len(problem.cost)), start.assigned[streams.order]]
        own = np.where(np.isinf(own), problem.cost.min(axis=1), own)
        overhead = max(min(start.cost - own.sum(), own.sum()), 0) if self.best is start else 0
        demand = np.where(streams.demand > 0, streams.demand, streams.demand.mean() or 1)
        dual.multipliers[: len(own)] = own + overhead * demand / demand.sum()
        dcs = max(int(np.count_nonzero(start.option != CLOSED)), 1)
        down = problem.backups.down.max() * demand if problem.failing else []
        limits = 1 / (problem.limit + demand.mean())
        dual.weight[: dual.first_transfer] = np.concatenate(
            [demand, limits, [demand.sum() / dcs], down]
        )
        self._usual_load = np.bincount(streams.block, streams.demand) / dcs
        self._load = np.tile(self._usual_load, (problem.sites, 1))
        return Node(
            bound=0.0,
            multipliers=dual.multipliers[: dual.first_transfer].copy(),
            flags=np.packbits(rules.flags),
            dc_range=(problem.fewest, problem.most),
            transfers=np.zeros(problem.cost.shape[::-1] if problem.has_joint_orders else 0),
        )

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
        self._learn_from(shares)
        self._look_for_plans(shares, self._search_effort <= _SEARCH_SHARE * self.effort)
        if node.bound >= self.cutoff:
            return []
        fix(problem, rules, lanes, dual, lanes.share, self.cutoff - bound)
        node.flags = np.packbits(rules.flags)
        gain, rounds = (_NODE_GAIN, _NODE_ROUNDS) if self.nodes else (_ROOT_GAIN, _ROOT_ROUNDS)
        if self._is_rising(node, before, gain, rounds):
            return None
        if self._probe_effort <= _DIVE_SHARE * self.effort and commit(problem, rules, shares):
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
        if self._is_rising(node, before, _NODE_GAIN, _NODE_ROUNDS):
            return node
        shares = Shares(problem, self._lanes, self._dual)
        self._learn_from(shares)
        if commit(problem, rules, shares):
            return node.under(rules)
        self._look_for_plans(shares, improve=True)
        return None

    def _is_rising(self, node: Node, before: float, gain: float, rounds: int) -> bool:
        """Return whether the last round closed so much of a node's gap that it gets another."""
        gap = min(self.cutoff, (1 + _USUAL_GAP) * node.bound) - before
        return node.bound - before > gain * gap and node.rounds < rounds

    def _learn_from(self, shares: Shares) -> None:
        """Note what the streams draw, and what each site would hold if it were open."""
        shares.couple(self._cuts.coupling)
        if self.problem.has_joint_orders:
            self._load = (shares.load + _PRIOR * self._usual_load) / (shares.site[:, None] + _PRIOR)

    def _ascend(self, node: Node) -> float:
        """Do one round of ascent on the listed lanes, and return the bound at its end."""
        problem, lanes, dual = self.problem, self._lanes, self._dual
        dual.multipliers[: dual.first_transfer], node.rounds = node.multipliers, node.rounds + 1
        if not problem.has_joint_orders:
            return self._raise(node, self.cutoff)
        joint = JointLanes(problem, lanes, dual, self._load)
        if not self.nodes:  # the rule gives a better start while the loads are still changing
            starts = (node.transfers, joint.by_margins())
            bounds = []
            for transfers in starts:
                joint.apply(transfers)
                bounds.append(self._raise(node, -math.inf))
            node.transfers = starts[1 if bounds[1] > bounds[0] or not node.step else 0]
        joint.apply(node.transfers)
        bound = self._raise(node, self.cutoff)
        node.transfers = joint.moved(node.transfers)
        return bound

    def _raise(self, node: Node, enough: float) -> float:
        """Move the multipliers for one round, or until the bound is enough."""
        problem, lanes, dual = self.problem, self._lanes, self._dual
        dual.subsidy[:], self._items.effort[0] = 0, 0
        self._cuts.clear()
        guess = 1.2 * max(node.bound, dual.multipliers[: len(problem.cost)].sum())
        work = Round(node.step, min(self.cutoff, guess or math.inf), enough)
        bound, node.step, iterations = ascend(
            problem, self._rules, lanes, dual, self._cuts, self._items, work
        )
        node.bound = max(node.bound, bound)
        node.multipliers = dual.multipliers[: dual.first_transfer].copy()
        each = _LANE * lanes.start[-1] + _MULTIPLIER * len(dual.trial) + lanes.standby.size
        self.effort += 5 * CALL + (iterations + 4) * each + _SORTED * self._items.effort[0]
        return bound

    def _look_for_plans(self, shares: Shares, improve: bool) -> None:
        """Try the rounded solution as it is and, if that is wanted, improved."""
        problem, search, dual = self.problem, self.search, self._dual
        option, assigned, source = shares.rounded()
        before = search.effort
        self.offer(search.priced(option, assigned, source))
        if improve:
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
        streams, loads = problem.streams, np.zeros((problem.sites + 1, len(blocks.space)))
        np.add.at(loads, (rules.pinned[streams.order], streams.block), streams.demand)
        load = loads[:-1, :, None]
        cost = np.where(rules.vetoed, 0, blocks.unit) * load + blocks.rate * np.sqrt(load)
        return option, rules.pinned, np.where(rules.vetoed, np.inf, cost).argmin(axis=2)
