"""The Data page's uploaders and reading options."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from lrp_core.io.example_files import distributor_history, distributor_workbook
from lrp_core.io.files import File
from lrp_core.io.tables.reading.columns.decimals import MARK_LABELS
from lrp_core.model.errors import InputError
from lrp_core.reports.workbook import template_workbook
from lrp_ui.data.advice import for_page
from lrp_ui.data.data_sets import data_set_list
from lrp_ui.data.importing import propose
from lrp_ui.state.import_draft import ImportDraft
from lrp_ui.state.session import session_cache
from lrp_ui.state.uploading import editing, uploaded
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import display, exports, inputs, tables
from lrp_ui.widgets.inputs import Binding, take_upload
from lrp_ui.widgets.messages import plain, show_error
from lrp_ui.widgets.work_controls import lifetime_caption, start_afresh_button

_OPTIONAL = {
    "sites": "Candidate sites, with any of: fixed cost, capacity, yields, status",
    "distances": "Distances: a matrix, or from/to/distance rows",
    "demand": "Demand in any number of rows, or shipments with their DC and invoice",
    "suppliers": "Suppliers, with any of: place, yields, lead time, premium, limit",
    "hauls": "Hauls from suppliers to sites: a matrix, or rows",
    "rates": "Rate card: a matrix, or from/to/price rows",
    "crossings": "Ferries and tolls: from/to/price rows, by country or zone",
    "products": "Products, with any of: value, space, family, supplier, cost of a unit short",
    "growth": "Growth in % a year, by customer, region or product",
}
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


_DECIMALS = {"": "Work it out", **MARK_LABELS}


def file_inputs(work: WorkInProgress) -> None:
    """Draw the uploaders, the reading options and the list of data sets."""
    _slot(work, "customers", "**Customers or orders** (CSV, Excel, JSON)")
    with st.container(horizontal=True):
        exports.download("Template", template_workbook, "lrp-template.xlsx", exports.WORKBOOK)
        tip = "The tables of the Design page's data set. What you entered there still counts."
        st.button("Edit the current data", help=tip, on_click=propose, args=(editing(work),))
    others = work.draft.files.keys() - {"demand"}  # which has a place of its own beside the reading
    with st.expander("More tables: sites, suppliers…", expanded=len(others) > 1):
        st.caption("All optional. They can also be sheets of the customers' workbook.")
        for kind, label in _OPTIONAL.items():
            _slot(work, kind, label)
    with st.expander("Reading options"):
        _reading_options(work)
    data_set_list(work)
    start_afresh_button()
    lifetime_caption()


def example() -> None:
    """Show what to upload, while nothing has been uploaded."""
    display.heading(
        "What to upload", "A list of customers, or of order lines. You will see how it was read."
    )
    rows = [("Lyon", "45.76", "4.84", "5,200"), ("Lille", "50.63", "3.06", "2,300")]
    with st.container(width=480):
        tables.table(pd.DataFrame(rows, columns=["name", "latitude", "longitude", "demand"]), True)
    st.markdown(
        "- No coordinates? Give the town, or a US ZIP code.\n"
        "- No site table? Every customer is a candidate site.\n"
        "- Nothing changes on the Design page until you press **Use this data**."
    )
    display.heading(
        "A whole example",
        "An invented distributor with three products. Upload its workbook, and then its shipments.",
    )
    with st.container(horizontal=True):
        exports.download(
            "Example workbook", distributor_workbook, "distributor.xlsx", exports.WORKBOOK
        )
        exports.download("Example shipments", distributor_history, "shipments.csv", "text/csv")


def show_refusal(work: WorkInProgress) -> None:
    """Show why the last upload could not be read, if it could not."""
    if refused := session_cache().get("refused"):
        show_error(InputError(*map(for_page, refused.error.problems)))
        if work.draft != ImportDraft():
            st.caption("Nothing was lost: below is what you had before.")


def _slot(work: WorkInProgress, kind: str, label: str) -> None:
    """Draw the uploader for one kind of table, and name the file that it holds."""

    def receive(file: File) -> None:
        if kind == "customers":
            # An upload that was never answered for is simply replaced.
            earlier = work.draft.earlier if work.draft.corrects is None else work.draft
            propose(uploaded(work, file, earlier or ImportDraft()))
        else:
            propose(work.draft.with_file(kind, file))

    take_upload(label, kind, receive)
    if file := work.draft.files.get(kind):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f":material/description: {plain(file.name)}")
            if kind != "customers":
                remove = partial(propose, work.draft.without(kind))
                st.button("Remove", key=f"remove_{kind}", type="tertiary", on_click=remove)


def _reading_options(work: WorkInProgress) -> None:
    # Another encoding may be just what a refused file needs.
    refused = session_cache().get("refused")
    draft = refused.draft if refused else work.draft

    def choose(option: str, value: str) -> None:
        change: dict[str, Any] = {option: value or None}
        propose(replace(draft, choices=replace(draft.choices, **change)))

    for option, label, names in (
        ("decimal", "Decimal mark", _DECIMALS),
        ("encoding", "Encoding", _ENCODINGS),
    ):
        binding = Binding(option, getattr(draft.choices, option) or "", partial(choose, option))
        inputs.select(label, list(names), binding=binding, format_func=names.__getitem__)
