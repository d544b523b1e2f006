"""The multipliers of an ascent with their cuts, and what one trial teaches them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.bound.coupling import uncoupled
from lrp_core.solvers.bound.cuts import Cuts, add_products, blend, free_row, plain_cuts, set_metric
from lrp_core.solvers.bound.steps import Round, aim, first_step, learn, step_change
from lrp_core.solvers.jit.compiled import Floats, inlined
from lrp_core.solvers.jit.structs import Struct

ITERATIONS = 40  # in one round


@dataclass(frozen=True, eq=False, kw_only=True)
class Vectors(Struct):
    """The numbers that an ascent keeps for each multiplier, and for each choice."""

    multipliers: Floats  # the best so far
    trial: Floats
    step: Floats
    gradient: Floats
    direction: Floats
    weight: Floats  # the scale of each multiplier's steps
    floor: Floats
    ceiling: Floats
    use: Floats  # how much the relaxed solution takes each choice
    share: Floats  # the same for the blend

    def part(self, multipliers: slice, choices: slice) -> "Vectors":
        """Return views of some of the multipliers and choices."""
        names = (name for name, _ in self._writers)
        rows = {name: choices if name in ("use", "share") else multipliers for name in names}
        return Vectors(**{name: getattr(self, name)[own] for name, own in rows.items()})


class Standing(NamedTuple):
    """How far a round of ascent has come."""

    best: float  # the bound at the best multipliers
    step: float
    expected: float  # the gain from the next step
    failures: int  # in a row


def new_vectors(floor: Array, ceiling: Array, choices: int) -> Vectors:
    """Return multipliers with these limits, all at 0."""
    rows = np.zeros((6, len(floor)))
    return Vectors(
        multipliers=rows[0],
        trial=rows[1],
        step=rows[2],
        gradient=rows[3],
        direction=rows[4],
        weight=rows[5],
        floor=floor,
        ceiling=ceiling,
        use=np.zeros(choices),
        share=np.zeros(choices),
    )


def cuts_for(vectors: Vectors, coupled: int = 0, first_resource: int = 0) -> Cuts:
    """Return an empty bundle, in which so many multipliers can follow the resources'."""
    coupling = uncoupled(coupled, first_resource)
    return plain_cuts(len(vectors.trial), len(vectors.use), ITERATIONS, coupling)


@inlined
def _freeze_at_limits(vectors: Vectors, cuts: Cuts) -> None:
    """Leave out of the metric each multiplier that the direction pushes against its limit."""
    for at in range(len(vectors.multipliers)):
        own, direction = vectors.multipliers[at], vectors.direction[at]
        high, low = own >= vectors.ceiling[at], own <= vectors.floor[at]
        metric = 0.0 if (high & (direction > 0)) | (low & (direction < 0)) else vectors.weight[at]
        if metric != cuts.metric[at]:
            set_metric(cuts, at, metric)


@inlined
def _add_cut(vectors: Vectors, cuts: Cuts, error: float, iteration: int) -> int:
    row = free_row(cuts)
    cuts.error[row], cuts.weight[row] = error, 1.0 if cuts.count[0] == 1 else 0.0
    for at in range(len(vectors.gradient)):
        cuts.slope[row, at] = vectors.gradient[at]
    for at in range(len(vectors.use)):
        cuts.opened[row, at] = vectors.use[at]
    for earlier in range(ITERATIONS):
        cuts.origin[row, earlier] = earlier == iteration
    add_products(cuts, row)
    return row


@inlined
def absorb(
    vectors: Vectors, cuts: Cuts, work: Round, before: Standing, bound: float, iteration: int
) -> tuple[float, float, float, int]:
    """Take in the trial's bound and gradient, and aim the next step. Return the new standing."""
    best, step, failures, error = before.best, before.step, before.failures, 0.0
    if iteration:
        predicted, error = learn(cuts, vectors.gradient, vectors.step, bound - best)
        failures = 0 if bound > best or error < 0 else failures + 1
        step *= step_change(bound - best, before.expected, predicted, error, failures)
    for at in range(len(vectors.multipliers) if bound > best else 0):
        vectors.multipliers[at] = vectors.trial[at]
    best = max(best, bound)
    row = _add_cut(vectors, cuts, max(error, 0.0), iteration)
    if not iteration:
        blend(cuts, cuts.slope, vectors.direction)
    _freeze_at_limits(vectors, cuts)
    if not iteration:
        step = first_step(work, best, cuts.products[row, row])
    return best, step, aim(cuts, step, vectors.direction), failures


@inlined
def blend_solutions(vectors: Vectors, cuts: Cuts) -> None:
    """Work out how much the blend of relaxed solutions uses each choice and each iteration."""
    blend(cuts, cuts.opened, vectors.share)
    blend(cuts, cuts.origin, cuts.iteration_weight)
