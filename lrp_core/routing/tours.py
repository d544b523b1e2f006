"""The routes of each DC's customers, by PyVRP."""

import warnings
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.design import Design, Route
from lrp_core.model.errors import InputError
from lrp_core.model.routes import LOAD_SLACK, Fleet, route_costs, volumes_from
from lrp_core.model.scenario import Scenario

_MOST_STOPS = 300  # in one call; a DC with more is cut into sectors
_LONGEST_LEG = 1_000_000  # in PyVRP's whole numbers
# So fine that rounding all the loads of the longest tour stays within a quarter of LOAD_SLACK.
_FULL_LOAD = 4 * 10**12
_SLIGHT_OVERLOAD = 0.1  # as a share of a vehicle; see `_whole_loads`

Tour = tuple[int, ...]


class Sector(NamedTuple):
    """Some of one DC's tours, which are improved together."""

    dc: int
    tours: list[Tour]

    @property
    def size(self) -> int:
        return sum(map(len, self.tours))


def pyvrp() -> ModuleType:
    """Return the PyVRP module. Raise InputError if it is not installed."""
    try:
        import pyvrp
        from pyvrp.exceptions import PenaltyBoundWarning
    except ImportError:
        raise InputError(
            "Routes need the package PyVRP, which is not installed: it has no wheel for some "
            'machines, such as Intel Macs. With a C++ compiler, "pip install pyvrp" builds it.'
        ) from None
    # PyVRP is given a feasible start, so it has an answer however high its penalties get.
    warnings.simplefilter("ignore", PenaltyBoundWarning)
    return pyvrp


def part_loads(scenario: Scenario, design: Design, dc: int) -> Array:
    """Return what each customer gets from a DC at each delivery, beyond its whole loads."""
    return Fleet.of(scenario).split(volumes_from(scenario, design.assigned, dc))[1]


def swept_tours(scenario: Scenario, design: Design) -> dict[int, list[Tour]]:
    """Return first tours by sweeping round each DC, filling one vehicle after another."""
    fleet = Fleet.of(scenario)
    tours = {}
    for dc in design.opened.tolist():
        rest = part_loads(scenario, design, dc)
        stops = np.flatnonzero(rest > 0)
        found, room = list[list[int]](), 0.0
        for stop in stops[np.argsort(_bearings(scenario, dc, stops), kind="stable")].tolist():
            if rest[stop] > room or len(found[-1]) == _MOST_STOPS * 5:
                found.append([])
                room = fleet.capacity * (1 + LOAD_SLACK / 8)
            found[-1].append(stop)
            room -= rest[stop]
        tours[dc] = list(map(tuple, found))
    return tours


