"""Starting a visitor's work in the pool, and showing how far it is."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import cache
from threading import Event
from typing import Any, TypeVar

import streamlit as st

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.analysis.compare import same_design
from lrp_core.analysis.examples import EXAMPLES, example
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.saving import varied_inputs
from lrp_core.model.errors import InputError
from lrp_core.model.result import Progress, Result, quality_of
from lrp_core.solvers.jit.warm_up import WITH_PRODUCTS, WITH_STAGES, is_ready, kernels_for, warm_up
from lrp_core.solvers.processors import usable_cores
from lrp_core.solvers.settings import DEFAULT_METHOD, METHODS
from lrp_core.wording.numbers import amount
from lrp_ui.jobs.pool import Job, Pool
from lrp_ui.jobs.turns import PAGE_TURNS
from lrp_ui.state import workspace
from lrp_ui.state.session import AUTOSAVER, current_work, open_on_design, open_tab_check
from lrp_ui.state.studies import StudyResult
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets.inputs import why_blocked
from lrp_ui.widgets.messages import plain, show_error

Outcome = TypeVar("Outcome")

POOL = Pool(max(1, int(workspace.setting("LRP_WORKERS", max(2, usable_cores())))))
STALE = ":orange-badge[:material/history: Stale] The inputs have changed. Press Run to update."
_LONG_SECONDS = 10
_CROWD_OF_PAGES = 3
_QUICK_PAIRS = 25_000  # of customers and sites; a study of so few takes a second or two
_PREVIEW_SOLVER = Solver("exact", time_limit=3)


def submit(
    task: Callable[[Job], Any], inputs: object = None, methods: Iterable[str] = METHODS
) -> Job:
    """Queue a task that needs these solver methods. It goes on through a reload."""
    needs = _unready(methods)
    tab_is_open = open_tab_check(current_work())
    return POOL.submit(
        Job(task, workspace.time_cap(), tab_is_open=tab_is_open, needs=needs, inputs=inputs)
    )


def is_crowded() -> bool:
    """Return whether so many visitors are being served that pages should not animate."""
    return POOL.crowded or PAGE_TURNS.waiting >= _CROWD_OF_PAGES


def _unready(methods: Iterable[str]) -> list[Event]:
    """Return the events of the kernels that these methods still wait for, on the current data."""
    has_products = current_work().inputs.data.has_products
    names = (each if each == WITH_STAGES else kernels_for(each, has_products) for each in methods)
    return [ready for name in names if not (ready := warm_up()[name]).is_set()]


def compile_notice() -> str:
    """Return the sentence that explains a wait for the solver."""
    if _was_compiled():
        return "Loading the solver…"
    return "Compiling the solver. This happens once and takes about half a minute."


@cache
def _was_compiled() -> bool:
    return all(map(is_ready, (DEFAULT_METHOD, WITH_PRODUCTS, WITH_STAGES)))


def compile_status(methods: Iterable[str]) -> None:
    """Say that the solver is not ready, for as long as one of these methods is not."""
    if waiting := _unready(methods):
        _compile_caption(waiting)


@st.fragment(run_every=2.0)
def _compile_caption(waiting: list[Event]) -> None:
    # No rerun of the page at the end: that would close a dialog that is being filled in.
    if not all(ready.is_set() for ready in waiting):
        st.caption(compile_notice())


def waiting_text(job: Job) -> str:
    """Return why a job has not started."""
    if job.compiling:
        return compile_notice()
    place = POOL.place(job)
    return f"Waiting for the server: number {place} in the queue." if place else "Starting…"


def run_was_pressed(job: Job | None, key: str) -> bool:
    """Return whether the Run button was just pressed and may start a job, before it is drawn."""
    idle = job is None or job.done.is_set()
    return bool(st.session_state.get(f"{key}_run")) and idle and not why_blocked()


def run_buttons(job: Job | None, key: str, label: str = "Run", ready: bool = True) -> bool:
    """Draw Run and Stop in the enclosing container, and return whether to start a job."""
    busy, ready = job is not None and not job.done.is_set(), ready and not why_blocked()
    # Not disabled while busy: that would take the keyboard's focus from it.
    icon = "spinner" if busy else ":material/play_arrow:"
    pressed = st.button(label, key=f"{key}_run", type="primary", icon=icon, disabled=not ready)
    stop = st.button("Stop", key=f"{key}_stop", icon=":material/stop:", disabled=not busy)
    if stop and job is not None:
        POOL.stop(job)
    return pressed and ready and not busy


def study(
    key: str,
    question: object,
    task: Callable[[Batch], Outcome],
    label: str = "Run",
    solver: Solver | None = None,
    other_design: Callable[[Outcome], bool] = lambda _: False,
    start: bool = False,
    beside: Callable[[Outcome], object] | None = None,
    methods: Collection[str] = METHODS,
) -> Outcome | None:
    """Draw Run, Stop and progress for a study, and return its latest outcome.

    That is marked here if it answers another question. It is withheld if `other_design` finds that
    it is about another design than the one on show. The default solver is the sidebar's without its
    target gap, which could exceed the differences in cost that a study reports. With `start`, it
    runs as if Run had been pressed. `beside` draws more in the row, for an outcome that is current.
    """
    work = current_work()
    job, chosen = work.jobs.get(key), solver or work.solver.without_target_gap()
    entered = work.inputs.entering(target_gap=chosen.target_gap)
    threads = 1 if workspace.is_shared() else None

    def find(job: Job) -> None:
        try:
            outcome = task(Batch(chosen, stop=job, progress=job.count, threads=threads))
            work.studies[key] = StudyResult(
                question=question,
                solver=chosen,
                outcome=outcome,
                remark=_remark(job),
                inputs=entered,
            )
        finally:
            AUTOSAVER.save_soon(work)

    with st.container(horizontal=True, vertical_alignment="center"):
        if run_buttons(job, key, label) or start:
            work.studies.pop(key, None)
            work.jobs[key] = submit(find, StudyResult(question, chosen, outcome=None), methods)
            PAGE_TURNS.wait(work.jobs[key].done, 0.3)
            st.rerun()
        if reason := why_blocked():
            st.markdown(f":red[{reason}]")
        if job is not None and not job.done.is_set():
            st.fragment(_progress, run_every=1.0 if is_crowded() else 0.3)(job)
            return None
        compile_status(methods)
        failed = _without_outcome(job) if job else None
        latest = work.studies.get(key, failed)
        if latest is None:
            return None
        stale = not latest.answers(question, chosen)
        if not stale and latest.outcome is not None and other_design(latest.outcome):
            st.markdown("The design has changed since this study. Press Run to study the new one.")
            return None
        if remark := STALE.replace("Run", label) if stale else latest.remark:
            st.markdown(remark)
        if beside and not stale and latest.outcome is not None:
            beside(latest.outcome)
    if job is not None and job.error is not None and not job.stopped:
        show_error(job.error)
    return latest.outcome


def study_of_result(
    key: str, task: Callable[[Result, Batch], Outcome], optimised: bool = False
) -> tuple[Result, Outcome] | None:
    """Study the Design page's result, which is found first if it is not up to date.

    A study that needs an `optimised` design does not take one that was priced as given, or that
    ended at a target gap.
    """
    work = current_work()
    scenario, known = work.inputs.scenario, _known_result(work, optimised)
    if known and optimised and known.ended_at_target:
        st.caption("The design on show ended at its target gap, so this study solves it in full.")
        known = None

    def both(batch: Batch) -> tuple[Result, Outcome]:
        result = known or batch.solver.solve(scenario, batch.stop)
        return result, task(result, batch)

    def other_design(outcome: tuple[Result, Outcome]) -> bool:
        return not (same_design(outcome[0], known) if known else outcome[0].bounded)

    if known and work.result and work.result.routed:
        st.caption("This studies the design on show with direct lanes in place of its routes.")
    solver = None if optimised else work.solver
    return study(key, scenario.fingerprint, both, solver=solver, other_design=other_design)


def design_to_study(key: str) -> Result | None:
    """Return the Design page's result if it is up to date, or else one for the current inputs.

    That is solved as a study, which starts by itself on small data. A stale one is not returned.
    """
    work = current_work()
    if (known := work.fresh_result) is not None:
        with st.container(horizontal=True, vertical_alignment="center", key="studied_design"):
            _design_caption("The design on show", known)
        return known
    scenario, solver = work.inputs.scenario, work.solver
    job, latest = work.jobs.get(key), work.studies.get(key)
    tried = [latest, job.inputs if job else None]
    is_new = not any(
        isinstance(each, StudyResult) and each.answers(scenario.fingerprint, solver)
        for each in tried
    )
    start = is_new and (job is None or job.done.is_set()) and is_quick(work)

    def about(result: Result) -> None:
        _design_caption("Solved for these inputs", result)
        tip = "For its map and its report, and to save or compare it."
        if st.button("Open on the Design page", key=f"{key}_open", help=tip):
            open_on_design(work.inputs, result)

    def solve(batch: Batch) -> Result:
        return solver.solve(scenario, batch.stop)

    study(key, scenario.fingerprint, solve, solver=solver, start=start, beside=about)
    latest = work.studies.get(key)
    return latest.outcome if latest and latest.answers(scenario.fingerprint, solver) else None


def _design_caption(which: str, result: Result) -> None:
    cost = result.scenario.wording.round_cost(result.total_cost)
    st.caption(plain(f"{which}: {cost}, {result.quality}."), width="content")


def is_quick(work: WorkInProgress) -> bool:
    """Return whether a study of the current inputs may start unasked."""
    scenario = work.inputs.scenario
    small = len(scenario.customers) * len(scenario.sites) <= _QUICK_PAIRS
    return small and work.solver.method == DEFAULT_METHOD and not why_blocked()


def inputs_of_study(key: str) -> Inputs:
    """Return the inputs that the study on show was started with."""
    work = current_work()
    latest = work.studies.get(key)
    return latest.inputs if latest and latest.inputs else work.inputs


def open_from_study(key: str, result: Result) -> None:
    """Open one of a study's results on the Design page, with the inputs that give it."""
    open_on_design(varied_inputs(result, inputs_of_study(key)), result)


