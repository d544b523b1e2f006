"""Tying a browser tab to its work in progress, through the session and the address."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from lrp_core.entered.inputs import Inputs
from lrp_core.entered.links import OWN_DATA, read_link, write_link
from lrp_core.model.result import Result
from lrp_ui.state import switching, workspace
from lrp_ui.state.autosaver import Autosaver
from lrp_ui.state.data_sets import DataSets
from lrp_ui.state.import_draft import ImportDraft
from lrp_ui.state.work import WorkInProgress

WORK = "work"  # in the address: the work's id, which means nothing without the visitor's cookie
LINKED_FUTURES = "futures"  # in a link to Compare, which reads and removes it
WORK_DAYS = workspace.setting("LRP_WORK_DAYS", 7)
AUTOSAVER = Autosaver(WORK_DAYS * 86_400)


def current_work() -> WorkInProgress:
    """Return this tab's work, finding or starting it on the first call."""
    work = st.session_state.get("work")
    if work is None:
        return _attach(_work_on_arrival())
    if work.session_id != _session_id():  # another tab took it over while this one was offline
        return _attach(work.copy() if work.session_id else work)
    return work


def session_cache() -> dict[str, Any]:
    """Return the session's store for values that can be worked out again. A reload empties it."""
    return st.session_state.setdefault("cache", {})


def autosave() -> None:
    """Write the inputs into the address, and have the work saved to disk."""
    work = current_work()
    query, left_out = write_link(work.inputs)
    if left_out or _has_more_than_inputs(work):
        query = query | {WORK: work.id}
    if query or st.session_state.get("has_worked"):
        st.session_state["has_worked"] = True
        AUTOSAVER.save_soon(work)
    if st.query_params.to_dict() != query:
        st.query_params.from_dict(query)


def open_tab_check(work: WorkInProgress) -> Callable[[], bool]:
    """Return a function that tells, from any thread, whether some tab shows the work."""
    server = runtime.get_instance()
    return lambda: bool(work.session_id and server.is_active_session(work.session_id))


def start_afresh() -> None:
    """Stop this tab's jobs, delete its work, and give it new work."""
    work = current_work()
    for job in work.jobs.values():
        job.stopped = True
    AUTOSAVER.forget(work)
    session_cache().clear()
    AUTOSAVER.save_soon(
        _attach(WorkInProgress())
    )  # as the latest, so that no other tab's work comes back


def open_on_design(inputs: Inputs, result: Result | None = None) -> None:
    """Open inputs, and any result for them, on the Design page."""
    switching.open_inputs(current_work(), inputs, result)
    st.switch_page("pages/design.py")


def _work_on_arrival() -> WorkInProgress:
    """Return the visitor's work, under the inputs of the link that they came by."""
    query = st.query_params.to_dict()
    link, problems = read_link(query)
    found = AUTOSAVER.find(workspace.work_folder(), query.get(WORK, ""))
    reloaded = found is not None and found.id == query.get(WORK)
    work = found or WorkInProgress(DataSets(link.data.name))
    if open_tab_check(work)():  # in another tab
        work = work.copy()
    if query.get("data") == OWN_DATA:
        is_link = False
    elif reloaded:  # the address holds what fits of the work, unless it was changed by hand
        same_data = link.data.name == work.data_set_name or query.keys() == {WORK}
        is_link = not same_data or any(work.inputs[key] != link[key] for key in link.entries)
    else:
        is_link = bool(link.entries or problems or query.keys() & {WORK, "data"})
    if is_link:
        switching.open_inputs(work, link, by="The link")
    if LINKED_FUTURES in query:
        work.widget_values[LINKED_FUTURES] = query[LINKED_FUTURES]
    work.link_problems = problems if is_link or not reloaded else []
    return work


def _has_more_than_inputs(work: WorkInProgress) -> bool:
    """Return whether there is work that no link could carry."""
    data = len(work.data_sets) > 1 or work.data_sets.own_names or work.draft != ImportDraft()
    done = work.runs or work.jobs or work.studies or work.widget_values or work.undo_point
    return bool(data or done)


def _attach(work: WorkInProgress) -> WorkInProgress:
    """Make this session the one that shows the work."""
    work.session_id, st.session_state["work"] = _session_id(), work
    AUTOSAVER.register(work, workspace.work_folder(), workspace.quota())
    return work


def _session_id() -> str:
    context = get_script_run_ctx()
    return context.session_id if context else ""
