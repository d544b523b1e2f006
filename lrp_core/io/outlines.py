"""Natural Earth's outlines of the countries, and the lines between states."""

import json
from functools import cache

import numpy as np

from lrp_core.io.resources import DATA
from lrp_core.model.arrays import Array

STEPS_IN_A_DEGREE = 100


@cache
def outlines(scale: str, layer: str) -> list[Array]:
    """Return each shape's longitudes and latitudes, in whole hundredths of a degree."""
    stored = json.loads((DATA / "outlines.json").read_text(encoding="utf-8"))[scale][layer]
    return [np.array(steps).reshape(-1, 2).cumsum(axis=0) for steps in stored]
