"""Whether so few DCs can be near enough demand: the maximal covering problem, before any search."""

from dataclasses import replace

import numpy as np

from lrp_core.model.feasibility import broken_promise
from lrp_core.model.inputs.places import FORCED_CLOSED
from lrp_core.model.scenario import Scenario
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.proof.tree import Tree
from lrp_core.solvers.run import Run
from lrp_core.solvers.search.local_search import LocalSearch, random_sites
from lrp_core.solvers.terms.outages import no_outages
from lrp_core.solvers.terms.supply import Supply
from lrp_core.wording.numbers import counted

_MOST_PAIRS = 5_000_000
_MOST_ROUNDS = 200


def check_coverage(scenario: Scenario, problem: Problem, run: Run) -> None:
    """Raise InfeasibleError if a short look proves that the promise cannot be kept."""
    usable = np.count_nonzero(problem.status != FORCED_CLOSED) - 1
    if problem.most >= usable or problem.cost.size > _MOST_PAIRS or not problem.demand.any():
        return
    cover, random = _covering(problem), np.random.default_rng(0)
    search = LocalSearch(cover, random)
    search.start_from(random_sites(cover, random))
    if (uncovered := search.improve()) <= problem.allowance:
        return
    tree = Tree(cover, search, uncovered)
    for _ in range(_MOST_ROUNDS):
        if tree.finished or tree.best.cost <= problem.allowance or run.interrupted:
            break
        tree.advance()
    if tree.bound > problem.allowance:
        least = tree.best.cost if tree.finished else tree.bound
        sites = counted(problem.most, "DC")
        raise broken_promise(scenario, 1 - least / problem.demand.sum(), sites, tree.finished)


def _covering(problem: Problem) -> Problem:
    """The same sites, where all that costs anything is demand with no close DC."""
    cost, nothing = np.where(problem.close, 0.0, np.inf), np.zeros(problem.sites + 1)
    cost[:, -1] = problem.demand
    return replace(
        problem,
        dc_count=problem.most,
        fewest=problem.most,
        capacitated=False,
        needed=0.0,
        ceiling=1.01 * float(problem.demand.sum()),
        cost=cost,
        near=np.argsort(cost, axis=1).astype(np.uint16),
        fixed=nothing,
        pooling=nothing,
        capacity=nothing + np.inf,
        promised=False,
        sourced=False,
        limited=False,
        supply=Supply(
            np.zeros((len(nothing), 1)),
            np.zeros((len(nothing), 1)),
            np.zeros((len(nothing), 1)),
            np.full(1, np.inf),
        ),
        failing=False,
        outages=no_outages(),
    )
