"""Time limits and stop signals for a study that is made of several searches."""

import math
import time

from lrp_core.model.stop import Stop

_FIRST_DESIGN_SECONDS = 2.0
_LEAST_SECONDS = 1e-3  # a time limit must be above 0


class Deadline:
    """A stop signal that is also set once some seconds have passed."""

    def __init__(self, seconds: float, stop: Stop | None) -> None:
        self._ends, self._stop = time.monotonic() + seconds, stop

    def is_set(self) -> bool:
        return (self._stop is not None and self._stop.is_set()) or time.monotonic() >= self._ends

    @property
    def seconds_left(self) -> float:
        return self._ends - time.monotonic()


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


class DelayedStop:
    """A stop signal that follows another a moment later, so that there is a design to show."""

    def __init__(self, stop: Stop | None) -> None:
        self._stop, self._ends = stop, math.inf

    def is_set(self) -> bool:
        if self._ends == math.inf and self._stop is not None and self._stop.is_set():
            self._ends = time.monotonic() + _FIRST_DESIGN_SECONDS
        return time.monotonic() >= self._ends


def enough_for_a_design(seconds: float | None) -> float | None:
    """Return a time limit that is long enough for a first design."""
    return seconds and max(seconds, _FIRST_DESIGN_SECONDS)
