"""The visitor's saved scenarios and the examples, as rows to act on and as things to compare."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from lrp_core.analysis.examples import EXAMPLES, example
from lrp_core.io.files import File
from lrp_core.io.saved_file import saved_to_json
from lrp_core.io.store import MAX_NAME_LENGTH, Entry, Store
from lrp_core.model.errors import InputError
from lrp_core.model.result import Result
from lrp_core.model.wording import amount, counted
from lrp_ui.state.desk import current_desk, open_on_design
from lrp_ui.widgets import exports
from lrp_ui.widgets.inputs import memory, take_upload
from lrp_ui.widgets.messages import plain, reporting, show_error
from lrp_ui.widgets.running import wait_for

CURRENT = "Design page, not saved"


def solved_examples() -> dict[str, Result]:
    return wait_for("examples", None, lambda _: {name: example(name) for name in EXAMPLES})


def comparable(store: Store) -> tuple[dict[str, str], list[str]]:
    """Keys with their names, and the two that are most likely wanted."""
    entries, current = store.listing()[0], current_desk().bench.result
    own = {entry.key: entry.name for entry in entries}
    if current and all(entry.total_cost != current.total_cost for entry in entries):
        own[CURRENT] = CURRENT
    examples = list(EXAMPLES)
    return own | dict(zip(examples, examples, strict=True)), (
        list(own)[-2:] if len(own) > 1 else examples[:2]
    )


def fetch(store: Store, key: str) -> Result:
    if key in EXAMPLES:
        return solved_examples()[key]
    current = current_desk().bench.result
    return current.named(CURRENT) if key == CURRENT and current else store.open(key)


def entry_row(store: Store, entry: Entry) -> None:
    key = entry.key
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"row_{key}"):
        facts = f"Cost {amount(entry.total_cost)}, {entry.quality} · {counted(entry.dcs, 'DC')}"
        when = f"{entry.saved_at:%d %b %Y, %H:%M}"
        st.markdown(f"**{plain(entry.name)}**  \n{plain(facts)} · {plain(when)}", width="stretch")
        if st.button("Open", key=f"open_{key}", type="primary"):
            result = store.open(key)
            open_on_design(result.scenario, result)
        if st.button("Rename", key=f"rename_{key}"):
            _rename(store, entry)
        st.button(
            "Copy", key=f"copy_{key}", on_click=_attempt, args=(store, partial(store.copy, key))
        )
        name = f"{exports.file_stem(entry.name)}.json"
        exports.download("Download", lambda: saved_to_json(store.open(key)), name, key=f"get_{key}")
        if st.button("Delete", key=f"delete_{key}"):
            _delete(store, entry)


def uploader(store: Store) -> None:
    def receive(file: File) -> None:
        _attempt(store, partial(store.upload, file))

    take_upload("Saved scenario", "saved", receive, type="json", label_visibility="collapsed")


def show_failure() -> None:
    if error := memory().pop("library_failure", None):
        show_error(error)


def _attempt(store: Store, save: Callable[[], str]) -> None:
    try:
        exports.confirm_saved(store, save())
    except InputError as error:
        memory()["library_failure"] = error


@st.dialog("Rename")
def _rename(store: Store, entry: Entry) -> None:
    with st.form("rename", border=False):
        name = st.text_input("Name", entry.name[:MAX_NAME_LENGTH], max_chars=MAX_NAME_LENGTH)
        submitted = st.form_submit_button("Save the name", type="primary")
    if submitted:
        with reporting():
            store.rename(entry.key, name)
            exports.confirm_saved(store, entry.key)
            st.rerun()


@st.dialog("Delete")
def _delete(store: Store, entry: Entry) -> None:
    st.markdown(f"Delete **{plain(entry.name)}**? This cannot be undone.")
    buttons = st.container(horizontal=True)
    if buttons.button("Keep it"):
        st.rerun()
    if buttons.button("Delete for good", type="primary"):
        with reporting():
            store.delete(entry.key)
            st.rerun()
