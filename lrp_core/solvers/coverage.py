"""Whether so few DCs can be near enough demand: the maximal covering problem, before any search."""

from dataclasses import replace

import numpy as np

from lrp_core.model.feasibility import broken_promise
from lrp_core.model.inputs.places import FORCED_CLOSED
from lrp_core.model.scenario import Scenario
from lrp_core.solvers.problem import Options, Problem, Resources, Sources
from lrp_core.solvers.proof.tree import Tree
from lrp_core.solvers.run import Run
from lrp_core.solvers.search.local_search import LocalSearch
from lrp_core.solvers.search.site_sets import random_sites
from lrp_core.solvers.terms.outages import no_outages
from lrp_core.solvers.terms.promise import far_allowance
from lrp_core.wording.numbers import counted

_MOST_PAIRS = 5_000_000  # the check is skipped above this, since it copies the costs
_MOST_ROUNDS = 200  # of the tree; after that the search itself must tell


def check_coverage(scenario: Scenario, problem: Problem, run: Run) -> None:
    """Raise InfeasibleError if a short look proves that the promise cannot be kept."""
    usable = len(np.unique(problem.options.home[problem.options.status != FORCED_CLOSED])) - 1
    if (
        problem.most >= usable
        or problem.block.cost.size > _MOST_PAIRS
        or not problem.block.demand.any()
    ):
        return
    allowance = far_allowance(scenario)
    cover, random = _covering(problem), np.random.default_rng(0)
    search = LocalSearch(cover, random)
    search.start_from(random_sites(cover, random))
    if (uncovered := search.improve()) <= allowance:
        return
    tree = Tree(cover, search, uncovered)
    for _ in range(_MOST_ROUNDS):
        if tree.finished or tree.best.cost <= allowance or run.interrupted:
            break
        tree.advance()
    if tree.bound > allowance:
        least = tree.best.cost if tree.finished else tree.bound
        sites = counted(problem.most, "DC")
        raise broken_promise(scenario, 1 - least / problem.block.demand.sum(), sites, tree.finished)


def _covering(problem: Problem) -> Problem:
    """Return a problem on the same sites, whose only cost is the demand with no close DC."""
    cost, nothing = np.where(problem.block.exempt, 0.0, np.inf), np.zeros(problem.sites + 1)
    cost[:, -1] = problem.block.demand
    free = np.zeros((len(nothing), 1))
    sources = Sources(unit=free, rate=free, draw=free, resource=problem.block.sources.resource[:1])
    unlimited = np.full(len(problem.resources.limit), np.inf)
    return replace(
        problem,
        options=Options.of(fixed=nothing, capacity=nothing + np.inf, status=problem.options.status),
        block=problem.block.with_costs(cost, pooling=nothing, sources=sources),
        resources=Resources(limit=unlimited, on_lanes=False, on_sources=False),
        outages=no_outages(),
        dc_count=problem.most,
        fewest=problem.most,
        ceiling=1.01 * float(problem.block.demand.sum()),
        offset=0.0,
        needed=0.0,
        capacitated=False,
        sourced=False,
        failing=False,
    )
