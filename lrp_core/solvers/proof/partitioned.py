"""A tree that shares its effort with set partitioning, since neither is always the quicker."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lrp_core.solvers.effort import MILLISECOND
from lrp_core.solvers.partition.partitioning import Partitioning, suits_partitioning
from lrp_core.solvers.proof.node import fewest_with_room, least_loads
from lrp_core.solvers.proof.refining import RefiningTree

_FIRST_EFFORT = 100 * MILLISECOND  # a tree that ends sooner needs no help
_REST_WHEN_BEHIND = 4  # the tree's effort after a step, as a multiple, while its bound is higher


class PartitioningTree(RefiningTree):
    """A tree that gives up to half of its effort to set partitioning, where that suits."""

    _partitioning: Partitioning | None = None
    _steps: Iterator[None]
    _resume_at = float(_FIRST_EFFORT)

    @property
    def bound(self) -> float:
        """Return the higher of the two searches' bounds, and at most the cutoff."""
        if self._partitioning is None:
            return super().bound
        return max(super().bound, min(self._partitioning.bound, self.cutoff))

    def advance(self) -> None:
        """Take a step of set partitioning if that is due, or else one of the tree."""
        if self.effort < self._resume_at or self.at_root:
            super().advance()
        elif self._partitioning is not None:
            self._partition(self._partitioning)
        else:
            self._start_partitioning()

    def _start_partitioning(self) -> None:
        """Set the other search up if the DCs must be nearly full. Elsewhere the tree is quicker."""
        problem, status = self.problem, self.problem.options.status
        # A dear penalty fills the DCs as surely as a rule does.
        served = problem.block.demand[self.best.assigned != problem.sites].sum()
        as_served = replace(problem, needed=max(problem.needed, served))
        if suits_partitioning(problem) and least_loads(as_served, status, problem.most).any():
            least_load = least_loads(problem, status, problem.most)
            self._partitioning = Partitioning(problem, least_load, fewest_with_room(problem))
            multipliers = self.root_multipliers[: problem.customers]
            self._steps = self._partitioning.steps(multipliers, super().bound or self.cutoff)
        else:
            self._resume_at = np.inf

    def _partition(self, partitioning: Partitioning) -> None:
        """Take a step of set partitioning, and keep any design that it finds."""
        partitioning.cutoff, before = self.cutoff, partitioning.effort
        ended = next(self._steps, True)
        if partitioning.design is not None:
            self.search.net.is_open[:], self.search.net.assigned[:] = partitioning.design
            self.offer(self.search.individual(self.search.settle()))
            partitioning.design = None
        self.effort += (spent := partitioning.effort - before)
        rest = _REST_WHEN_BEHIND if partitioning.bound < super().bound else 1
        self._resume_at = np.inf if ended else self._resume_at + (1 + rest) * spent
