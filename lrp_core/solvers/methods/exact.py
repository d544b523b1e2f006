"""`exact`: branch and bound until the design is proven optimal, or the scenario infeasible."""

import math

from lrp_core.solvers.problem import Problem
from lrp_core.solvers.proof.bounding import start_tree
from lrp_core.solvers.proof.tree import Tree
from lrp_core.solvers.run import Run
from lrp_core.solvers.settings import GASettings

_NODES_BEFORE_HIGHS = 200  # the tree goes first, since HiGHS needs a process of its own


def search(problem: Problem, run: Run, _: GASettings) -> None:
    """Work on the tree until it is finished or the run ends."""
    tree = start_tree(problem, run)
    settle_feasibility(tree, run)
    tree.exhaust(run)


def settle_feasibility(tree: Tree, run: Run, brief: bool = False) -> None:
    """Search until the tree has a design or a proof that there is none.

    Tight packing and covering are where the Lagrangian bound is blind and cutting planes are
    not, so HiGHS takes over if the tree gets nowhere.
    """

    def undecided() -> bool:
        return tree.best.cost == math.inf and not tree.finished and not run.interrupted

    while undecided() and tree.nodes < _NODES_BEFORE_HIGHS:
        tree.advance()
    if undecided():
        from lrp_core.solvers.proof.mip import find_any_design

        find_any_design(tree, run, brief)
