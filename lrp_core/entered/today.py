"""The DCs that are run today, and whom they serve."""

from dataclasses import dataclass, field
from typing import Any

from lrp_core.model.inputs.parameters import CURRENT_DC
from lrp_core.model.scenario import Scenario


@dataclass(frozen=True)
class Today:
    """Today's network: its DCs, and the DC of each customer that has a known one."""

    dcs: tuple[str, ...] = ()
    assignments: dict[str, str | None] = field(default_factory=dict)

    @classmethod
    def of(cls, scenario: Scenario) -> "Today":
        return cls(tuple(scenario.todays_sites), dict(scenario.customers.fact(CURRENT_DC)))

    @classmethod
    def from_entry(cls, entry: dict[str, Any]) -> "Today":
        return cls(tuple(entry["dcs"]), entry["assignments"])

    @property
    def entry(self) -> dict[str, Any]:
        """Return this network as plain JSON."""
        return {"dcs": list(self.dcs), "assignments": self.assignments}

    def recorded_in(self, scenario: Scenario) -> Scenario:
        """Return the scenario with this network, or with none if it drops a customer.

        A scenario cannot say that a customer is dropped today.
        """
        today = Today() if None in self.assignments.values() else self
        return scenario.with_today(today.dcs, today.assignments)

    def with_dcs(self, dcs: list[str]) -> "Today":
        """Return a network of these DCs, without the assignments to any other."""
        return Today(tuple(dcs), {c: s for c, s in self.assignments.items() if s in (None, *dcs)})

    def with_assignments(self, assignments: dict[str, str | None]) -> "Today":
        """Return a network with these assignments, adding the DCs that they name."""
        dcs = dict.fromkeys([*self.dcs, *filter(None, assignments.values())])
        return Today(tuple(dcs), assignments)

    def within(self, scenario: Scenario) -> "Today":
        """Return the part of this network whose places the scenario has."""
        known = {c: s for c, s in self.assignments.items() if c in scenario.customers.index}
        return Today((), known).with_dcs([dc for dc in self.dcs if dc in scenario.sites.index])
