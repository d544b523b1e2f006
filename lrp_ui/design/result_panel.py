"""The Design page's main panel: headline figures, the map, and what stands beside it."""

from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lrp_core.analysis.today import TODAY, Baseline
from lrp_core.classroom.curves import curve_remark
from lrp_core.figures.convergence import convergence
from lrp_core.model.evaluator import Evaluation
from lrp_core.reports.breakdown import PROPOSED
from lrp_core.reports.case_text import leading_case
from lrp_core.reports.route_summary import routes_against_lanes
from lrp_core.solvers.settings import step_name
from lrp_ui.design import map_panel, playback, today_form, watch
from lrp_ui.design.against_today import against_today, growth_line, limit_line, saving_line
from lrp_ui.design.changes import change_summary
from lrp_ui.design.run import (
    AGAINST_TODAY,
    CHART_HEIGHT,
    CONVERGENCE,
    EDIT_TODAY,
    beside_map_key,
    live_chart,
)
from lrp_ui.jobs.pool import Job
from lrp_ui.state.runs import Run
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import caveats, display, inputs
from lrp_ui.widgets.inputs import Binding, remembered
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.overview import (
    NO_MAP,
    case_figures,
    data_figures,
    design_figures,
    map_layout,
    stretch_toggle,
)
from lrp_ui.widgets.product_choice import chosen_product
from lrp_ui.widgets.stocking import one_product_lines
from lrp_ui.widgets.todays_cost import baseline_of_run

_WATCHED_HEIGHT, _WATCHED_MAP = 330, (240, 520)  # all of a watched run fits 1280 × 720
_BESIDE_A_TABLE = 0.55  # the most of the width that the map takes


def result_panel(work: WorkInProgress, run: Run | None, job: Job | None) -> None:
    """Show the run against today's network or with its replay, or else the data."""
    watched = run is not None and watch.is_watched(work, run)
    beside = CONVERGENCE if job or watched else _beside_map(work, run).value
    if run is not None and run.result.history and beside == CONVERGENCE:
        playback.follow_run(run.result)
        if watched:
            watch.settings_row(work)
        st.fragment(_replay, run_every=playback.frame_seconds())(work, run)
        return
    baseline = baseline_of_run(run) if run else Baseline()
    _figures(work, run, run.result.evaluation if run else None, baseline)
    left, right, size = _columns(work, run, beside, running=bool(job))
    if beside == EDIT_TODAY:
        _edit_today(work, left, right, size)
    elif run and beside == AGAINST_TODAY:
        with left:
            if baseline.result is None:
                map_panel.design_map(work, run.result.evaluation, size)
            else:
                map_panel.compared_map(work, baseline.result, run.result, _map_view().value, size)
        with right, st.container(key="stale_table" if work.stale else "current_table"):
            against_today(work, run, baseline)
    else:
        with left:
            _map(work, run, run.result.evaluation if run else None, size)
        with (
            right,
            st.container(
                height=(CHART_HEIGHT if job else size[0]) + 10,
                border=False,
                vertical_alignment="center",
            ),
        ):
            _without_history(run, job, beside)


def _beside_map(work: WorkInProgress, run: Run | None) -> Binding:
    choices = _choices(work, run)
    return remembered(beside_map_key(work), choices[0], choices)


def _choices(work: WorkInProgress, run: Run | None) -> list[str]:
    """Return what may stand beside the map. The Daskin sets as they come have only the curve."""
    entered = work.inputs
    if run.has_today if run else entered.today.dcs:
        return [AGAINST_TODAY, CONVERGENCE, EDIT_TODAY]
    editing = work.widget_values.get(beside_map_key(work)) == EDIT_TODAY
    as_it_came = entered.is_built_in and not (
        entered.wording.period or entered.today.dcs or editing
    )
    return [CONVERGENCE] if as_it_came else [CONVERGENCE, EDIT_TODAY]


def _map_view() -> Binding:
    return remembered("map_view", PROPOSED, map_panel.MAP_VIEWS)


def _columns(
    work: WorkInProgress, run: Run | None, beside: str, running: bool = False
) -> tuple[DeltaGenerator, DeltaGenerator, map_panel.Size]:
    """Return the columns, with their switches, and the size of a map that suits the data."""
    base, choices = work.inputs.preview, _choices(work, run)
    share, size = (
        map_layout(base, _BESIDE_A_TABLE) if AGAINST_TODAY in choices else map_layout(base)
    )
    left, right = st.columns([share, 1 - share], gap="medium" if choices[1:] else "small")
    hidden: dict[str, Any] = {"label_visibility": "collapsed"}
    if run and run.has_today and base.located:
        with left:
            fixed = {CONVERGENCE: PROPOSED, EDIT_TODAY: TODAY}.get(beside)
            view = _map_view()._replace(value=fixed) if fixed else _map_view()
            inputs.segments(
                "Map", map_panel.MAP_VIEWS, binding=view, disabled=bool(fixed), **hidden
            )
    if choices[1:]:
        with right:
            chosen = _beside_map(work, run)
            inputs.segments("Beside the map", choices, binding=chosen, disabled=running, **hidden)
    return left, right, size


