"""Divides the tables of a reading among its products."""

from typing import NamedTuple

import numpy as np

from lrp_core.io.tables.building.products.demand import Amounts, with_demand, with_own_figures
from lrp_core.io.tables.building.products.families import Families, families_of
from lrp_core.io.tables.building.products.figures import article_figures, of_family, product_table
from lrp_core.io.tables.building.products.handling import with_handling
from lrp_core.io.tables.reading.columns.roles import SUPPLIED_BY
from lrp_core.io.tables.reading.interpretation import Reading
from lrp_core.io.tables.reading.language.assumption_labels import UNIT_VALUE
from lrp_core.io.tables.reading.log import Log, columns_named
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import Places


class Divided(NamedTuple):
    """The tables of a scenario, and how its articles make its products."""

    customers: Places
    sites: Places
    suppliers: Places | None
    products: Places | None = None
    families: Families = Families([], np.empty(0, int))
    demand: Array = np.empty(0)  # of each article
    values: Array = np.empty(0)  # of a unit of each product, or NaN


def divided(
    reading: Reading, customers: Places, sites: Places, suppliers: Places | None, log: Log
) -> Divided:
    """Return the tables with what is given by product. Without products they stay as they are."""
    products, lines = reading.products, reading.demand or reading.customers
    # Rows that could not be matched to the customers have been refused.
    if products is None or not products.are_apart or len(lines.place_of_row) < len(lines.table):
        return Divided(customers, sites, suppliers)
    amounts = Amounts(lines, products, customers, reading)
    figures, demand = article_figures(products, reading, log), amounts.by_article
    values = figures.get(UNIT_VALUE, np.full(len(demand), np.nan))
    families = families_of(products, values)
    customers = with_demand(customers, lines, amounts, families, log)
    customers = with_own_figures(customers, sites, reading, amounts, families, log)
    bought = np.bincount(families.of_article, demand) > 0
    sites = with_handling(sites, "sites", products, families, bought, log)
    if suppliers:
        suppliers = with_handling(suppliers, "suppliers", products, families, bought, log)
    elif products.figures and (header := products.figures.columns.get(SUPPLIED_BY)):
        what = columns_named(products.figures.table.location, [header])
        log.not_used(what, "No table lists the suppliers.")
    members = map(families.members, range(len(families.ids)))
    means = np.array([of_family(UNIT_VALUE, values[own], demand[own]) for own in members])
    table = product_table(products, families, figures, demand, log)
    return Divided(customers, sites, suppliers, table, families, demand, means)
