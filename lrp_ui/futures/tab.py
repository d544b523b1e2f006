"""The tab: the list of futures, and the two studies that answer it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import streamlit as st

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.analysis.futures.regrets import regret_table
from lrp_core.analysis.futures.robust import robust_study
from lrp_core.model.errors import InputError
from lrp_core.model.result import Progress, Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.futures import as_futures, shares_of
from lrp_core.model.stages.robust_result import RobustResult
from lrp_core.model.stop import Stop
from lrp_ui.futures import view
from lrp_ui.futures.choices import Future, chosen, take_link
from lrp_ui.futures.form import futures_form
from lrp_ui.futures.reworking import take_into_list
from lrp_ui.futures.view import REGRETS, ROBUST
from lrp_ui.sidebar.form import scenario_form
from lrp_ui.state import workspace
from lrp_ui.state.studies import StudyResult
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import display, inputs
from lrp_ui.widgets.messages import show_error
from lrp_ui.widgets.running import POOL, is_quick, study
from lrp_ui.widgets.staged_study import staged_solver, staged_study

_OPENED = "opened"  # the question of a saved result, once the tab has been turned to it
_FIND = "Find one network for all"


def has_arrived(work: WorkInProgress) -> bool:
    """Return whether a link or a saved result has just brought futures, and take them in."""
    if take_link(work):
        work.studies.pop(ROBUST, None)
        return True
    if (latest := work.studies.get(ROBUST)) is None or latest.question is not None:
        return False
    work.studies[ROBUST] = replace(latest, question=_OPENED)
    return True


def futures_tab(work: WorkInProgress) -> None:
    """Draw the tab. A saved result stands alone, since its futures are not those of the list."""
    if (latest := work.studies.get(ROBUST)) and latest.question == _OPENED:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("This is a saved result.", width="stretch")
            tip = (
                "Puts its futures and weights in place of your list, and its inputs in the sidebar."
            )
            if st.button("Change the futures", icon=":material/edit:", help=tip):
                _rework(work, latest)
                st.rerun()
            view.actions(latest.outcome)
            if st.button("Close", icon=":material/close:"):
                del work.studies[ROBUST]
                st.rerun()
        view.growth_note([each.scenario for each in latest.outcome.futures])
        view.show_result(latest.outcome)
        return
    scenario_form()
    listed, weights = futures_form(work, workspace.current_store())
    futures = _fitted(listed)
    view.growth_note(futures)
    if len(listed) < 2 and not latest and not _is_busy(work, ROBUST):
        st.info(
            "A company can build only one network. Add the futures that it must cope with, to see "
            "each one's best network in the others, and to find the best for all.",
            icon=":material/alt_route:",
        )
        return
    problems = _problems(futures)
    shares, known = shares_of(weights, len(weights)), _known_results(work, listed)
    threads = 1 if workspace.is_shared() else None

    def find(solver: Solver, stop: Stop, progress: Callable[[Progress], object]) -> RobustResult:
        if preview := work.jobs.get(REGRETS):
            POOL.stop(preview)  # this run has its own table
        return robust_study(futures, shares, Batch(solver, stop, threads=threads), known, progress)

    if result := staged_study(ROBUST, (problems, shares), find, _FIND, beside=view.actions):
        is_current = _answers(work.studies.get(ROBUST), (problems, shares))
        with st.container(key="robust" if is_current else "stale_robust"):
            view.show_result(result)
    elif futures and not _is_busy(work, ROBUST):
        _table_study(work, futures, problems, shares, known)


def _rework(work: WorkInProgress, saved: StudyResult) -> None:
    """List the futures of a saved result, which stays on show as the answer to that list."""
    take_into_list(work, saved)
    choices, result = chosen(work), saved.outcome
    shares = shares_of([choice.weight for choice in choices], len(choices))
    if not np.allclose(shares, result.weights, rtol=1e-9, atol=0):
        shares = result.weights
    problems = _problems([own.scenario for own in result.table.best])
    work.studies[ROBUST] = replace(saved, question=(problems, shares), inputs=work.inputs)


def _problems(futures: Sequence[Scenario]) -> list[list[str]]:
    return [[future.name, future.fingerprint] for future in futures]


def _fitted(listed: Sequence[Future]) -> tuple[Scenario, ...]:
    """Return the futures, or none after saying why they do not fit together."""
    scenarios = [future.scenario for future in listed if future.scenario]
    try:
        return as_futures(scenarios) if len(scenarios) == len(listed) else ()
    except InputError as error:
        show_error(error)
        inputs.block_run("The futures do not fit together.")
        return ()


def _table_study(
    work: WorkInProgress,
    futures: Sequence[Scenario],
    question: object,
    shares: Sequence[float],
    known: Sequence[Result],
) -> None:
    """Draw the table without a search for one network. On small data it starts by itself."""
    job, latest = work.jobs.get(REGRETS), work.studies.get(REGRETS)
    display.heading(view.GRID_TITLE, "Each future's own best network, priced in all of them.")
    if latest and _answers(latest, question) and not latest.remark:
        view.show_table(latest.outcome, shares)
        return
    is_new = not any(_answers(each, question) for each in (latest, job and job.inputs))
    table = study(
        REGRETS,
        question,
        lambda batch: regret_table(futures, batch, known),
        "Price them",
        staged_solver(),
        start=is_new and not _is_busy(work, REGRETS) and is_quick(work),
        methods=("ga", "exact"),
    )
    if table:
        is_current = _answers(work.studies.get(REGRETS), question)
        with st.container(key="regrets" if is_current else "stale_regrets"):
            view.show_table(table, shares if is_current else None)


def _known_results(work: WorkInProgress, listed: Sequence[Future]) -> list[Result]:
    """Return the results that may spare a future its own solve."""
    robust, regrets = (work.studies.get(key) for key in (ROBUST, REGRETS))
    tables = (robust and robust.outcome and robust.outcome.table, regrets and regrets.outcome)
    return [
        *(own for table in tables if table for own in table.best),
        *(future.result for future in listed if future.result),
        *(run.result for run in reversed(work.runs)),
    ]


def _answers(latest: object, question: object) -> bool:
    return isinstance(latest, StudyResult) and latest.answers(question, staged_solver())


def _is_busy(work: WorkInProgress, key: str) -> bool:
    return key in work.jobs and not work.jobs[key].done.is_set()
