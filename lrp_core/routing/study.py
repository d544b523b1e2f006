"""`route`: the one way in to routing."""

import threading
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

import numpy as np

from lrp_core.analysis.compare import network_change, same_design
from lrp_core.model.design import Design
from lrp_core.model.evaluator import Evaluation, evaluate_design, with_direct_lanes
from lrp_core.model.result import RELOCATED, ROUTED, Progress, Result
from lrp_core.model.routes import Fleet
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop
from lrp_core.routing.tours import (
    Sector,
    Tour,
    as_routes,
    improved,
    part_loads,
    pyvrp,
    sectors_of,
    swept_tours,
)
from lrp_core.solvers.entry import check_options, solve
from lrp_core.solvers.jit.warm_up import load_method
from lrp_core.solvers.run import Run
from lrp_core.solvers.settings import DEFAULT_METHOD
from lrp_core.solvers.workers import parallel_map, solving
from lrp_core.wording.numbers import percent

_ITERATIONS_PER_STOP, _MOST_ITERATIONS = 150, 6000  # of PyVRP, for one sector
_ITERATIONS_IN_ALL = 90_000  # shared among the stops of a large design
# Shares of a time limit, by which these phases end.
_SOLVED, _ROUTED_BEFORE_RELOCATING, _RACED = 0.15, 0.3, 0.94
_STOPPED = "The search was stopped, so these routes may be much longer than they need be."
_NOT_RELOCATED = "Relocating had not begun."


class RouteStudy(NamedTuple):
    """A design with direct lanes, with routes, and with its DCs placed for routes."""

    direct: Result  # the design with direct lanes
    routed: Result  # the same design
    relocated: Result | None = None

    @property
    def best(self) -> Result:
        return self.relocated or self.routed


