"""Saving a result, and downloading it in each format."""

import re
from collections.abc import Callable, Sequence

import streamlit as st

from lrp_core.io.saved_file import saved_to_json
from lrp_core.io.store import MAX_NAME_LENGTH, Store
from lrp_core.model.result import Result
from lrp_core.reports.csv_tables import csv_archive
from lrp_core.reports.html_report import html_report
from lrp_core.reports.workbook import report_workbook
from lrp_ui.state.workspace import current_store
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import kept
from lrp_ui.widgets.messages import plain, reporting
from lrp_ui.widgets.scripts import FOCUS_DIALOG, run_in_browser

WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def save_button(
    result: Result | None, label: str = "Save", on_saved: Callable[[str], object] = lambda _: None
) -> None:
    if st.button(label, icon=":material/save:", disabled=result is None) and result is not None:
        _save_dialog(result, on_saved)


def download_menu(results: Sequence[Result]) -> None:
    with st.popover("Download", icon=":material/download:", disabled=not results):
        if not results:
            return
        stem = file_stem(results[0].scenario.name) if len(results) == 1 else "comparison"
        download("Excel workbook", lambda: report_workbook(results), f"{stem}.xlsx", WORKBOOK)
        download("HTML report", lambda: html_report(results), f"{stem}.html", "text/html")
        download("CSV tables", lambda: csv_archive(results), f"{stem}.zip", "application/zip")
        if len(results) == 1:
            tip = "Optional. It goes into the file below and into its name, for a teacher to see."
            student = inputs.text(
                "Your name, for a hand-in", max_chars=80, help=tip, owner=kept("student", "")
            )
            scenario_download(
                "Scenario with result", lambda: results[0], results[0].scenario.name, student
            )


def scenario_download(
    label: str, result: Callable[[], Result], name: str, student: str, key: str | None = None
) -> None:
    stem = "-".join(file_stem(part) for part in (name or "scenario", student.strip()) if part)
    download(label, lambda: saved_to_json(result(), student), f"{stem}.json", key=key)


def download(
    label: str,
    content: Callable[[], bytes | str],
    name: str,
    kind: str = "application/json",
    key: str | None = None,
) -> None:
    """The content is made only when it is asked for."""
    icon = ":material/download:"
    st.download_button(label, content, name, kind, key=key, on_click="ignore", icon=icon)


def confirm_saved(store: Store, key: str) -> str:
    """Returns the name that it got, which has a number if the one asked for was taken."""
    for entry in store.listing()[0]:
        if entry.key == key:
            st.toast(f"Saved as “{plain(entry.name)}”.", icon=":material/check:")
            return entry.name
    return ""


def file_stem(name: str) -> str:
    return re.sub(r"\W+", "-", name).strip("-")[:60] or "scenario"


@st.dialog("Save this scenario")
def _save_dialog(result: Result, on_saved: Callable[[str], object]) -> None:
    with st.form("save", border=False):
        suggestion = result.scenario.name[:MAX_NAME_LENGTH]
        name = st.text_input("Name", suggestion, max_chars=MAX_NAME_LENGTH)
        submitted = st.form_submit_button("Save scenario", type="primary")
    run_in_browser(FOCUS_DIALOG, "focus")
    if submitted:
        with reporting():
            store = current_store()
            on_saved(confirm_saved(store, store.save(result, name)) or name)
            st.rerun()
