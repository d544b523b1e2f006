"""The quantities that make up the demand, by which rates of growth are joined for each stream."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_core.io.tables.building.places import quantities_of
from lrp_core.io.tables.building.products.families import Families
from lrp_core.io.tables.reading.ids import UNMATCHED
from lrp_core.io.tables.reading.interpretation import Reading
from lrp_core.io.tables.reading.log import Log
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.parameters import GROWTH, joined_key
from lrp_core.model.scenario import Scenario


class Parts(NamedTuple):
    """The quantities that make up the demand: one for each row and column of it."""

    row: Array
    column: Array  # among the headers of demand
    place: Array  # among the reading's customers
    customer: Array  # among the scenario's
    article: Array
    product: Array  # among the scenario's, or 0
    amount: Array


def parts_of(scenario: Scenario, reading: Reading, families: Families) -> Parts:
    """Return the parts of the customers that the scenario has."""
    lines, products = reading.demand or reading.customers, reading.products
    headers = [lines.columns.get("demand", ""), *lines.addends]
    alone = (replace(lines, columns={"demand": h}, addends=[], of_products={}) for h in headers)
    amounts = np.concatenate([quantities_of(each, Log()) for each in alone])
    column, row = np.divmod(np.arange(len(amounts)), len(lines.table))
    article = np.zeros(len(row), int)
    if products and products.header:
        article = lines.article_of_row[row]
    elif products:
        named = (lines.of_products[h].product if lines.of_products else "" for h in headers)
        at = [products.articles.index(name) if name else n for n, name in enumerate(named)]
        article = np.minimum(at, len(products.articles) - 1)[column]
    kept = [scenario.customers.index.get(id_, UNMATCHED) for id_ in reading.customers.ids]
    place = lines.place_of_row[row]
    customer = np.array([*kept, UNMATCHED])[place]
    product = families.of_article[article] if scenario.has_products else 0 * article
    every = (row, column, place, customer, article, product, np.nan_to_num(amounts).clip(0))
    return Parts(*(each[customer != UNMATCHED] for each in every))


def weighted_means(groups: Array, values: Array, weights: Array, count: int) -> Array:
    """Return each group's mean of the values that it has, by their weights; NaN if it has none."""
    given = ~np.isnan(values)
    groups, values = groups[given], values[given]
    weights = weights[given] + 1e-12 * (weights.max(initial=0) or 1)  # no demand has a mean too
    with np.errstate(invalid="ignore"):
        means = np.bincount(groups, values * weights, count) / np.bincount(groups, weights, count)
    return means.round(6)


def stream_cells(scenario: Scenario, parts: Parts) -> tuple[Array, int]:
    """Return each part's cell in a table of products by customers, and that table's size."""
    count = len(scenario.customers)
    return parts.product * count + parts.customer, count * len(scenario.products or "1")


def with_own(scenario: Scenario, rates: Array, replaces: bool) -> Scenario:
    """Return the scenario with rates by customer, or in a table of products by customers.

    A customer keeps the growth that it has where the rate is NaN or, unless `replaces`, anywhere.
    """
    customers = scenario.customers
    table, keys = rates.reshape(-1, len(customers)), [GROWTH]
    if scenario.products and len(table) > 1:
        keys = [joined_key(product, GROWTH) for product in scenario.products.ids]
    for key, new in zip(keys, table, strict=True):
        old = customers.own(key)
        taken = ~np.isnan(new)
        if not replaces:
            taken &= np.isnan(old) & np.isnan(scenario.customers.own(GROWTH))
        customers = customers.with_column(key, np.where(taken, new, old))
    return scenario.replacing(customers=customers)
