"""The one network with the least expected cost over several futures."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.analysis.clocks import Clock, DelayedStop, enough_for_a_design
from lrp_core.analysis.futures.own_best import in_future, own_best
from lrp_core.analysis.futures.regrets import KnownNetworks
from lrp_core.model.coefficients import least_conceivable_cost
from lrp_core.model.errors import InfeasibleError
from lrp_core.model.result import OPTIMAL_GAP, Progress, Result, excess, gap_of
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.futures import as_futures, shares_of
from lrp_core.model.stages.robust_result import STOPPED, RobustResult
from lrp_core.model.stop import Stop
from lrp_core.solvers.entry import ANY_GAP, entered_options
from lrp_core.solvers.jit.warm_up import WITH_STAGES, kernels_for, load_method
from lrp_core.solvers.settings import DEFAULT_METHOD, GASettings
from lrp_core.solvers.staged_entry import (
    SearchOptions,
    Solution,
    check_futures,
    check_staged_method,
    solve_futures,
)

# Shares of the time and of the progress. The joint search has the rest.
_OWN_SHARE, _TABLE_SHARE = 0.3, 0.1
_JOINT_FROM = _OWN_SHARE + _TABLE_SHARE


def robust(
    scenarios: Sequence[Scenario],
    weights: Sequence[float] | None = None,
    method: str = DEFAULT_METHOD,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    settings: GASettings | None = None,
    stop: Stop | None = None,
    progress: Callable[[Progress], object] | None = None,
    target_gap: float | None = None,
) -> RobustResult:
    """Find the DCs and sizes with the least weighted mean cost over several futures, and a bound.

    The futures have the same sites and sizes, and the first is the base case. Customers, suppliers
    and stock are chosen afresh in each, and every future's rules hold. Weights default to equal.
    The other arguments are those of `solve`, with the time limit for the whole call. Raises
    InfeasibleError if no network is found that works in all.
    """
    solver = Solver(method, seed, time_limit, settings or GASettings(), target_gap)
    return robust_study(scenarios, weights, Batch(solver, stop), progress=progress)


def robust_study(
    scenarios: Sequence[Scenario],
    weights: Sequence[float] | None,
    batch: Batch,
    known: Iterable[Result] = (),
    progress: Callable[[Progress], object] | None = None,
) -> RobustResult:
    """Do what `robust` does with a batch's solver. A known result saves solving its future."""
    futures, solver = as_futures(scenarios), batch.solver
    shares = shares_of(weights, len(futures))
    check_staged_method(solver.method, "futures")
    if len(futures) == 1:
        return _only_future(futures[0], batch, progress)
    check_futures(futures)
    _load_kernels(futures, solver.method)
    clock = Clock(solver.time_limit)
    steps = _Steps(clock, progress, _mean(shares, map(least_conceivable_cost, futures)))

    own = own_best(futures, steps.phase(batch, 0, _OWN_SHARE), clock.until(_OWN_SHARE), known)
    steps.bound = _mean(shares, (result.lower_bound for result in own))
    networks = KnownNetworks(own)
    for_table = solver.time_limit and _TABLE_SHARE * solver.time_limit
    networks.price_all(steps.phase(batch, _OWN_SHARE, _TABLE_SHARE), for_table)
    steps.cost = networks.cheapest(shares)[0]

    solution, cut_short = None, False
    if steps.cost == math.inf or steps.gap > (solver.target_gap or OPTIMAL_GAP):
        solution = _joint_search(networks.best, shares, batch, clock, steps)
        cut_short = solution is None or solution.cut_short or batch.stopped
    if solution:
        steps.bound = max(steps.bound, solution.lower_bound)
        cost = _mean(shares, (each.total_cost for each in solution.evaluations))
        for future, evaluation in enumerate(solution.evaluations):
            networks.add(future, evaluation, proven=gap_of(cost, steps.bound) <= OPTIMAL_GAP)
    steps.cost, designs = networks.cheapest(shares)
    steps.report(1.0)
    cut_short = (cut_short and steps.gap > OPTIMAL_GAP) or networks.cut_short
    facts: dict[str, Any] = {
        "method": solver.method,
        "seed": int(solver.seed),
        "solve_seconds": clock.seconds,
    }
    return RobustResult(
        futures=tuple(
            Result(design, min(best.lower_bound, design.total_cost), **facts)
            for design, best in zip(designs, networks.best, strict=True)
        ),
        weights=shares,
        table=networks.table(),
        lower_bound=min(steps.bound, steps.cost),
        cut_short=cut_short,
        notices=(STOPPED,) if cut_short and batch.stopped else (),
        history=tuple(steps.history),
        entered=entered_options(solver.time_limit, solver.target_gap, solver.settings),
        **facts,
    )


