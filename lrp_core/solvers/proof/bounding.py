"""Starting the search tree, and passing what it learns to the run."""

from collections.abc import Callable

from lrp_core.solvers.problem import Problem
from lrp_core.solvers.proof.coarse import coarse_start
from lrp_core.solvers.proof.partitioned import PartitioningTree
from lrp_core.solvers.proof.tree import Tree
from lrp_core.solvers.run import Run
from lrp_core.solvers.search.local_search import ALL_MOVES, LocalSearch
from lrp_core.solvers.search.site_sets import random_sites

_MOVES_BY_PRICES = 4  # they are dear, and the root will suggest better sites


def start_tree(problem: Problem, run: Run, search: LocalSearch | None = None) -> Tree:
    """Return a tree with a good design to aim at, improved from the search's or a random one."""
    if search is None:
        search = LocalSearch(problem, run.random)
        search.start_from(random_sites(problem, run.random))
    if start := coarse_start(search):
        return PartitioningTree(problem, search, *start)
    moves = search.affordable_moves if problem.capacitated else ALL_MOVES
    moves = _MOVES_BY_PRICES if search.works_by_prices else moves
    return PartitioningTree(problem, search, search.improve(moves))


def root_bound(
    problem: Problem, run: Run, after_round: Callable[[Tree], object] | None = None
) -> None:
    """Give the run the bound before any branching, within half of the time limit.

    The designs met on the way stay in the tree, so that a method's result is its own work.
    """
    tree = start_tree(problem, run)
    while tree.at_root and not run.interrupted:
        if run.time_used > 0.5:
            run.hurried = True
            break
        tree.advance()
        if after_round is not None and not problem.halt[0]:
            after_round(tree)
    run.raise_bound(tree.bound)
