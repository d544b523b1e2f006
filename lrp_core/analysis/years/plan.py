"""`plan`: which site opens, takes another size or closes in which year."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from lrp_core.analysis.batch import Solver
from lrp_core.analysis.given_network import ASSIGNER
from lrp_core.analysis.today import current_dcs
from lrp_core.analysis.years.doing_nothing import doing_nothing
from lrp_core.model.errors import InfeasibleError
from lrp_core.model.inputs.forecast import Forecast
from lrp_core.model.result import Progress, Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.plan_result import PlanResult, UnchangedYear
from lrp_core.model.stop import Stop
from lrp_core.solvers.entry import entered_options
from lrp_core.solvers.jit.warm_up import is_ready, kernels_for
from lrp_core.solvers.settings import DEFAULT_METHOD, GASettings
from lrp_core.solvers.staged_entry import SearchOptions, Solution, solve_years

# Doing nothing gets these seconds, as far as these shares of a time limit allow.
_USUAL_SECONDS, _LEAST_SHARE, _MOST_SHARE = 2.0, 0.1, 0.25
_SECONDS_AFTER_A_STOP = 5.0


def plan(
    scenario: Scenario,
    method: str = DEFAULT_METHOD,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    settings: GASettings | None = None,
    stop: Stop | None = None,
    progress: Callable[[Progress], object] | None = None,
    target_gap: float | None = None,
) -> PlanResult:
    """Find the changes of sites, and their years, with the least present cost, and a lower bound.

    The arguments are those of `solve`. The time limit includes pricing today's network in each
    year, which the plan is set against. Raises InfeasibleError if no feasible plan is found.
    """
    solver = Solver(method, seed, time_limit, settings or GASettings(), target_gap)
    return run_plan(scenario, solver, stop, progress)


def run_plan(
    scenario: Scenario,
    solver: Solver,
    stop: Stop | None = None,
    progress: Callable[[Progress], object] | None = None,
    today: Mapping[str, Any] | None = None,
) -> PlanResult:
    """Plan the years. `today` is that entry of the inputs, which may drop customers."""
    limit, compared = solver.time_limit, bool(scenario.todays_sites)
    kept = 0.0
    if limit and compared and math.isfinite(limit):
        kept = min(max(_USUAL_SECONDS, _LEAST_SHARE * limit), _MOST_SHARE * limit)
    searching = replace(solver, time_limit=limit and limit - kept)
    found = _solved(scenario, SearchOptions(**vars(searching), stop=stop, progress=progress))
    unchanged, started, seconds = tuple[UnchangedYear, ...](), time.monotonic(), math.inf
    if compared:
        seconds = max((limit or math.inf) - found.seconds, kept)
        # Stopping is the usual end of a long search, so it must not cost the comparison.
        if stop and stop.is_set() and is_ready(kernels_for(ASSIGNER.method, scenario.has_products)):
            seconds, stop = min(seconds, _SECONDS_AFTER_A_STOP), None
        unchanged = doing_nothing(scenario, current_dcs(scenario, today), seconds, stop)
    unsettled = any(year.cost is None or year.has_room is None for year in unchanged)
    entered: dict[str, Any] = entered_options(limit, solver.target_gap, solver.settings)
    return PlanResult(
        scenario=scenario,
        years=tuple(Result(year, seed=int(solver.seed)) for year in found.evaluations),
        doing_nothing=unchanged,
        lower_bound=found.lower_bound,
        method=solver.method,
        seed=int(solver.seed),
        solve_seconds=found.seconds + time.monotonic() - started,
        cut_short=found.cut_short or (math.isfinite(seconds) and unsettled),
        history=found.history,
        entered=entered | ({"today": dict(today)} if isinstance(today, Mapping) and today else {}),
    )


def _solved(scenario: Scenario, options: SearchOptions) -> Solution:
    """Search for the plan. If it is impossible, say when that may be due to a fitted growth."""
    try:
        return solve_years(scenario, options)
    except InfeasibleError as error:
        if not (last := max(Forecast.of(scenario.fitted).totals, default=0)):
            raise
        said = "Growth is a steady rate, fitted to your figures by year."
        if last < scenario.parameters["horizon"]:
            said += f" They end with year {last}, so try a horizon of {last}."
        raise InfeasibleError(f"{error.reason} {said}", error.proven) from None
