"""Delivery routes: what a vehicle costs, and the check and cost of a set of routes.

A stop is a customer, and its load is the volume of those of its products that the DC serves.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.design import DROPPED, Route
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
        if (
            scenario.per_customer(scenario.volumes).max() / given["deliveries"]
            > _MOST_LOADS * capacity
        ):
            raise InputError(
                f"The vehicle capacity (vehicle_capacity) of {exact(capacity)} is too small for "
                "this demand."
            )
        if len(weightless := np.flatnonzero((scenario.volumes == 0) & (scenario.demand > 0))):
            product = scenario.tables["product"].titles[scenario.stream_products[weightless[0]]]
            raise InputError(
                f'Routes carry goods by their space, and "{product}" takes none, so it would get '
                "no stop. Give it a space above 0."
            )
        by_freight = given["transport_weight"] * capacity / 2
        cost = by_freight if given["vehicle_cost"] is None else given["vehicle_cost"]
        return cls(
            capacity=capacity,
            deliveries=given["deliveries"],
            vehicle_cost=cost,
            route_cost=given["route_cost"],
        )

    def split(self, volume: Array) -> tuple[Array, Array]:
        """Return the whole loads in one delivery, and what is left to join a route."""
        delivery = volume / self.deliveries
        whole = np.floor(delivery / self.capacity * (1 + LOAD_SLACK / 10))
        rest = delivery - whole * self.capacity
        return whole, np.where(rest > LOAD_SLACK / 10 * delivery, rest, 0.0)

    def cost(self, length: Array | float) -> Array:
        """Return the cost for a period of driving this length once at each delivery."""
        return self.deliveries * (self.route_cost + self.vehicle_cost * np.asarray(length))


def volumes_from(scenario: ScenarioData, assigned: Array, dc: int) -> Array:
    """Return the volume that each customer gets from one DC in a period."""
    return scenario.per_customer(np.where(assigned == dc, scenario.volumes, 0.0))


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
    volumes = _stop_volumes(scenario, assigned)
    brought, shared = (defaultdict[tuple[int, int], float](int) for _ in range(2))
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
            brought[dc, stop] += repeats * load
            shared[dc, stop] += repeats if load < fleet.capacity * (1 - LOAD_SLACK) else 0
            if (dc, stop) not in volumes:
                faults.append(
                    f'Route {number} visits "{names[stop]}", which its DC does not serve.'
                )

    def of_dc(dc: int) -> str:
        return f' of "{scenario.sites.titles[dc]}"' if scenario.has_products else ""

    faults += [
        f'"{names[stop]}" gets part loads from {count} routes{of_dc(dc)}; one is allowed.'
        for (dc, stop), count in shared.items()
        if count > 1
    ]
    for (dc, stop), volume in volumes.items():
        if abs(brought[dc, stop] - (due := volume / fleet.deliveries)) > LOAD_SLACK * due:
            faults.append(
                f'The routes{of_dc(dc)} bring "{names[stop]}" {exact(brought[dc, stop])} at each '
                f"delivery, not {exact(due)}."
            )
    return faults


def _stop_volumes(scenario: ScenarioData, assigned: Array) -> dict[tuple[int, int], float]:
    """Return the volume in a period for each DC and each customer that it serves."""
    volumes = dict[tuple[int, int], float]()
    columns = (each.tolist() for each in (assigned, scenario.stream_customers, scenario.volumes))
    for dc, customer, volume in zip(*columns, strict=True):
        if dc != DROPPED:
            volumes[dc, customer] = volumes.get((dc, customer), 0.0) + volume
    return volumes
