"""`ga`: a genetic algorithm on sets of sites, with local search and diversity control.

The first population is random, and each child gets some local search. The tree of `exact` is worked
on between generations, and gets more of the effort as the breeding stalls; after the first few
generations its best design joins as an immigrant. The run ends when the bound proves the best
design, or when the design has stalled and the gap is small or has stopped closing.
"""

from contextlib import nullcontext

import numpy as np

from lrp_core.model.result import OPTIMAL_GAP
from lrp_core.solvers.effort import CALL, MILLISECOND
from lrp_core.solvers.methods.hybrid_operators import cross, mutate, survivors
from lrp_core.solvers.problem import LARGE_PAIRS, Problem
from lrp_core.solvers.proof.bounding import start_tree
from lrp_core.solvers.proof.tree import Tree
from lrp_core.solvers.run import Run, is_real_gain
from lrp_core.solvers.search.local_search import Individual, LocalSearch, threads_for
from lrp_core.solvers.search.site_sets import random_sites
from lrp_core.solvers.settings import GA_DEFAULTS, GASettings
from lrp_core.solvers.workers import WorkerPool

_STALL = 20  # generations without a better design, in which the gap must narrow
_NARROWING = 0.05  # by this share of itself
_CLOSE, _STALL_WHEN_CLOSE = 0.001, 5  # with capacities, the last of the gap is not worth a wait
_FREE_GENERATIONS = 4  # bred before the first immigrant; none on large problems
_FEWEST_BIRTHS = 4  # their number halves as the population stalls
_SMALL_PAIRS = 1_000_000  # from this size on, the tree's design is welcome at once
_FULL_PAIR = 10  # how much dearer a pair is with capacities
_PAIRS_PER_GENERATION = 20_000_000  # limits the default population on large problems
# The bound's effort in a generation doubles from the least, up to a most that depends on the gap.
_LEAST_EFFORT, _MOST_EFFORT = 0.25 * MILLISECOND, 500 * MILLISECOND
_MOST_WHEN_CLOSE = 100 * MILLISECOND
_MOST_SHARE = 8  # where breeding is dear, the bound gets up to this multiple of its effort
_LONGEST_TURN = 2000 * MILLISECOND  # then the generation closes, so that progress can be shown


def search(problem: Problem, run: Run, settings: GASettings) -> None:
    """Breed, bound and select, one generation after another, until the run ends."""
    evolution = _Evolution(problem, run, settings)
    evolution.report(0.0)
    for generation in range(1, evolution.breeding.generations + 1):
        if run.should_end:
            return
        evolution.breed(generation)
        evolution.work_on_bound()
        evolution.select(generation)
        if evolution.has_ended(generation):
            evolution.report(1.0)
            return
        waited = min(evolution.stalled / _STALL, 0.9)
        evolution.report(max(generation / evolution.breeding.generations, waited))


