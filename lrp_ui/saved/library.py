"""The rows of the Saved page, and their actions."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from lrp_core.entered.saving import saved_inputs
from lrp_core.io.files import File
from lrp_core.io.saved_file import PLAN, SCENARIO
from lrp_core.io.staged_file import kind_of
from lrp_core.io.store import MAX_NAME_LENGTH, Entry, Saved, Store, any_to_json
from lrp_core.model.errors import InputError
from lrp_core.model.result import Result
from lrp_core.wording.numbers import counted
from lrp_ui.state.session import current_work, open_on_design, session_cache
from lrp_ui.state.switching import open_staged
from lrp_ui.widgets import exports
from lrp_ui.widgets.dialogs import confirmed, submitted_name
from lrp_ui.widgets.inputs import take_upload
from lrp_ui.widgets.messages import plain, reporting, show_error


def entry_row(store: Store, entry: Entry) -> None:
    """Show a saved scenario, futures or plan with its buttons."""
    key = entry.key
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"row_{key}"):
        when = f"{entry.saved_at:%d %b %Y, %H:%M}"
        title = f"**{plain(entry.name)}**{_badge(entry)}"
        st.markdown(f"{title}  \n{plain(_facts(entry))} · {plain(when)}", width="stretch")
        opening = st.button("Open", key=f"open_{key}", type="primary")
        if st.button("Rename", key=f"rename_{key}"):
            _rename(store, entry)
        st.button(
            "Copy", key=f"copy_{key}", on_click=_attempt, args=(store, partial(store.copy, key))
        )
        name = f"{exports.file_stem(entry.name)}.json"
        exports.download(
            "Download", lambda: any_to_json(store.open_any(key)), name, key=f"get_{key}"
        )
        if st.button("Delete", key=f"delete_{key}"):
            _delete(store, entry)
    if opening:
        with reporting():
            open_saved(store.open_any(key))


def open_saved(result: Saved) -> None:
    """Open a scenario on the Design page, futures on Compare, and a plan on its page."""
    work = current_work()
    if isinstance(result, Result):
        open_on_design(saved_inputs(result, work.data_sets.own_data), result)
    else:
        open_staged(work, result)
        st.switch_page("pages/plan.py" if kind_of(result) == PLAN else "pages/compare.py")


def uploader(store: Store) -> None:
    """Draw the uploader that adds a downloaded file to the store."""

    def receive(file: File) -> None:
        _attempt(store, partial(store.upload, file))

    take_upload("Saved scenario", "saved", receive, type="json", label_visibility="collapsed")


def show_failure() -> None:
    """Show the error of the last copy or upload, once."""
    if error := session_cache().pop("library_failure", None):
        show_error(error)


def _badge(entry: Entry) -> str:
    """Return the mark that tells futures and plans from scenarios."""
    if entry.kind == SCENARIO:
        return ""
    is_plan = entry.kind == PLAN
    label = (
        f"Plan over {counted(entry.stages, 'year')}" if is_plan else counted(entry.stages, "future")
    )
    return f" :blue-badge[{label}]"


def _facts(entry: Entry) -> str:
    wording, dcs = entry.wording, counted(entry.dcs, "DC")
    if entry.kind == PLAN:
        return f"Present cost {wording.money(entry.total_cost)}, {entry.quality} · {dcs} at the end"
    label = "Cost" if entry.kind == SCENARIO else "Expected cost"
    return f"{label} {wording.cost(entry.total_cost)}, {entry.quality} · {dcs}"


def _attempt(store: Store, save: Callable[[], str]) -> None:
    """Run a save from a callback, and keep any error for `show_failure`."""
    try:
        exports.confirm_saved(store, save())
    except InputError as error:
        session_cache()["library_failure"] = error


@st.dialog("Rename")
def _rename(store: Store, entry: Entry) -> None:
    name = submitted_name("rename", entry.name, MAX_NAME_LENGTH, "Save the name")
    if name is not None:
        with reporting():
            store.rename(entry.key, name)
            exports.confirm_saved(store, entry.key)
            st.rerun()


@st.dialog("Delete")
def _delete(store: Store, entry: Entry) -> None:
    question = f"Delete **{plain(entry.name)}**? This cannot be undone."
    if confirmed(question, "Keep it", "Delete for good"):
        with reporting():
            store.delete(entry.key)
            st.rerun()
