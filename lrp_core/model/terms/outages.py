"""DCs that fail: who takes over a customer, and what that is expected to cost."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.data import ScenarioData, per_scenario
from lrp_core.model.terms.dropping import unit_penalty
from lrp_core.model.terms.freight import lanes
from lrp_core.model.terms.term import CostPart, Flows, Lanes
from lrp_core.wording.numbers import listed

NO_BACKUP = -1
_PAIRS_AT_ONCE = 1_000_000


class Chains(NamedTuple):
    """The backup DCs of some served customers: a row for each, the cheapest first."""

    customers: Array
    site: Array  # NO_BACKUP past the last
    rate: Array  # the freight per unit; past the last, the emergency cost


def has_downtime(scenario: ScenarioData) -> bool:
    """Return whether any site can fail."""
    return bool(down_shares(scenario).any())


@per_scenario
def down_shares(scenario: ScenarioData) -> Array:
    """Return q, the share of the time that each site is down."""
    return frozen(scenario.values("downtime") / 100)


@per_scenario
def emergency_cost(scenario: ScenarioData) -> Array:
    """Return each customer's cost for a unit that no DC delivers; infinite if it has none."""
    own = scenario.values("emergency_cost")
    return frozen(np.where(np.isfinite(own), own, unit_penalty(scenario)))


def backup_lanes(scenario: ScenarioData, customers: Array, sites: Array) -> Lanes:
    """Return lanes, allowing only those whose freight is below the emergency cost."""
    found = lanes(scenario, customers, sites)
    cheaper = found.freight < emergency_cost(scenario)[customers]
    return found._replace(allowed=found.allowed & cheaper)


def backup_chains(scenario: ScenarioData, opened: Array, assigned: Array) -> Iterator[Chains]:
    """Yield the served customers' backups in blocks: the other open DCs with a backup lane."""
    served = np.flatnonzero(assigned >= 0)
    for customers in np.array_split(served, 1 + len(served) * len(opened) // _PAIRS_AT_ONCE):
        backups = backup_lanes(scenario, customers[:, None], opened[None, :])
        usable = backups.allowed & (opened != assigned[customers, None])
        order = np.argsort(np.where(usable, backups.billed, np.inf), axis=1, kind="stable")
        site = np.where(usable, opened, NO_BACKUP)
        rate = np.where(usable, backups.freight, emergency_cost(scenario)[customers, None])
        yield Chains(
            customers, np.take_along_axis(site, order, 1), np.take_along_axis(rate, order, 1)
        )


def outage_costs(scenario: ScenarioData, opened: Array, assigned: Array) -> Array:
    """Return D·q·(B − freight) for each customer; 0 for those dropped."""
    down, costs = np.append(down_shares(scenario), 0), np.zeros(len(assigned))
    if not has_downtime(scenario):
        return costs
    for customers, site, rate in backup_chains(scenario, opened, assigned):
        # A row ends in the emergency cost, which never fails, since the own DC is no backup.
        reached = np.cumprod(np.column_stack([np.ones(len(site)), down[site]]), axis=1)[:, :-1]
        expected = (reached * (1 - down[site]) * rate).sum(axis=1)
        own = assigned[customers]
        usual = lanes(scenario, customers, own).freight
        costs[customers] = scenario.demand[customers] * down[own] * (expected - usual)
    return costs


def first_backups(scenario: ScenarioData, opened: Array, assigned: Array) -> Array:
    """Return each customer's first backup DC, or NO_BACKUP."""
    first = np.full(len(assigned), NO_BACKUP)
    for customers, site, _ in backup_chains(scenario, opened, assigned) if len(opened) else ():
        first[customers] = site[:, 0]
    return first


def check_inputs(scenario: ScenarioData) -> None:
    """Raise InputError if DCs fail and some customer has no emergency cost."""
    if has_downtime(scenario) and len(
        lacking := np.flatnonzero(np.isinf(emergency_cost(scenario)))
    ):
        raise InputError(
            "DCs that fail (downtime) need a cost for each unit that no DC delivers "
            "(emergency_cost), since these customers have no cost of being dropped: "
            f"{listed([scenario.streams.titles[customer] for customer in lacking], 3)}."
        )


def idle_inputs(scenario: ScenarioData) -> list[str]:
    """Return the emergency cost if no DC fails."""
    return [] if has_downtime(scenario) else ["emergency_cost"]


def _expected_cost(scenario: ScenarioData, flows: Flows) -> float:
    return outage_costs(scenario, flows.design.opened, flows.design.assigned).sum()


PARTS = (
    CostPart(
        key="outages",
        label="Expected outages",
        hint="the downtime, which is in per cent, and the emergency cost",
        cost=_expected_cost,
        used=has_downtime,
        zeroed_by="downtime",
        in_normal_times=False,
    ),
)