def route(
    source: Scenario | Result,
    relocate: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    stop: Stop | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Return delivery routes for a result's design, or for a scenario, which is solved first.

    With `relocate`, the DCs and their customers are chosen for the routed cost too, and the result
    is never dearer than routing the design. There is no bound, so it is never called optimal.
    """
    return study_routes(source, relocate, seed, time_limit, stop, progress).best


def study_routes(
    source: Scenario | Result,
    relocate: bool,
    seed: int,
    time_limit: float | None,
    stop: Stop | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> RouteStudy:
    """Do what `route` does, and return the result of each stage."""
    check_options(DEFAULT_METHOD, seed, time_limit)
    scenario = source.scenario if isinstance(source, Result) else source
    Fleet.of(scenario)
    pyvrp()
    if relocate or not isinstance(source, Result):  # compiling is not on the clock
        load_method(DEFAULT_METHOD)
    relocation = import_module("lrp_core.routing.relocation") if relocate else None
    run, hurried_design = Run(int(seed), time_limit, stop, progress), False
    if not isinstance(source, Result):
        source = solve(
            scenario, seed=seed, time_limit=time_limit and _SOLVED * time_limit, stop=stop
        )
        hurried_design = source.cut_short
    direct = Result(with_direct_lanes(source.evaluation)) if source.routed else source

    def as_result(evaluation: Evaluation, method: str, *notices: str) -> Result:
        return Result(
            evaluation,
            0.0,
            method,
            int(seed),
            run.seconds,
            run.interrupted or run.hurried or hurried_design,
            notices=notices,
        )

    with solving():
        ending = _ROUTED_BEFORE_RELOCATING if relocate else 1.0
        found = _with_routes(
            scenario, source.design, _known_tours(source), run, ending, 0.2 if relocate else 1.0
        )
        if stop is not None and stop.is_set():
            notices = [_STOPPED, _NOT_RELOCATED] if relocate else [_STOPPED]
            return RouteStudy(direct, as_result(found, ROUTED, " ".join(notices)))
        routed, hurried_routes = as_result(found, ROUTED), run.hurried or run.interrupted
        if relocation is None:
            return RouteStudy(direct, routed)
        race = Run(
            int(seed), time_limit and max(_RACED * time_limit - run.seconds, 1e-9), stop, None
        )

        def report(done: float, cost: float) -> None:
            run.best_cost = min(run.best_cost, cost)
            run.report(0.2 + 0.75 * done)

        with race.watched():
            designs = relocation.best_candidates(found, race, report)
        run.hurried |= bool(race.halt[0])
        for at, (design, tours) in enumerate(designs):
            if tours is not None or not run.interrupted:
                ending = run.time_used + (1 - run.time_used) / (len(designs) - at)
                found = min(
                    found,
                    _with_routes(scenario, design, tours, run, ending, 1.0),
                    key=lambda each: each.total_cost,
                )
    if same_design(Result(found), routed):  # better tours are no gain from relocating
        routed = replace(routed, evaluation=found)
    relocated = as_result(found, RELOCATED)
    notice = _what_moved(routed, relocated, hurried_routes, stop is not None and stop.is_set())
    return RouteStudy(direct, routed, replace(relocated, notices=(notice,)))


def _with_routes(
    scenario: Scenario,
    design: Design,
    tours: dict[int, list[Tour]] | None,
    run: Run,
    ending: float,
    done: float,
) -> Evaluation:
    """Return the design evaluated with PyVRP's routes, starting from any tours given.

    It ends by the share `ending` of the time limit, and reports progress up to `done`.
    """
    sectors = sectors_of(scenario, swept_tours(scenario, design) if tours is None else tours)
    stops, finished = sum(sector.size for sector in sectors), [0]
    per_stop = min(_ITERATIONS_PER_STOP, _ITERATIONS_IN_ALL / max(stops, 1))

    def improve_sector(task: tuple[Sector, int]) -> Sector:
        """Improve one sector within its share of the time, and report the progress."""
        sector, seed = task
        # Each gets its share of the time that is left, twice over since two may run at once.
        until = run.time_used + (ending - run.time_used) * min(
            2 * sector.size / max(stops - finished[0], 1), 1
        )

        def stopped() -> bool:
            late = run.time_used > until
            run.hurried |= late
            return late or run.interrupted

        iterations = min(
            int(per_stop * sector.size * min(sector.size / 15, 1)) + 20, _MOST_ITERATIONS
        )
        better = improved(scenario, design, sector, seed, iterations, stopped)
        with reporting:
            finished[0] += sector.size
            run.report(done * finished[0] / stops)
        return better

    reporting = threading.Lock()
    seeds = run.random.integers(2**31, size=len(sectors)).tolist()
    sectors = parallel_map(improve_sector, list(zip(sectors, seeds, strict=True)))
    evaluation = evaluate_design(
        scenario, replace(design, routes=as_routes(scenario, design, sectors))
    )
    run.best_cost = min(run.best_cost, evaluation.total_cost)
    return evaluation


def _known_tours(result: Result) -> dict[int, list[Tour]] | None:
    """Return a result's tours to go on from, or None if they do not cover its part loads."""
    if result.design.routes is None:
        return None
    rest = {dc: part_loads(result.scenario, result.design, dc) for dc in result.design.opened}
    tours = dict[int, list[Tour]]()
    for dc, stops, loads, _ in result.design.routes:
        shared = tuple(
            stop
            for stop, load in zip(stops, loads, strict=True)
            if abs(load - rest[dc][stop]) < 1e-6 * rest[dc][stop]
        )
        if shared:
            tours.setdefault(dc, []).append(shared)
    visited = sum(len(tour) for own in tours.values() for tour in own)
    return tours if visited == sum(map(np.count_nonzero, rest.values())) else None


def _what_moved(routed: Result, relocated: Result, hurried_routes: bool, stopped: bool) -> str:
    """Return the notice that says what relocating saved and changed."""
    gain = routed.total_cost - relocated.total_cost
    if gain <= 0:
        until = " before it was stopped" if stopped else ""
        return f"Relocating found nothing cheaper than routing the original design{until}."
    change = network_change(routed, relocated).summary
    if hurried_routes:
        return (
            "The time limit cut short the routes of the original design, so the difference is no "
            f"measure of what relocating saves. Allow more time for that. {change}"
        )
    saved = (
        f"{routed.scenario.wording.cost(gain)} ({percent(gain / (abs(routed.total_cost) or gain))})"
    )
    return f"Relocating saves {saved} against routing the original design. {change}"