class _Evolution:
    """The population, best first, and the tree that bounds it."""

    def __init__(self, problem: Problem, run: Run, settings: GASettings) -> None:
        self._problem, self._run = problem, run
        self._pairs = problem.customers * problem.sites * (_FULL_PAIR if problem.capacitated else 1)
        size = min(GA_DEFAULTS["ga"].population, max(4, _PAIRS_PER_GENERATION // self._pairs))
        self.breeding = settings.filled(GA_DEFAULTS["ga"]._replace(population=size))
        local = self._local = LocalSearch(problem, run.random)
        self._threads = threads_for(problem)
        self._pool = WorkerPool(local, local.twin, self._threads)
        first: list[Individual] = []
        while len(first) < self.breeding.population and not (first and run.interrupted):
            first.append(local.individual(local.start_from(random_sites(problem, run.random))))
        self._population = survivors(first, self.breeding.population)
        self._tree: Tree | None = None
        self._owed = 0.0  # the effort that the bound is to get before more children are bred
        self._gaps = [np.inf] * _STALL
        self._has_bred = False  # in this generation
        self.stalled = 0

    def breed(self, generation: int) -> None:
        """Add this generation's children, unless the bound is still to have its turn."""
        self._has_bred = False
        if self._owed > 0:
            return
        effort, size = 0.0, self.breeding.population
        if self._pairs < LARGE_PAIRS or (self._tree is not None and not self._tree.at_root):
            births = max(size >> self.stalled // 2, min(_FEWEST_BIRTHS, size))
            tasks = [
                (seed, generation)
                for seed in self._run.random.integers(2**63, size=births).tolist()
            ]
            born = [each for each in self._pool.map(self._child, tasks) if each is not None]
            self._population = self._population + [child for child, _ in born]
            effort, self._has_bred = sum(effort for _, effort in born), True
        most = _MOST_WHEN_CLOSE if self._run.gap <= _CLOSE else _MOST_EFFORT
        doubled = _LEAST_EFFORT * 2.0 ** min(generation + self.stalled, 20)
        share = min(generation, 4) * 2.0 ** (min(self.stalled, 4) - 1)
        self._owed = max(min(doubled, most), min(share, _MOST_SHARE) * effort)

    def work_on_bound(self) -> None:
        """Give the tree the best design, and spend on it the effort that it is owed."""
        run, best = self._run, min(self._population, key=lambda each: each.cost)
        if run.interrupted:
            return
        if self._tree is None:
            self._local.take(best)
            self._tree = start_tree(self._problem, run, self._local)
        tree, start = self._tree, self._tree.effort
        tree.offer(best)
        end = start + min(self._owed, _LONGEST_TURN)
        while tree.effort < end and not (tree.finished or run.should_end):
            tree.advance()
            run.raise_bound(tree.bound)
        run.raise_bound(tree.bound)
        self._owed = 0.0 if tree.finished else self._owed - (tree.effort - start)

    def select(self, generation: int) -> None:
        """Take in the tree's design if it is the best, and keep the survivors."""
        run, tree, candidates = self._run, self._tree, self._population
        own = min(each.cost for each in candidates)
        welcome = run.interrupted or own > self._problem.ceiling or not self._is_early(generation)
        if tree is not None and welcome and tree.best.cost < own:
            candidates = [*candidates, tree.best]
        self._population = survivors(candidates, self.breeding.population)
        cost = self._population[0].cost
        if run.best_cost < np.inf and is_real_gain(cost, run.best_cost, run.lower_bound):
            self.stalled = 0
        elif self._has_bred:
            self.stalled += 1
        self._gaps.append(run.gap_of(cost))

    def has_ended(self, generation: int) -> bool:
        """Return whether the design is proven, or has stalled with a gap that is small or stuck."""
        tree, gap = self._tree, self._gaps[-1]
        if tree is None or tree.at_root:
            return False
        if tree.finished:
            return not self._is_early(generation) or gap <= OPTIMAL_GAP / 2
        if gap <= _CLOSE:
            return self.stalled >= (_STALL_WHEN_CLOSE if self._problem.capacitated else _STALL)
        return self.stalled >= _STALL and not gap < (1 - _NARROWING) * self._gaps[-1 - _STALL]

    def report(self, fraction: float) -> None:
        """Close a generation in the run's history."""
        feasible = [each.cost for each in self._population if each.cost < self._problem.ceiling]
        if feasible:
            self._run.offer(*self._population[0])
        self._run.report(fraction, float(np.mean(feasible)) if feasible else None)

    def _is_early(self, generation: int) -> bool:
        """Return whether the population is still left to itself."""
        last = min(_FREE_GENERATIONS + 1, self.breeding.generations)
        return generation < last and self._pairs < _SMALL_PAIRS

    def _child(self, local: LocalSearch, task: tuple[int, int]) -> tuple[Individual, float] | None:
        """Return a child and the effort that it took, or None if the run has been halted."""
        if local.problem.halt[0]:
            return None
        (seed, generation), breeding, before = task, self.breeding, local.effort
        # On one thread the order is fixed anyway, and making a generator is a tenth of the work.
        with local.seeded(seed) if self._threads > 1 else nullcontext():
            random = local.random
            draws = random.integers(len(self._population), size=(2, breeding.selection_pressure))
            first, second = (self._population[min(tournament)] for tournament in draws.tolist())
            cross(local, first, second if random.random() < breeding.crossover_rate else first)
            if random.random() < breeding.mutation_rate:
                mutate(local)
            # Deep search from the start would make the children alike before they have mixed.
            cost = local.improve(min(generation - 1, local.affordable_moves))
        return local.individual(cost), CALL + local.effort - before
