"""The ways in for problems in stages: one network for several futures, and a plan."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.errors import InfeasibleError, InputError
from lrp_core.model.evaluator import Evaluation, evaluate_design
from lrp_core.model.feasibility import check_totals
from lrp_core.model.result import OPTIMAL_GAP, Progress, Result, gap_of
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages import conflicts
from lrp_core.model.stages.years import year_scenario, year_with_its_limit
from lrp_core.model.stop import Stop
from lrp_core.model.terms.products import check_whole
from lrp_core.solvers.entry import check_options, reason_against, tidied
from lrp_core.solvers.jit.warm_up import WITH_STAGES, load_method
from lrp_core.solvers.run import Run
from lrp_core.solvers.settings import DEFAULT_METHOD, METHODS, GASettings, methods_with_blocks
from lrp_core.solvers.workers import solving

if TYPE_CHECKING:
    from lrp_core.solvers.blocks.problem import BlockProblem
    from lrp_core.solvers.stages.problem import StagedProblem

MAX_STAGED_PAIRS = 20_000_000  # of a stream and a site, in all stages together


class Solution(NamedTuple):
    """Each stage's design, and what the search proved of their weighted cost."""

    evaluations: tuple[Evaluation, ...]
    lower_bound: float
    seconds: float
    cut_short: bool
    history: tuple[Progress, ...]


@dataclass(frozen=True)
class SearchOptions:
    """The arguments of `solve`, other than its scenario."""

    method: str = DEFAULT_METHOD
    seed: int = 0
    time_limit: float | None = None
    settings: GASettings | None = None
    target_gap: float | None = None
    stop: Stop | None = None
    progress: Callable[[Progress], object] | None = None

    def check(self, what: str) -> None:
        check_options(self.method, self.seed, self.time_limit, self.target_gap)
        check_staged_method(self.method, what)


def check_staged_method(method: str, what: str) -> None:
    """Raise InputError if a known method cannot take `what`: "futures" or "a plan"."""
    if method in METHODS and not METHODS[method].takes_products:
        label = METHODS[method].label
        raise InputError(f"{label} cannot take {what}. Choose {methods_with_blocks()}.")


def check_futures(futures: Sequence[Scenario]) -> None:
    """Raise an error if the futures are too large together, or their rules plainly clash."""
    _check_size(sum(map(_pairs, futures)), "futures", "Take fewer futures")
    conflicts.check_shared_rules(futures)


def solve_futures(
    futures: Sequence[Scenario],
    shares: Sequence[float],
    options: SearchOptions,
    own_best: Sequence[Result] = (),
) -> Solution:
    """Find the sites and sizes with the least expected cost, which all futures must list alike.

    The futures' own best results, if given, are where the search starts, and its first bound.
    """
    options.check("futures")
    check_futures(futures)

    def formulate(stages: Sequence["BlockProblem"]) -> "StagedProblem | None":
        from lrp_core.solvers.stages.formulation import for_futures

        return for_futures(futures, stages, shares)

    named = [(f'In the future "{each.name}"', each) for each in futures]
    starts = [result.evaluation.open_options for result in own_best]
    bounds = [result.lower_bound for result in own_best]
    known = float(np.dot(shares, bounds)) if len(bounds) == len(futures) else -np.inf
    if (solution := _solve(named, futures, formulate, options, starts, known)) is None:
        raise InfeasibleError(_reason(named, options.stop) or conflicts.no_shared_network(futures))
    return solution


def solve_years(
    scenario: Scenario,
    options: SearchOptions,
) -> Solution:
    """Find each site's change and its year, for the least present cost."""
    options.check("a plan")
    check_whole(scenario, "Plan that one.")
    horizon = scenario.parameters["horizon"]
    _check_size(horizon * _pairs(scenario), "years", "Shorten the horizon")
    conflicts.check_earliest_years(scenario)
    years = [year_scenario(scenario, year) for year in range(1, horizon + 1)]
    limited = [*years[:-1], year_with_its_limit(scenario, years[-1])]

    def formulate(stages: Sequence["BlockProblem"]) -> "StagedProblem | None":
        from lrp_core.solvers.stages.formulation import for_years

        return for_years(scenario, years, stages)

    named = [(f"In year {at}", year) for at, year in enumerate(limited, 1)]
    if (solution := _solve(named, years, formulate, options)) is None:
        raise InfeasibleError(_reason(named, options.stop) or _why_no_plan(scenario, options.stop))
    return solution


def _why_no_plan(scenario: Scenario, stop: Stop | None) -> str:
    """Return why there is no plan, although each year is possible by itself."""
    at, reason = reason_against(waiting := conflicts.waiting_years(scenario), stop)
    return (
        conflicts.too_late(scenario, at + 1, waiting[at]) if reason else conflicts.no_plan(scenario)
    )


def _pairs(scenario: Scenario) -> int:
    return len(scenario.streams) * len(scenario.sites)


def _check_size(pairs: int, stages: str, advice: str) -> None:
    if pairs > MAX_STAGED_PAIRS:
        raise InputError(
            f"The {stages} together have {pairs:,} pairs of a demand and a site; the limit is "
            f"{MAX_STAGED_PAIRS:,}. {advice}, merge nearby customers or list fewer candidate sites."
        )


def _reason(named: Sequence[tuple[str, Scenario]], stop: Stop | None) -> str:
    """Return why the first of these stages that is impossible by itself is so, if one is."""
    at, reason = reason_against([scenario for _, scenario in named], stop)
    return f"{named[at][0]}: {reason}" if reason else ""


def _solve(
    named: Sequence[tuple[str, Scenario]],
    priced_on: Sequence[Scenario],
    formulate: Callable[[Sequence["BlockProblem"]], "StagedProblem | None"],
    options: SearchOptions,
    starts: Sequence[Array] = (),
    known_bound: float = -np.inf,
) -> Solution | None:
    """Search the stages, each named for messages. Return None if it is proven that nothing fits."""
    module = load_method(WITH_STAGES)  # before the clock starts
    from lrp_core.solvers.blocks.formulation import as_design, build_problem

    seed, stages = int(options.seed), []
    run = Run(seed, options.time_limit, options.stop, options.progress, options.target_gap)
    with run.watched(), solving():
        for name, scenario in named:
            try:
                check_totals(scenario)
                stages.append(build_problem(scenario, run.halt))
            except InfeasibleError as error:
                raise InfeasibleError(f"{name}: {error.reason}") from None
        if (problem := formulate(stages)) is None:
            return None
        run.offset = problem.offset
        run.raise_bound(known_bound + problem.offset)
        plan = module.search(problem, options.method, run, options.settings or GASettings(), starts)
    if plan is None:
        if run.lower_bound >= problem.ceiling:
            return None
        raise run.no_design()
    evaluations = tuple(
        evaluate_design(scenario, tidied(scenario, as_design(scenario, *part)))
        for scenario, part in zip(priced_on, problem.parts(plan), strict=True)
    )
    total = plan.cost - run.offset
    bound = run.bound_on(total)
    cut_short = bool(run.halt[0]) and gap_of(total, bound) > OPTIMAL_GAP
    return Solution(evaluations, bound, run.seconds, cut_short, tuple(run.history))
