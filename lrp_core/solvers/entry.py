"""`solve`: the one way in to every method."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from numbers import Integral, Real
from typing import TYPE_CHECKING

import numpy as np

from lrp_core.model.coefficients import least_conceivable_cost
from lrp_core.model.design import Design
from lrp_core.model.errors import InfeasibleError, InputError, unknown
from lrp_core.model.evaluator import evaluate_design
from lrp_core.model.feasibility import check_totals, no_combination
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.result import Progress, Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.stop import Stop
from lrp_core.model.terms.freight import lanes
from lrp_core.model.terms.products import check_whole
from lrp_core.solvers.jit.warm_up import kernels_for, load_method
from lrp_core.solvers.loosening import tried_remedy
from lrp_core.solvers.run import Run, as_design
from lrp_core.solvers.settings import DEFAULT_METHOD, METHODS, GASettings, methods_with_blocks
from lrp_core.solvers.workers import solving

if TYPE_CHECKING:
    from lrp_core.solvers.problem import Problem

_REMEDY_SECONDS = 10.0  # for all the trials
_TRIAL_SECONDS = 3.0  # of each search that tries a remedy
ANY_GAP = 0.999  # a target gap at which a search ends with about its first design


def solve(
    scenario: Scenario,
    method: str = DEFAULT_METHOD,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    settings: GASettings | None = None,
    stop: Stop | None = None,
    progress: Callable[[Progress], object] | None = None,
    target_gap: float | None = None,
) -> Result:
    """Find a design and a lower bound on the cost of every design.

    The time limit, in seconds, and `stop`, such as a `threading.Event`, end the search with the
    best design so far. So does a `target_gap`, such as 0.005 for a design that is proven to be
    within 0.5% of optimal. `progress` is called after each step. Raises InfeasibleError if no
    feasible design is found.
    """
    check_options(method, seed, time_limit, target_gap)
    try:
        return solve_without_remedy(
            scenario, method, seed, time_limit, settings, stop, progress, target_gap
        )
    except InfeasibleError as error:
        ends = time.monotonic() + min(_REMEDY_SECONDS, time_limit or math.inf)
        if error.proven and (remedy := tried_remedy(scenario, partial(_any_design, ends, stop))):
            raise InfeasibleError(f"{error.reason} {remedy}") from None
        raise


def _any_design(ends: float, stop: Stop | None, scenario: Scenario) -> Result | None:
    """Return the first design that a short search finds before the clock shows `ends`."""
    if (seconds := min(_TRIAL_SECONDS, ends - time.monotonic())) <= 0:
        return None
    try:
        return solve_without_remedy(scenario, "exact", 0, seconds, None, stop, None, ANY_GAP)
    except InfeasibleError:
        return None


def reason_against(scenarios: Sequence[Scenario], stop: Stop | None) -> tuple[int, str]:
    """Return the first scenario that a short search proves impossible and why, or no reason."""
    ends = time.monotonic() + _REMEDY_SECONDS
    for at, scenario in enumerate(scenarios):
        if (seconds := min(_TRIAL_SECONDS, ends - time.monotonic())) <= 0:
            break
        try:
            solve(scenario, "exact", 0, seconds, stop=stop, target_gap=ANY_GAP)
        except InfeasibleError as error:
            if error.proven:
                return at, error.reason
    return 0, ""


def solve_without_remedy(
    scenario: Scenario,
    method: str,
    seed: int,
    time_limit: float | None,
    settings: GASettings | None,
    stop: Stop | None,
    progress: Callable[[Progress], object] | None,
    target_gap: float | None,
) -> Result:
    """Solve as `solve` does, but try no way out of an impossible scenario."""
    check_whole(scenario, "Solve that one.")
    check_method(scenario, method)
    check_totals(scenario)
    # Kernels load, or compile, before the clock starts.
    module = load_method(kernels_for(method, scenario.has_products))
    if not scenario.has_products:
        import_module("lrp_core.solvers.formulation")
    run = Run(int(seed), time_limit, stop, progress, target_gap, -least_conceivable_cost(scenario))
    notices: list[str] = []
    with run.watched(), solving():
        if scenario.has_products:
            milestones = module.search(scenario, method, run, settings or GASettings())
        else:
            notices = _search(scenario, method, run, settings or GASettings())
            milestones = [(step, as_design(scenario, *it)) for step, it in run.milestones.items()]
    evaluation = evaluate_design(scenario, tidied(scenario, _best(scenario, milestones, run)))
    if milestones:
        milestones[-1] = (milestones[-1][0], evaluation.design)
    result = Result(
        evaluation,
        run.bound_on(evaluation.total_cost),
        method,
        int(seed),
        run.seconds,
        history=tuple(run.history),
        milestones=tuple(milestones),
        notices=tuple(notices),
        entered=entered_options(time_limit, target_gap, settings or GASettings()),
    )
    return replace(
        result, cut_short=bool(run.halt[0] or run.hurried) and result.status != "optimal"
    )


def _search(scenario: Scenario, method: str, run: Run, settings: GASettings) -> list[str]:
    """Run a method on a scenario without products, and return the notices for its result."""
    from lrp_core.solvers.formulation import build_problem
    from lrp_core.solvers.problem import simple_bound

    if (problem := build_problem(scenario, run.halt)) is None:
        return []
    if scenario.promised:
        from lrp_core.solvers.coverage import check_coverage

        check_coverage(scenario, problem, run)
    run.raise_bound(simple_bound(problem))
    load_method(method).search(problem, run, settings)
    if run.milestones or not _rescue(scenario, problem, run):
        return []
    return [
        f"{METHODS[method].label} found no feasible design. "
        "This one comes from the search for the lower bound."
    ]


def check_method(scenario: Scenario, method: str) -> None:
    """Raise InputError if a method cannot take the scenario's products."""
    if scenario.has_products and not METHODS[method].takes_products:
        label = METHODS[method].label
        raise InputError(f"{label} cannot take products. Choose {methods_with_blocks()}.")


