"""The one bounded pool that does every visitor's long work. Workers never call Streamlit."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from lrp_core.model.errors import InfeasibleError, InputError
from lrp_core.model.result import Progress

MOST_WAITING = 200
_GRACE_SECONDS = 10.0  # for a visitor whose connection drops for a moment
_CROWD, _CROWD_SECONDS = 6, 5.0  # this many jobs within this time


class Job:
    """Also the stop request of its own work: `is_set` once stopped, out of time or abandoned."""

    def __init__(
        self,
        task: Callable[["Job"], Any],
        time_cap: float,
        tab_is_open: Callable[[], bool] = lambda: True,
        needs: Iterable[threading.Event] = (),
        inputs: object = None,
    ) -> None:
        self.inputs = inputs  # what the outcome is the answer to
        self.outcome: Any = None
        self.error: Exception | None = None
        self.history: list[Progress] = []
        self.counted = (0, 0)  # done, of how many
        self.doing = ""
        self.started: float | None = None
        self.time_cap, self.stopped, self.capped = time_cap, False, False
        self.done = threading.Event()
        self._task: Callable[[Job], Any] | None = task
        self._tab_is_open, self._needs, self._last_seen = (
            tab_is_open,
            tuple(needs),
            time.monotonic(),
        )

    @property
    def compiling(self) -> bool:
        return not all(ready.is_set() for ready in self._needs)

    @property
    def seconds(self) -> float:
        return 0.0 if self.started is None else time.monotonic() - self.started

    def count(self, done: int, total: int) -> None:
        self.counted = (done, total)

    def is_set(self) -> bool:
        if self._tab_is_open():
            self._last_seen = time.monotonic()
        elif time.monotonic() - self._last_seen > _GRACE_SECONDS:
            self.stopped = True
        self.capped = self.capped or self.seconds > self.time_cap
        return self.stopped or self.capped

    def run(self) -> None:
        try:
            while not self.is_set() and self.compiling:
                time.sleep(0.05)
            if self._task is not None and not self.is_set():
                self.started = time.monotonic()
                self.outcome = self._task(self)
        except (InputError, InfeasibleError, MemoryError) as error:
            self.error = error.with_traceback(None)  # its frames hold the solver's arrays
        except Exception:
            logging.getLogger(__name__).exception("A run failed.")
            self.error = RuntimeError("The run failed unexpectedly. The server's log says why.")
        finally:
            self._task = None
            self.done.set()


class Pool:
    """First come, first served."""

    def __init__(self, workers: int) -> None:
        self._executor = ThreadPoolExecutor(workers, "job")
        self._waiting: list[Job] = []
        self._arrivals: deque[float] = deque(maxlen=_CROWD)
        self._lock = threading.Lock()

    @property
    def crowded(self) -> bool:
        """Whether pages should spare the server their animations."""
        with self._lock:
            rush = len(self._arrivals) == _CROWD
            rush = rush and time.monotonic() - self._arrivals[0] < _CROWD_SECONDS
            return rush or len(self._waiting) > 1

    def submit(self, job: Job) -> Job:
        with self._lock:
            if len(self._waiting) >= MOST_WAITING:
                raise InputError("The server's queue is full. Try again in a minute.")
            self._waiting.append(job)
            self._arrivals.append(time.monotonic())
        self._executor.submit(self._take, job)
        return job

    def place(self, job: Job) -> int:
        """1 for the next job to start; 0 once it has."""
        with self._lock:
            return self._waiting.index(job) + 1 if job in self._waiting else 0

    def stop(self, job: Job) -> None:
        job.stopped = True
        self._take(job)  # if still waiting it ends at once, without its work

    def _take(self, job: Job) -> None:
        with self._lock:
            if job not in self._waiting:
                return
            self._waiting.remove(job)
        job.run()
