"""What becomes of today's network over the years of a plan, if nothing is done."""

from typing import NamedTuple

from lrp_core.analysis.today import current_dcs
from lrp_core.analysis.years.room import Overflow, first_overflow
from lrp_core.model.stages.plan_result import PlanResult


class Outlook(NamedTuple):
    """The years, counted from 1, in which doing nothing is in trouble."""

    without_room: list[int]  # it is proven that no assignment keeps the capacities
    out_of_room: int | None  # the first of those
    unsure: list[int]  # that could be neither proven nor ruled out
    overfull: list[int]  # it is priced with DCs above their capacity
    lifted: list[int]  # it is priced with any limits lifted, so the company cannot choose it

    @classmethod
    def of(cls, plan: PlanResult) -> "Outlook":
        years = dict(enumerate(plan.doing_nothing, 1))
        return cls(
            without_room=[at for at, year in years.items() if year.has_room is False],
            out_of_room=plan.out_of_room_year,
            unsure=[at for at, year in years.items() if year.has_room is None],
            overfull=[at for at, year in years.items() if year.overfull],
            lifted=[at for at, year in years.items() if year.breaches],
        )

    @property
    def first_unsure(self) -> int | None:
        """Return the first year before `out_of_room` that may have no room either."""
        first = min(self.unsure, default=None)
        return None if first and self.out_of_room and first > self.out_of_room else first


def overflow_as_assigned(plan: PlanResult) -> Overflow | None:
    """Return when a DC first overflows with the customers whose current DC it is."""
    given = current_dcs(plan.scenario, plan.entered.get("today"))
    return first_overflow(plan.scenario, given) if (given >= 0).any() else None
