"""Which desk a browser tab shows, and the address that leads back to it."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from lrp_core.entered.inputs import Inputs
from lrp_core.entered.links import OWN_DATA, read_link, write_link
from lrp_core.model.result import Result
from lrp_ui.state import workspace
from lrp_ui.state.desk import Desk
from lrp_ui.state.keeper import Keeper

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
    query = write_link(desk.inputs).query | ({WORK: desk.id} if desk.beyond_link else {})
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


def open_on_design(inputs: Inputs, result: Result | None = None) -> None:
    current_desk().open(inputs, result)
    st.switch_page("pages/design.py")


def _desk_on_arrival() -> Desk:
    """Return the visitor's work, under the inputs of the link that they came by."""
    query = st.query_params.to_dict()
    link, problems = read_link(query)
    found = KEEPER.find(workspace.work_folder(), query.get(WORK, ""))
    reloaded = found is not None and found.id == query.get(WORK)
    desk = found or Desk(link.data.name)
    if attendance(desk)():  # in another tab
        desk = desk.copy()
    if query.get("data") == OWN_DATA:
        is_link = False
    elif reloaded:  # the address holds what fits of the work, unless it was changed by hand
        same_data = link.data.name == desk.data_set or query.keys() == {WORK}
        is_link = not same_data or any(desk.inputs[key] != link[key] for key in link.entries)
    else:
        is_link = bool(link.entries or problems or query.keys() & {WORK, "data"})
    if is_link:
        desk.open(link, by="The link")
    desk.link_problems = problems if is_link or not reloaded else []
    return desk


def _hold(desk: Desk) -> Desk:
    desk.holder, st.session_state["desk"] = _session_id(), desk
    KEEPER.register(desk, workspace.work_folder(), workspace.quota())
    return desk


def _session_id() -> str:
    context = get_script_run_ctx()
    return context.session_id if context else ""
