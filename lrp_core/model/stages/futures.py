"""Futures: scenarios with the same sites and sizes, each with a weight."""

import math
from collections.abc import Sequence
from numbers import Real

from lrp_core.model.errors import InputError


def shares_of(weights: Sequence[float] | None, futures: int) -> tuple[float, ...]:
    """Return the weights as shares that add up to 1. Left out, they are equal."""
    given = [1.0] * futures if weights is None else list(weights)
    if len(given) != futures:
        raise InputError(f"Give one weight for each future: {futures:,}, not {len(given):,}.")
    for weight in given:
        if not (isinstance(weight, Real) and 0 < float(weight) < math.inf):
            raise InputError(f"A future's weight must be a number above 0, not {weight}.")
    scaled = [float(weight) / max(given) for weight in given]
    return tuple(weight / sum(scaled) for weight in scaled)
