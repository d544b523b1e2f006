"""`ga`: a genetic algorithm on sets of sites, with local search and diversity control."""

from contextlib import nullcontext

from lrp_core.solvers.effort import CALL
from lrp_core.solvers.methods.evolution import Evolution
from lrp_core.solvers.methods.hybrid_operators import cross, mutate
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.proof.bounding import start_tree
from lrp_core.solvers.proof.tree import Tree
from lrp_core.solvers.run import Run
from lrp_core.solvers.search.local_search import Individual, LocalSearch, threads_for
from lrp_core.solvers.search.site_sets import random_sites
from lrp_core.solvers.settings import GASettings
from lrp_core.solvers.workers import WorkerPool


def search(problem: Problem, run: Run, settings: GASettings) -> None:
    """Breed, bound and select until the run ends."""
    _SiteEvolution(problem, run, settings).evolve()


class _SiteEvolution(Evolution[Individual]):
    """The evolution of a problem with one block."""

    def __init__(self, problem: Problem, run: Run, settings: GASettings) -> None:
        self._problem, self._local = problem, LocalSearch(problem, run.random)
        self._threads = threads_for(problem)
        self._pool = WorkerPool(self._local, self._local.twin, self._threads)
        super().__init__(
            run,
            settings,
            pairs=problem.customers * problem.sites,
            capacitated=problem.capacitated,
            ceiling=problem.ceiling,
        )

    def _random_individual(self) -> Individual:
        sites = random_sites(self._problem, self._run.random)
        return self._local.individual(self._local.start_from(sites))

    def _children(self, seeds: list[int], generation: int) -> list[tuple[Individual, float]]:
        tasks = [(seed, generation) for seed in seeds]
        return [each for each in self._pool.map(self._child, tasks) if each is not None]

    def _start_tree(self, best: Individual) -> Tree:
        self._local.take(best)
        return start_tree(self._problem, self._run, self._local)

    def _child(self, local: LocalSearch, task: tuple[int, int]) -> tuple[Individual, float] | None:
        """Return a child and the effort that it took, or None if the run has been halted."""
        if local.problem.halt[0]:
            return None
        (seed, generation), before = task, local.effort
        # On one thread the order is fixed anyway, and making a generator is a tenth of the work.
        with local.seeded(seed) if self._threads > 1 else nullcontext():
            cross(local, *self._parents(local.random))
            if local.random.random() < self.breeding.mutation_rate:
                mutate(local)
            # Deep search from the start would make the children alike before they have mixed.
            cost = local.improve(min(generation - 1, local.affordable_moves))
        return local.individual(cost), CALL + local.effort - before
