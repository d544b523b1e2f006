"""Delivery routes: what a vehicle costs, and the check and cost of a set of routes."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.design import Route
from lrp_core.model.errors import InputError
from lrp_core.model.geography import between
from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.inputs.declaration import LENGTHS
from lrp_core.wording.numbers import exact

LOAD_SLACK = 1e-9
_MOST_LOADS = 1e9


class Fleet(NamedTuple):
    """The vehicles of a scenario, and how often they deliver."""

    capacity: float
    deliveries: float
    vehicle_cost: float
    route_cost: float

    @classmethod
    def of(cls, scenario: ScenarioData) -> "Fleet":
        """Return a scenario's fleet. Raise InputError if the scenario cannot be routed."""
        given = scenario.parameters
        if not scenario.located:
            raise InputError(
                "This scenario cannot be routed: a route goes from customer to customer, and those "
                "distances come from coordinates, which not every customer and site has."
            )
        if given["distance_unit"] not in LENGTHS:
            raise InputError(
                f"This scenario cannot be routed: its distances are in {scenario.unit}, and the "
                "legs between customers, which come from coordinates, would be lengths."
            )
        if (capacity := given["vehicle_capacity"]) is None:
            raise InputError(
                "Routes need the vehicle capacity (vehicle_capacity), in units of demand."
            )
        if scenario.demand.max() / given["deliveries"] > _MOST_LOADS * capacity:
            raise InputError(
                f"The vehicle capacity (vehicle_capacity) of {exact(capacity)} is too small for "
                "this demand."
            )
        by_freight = given["transport_weight"] * capacity / 2
        cost = by_freight if given["vehicle_cost"] is None else given["vehicle_cost"]
        return cls(
            capacity=capacity,
            deliveries=given["deliveries"],
            vehicle_cost=cost,
            route_cost=given["route_cost"],
        )

    def split(self, demand: Array) -> tuple[Array, Array]:
        """Return the whole loads in one delivery, and what is left to join a route."""
        delivery = demand / self.deliveries
        whole = np.floor(delivery / self.capacity * (1 + LOAD_SLACK / 10))
        rest = delivery - whole * self.capacity
        return whole, np.where(rest > LOAD_SLACK / 10 * delivery, rest, 0.0)

    def cost(self, length: Array | float) -> Array:
        """Return the cost for a period of driving this length once at each delivery."""
        return self.deliveries * (self.route_cost + self.vehicle_cost * np.asarray(length))


def route_lengths(scenario: ScenarioData, routes: Sequence[Route]) -> Array:
    """Return the length of each route, from its DC and back."""
    points, first_site = (
        np.hstack([scenario.customers.points, scenario.sites.points]),
        len(scenario.customers),
    )
    paths = [(first_site + route.dc, *route.stops, first_site + route.dc) for route in routes]
    starts = np.array([place for path in paths for place in path[:-1]], dtype=int)
    ends = np.array([place for path in paths for place in path[1:]], dtype=int)
    owners = np.repeat(np.arange(len(paths)), [len(path) - 1 for path in paths])
    return np.bincount(owners, between(scenario, points[:, starts], points[:, ends]), len(paths))


def route_costs(scenario: ScenarioData, routes: Sequence[Route]) -> Array:
    """Return each route's cost for a period."""
    return Fleet.of(scenario).cost(route_lengths(scenario, routes)) * [
        route.repeats for route in routes
    ]


def route_faults(scenario: ScenarioData, assigned: Array, routes: Sequence[Route]) -> list[str]:
    """Return every rule that the routes break."""
    fleet, names, faults = Fleet.of(scenario), scenario.customers.titles, []
    brought, shared = np.zeros(len(assigned)), defaultdict[int, int](int)
    for number, (dc, stops, loads, repeats) in enumerate(routes, 1):
        if not stops or len(stops) != len(loads) or repeats < 1 or not min(loads) >= 0:
            faults.append(
                f"Route {number} needs stops, a load of 0 or more for each, and a repeat."
            )
            continue
        if sum(loads) > fleet.capacity * (1 + LOAD_SLACK):
            faults.append(
                f"Route {number} carries {exact(sum(loads))}, above the vehicle capacity of "
                f"{exact(fleet.capacity)}."
            )
        for stop, load in zip(stops, loads, strict=True):
            brought[stop] += repeats * load
            shared[stop] += repeats if load < fleet.capacity * (1 - LOAD_SLACK) else 0
            if assigned[stop] != dc:
                faults.append(
                    f'Route {number} visits "{names[stop]}", which its DC does not serve.'
                )
    due = np.where(assigned >= 0, scenario.demand / fleet.deliveries, 0)
    return [
        *faults,
        *(
            f'"{names[stop]}" gets part loads from {count} routes; one is allowed.'
            for stop, count in shared.items()
            if count > 1
        ),
        *(
            f'The routes bring "{names[at]}" {exact(brought[at])} at each delivery, '
            f"not {exact(due[at])}."
            for at in np.flatnonzero(np.abs(brought - due) > LOAD_SLACK * due)
        ),
    ]
