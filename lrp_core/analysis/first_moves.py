"""First moves: the best network with 1, 2, 3… changes from today's."""

from collections.abc import Callable
from dataclasses import replace
from numbers import Integral

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.analysis.sweep import SweepPoint, run_sweep
from lrp_core.model.errors import InputError
from lrp_core.model.evaluator import evaluate_design
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop
from lrp_core.solvers.settings import DEFAULT_METHOD

USUAL_CHANGES, MOST_CHANGES = 8, 50


def first_moves(
    scenario: Scenario,
    max_changes: int = USUAL_CHANGES,
    method: str = DEFAULT_METHOD,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    stop: Stop | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> list[SweepPoint]:
    """Return the best network with at most 0, 1, 2… changes, as a sweep over `max_changes`.

    The last point has no limit. Those between end once they allow as many changes as it makes.
    """
    batch = Batch(Solver(method, seed, time_limit), stop=stop, progress=progress)
    return run_first_moves(scenario, max_changes, batch)


def run_first_moves(scenario: Scenario, max_changes: int, batch: Batch) -> list[SweepPoint]:
    """Solve without a limit on changes, and then with each lower one."""
    if not scenario.todays_sites:
        raise InputError(
            "First moves start from today's network. Mark its DCs as existing, or give the "
            "customers their current_dc."
        )
    if not isinstance(max_changes, Integral) or not 1 <= max_changes <= MOST_CHANGES:
        raise InputError(
            f"The number of changes must be from 1 to {MOST_CHANGES}, not {max_changes}."
        )
    batch, tell = batch.without_target_gap(), batch.progress or (lambda *_: None)
    free = run_sweep(scenario, {"max_changes": [None]}, replace(batch, progress=None))[0]
    if free.result is None:
        return [free]
    limits = range(min(len(free.result.evaluation.changes), max_changes + 1))
    after_one = replace(
        batch.without_remedies(), progress=lambda done, total: tell(1 + done, 1 + total)
    )
    points = run_sweep(scenario, {"max_changes": limits}, after_one) if limits else []
    return _never_dearer([*points, free])


def _never_dearer(points: list[SweepPoint]) -> list[SweepPoint]:
    """Give each point the design of an earlier one if that is cheaper, as a search can miss it."""
    mended, best = [], None
    for point in points:
        if (result := point.result) is not None:
            if best is not None and best.total_cost < result.total_cost:
                evaluation = evaluate_design(result.scenario, best.design)
                bound = min(result.lower_bound, evaluation.total_cost)
                result = replace(
                    result, evaluation=evaluation, lower_bound=bound, history=(), milestones=()
                )
            best = result
        mended.append(replace(point, result=result, status=result.status) if result else point)
    return mended
