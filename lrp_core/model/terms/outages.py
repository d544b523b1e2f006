"""DCs that fail: who takes over a customer, and what that is expected to cost."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.scenario import Scenario

NO_BACKUP = -1
_PAIRS_AT_ONCE = 1_000_000


class Chains(NamedTuple):
    """For some served customers, a row each: their backup DCs, the nearest first."""

    customers: Array
    site: Array  # NO_BACKUP past the last
    rate: Array  # β·d; past the last, the emergency cost


def backup_chains(scenario: Scenario, opened: Array, assigned: Array) -> Iterator[Chains]:
    """The other open DCs with an allowed lane that is cheaper than the emergency cost."""
    served = np.flatnonzero(assigned >= 0)
    for customers in np.array_split(served, 1 + len(served) * len(opened) // _PAIRS_AT_ONCE):
        distance = scenario.distances(customers[:, None], opened[None, :])
        emergency = scenario.emergency_cost[customers, None]
        usable = scenario.in_reach(distance) & (opened != assigned[customers, None])
        rate = scenario.parameters["transport_weight"] * np.where(usable, distance, 0)
        usable &= rate < emergency
        order = np.argsort(np.where(usable, distance, np.inf), axis=1, kind="stable")
        site, rate = np.where(usable, opened, NO_BACKUP), np.where(usable, rate, emergency)
        yield Chains(
            customers, np.take_along_axis(site, order, 1), np.take_along_axis(rate, order, 1)
        )


def outage_costs(scenario: Scenario, opened: Array, assigned: Array) -> Array:
    """D·q·(B − β·d) for each customer; 0 for those dropped."""
    down, costs = np.append(scenario.values("downtime") / 100, 0), np.zeros(len(assigned))
    for customers, site, rate in backup_chains(scenario, opened, assigned):
        # A row ends in the emergency cost, which never fails, since the own DC is no backup.
        reached = np.cumprod(np.column_stack([np.ones(len(site)), down[site]]), axis=1)[:, :-1]
        expected = (reached * (1 - down[site]) * rate).sum(axis=1)
        own = assigned[customers]
        usual = scenario.parameters["transport_weight"] * scenario.distances(customers, own)
        costs[customers] = scenario.demand[customers] * down[own] * (expected - usual)
    return costs


def first_backups(scenario: Scenario, opened: Array, assigned: Array) -> Array:
    first = np.full(len(assigned), NO_BACKUP)
    for customers, site, _ in backup_chains(scenario, opened, assigned) if len(opened) else ():
        first[customers] = site[:, 0]
    return first
