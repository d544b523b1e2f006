"""The adapter that hands our figures, which are plain dictionaries, to Streamlit."""

from base64 import b64encode
from functools import cache
from typing import Any

import numpy as np
import plotly.graph_objects as go
import plotly.io

from lrp_core.figures.style import Figure


class PlainFigure(go.Figure):
    """A Plotly figure that supports only `to_dict`, which is all that `st.plotly_chart` calls.

    Streamlit validates a dictionary, which takes longer than a solve. An ordinary `go.Figure`
    avoids that, but copies every value twice.
    """

    def __init__(self, figure: Figure) -> None:
        self._figure = figure

    def to_dict(self) -> dict[str, Any]:
        """Return the figure as Plotly would send it, with Streamlit's theme."""
        return {
            "data": [_packed(trace) for trace in self._figure["data"]],
            "layout": {"template": _template(), **self._figure["layout"]},
        }


@cache
def _template() -> dict[str, Any]:
    return plotly.io.templates[plotly.io.templates.default].to_plotly_json()


def _packed(value: Any) -> Any:
    """Return a trace with its columns of floats as plotly.js typed arrays, which encode fast."""
    if isinstance(value, dict):
        return {key: _packed(item) for key, item in value.items()}
    if isinstance(value, np.ndarray) and value.dtype.kind == "f" and value.ndim == 1 and value.size:
        kind = "f4" if value.itemsize <= 4 else "f8"
        content = value.astype(f"<{kind}", copy=False).tobytes()
        return {"dtype": kind, "bdata": b64encode(content).decode()}
    return value
