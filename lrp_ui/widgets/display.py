"""Titles, charts and tables, the same on every page."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from lrp_core.figures.style import CONFIG, Figure
from lrp_core.model.wording import NOTHING
from lrp_core.reports import tables
from lrp_core.reports.csv_tables import csv_bytes
from lrp_core.reports.html_table import html_table
from lrp_ui.state.session import memory

_ROW_HEIGHT = 33


def title(text: str, purpose: str, beside: Callable[[], object] | None = None) -> None:
    with st.container(gap=None):
        with st.container(horizontal=True) if beside else nullcontext():
            st.title(text, anchor=False)
            if beside:
                beside()
        if purpose:
            st.markdown(purpose)
    st.container(key="narrow_only").caption("Tap » at the top for the menu and any inputs.")


def heading(text: str, explanation: str = "") -> None:
    with st.container(gap=None):
        st.subheader(text, anchor=False)
        if explanation:
            st.caption(explanation)


def chart(figure: Figure, key: str, alt: str, **options: Any) -> None:
    # Plotly's validation would take longer than the solve.
    unchecked = go.Figure(figure, _validate=False)
    height = figure["layout"]["height"]
    st.plotly_chart(unchecked, height=height, key=key, config=CONFIG, alt=alt, **options)


def steady_chart(figure: Figure, key: str, alt: str) -> None:
    """A changed chart is blank for a moment, so two take turns; style.css shows the ready one."""
    frames = memory().setdefault("frames", {}).setdefault(key, {"newest": 1})
    newest = frames["newest"] = frames["newest"] ^ (frames.get(frames["newest"]) is not figure)
    frames[newest] = figure
    with st.container(key=f"steady_{key}"):
        st.html(f'<span class="newest-{newest}"></span>')
        for slot in (0, 1):
            if slot in frames:
                chart(frames[slot], f"frame_{slot}{key}", alt)
            else:
                st.empty()


def wide_chart(figure: Figure, key: str, alt: str) -> None:
    """One that scrolls sideways on a phone, where it would otherwise be unreadable."""
    with st.container(key="wide_chart"):
        chart(figure, key, alt)


def clicked(key: str) -> tuple[int | None, int | None]:
    """The positions of the site and of the customer last clicked on a map."""
    for point in st.session_state[key]["selection"]["points"]:
        if data := point.get("customdata"):
            site, customer = data.values() if isinstance(data, dict) else data
            return site if site >= 0 else None, customer if customer >= 0 else None
    return None, None


def table(rows: pd.DataFrame, numeric_text: bool = False) -> None:
    """For a few rows, all in view."""
    st.html(html_table(rows, numeric_text))


def grid(rows: pd.DataFrame, name: str, most_rows: int = 12) -> None:
    """For many rows: it sorts, searches and scrolls."""
    formats = {
        header: st.column_config.NumberColumn(format=f"%,.{tables.decimals(column)}f")
        if tables.is_numeric(column)
        else st.column_config.TextColumn(width=_text_width(str(header), column))
        for header, column in rows.items()
    }
    st.dataframe(
        rows,
        hide_index=True,
        column_config=formats,
        placeholder=NOTHING,
        row_height=_ROW_HEIGHT,
        height=_ROW_HEIGHT * (min(len(rows), most_rows) + 1) + 3,
        key=f"{name}_table",
    )
    csv_button(rows, name)


def csv_button(rows: pd.DataFrame, name: str) -> None:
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


def _text_width(header: str, column: pd.Series) -> int:
    """Left to itself, the grid clips a column in which many cells are empty."""
    longest = max(len(header), int(column.astype(str).str.len().max()) if len(column) else 0)
    return min(24 + 7 * longest, 300)
