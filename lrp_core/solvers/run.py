"""What every method shares: the clock, the stop request, the best design and the history."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.design import DROPPED, Design
from lrp_core.model.errors import InfeasibleError
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.result import OPTIMAL_GAP, Progress, excess
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop

_ROUNDING = 1e-10  # of the offset; a total near 0 cannot be proven more closely
_WATCH_SECONDS = 0.02  # between two looks at the clock and the stop request
_GAIN, _GAIN_OF_GAP = 1e-5, 0.02  # the least shares of the cost and of the gap that are progress


class Run:
    """The state of one solve, to which a method reports its designs, bounds and progress."""

    def __init__(
        self,
        seed: int,
        time_limit: float | None,
        stop: Stop | None,
        progress: Callable[[Progress], object] | None,
        target_gap: float | None = None,
        offset: float = 0.0,
    ) -> None:
        self.offset = offset  # of the problem; the costs here include it, and the history does not
        self.random = np.random.default_rng(seed)
        self.halt = np.zeros(1, dtype=bool)
        self.hurried = False  # the time limit ended a phase early
        self.best_cost = math.inf
        self.lower_bound = 0.0
        self.history: list[Progress] = []
        # By step of the history: the open flags, the assignment and the sources.
        self.milestones: dict[int, tuple[Array, ...]] = {}
        self._time_limit, self._stop, self._progress = time_limit, stop, progress
        self._target_gap = target_gap
        self._start = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    @property
    def seconds_left(self) -> float:
        return self._time_limit - self.seconds if self._time_limit else math.inf

    @property
    def time_used(self) -> float:
        """Return the share of the time limit that has passed."""
        return self.seconds / self._time_limit if self._time_limit else 0.0

    @property
    def interrupted(self) -> bool:
        """Return whether time is up or a stop was asked for, and if so raise `halt`."""
        if self.time_used >= 1 or (self._stop is not None and self._stop.is_set()):
            self.halt[0] = True
        return bool(self.halt[0])

    @property
    def gap(self) -> float:
        """Return how far above the bound the best design is, as a share of the bound."""
        return self.gap_of(self.best_cost)

    def gap_of(self, cost: float) -> float:
        """Return how far above the bound a cost is, as a share of the bound."""
        return excess(cost - self.offset, self.lower_bound - self.offset)

    @property
    def should_end(self) -> bool:
        """Return whether the run is interrupted, or has reached the gap that was asked for."""
        return self.interrupted or (self._target_gap is not None and self.gap <= self._target_gap)

    @property
    def proven(self) -> bool:
        """Return whether the bound shows that the best design is optimal."""
        return (
            self.lower_bound >= self.best_cost - abs(self.best_cost - self.offset) * OPTIMAL_GAP / 2
        )

    def bound_on(self, total: float) -> float:
        """Return the lower bound without the offset, or the total if they differ by rounding."""
        bound = self.lower_bound - self.offset
        return total if bound > total - _ROUNDING * self.offset else bound

    def no_design(self) -> InfeasibleError:
        """Return the error for a search that ended with neither a design nor a proof."""
        if self.halt[0]:
            return InfeasibleError("The run was cut short; give it more time.", proven=False)
        return InfeasibleError('The method "exact" can settle it.', proven=False)

    @contextmanager
    def watched(self) -> Iterator[None]:
        """Raise `halt` on time even while a kernel is running."""
        if self._time_limit is None and self._stop is None:
            yield
            return
        finished = threading.Event()

        def watch() -> None:
            while not finished.wait(_WATCH_SECONDS) and not self.interrupted:
                pass

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            finished.set()

    def offer(self, cost: float, is_open: Array, assigned: Array, source: Array) -> bool:
        """Keep a feasible design if it beats the best by more than rounding."""
        if not is_cheaper(cost, self.best_cost):
            return False
        self.best_cost = float(cost)
        self.milestones[len(self.history)] = (is_open.copy(), assigned.copy(), source.copy())
        return True

    def raise_bound(self, bound: float) -> None:
        """Keep a lower bound if it is the highest so far."""
        self.lower_bound = min(max(self.lower_bound, float(bound)), self.best_cost)

    def report(self, fraction: float, mean_cost: float | None = None) -> None:
        """Close one step of the history."""
        fraction = max(fraction, self.time_used, self.history[-1].fraction if self.history else 0)
        best = self.best_cost - self.offset if math.isfinite(self.best_cost) else None
        mean = None if mean_cost is None else mean_cost - self.offset
        bound = min(self.lower_bound, self.best_cost) - self.offset
        step = Progress(len(self.history), self.seconds, best, mean, bound, min(fraction, 1.0))
        self.history.append(step)
        if self._progress is not None:
            self._progress(step)


def is_cheaper(cost: float, other: float) -> bool:
    """Return whether one cost is below another by more than rounding."""
    return cost < other * (1 - 1e-12)


def is_real_gain(cost: float, before: float, bound: float) -> bool:
    """Return whether a cost is far enough below the one before to count as progress."""
    return cost < min(before * (1 - _GAIN), before * (1 - _GAIN_OF_GAP) + bound * _GAIN_OF_GAP)


def as_design(scenario: Scenario, is_open: Array, assigned: Array, source: Array) -> Design:
    """Return a design from the solvers' form, whose sites are options, the dummy DC last."""
    home, opened = np.append(scenario.options.site, DROPPED), np.flatnonzero(is_open[:-1])
    options = np.full(len(scenario.sites), NO_OPTION)
    options[home[opened]] = opened
    return Design(
        home[opened],
        home[assigned],
        source[np.maximum(options, scenario.options.first)] if scenario.suppliers else None,
        options=options if scenario.has_sizes else None,
    )
