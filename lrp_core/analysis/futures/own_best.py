"""Each future's own best design."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from lrp_core.analysis.batch import Batch, Outcome, Solver, attempt
from lrp_core.analysis.clocks import Clock, DelayedStop, enough_for_a_design
from lrp_core.analysis.futures.budget import seconds_for_each, sufficient_gap
from lrp_core.model.errors import InfeasibleError
from lrp_core.model.feasibility import check_totals
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.solvers.entry import ANY_GAP


def own_best(
    futures: Sequence[Scenario], batch: Batch, seconds: float | None, known: Iterable[Result] = ()
) -> list[Result]:
    """Solve each future that no known result answers, in so many seconds for all.

    Raise InfeasibleError with the name of a future that has no design.
    """
    clock, problems = Clock(seconds), dict[str, Scenario]()
    for future in futures:
        problems.setdefault(future.fingerprint, future)

    def solver_for(future: Scenario, solves: int) -> Solver:
        limit, gap = seconds_for_each(seconds, solves, batch), batch.solver.target_gap
        return replace(batch.solver, time_limit=limit, target_gap=sufficient_gap(future, gap))

    found: dict[str, Outcome] = {}
    for result in known:
        key = result.scenario.fingerprint
        if key in problems and _answers(result, solver_for(problems[key], len(problems))):
            found.setdefault(key, Outcome(result, result.status))
    unsolved = [future for key, future in problems.items() if key not in found]
    tasks = [(future, solver_for(future, len(unsolved))) for future in unsolved]
    for future, solver in tasks:
        try:
            check_totals(future)
        except InfeasibleError:  # said at once, and with the remedy that a solve finds
            _required(future, attempt(future, solver))
    outcomes = batch.run(tasks)
    found |= {future.fingerprint: each for future, each in zip(unsolved, outcomes, strict=True)}

    # The other futures' designs would be lost for want of any design in these.
    lacking = [f for f in unsolved if found[f.fingerprint].status in ("stopped", "unsolved")]
    quick = Solver(
        "exact", batch.solver.seed, enough_for_a_design(clock.until()), target_gap=ANY_GAP
    )
    outcomes = replace(batch, stop=DelayedStop(batch.stop), progress=None).run(
        [(future, quick) for future in lacking]
    )
    for future, outcome in zip(lacking, outcomes, strict=True):
        first = outcome.result and replace(outcome.result, cut_short=True, entered={})
        found[future.fingerprint] = outcome._replace(result=first)
    return [_required(future, found[future.fingerprint]) for future in futures]


def in_future(future: Scenario, reason: str, proven: bool) -> InfeasibleError:
    """Return the error for a future that has no design, even with a network of its own."""
    return InfeasibleError(f'In the future "{future.name}": {reason}', proven)


def _answers(result: Result, solver: Solver) -> bool:
    """Return whether solving again could not be expected to do better."""
    if not result.bounded or result.is_within(solver.target_gap):
        return result.bounded
    had_longer = solver.time_limit is not None and result.solve_seconds >= solver.time_limit
    ran_out = not result.cut_short and not result.ended_at_target
    return result.method == solver.method and (had_longer or ran_out)


def _required(future: Scenario, outcome: Outcome) -> Result:
    if (result := outcome.result) is None:
        raise in_future(future, outcome.message, outcome.status == "infeasible")
    return replace(result, evaluation=replace(result.evaluation, scenario=future))
