"""The Lagrangian bound of a problem in stages: the kernels of one iteration.

Each stage values its options at its own multipliers. A path is worth its cost and the weighted
values of its options, and each site takes its best path. Then each stage adds the rest of its L.
"""

from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.blocks.ascent import set_ceilings, share_lanes, take_step
from lrp_core.solvers.blocks.bundle import Standing, Vectors, absorb, blend_solutions
from lrp_core.solvers.blocks.choice import Choice, choose_sites
from lrp_core.solvers.blocks.dual import Dual
from lrp_core.solvers.blocks.lanes import Lanes, Rules
from lrp_core.solvers.blocks.problem import CLOSED, LANE_RESOURCE, BlockProblem
from lrp_core.solvers.blocks.relaxation import complete, value_sites, widen_short_sites
from lrp_core.solvers.bound.coupling import Coupling, add_to_gradient
from lrp_core.solvers.bound.cuts import Cuts
from lrp_core.solvers.bound.knapsack import Items
from lrp_core.solvers.bound.steps import Round
from lrp_core.solvers.jit.compiled import (
    Flags,
    FloatMatrix,
    Floats,
    IntMatrix,
    Ints,
    inlined,
    kernel,
)
from lrp_core.solvers.jit.structs import Struct


@dataclass(frozen=True, eq=False, kw_only=True)
class Paths(Struct):
    """The paths that a node allows, and the relaxed solution's choice among them."""

    site: Ints  # these four are those of the problem
    option: IntMatrix
    cost: Floats
    counted: Flags
    usable: Flags
    dc_range: Ints
    option_value: FloatMatrix  # by stage and option, weighted
    value: Floats  # of each path
    best: IntMatrix  # each site's best path that ends closed, and that ends open; or -1
    forced: Flags  # the sites that must end open
    choice: Choice
    taken: Ints  # each site's path
    use: Floats  # the same as a number for each path; a view of the ascent's


@dataclass(frozen=True, eq=False, kw_only=True)
class Stage(Struct):
    """All that one stage's part of the bound works with."""

    number: int
    weight: float
    problem: BlockProblem
    rules: Rules
    lanes: Lanes
    dual: Dual  # its vectors are views of the ascent's
    coupling: Coupling
    items: Items


@inlined
def _pass_on_values(stage: Stage, paths: Paths) -> None:
    for option in range(len(stage.dual.value)):
        paths.option_value[stage.number, option] = stage.weight * stage.dual.value[option]


@kernel
def value_stage(stage: Stage, paths: Paths, step: float, turn: int) -> None:
    """Take a step from the best multipliers, and value the stage's options there."""
    if not turn:
        set_ceilings(stage.problem, stage.lanes, stage.dual)
    take_step(stage.problem, stage.dual, stage.coupling, step)
    value_sites(stage.problem, stage.rules, stage.lanes, stage.dual, stage.items)
    _pass_on_values(stage, paths)


@kernel
def choose_paths(paths: Paths) -> float:
    """Give each site its best path within the number of DCs. Return what the paths cost."""
    best, value, sites = paths.best, paths.value, len(paths.taken)
    for site in range(sites):
        best[site, 0] = best[site, 1] = -1
    for path in range(len(value)):
        total = paths.cost[path] if paths.usable[path] else np.inf
        for stage in range(len(paths.option_value) if paths.usable[path] else 0):
            option = paths.option[path, stage]
            total += paths.option_value[stage, option] if option != CLOSED else 0.0
        value[path], paths.use[path] = total, 0.0
        site, ends = paths.site[path], 1 if paths.counted[path] else 0
        if total < (value[best[site, ends]] if best[site, ends] >= 0 else np.inf):
            best[site, ends] = path
    for site in range(sites):
        paths.forced[site] = best[site, 0] < 0
        opened = value[best[site, 1]] if best[site, 1] >= 0 else np.inf
        paths.choice.worth[site] = opened - (0.0 if paths.forced[site] else value[best[site, 0]])
    if choose_sites(paths.choice, paths.forced, paths.dc_range) == np.inf:
        return np.inf
    total = 0.0
    for site in range(sites):
        path = best[site, 1 if paths.choice.chosen[site] else 0]
        paths.taken[site], paths.use[path], total = path, 1.0, total + paths.cost[path]
    return total


@kernel
def claim_stage(stage: Stage, paths: Paths, turn: int) -> float:
    """Return the stage's weighted L with the paths taken, and set its gradient.

    It is NaN if some options were valued anew, so that the paths must be chosen again.
    """
    problem, dual, value = stage.problem, stage.dual, 0.0
    for site in range(problem.sites):
        option = paths.option[paths.taken[site], stage.number]
        dual.choice.chosen[site] = option != CLOSED
        if option != CLOSED:
            dual.option[site], value = option, value + dual.value[option]
    if widen_short_sites(problem, stage.rules, stage.lanes, dual, stage.items):
        _pass_on_values(stage, paths)
        return np.nan
    value = complete(problem, stage.rules, stage.lanes, dual, stage.items, value, turn)
    add_to_gradient(stage.coupling, len(problem.cost) + LANE_RESOURCE, dual.gradient)
    for at in range(len(dual.gradient)):
        dual.gradient[at] *= stage.weight
    return stage.weight * value


@kernel
def absorb_trial(
    vectors: Vectors,
    cuts: Cuts,
    target: float,
    best: float,
    step: float,
    expected: float,
    failures: int,
    bound: float,
    turn: int,
) -> tuple[float, float, float, int]:
    """Do `absorb` for all stages at once. Python passes plain numbers faster than tuples."""
    standing = Standing(best, step, expected, failures)
    return absorb(vectors, cuts, Round(step, target, np.inf), standing, bound, turn)


@kernel
def blend_stages(vectors: Vectors, cuts: Cuts) -> None:
    """Work out how much the blend uses each path, and each stage's options and sources."""
    blend_solutions(vectors, cuts)


@kernel
def blend_lanes(stage: Stage, cuts: Cuts, iterations: int) -> None:
    """Work out how much the blend uses each of a stage's lanes."""
    share_lanes(stage.lanes, stage.dual, cuts.iteration_weight, iterations)
