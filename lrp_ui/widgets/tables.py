"""Tables. They are HTML, whose headers and cells wrap, so that no column is cut off."""

import pandas as pd
import streamlit as st

from lrp_core.reports.csv_tables import csv_bytes
from lrp_core.reports.html_table import html_table
from lrp_core.reports.tables import is_numeric
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import remembered

_FEW_ROWS, _MOST_ROWS = 15, 200
_AS_LISTED = ""


def table(rows: pd.DataFrame, numeric_text: bool = False, total: int | None = None) -> None:
    """Show a few rows. See `html_table` for the options."""
    st.html(html_table(rows, numeric_text, total))


def with_download(rows: pd.DataFrame, name: str) -> None:
    """Show a study's rows, and the button that downloads them."""
    with st.container(key=f"rows_{name}", gap="xsmall"):
        table(rows)
        csv_button(rows, name)


def searchable(rows: pd.DataFrame, name: str) -> None:
    """Show any number of rows with their download. Many can be searched and sorted."""
    if len(rows) <= _FEW_ROWS:
        with_download(rows, name)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        found = _sorted(_searched(rows, name), name)
        csv_button(rows, name)
        if len(found) > _MOST_ROWS:
            st.caption(f"The first {_MOST_ROWS:,} of {len(found):,} rows. The CSV file has all.")
        elif len(found) < len(rows):
            st.caption(f"{len(found):,} of {len(rows):,} rows.")
    with st.container(key=f"rows_{name}"):
        table(found.head(_MOST_ROWS))


def csv_button(rows: pd.DataFrame, name: str) -> None:
    """Draw a button that downloads the rows as CSV."""
    st.download_button(
        "CSV",
        lambda: csv_bytes(rows),
        f"{name}.csv",
        "text/csv",
        key=f"{name}_csv",
        on_click="ignore",
        icon=":material/download:",
        type="tertiary",
    )


def _searched(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    wanted = inputs.search("Search the table", remembered(f"{name}_search", ""), width=240)
    if not wanted:
        return rows
    texts = rows[[title for title, column in rows.items() if not is_numeric(column)]].astype(str)
    hits = texts.apply(lambda column: column.str.contains(wanted, case=False, regex=False))
    return rows[hits.any(axis=1)]


def _sorted(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    titles = [_AS_LISTED, *rows]
    title = inputs.select(
        "Sort by",
        titles,
        format_func=lambda title: f"By {title[0].lower()}{title[1:]}" if title else "As listed",
        label_visibility="collapsed",
        width=280,
        binding=remembered(f"{name}_order", _AS_LISTED, titles),
    )
    if not title:
        return rows
    reverse = inputs.toggle("Reversed", binding=remembered(f"{name}_reversed", False))
    return rows.sort_values(title, ascending=is_numeric(rows[title]) == reverse, kind="stable")
