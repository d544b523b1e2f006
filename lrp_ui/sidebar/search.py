"""The method, and the settings of the genetic algorithms."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from lrp_core.entered.keys import MAX_SEED, OPTIONS
from lrp_core.solvers.settings import GA_DEFAULTS, METHODS, GASettings
from lrp_core.wording.numbers import per_cent_as_share
from lrp_ui.state import workspace
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import Binding

_GA_FIELDS: dict[str, tuple[float, str]] = {  # the step and the help of each
    "population": (10, "Designs in each generation."),
    "generations": (100, "The most generations to breed."),
    "crossover_rate": (0.05, "Chance that two parents are mixed."),
    "mutation_rate": (0.01, "Chance that a design is mutated."),
    "selection_pressure": (1, "Each parent is the best of this many, drawn at random."),
}
SOLVER = "solver"  # the name of these fields together
_SHORTEST_LIMIT = 0.01


def solver_inputs(work: WorkInProgress) -> None:
    """Draw the fields for the method, its settings, the seed, and when a run ends."""
    with inputs.keeping_blockers(SOLVER):
        _solver_fields(work)


def _solver_fields(work: WorkInProgress) -> None:
    solver = work.solver
    method_input(work, "input")
    if solver.method in GA_DEFAULTS:

        def change(name: str, value: Any) -> None:
            work.set_solver(settings=replace(work.solver.settings, **{name: value}))

        ga_inputs(solver.method, solver.settings, change, "input")
    inputs.number(
        "Seed",
        0,
        MAX_SEED,
        help="The same seed gives the same result, unless the time limit cuts the run short.",
        binding=Binding("input_seed", solver.seed, lambda seed: work.set_solver(seed=seed)),
    )
    left, right = st.columns(2, wrap=False, vertical_alignment="top")
    with left:
        _time_limit_input(work)
    with right:
        _target_gap_input(work)


def _time_limit_input(work: WorkInProgress) -> None:
    cap = max(workspace.time_cap(), 1.0)
    limit = min(max(float(work.solver.time_limit or cap), _SHORTEST_LIMIT), cap)
    inputs.number(
        "Time limit (seconds)",
        _SHORTEST_LIMIT,
        float(cap),
        step=10.0,
        format="%g",
        help="For each solve. The best design so far is kept.",
        binding=Binding(
            "input_time_limit", limit, lambda seconds: work.set_solver(time_limit=seconds)
        ),
    )


def _target_gap_input(work: WorkInProgress) -> None:
    def commit(per_cent: float | None) -> None:
        work.set_solver(target_gap=per_cent_as_share(per_cent) if per_cent else None)

    share = work.solver.target_gap
    inputs.number(
        "Target gap (%)",
        0.0,
        100 * OPTIONS["target_gap"].maximum,
        step=0.1,
        format="%g",
        placeholder="none",
        help="A run or a sweep's point ends once it is proven this near optimal; 0 turns that off. "
        "Studies of small differences in cost, such as the tornado, do not use it.",
        binding=Binding("input_target_gap", round(100 * share, 10) if share else None, commit),
    )


def method_input(work: WorkInProgress, place: str, **options: Any) -> None:
    """Draw the choice of method. `place` tells apart several on one page."""
    labels = {
        name: method.label + ("" if _is_fit(work, name) else " (no products)")
        for name, method in METHODS.items()
    }
    inputs.select(
        "Method",
        sorted(METHODS, key=lambda name: not _is_fit(work, name)),
        format_func=labels.__getitem__,
        help=METHODS[work.solver.method].help,
        binding=Binding(
            f"{place}_method", work.solver.method, lambda method: work.set_solver(method=method)
        ),
        **options,
    )


def block_unfit_method(work: WorkInProgress) -> None:
    """Block Run if the method is a classroom one, and the data has products."""
    if not _is_fit(work, work.solver.method):
        others = " or ".join(each.label for each in METHODS.values() if each.takes_products)
        inputs.block_run(
            f"{METHODS[work.solver.method].label} is a classroom method, and cannot take products. "
            f"Choose {others} as the method, at the top of the Design page."
        )


def _is_fit(work: WorkInProgress, method: str) -> bool:
    return METHODS[method].takes_products or not work.inputs.data.has_products


def ga_field(
    method: str,
    settings: GASettings,
    name: str,
    commit: Callable[[Any], object],
    place: str,
    **options: Any,
) -> None:
    """Draw the field for one GA setting, showing the method's default where none is set."""
    (step, tip), option = _GA_FIELDS[name], OPTIONS[name]
    low, high = option.kind(option.minimum), option.kind(option.maximum)
    binding = Binding(
        f"{place}_{name}", option.kind(getattr(settings.filled(GA_DEFAULTS[method]), name)), commit
    )
    inputs.number(option.label, low, high, step=step, help=tip, binding=binding, **options)


def ga_inputs(
    method: str, settings: GASettings, change: Callable[[str, Any], object], place: str
) -> None:
    """Draw the fields for all the settings that this GA has."""
    for name in _GA_FIELDS:
        if (method, name) != ("ga-paper", "selection_pressure"):
            ga_field(method, settings, name, partial(change, name), place)
    if method == "ga-paper":
        inputs.checkbox(
            "All-random start",
            help="The paper fills half of the first population with the lower bound's solution.",
            binding=Binding(
                f"{place}_random", settings.random_start, partial(change, "random_start")
            ),
        )
