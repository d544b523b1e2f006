"""Bounds the nodes of one problem with blocks. Several trees may take turns with one bounder."""

import math

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.blocks.ascent import ascend
from lrp_core.solvers.blocks.bundle import cuts_for
from lrp_core.solvers.blocks.dual import new_dual
from lrp_core.solvers.blocks.lanes import new_lanes, new_rules
from lrp_core.solvers.blocks.node import Node, Shares
from lrp_core.solvers.blocks.orders import JointLanes
from lrp_core.solvers.blocks.problem import CLOSED, Plan
from lrp_core.solvers.blocks.search import BlockSearch
from lrp_core.solvers.bound.knapsack import new_items
from lrp_core.solvers.bound.steps import Round
from lrp_core.solvers.effort import CALL

# A node gets another round while the last closed this share of its gap, up to so many.
_ROOT_GAIN, _ROOT_ROUNDS, _NODE_GAIN, _NODE_ROUNDS = 0.02, 40, 0.2, 8
_USUAL_GAP = 0.015  # a node is taken to be no further from its best plan
_PRIOR = 0.05  # the weight of the usual load, beside a site's own in the relaxed solution
_LANE, _SORTED, _MULTIPLIER = 2, 35, 25  # their effort in one iteration


def is_rising(before: float, bound: float, cutoff: float, rounds: int, at_root: bool) -> bool:
    """Return whether the last of a node's rounds closed so much of its gap that it gets another."""
    gain, most = (_ROOT_GAIN, _ROOT_ROUNDS) if at_root else (_NODE_GAIN, _NODE_ROUNDS)
    gap = min(cutoff, (1 + _USUAL_GAP) * bound) - before
    return bound - before > gain * gap and rounds < most


class Bounder:
    """The memory in which bounds are raised, and the root, which starts from a plan's costs."""

    def __init__(self, search: BlockSearch, start: Plan) -> None:
        problem = self.problem = search.problem
        self.rules, self.lanes = new_rules(problem), new_lanes(problem)
        self.dual, self.items = new_dual(problem, self.lanes), new_items(len(problem.cost))
        coupled = len(problem.cost) if np.isfinite(problem.limit).any() else 0
        self.cuts = cuts_for(self.dual.vectors, coupled, len(problem.cost))
        self.effort = 0.0
        dcs = max(int(np.count_nonzero(start.option != CLOSED)), 1)
        self._usual_load = np.bincount(problem.streams.block, problem.streams.demand) / dcs
        self.load = np.tile(self._usual_load, (problem.sites, 1))  # of each site, if it were open
        self.root = self._root(search, start, dcs)

    def ascend(self, node: Node, cutoff: float, at_root: bool) -> float:
        """Do one round of ascent on the listed lanes, and return the bound at its end."""
        problem, dual = self.problem, self.dual
        dual.vectors.multipliers[: dual.first_transfer] = node.multipliers
        node.rounds += 1
        if not problem.has_joint_orders:
            return self._raise(node, cutoff, cutoff)
        joint = JointLanes(problem, self.lanes, dual, self.load)
        if at_root:  # the rule gives a better start while the loads are still changing
            starts = (node.transfers, joint.by_margins())
            bounds = []
            for transfers in starts:
                joint.apply(transfers)
                bounds.append(self._raise(node, cutoff, -math.inf))
            node.transfers = starts[1 if bounds[1] > bounds[0] or not node.step else 0]
        joint.apply(node.transfers)
        bound = self._raise(node, cutoff, cutoff)
        node.transfers = joint.moved(node.transfers)
        return bound

    def learn_from(self, shares: Shares) -> None:
        """Note what the streams draw, and what each site would hold if it were open."""
        shares.couple(self.cuts.coupling)
        if self.problem.has_joint_orders:
            self.load = (shares.load + _PRIOR * self._usual_load) / (shares.site[:, None] + _PRIOR)

    def prices(self, option: Array, multipliers: Array) -> Array:
        """Return what the last bound paid for volume with these options, and for the resources."""
        problem = self.problem
        by_site = np.where(option == CLOSED, 0, (self.dual.price - problem.handling)[option])
        resources = multipliers[len(problem.cost) :][: len(problem.limit)]
        return np.nan_to_num(np.append(by_site, resources), posinf=0, neginf=0)

    def start_round(self) -> None:
        self.dual.subsidy[:], self.items.effort[0] = 0, 0

    def round_effort(self, iterations: int) -> float:
        """Return the effort of the round just done, which had so many iterations."""
        lanes = self.lanes
        each = _LANE * lanes.start[-1] + _MULTIPLIER * len(self.dual.trial) + lanes.standby.size
        return 5 * CALL + (iterations + 4) * each + _SORTED * self.items.effort[0]

    def _root(self, search: BlockSearch, start: Plan, dcs: int) -> Node:
        """Return the node with only the problem's own rules. A stream starts at its cost share."""
        problem, rules, dual, streams = self.problem, self.rules, self.dual, self.problem.streams
        rules.allowed[:, streams.order] = np.isfinite(problem.cost.T)
        rules.usable[:], rules.forced[:] = search.sites.usable, search.sites.forced
        rules.vetoed[:] = np.isinf(problem.blocks.unit)
        own = problem.cost[np.arange(len(problem.cost)), start.assigned[streams.order]]
        own = np.where(np.isinf(own), problem.cost.min(axis=1), own)
        feasible = start.cost < problem.ceiling
        overhead = max(min(start.cost - own.sum(), own.sum()), 0) if feasible else 0
        demand = np.where(streams.demand > 0, streams.demand, streams.demand.mean() or 1)
        dual.vectors.multipliers[: len(own)] = own + overhead * demand / demand.sum()
        down = problem.backups.down.max() * demand if problem.failing else []
        limits = 1 / (problem.limit + demand.mean())
        dual.vectors.weight[: dual.first_transfer] = np.concatenate(
            [demand, limits, [demand.sum() / dcs], down]
        )
        return Node(
            bound=0.0,
            multipliers=dual.vectors.multipliers[: dual.first_transfer].copy(),
            flags=np.packbits(rules.flags),
            dc_range=(problem.fewest, problem.most),
            transfers=np.zeros(problem.cost.shape[::-1] if problem.has_joint_orders else 0),
        )

    def _raise(self, node: Node, cutoff: float, enough: float) -> float:
        """Move the multipliers for one round, or until the bound is enough."""
        problem, dual, multipliers = self.problem, self.dual, self.dual.vectors.multipliers
        self.start_round()
        self.cuts.clear()
        guess = 1.2 * max(node.bound, multipliers[: len(problem.cost)].sum())
        work = Round(node.step, min(cutoff, guess or math.inf), enough)
        bound, node.step, iterations = ascend(
            problem, self.rules, self.lanes, dual, self.cuts, self.items, work
        )
        node.bound = max(node.bound, bound)
        node.multipliers = multipliers[: dual.first_transfer].copy()
        self.effort += self.round_effort(iterations)
        return bound
