"""Assignments as users give them and as arrays by stream, and streams as customers of their own."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.design import DROPPED
from lrp_core.model.edits import SiteByProduct
from lrp_core.model.inputs.parameters import joined_key
from lrp_core.model.inputs.places import Places
from lrp_core.model.result import named_assignment
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import listed

NOT_GIVEN = -2  # in place of a stream's site

# For each customer: a site, None if it is dropped, or either of those by product.
Assignments = Mapping[str, SiteByProduct]


def given_sites(scenario: Scenario, assignments: Assignments) -> Array:
    """Return each stream's site, DROPPED or NOT_GIVEN. Raise InputError for an unknown id."""
    sites, anywhere = named_assignment(scenario, assignments), scenario.sites.ids[0]
    # A stream that is left out would be dropped too, so find those that are named at all.
    named = {
        customer: dict.fromkeys(site, anywhere) if isinstance(site, Mapping) else anywhere
        for customer, site in assignments.items()
    }
    return np.where(named_assignment(scenario, named) == DROPPED, NOT_GIVEN, sites)


def with_stream_pins(scenario: Scenario, pins: Array) -> Scenario:
    """Return a copy in which exactly the streams with a site are pinned to it."""
    named, products = dict[str, Any](), scenario.products
    for stream in np.flatnonzero(pins >= 0).tolist():
        customer = scenario.customers.ids[scenario.stream_customers[stream]]
        site = scenario.sites.ids[pins[stream]]
        if products is None:
            named[customer] = site
        else:
            named.setdefault(customer, {})[products.ids[scenario.stream_products[stream]]] = site
    return scenario.with_pins(named)


def customers_of(scenario: Scenario, streams: Array) -> Array:
    """Return which customers have one of the streams that a mask or some positions pick."""
    found = np.zeros(len(scenario.customers), dtype=bool)
    found[scenario.stream_customers[streams]] = True
    return found


def customer_names(scenario: Scenario, streams: Array, most: int = 5) -> str:
    """Return the customers of the streams at some positions, each once and in that order."""
    customers = dict.fromkeys(scenario.stream_customers[streams].tolist())
    return listed([scenario.customers.plain_titles[at] for at in customers], most)


def product_names(scenario: Scenario, streams: Array) -> str:
    """Return the products of the streams at some positions; empty unless there are several."""
    if scenario.products is None or not scenario.has_several_products:
        return ""
    titles = scenario.products.plain_titles
    return listed([titles[at] for at in np.unique(scenario.stream_products[streams])])


def with_streams_apart(scenario: Scenario, customers: Array) -> Scenario:
    """Return a copy in which each stream of the customers that a mask picks is a customer.

    The streams keep their positions and their costs. They can then have their own lanes, and need
    not share a DC.
    """
    if scenario.products is None or not customers.any():
        return scenario
    old, apart = scenario.customers, np.flatnonzero(customers[scenario.stream_customers])
    whole = np.flatnonzero(~customers)
    rows = np.append(whole, scenario.stream_customers[apart])
    ids = [*(old.ids[at] for at in whole), *(scenario.streams.ids[at] for at in apart)]
    products = np.append(np.full(len(whole), -1), scenario.stream_products[apart])
    order = np.argsort(rows, kind="stable")
    rows, products, ids = rows[order], products[order], [ids[at] for at in order]
    columns = {key: frozen(column[rows]) for key, column in old.columns.items()}
    for at, product in enumerate(scenario.products.ids):
        if (key := joined_key(product, "demand")) in columns:
            columns[key] = frozen(np.where(np.isin(products, (-1, at)), columns[key], 0))
    sources = dict(zip(ids, (old.ids[row] for row in rows), strict=True))
    facts = {
        key: {id_: fact[source] for id_, source in sources.items() if source in fact}
        for key, fact in old.facts.items()
    }
    lanes, rates = (
        None if table is None else frozen(table[rows])
        for table in (scenario.distance_table, scenario.rates)
    )
    table = Places(tuple(ids), tuple(old.names[row] for row in rows), columns, facts)
    return replace(scenario, customers=table, distance_table=lanes, rates=rates, ledger=None)