def _known_result(work: WorkInProgress, optimised: bool) -> Result | None:
    result = work.fresh_result
    return result if result and (result.bounded or not optimised) else None


def wait_for(
    key: str, inputs: object, task: Callable[[Job], Outcome], methods: Iterable[str] = METHODS
) -> Outcome:
    """Run a short task that a page needs, and return its outcome. New inputs run it again."""
    job = current_work().jobs.get(key)
    if job is None or job.inputs != inputs or job.stopped:
        if job is not None:
            POOL.stop(job)
        job = current_work().jobs[key] = submit(task, inputs, methods)
    notice = st.empty()
    while not PAGE_TURNS.wait(job.done, 0.3):
        done, total = job.counted
        text = waiting_text(job) if job.started is None else job.doing or "Working…"
        if total:
            notice.progress(done / total, plain(text))
        else:
            notice.info(plain(text), icon=":material/hourglass_top:")
    notice.empty()
    if job.outcome is None:
        raise job.error or InputError("The work was interrupted. Reload the page.")
    return job.outcome


def current_result(optimised: bool = False) -> Result:
    """Return the Design page's result if it is up to date, or else a quick solve of its inputs."""
    work = current_work()
    scenario = work.inputs.scenario
    return _known_result(work, optimised) or wait_for(
        "preview", scenario.fingerprint, lambda job: _PREVIEW_SOLVER.solve(scenario, job)
    )


