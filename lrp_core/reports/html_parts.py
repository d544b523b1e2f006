"""Paragraphs and charts of the HTML report."""

from html import escape

import plotly.io

from lrp_core.figures.style import CONFIG, Figure


def paragraph(words: str, style: str = "") -> str:
    """Return plain text as a paragraph of this class, or nothing for no text."""
    return f'<p class="{style}">{escape(words)}</p>' if words else ""


def chart(figure: Figure) -> str:
    """Return a figure for a page that has loaded plotly.js."""
    height = f"{figure['layout']['height']}px"
    options = {"include_plotlyjs": False, "full_html": False, "validate": False}
    return plotly.io.to_html(figure, config=CONFIG, default_height=height, **options)