def sectors_of(scenario: Scenario, tours: dict[int, list[Tour]]) -> list[Sector]:
    """Return the tours cut into sectors, the largest first so that the cores finish together."""
    sectors = []
    for dc, own in tours.items():
        size = sum(map(len, own))
        order = np.argsort(
            _bearings(scenario, dc, np.array([tour[len(tour) // 2] for tour in own], dtype=int)),
            kind="stable",
        )
        before = np.cumsum([0, *(len(own[at]) for at in order)])[:-1]
        parts = before * -(-size // _MOST_STOPS) // max(size, 1)
        sectors += [
            Sector(dc, [own[at] for at in order[parts == part]]) for part in np.unique(parts)
        ]
    return sorted(sectors, key=lambda sector: -sector.size)


def as_routes(scenario: Scenario, design: Design, sectors: Sequence[Sector]) -> tuple[Route, ...]:
    """Return the sectors' tours as routes, with the whole loads, which go out and back."""
    fleet, routes = Fleet.of(scenario), []
    for dc in design.opened.tolist():
        whole, rest = fleet.split(volumes_from(scenario, design.assigned, dc))
        routes += [
            Route(dc, (stop,), (fleet.capacity,), int(whole[stop]))
            for stop in np.flatnonzero(whole > 0).tolist()
        ]
        tours = (tour for sector in sectors if sector.dc == dc for tour in sector.tours)
        routes += [Route(dc, tour, tuple(rest[list(tour)].tolist())) for tour in tours]
    return tuple(sorted(routes, key=lambda route: (route.dc, -len(route.stops), route.stops)))


def improved(
    scenario: Scenario,
    design: Design,
    sector: Sector,
    seed: int,
    iterations: int,
    stopped: Callable[[], bool],
) -> Sector:
    """Return a sector with PyVRP's tours if they fit and are cheaper, or else as it was."""
    if sector.size < 2 or stopped():
        return sector
    vrp, fleet = pyvrp(), Fleet.of(scenario)
    stops = np.array([stop for tour in sector.tours for stop in tour])
    rest = part_loads(scenario, design, sector.dc)
    points = np.hstack([scenario.sites.points[:, [sector.dc]], scenario.customers.points[:, stops]])
    legs = fleet.vehicle_cost * scenario.between(points[:, :, None], points[:, None, :])
    money = _LONGEST_LEG / (max(legs.max(), fleet.route_cost / 100) or 1)
    legs = np.rint(legs * money).astype(np.int64)
    loads, room = _whole_loads(rest[stops] / fleet.capacity)
    vehicles = min(len(stops), len(sector.tours) + 3)
    data = vrp.ProblemData(
        [vrp.Location(0, 0)] * len(legs),
        [vrp.Client(at, delivery=load) for at, load in enumerate(loads, 1)],
        [vrp.Depot(0)],
        [vrp.VehicleType(vehicles, room, fixed_cost=round(fleet.route_cost * money))],
        [legs],
        [np.zeros_like(legs)],
    )
    ends = np.cumsum([len(tour) for tour in sector.tours])
    start = vrp.Solution(
        data, [part.tolist() for part in np.split(np.arange(len(stops)), ends[:-1])]
    )
    per_unit = (legs.mean() + fleet.route_cost * money / 4 + 1) / (np.mean(loads) + 1)
    penalties = vrp.PenaltyParams(
        solutions_between_updates=50, min_penalty=per_unit / 100, max_penalty=per_unit * 6
    )
    left = iter(range(iterations))
    best = vrp.solve(
        data,
        lambda _: next(left, None) is None or stopped(),
        seed,
        collect_stats=False,
        params=vrp.SolveParams(
            ils=vrp.IteratedLocalSearchParams(history_length=max(iterations // 25, 5)),
            penalty=penalties,
        ),
        initial_solution=start,
    ).best
    tours = [
        tuple(int(stops[visit.idx]) for visit in route if visit.is_client())
        for route in best.routes()
    ]
    fits = best.is_complete() and all(
        rest[list(tour)].sum() <= fleet.capacity * (1 + LOAD_SLACK / 2) for tour in tours
    )
    old, new = (
        route_costs(scenario, [Route(sector.dc, tour, ()) for tour in each]).sum()
        for each in (sector.tours, tours)
    )
    return Sector(sector.dc, tours) if fits and new < old else sector


def _whole_loads(shares: Array) -> tuple[list[list[int]], list[int]]:
    """Return each stop's load and the vehicle's room in whole numbers, from shares of a vehicle."""
    loads = np.rint(shares * _FULL_LOAD).astype(np.int64)
    room = int(_FULL_LOAD * (1 + LOAD_SLACK / 4))  # loads that fill a vehicle exactly still fit
    lightest = np.sort(loads).cumsum()
    most_stops = int(np.searchsorted(lightest, room, side="right"))
    if most_stops == len(loads) or lightest[most_stops] > (1 + _SLIGHT_OVERLOAD) * room:
        return [[load] for load in loads.tolist()], [room]
    # PyVRP hardly penalises a slight overload, and would stay among such tours. So count stops too.
    stop = room // most_stops
    return [[load, stop] for load in loads.tolist()], [room, stop * most_stops]


def _bearings(scenario: Scenario, dc: int, stops: Array) -> Array:
    """Return the angle at which each stop lies from a DC."""
    (east, north), (from_east, from_north) = scenario.customers.position, scenario.sites.position
    return np.arctan2(north[stops] - from_north[dc], east[stops] - from_east[dc])
