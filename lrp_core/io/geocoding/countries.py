"""The country that a name stands for, or that a point lies in."""

from functools import cache
from typing import Any

import numpy as np

from lrp_core.io.geocoding.gazetteer import all_towns
from lrp_core.io.geocoding.regions import countries_named
from lrp_core.model.arrays import Array
from lrp_core.model.distances import unit_vectors


def country_of(name: str) -> str:
    """Return the ISO code of the one whole country that a name stands for, or ""."""
    found = [region for region in countries_named(name) if not region.state]
    return found[0].country if len(found) == 1 else ""


def countries_at(points: Array) -> list[str]:
    """Return the country of the town nearest to each of these unit vectors."""
    towns = all_towns()
    return [towns[at].country for at in _tree().query(points.T)[1]]


@cache
def _tree() -> Any:
    from scipy.spatial import KDTree

    return KDTree(unit_vectors(*np.array([town.point for town in all_towns()]).T).T)
