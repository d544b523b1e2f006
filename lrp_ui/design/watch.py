"""Choosing the method, and watching a GA at a pace that a class can follow."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from lrp_core.model.result import Progress
from lrp_core.solvers.settings import GA_DEFAULTS
from lrp_ui.design import run
from lrp_ui.sidebar.search import ga_field, method_input
from lrp_ui.state.runs import Run
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import remembered

WATCHED = "ga-plain"
_MOST_OVERLAID = 4


def method_and_watch(work: WorkInProgress, ready: bool) -> None:
    """Draw the choice of method and the button that starts a watched run."""
    method_input(work, "top", label_visibility="collapsed", width=190)
    if work.inputs.data.has_products:  # the plain GA takes none
        return
    tip = "Runs the plain GA, and plays its run back at a pace that a room can follow."
    if st.button("Watch a GA", icon=":material/visibility:", help=tip, disabled=not ready):
        _watch(work)


def is_watched(work: WorkInProgress, shown: Run) -> bool:
    """Return whether this run was started with Watch a GA."""
    return shown.result.method == WATCHED and bool(work.widget_values.get(run.WATCHING))


def settings_row(work: WorkInProgress) -> None:
    """Draw the GA's main settings above a watched run."""

    def change(name: str, value: Any) -> None:
        work.set_solver(settings=replace(work.solver.settings, **{name: value}))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in ("population", "mutation_rate", "selection_pressure"):
            ga_field(WATCHED, work.solver.settings, name, partial(change, name), "watch", width=150)
        if st.button("Watch again", icon=":material/visibility:"):
            _watch(work)
        inputs.toggle("Overlay earlier runs", binding=remembered("overlaid", True))


def overlays(work: WorkInProgress, shown: Run) -> dict[str, tuple[Progress, ...]]:
    """Return the histories of earlier plain GA runs of this scenario, named by their settings."""
    problem, found = shown.result.scenario.fingerprint, dict[str, tuple[Progress, ...]]()
    for other in reversed(work.runs if remembered("overlaid", True).value else []):
        if other.result.method == WATCHED and other.result.scenario.fingerprint == problem:
            ours, theirs = _settings(shown), _settings(other)
            if differences := ", ".join(
                f"{name} {theirs[name]:g}" for name in ours if ours[name] != theirs[name]
            ):
                found.setdefault(f"Best with {differences}", other.result.history)
    return dict(list(found.items())[:_MOST_OVERLAID])


def _settings(of: Run) -> dict[str, float]:
    breeding = of.solver.settings.filled(GA_DEFAULTS[WATCHED])._asdict() | {"seed": of.solver.seed}
    return {
        name.removesuffix("_rate").removeprefix("selection_"): v for name, v in breeding.items()
    }


def _watch(work: WorkInProgress) -> None:
    if run.live_job(work) is None and not (work.inputs.faults or inputs.why_blocked()):
        work.set_solver(method=WATCHED)
        run.start(work, watching=True)
    st.rerun()
