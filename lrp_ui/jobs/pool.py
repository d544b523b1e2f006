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
    """A task for the pool, with its progress and outcome. It is also the task's stop signal."""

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
        """Whether a solver method that the task needs is still being compiled or loaded."""
        return not all(ready.is_set() for ready in self._needs)

    @property
    def seconds(self) -> float:
        """The time since the task started."""
        return 0.0 if self.started is None else time.monotonic() - self.started

    def count(self, done: int, total: int) -> None:
        """Record how many of the task's steps are done."""
        self.counted = (done, total)

    def is_set(self) -> bool:
        """Return whether the task must end: it was stopped, ran out of time, or lost its tab."""
        if self._tab_is_open():
            self._last_seen = time.monotonic()
        elif time.monotonic() - self._last_seen > _GRACE_SECONDS:
            self.stopped = True
        self.capped = self.capped or self.seconds > self.time_cap
        return self.stopped or self.capped

    def run(self) -> None:
        """Run the task unless it was stopped, and keep its outcome or its error."""
        try:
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
    """A bounded queue of jobs that a fixed number of threads run in order of arrival."""

    def __init__(self, workers: int) -> None:
        self._executor = ThreadPoolExecutor(workers, "job")
        self._waiting: list[Job] = []
        self._arrivals: deque[float] = deque(maxlen=_CROWD)
        self._lock = threading.Lock()

    @property
    def crowded(self) -> bool:
        """Whether many jobs have just arrived, or several are waiting."""
        with self._lock:
            rush = len(self._arrivals) == _CROWD
            rush = rush and time.monotonic() - self._arrivals[0] < _CROWD_SECONDS
            return rush or len(self._waiting) > 1

    def submit(self, job: Job) -> Job:
        """Queue a job, or raise InputError if the queue is full."""
        with self._lock:
            if len(self._waiting) >= MOST_WAITING:
                raise InputError("The server's queue is full. Try again in a minute.")
            self._waiting.append(job)
            self._arrivals.append(time.monotonic())
        if job.compiling:  # it must not hold a worker that an import could use
            threading.Thread(target=self._wait_for_solver, args=(job,), daemon=True).start()
        else:
            self._executor.submit(self._take_next)
        return job

    def place(self, job: Job) -> int:
        """Return a job's place in the queue: 1 if it is next, and 0 once it has started."""
        with self._lock:
            return self._waiting.index(job) + 1 if job in self._waiting else 0

    def stop(self, job: Job) -> None:
        """Ask a job to end."""
        job.stopped = True
        self._take(lambda each: each is job)  # if still waiting it ends at once, without its task

    def _wait_for_solver(self, job: Job) -> None:
        while job.compiling:
            if job.is_set():
                self.stop(job)
                return
            time.sleep(0.2)
        self._executor.submit(self._take_next)

    def _take_next(self) -> None:
        self._take(lambda job: not job.compiling)

    def _take(self, wanted: Callable[[Job], bool]) -> None:
        """Run the first waiting job that is wanted, if there is one."""
        with self._lock:
            if (job := next(filter(wanted, self._waiting), None)) is None:
                return
            self._waiting.remove(job)
        job.run()
