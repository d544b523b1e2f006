"""The steps of the proximal bundle method: how long each is, and what it teaches the cuts."""

from typing import NamedTuple

import numpy as np

from lrp_core.solvers.bound.cuts import Cuts, blend, row_product, weigh
from lrp_core.solvers.jit.compiled import Floats, inlined

_GROWTH, _SHRINKAGE = 1.4, 0.85  # of the step
_GOOD_GAIN, _LARGE_ERROR = 0.3, 3.0  # as multiples of the predicted gain; they change the step
_CLIPPED = 0.6  # shrinks a step that the multipliers' limits spoilt
_PATIENCE = 8  # failures in a row, after which each shrinks the step
# A round's first step, as a share of the way to the target: with no step yet, and limits on one.
_FIRST_STEP, _LEAST_STEP, _MOST_STEP = 0.3, 0.1, 30.0


class Round(NamedTuple):
    """What one round of ascent is to do."""

    step: float  # 0 to work one out from the target
    target: float  # a guess at the optimum
    cutoff: float  # the bound that is good enough


@inlined
def first_step(work: Round, bound: float, length: float) -> float:
    """Return the step that a round starts with, given the squared length of the first slope."""
    if not length > 0:
        return work.step
    polyak = max(work.target - bound, 1e-6 * abs(bound)) / length
    if not work.step:
        return _FIRST_STEP * polyak
    return min(max(work.step, _LEAST_STEP * polyak), _MOST_STEP * polyak)


@inlined
def learn(cuts: Cuts, gradient: Floats, step: Floats, gain: float) -> tuple[float, float]:
    """Return the gain that the cuts predicted for a trial, and the error of the trial's own cut.

    If it gained, the cuts' errors are measured at the trial from now on.
    """
    predicted, rise = np.inf, 0.0
    for at in range(len(step)):
        rise += gradient[at] * step[at]
    for cut in range(cuts.count[0]):
        height = cuts.error[cut] + row_product(cuts.slope, cut, step)
        predicted = min(predicted, height)
        if gain > 0:
            cuts.error[cut] = max(height - gain, 0.0)
    return predicted, 0.0 if gain > 0 else gain - rise


@inlined
def step_change(
    gain: float, expected: float, predicted: float, error: float, failures: int
) -> float:
    """Return the factor on the step after a trial.

    Inexact knapsacks make L noisy, which shows as a negative error. Then the step must grow until
    its gain stands out from the noise (Kiwiel 2006).
    """
    if gain > _GOOD_GAIN * expected or error < 0:
        return _GROWTH
    if failures and predicted < 0:
        return _CLIPPED
    return _SHRINKAGE if error > _LARGE_ERROR * expected or failures > _PATIENCE else 1.0


@inlined
def aim(cuts: Cuts, step: float, direction: Floats) -> float:
    """Write the direction of the next step, and return the gain that it is expected to bring."""
    weigh(cuts, step)
    blend(cuts, cuts.slope, direction)
    expected = 0.0
    for cut in range(cuts.count[0]):
        expected += cuts.weight[cut] * cuts.marginal[cut]
    return expected
