"""What a design is worth against today's network: its saving, its one-off costs, and the cash."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.declaration import Group
from lrp_core.model.inputs.parameters import CLOSED, keys_in
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms import changes
from lrp_core.model.terms.changes import Change

_ROUNDING = 1e-9  # of today's cost


@dataclass(frozen=True, eq=False)
class BusinessCase:
    """A design against today's network, both priced on the same inputs.

    Opening and closing are paid at once. Savings and leases accrue evenly through each year, and
    are discounted from its end.
    """

    proposal: Evaluation
    today_cost: float  # for a period

    @property
    def changes(self) -> list[Change]:
        return self.proposal.changes

    @property
    def running_saving(self) -> float:
        """Return what is saved in each period, before the one-off costs."""
        saving = self.today_cost - self.proposal.running_cost
        return saving if abs(saving) > _ROUNDING * abs(self.today_cost) else 0.0

    @property
    def one_off_cost(self) -> float:
        """Return the present value of opening, closing, and the leases within the horizon."""
        design = self.proposal
        return float(changes.one_off_costs(design.scenario, design.is_open, design.options).sum())

    @property
    def saving_value(self) -> float:
        """Return the present value of the saving: the most that the change can cost and pay."""
        return changes.annuity(self.proposal.scenario) * self.running_saving

    @property
    def net_present_value(self) -> float:
        return self.saving_value - self.one_off_cost

    @property
    def yearly_saving(self) -> float:
        return changes.periods_in_a_year(self.proposal.scenario) * self.running_saving

    @property
    def paid_at_once(self) -> float:
        """Return the opening and closing costs, without the leases."""
        design, scenario = self.proposal, self.proposal.scenario
        opening = changes.opening_costs(scenario)[design.options]
        return float(np.where(design.is_open, opening, changes.exit_costs(scenario)).sum())

    def leases_paid(self, years: Array | float) -> Array:
        """Return what the closed sites' leases have cost after so many years."""
        rents, terms = self._leases
        return np.minimum(np.asarray(years)[..., None], terms) @ rents

    def cash(self, years: Array) -> Array:
        """Return the cumulative cash after so many years, undiscounted."""
        return self.yearly_saving * years - self.paid_at_once - self.leases_paid(years)

    def discounted_cash(self) -> Array:
        """Return the cumulative present value at the start, and after each year of the horizon."""
        given = self.proposal.scenario.parameters
        years = np.arange(given["horizon"] + 1.0)
        flows = np.diff(self.cash(years), prepend=0)
        return np.cumsum(flows * (1 + given["discount_rate"] / 100) ** -years)

    @property
    def to_cover(self) -> float:
        """Return opening, closing and the whole of the leases, undiscounted."""
        return self.paid_at_once + float(self.leases_paid(np.inf))

    @property
    def payback_years(self) -> float | None:
        """Return when the savings have covered that, or None if they never do."""
        if self.yearly_saving > 0:
            return max(self.to_cover, 0.0) / self.yearly_saving
        # With no saving, only a sale that outweighs the higher costs leaves the firm ahead.
        return 0.0 if self.to_cover <= 0 <= self.net_present_value else None

    @property
    def unpriced(self) -> list[Change]:
        """Return the changes for which no one-off cost is given, not even 0."""
        scenario = self.proposal.scenario

        def is_priced(change: Change) -> bool:
            site = scenario.sites.index[change.id]
            by_size = scenario.options.columns.get("opening_cost")
            if change.after == CLOSED:
                return any(_is_given(scenario, site, k) for k in ("closing_cost", "lease_years"))
            own = by_size is not None and not np.isnan(by_size[self.proposal.options[site]])
            return own or _is_given(scenario, site, "opening_cost")

        return [change for change in self.changes if not is_priced(change)]

    @property
    def is_priced(self) -> bool:
        """Return whether one-off costs are given: for some change, if there are changes."""
        unpriced = self.unpriced
        return self.proposal.scenario.has_one_off_costs and not (
            unpriced and unpriced == self.changes
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the case as a result's JSON holds it."""
        return {
            "today_cost": self.today_cost,
            "running_saving": self.running_saving,
            "one_off_cost": self.one_off_cost,
            "net_present_value": self.net_present_value,
            "payback_years": self.payback_years,
            "changes": [{"id": c.id, "from": c.before, "to": c.after} for c in self.changes],
        }

    @property
    def _leases(self) -> tuple[Array, Array]:
        """Return the yearly rent of each closed site, and for how many years it is owed."""
        scenario = self.proposal.scenario
        rents = changes.periods_in_a_year(scenario) * changes.todays_rents(scenario)
        owed = ~self.proposal.is_open & (rents > 0)
        return rents[owed], scenario.values("lease_years")[owed]


def has_business_case(scenario: Scenario) -> bool:
    """Return whether results state one: today's network is known, and an input on sites is used."""
    in_use = scenario.has_sizes or any(map(scenario.uses, keys_in(Group.CHANGES)))
    return in_use and not scenario.is_part and bool(scenario.todays_sites)


def _is_given(scenario: Scenario, site: int, key: str) -> bool:
    return bool(scenario.parameters[key]) or not np.isnan(scenario.sites.own(key)[site])