class _Steps:
    """One history through all phases, in which the cost only falls, and all else only rises."""

    def __init__(
        self, clock: Clock, progress: Callable[[Progress], object] | None, bound: float
    ) -> None:
        self.cost, self.bound, self.history = math.inf, bound, list[Progress]()
        self._clock, self._progress = clock, progress

    @property
    def gap(self) -> float:
        return excess(self.cost, self.bound)

    def phase(self, batch: Batch, start: float, share: float) -> Batch:
        """Return the batch for the solves that are this share of the whole."""
        return replace(batch, progress=lambda done, of: self.report(start + share * done / of))

    def follow(self, step: Progress) -> None:
        """Take a step of the joint search."""
        self.cost = self.cost if step.best_cost is None else min(self.cost, step.best_cost)
        self.bound = max(self.bound, step.lower_bound)
        self.report(_JOINT_FROM + (1 - _JOINT_FROM) * step.fraction, step.mean_cost)

    def report(self, fraction: float, mean_cost: float | None = None) -> None:
        step = Progress(
            step=len(self.history),
            seconds=self._clock.seconds,
            best_cost=self.cost if math.isfinite(self.cost) else None,
            mean_cost=mean_cost,
            lower_bound=min(self.bound, self.cost),
            fraction=max(float(fraction), self.history[-1].fraction if self.history else 0),
        )
        self.history.append(step)
        if self._progress is not None:
            self._progress(step)


def _joint_search(
    own: Sequence[Result], shares: Sequence[float], batch: Batch, clock: Clock, steps: _Steps
) -> Solution | None:
    """Search all futures at once. None if that adds nothing to a network that is known to work."""
    solver, stop, seconds = batch.solver, batch.stop, clock.until()
    has_network = math.isfinite(steps.cost)
    if batch.stopped:
        if has_network:
            return None
        solver, stop = replace(solver, target_gap=ANY_GAP), DelayedStop(stop)
    solver = replace(solver, time_limit=seconds if has_network else enough_for_a_design(seconds))
    options = SearchOptions(**vars(solver), stop=stop, progress=steps.follow)
    try:
        return solve_futures([result.scenario for result in own], shares, options, own)
    except InfeasibleError as error:
        if error.proven or not has_network:
            raise
        return None


def _only_future(
    future: Scenario, batch: Batch, progress: Callable[[Progress], object] | None
) -> RobustResult:
    try:
        result = batch.solver.solve(future, batch.stop, progress)
    except InfeasibleError as error:
        raise in_future(future, error.reason, error.proven) from None
    return RobustResult(
        futures=(result,),
        weights=(1.0,),
        table=KnownNetworks([result]).table(),
        lower_bound=result.lower_bound,
        method=result.method,
        seed=result.seed,
        solve_seconds=result.solve_seconds,
        cut_short=result.cut_short,
        history=result.history,
        notices=result.notices + ((STOPPED,) if result.cut_short and batch.stopped else ()),
        entered=result.entered,
    )


def _load_kernels(futures: Sequence[Scenario], method: str) -> None:
    """Load or compile all that the phases need, as `solve` does before its clock starts."""
    single = {kernels_for(m, future.has_products) for m in (method, "exact") for future in futures}
    for kernels in (*sorted(single), WITH_STAGES):
        load_method(kernels)


def _mean(shares: Sequence[float], costs: Iterable[float]) -> float:
    return sum(share * cost for share, cost in zip(shares, costs, strict=True))
