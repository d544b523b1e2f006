"""How much time and effort each of the solves for several futures may take."""

import math

from lrp_core.analysis.batch import Batch
from lrp_core.model.scenario import Scenario
from lrp_core.solvers.workers import cores

_MANY_STREAMS, _SMALL_GAP = 1000, 1e-4


def seconds_for_each(seconds: float | None, solves: int, batch: Batch) -> float | None:
    """Return the time limit with which so many solves take these seconds in all."""
    return seconds and seconds / max(math.ceil(solves / (batch.threads or cores())), 1)


def sufficient_gap(scenario: Scenario, target_gap: float | None = None) -> float | None:
    """Return the gap at which a solve for the table ends. In a large one a proof takes too long."""
    return max(target_gap or 0, _SMALL_GAP) if len(scenario.streams) > _MANY_STREAMS else target_gap
