"""Saving a result, and downloading it in each format."""

import re
from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from lrp_core.classroom.exercises import EXERCISES
from lrp_core.classroom.hand_ins import numbered_title
from lrp_core.entered.descriptions import differences
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.saving import attach_for_report, attach_inputs
from lrp_core.io.saved_file import saved_to_json
from lrp_core.io.store import MAX_NAME_LENGTH, Store
from lrp_core.model.result import Result
from lrp_core.reports.csv_tables import csv_archive
from lrp_core.reports.html_report import html_report
from lrp_core.reports.stocking_text import product_title
from lrp_core.reports.workbook import report_workbook
from lrp_core.wording.numbers import listed
from lrp_ui.state.session import current_work, session_cache
from lrp_ui.state.workspace import current_store
from lrp_ui.widgets import inputs
from lrp_ui.widgets.dialogs import submitted_name
from lrp_ui.widgets.messages import plain, reporting
from lrp_ui.widgets.product_choice import chosen_product

WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def save_button(
    result: Result | None,
    entered: Inputs,
    label: str = "Save",
    on_saved: Callable[[str], object] = lambda _: None,
) -> None:
    """Draw the button that saves a result with the inputs that its run was started with."""
    if st.button(label, icon=":material/save:", disabled=result is None) and result is not None:
        _save_dialog(result, entered, on_saved)


def download_menu(results: Sequence[Result], entered: Inputs | None = None) -> None:
    """Draw the menu of downloads. A single result with its inputs also offers the saved file."""
    state = session_cache()
    turn = state.get("hand_ins_begun", 0)

    def begin_hand_in() -> None:
        state.update(hand_ins_begun=turn + 1, hand_in_asked=True)

    # Another key closes the menu, which would lie over the dialog.
    icon, key = ":material/download:", f"download_{turn}"
    with st.popover("Download", icon=icon, disabled=not results, key=key):
        if not results:
            return
        reported = results
        if entered is not None:
            say_if_outdated(entered, "These files hold")
            reported = [attach_for_report(result, entered) for result in results]
        stem = file_stem(results[0].scenario.name) if len(results) == 1 else "comparison"
        product = _reported_product(results)
        name = stem if product is None else f"{stem}-{file_stem(product)}"
        for label, write, ending, kind in (
            ("HTML report", html_report, "html", "text/html"),
            ("Excel workbook", report_workbook, "xlsx", WORKBOOK),
            ("CSV tables", csv_archive, "zip", "application/zip"),
        ):
            download(label, partial(write, reported, product), f"{name}.{ending}", kind)
        if len(results) > 1 or entered is None:
            return
        saved = partial(attach_inputs, results[0], entered)
        download("Scenario with result", lambda: saved_to_json(saved()), f"{stem}.json")
        st.button("Hand-in for a teacher", icon=":material/school:", on_click=begin_hand_in)
    if state.pop("hand_in_asked", False):
        state.pop("hand_in", None)
        _hand_in_dialog(results[0], entered)


def download(
    label: str,
    content: Callable[[], bytes | str],
    name: str,
    kind: str = "application/json",
    key: str | None = None,
) -> None:
    """Draw a download button whose content is made only when it is clicked."""
    icon = ":material/download:"
    st.download_button(label, content, name, kind, key=key, on_click="ignore", icon=icon)


def confirm_saved(store: Store, key: str) -> str:
    """Announce a save, and return the name that it got, which is numbered if it was taken."""
    for entry in store.listing_of_all_kinds()[0]:
        if entry.key == key:
            st.toast(f"Saved as “{plain(entry.name)}”.", icon=":material/check:")
            return entry.name
    return ""


def file_stem(name: str) -> str:
    """Return a name in a form that is safe for a file."""
    return re.sub(r"\W+", "-", name).strip("-")[:60] or "scenario"


def _reported_product(results: Sequence[Result]) -> str | None:
    """Offer reports on the product that is on show, and return it unless that is declined."""
    product = chosen_product(results[0].scenario)
    if product is None or any(product not in each.scenario.by_product for each in results):
        return None
    label = f"Report on {plain(product_title(results[0].scenario, product))} only"
    return (
        product if inputs.toggle(label, binding=inputs.remembered("report_product", True)) else None
    )


def say_if_outdated(entered: Inputs, subject: str) -> None:
    """Warn if the current inputs differ from those that the result was found with."""
    if changes := differences(entered, current_work().inputs):
        st.warning(
            f"{subject} the result on show and **the inputs that it was found with**. Changed "
            f"since: {plain(listed(changes, 4))}. Press Run first to take that in.",
            icon=":material/history:",
            width=460,
        )


@st.dialog("Save this scenario")
def _save_dialog(result: Result, entered: Inputs, on_saved: Callable[[str], object]) -> None:
    say_if_outdated(entered, "This saves")
    name = submitted_name("save", result.scenario.name, MAX_NAME_LENGTH, "Save scenario")
    if name is not None:
        with reporting():
            store = current_store()
            on_saved(confirm_saved(store, store.save(attach_inputs(result, entered), name)) or name)
            st.rerun()


@st.dialog("Hand-in")
def _hand_in_dialog(result: Result, entered: Inputs) -> None:
    """Ask for the student's name, and then offer the file.

    These are two steps because a download holds only what was known before it was clicked.
    """
    say_if_outdated(entered, "The file holds")
    state, choices = session_cache(), current_work().widget_values
    if "hand_in" not in state:
        titles = ["", *(exercise.title for exercise in EXERCISES)]
        with st.form("hand_in", border=False):
            student = st.text_input("Your name", choices.get("student", ""), max_chars=80)
            title = inputs.form_select(
                "Exercise",
                titles,
                entered["exercise"] if entered["exercise"] in titles else "",
                format_func=lambda title: numbered_title(title) or "None of these",
            )
            submitted = st.form_submit_button("Make the file", type="primary")
        if submitted and not student.strip():
            st.error("Enter your name, so that the teacher knows whose file it is.")
        elif submitted:
            choices["student"], state["hand_in"] = " ".join(student.split()), title
            st.rerun(scope="fragment")
        return
    student, title = choices["student"], state["hand_in"]
    about = f", for exercise {plain(numbered_title(title))}" if title else ""
    st.markdown(f"The hand-in of **{plain(student)}**{about}")
    download(
        "Download the hand-in",
        lambda: saved_to_json(attach_inputs(result, entered.entering(exercise=title)), student),
        f"{file_stem(title or result.scenario.name)}-{file_stem(student)}.json",
    )
