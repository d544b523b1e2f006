"""Lanes from DCs to customers: which may be used, and what a unit costs on each."""

from typing import NamedTuple, TypeVar

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.geography import distances
from lrp_core.model.inputs.data import ScenarioData, per_scenario
from lrp_core.model.inputs.parameters import CHARGE_KEYS, DEFAULTS, PRODUCTS
from lrp_core.model.terms.term import CostPart, Flows, Lanes, likewise
from lrp_core.model.terms.zones import forbids_lanes, lane_crossings
from lrp_core.wording.numbers import at_least, counted, exact, significant

S = TypeVar("S", bound=ScenarioData)

_BEYOND_A_FLAT_RATE = (*CHARGE_KEYS, "freight_factor", "extra_freight")


class Charges(NamedTuple):
    """What one unit is billed on some lanes, whether they are allowed or not."""

    by_tariff: Array  # in proportion to the rate and the two charges together; 0 where quoted
    quote_or_crossing: Array  # a forbidden crossing counts as 0
    quoted: Array
    banned: Array  # by a crossing

    @property
    def total(self) -> Array:
        return self.by_tariff + self.quote_or_crossing


class _Shipping(NamedTuple):
    """Each customer's own inputs of freight."""

    size: Array
    factor: Array
    extra: Array
    limit: Array


def lanes(scenario: ScenarioData, customers: Array, sites: Array) -> Lanes:
    """Return the lanes between streams and sites that broadcast together.

    Freight, and which lanes are allowed, are decided here and nowhere else. Pins are left out,
    since they do not bind a backup.
    """
    distance = distances(scenario, customers, sites)
    allowed = in_reach(scenario, distance, customers)
    if PRODUCTS in scenario.sites.facts:
        allowed = allowed & holds(scenario, customers, sites)
    if is_flat_rate(scenario):
        billed = distance if allowed.all() else np.where(allowed, distance, 0.0)
        return Lanes(distance, allowed, billed, rate=scenario.parameters["transport_weight"])
    found = charges(scenario, customers, sites, np.where(allowed, distance, 0.0))
    allowed = allowed & ~found.banned
    freight = found.total + _shipping(scenario).extra[customers]
    return Lanes(distance, allowed, np.where(allowed, freight, 0.0), rate=1.0)


def charges(scenario: ScenarioData, customers: Array, sites: Array, distance: Array) -> Charges:
    """Return the charges on lanes of these finite lengths, without the customers' extra freight.

    freight = max(minimum_charge, shipment_cost + β·φ·d·s) / s + φ·crossing, or else φ·rate
    """
    given, shipping = scenario.parameters, _shipping(scenario)
    size, factor = shipping.size[customers], shipping.factor[customers]
    carried = given["shipment_cost"] / size + given["transport_weight"] * factor * distance
    by_tariff = np.maximum(given["minimum_charge"] / size, carried)
    other, quoted = lane_crossings(scenario, customers, sites), np.zeros(distance.shape, bool)
    if scenario.rates is not None:
        quoted = np.isfinite(rate := scenario.rates[scenario.customer_rows(customers), sites])
        by_tariff, other = np.where(quoted, 0.0, by_tariff), np.where(quoted, rate, other)
    banned = np.isinf(other)
    return Charges(by_tariff, factor * np.where(banned, 0.0, other), quoted, banned)


@per_scenario
def is_flat_rate(scenario: ScenarioData) -> bool:
    """Return whether freight is simply the rate times the distance, as in the paper."""
    has_tables = scenario.crossings or scenario.rates is not None
    return not (has_tables or any(map(scenario.uses, _BEYOND_A_FLAT_RATE)))


def charges_by_shipment(scenario: ScenarioData) -> bool:
    """Return whether the tariff has a charge per shipment or a minimum charge."""
    return any(map(scenario.uses, CHARGE_KEYS))


def with_table_as_freight(scenario: S) -> S:
    """Return a copy in which a distance is the freight per unit, and alone forbids a lane."""
    plain = {key: DEFAULTS[key] for key in (*_BEYOND_A_FLAT_RATE, "max_distance")}
    return scenario.replacing(
        {**scenario.parameters, **plain, "transport_weight": 1},
        customers=scenario.customers.without(*plain),
        products=scenario.products and scenario.products.without(*plain),
        crossings=(),
        rates=None,
    )


def in_reach(scenario: ScenarioData, distances: Array, customers: Array | None = None) -> Array:
    """Return which distances are finite and within the limit: these customers', or the common."""
    if customers is not None and scenario.own_values("max_distance"):
        return np.isfinite(distances) & (distances <= _shipping(scenario).limit[customers])
    limit = scenario.parameters["max_distance"]
    return np.isfinite(distances) if limit is None else distances <= limit


