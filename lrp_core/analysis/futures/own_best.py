"""Each future's own best design."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from lrp_core.analysis.batch import Batch, Outcome, Solver, attempt
from lrp_core.analysis.futures.clock import FIRST_DESIGN, Clock, Grace, seconds_for_each, with_grace
from lrp_core.model.errors import InfeasibleError
from lrp_core.model.feasibility import check_totals
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario


def own_best(
    futures: Sequence[Scenario], batch: Batch, seconds: float | None, known: Iterable[Result] = ()
) -> list[Result]:
    """Solve each future that no known result answers, in so many seconds for all.

    Raise InfeasibleError with the name of a future that has no design.
    """
    clock, problems = Clock(seconds), {future.fingerprint: future for future in futures[::-1]}
    limit, found = seconds_for_each(seconds, len(problems), batch), dict[str, Outcome]()
    for result in known:
        if _answers(result, replace(batch.solver, time_limit=limit)):
            found.setdefault(result.scenario.fingerprint, Outcome(result, result.status))
    unsolved = [future for key, future in problems.items() if key not in found][::-1]
    solver = replace(batch.solver, time_limit=seconds_for_each(seconds, len(unsolved), batch))
    for future in unsolved:
        try:
            check_totals(future)
        except InfeasibleError:  # said at once, and with the remedy that a solve finds
            _required(future, attempt(future, solver))
    outcomes = batch.run([(future, solver) for future in unsolved])
    found |= {future.fingerprint: each for future, each in zip(unsolved, outcomes, strict=True)}

    # The other futures' designs would be lost for want of any design in these.
    lacking = [f for f in unsolved if found[f.fingerprint].status in ("stopped", "unsolved")]
    quick = Solver("exact", solver.seed, with_grace(clock.until()), target_gap=FIRST_DESIGN)
    outcomes = replace(batch, stop=Grace(batch.stop), progress=None).run(
        [(future, quick) for future in lacking]
    )
    for future, outcome in zip(lacking, outcomes, strict=True):
        result = outcome.result and replace(outcome.result, cut_short=True, entered={})
        found[future.fingerprint] = outcome._replace(result=result)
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
