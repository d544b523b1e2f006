"""The headline figures and the map beside the convergence chart, with the replay."""

import time
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from lrp_core.figures import maps
from lrp_core.figures.convergence import convergence
from lrp_core.figures.style import Figure
from lrp_core.model.errors import InputError
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.result import Result
from lrp_core.solvers.settings import step_name
from lrp_ui.design.changes import against_today, change_summary
from lrp_ui.design.picking import picked
from lrp_ui.design.run import CHART_HEIGHT, live_chart
from lrp_ui.jobs.pool import Job
from lrp_ui.state.desk import Desk
from lrp_ui.state.runs import Run
from lrp_ui.state.session import memory
from lrp_ui.widgets import caveats, display, inputs
from lrp_ui.widgets.fields import plain_label
from lrp_ui.widgets.inputs import Owner, kept
from lrp_ui.widgets.overview import NO_MAP, data_figures, design_figures, stretch_toggle

_COLUMNS = [3, 2]
_MOST_FRAMES = 30
_FRAME_SECONDS = 0.4


def stage(desk: Desk, run: Run | None, job: Job | None) -> None:
    if run is not None and run.result.history:
        state = memory()
        if state.get("replayed") is not run:
            state |= {"replayed": run, "step": len(run.result.history) - 1}
        state["playing"] = False
        _replay(desk, run)
        return
    evaluation = run.result.evaluation if run else None
    _figures(desk, run, evaluation)
    left, right = st.columns(_COLUMNS)
    with left:
        _map(desk, run, evaluation)
    with right, st.container(height=CHART_HEIGHT + 10, border=False, vertical_alignment="center"):
        if job is not None:
            live_chart(job)
        elif run is None:
            st.info(
                "Press **Run**, and watch the search converge here.", icon=":material/timeline:"
            )
        else:
            st.info("This network was priced as given. Press **Run** to search for a better one.")


@st.fragment
def _replay(desk: Desk, run: Run) -> None:
    state, result = memory(), run.result
    last, name = len(result.history) - 1, step_name(result.method)
    if state["playing"]:
        state["step"] = _next_step(result, state["step"])
        state["playing"] = state["step"] < last
    step = max(state["step"], 0)
    evaluation = result.evaluation if step == last else result.evaluation_at(step)
    _figures(desk, run, evaluation, result.history[step].lower_bound)
    left, right = st.columns(_COLUMNS)
    with left:
        _map(desk, run, evaluation)
    with right:
        marked, stretched = None if step == last else step, kept("stretched", False).value
        chart = convergence(
            result.history, name, CHART_HEIGHT - 85, marked, stretched, result.scenario.terms
        )
        display.chart(chart, "curve", "Best cost, population mean and lower bound of the run")
        with st.container(gap=None):
            if last:
                _controls(name, step, last, evaluation)
            stretch_toggle()
    if state["playing"]:
        time.sleep(_FRAME_SECONDS)
        st.rerun(scope="fragment")


def _figures(desk: Desk, run: Run | None, evaluation: Evaluation | None, bound: float = 0) -> None:
    """Of the design on the map, which in a replay is not the run's last."""
    with st.container(key="stale_figures" if run and desk.stale else "figures", gap="xsmall"):
        if run is None or evaluation is None:
            shown = desk.draft.base
            with suppress(InputError):
                shown = desk.draft.scenario
            data_figures(shown, desk.draft.terms)
            return
        result = run.result
        if evaluation is not result.evaluation:
            result = replace(result, evaluation=evaluation, lower_bound=bound)
        design_figures(evaluation, result.quality, run.before)
        current = desk.as_it_stands(run.result)
        caveats.placeholders([current.scenario])
        if result is run.result:
            against_today(run, current)
            change_summary(run)


def _controls(name: str, step: int, last: int, evaluation: Evaluation | None) -> None:
    state = memory()
    playing = state["playing"]
    with st.container(horizontal=True, vertical_alignment="center"):
        label, icon = ("Pause", "pause") if playing else ("Replay", "replay")
        toggled = {"playing": not playing, "step": -1 if step == last else step}
        st.button(
            label, icon=f":material/{icon}:", key="replay", on_click=lambda: state.update(toggled)
        )
        best = (
            f"best {plain_label(evaluation.scenario.terms.round_money(evaluation.total_cost))}"
            if evaluation
            else "no design yet"
        )
        owner = Owner("replay_step", step, lambda chosen: state.update(step=chosen))
        inputs.slider(
            f"{name} {step:,} of {last:,}: {best}",
            0,
            last,
            format="%,d",
            disabled=playing,
            owner=owner,
        )


def _next_step(result: Result, step: int) -> int:
    """Every step of a short run; of a long one, those that found a better design."""
    last = len(result.history) - 1
    found = [at for at, _ in result.milestones]
    frames = range(last) if last <= _MOST_FRAMES else found[:: 1 + len(found) // _MOST_FRAMES]
    return min((frame for frame in frames if frame > step), default=last)


def _map(desk: Desk, run: Run | None, evaluation: Evaluation | None) -> None:
    base, state = desk.draft.base, memory()
    if not base.located:
        st.info(NO_MAP, icon=":material/location_off:")
        return
    shown, before = evaluation or base, run.before if run else None
    if state.get("mapped") is not shown:  # a large map takes longer to build than the page
        figure: Figure = (
            maps.design_map(evaluation, CHART_HEIGHT, 640, before=before)
            if evaluation
            else maps.scenario_map(base, CHART_HEIGHT)
        )
        state |= {"mapped": shown, "map_figure": figure}

    def pick() -> None:
        state["picked"] = (base.sites.ids, *display.clicked("map"))

    alt = "Map of the DCs and their customers" if evaluation else "Map of the customers and sites"
    display.chart(state["map_figure"], "map", alt, on_select=pick, selection_mode="points")
    ids, site, customer = state.get("picked", (None, None, None))
    if ids is base.sites.ids:
        picked(desk, site, customer)
