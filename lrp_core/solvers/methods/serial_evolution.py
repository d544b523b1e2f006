"""`ga` with one search that breeds every child, as problems with blocks or stages have it."""

import math
from typing import Protocol

from lrp_core.solvers.effort import CALL, MILLISECOND
from lrp_core.solvers.methods.evolution import STALL_WHEN_CLOSE, Evolution
from lrp_core.solvers.proof.best_first import Found
from lrp_core.solvers.run import Run
from lrp_core.solvers.settings import GASettings

_NEGLIGIBLE = 1e-5  # a gap that is not worth a wait
_SHRINKING = 0.8  # a small gap is followed while a few generations leave this share of it
_RESCUE_EFFORT = 20_000 * MILLISECOND  # for the tree, after a `ga` that found no design


class Breeder(Protocol[Found]):
    """A search that makes individuals."""

    @property
    def effort(self) -> float: ...

    def random_plan(self) -> Found: ...

    def child(self, first: Found, second: Found, mutated: bool) -> Found: ...


class SerialEvolution(Evolution[Found]):
    """An evolution whose children are bred one after another."""

    def __init__(
        self,
        breeder: Breeder[Found],
        run: Run,
        settings: GASettings,
        *,
        pairs: int,
        capacitated: bool,
        ceiling: float,
    ) -> None:
        self._breeder = breeder
        super().__init__(run, settings, pairs=pairs, capacitated=capacitated, ceiling=ceiling)

    def evolve_or_rescue(self) -> None:
        """Evolve. Without a design, let the tree look a while longer for one or for a proof."""
        self.evolve()
        if self._run.milestones or self._run.interrupted:
            return
        tree = self.tree or self._start_tree(self._population[0])
        end = tree.effort + _RESCUE_EFFORT
        while tree.best.cost == math.inf and tree.effort < end:
            if tree.finished or self._run.interrupted:
                break
            tree.advance()
        if tree.update(self._run):
            self._run.report(1.0)

    def _random_individual(self) -> Found:
        return self._breeder.random_plan()

    def _children(self, seeds: list[int], generation: int) -> list[tuple[Found, float]]:
        breeder, random, born = self._breeder, self._run.random, []
        for _ in seeds:
            if self._run.halt[0]:
                break
            before, mutated = breeder.effort, random.random() < self.breeding.mutation_rate
            child = breeder.child(*self._parents(random), mutated)
            born.append((child, CALL + breeder.effort - before))
        return born

    def _ends_when_close(self) -> bool:
        earlier = self._gaps[-1 - STALL_WHEN_CLOSE]
        closing = earlier > _NEGLIGIBLE and self._gaps[-1] < _SHRINKING * earlier
        return super()._ends_when_close() and not closing
