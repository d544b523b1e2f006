"""Titles, charts and tables, the same on every page."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

import pandas as pd
import streamlit as st

from lrp_core.figures.style import CONFIG, Figure
from lrp_core.reports import tables
from lrp_core.reports.csv_tables import csv_bytes
from lrp_core.reports.html_table import html_table
from lrp_core.wording.numbers import NOTHING
from lrp_ui.widgets.plain_figure import PlainFigure
from lrp_ui.widgets.scripts import run_in_browser

_ROW_HEIGHT = 33
# Streamlit replaces a changed chart, and hides the new one until it knows its width. An observer is
# called before the browser paints, so it can put a copy of the old drawing there for that time.
_KEEP_LAST_FRAME = """
if (!window.lrpFrames) {
  const frames = (window.lrpFrames = new Map());
  const update = (changes) => {
    for (const [holder, frame] of frames) {
      if (!holder.isConnected || frame.name !== holder.className) {
        frame.copy.remove();
        frames.delete(holder);
      }
    }
    for (const holder of document.querySelectorAll("[class*=st-key-steady_]")) {
      const plot = holder.querySelector(".js-plotly-plot .cartesianlayer:has(.subplot)");
      const frame = frames.get(holder);
      const redrawn = ({ type, target }) => type === "childList" && plot.contains(target);
      if (!plot || plot.closest(".js-plotly-plot").style.visibility === "hidden") {
        if (frame && !frame.copy.isConnected) holder.append(frame.copy);
      } else if (plot !== frame?.plot || changes.some(redrawn)) {
        frame?.copy.remove();
        const copy = plot.closest(".plot-container").cloneNode(true);
        copy.classList.add("last-frame");
        frames.set(holder, { plot, copy, name: holder.className });
      }
    }
  };
  const watched = { childList: true, subtree: true, attributeFilter: ["style"] };
  new MutationObserver(update).observe(document.body, watched);
  update([]);
}
"""


def title(text: str, purpose: str, beside: Callable[[], object] | None = None) -> None:
    """Show a page's title and purpose. `beside` draws controls in the title's row."""
    with st.container(gap=None):
        with st.container(horizontal=True) if beside else nullcontext():
            st.title(text, anchor=False)
            if beside:
                beside()
        if purpose:
            st.markdown(purpose)
    st.container(key="narrow_only").caption("Tap » at the top for the menu and any inputs.")


def heading(text: str, explanation: str = "") -> None:
    """Show a section's heading, with an optional caption."""
    with st.container(gap=None):
        st.subheader(text, anchor=False)
        if explanation:
            st.caption(explanation)


def chart(figure: Figure, key: str, alt: str, **options: Any) -> None:
    """Show a figure at its own height, with alternative text."""
    height = figure["layout"]["height"]
    st.plotly_chart(PlainFigure(figure), height=height, key=key, config=CONFIG, alt=alt, **options)


def steady_chart(figure: Figure, key: str, alt: str, **options: Any) -> None:
    """Show a chart that is never blank between one figure and the next."""
    key = key or "live"
    with st.container(key=f"steady_{key}"):
        chart(figure, key, alt, **options)
        run_in_browser(_KEEP_LAST_FRAME, f"steady_{key}")


def wide_chart(figure: Figure, key: str, alt: str) -> None:
    """Show a chart that scrolls sideways on a phone, where it would be unreadable if shrunk."""
    with st.container(key="wide_chart"):
        chart(figure, key, alt)


def clicked(key: str) -> tuple[int | None, int | None]:
    """Return the positions of the site and of the customer last clicked on a map."""
    for point in st.session_state[key]["selection"]["points"]:
        if data := point.get("customdata"):
            site, customer = data
            return site if site >= 0 else None, customer if customer >= 0 else None
    return None, None


def table(rows: pd.DataFrame, numeric_text: bool = False) -> None:
    """Show a few rows as a static table."""
    st.html(html_table(rows, numeric_text))


def grid(rows: pd.DataFrame, name: str, most_rows: int = 12) -> None:
    """Show many rows in a grid that sorts, searches and scrolls."""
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


def _text_width(header: str, column: pd.Series) -> int:
    """Return a text column's width in pixels. The grid's own guess clips sparse columns."""
    longest = max(len(header), int(column.astype(str).str.len().max()) if len(column) else 0)
    return min(24 + 7 * longest, 300)
