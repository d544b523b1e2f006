"""The course of `ga`: breeding and bounding in turn, whatever its individuals are made of.

The first population is random, and each child gets some local search. The tree of `exact` is worked
on between generations, and gets more of the effort as the breeding stalls; after the first few
generations its best design joins as an immigrant. The run ends when the bound proves the best
design, or when the design has stalled and the gap is small or has stopped closing.
"""

from abc import ABC, abstractmethod
from typing import Generic

import numpy as np

from lrp_core.model.result import OPTIMAL_GAP
from lrp_core.solvers.effort import MILLISECOND
from lrp_core.solvers.methods.hybrid_operators import survivors
from lrp_core.solvers.problem import LARGE_PAIRS
from lrp_core.solvers.proof.best_first import BestFirst, Found
from lrp_core.solvers.run import Run, is_real_gain
from lrp_core.solvers.settings import GA_DEFAULTS, GASettings

_STALL = 20  # generations without a better design, in which the gap must narrow
_NARROWING = 0.05  # by this share of itself
_CLOSE, STALL_WHEN_CLOSE = 0.001, 5  # with capacities, the last of the gap is not worth a wait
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


class Evolution(ABC, Generic[Found]):
    """The population, best first, and the tree that bounds it."""

    def __init__(
        self, run: Run, settings: GASettings, *, pairs: int, capacitated: bool, ceiling: float
    ) -> None:
        self._run, self._capacitated, self._ceiling = run, capacitated, ceiling
        self._pairs = pairs * (_FULL_PAIR if capacitated else 1)
        size = min(GA_DEFAULTS["ga"].population, max(4, _PAIRS_PER_GENERATION // self._pairs))
        self.breeding = settings.filled(GA_DEFAULTS["ga"]._replace(population=size))
        first: list[Found] = []
        while len(first) < self.breeding.population and not (first and run.interrupted):
            first.append(self._random_individual())
        self._population = survivors(first, self.breeding.population)
        self.tree: BestFirst[Found] | None = None
        self._owed = 0.0  # the effort that the bound is to get before more children are bred
        self._gaps = [np.inf] * _STALL
        self._has_bred = False  # in this generation
        self.stalled = 0

    @abstractmethod
    def _random_individual(self) -> Found:
        """Return a design on random sites."""

    @abstractmethod
    def _children(self, seeds: list[int], generation: int) -> list[tuple[Found, float]]:
        """Return a child for each seed, with its effort; fewer if the run is halted."""

    @abstractmethod
    def _start_tree(self, best: Found) -> BestFirst[Found]:
        """Return a tree that starts from this design."""

    def evolve(self) -> None:
        """Breed, bound and select, one generation after another, until the run ends."""
        self.report(0.0)
        for generation in range(1, self.breeding.generations + 1):
            if self._run.should_end:
                return
            self.breed(generation)
            self.work_on_bound()
            self.select(generation)
            if self.has_ended(generation):
                self.report(1.0)
                return
            waited = min(self.stalled / _STALL, 0.9)
            self.report(max(generation / self.breeding.generations, waited))

    def breed(self, generation: int) -> None:
        """Add this generation's children, unless the bound is still to have its turn."""
        self._has_bred = False
        if self._owed > 0:
            return
        effort, size = 0.0, self.breeding.population
        if self._pairs < LARGE_PAIRS or (self.tree is not None and not self.tree.at_root):
            births = max(size >> self.stalled // 2, min(_FEWEST_BIRTHS, size))
            born = self._children(
                self._run.random.integers(2**63, size=births).tolist(), generation
            )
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
        if self.tree is None:
            self.tree = self._start_tree(best)
        tree, start = self.tree, self.tree.effort
        tree.offer(best)
        end = start + min(self._owed, _LONGEST_TURN)
        while tree.effort < end and not (tree.finished or run.should_end):
            tree.advance()
            run.raise_bound(tree.bound)
        run.raise_bound(tree.bound)
        self._owed = 0.0 if tree.finished else self._owed - (tree.effort - start)

    def select(self, generation: int) -> None:
        """Take in the tree's design if it is the best, and keep the survivors."""
        run, tree, candidates = self._run, self.tree, self._population
        own = min(each.cost for each in candidates)
        welcome = run.interrupted or own > self._ceiling or not self._is_early(generation)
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
        tree, gap = self.tree, self._gaps[-1]
        if tree is None or tree.at_root:
            return False
        if tree.finished:
            return not self._is_early(generation) or gap <= OPTIMAL_GAP / 2
        if gap <= _CLOSE:
            return self._ends_when_close()
        return self.stalled >= _STALL and not gap < (1 - _NARROWING) * self._gaps[-1 - _STALL]

    def _ends_when_close(self) -> bool:
        return self.stalled >= (STALL_WHEN_CLOSE if self._capacitated else _STALL)

    def report(self, fraction: float) -> None:
        """Close a generation in the run's history."""
        feasible = [each.cost for each in self._population if each.cost < self._ceiling]
        if feasible:
            self._run.offer(*self._population[0])
        self._run.report(fraction, float(np.mean(feasible)) if feasible else None)

    def _is_early(self, generation: int) -> bool:
        """Return whether the population is still left to itself."""
        last = min(_FREE_GENERATIONS + 1, self.breeding.generations)
        return generation < last and self._pairs < _SMALL_PAIRS

    def _parents(self, random: np.random.Generator) -> tuple[Found, Found]:
        """Return the winners of two tournaments, or of one twice if there is no crossover."""
        draws = random.integers(len(self._population), size=(2, self.breeding.selection_pressure))
        first, second = (self._population[min(tournament)] for tournament in draws.tolist())
        return first, second if random.random() < self.breeding.crossover_rate else first
