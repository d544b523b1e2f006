"""Column generation: the multipliers that give the highest Lagrangian bound.

A linear programme over the columns found so far proposes them. HiGHS's answers need not be exact,
since every bound is worked out from the multipliers by our own arithmetic.
"""

from collections.abc import Iterator

import highspy
import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_OPEN
from lrp_core.solvers.effort import CALL
from lrp_core.solvers.partition.columns import Columns
from lrp_core.solvers.partition.pricing import ColumnBound, Pricing

_PRIMAL_SIMPLEX = 4  # new columns leave the last solution feasible
_ENTRY = 2.0  # the effort of one entry in one iteration of the simplex method
# As multiples of a typical cost: the least gain of a column, how near the programme's value the
# bound must come, and the cost of leaving a row unmet.
_GAIN, _CONVERGED, _UNMET = 1e-7, 1e-5, 100
_STAGES = 5  # on the way from the best multipliers to the programme's (Wentges 1997)
_MOST_ROUNDS = 1000
_MOST_ITERATIONS = 20_000  # of the simplex method in a round, which Stop cannot interrupt


def generate_columns(pricing: Pricing, multipliers: Array, scale: float) -> Iterator[ColumnBound]:
    """Yield the best relaxation so far after each round. `scale` is a typical cost."""
    master, best, stage = _Master(pricing, scale), None, 0
    for _ in range(_MOST_ROUNDS):
        if (trial := pricing.relax(multipliers)) is None:
            return
        best = trial if best is None or trial.bound > best.bound else best
        yield best
        stage = 1 if master.add_gainful(pricing.columns) else stage + 1
        if stage > _STAGES or not master.solve() or master.value - best.bound < _CONVERGED * scale:
            return
        proposed = master.duals[: len(multipliers)]
        multipliers = best.multipliers + stage / _STAGES * (proposed - best.multipliers)


class _Master:
    """The programme: a row for each customer and site, and one for the number of DCs."""

    def __init__(self, pricing: Pricing, scale: float) -> None:
        problem, (fewest, most) = pricing.problem, pricing.dc_range
        self._pricing, self._scale, self._highs = pricing, scale, highspy.Highs()
        self._highs.silent()
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        self._highs.setOptionValue("simplex_iteration_limit", _MOST_ITERATIONS)
        forced = problem.options.status[:-1] == FORCED_OPEN
        lower = np.concatenate([np.ones(problem.customers), forced, [fewest]])
        upper = np.append(np.ones(len(lower) - 1), most)
        self._highs.addRows(len(lower), lower, upper, 0, [], [], [])
        # A column of its own for each row keeps the programme feasible; a customer's drops it.
        alone = np.full(len(lower), _UNMET * scale)
        alone[: problem.customers] = np.minimum(problem.block.cost[:, -1], _UNMET * scale)
        self._add(alone, np.arange(len(alone)), np.arange(len(alone)))
        self.value, self.duals = np.inf, alone

    def add_gainful(self, columns: Columns) -> bool:
        """Add those of some sites' columns that would lower the value; return whether any would."""
        count = int(columns.count[0])
        cost, start = columns.cost[:count], columns.start[: count + 1]
        rows, sizes = columns.rows[: start[-1]], np.diff(start)
        paid = np.add.reduceat(self.duals[rows], start[:-1]) + self.duals[-1]
        kept = cost - paid < -_GAIN * self._scale
        ends = sizes[kept].cumsum()
        with_count = np.insert(rows[np.repeat(kept, sizes)], ends, len(self.duals) - 1)
        self._add(cost[kept], ends - sizes[kept] + np.arange(len(ends)), with_count)
        return bool(kept.any())

    def solve(self) -> bool:
        """Update the value and the duals, and return whether HiGHS found them."""
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return False
        info = self._highs.getInfo()
        entries = (info.simplex_iteration_count + 10) * self._highs.getNumNz()
        self._pricing.effort += 5 * CALL + _ENTRY * entries
        self.value = info.objective_function_value * self._scale
        self.duals = np.array(self._highs.getSolution().row_dual) * self._scale
        return True

    def _add(self, cost: Array, start: Array, rows: Array) -> None:
        limits = np.zeros(len(cost)), np.full(len(cost), np.inf)
        entries = len(rows), start, rows, np.ones(len(rows))
        self._highs.addCols(len(cost), cost / self._scale, *limits, *entries)
