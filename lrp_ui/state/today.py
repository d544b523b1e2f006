"""The DCs that are run today, and whom they serve."""

from dataclasses import dataclass, field

from lrp_core.model.parameters import CURRENT_DC
from lrp_core.model.scenario import Scenario


@dataclass(frozen=True)
class Today:
    dcs: tuple[str, ...] = ()
    assignments: dict[str, str | None] = field(default_factory=dict)

    @classmethod
    def of(cls, scenario: Scenario) -> "Today":
        return cls(tuple(scenario.todays_sites), dict(scenario.customers.fact(CURRENT_DC)))

    def recorded_in(self, scenario: Scenario) -> Scenario:
        """For saving and for reports. A scenario cannot say that a customer is dropped today."""
        today = Today() if None in self.assignments.values() else self.within(scenario)
        if today == Today.of(scenario):
            return scenario
        return scenario.with_today(today.dcs, today.assignments)

    def with_dcs(self, dcs: list[str]) -> "Today":
        return Today(tuple(dcs), {c: s for c, s in self.assignments.items() if s in (None, *dcs)})

    def with_assignments(self, assignments: dict[str, str | None]) -> "Today":
        dcs = dict.fromkeys([*self.dcs, *filter(None, assignments.values())])
        return Today(tuple(dcs), assignments)

    def within(self, scenario: Scenario) -> "Today":
        """What still applies to a corrected file."""
        known = {c: s for c, s in self.assignments.items() if c in scenario.customers.index}
        return Today((), known).with_dcs([dc for dc in self.dcs if dc in scenario.sites.index])
