"""Raises the bound of a node, with one bundle over the multipliers of all stages."""

import math
from collections.abc import Sequence

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.blocks.bounder import Bounder
from lrp_core.solvers.blocks.bundle import ITERATIONS, cuts_for, new_vectors
from lrp_core.solvers.blocks.choice import new_choice
from lrp_core.solvers.blocks.fixing import fix
from lrp_core.solvers.blocks.lanes import list_lanes
from lrp_core.solvers.blocks.node import Shares
from lrp_core.solvers.blocks.orders import JointLanes
from lrp_core.solvers.effort import CALL
from lrp_core.solvers.stages import relaxation
from lrp_core.solvers.stages.node import PathNode
from lrp_core.solvers.stages.problem import StagedProblem
from lrp_core.solvers.stages.relaxation import Paths, Stage
from lrp_core.solvers.stages.totals import Totals


class StagedBounder:
    """The joint ascent. It works in the memory of the stages' own bounders."""

    def __init__(self, problem: StagedProblem, totals: Totals, own: Sequence[Bounder]) -> None:
        self._problem, self._totals, self._own, self.effort = problem, totals, own, 0.0
        parts, paths = [each.dual.vectors for each in own], len(problem.site)
        ends = np.cumsum([(0, 0), *((len(part.trial), len(part.use)) for part in parts)], axis=0)
        self._vectors = new_vectors(
            np.concatenate([part.floor for part in parts]),
            np.concatenate([part.ceiling for part in parts]),
            ends[-1, 1] + paths,
        )
        self._cuts, self._stages = cuts_for(self._vectors), list[Stage]()
        for at, (each, weight) in enumerate(zip(own, problem.weights, strict=True)):
            vectors = self._vectors.part(slice(*ends[at : at + 2, 0]), slice(*ends[at : at + 2, 1]))
            vectors.weight[:] = parts[at].weight / weight  # since its gradient is weighted
            stage = Stage(
                number=at,
                weight=weight,
                problem=each.problem,
                rules=each.rules,
                lanes=each.lanes,
                dual=each.dual.on(vectors),
                coupling=each.cuts.coupling,
                items=each.items,
            )
            self._stages.append(stage)
        self.path_shares = self._vectors.share[-paths:]  # in the blend of relaxed solutions
        self._paths = _new_paths(problem, self._vectors.use[-paths:])

    def root(self) -> PathNode:
        """Return the node with only the problem's own rules."""
        usable, stages = np.ones(len(self._problem.site), bool), [each.root for each in self._own]
        node = PathNode(bound=0.0, usable=usable, dc_range=self._problem.dc_range, stages=stages)
        return node.child(usable)

    def restore(self, node: PathNode) -> bool:
        """Make a node's paths and its stages' rules agree, and list the lanes. False if none do."""
        problem, options = self._problem, len(self._own[0].dual.value)
        for own, stage in zip(node.stages, self._stages, strict=True):
            own.restore(stage.rules)
        while self._totals.narrow(node.usable):
            count = np.count_nonzero(node.usable)
            for stage, states in zip(self._stages, problem.state.T, strict=True):
                rules, reached = stage.rules, np.zeros(options + problem.sites, dtype=bool)
                reached[states[node.usable]] = True
                rules.usable[:] &= reached[:options]
                rules.forced[:] |= ~reached[options:]
                if not list_lanes(stage.problem, rules, stage.lanes):
                    return False
                node.usable &= np.append(rules.usable, ~rules.forced)[states]
            if np.count_nonzero(node.usable) == count:
                self._paths.usable[:], self._paths.dc_range[:] = node.usable, node.dc_range
                return True
        return False

    def ascend(self, node: PathNode, cutoff: float, at_root: bool) -> float:
        """Do one round of ascent on a restored node, and return the bound at its end."""
        node.rounds, joint = node.rounds + 1, {}
        for at, (own, stage) in enumerate(zip(node.stages, self._stages, strict=True)):
            stage.dual.vectors.multipliers[: stage.dual.first_transfer] = own.multipliers
            if stage.problem.has_joint_orders:
                joint[at] = JointLanes(stage.problem, stage.lanes, stage.dual, self._own[at].load)
        transfers = {at: node.stages[at].transfers for at in joint}
        if joint and at_root:  # as in `Bounder.ascend`
            starts, bounds = (transfers, {at: joint[at].by_margins() for at in joint}), []
            for start in starts:
                self._apply(joint, start)
                bounds.append(self._raise(node, cutoff, -math.inf))
            transfers = starts[1 if bounds[1] > bounds[0] or not node.step else 0]
        self._apply(joint, transfers)
        bound = self._raise(node, cutoff, cutoff)
        for at, lanes in joint.items():
            node.stages[at].transfers = lanes.moved(transfers[at])
        return bound

    def shares(self) -> list[Shares]:
        """Return each stage's relaxed solution, and learn from it."""
        shares = [Shares(stage.problem, stage.lanes, stage.dual) for stage in self._stages]
        for bounder, own in zip(self._own, shares, strict=True):
            bounder.learn_from(own)
        return shares

    def reduced_costs(self) -> Array:
        """Return the least that each path adds to the last bound."""
        problem, paths = self._problem, self._paths
        value = paths.value - paths.choice.threshold[0] * problem.counted
        return value - np.minimum.reduceat(value, problem.first)[problem.site]

    def fix(self, node: PathNode, slack: float) -> None:
        """Rule out the paths and the lanes that would add `slack` or more to the last bound."""
        problem, reduced = self._problem, self.reduced_costs()
        node.usable &= reduced < slack
        options, home = len(self._own[0].dual.value), problem.stages[0].options.home[:-1]
        for own, stage, states in zip(node.stages, self._stages, problem.state.T, strict=True):
            # To the stage, an option is worth what its best path adds, beyond staying closed.
            least, dual = np.full(options + problem.sites, np.inf), stage.dual
            np.minimum.at(least, states, reduced / stage.weight)
            closed = least[options:]
            stage.rules.forced[:] |= np.isinf(closed)
            dual.value[:] = least[:options] - np.where(stage.rules.forced, 0, closed)[home]
            dual.choice.worth[:] = np.minimum.reduceat(dual.value, stage.problem.first_option[:-1])
            dual.choice.threshold[0] = 0.0
            fix(stage.problem, stage.rules, stage.lanes, dual, stage.items, slack / stage.weight)
            own.flags = np.packbits(stage.rules.flags)

    def _apply(self, joint: dict[int, JointLanes], transfers: dict[int, Array]) -> None:
        for at, lanes in joint.items():
            lanes.apply(transfers[at])
            stage = self._stages[at]
            stage.dual.vectors.weight[stage.dual.first_transfer :] /= stage.weight

    def _raise(self, node: PathNode, cutoff: float, enough: float) -> float:
        """Move the multipliers for one round, or until the bound is enough."""
        vectors, cuts, halt = self._vectors, self._cuts, self._problem.halt
        for bounder in self._own:
            bounder.start_round()
        cuts.clear()
        paid = (
            stage.weight * stage.dual.vectors.multipliers[: len(stage.problem.cost)].sum()
            for stage in self._stages
        )
        target = min(cutoff, 1.2 * max(node.bound, sum(paid)) or math.inf)
        standing, turn = (-math.inf, node.step, 0.0, 0), 0
        while True:
            final = turn == ITERATIONS or (turn > 0 and halt[0])
            bound = self._relax(0.0 if final or not turn else standing[1], turn)
            if final or bound >= enough:
                break
            standing = relaxation.absorb_trial(vectors, cuts, target, *standing, bound, turn)
            turn += 1
        relaxation.blend_stages(vectors, cuts)
        for own, stage, bounder in zip(node.stages, self._stages, self._own, strict=True):
            relaxation.blend_lanes(stage, cuts, turn)
            own.multipliers = stage.dual.vectors.multipliers[: stage.dual.first_transfer].copy()
            self.effort += bounder.round_effort(turn + 1) + CALL * turn / 10
        node.bound, node.step = max(node.bound, bound), standing[1]
        return bound

    def _relax(self, step: float, turn: int) -> float:
        """Return L at so long a step from the best multipliers."""
        paths, bound = self._paths, math.nan
        for stage in self._stages:
            relaxation.value_stage(stage, paths, step, turn)
        while math.isnan(bound):
            if (bound := relaxation.choose_paths(paths)) < math.inf:
                for stage in self._stages:
                    bound += relaxation.claim_stage(stage, paths, turn)
        return bound


def _new_paths(problem: StagedProblem, use: Array) -> Paths:
    paths, sites = len(problem.site), problem.sites
    return Paths(
        site=problem.site,
        option=problem.option,
        cost=problem.cost,
        counted=problem.counted,
        usable=np.ones(paths, dtype=bool),
        dc_range=np.zeros(2, dtype=np.int32),
        option_value=np.zeros((len(problem.stages), len(problem.stages[0].handling))),
        value=np.zeros(paths),
        best=np.zeros((sites, 2), dtype=np.int32),
        forced=np.zeros(sites, dtype=bool),
        choice=new_choice(sites),
        taken=np.zeros(sites, dtype=np.int32),
        use=use,
    )
