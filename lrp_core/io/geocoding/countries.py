"""The country that a name stands for, or that a point lies in."""

from functools import cache
from typing import Any

from lrp_core.io.geocoding.gazetteer import all_towns, town_points
from lrp_core.io.geocoding.regions import countries_named
from lrp_core.io.spelling import fold
from lrp_core.model.arrays import Array


def country_of(name: str) -> str:
    """Return the ISO code of the one whole country that a name stands for, or ""."""
    found = [region for region in countries_named(name) if not region.state]
    return found[0].country if len(found) == 1 else ""


def zone_key(name: str) -> str:
    """Return what the spellings of one zone share, such as "UK" and "United Kingdom"."""
    return country_of(name) or fold(name)


def countries_at(points: Array) -> list[str]:
    """Return the country of the town nearest to each of these unit vectors."""
    towns = all_towns()
    return [towns[at].country for at in _tree().query(points.T)[1]]


@cache
def _tree() -> Any:
    from scipy.spatial import KDTree

    return KDTree(town_points())
