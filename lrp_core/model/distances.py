"""Great-circle distances for many points at once, on the sphere that geopy uses."""

import numpy as np

from lrp_core.model.arrays import Array

KM_PER_MILE = 1.609344
EARTH_RADIUS = {"km": 6371.009, "mi": 6371.009 / KM_PER_MILE}


def conversion(source: str, target: str) -> float:
    """Return the factor between two distance units; NaN from minutes or money to a length."""
    if source == target:
        return 1.0
    return EARTH_RADIUS.get(target, np.nan) / EARTH_RADIUS.get(source, np.nan)


def unit_vectors(latitude: Array, longitude: Array) -> Array:
    """Return points on the unit sphere, as three rows: x, y and z."""
    north, east = np.radians(latitude), np.radians(longitude)
    return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def straight_line(start: Array, end: Array, planar: bool, unit: str) -> Array:
    """Return the distances between points that broadcast together. The plane has no unit."""
    if planar:
        return np.hypot(start[0] - end[0], start[1] - end[1])
    return great_circle(start, end, unit)


def great_circle(start: Array, end: Array, unit: str) -> Array:
    """Return the distances between unit vectors, broadcast over all axes but the first.

    They are taken from the chord, which is exactly zero for equal points and accurate for near
    ones.
    """
    # In place, since fresh memory costs more than the arithmetic.
    chord, side = np.asarray((start[0] - end[0]) ** 2), np.asarray(start[1] - end[1])
    chord += np.square(side, out=side)
    chord += np.square(np.subtract(start[2], end[2], out=side), out=side)
    np.sqrt(chord, out=chord)
    chord *= 0.5
    np.arcsin(np.minimum(chord, 1, out=chord), out=chord)
    chord *= 2 * EARTH_RADIUS[unit]
    return chord
