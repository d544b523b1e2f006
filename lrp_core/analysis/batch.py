"""Solving many scenarios, on the local cores or on any `concurrent.futures` executor."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lrp_core.model.errors import InfeasibleError
from lrp_core.model.result import Progress, Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop
from lrp_core.solvers.entry import check_options, solve, solve_without_remedy
from lrp_core.solvers.settings import DEFAULT_METHOD, GASettings
from lrp_core.solvers.workers import cores, single_threaded

_PAIRS_IN_MEMORY = 100_000_000  # across all solves at once


@dataclass(frozen=True)
class Solver:
    """A method with its options."""

    method: str = DEFAULT_METHOD
    seed: int = 0
    time_limit: float | None = None  # for each solve
    settings: GASettings = field(default_factory=GASettings)
    target_gap: float | None = None  # a solve ends once it is proven within this share of optimal
    _tries_remedies = True  # no field, since users neither enter nor store it

    def __post_init__(self) -> None:
        check_options(self.method, self.seed, self.time_limit, self.target_gap)

    def without_target_gap(self) -> "Solver":
        return replace(self, target_gap=None)

    def without_remedies(self) -> "Solver":
        """Return the solver for a study that would not show a remedy, which takes time to find."""
        return _WithoutRemedies(**vars(self))

    def solve(
        self,
        scenario: Scenario,
        stop: Stop | None = None,
        progress: Callable[[Progress], object] | None = None,
    ) -> Result:
        if not self._tries_remedies:
            options = self.method, self.seed, self.time_limit, self.settings
            return solve_without_remedy(scenario, *options, stop, progress, self.target_gap)
        return solve(
            scenario,
            self.method,
            self.seed,
            self.time_limit,
            settings=self.settings,
            stop=stop,
            progress=progress,
            target_gap=self.target_gap,
        )


class _WithoutRemedies(Solver):
    _tries_remedies = False


class Outcome(NamedTuple):
    """The result of one solve, or why there is none."""

    result: Result | None
    status: str  # the result's, or "infeasible", "unsolved", "invalid" or "stopped"
    message: str = ""

    def require(self) -> Result:
        """Return the result, or raise InfeasibleError if there is none."""
        if self.result is None:
            raise InfeasibleError(self.message, proven=self.status == "infeasible")
        return self.result


STOPPED = Outcome(None, "stopped", "The run was stopped before it got here.")
LOST = "The workers gave no answer"


def attempt(scenario: Scenario, solver: Solver, stop: Stop | None = None) -> Outcome:
    """Solve on one thread, and report an infeasible scenario instead of raising."""
    if stop is not None and stop.is_set():
        return STOPPED
    try:
        with single_threaded():
            result = solver.solve(scenario, stop)
    except InfeasibleError as error:
        return Outcome(None, "infeasible" if error.proven else "unsolved", error.reason)
    return Outcome(result, result.status)


@dataclass(frozen=True)
class Batch:
    """How the solves of a study are run, watched and stopped."""

    solver: Solver = field(default_factory=Solver)
    stop: Stop | None = None
    progress: Callable[[int, int], object] | None = None  # given how many are done, of how many
    executor: Executor | None = None
    threads: int | None = None  # without an executor; all cores by default

    @property
    def stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()

    def without_target_gap(self) -> "Batch":
        """Return the batch for a study of differences in cost, which a target gap could exceed."""
        return replace(self, solver=self.solver.without_target_gap())

    def without_remedies(self) -> "Batch":
        return replace(self, solver=self.solver.without_remedies())

    def run(self, tasks: Sequence[tuple[Scenario, Solver]]) -> list[Outcome]:
        """Return the outcomes in the tasks' order, keeping those done if the workers are lost."""
        pairs = max((len(s.streams) * len(s.sites) for s, _ in tasks), default=1)
        threads = max(1, min(self.threads or cores(), _PAIRS_IN_MEMORY // pairs))
        outcomes, abort = [STOPPED] * len(tasks), threading.Event()
        pending: dict[Future[Outcome], int] = {}
        # Threads use all cores, since the solver loops release the GIL.
        with nullcontext(self.executor) if self.executor else ThreadPoolExecutor(threads) as pool:
            local = isinstance(pool, ThreadPoolExecutor)
            try:
                for position, task in enumerate(tasks):
                    try:
                        pending[pool.submit(attempt, *task, abort if local else None)] = position
                    except Exception as error:
                        outcomes[position] = _lost(error, local)
                while pending and (local or not abort.is_set()):
                    if self.stopped:
                        abort.set()
                    wait(pending, 0.05, FIRST_COMPLETED)
                    for future in [future for future in pending if future.done()]:
                        position = pending.pop(future)
                        try:
                            outcomes[position] = future.result()
                        except Exception as error:
                            outcomes[position] = _lost(error, local)
                        if self.progress is not None and not abort.is_set():
                            self.progress(len(tasks) - len(pending), len(tasks))
            finally:
                abort.set()
                for future in pending:
                    future.cancel()
        return outcomes


def _lost(error: Exception, local: bool) -> Outcome:
    """Return the outcome of a task that a cluster lost. Each cluster has its own exceptions."""
    if local:
        raise error
    return Outcome(None, "stopped", f"{LOST} ({type(error).__name__}).")