def check_options(
    method: str, seed: int, time_limit: float | None, target_gap: float | None = None
) -> None:
    """Raise InputError unless the method, the seed and the limits are valid."""
    if method not in METHODS:
        raise InputError(unknown("method", method, METHODS))
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed must be a whole number of 0 or more, not {seed}.")
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit > 0):
        raise InputError(f"The time limit must be a number of seconds above 0, not {time_limit}.")
    if target_gap is not None and not (isinstance(target_gap, Real) and 0 <= float(target_gap) < 1):
        raise InputError(
            f"The target gap must be a share from 0 to below 1, such as 0.005 for 0.5%, "
            f"not {target_gap}."
        )


def entered_options(
    time_limit: float | None, target_gap: float | None, settings: GASettings
) -> dict[str, float]:
    """Return the options that were given, as plain numbers that a saved scenario can hold."""
    given = {"time_limit": time_limit, "target_gap": target_gap, **vars(settings)}
    return {
        key: value if isinstance(value, int) else float(value)
        for key, value in given.items()
        if value is not None and value is not False and math.isfinite(value)
    }


def _rescue(scenario: Scenario, problem: "Problem", run: Run) -> bool:
    """Look for any design after a search that found none, and return whether there is one.

    Raise InfeasibleError if it is proven that there is none.
    """
    from lrp_core.solvers.methods.exact import settle_feasibility
    from lrp_core.solvers.proof.bounding import start_tree

    if run.lower_bound < problem.ceiling and not run.interrupted:
        tree = start_tree(problem, run)
        settle_feasibility(tree, run, brief=True)
        if tree.update(run):
            run.report(1.0)
            return True
    if run.lower_bound >= problem.ceiling:
        raise InfeasibleError(no_combination(scenario))
    return False


def _best(scenario: Scenario, milestones: list[tuple[int, Design]], run: Run) -> Design:
    """Return the run's best design or, if it was cut short without one, a greedy design."""
    if milestones:
        return milestones[-1][1]
    if not run.halt[0]:
        raise run.no_design()
    from lrp_core.solvers.greedy_start import greedy_design

    if scenario.has_products or (design := greedy_design(scenario)) is None:
        raise run.no_design()
    return design


def tidied(scenario: Scenario, design: Design) -> Design:
    """Return the design with each customer without demand at its nearest DC in reach.

    Such customers cost nothing anywhere, so a search leaves them at any DC.
    """
    idle = np.flatnonzero((scenario.demand == 0) & (scenario.pins == UNPINNED))
    if not len(idle) or not len(design.opened) or scenario.has_products:
        return design
    assigned = design.assigned.copy()
    for customers in np.array_split(idle, math.ceil(len(idle) * len(design.opened) / 1e6)):
        options = lanes(scenario, customers[:, None], design.opened[None, :])
        usable = options.allowed & scenario.sourcing.allowed[design.opened].any(axis=1)
        nearest, reached = np.where(usable, options.distance, np.inf).argmin(1), usable.any(axis=1)
        assigned[customers[reached]] = design.opened[nearest[reached]]
    return replace(design, assigned=assigned)
