"""The Design page's main panel: headline figures, map and convergence chart."""

from dataclasses import replace

import streamlit as st

from lrp_core.classroom.curves import curve_remark
from lrp_core.figures import maps
from lrp_core.figures.convergence import convergence
from lrp_core.figures.style import Figure
from lrp_core.model.evaluator import Evaluation
from lrp_core.reports.route_summary import routes_against_lanes
from lrp_core.solvers.settings import step_name
from lrp_ui.design import playback, watch
from lrp_ui.design.changes import against_today, change_summary
from lrp_ui.design.picking import backup_line, picked
from lrp_ui.design.run import CHART_HEIGHT, live_chart
from lrp_ui.jobs.pool import Job
from lrp_ui.state.runs import Run
from lrp_ui.state.session import session_cache
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import caveats, display
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.overview import NO_MAP, data_figures, design_figures, stretch_toggle

_COLUMNS = [3, 2]
_WATCHED_HEIGHT, _WATCHED_MAP_HEIGHT = 330, 255  # all of a watched run fits 1280 × 720


def result_panel(work: WorkInProgress, run: Run | None, job: Job | None) -> None:
    """Show the run with its replay, or else the data with any running job's curve."""
    if run is not None and run.result.history:
        playback.follow_run(run.result)
        if watch.is_watched(work, run):
            watch.settings_row(work)
        st.fragment(_replay, run_every=playback.frame_seconds())(work, run)
        return
    evaluation = run.result.evaluation if run else None
    _figures(work, run, evaluation)
    left, right = st.columns(_COLUMNS)
    with left:
        _map(work, run, evaluation)
    with right, st.container(height=CHART_HEIGHT + 10, border=False, vertical_alignment="center"):
        if job is not None:
            live_chart(job)
        elif run is None:
            st.info(
                "Press **Run**, and watch the search converge here.", icon=":material/timeline:"
            )
        elif run.result.routed:
            st.info(plain(routes_against_lanes(run.result)), icon=":material/route:")
            st.page_link("pages/routes.py", label="See its routes")
        else:
            st.info("This network was priced as given. Press **Run** to search for a better one.")


def _replay(work: WorkInProgress, run: Run) -> None:
    """Show the figures, the map and the curve at the replay's current step."""
    result, step, watched = (
        run.result,
        playback.current_step(run.result),
        watch.is_watched(work, run),
    )
    last, playing = len(result.history) - 1, playback.is_playing()
    evaluation = result.evaluation if step == last else result.evaluation_at(step)
    _figures(work, run, evaluation, result.history[step].lower_bound, brief=watched)
    on_map, on_chart = st.columns(2)[::-1] if watched else st.columns(_COLUMNS)
    with on_map:
        if watched and last:
            playback.controls(result, step, evaluation, stepping=True)
        _map(work, run, evaluation, watched, playing)
        if watched:
            stretch_toggle()
    with on_chart:
        chart = convergence(
            result.history,
            step_name(result.method),
            _WATCHED_HEIGHT if watched else CHART_HEIGHT - 115,
            None if step == last else step,
            remembered("stretched", False).value,
            result.scenario.wording,
            watch.overlays(work, run) if watched else None,
            watched=watched,
        )
        if watched:
            chart["layout"]["font"] = {"size": 15}
        alt = "Best cost, population mean and lower bound of the run"
        display.steady_chart(chart, "curve", alt)
        if not watched:
            with st.container(gap=None):
                if last:
                    playback.controls(result, step, evaluation, stepping=False)
                stretch_toggle()
    settings = run.solver.settings
    remark = curve_remark(result, settings.random_start, mutates=settings.mutation_rate != 0)
    if step == last and remark:
        on_chart.caption(plain(remark))


def _figures(
    work: WorkInProgress,
    run: Run | None,
    evaluation: Evaluation | None,
    bound: float = 0,
    brief: bool = False,
) -> None:
    """Show the headline figures of the design on the map, or of the data if there is none."""
    with st.container(key="stale_figures" if run and work.stale else "figures", gap="xsmall"):
        if run is None or evaluation is None:
            data_figures(work.inputs.preview, work.inputs.wording)
            return
        result = run.result
        if evaluation is not result.evaluation:
            result = replace(result, evaluation=evaluation, lower_bound=bound)
        design_figures(evaluation, result.quality, None if brief else run.before)
        caveats.placeholders([run.result.scenario])
        if result is run.result and not brief:
            against_today(run)
            change_summary(run)


def _map(
    work: WorkInProgress,
    run: Run | None,
    evaluation: Evaluation | None,
    watched: bool = False,
    playing: bool = False,
) -> None:
    """Show the map of a design or of the data, with the controls for a clicked place."""
    base, state = work.inputs.preview, session_cache()
    if not base.located:
        st.info(NO_MAP, icon=":material/location_off:")
        return
    unsolved = (
        work.inputs.data,
        base.status.tobytes(),
        base.demand.tobytes(),
        base.effective_suppliers.to_rows(),
    )
    shown = (evaluation.scenario, evaluation.design, watched) if evaluation else unsolved
    before, size = (
        run.before if run and not watched else None,
        (_WATCHED_MAP_HEIGHT, 420) if watched else (CHART_HEIGHT, 640),
    )
    if state.get("mapped") != shown:  # a large map takes longer to build than the page
        figure: Figure = (
            maps.design_map(evaluation, *size, before=before)
            if evaluation
            else maps.scenario_map(base, size[0])
        )
        if watched:
            figure["layout"]["showlegend"] = False
        state |= {"mapped": shown, "map_figure": figure}

    def pick() -> None:
        state["picked"] = (base.sites.ids, *display.clicked("map"))

    alt = "Map of the DCs and their customers" if evaluation else "Map of the customers and sites"
    if playing:
        display.steady_chart(state["map_figure"], "map", alt)
        return
    ids, site, customer = state.get("picked", (None, None, None))
    site, customer = (site, customer) if ids is base.sites.ids else (None, None)
    figure, backed = state["map_figure"], _has_backups(evaluation, customer)
    if evaluation and backed and customer is not None:
        figure = maps.with_backups(figure, evaluation, customer)
    display.steady_chart(figure, "map", alt, on_select=pick, selection_mode="points")
    if evaluation and backed and customer is not None:
        backup_line(evaluation, customer)
    picked(work, site, customer)


def _has_backups(evaluation: Evaluation | None, customer: int | None) -> bool:
    if evaluation is None or customer is None or not evaluation.scenario.failing:
        return False
    return bool(evaluation.design.served[customer : customer + 1].any())
