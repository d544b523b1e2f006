"""Which desk a browser tab shows, and the address that leads back to it."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_ui.state import workspace
from lrp_ui.state.desk import Desk
from lrp_ui.state.draft import Draft
from lrp_ui.state.keeper import Keeper
from lrp_ui.state.links import read_link, write_link

WORK = "work"  # in the address: the desk's id, which means nothing without the visitor's cookie
WORK_DAYS = workspace.setting("LRP_WORK_DAYS", 7)
KEEPER = Keeper(WORK_DAYS * 86_400)


def current_desk() -> Desk:
    desk = st.session_state.get("desk")
    if desk is None:
        return _hold(_desk_on_arrival())
    if desk.holder != _session_id():  # another tab took it over while this one was offline
        return _hold(desk.copy() if desk.holder else desk)
    return desk


def memory() -> dict[str, Any]:
    """Scratch space for what can be worked out again. A reload empties it."""
    return st.session_state.setdefault("memory", {})


def keep_work() -> None:
    """Bring the address and the disk up to date."""
    desk = current_desk()
    query = write_link(desk.settings) | ({WORK: desk.id} if desk.beyond_link else {})
    if query or st.session_state.get("has_worked"):
        st.session_state["has_worked"] = True
        KEEPER.keep(desk)
    if st.query_params.to_dict() != query:
        st.query_params.from_dict(query)


def attendance(desk: Desk) -> Callable[[], bool]:
    """Tells, from any thread, whether some tab shows the desk."""
    server = runtime.get_instance()
    return lambda: bool(desk.holder and server.is_active_session(desk.holder))


def start_afresh() -> None:
    desk = current_desk()
    for job in desk.jobs.values():
        job.stopped = True
    KEEPER.forget(desk)
    memory().clear()
    KEEPER.keep(_hold(Desk()))  # as the latest, so that no other tab's work comes back


def open_on_design(scenario: Scenario, result: Result | None = None) -> None:
    current_desk().open(Draft.of(scenario), result)
    st.switch_page("pages/design.py")


def _desk_on_arrival() -> Desk:
    """The visitor's work, under the settings of the link that they came by."""
    query = st.query_params.to_dict()
    link, problems = read_link(query)
    found = KEEPER.find(workspace.work_folder(), query.get(WORK, ""))
    reloaded = found is not None and found.id == query.get(WORK)
    desk = found or Desk(link.data_set)
    if attendance(desk)():  # in another tab
        desk = desk.copy()
    if reloaded:
        is_link = write_link(link) != write_link(desk.settings)
    else:
        is_link = bool(write_link(link) or problems or query.keys() & {WORK, "data"})
    if is_link:
        desk.follow(link)
    desk.link_problems = problems
    return desk


def _hold(desk: Desk) -> Desk:
    desk.holder, st.session_state["desk"] = _session_id(), desk
    KEEPER.register(desk, workspace.work_folder(), workspace.quota())
    return desk


def _session_id() -> str:
    context = get_script_run_ctx()
    return context.session_id if context else ""
