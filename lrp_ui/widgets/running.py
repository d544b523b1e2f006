"""Starting a visitor's work in the pool, and showing how far it is."""

import os
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypeVar

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.model.errors import InputError
from lrp_core.model.result import Result
from lrp_core.model.wording import amount
from lrp_core.solvers.jit.cache import is_compiled
from lrp_core.solvers.jit.warm_up import warm_up
from lrp_core.solvers.settings import METHODS
from lrp_ui.jobs.pool import Job, Pool
from lrp_ui.state import workspace
from lrp_ui.state.desk import current_desk
from lrp_ui.widgets.messages import show_error

Outcome = TypeVar("Outcome")

POOL = Pool(max(1, int(workspace.setting("LRP_WORKERS", max(2, os.cpu_count() or 1)))))
STALE = ":orange-badge[:material/history: Stale] The inputs have changed. Press Run to update."
_LONG_SECONDS = 10
_GLANCE = Solver("exact", time_limit=3)


def submit(
    work: Callable[[Job], Any], inputs: object = None, methods: Iterable[str] = METHODS
) -> Job:
    server, context = runtime.get_instance(), get_script_run_ctx()
    session = context.session_id if context else ""

    def attended() -> bool:
        return bool(server.is_active_session(session))

    needs = [warm_up()[method] for method in methods]
    return POOL.submit(Job(work, workspace.time_cap(), attended, needs, inputs))


@cache
def compile_notice() -> str:
    if is_compiled():
        return "Loading the solver…"
    return "Compiling the solver. This happens once and takes about half a minute."


@st.fragment(run_every=1.0)
def compile_status(method: str) -> None:
    if warm_up()[method].is_set():
        st.rerun()
    st.caption(compile_notice())


def waiting_text(job: Job) -> str:
    """Why a job has not started."""
    if job.compiling:
        return compile_notice()
    place = POOL.place(job)
    return f"Waiting for the server: number {place} in the queue." if place else "Starting…"


def run_buttons(job: Job | None, key: str, label: str = "Run", ready: bool = True) -> bool:
    """Run and Stop, side by side in the enclosing container. True if Run was pressed."""
    busy = job is not None and not job.done.is_set()
    icon, off = ":material/play_arrow:", busy or not ready
    pressed = st.button(label, key=f"{key}_run", type="primary", icon=icon, disabled=off)
    stop = st.button("Stop", key=f"{key}_stop", icon=":material/stop:", disabled=not busy)
    if stop and job is not None:
        POOL.stop(job)
    return pressed and not busy


def study(
    key: str,
    inputs: object,
    work: Callable[[Batch], Outcome],
    label: str = "Run",
    solver: Solver | None = None,
) -> Outcome | None:
    """Run, Stop and progress for a study. Returns its latest outcome, marked here if stale."""
    desk = current_desk()
    job, chosen = desk.jobs.get(key), solver or desk.solver
    threads = 1 if workspace.is_shared() else None
    with st.container(horizontal=True, vertical_alignment="center"):
        if run_buttons(job, key, label):
            desk.jobs[key] = submit(
                lambda job: work(Batch(chosen, job, job.count, threads=threads)), (inputs, chosen)
            )
            desk.jobs[key].done.wait(0.3)
            st.rerun()
        if job is None:
            return None
        if not job.done.is_set():
            st.fragment(_progress, run_every=1.0 if POOL.crowded else 0.3)(job)
            return None
        if job.inputs != (inputs, chosen):
            st.markdown(STALE)
        elif job.capped:
            st.markdown(f"Cut short at this server's cap of {amount(job.time_cap)} s.")
        elif job.stopped:
            st.markdown("Stopped before the end.")
    if job.error is not None and not job.stopped:
        show_error(job.error)
    return job.outcome


def study_of_result(
    key: str, work: Callable[[Result, Batch], Outcome]
) -> tuple[Result, Outcome] | None:
    """A study of the Design page's result, which is found first if it is not up to date."""
    desk = current_desk()
    scenario, known = desk.draft.scenario, desk.fresh_result

    def both(batch: Batch) -> tuple[Result, Outcome]:
        result = known or batch.solver.solve(scenario, batch.stop)
        return result, work(result, batch)

    return study(key, scenario.fingerprint, both)


def wait_for(key: str, inputs: object, work: Callable[[Job], Outcome]) -> Outcome:
    """Short work that a page needs before it can be drawn, redone when its inputs change."""
    job = current_desk().jobs.get(key)
    if job is None or job.inputs != inputs or job.stopped:
        if job is not None:
            POOL.stop(job)
        job = current_desk().jobs[key] = submit(work, inputs)
    notice = st.empty()
    while not job.done.wait(0.3):
        text = waiting_text(job) if job.started is None else "Working…"
        notice.info(text, icon=":material/hourglass_top:")
    notice.empty()
    if job.outcome is None:
        raise job.error or InputError("The work was interrupted. Reload the page.")
    return job.outcome


def current_result() -> Result:
    """The Design page's result if it is up to date; otherwise a quick solve of its inputs."""
    desk = current_desk()
    scenario = desk.draft.scenario
    return desk.fresh_result or wait_for(
        "glance", scenario.fingerprint, lambda job: _GLANCE.solve(scenario, job)
    )


def _progress(job: Job) -> None:
    if job.done.is_set():
        st.rerun()
    done, total = job.counted
    text = f"{done:,} of {total:,} done" if total else "Working…"
    if total and job.seconds > _LONG_SECONDS:
        text += ". A hard case can take its whole time limit; Stop keeps what is done."
    st.progress(done / (total or 1), waiting_text(job) if job.started is None else text)
