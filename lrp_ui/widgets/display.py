"""Titles and charts, the same on every page."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

import streamlit as st

from lrp_core.figures.style import CONFIG, Figure
from lrp_ui.widgets.plain_figure import PlainFigure
from lrp_ui.widgets.scripts import run_in_browser

# save_picture.js answers these.
_PICTURE_BUTTONS = (
    '<div class="lrp-picture">Save as '
    '<button data-picture="png">PNG</button> <button data-picture="svg">SVG</button></div>'
)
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


def map_chart(figure: Figure, key: str, alt: str, steady: bool = False, **options: Any) -> None:
    """Show a map, with buttons that save it as a picture."""
    with st.container(key=f"picture_{key}", gap=None):
        (steady_chart if steady else chart)(figure, key, alt, **options)
        st.html(_PICTURE_BUTTONS)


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
