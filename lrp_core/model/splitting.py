"""Splitting customers that no DC is large enough for, so that several DCs can share them."""

from dataclasses import replace

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.inputs.parameters import split_key
from lrp_core.model.inputs.places import FORCED_CLOSED, Places
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.products import keeps_together
from lrp_core.model.terms.sites import largest_volumes
from lrp_core.model.terms.term import has_room
from lrp_core.wording.numbers import exact

_MOST_PARTS = 200


def largest_capacity(scenario: Scenario) -> float:
    """Return the most that any site that may open can serve, allowing for the peak."""
    return float(largest_volumes(scenario)[scenario.status != FORCED_CLOSED].max(initial=0))


def oversized(scenario: Scenario) -> Array:
    """Return the customers larger than every DC, except pinned ones, which cannot be shared."""
    largest = largest_capacity(scenario)
    too_large = ~has_room(_undivided_volumes(scenario), np.array(largest))
    unpinned = scenario.per_customer(scenario.pins != UNPINNED) == 0
    return np.flatnonzero(too_large & unpinned & (largest > 0))


def _undivided_volumes(scenario: Scenario) -> Array:
    """Return for each customer the most volume that has to come from one DC."""
    if not scenario.has_products or keeps_together(scenario):
        return scenario.per_customer(scenario.volumes)
    volumes = np.zeros(len(scenario.customers))
    np.maximum.at(volumes, scenario.stream_customers, scenario.volumes)
    return volumes


def can_split(scenario: Scenario) -> bool:
    """Return whether splitting would leave no customer larger than every DC."""
    large = oversized(scenario)
    return bool(len(large)) and bool(_part_counts(scenario, large).max() <= _MOST_PARTS)


def _part_counts(scenario: Scenario, large: Array) -> Array:
    return np.ceil(2 * _undivided_volumes(scenario)[large] / largest_capacity(scenario) - 1e-9)


def split_large_customers(scenario: Scenario) -> Scenario:
    """Split each customer larger than every DC into equal parts, such as "Paris (1/3)".

    A part is at most half the largest capacity, so that it can share a DC with others.
    """
    if not len(large := oversized(scenario)):
        return scenario
    old, parts = scenario.customers, np.ones(len(scenario.customers))
    parts[large] = _part_counts(scenario, large)
    if parts.max() > _MOST_PARTS:
        raise InputError(
            f'Customer "{old.titles[parts.argmax()]}" would need {exact(parts.max())} parts. '
            "Check that demand and capacity are in the same unit and period."
        )
    rows = np.repeat(np.arange(len(old)), parts.astype(int))
    tags = [f" ({part + 1}/{n})" if n > 1 else "" for n in map(int, parts) for part in range(n)]
    ids = tuple(old.ids[row] + tag for row, tag in zip(rows, tags, strict=True))
    if taken := [id_ for id_, tag in zip(ids, tags, strict=True) if tag and id_ in old.index]:
        raise InputError(f'A part would be called "{taken[0]}", which is another customer\'s id.')
    names = tuple(
        (name := old.names[row]) and name + tag for row, tag in zip(rows, tags, strict=True)
    )
    new = Places(ids, names, old.take(rows).columns)
    for key in [key for key in new.columns if split_key(key)[1] == "demand"]:
        new = new.with_column(key, new.columns[key] / parts[rows])
    for key, fact in old.facts.items():
        new = new.with_fact(key, {i: fact.get(old.ids[r]) for i, r in zip(ids, rows, strict=True)})
    table, rates = (
        None if lanes is None else frozen(lanes[rows])
        for lanes in (scenario.distance_table, scenario.rates)
    )
    # Any part stands for the whole in the ledger, since all have its place and its tariff.
    a_part = {old.ids[row]: id_ for row, id_ in zip(rows, ids, strict=True)}
    ledger = scenario.ledger and scenario.ledger.with_customers_renamed(a_part)
    return replace(scenario, customers=new, distance_table=table, rates=rates, ledger=ledger)
