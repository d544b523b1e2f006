"""Starting a solve from the Design page, and drawing its curve while it runs."""

import math
from contextlib import nullcontext
from typing import NamedTuple

import streamlit as st

from lrp_core.analysis.batch import Solver
from lrp_core.figures.convergence import convergence
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.result import Progress
from lrp_core.model.scenario import Scenario
from lrp_core.solvers.settings import step_name
from lrp_core.wording.numbers import amount
from lrp_ui.jobs.pool import Job
from lrp_ui.jobs.turns import PAGE_TURNS
from lrp_ui.state.session import AUTOSAVER, current_work, session_cache
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import display
from lrp_ui.widgets.fields import plain_label
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.running import is_crowded, submit, waiting_text

KEY, WATCHING = "design", "watching"
AGAINST_TODAY, CONVERGENCE, EDIT_TODAY = "Against today", "Convergence", "Edit today's"
CHART_HEIGHT = 430
# Most runs end within a frame. Their history is drawn over this time, so that it can be seen.
_SHORTEST_SHOWING = 0.8
# On a busy server, waiting these seconds for the result saves drawing the page once more.
_WAIT_IN_A_CROWD = 3.0


class Request(NamedTuple):
    """What a job was asked to solve, and how."""

    scenario: Scenario
    solver: Solver


def start(work: WorkInProgress, watching: bool = False) -> None:
    """Submit the current inputs to the pool. With `watching`, the run is then played back."""
    work.widget_values.pop(WATCHING, None)
    if work.widget_values.get(beside_map_key(work)) == EDIT_TODAY:
        del work.widget_values[beside_map_key(work)]
    if watching:
        work.widget_values[WATCHING] = session_cache()["autoplay"] = True
    request = Request(work.inputs.scenario, work.solver)
    data_set, entered, baseline = work.current, work.inputs, work.baseline()

    def task(job: Job) -> bool:
        # A short solve needs the GIL between its kernels, and takes twice as long beside a page.
        with PAGE_TURNS.turn("solve") if is_crowded() else nullcontext():
            result = request.solver.solve(request.scenario, job, job.history.append)
        # Recorded here, so that the result is there whichever page is open by then.
        work.record(data_set, entered, result, baseline)
        AUTOSAVER.save_soon(work)
        return True

    work.jobs[KEY] = submit(task, request, [request.solver.method])
    if is_crowded() and not work.jobs[KEY].compiling:
        PAGE_TURNS.wait(work.jobs[KEY].done, _WAIT_IN_A_CROWD)


def beside_map_key(work: WorkInProgress) -> str:
    """Return the key of this data set's choice of what stands beside the map."""
    return f"beside_map_{work.data_set_name}"


def live_job(work: WorkInProgress) -> Job | None:
    """Return the solve's job while it runs or its curve is still being animated."""
    job = work.jobs.get(KEY)
    return job if job is not None and _is_live(job) else None


def failure(work: WorkInProgress) -> Exception | None:
    """Return the last run's error, unless the inputs have changed since."""
    job = work.jobs.get(KEY)
    if job is None or not isinstance(job.inputs, Request):
        return None
    return job.error if job.inputs.scenario is work.inputs.scenario else None


def live_chart(job: Job) -> None:
    """Show the job's curve in a fragment that redraws itself."""
    pause = _pause(job)
    st.fragment(_draw_frame, run_every=pause)(job, pause)


def _pause(job: Job) -> float:
    """Return the seconds between frames. Drawing slows the search, so long runs draw less."""
    return 1.0 if is_crowded() or job.seconds > 3 else 0.25


def _is_live(job: Job) -> bool:
    if not job.done.is_set():
        return True
    return bool(job.outcome) and job.seconds < _SHORTEST_SHOWING and not is_crowded()


def _draw_frame(job: Job, pause: float) -> None:
    if not _is_live(job) or _pause(job) > pause:
        st.rerun()
    assert isinstance(job.inputs, Request)
    share, step = min(job.seconds / _SHORTEST_SHOWING, 1), step_name(job.inputs.solver.method)
    history = job.history[: math.ceil(share * len(job.history))]
    if job.started is None:
        st.info(waiting_text(job), icon=":material/hourglass_top:")
        return
    wording = current_work().inputs.wording
    if current_work().widget_values.get(WATCHING):  # the curve would give the playback away
        st.progress(
            job.history[-1].fraction if job.history else 0.0,
            "Running. The playback starts in a moment.",
        )
        return
    chart = convergence(
        history,
        step,
        CHART_HEIGHT - 55,
        stretched=remembered("stretched", False).value,
        wording=wording,
    )
    display.steady_chart(chart, "", "The run's best cost and lower bound so far")
    limit = min(job.inputs.solver.time_limit or job.time_cap, job.time_cap)
    if history and history[-1].best_cost is not None:
        st.progress(history[-1].fraction, _caption(history[-1], step, wording))
    else:
        no_design_yet = (
            f"No feasible design yet: the limits are tight. Trying for up to {amount(limit)} s."
        )
        st.progress(min(job.seconds / limit, 1.0), no_design_yet if history else "Preparing…")


def _caption(last: Progress, step: str, wording: Wording) -> str:
    best, bound = wording.money(last.best_cost), wording.money(last.lower_bound)
    return plain_label(f"{step} {last.step:,}: best {best}, bound {bound}")
