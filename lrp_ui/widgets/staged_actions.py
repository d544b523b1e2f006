"""Saving and downloading one network for several futures, or a plan over the years."""

from functools import partial

import streamlit as st

from lrp_core.entered.saving import attach_inputs
from lrp_core.io.saved_file import PLAN
from lrp_core.io.staged_file import Staged, kind_of, name_of, staged_to_json
from lrp_core.io.store import MAX_NAME_LENGTH
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.reports.csv_tables import zipped
from lrp_core.reports.staged_html import staged_html
from lrp_core.reports.staged_sheets import staged_csv_files, staged_workbook
from lrp_ui.state.workspace import current_store
from lrp_ui.widgets.dialogs import submitted_name
from lrp_ui.widgets.exports import WORKBOOK, confirm_saved, download, file_stem, say_if_outdated
from lrp_ui.widgets.messages import reporting
from lrp_ui.widgets.running import inputs_of_study


def save_and_download(result: Staged) -> None:
    """Draw Save and the menu of downloads in the enclosing container."""
    kind = kind_of(result)
    entered = inputs_of_study(PLAN)

    def with_inputs() -> Staged:
        return attach_inputs(result, entered) if isinstance(result, PlanResult) else result

    if st.button("Save", icon=":material/save:", key=f"save_{kind}"):
        title = "Save this plan" if kind == PLAN else "Save these futures"
        st.dialog(title)(_ask_and_save)(with_inputs())
    with st.popover("Download", icon=":material/download:", key=f"download_{kind}"):
        if kind == PLAN:
            say_if_outdated(entered, "These files hold")
        stem = file_stem(f"{name_of(result)} {kind}")
        for label, write, ending, media in (
            ("HTML report", staged_html, "html", "text/html"),
            ("Excel workbook", staged_workbook, "xlsx", WORKBOOK),
            ("CSV tables", _csv_archive, "zip", "application/zip"),
        ):
            download(label, partial(write, result), f"{stem}.{ending}", media, f"{kind}_{ending}")
        download(
            f"{kind.capitalize()} with inputs",
            lambda: staged_to_json(with_inputs()),
            f"{stem}.json",
            key=f"{kind}_json",
        )


def _csv_archive(result: Staged) -> bytes:
    return zipped(staged_csv_files(result))


def _ask_and_save(result: Staged) -> None:
    kind = kind_of(result)
    if kind == PLAN:
        say_if_outdated(inputs_of_study(PLAN), "This saves")
    name = submitted_name(f"name_{kind}", name_of(result), MAX_NAME_LENGTH, f"Save {kind}")
    if name is not None:
        with reporting():
            store = current_store()
            confirm_saved(store, store.save(result, name))
            st.rerun()
