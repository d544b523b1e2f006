"""Starting values for someone else's data, whose units and scale we do not know."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.declaration import RATE, Group, Value, unit_label
from lrp_core.model.inputs.parameters import (
    DEFAULTS,
    DISCOUNTING_KEYS,
    PARAMETERS,
    ROUTE_KEYS,
    YIELD_KEYS,
    keys_in,
    stated,
)
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, Places
from lrp_core.model.inputs.validation import MAX_PAIRS
from lrp_core.model.placeholders import PLACEHOLDER_WEEKS
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.registry import idle_inputs
from lrp_core.model.terms.sites import fixed_costs, largest_volumes
from lrp_core.wording.durations import DAYS_IN
from lrp_core.wording.numbers import exact, significant

MAX_DEFAULT_SITES = 1000
_SAMPLE = 400
_RANKS = {key: field.decisive_rank for key, field in PARAMETERS.items() if field.decisive_rank}
# The inputs that can be placeholders, those that decide most first. The high yield goes with the
# low one, no design depends on the vehicles, and some groups are features to turn on.
_NEVER = {"high_yield", *ROUTE_KEYS, *keys_in(Group.FREIGHT, Group.EMISSIONS, Group.CHANGES)}
_NEVER -= {"shipment_size", *DISCOUNTING_KEYS}
_POSSIBLE_PLACEHOLDERS = sorted(
    (k for k, f in PARAMETERS.items() if f.numeric and k not in _NEVER),
    key=lambda key: _RANKS.get(key, math.inf),
)


def default_sites(customers: Places, is_forced: list[bool]) -> Array:
    """Return the positions of the customers that become candidate sites.

    That is all of them or, of very many, a subset that is spread out and follows the demand. This
    is the seeding of k-means++: each next site is drawn with odds of demand times squared distance
    to the nearest one so far.
    """
    wanted = min(MAX_DEFAULT_SITES, MAX_PAIRS // len(customers))
    if len(customers) <= wanted:
        return np.arange(len(customers))
    points, norms = customers.points, np.ones(len(customers))
    if customers.planar:
        points = points - points.mean(axis=1, keepdims=True)
        points = points / (np.abs(points).max() or 1)
        norms = (points**2).sum(axis=0)
    demand, random = customers.own("demand"), np.random.RandomState(0)
    weight = demand + 1e-6 * (demand.mean() or 1)
    forced = np.flatnonzero(is_forced).tolist()
    chosen: list[int] = []
    squared = np.full(len(customers), 4.0)
    while len(chosen) < max(wanted, len(forced)) and squared.any():
        odds = np.cumsum(weight * squared)
        drawn = int(np.searchsorted(odds, random.random_sample() * odds[-1], side="right"))
        chosen.append(forced[len(chosen)] if len(chosen) < len(forced) else drawn)
        apart = norms + norms[chosen[-1]] - 2 * (points[:, chosen[-1]] @ points)
        np.minimum(squared, np.where(apart < 1e-14, 0, apart), out=squared)
    return np.unique(chosen)


def usual_unit(customers: Places) -> str:
    """Return "mi" if the customers lie in the contiguous United States, and else "km"."""
    north, east = customers.own("latitude"), customers.own("longitude")
    inside = (north > 24) & (north < 49.5) & (east > -125) & (east < -66)
    return "mi" if inside.mean() > 0.8 else "km"


def starting_values(scenario: Scenario) -> dict[str, Value]:
    """Return parameters that serve everyone, with a DC count and freight that suit the data."""
    usable = scenario.status != FORCED_CLOSED
    count = min(round(math.sqrt(len(scenario.customers))), 10, max(int(usable.sum()) - 1, 1))
    room = np.cumsum(np.sort(largest_volumes(scenario)[usable]))
    count = max(count, int(np.searchsorted(room, 1.15 * scenario.volumes.sum())) + 1)
    count = max(1, min(max(count, len(scenario.sites_with(FORCED_OPEN))), int(usable.sum())))
    gaps = scenario.distance_table is not None and np.isinf(scenario.distance_table).any()
    has_rates = scenario.parameters["distance_unit"] == RATE
    priced = (fixed_costs(scenario) > 0).any() or scenario.counts_changes
    return {
        "dc_count": None if priced or gaps else int(count),
        "transport_weight": 1.0 if has_rates else _transport_weight(scenario, int(count)),
        "lost_sale_cost": None,
        "inbound_unit_cost": 0,
    }


def emergency_cost(scenario: Scenario, transport_weight: Value) -> float:
    """Return a placeholder for the emergency cost: twice the freight of a long lane."""
    lengths, given = _sampled_distances(scenario), scenario.parameters
    longest = lengths[np.isfinite(lengths)].max(initial=0)
    by_shipment = max(given["shipment_cost"], given["minimum_charge"]) / given["shipment_size"]
    crossing = max((each.cost or 0 for each in scenario.crossings), default=0)
    return significant(2 * (float(transport_weight or 0) * longest + by_shipment + crossing), 1)


def business_values(period: str, given: Mapping[str, Value]) -> dict[str, Value]:
    """Return the defaults for a scenario with a period, whose costs and times are real ones."""
    week = DAYS_IN["week"] / DAYS_IN[period]
    values: dict[str, Value] = {"inventory_weight": 1, "lead_time": week}
    spell = given.get("low_duration", PLACEHOLDER_WEEKS["low_duration"] * week)
    if "high_duration" not in given and isinstance(spell, int | float):
        # The paper's share of time in a shortage.
        values |= {"low_duration": spell, "high_duration": 3 * spell or week}
    return values


def placeholders(
    scenario: Scenario, given: Collection[str], carried: Collection[str]
) -> tuple[str, ...]:
    """Return the figures that count in a scenario and that neither files nor user gave."""
    irrelevant = {
        **dict.fromkeys(idle_inputs(scenario), True),
        "price_premium": not scenario.suppliers,
        "transport_weight": scenario.parameters["distance_unit"] == RATE,
        "inventory_weight": scenario.wording.period is not None,
        # It stays a placeholder while no DC fails, since downtime can be entered later.
        "emergency_cost": False,
        # A factor of 1 is the demand as given, and no guess. Older files keep their mark.
        "demand_factor": "demand_factor" not in carried,
        **dict.fromkeys(YIELD_KEYS, not scenario.has_shortages),
    }
    guessed = (
        key
        for key in _POSSIBLE_PLACEHOLDERS
        if (key not in given or key in carried) and scenario.parameters[key] is not None
    )
    keys = tuple(key for key in guessed if not irrelevant.get(key) and scenario.inherited(key))
    if {"low_yield", *PLACEHOLDER_WEEKS} <= {*keys} - {*carried}:  # one question asks for all three
        return tuple(key for key in keys if key not in PLACEHOLDER_WEEKS)
    return keys


def with_inferred_placeholders(scenario: Scenario) -> Scenario:
    """Return a format 1 scenario with the placeholders that an import left in it.

    That format cannot name them, but an import's starting values give them away.
    """
    given = scenario.parameters
    if given["lost_sale_cost"] is not None or given["inbound_unit_cost"] != 0:
        return scenario
    if given["transport_weight"] != starting_values(scenario)["transport_weight"]:
        return scenario
    unchanged = DEFAULTS | starting_values(scenario)
    own = [key for key in DEFAULTS if given[key] != unchanged[key]]
    return replace(scenario, placeholders=placeholders(scenario, own, ()))


def with_omitted_placeholders(scenario: Scenario, written: Collection[str]) -> Scenario:
    """Return a business's scenario with the defaults that its file leaves out as placeholders."""
    given = counted_as_given(written)
    omitted = placeholders(scenario, given, ())
    return replace(scenario, placeholders=tuple(dict.fromkeys((*scenario.placeholders, *omitted))))


