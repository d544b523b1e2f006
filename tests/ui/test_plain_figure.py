"""Our adapter sends the browser the same figure as Plotly's own class."""

import json
from base64 import b64decode

import numpy as np
import plotly.graph_objects as go
import plotly.io
import pytest

from lrp_core.figures import costs, maps
from lrp_core.figures.convergence import convergence
from lrp_ui.widgets.plain_figure import PlainFigure


def as_received(figure):
    def unpacked(value):
        if "bdata" not in value:
            return value
        shape = [int(size) for size in value.get("shape", "-1").split(",")]
        return np.frombuffer(b64decode(value["bdata"]), value["dtype"]).reshape(shape).tolist()

    received = json.loads(plotly.io.to_json(figure.to_dict(), validate=False), object_hook=unpacked)
    return json.dumps(received, sort_keys=True)


@pytest.mark.parametrize(
    "figure_of",
    [
        lambda result: maps.scenario_map(result.scenario, 400),
        lambda result: maps.design_map(result.evaluation, 400, 600),
        lambda result: convergence(result.history, "Generation", 300),
        lambda result: costs.service([result], ["Demand served"]),
        costs.cost_parts,
    ],
)
def test_the_same_figure_is_sent(figure_of, solved49):
    figure = figure_of(solved49)
    assert as_received(PlainFigure(figure)) == as_received(go.Figure(figure, _validate=False))
