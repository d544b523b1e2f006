"""Giving files, and saying how to read them."""

from functools import partial

import pandas as pd
import streamlit as st

from lrp_core.io.tables.sheets import KINDS, sheet_list
from lrp_core.model.errors import InputError
from lrp_core.reports.workbook import template_workbook
from lrp_ui.data.advice import for_page
from lrp_ui.data.intake import Intake
from lrp_ui.state.session import current_desk, memory
from lrp_ui.widgets import display, exports, inputs
from lrp_ui.widgets.inputs import Owner, take_upload
from lrp_ui.widgets.messages import plain, reporting, show_error

_OPTIONAL = {
    "sites": "Candidate sites, with any of: fixed cost, capacity, yields, status",
    "distances": "Distances: a matrix, or from/to/distance rows",
    "demand": "Demand, with any number of rows for each customer",
}
_DECIMALS = {"": "Work it out", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
_ENCODINGS = {
    "": "Work it out",
    "utf-8": "UTF-8",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "mac_roman": "Mac Roman",
    "cp932": "Japanese",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
}


def file_inputs(intake: Intake) -> None:
    _slot(intake, "customers", "**Customers**: CSV, TSV, Excel or a scenario file")
    with st.container(horizontal=True):
        exports.download("Template", template_workbook, "lrp-template.xlsx", exports.WORKBOOK)
        if st.button("Edit the current data", help="Starts from the Design page's scenario."):
            with reporting():
                intake.start_from(current_desk().draft.scenario)
    with st.expander("Sites, distances and demand"):
        st.caption("All optional. They can also be sheets of the customers' workbook.")
        for kind, label in _OPTIONAL.items():
            _slot(intake, kind, label)
    with st.expander("Reading options"):
        _reading_options(intake)


def example() -> None:
    display.heading("What to upload", "Headers, separators and decimal marks are worked out.")
    rows = [("Lyon", "45.76", "4.84", "5,200"), ("Lille", "50.63", "3.06", "2,300")]
    with st.container(width=480):
        display.table(pd.DataFrame(rows, columns=["name", "latitude", "longitude", "demand"]), True)
    st.markdown(
        "- No coordinates? Give the city, with its state or country.\n"
        "- No site table? Every customer is a candidate site.\n"
        "- Nothing changes on the Design page until you press **Use this data**."
    )


def show_failure(intake: Intake) -> None:
    if intake.failure is not None:
        show_error(InputError(*map(for_page, intake.failure.problems)))
        if intake.tables is not None:
            st.caption("Nothing was lost: below are the tables as they were before.")


def _slot(intake: Intake, kind: str, label: str) -> None:
    take_upload(label, kind, partial(intake.receive, kind))
    in_use = kind != "customers" and intake.tables is not None and kind in intake.tables.by_kind
    if kind in intake.files or in_use:
        with st.container(horizontal=True, vertical_alignment="center"):
            name = intake.files[kind].name if kind in intake.files else f"The table of {kind}"
            st.caption(f":material/description: {plain(name)}")
            if kind != "customers":
                remove = partial(intake.remove, kind)
                st.button("Remove", key=f"remove_{kind}", type="tertiary", on_click=remove)


def _reading_options(intake: Intake) -> None:
    def set_encoding(name: str) -> None:
        intake.encoding = name or None
        intake.read()

    def set_sheet(kind: str, name: str) -> None:
        intake.sheets = {k: v for k, v in (intake.sheets | {kind: name}).items() if v}
        intake.read(kind if kind in intake.files else "customers")

    def set_decimal(mark: str) -> None:
        intake.choose(decimal=mark or None)

    owner = Owner("decimal", intake.choices.decimal or "", set_decimal)
    inputs.select("Decimal mark", list(_DECIMALS), format_func=_DECIMALS.__getitem__, owner=owner)
    owner = Owner("encoding", intake.encoding or "", set_encoding)
    inputs.select("Encoding", list(_ENCODINGS), format_func=_ENCODINGS.__getitem__, owner=owner)
    known = memory().get("sheet_lists", {})
    sheets = {
        file: known[file] if file in known else sheet_list(file) for file in intake.files.values()
    }
    memory()["sheet_lists"] = sheets
    for kind in KINDS:
        file = intake.files.get(kind) or intake.files.get("customers")
        if file is not None and len(sheets[file]) > 1:
            inputs.select(
                f"Sheet of {kind}",
                ["", *sheets[file], *["none"] * (kind not in intake.files)],
                format_func=lambda name: name or "Work it out",
                owner=Owner(f"sheet_{kind}", intake.sheets.get(kind, ""), partial(set_sheet, kind)),
            )
