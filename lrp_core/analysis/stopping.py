"""Keeping searches that Stop broke off out of a study's findings."""

import math
from collections.abc import Sequence

from lrp_core.analysis.batch import STOPPED, Batch, Outcome, Solver
from lrp_core.model.scenario import Scenario


def solve_to_the_end(
    scenarios: Sequence[Scenario], batch: Batch, solver: Solver | None = None, gap: float = 0.0
) -> list[Outcome]:
    """Solve each scenario, and count a search that Stop broke off as not done.

    Its design can cost many times the best, which a study would show as an effect of the inputs.
    It is kept only if its bound puts it within `gap` of optimal.
    """
    solver = solver or batch.solver
    if batch.stopped:
        return [STOPPED] * len(scenarios)
    outcomes = batch.run([(scenario, solver) for scenario in scenarios])
    if not batch.stopped:
        return outcomes

    def broken_off(outcome: Outcome) -> bool:
        if (result := outcome.result) is None:
            return outcome.status == "unsolved"
        early = result.solve_seconds < (solver.time_limit or math.inf)
        return result.cut_short and early and result.gap > gap

    return [STOPPED if broken_off(outcome) else outcome for outcome in outcomes]
