"""Paragraphs and charts of the HTML report."""

from collections.abc import Iterable
from html import escape

import plotly.io

from lrp_core.figures.style import CONFIG, Figure

_FONT = "Arial, Helvetica, sans-serif"
_ON_WHITE = {"bgcolor": "rgba(255,255,255,0.7)", "borderpad": 0}


def paragraph(words: str, style: str = "") -> str:
    """Return plain text as a paragraph of this class, or nothing for no text."""
    return f'<p class="{style}">{escape(words)}</p>' if words else ""


def bullets(lines: Iterable[str], style: str = "") -> str:
    """Return lines of plain text as a list of this class, or nothing for no lines."""
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return f'<ul class="{style}">{items}</ul>' if items else ""


def cards(figures: Iterable[tuple[str, str, str]]) -> str:
    """Return headline figures in a row, each as a label, a value and a note."""
    each = (f"<div>{escape(a)}<b>{escape(b)}</b>{escape(c)}</div>" for a, b, c in figures)
    return f'<div class="figures">{"".join(each)}</div>'


def chart(figure: Figure) -> str:
    """Return a figure for a page that has loaded plotly.js."""
    height = f"{figure['layout']['height']}px"
    options = {"include_plotlyjs": False, "full_html": False, "validate": False}
    # Labels are placed for a narrow font, and a printer drops their shadows.
    labels = [_ON_WHITE | each for each in figure["layout"].get("annotations", ())]
    layout = figure["layout"] | {"font": {"family": _FONT}, "annotations": labels}
    html = plotly.io.to_html(
        figure | {"layout": layout}, config=CONFIG, default_height=height, **options
    )
    return f'<div class="chart">{html}</div>'
