"""Whether today's DCs have room for the demand of a later year."""

from typing import NamedTuple

import numpy as np

from lrp_core.analysis.given_network import ASSIGNER, only_sites, serving, without_limits
from lrp_core.analysis.streams import with_stream_pins
from lrp_core.model.arrays import Array
from lrp_core.model.edits import at_options, without_changes
from lrp_core.model.errors import InfeasibleError
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.years import grown
from lrp_core.model.stop import Stop
from lrp_core.model.terms.changes import todays_options
from lrp_core.model.terms.term import has_room
from lrp_core.solvers.entry import ANY_GAP, solve_without_remedy


class Overflow(NamedTuple):
    """The first year in which some DCs are overfull, if their customers stay with them."""

    year: int
    sites: Array


def todays_capacities(scenario: Scenario) -> Array:
    """Return each site's capacity at the size that it has today; 0 if it is closed."""
    today = todays_options(scenario)
    return np.where(today == NO_OPTION, 0.0, scenario.option_values("capacity")[today])


def overfull(scenario: Scenario, assigned: Array) -> Array:
    """Return which of today's DCs the streams with a site would overfill at the peak."""
    known = assigned >= 0
    loads = np.bincount(assigned[known], scenario.volumes[known], len(scenario.sites))
    return ~has_room(loads, todays_capacities(scenario) / scenario.parameters["peak_factor"])


def first_overflow(scenario: Scenario, assigned: Array) -> Overflow | None:
    """Return when the streams that have a site first overfill it, or None if they never do."""
    for year in range(1, scenario.parameters["horizon"] + 1):
        if (over := overfull(grown(scenario, year), assigned)).any():
            return Overflow(year, np.flatnonzero(over))
    return None


class Room:
    """Tells, for one year after another, whether some assignment keeps today's capacities.

    It must serve all whom `today` serves. They may move to any of today's DCs that their lanes and
    pins allow. The promise, supply limits and least volumes are no matter of room, and are lifted.
    """

    def __init__(self, scenario: Scenario, today: Evaluation) -> None:
        self._scenario, self._today = scenario, today
        self._fitted = today.design.assigned  # the last assignment that is worth trying again
        self._too_much: Array | None = None  # the last volumes that were proven not to fit

    def suffices(
        self, year: Scenario, priced: Evaluation | None, seconds: float, stop: Stop
    ) -> bool | None:
        """Return whether a year's demand fits, or None if a search of this length cannot tell."""
        served = self._today.design.served
        for assigned in (self._fitted, *([priced.design.assigned] if priced else [])):
            if (assigned[served] >= 0).all() and not overfull(year, assigned).any():
                return True
        capacity = todays_capacities(year).sum() / year.parameters["peak_factor"]
        if not has_room(year.volumes[served].sum(), capacity):
            return False
        if self._too_much is not None and (year.volumes >= self._too_much)[served].all():
            return False
        return None if stop.is_set() else self._search(year, seconds, stop)

    def _search(self, year: Scenario, seconds: float, stop: Stop) -> bool | None:
        packing = self._packing().with_stream_column("demand_factor", year.values("demand_factor"))
        try:
            found = solve_without_remedy(
                packing, ASSIGNER.method, 0, seconds, None, stop, None, ANY_GAP
            )
        except InfeasibleError as error:
            if not error.proven:
                return None
            self._too_much = year.volumes
            return False
        assigned = found.design.assigned
        self._fitted = np.where(assigned >= 0, self._today.design.opened[assigned], assigned)
        return True

    def _packing(self) -> Scenario:
        """Return the problem that today's assignment would solve, were it not for capacities."""
        rules, today = self._scenario, self._today
        design, options = today.design, np.maximum(todays_options(rules), rules.options.first)
        reach = np.fmax(rules.values("max_distance"), today.distance)
        packing = without_changes(at_options(today.scenario, options))
        packing = without_limits(packing, "service_share", "supply_limit", "min_volume", "downtime")
        packing = (
            packing.with_parameters(peak_factor=rules.parameters["peak_factor"])
            .with_column("capacity", todays_capacities(rules))
            .with_stream_column("max_distance", reach)
        )
        pins = np.where(rules.pins == design.assigned, rules.pins, UNPINNED)
        return only_sites(serving(with_stream_pins(packing, pins), design.served), design.opened)
