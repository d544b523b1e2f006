"""The share of demand that is served within each distance."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.distances import conversion
from lrp_core.model.evaluator import Evaluation

_MOST_POINTS = 1000


def service_curve(evaluation: Evaluation, unit: str) -> tuple[Array, Array]:
    """Return rising distances, and the share of all demand that is served within each."""
    lengths = np.unique(np.append(evaluation.distance[evaluation.design.served], 0))
    lengths = np.append(lengths[: -1 : 1 + len(lengths) // _MOST_POINTS], lengths[-1])
    return lengths * conversion(evaluation.scenario.unit, unit), share_within(evaluation, lengths)


def share_within(evaluation: Evaluation, distances: Array) -> Array:
    """Return the share of all demand, dropped or not, that is served within each distance."""
    served, demand = evaluation.design.served, evaluation.scenario.demand
    order = np.argsort(evaluation.distance[served])
    running = np.append(0, np.cumsum(demand[served][order])) / (demand.sum() or 1)
    return running[np.searchsorted(evaluation.distance[served][order], distances, side="right")]


def round_distances(evaluation: Evaluation) -> Array:
    """Return a handful of round distances, the last of which covers every served customer."""
    longest = evaluation.distance[evaluation.design.served].max(initial=0) or 1.0
    power = 10 ** np.floor(np.log10(longest / 7))
    step = next(power * digit for digit in (1, 2, 5, 10) if power * digit >= longest / 7)
    return step * np.arange(1, np.ceil(longest / step) + 1)
