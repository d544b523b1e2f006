"""Today's network in each year of a plan, priced as the business case prices it."""

import math
from dataclasses import replace

from lrp_core.analysis.clocks import Deadline
from lrp_core.analysis.given_network import ASSIGNER
from lrp_core.analysis.today import Baseline, needs_search, priced
from lrp_core.analysis.years.room import Room, overfull
from lrp_core.model.arrays import Array
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.plan_result import UnchangedYear
from lrp_core.model.stages.years import in_year
from lrp_core.model.stop import Stop
from lrp_core.model.terms.sites import has_capacities
from lrp_core.solvers.jit.warm_up import kernels_for, load_method

_SHORTEST_SEARCH = 0.1  # seconds
_NOT_PRICED = "The run ended before today's network was priced in every year; give it more time."


def doing_nothing(
    scenario: Scenario, given: Array, seconds: float = math.inf, stop: Stop | None = None
) -> tuple[UnchangedYear, ...]:
    """Return each year of today's network, given each stream's site, DROPPED or NOT_GIVEN.

    Whatever needs no search is worked out even after a stop.
    """
    searching, horizon = needs_search(scenario, given), scenario.parameters["horizon"]
    if (searching or has_capacities(scenario)) and not (stop and stop.is_set()):
        load_method(kernels_for(ASSIGNER.method, scenario.has_products))  # before the clock starts
    deadline, grows = Deadline(seconds, stop), scenario.has_growth
    years, room = list[UnchangedYear](), None
    for number in range(1, horizon + 1):
        if number == 1 or grows or number == horizon:
            year = in_year(scenario, number)
            share = _share(deadline, 2 * (horizon - number + 1) if grows else 3)
            baseline = _baseline(year, given, deadline if searching else None, share)
            design = baseline.result.evaluation if baseline.result else None
            if number == 1 and design is not None:
                room = Room(year, design)
            fits = room.suffices(year, design, share, deadline) if room else None
        years.append(_unchanged(year, baseline, fits))
    return tuple(years)


def _share(deadline: Deadline, searches: int) -> float:
    """Return the seconds for one of so many searches that are still to come."""
    even = deadline.seconds_left / searches
    return min(max(even, _SHORTEST_SEARCH), ASSIGNER.time_limit or math.inf)


def _baseline(year: Scenario, given: Array, deadline: Deadline | None, seconds: float) -> Baseline:
    if deadline is None or not deadline.is_set():
        found = priced(
            year, year.todays_sites, given, deadline, replace(ASSIGNER, time_limit=seconds)
        )
        if found.result or deadline is None or not deadline.is_set():
            return found
    return Baseline(trouble=_NOT_PRICED)


def _unchanged(year: Scenario, baseline: Baseline, has_room: bool | None) -> UnchangedYear:
    if baseline.result is None:
        return UnchangedYear(None, has_room, doubts=(baseline.trouble,))
    return UnchangedYear(
        cost=baseline.result.total_cost,
        has_room=has_room,
        overfull=bool(overfull(year, baseline.result.design.assigned).any()),
        breaches=baseline.breaches,
        doubts=baseline.doubts,
    )