def _edit_today(
    work: WorkInProgress, left: DeltaGenerator, right: DeltaGenerator, size: map_panel.Size
) -> None:
    with left:
        if work.inputs.data.located:
            today_form.dc_map(work, *size)
        else:
            st.info(NO_MAP, icon=":material/location_off:")
    with right:
        today_form.dc_inputs(work)
        today_form.show_todays_cost(work)


def _without_history(run: Run | None, job: Job | None, beside: str) -> None:
    if job is not None:
        live_chart(job)
    elif run is None and beside == AGAINST_TODAY:
        text = "Press **Run** to see what should change from today, and what that saves."
        st.info(text, icon=":material/savings:")
    elif run is None:
        st.info("Press **Run**, and watch the search converge here.", icon=":material/timeline:")
    elif run.result.routed:
        st.info(plain(routes_against_lanes(run.result)), icon=":material/route:")
        st.page_link("pages/routes.py", label="See its routes")
    elif run.result.bounded:
        st.info("The search was not kept with this result. Press **Run** to see it.")
    else:
        st.info("This network was priced as given. Press **Run** to search for a better one.")


def _replay(work: WorkInProgress, run: Run) -> None:
    """Show the figures, the map and the curve at the replay's current step."""
    result, watched = run.result, watch.is_watched(work, run)
    if not watched and _beside_map(work, run).value != CONVERGENCE:
        st.rerun()  # the choice was made inside this fragment
    step, last, playing = (
        playback.current_step(result),
        len(result.history) - 1,
        playback.is_playing(),
    )
    evaluation = result.evaluation if step == last else result.evaluation_at(step)
    baseline = Baseline() if watched else baseline_of_run(run)
    _figures(work, run, evaluation, baseline, result.history[step].lower_bound, brief=watched)
    if watched:
        (on_chart, on_map), size = st.columns(2), _WATCHED_MAP
    else:
        on_map, on_chart, size = _columns(work, run, CONVERGENCE)
    with on_map:
        if watched and last:
            playback.controls(result, step, evaluation, stepping=True)
        _map(work, run, evaluation, size, watched, playing)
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
        if chosen_product(result.scenario) is not None:
            st.caption("The search and its bound are for all products together.")
        if not watched:
            with st.container(gap=None):
                if last:
                    playback.controls(result, step, evaluation, stepping=False)
                stretch_toggle()
    settings = run.solver.settings
    remark = curve_remark(result, settings.random_start, mutates=settings.mutation_rate != 0)
    if step == last and remark and chosen_product(result.scenario) is None:
        on_chart.caption(plain(remark))


def _figures(
    work: WorkInProgress,
    run: Run | None,
    evaluation: Evaluation | None,
    baseline: Baseline,
    bound: float = 0,
    brief: bool = False,
) -> None:
    """Show the headline figures of the design on the map, or of the data if there is none."""
    with st.container(key="stale_figures" if run and work.stale else "figures", gap="xsmall"):
        if run is None or evaluation is None:
            data = work.inputs.preview
            data_figures(data, work.inputs.wording, chosen_product(data))
            return
        result = run.result
        if evaluation is not result.evaluation:
            result = replace(result, evaluation=evaluation, lower_bound=bound)
        if (product := chosen_product(result.scenario)) is not None:
            before = run.before.by_product.get(product) if run.before else None
            design_figures(evaluation.by_product[product], "", before)
            one_product_lines(result, product, reason=result is run.result)
        elif case := None if brief else leading_case(result, baseline):
            case_figures(case, result.quality)
        else:
            design_figures(evaluation, result.quality, None if brief else run.before)
        if result is run.result and not brief:
            if product is None:
                saving_line(run, baseline)
                limit_line(work, result)
                growth_line(result)
            change_summary(run, product)
        caveats.placeholders([run.result.scenario])
        if not brief:
            caveats.freight_check(run.result.scenario)


def _map(
    work: WorkInProgress,
    run: Run | None,
    evaluation: Evaluation | None,
    size: map_panel.Size,
    watched: bool = False,
    playing: bool = False,
) -> None:
    if run is None or evaluation is None:
        map_panel.data_map(work, size)
        return
    # Beside a network today, "opened" and "closed" would be taken to mean since today.
    before = None if watched or run.has_today else run.before
    map_panel.design_map(work, evaluation, size, before, legend=not watched, playing=playing)
