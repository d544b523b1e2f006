"""A study that is one search over several futures or years."""

import math
from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.model.result import Progress
from lrp_core.model.stop import Stop
from lrp_core.solvers.jit.warm_up import WITH_STAGES
from lrp_core.solvers.settings import DEFAULT_METHOD, METHODS, GASettings
from lrp_ui.jobs.pool import Job
from lrp_ui.state.session import current_work
from lrp_ui.widgets.running import Outcome, study

_SHARE_OF_THE_CAP = 0.95  # a run that the cap ends counts as stopped, and lacks its last steps


def staged_solver() -> Solver:
    """Return the sidebar's solver, with the default method if its own cannot take stages."""
    solver = current_work().solver
    if METHODS[solver.method].takes_products:
        return solver
    return replace(solver, method=DEFAULT_METHOD, settings=GASettings())


def staged_study(
    key: str,
    question: object,
    task: Callable[[Solver, Stop, Callable[[Progress], object]], Outcome],
    label: str,
    beside: Callable[[Outcome], object] | None = None,
) -> Outcome | None:
    """Draw a study that is one search over several futures or years, with its gap as it runs.

    The task is given the solver, the stop signal, and the function that takes its progress.
    """
    own, solver = current_work().solver, staged_solver()

    def search(batch: Batch) -> Outcome:
        job = batch.stop
        assert isinstance(job, Job)
        seconds = min(solver.time_limit or math.inf, _SHARE_OF_THE_CAP * job.time_cap)
        return task(replace(solver, time_limit=seconds), job, job.history.append)

    methods = ("ga", "exact", WITH_STAGES)
    outcome = study(key, question, search, label, solver, beside=beside, methods=methods)
    if solver.method != own.method:
        st.caption(
            f"{METHODS[own.method].label} cannot search several futures or years at once, so this "
            f"uses {METHODS[solver.method].label}."
        )
    return outcome
