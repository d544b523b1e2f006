"""How much time and effort each of the solves for several futures may take."""

import math
import time

from lrp_core.analysis.batch import Batch
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop
from lrp_core.solvers.workers import cores

FIRST_DESIGN = 0.999  # a target gap at which a search ends with about its first design
_MANY_STREAMS, _SMALL_GAP = 1000, 1e-4
_GRACE_SECONDS = 2.0
_LEAST_SECONDS = 1e-3  # a time limit must be above 0


class Clock:
    """The time since a study began, against its limit."""

    def __init__(self, time_limit: float | None) -> None:
        self._limit, self._start = time_limit, time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    def until(self, share: float = 1.0) -> float | None:
        """Return the seconds until this share of the limit has passed; None without a limit."""
        if self._limit is None:
            return None
        return max(share * self._limit - self.seconds, _LEAST_SECONDS)


class Grace:
    """A stop signal that follows another a moment later, so that there is a design to show."""

    def __init__(self, stop: Stop | None) -> None:
        self._stop, self._ends = stop, math.inf

    def is_set(self) -> bool:
        if self._ends == math.inf and self._stop is not None and self._stop.is_set():
            self._ends = time.monotonic() + _GRACE_SECONDS
        return time.monotonic() >= self._ends


def with_grace(seconds: float | None) -> float | None:
    """Return a time limit that is long enough for a first design."""
    return seconds and max(seconds, _GRACE_SECONDS)


def seconds_for_each(seconds: float | None, solves: int, batch: Batch) -> float | None:
    """Return the time limit with which so many solves take these seconds in all."""
    return seconds and seconds / max(math.ceil(solves / (batch.threads or cores())), 1)


def sufficient_gap(scenario: Scenario, target_gap: float | None = None) -> float | None:
    """Return the gap at which a solve for the table ends. In a large one a proof takes too long."""
    return max(target_gap or 0, _SMALL_GAP) if len(scenario.streams) > _MANY_STREAMS else target_gap