def counted_as_given(given: Collection[str]) -> Collection[str]:
    """Return the parameters that count as given. Our own files omit the later ones not in use."""
    if stated(DEFAULTS).keys() <= {*given}:
        return PARAMETERS
    return [*given, *(["safety_factor"] if "service_level" in given else [])]


def describe(parameters: dict[str, Value], unit: str) -> str:
    """Return one notice about the values that were chosen for the user."""
    count, weight = parameters.get("dc_count"), parameters.get("transport_weight")
    chosen = {
        "lost_sale_cost": "every customer is served",
        "dc_count": "the solver chooses the number of DCs"
        if count is None
        else f"the number of DCs is {count}",
        "distance_unit": f"distances are in {unit}",
        "transport_weight": f"shipping costs {exact(float(weight or 0))} per unit and {unit}, "
        "a placeholder that suits the data's scale",
    }
    if unit == unit_label(RATE):
        del chosen["transport_weight"], chosen["distance_unit"]
    summary = "; ".join(f"{text} ({key})" for key, text in chosen.items() if key in parameters)
    return f"Starting values to check: {summary}." if summary else ""


def _sampled_distances(scenario: Scenario) -> Array:
    rows = np.arange(0, len(scenario.streams), 1 + len(scenario.streams) // _SAMPLE)
    return scenario.distances(rows[:, None], np.arange(len(scenario.sites))[None, :])


def _quoted_rate(scenario: Scenario, rates: Array) -> float:
    """Return the round β that the quotes come to, so that other lanes cost about the same."""
    rates = rates[scenario.stream_customers] if scenario.has_products else rates
    lengths = scenario.distances(*np.nonzero(quoted := np.isfinite(rates)))
    total = lengths[known := np.isfinite(lengths)].sum()
    return significant(rates[quoted][known].sum() / total, 2) if total else 0.0


def _transport_weight(scenario: Scenario, count: int) -> float:
    """Return a round β at which transport outweighs stock, so that customers use a near DC."""
    if scenario.rates is not None and (rate := _quoted_rate(scenario, scenario.rates)):
        return rate
    lengths = np.sort(_sampled_distances(scenario))
    # The nearest of `count` evenly spread DCs is about this far down a customer's list of sites.
    typical = lengths[:, min(max(len(scenario.sites) // (2 * count), 1), len(scenario.sites) - 1)]
    typical, demand = typical[np.isfinite(typical)], scenario.demand.sum()
    if not (typical.any() and demand):
        return 0.005
    stock = sum(
        part.inventory.pooling_rate.mean() * math.sqrt(count * part.demand.sum())
        for part in scenario.by_product.values()
    )
    fixed = count * np.median(fixed_costs(scenario))
    return significant((6 * stock + 2 * fixed) / (demand * typical.mean()), 1) or 0.005
