"""The Lagrangian bound with every site's columns, and the columns that are near it."""

from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.solvers.effort import CALL, MILLISECOND
from lrp_core.solvers.partition.columns import HOPELESS, list_columns, new_columns, new_listing
from lrp_core.solvers.problem import Problem

_MOST_EFFORT = 500 * MILLISECOND  # of finding all sites' best columns
_ROUNDING = 1e-12  # of the multipliers' sum


class ColumnBound(NamedTuple):
    """The Lagrangian bound at some multipliers."""

    bound: float
    multipliers: Array  # of the customers
    per_dc: float  # the multiplier of the number of DCs
    site_worth: Array  # each site's least value less `per_dc`; at most 0 if it may close


class Pricing:
    """Lists the columns of all sites into `columns`."""

    def __init__(self, problem: Problem, least_load: Array, fewest: int) -> None:
        self.problem, self.dc_range = problem, (fewest, problem.most)
        self.columns, self.effort = new_columns(), 0.0
        self._listing = new_listing(problem, least_load)

    def relax(self, multipliers: Array) -> ColumnBound | None:
        """List each site's best columns and return the bound, or None if that takes too long."""
        problem, (fewest, most) = self.problem, self.dc_range
        multipliers = np.minimum(multipliers, problem.block.cost[:, -1])
        values = np.full(problem.sites, np.inf)
        if self._list(multipliers, values, _MOST_EFFORT, only_better=True) < 0:
            return None
        # The bound is concave in the multiplier of the number of DCs, and bends only at these.
        per_dc = np.append(values[values < np.inf], 0)
        worth = values - per_dc[:, None]
        worth = np.where(problem.options.status[:-1] == FORCED_OPEN, worth, np.minimum(worth, 0))
        totals = worth.sum(axis=1) + np.minimum(per_dc * fewest, per_dc * most)
        at = int(totals.argmax())
        bound = multipliers.sum() + totals[at] - _ROUNDING * np.abs(multipliers).sum()
        return ColumnBound(float(bound), multipliers, float(per_dc[at]), worth[at])

    def list_within(self, relaxation: ColumnBound, margin: float, effort: float) -> float:
        """List the columns whose reduced cost is below the margin, and return the effort left.

        That is below 0 if the list is incomplete.
        """
        limits = relaxation.per_dc + relaxation.site_worth + margin
        return self._list(relaxation.multipliers, limits, effort, only_better=False)

    def _list(self, multipliers: Array, limits: Array, effort: float, only_better: bool) -> float:
        """Run `list_columns` on each site, which may lower its limit; return the effort left."""
        problem, listing = self.problem, self._listing
        listing.effort_left[0], self.columns.count[0] = effort, 0
        for site in np.flatnonzero(problem.options.status[:-1] != FORCED_CLOSED).tolist():
            limits[site] = list_columns(
                problem, listing, multipliers, self.columns, site, limits[site], only_better
            )
        left = float(listing.effort_left[0])
        self.effort += 3 * CALL + effort - max(left, 0)
        return HOPELESS if problem.halt[0] else left
