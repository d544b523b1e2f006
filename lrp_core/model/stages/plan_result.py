"""A plan over the years, beside doing nothing."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.staged_result import StagedResult
from lrp_core.model.stages.years import (
    DatedChange,
    change_costs,
    change_payments,
    leases_owed,
    year_weights,
)
from lrp_core.model.terms.changes import periods_in_a_year, state_of, todays_options


class UnchangedYear(NamedTuple):
    """Today's network in one year, if nothing is done."""

    cost: float | None  # for a period, with as few limits lifted as it takes; None if unpriced
    has_room: bool | None  # some assignment keeps its capacities; None if that is not known
    overfull: bool = False  # as it is priced, some DC is above its capacity
    breaches: tuple[str, ...] = ()  # the rules that it breaks as it is priced
    doubts: tuple[str, ...] = ()  # about its cost, or why it has none

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "UnchangedYear":
        """Return the year that `_asdict` gave this of, after a trip through JSON."""
        texts = tuple(stored["breaches"]), tuple(stored["doubts"])
        return cls(stored["cost"], stored["has_room"], stored["overfull"], *texts)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PlanResult(StagedResult):
    """Which site changes in which year, as `plan` returns it."""

    scenario: Scenario
    years: tuple[Result, ...]  # each is for one period, and has no one-off costs
    doing_nothing: tuple[UnchangedYear, ...] = ()  # empty without a network today

    @cached_property
    def present_cost(self) -> float:
        """Return what all the years and all the changes cost, in today's money."""
        running = year_weights(self.scenario) @ [year.total_cost for year in self.years]
        return float(running + change_costs(self.scenario, *self._changed).sum())

    @property
    def objective(self) -> float:
        return self.present_cost

    @property
    def net_present_value(self) -> float | None:
        """Return what it saves against doing nothing, or None unless that has a cost in all years.

        A year in which doing nothing has `breaches` is priced with those limits lifted.
        """
        costs = [year.cost for year in self.doing_nothing if year.cost is not None]
        if len(costs) < len(self.years):
            return None
        return float(year_weights(self.scenario) @ costs - self.present_cost)

    @property
    def out_of_room_year(self) -> int | None:
        """Return the first year in which today's network is proven to have no room, if any."""
        years = enumerate(self.doing_nothing, 1)
        return next((at for at, year in years if year.has_room is False), None)

    @property
    def changes(self) -> list[DatedChange]:
        """Return the changes by year, and then in the order of the sites."""
        scenario, today = self.scenario, todays_options(self.scenario)
        return [
            DatedChange(
                id=scenario.sites.ids[site],
                year=int(year),
                before=state_of(scenario, today[site]),
                after=state_of(scenario, option),
            )
            for site, option, year in zip(*self._changed, strict=True)
        ]

    @property
    def payments(self) -> Array:
        """Return what each of `changes` costs at the start of its year, undiscounted."""
        return change_payments(self.scenario, *self._changed[:2])

    @property
    def leases(self) -> Array:
        """Return the rent of closed sites that is still owed in each year, undiscounted."""
        owed = leases_owed(self.scenario, *self._changed).sum(axis=0)
        return periods_in_a_year(self.scenario) * owed

    @cached_property
    def options(self) -> Array:
        """Return each site's option (column) in each year (row), or NO_OPTION."""
        return np.array([year.evaluation.open_options for year in self.years])

    @cached_property
    def _changed(self) -> tuple[Array, Array, Array]:
        """Return the sites that change, the options that they take, and the years."""
        steps = np.diff(self.options, axis=0, prepend=todays_options(self.scenario)[None, :])
        years, sites = np.nonzero(steps)
        return sites, self.options[years, sites], years + 1

    def to_dict(self) -> dict[str, Any]:
        """Return the result as `lrp plan --json` prints it."""
        return self._search_to_dict() | {
            "present_cost": self.present_cost,
            "net_present_value": self.net_present_value,
            "out_of_room_year": self.out_of_room_year,
            "changes": [
                {"id": each.id, "year": each.year, "from": each.before, "to": each.after}
                for each in self.changes
            ],
            "years": [{"year": at} | year.to_dict() for at, year in enumerate(self.years, 1)],
            "doing_nothing": [
                {"year": at, "cost": year.cost, "has_room": year.has_room}
                | {"breaches": list(year.breaches)}
                for at, year in enumerate(self.doing_nothing, 1)
            ],
        }
