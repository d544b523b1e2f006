"""A plan's cash year by year, and what it is worth against doing nothing."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.parameters import CLOSED
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.model.terms.changes import discount_factors, periods_in_a_year, todays_rents

_ROUNDING = 1e-9  # of a year's cost


@dataclass(frozen=True, eq=False)
class CashFlow:
    """Each year's cash, in which what is paid is negative.

    It is against doing nothing if that is priced in every year, and else the plan's own. Opening
    and closing are paid at the start of a year. The rest accrues evenly, and is discounted from the
    year's end.
    """

    plan: PlanResult

    @property
    def is_compared(self) -> bool:
        return self.plan.net_present_value is not None

    @cached_property
    def running(self) -> Array:
        """Return the running saving or, without a comparison, the running cost."""
        own = np.array([year.total_cost for year in self.plan.years])
        other = np.array([y.cost for y in self.plan.doing_nothing]) if self.is_compared else 0.0
        saving = np.where(np.abs(other - own) > _ROUNDING * np.abs(own), other - own, 0.0)
        return periods_in_a_year(self.plan.scenario) * saving

    @property
    def one_off(self) -> Array:
        """Return the opening and closing costs."""
        return 0 - self._by_year(self.plan.payments)

    @property
    def leases(self) -> Array:
        """Return the rent that is still paid for closed sites."""
        return 0 - self.plan.leases

    @property
    def net(self) -> Array:
        return self.running + self.one_off + self.leases

    @property
    def present_values(self) -> Array:
        factors = discount_factors(self.plan.scenario)
        return self.one_off * factors[:-1] + (self.running + self.leases) * factors[1:]

    @property
    def net_present_value(self) -> float:
        return float(self.present_values.sum())

    @property
    def payback_years(self) -> float | None:
        """Return from when on the savings cover the changes so far, or None if not in the horizon.

        As in the business case it is undiscounted, and a closed site's whole lease must be covered.
        """
        due = self._by_year(self.plan.payments + self._whole_leases())
        ends = np.cumsum(self.running - due)
        starts = ends - self.running
        if ends[-1] < 0:
            return None
        if not len(behind := np.flatnonzero(starts < 0)):
            return 0.0
        return float(behind[-1] - starts[behind[-1]] / self.running[behind[-1]])

    def _whole_leases(self) -> Array:
        """Return the rent that each change leaves owing, also beyond the horizon."""
        scenario, changes = self.plan.scenario, self.plan.changes
        sites = scenario.site_positions(change.id for change in changes)
        years = np.maximum(scenario.values("lease_years")[sites] + 1 - [c.year for c in changes], 0)
        rents = periods_in_a_year(scenario) * todays_rents(scenario)[sites]
        return np.where([change.after == CLOSED for change in changes], rents * years, 0.0)

    def _by_year(self, by_change: Array) -> Array:
        years = np.array([change.year - 1 for change in self.plan.changes], dtype=int)
        return np.bincount(years, by_change, len(self.plan.years))