def _progress(job: Job) -> None:
    if job.done.is_set():
        st.rerun()
    if job.history:
        last = job.history[-1]
        st.progress(min(max(last.fraction, 0.0), 1.0), _search_text(last))
        return
    done, total = job.counted
    text = (
        f"{done}% done" if total == 100 else f"{done:,} of {total:,} done" if total else "Working…"
    )
    if total and job.seconds > _LONG_SECONDS:
        text += ". A hard case can take its whole time limit; Stop keeps what is done."
    st.progress(done / (total or 1), waiting_text(job) if job.started is None else text)


def _search_text(last: Progress) -> str:
    """Return how good a search's best answer is known to be."""
    if last.best_cost is None:
        return "Searching…"
    best = current_work().inputs.wording.round_money(last.best_cost)
    return plain(f"Best so far {best}, {quality_of(last.best_cost, last.lower_bound)}.")


def _without_outcome(job: Job) -> StudyResult:
    """Return the result of a study whose job failed or never started."""
    assert isinstance(job.inputs, StudyResult)
    return replace(job.inputs, remark=_remark(job))


def _remark(job: Job) -> str:
    if job.capped:
        return f"Cut short at this server's cap of {amount(job.time_cap)} s."
    return "Stopped before the end." if job.stopped else ""


def solved_examples() -> dict[str, Result]:
    """Return the solved examples by name."""
    return wait_for("examples", None, lambda _: {name: example(name) for name in EXAMPLES})