def holds(scenario: ScenarioData, streams: Array, sites: Array) -> Array:
    """Return on which lanes the site can hold the stream's product."""
    return scenario.can_hold[scenario.stream_products[streams], sites]


def forbidden(scenario: ScenarioData, customers: Array, sites: Array) -> Array:
    """Return which lanes the distance table or a crossing rules out, whatever the limit is."""
    distance = distances(scenario, customers, sites)
    banned = charges(scenario, customers, sites, np.zeros(distance.shape)).banned
    return np.isinf(distance) | banned


def limit_text(scenario: ScenarioData, customer: int) -> str:
    """Return a customer's distance limit in words that say where it is set."""
    whose = "its own" if not np.isnan(scenario.streams.own("max_distance")[customer]) else "the"
    if whose == "the" and scenario.products:
        of_product = scenario.products.own("max_distance")[scenario.stream_products[customer]]
        whose = whose if np.isnan(of_product) else "its product's"
    limit = f"{exact(_shipping(scenario).limit[customer])} {scenario.unit}"
    return f"{whose} distance limit is {limit}"


def tariff_text(scenario: ScenarioData) -> str:
    """Return the tariff in words, such as "€0.09 per pallet and km, plus €60 a shipment"."""
    given, wording = scenario.parameters, scenario.wording
    parts = [wording.show("transport_weight", significant(given["transport_weight"], 4))]
    if given["shipment_cost"]:
        parts.append(f"plus {wording.money(given['shipment_cost'])} a shipment")
    if given["minimum_charge"]:
        parts.append(f"at least {wording.money(given['minimum_charge'])} a shipment")
    return ", ".join(parts)


def faults(scenario: ScenarioData, flows: Flows) -> list[str]:
    """Return a sentence each for closed sites, forbidden lanes and too long ones in use."""
    sites, distance = flows.design.assigned[flows.served], flows.lanes.distance
    is_open, found = flows.is_open[sites], []
    if is_open.all() and flows.lanes.allowed.all():
        return []
    ruled_out, held = forbidden(scenario, flows.served, sites), holds(scenario, flows.served, sites)
    for wrong, why in (
        (~is_open, "which is not open"),
        (is_open & ~held, "which cannot hold that product"),
        (is_open & held & ruled_out, "on a forbidden lane"),
        (is_open & held & ~ruled_out & ~flows.lanes.allowed, ""),
    ):
        if not len(rows := np.flatnonzero(wrong)):
            continue
        at = rows[distance[rows].argmax()]  # a limit raised to the longest allows them all
        why = why or f"{at_least(distance[at])} {scenario.unit} away, beyond the distance limit"
        customer, site = (
            scenario.streams.titles[flows.served[at]],
            scenario.sites.titles[sites[at]],
        )
        others = likewise(scenario, flows.served[rows[rows != at]])
        found.append(f'Customer "{customer}" is served from "{site}", {why}.{others}')
    return found


def limits(scenario: ScenarioData) -> list[str]:
    """Name what rules out some lanes."""
    found, limit = [], scenario.parameters["max_distance"]
    if limit is not None and scenario.inherited("max_distance"):
        found.append(f"the distance limit of {exact(limit)} {scenario.unit}")
    limited = np.isfinite(scenario.streams.own("max_distance"))
    if own := np.count_nonzero(scenario.per_customer(limited)):
        found.append(f"the own distance limit of {counted(own, 'customer')}")
    if scenario.products and np.isfinite(scenario.products.own("max_distance")).any():
        found.append("the products' distance limits")
    if scenario.distance_table is not None and np.isinf(scenario.distance_table).any():
        found.append("the allowed lanes")
    if forbids_lanes(scenario):
        found.append("the allowed crossings")
    return found


def idle_inputs(scenario: ScenarioData) -> list[str]:
    """Return the road factor beside a table, and the shipment size if no shipment is charged."""
    idle = {
        "road_factor": scenario.distance_table is not None,
        "shipment_size": not charges_by_shipment(scenario),
    }
    return [key for key in idle if idle[key]]


@per_scenario
def _shipping(scenario: ScenarioData) -> _Shipping:
    keys = ("shipment_size", "freight_factor", "extra_freight", "max_distance")
    return _Shipping(*(frozen(scenario.values(key)) for key in keys))


def _outbound_cost(scenario: ScenarioData, flows: Flows) -> float:
    return flows.lanes.rate * (flows.lanes.billed * scenario.demand[flows.served]).sum()


PARTS = (
    CostPart(
        key="outbound",
        label="DC to customer",
        hint="the {freight} is in the same money and period as the other costs",
        cost=_outbound_cost,
    ),
)
