"""Zones, and what a unit pays to cross from one to another."""

from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.inputs.crossings import ANY_ZONE
from lrp_core.model.inputs.data import ScenarioData, per_scenario
from lrp_core.model.inputs.parameters import ZONE

_NO_ZONE, _UNNAMED = 0, 1  # the zones that crossings name follow


class _Zones(NamedTuple):
    """The number of each place's zone, and tables for every two such numbers."""

    of: dict[str, Array]  # by the kind of place
    cost: Array  # infinite if forbidden
    listed: Array  # whether some crossing applies


def lane_crossings(scenario: ScenarioData, customers: Array, sites: Array) -> Array:
    """Return what one unit pays in crossings on some lanes; infinite if they are forbidden."""
    zones = _zones(scenario)
    return zones.cost[zones.of["customer"][customers], zones.of["site"][sites]]


def haul_crossings(scenario: ScenarioData) -> Array:
    """Return the same to each site (row) from each supplier (column)."""
    zones = _zones(scenario)
    return zones.cost[np.ix_(zones.of["site"], zones.of["supplier"])]


def has_crossing(scenario: ScenarioData, customers: Array, sites: Array) -> Array:
    """Return which lanes some crossing applies to, even one that is free."""
    zones = _zones(scenario)
    return zones.listed[zones.of["customer"][customers], zones.of["site"][sites]]


def forbids_lanes(scenario: ScenarioData) -> bool:
    return any(crossing.cost is None for crossing in scenario.crossings)


def named_zones(scenario: ScenarioData) -> set[str]:
    """Return the zones that crossings name, whether or not any place is in them."""
    return {zone for each in scenario.crossings for zone in each.zones} - {ANY_ZONE}


def zones_in_use(scenario: ScenarioData) -> set[str]:
    return {zone for table in scenario.tables.values() for zone in table.fact(ZONE).values()}


@per_scenario
def _zones(scenario: ScenarioData) -> _Zones:
    named = sorted(named_zones(scenario))
    number = {zone: at for at, zone in enumerate(named, _UNNAMED + 1)}
    costs = {it.zones: np.inf if it.cost is None else it.cost for it in scenario.crossings}
    to_any = np.array([np.nan] * 2 + [costs.get(frozenset((z, ANY_ZONE)), np.nan) for z in named])
    known, own = ~np.isnan(to_any), np.where(np.isnan(to_any), 0, to_any)
    cost, listed = own[:, None] + own, known[:, None] | known
    for pair in (pair for pair in costs if len(pair) == 2 and ANY_ZONE not in pair):
        ends = [number[zone] for zone in pair]
        cost[ends, ends[::-1]], listed[ends, ends[::-1]] = costs[pair], True
    for table in (cost, listed):
        table[_NO_ZONE, :] = table[:, _NO_ZONE] = 0
        np.fill_diagonal(table, 0)
    # A row within a zone costs nothing, but says that its lanes over water are known.
    within = [number[it.start] for it in scenario.crossings if it.start == it.end != ANY_ZONE]
    listed[within, within] = True
    of = {}
    for kind, places in (scenario.tables | {"customer": scenario.streams}).items():
        zones = map(places.fact(ZONE).get, places.ids)
        of[kind] = frozen([number.get(z, _UNNAMED) if z else _NO_ZONE for z in zones], np.int32)
    return _Zones(of, frozen(cost), frozen(listed, bool))
