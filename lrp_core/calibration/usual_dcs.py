"""Which DC serves each customer today, by a history of shipments."""

from typing import NamedTuple

import numpy as np

from lrp_core.calibration.shipments import UNKNOWN, Shipments
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.parameters import CURRENT_DC, joined_key
from lrp_core.model.scenario import Scenario


class TodaysDCs(NamedTuple):
    """Each customer's DC, or its DC for each product, and what the history added to them."""

    dcs: dict[str, str | dict[str, str]]
    added: int  # customers that had no DC
    divided: int  # customers with a product that was found to come from another DC


def todays_dcs(scenario: Scenario, shipments: Shipments) -> TodaysDCs:
    """Return the DCs that are given and, for the other streams, the DC that sent most.

    A customer's one given DC gives way for a product that mostly came from elsewhere, unless all
    of them did: that customer has simply moved.
    """
    streams, owner = scenario.streams, scenario.stream_customers
    named, given = streams.fact(CURRENT_DC), np.full(len(streams), UNKNOWN)
    given[streams.positions(named, "customer")] = scenario.site_positions(named.values())
    usual = _usual_sites(scenario, shipments)
    confirmed = scenario.per_customer((usual == given) & (given != UNKNOWN))[owner] > 0
    cannot_hold = ~scenario.can_hold[scenario.stream_products, given]
    gives_way = (confirmed | cannot_hold) & (usual != UNKNOWN) & ~_given_by_product(scenario)
    sites = np.where((given == UNKNOWN) | gives_way, usual, given)
    by_customer: dict[int, dict[str, str]] = {}
    products = scenario.products.ids if scenario.products else ("",)
    rows = zip(owner.tolist(), scenario.stream_products.tolist(), sites.tolist(), strict=True)
    for customer, product, site in (row for row in rows if row[2] != UNKNOWN):
        by_customer.setdefault(customer, {})[products[product]] = scenario.sites.ids[site]
    bought, dcs = np.bincount(owner), dict[str, str | dict[str, str]]()
    for customer, own in by_customer.items():
        is_one = len(own) == bought[customer] and len({*own.values()}) == 1
        dcs[scenario.customers.ids[customer]] = next(iter(own.values())) if is_one else own
    changed = np.unique(owner[sites != given]).tolist()
    had_one = scenario.per_customer(given != UNKNOWN) > 0
    return TodaysDCs(
        dcs={**scenario.customers.fact(CURRENT_DC), **dcs},
        added=sum(not had_one[customer] for customer in changed),
        divided=sum(had_one[c] or len({*by_customer[c].values()}) > 1 for c in changed),
    )


def not_held(scenario: Scenario, shipments: Shipments) -> list[tuple[str, str]]:
    """Return each site and product that it usually sent to someone, though it cannot hold it."""
    if scenario.products is None or not shipments.names_products:
        return []
    sites, products = _usual_sites(scenario, shipments), scenario.stream_products
    wrong = (sites != UNKNOWN) & ~scenario.can_hold[products, sites]
    pairs = sorted({*zip(sites[wrong].tolist(), products[wrong].tolist(), strict=True)})
    return [(scenario.sites.ids[site], scenario.products.ids[at]) for site, at in pairs]


def _usual_sites(scenario: Scenario, shipments: Shipments) -> Array:
    """Return the site that sent each stream most of its units, or UNKNOWN."""
    parts = shipments.delivered_parts
    sites = shipments.site[parts.shipment]
    known = sites != UNKNOWN
    if not shipments.names_products:
        known &= scenario.can_hold[scenario.stream_products[parts.stream], sites]
    numbered = parts.stream[known] * len(scenario.sites) + sites[known]
    lanes, lane_of = np.unique(numbered, return_inverse=True)
    smallest_first = lanes[np.bincount(lane_of, parts.units[known]).argsort()]
    usual = np.full(len(scenario.streams), UNKNOWN)
    usual[smallest_first // len(scenario.sites)] = smallest_first % len(scenario.sites)
    return usual


def _given_by_product(scenario: Scenario) -> Array:
    """Return the streams whose customer names a DC for that very product."""
    customers, own = scenario.customers, np.zeros(len(scenario.streams), bool)
    for product in scenario.buyers:
        named, streams = (
            customers.fact(joined_key(product, CURRENT_DC)),
            scenario.streams_of(product),
        )
        own[streams] = np.isin(
            scenario.stream_customers[streams], scenario.customer_positions(named)
        )
    return own
