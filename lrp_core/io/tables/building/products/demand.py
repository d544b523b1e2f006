"""Divides the customers' demand, figures and DCs among the products."""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from lrp_core.io.tables.building.links import sites_named
from lrp_core.io.tables.building.places import quantities_of
from lrp_core.io.tables.building.products.families import Families
from lrp_core.io.tables.building.products.figures import of_family
from lrp_core.io.tables.building.values import numbers
from lrp_core.io.tables.reading.ids import UNMATCHED
from lrp_core.io.tables.reading.interpretation import PlaceTable, Products, Reading
from lrp_core.io.tables.reading.language.assumption_labels import FIGURES
from lrp_core.io.tables.reading.log import Log, quoted_list
from lrp_core.model.arrays import Array
from lrp_core.model.errors import unknown
from lrp_core.model.inputs.parameters import CURRENT_DC, LINK_KEYS, SERVED_BY, joined_key
from lrp_core.model.inputs.places import Places
from lrp_core.wording.numbers import counted, significant


def _customers_of_rows(lines: PlaceTable, customers: Places, reading: Reading) -> Array:
    """Return the position of each row's customer, or UNMATCHED if that was left out."""
    kept = [customers.index.get(id_, UNMATCHED) for id_ in reading.customers.ids]
    return np.array([*kept, UNMATCHED])[lines.place_of_row]


class Amounts:
    """Each quantity that is given for a customer and an article, for one period."""

    def __init__(
        self, lines: PlaceTable, products: Products, customers: Places, reading: Reading
    ) -> None:
        customer_of_row = _customers_of_rows(lines, customers, reading)
        rows = np.arange(len(lines.table))
        if products.header:
            articles, amounts = lines.article_of_row, quantities_of(lines, Log())
        else:
            headers = [h for h, own in lines.of_products.items() if own.role == "demand"]
            alone = (
                replace(lines, columns={"demand": h}, addends=[], of_products={}) for h in headers
            )
            amounts = np.concatenate([quantities_of(each, Log()) for each in alone])
            named = [products.articles.index(lines.of_products[h].product) for h in headers]
            rows, articles = np.tile(rows, len(headers)), np.repeat(named, len(rows))
        counts = (customer_of_row[rows] != UNMATCHED) & ~np.isnan(amounts)
        self.row, self.article, self.amount = rows[counts], articles[counts], amounts[counts]
        self.customer, self.factor = customer_of_row[self.row], lines.demand_factor
        by_article = np.bincount(self.article, self.amount, len(products.articles))
        self.by_article = self.factor * np.maximum(by_article, 0)


def with_demand(
    customers: Places, lines: PlaceTable, amounts: Amounts, families: Families, log: Log
) -> Places:
    """Return the customers with a column of demand for each product, in place of their total."""
    streams = families.of_article[amounts.article] * len(customers) + amounts.customer
    streams, of_amount, number = np.unique(streams, return_inverse=True, return_counts=True)
    sums = np.bincount(of_amount, amounts.amount, len(streams))
    # Rounded, so that 0.1 + 0.2 is 0.3 and a sale with its return is 0.
    gross = np.bincount(of_amount, np.abs(amounts.amount), len(streams))
    sums[np.abs(sums) < 1e-12 * gross] = 0
    sums[number > 1] = [significant(total, 14) for total in sums[number > 1].tolist()]
    if returned := np.count_nonzero(sums < 0):
        text = (
            f"in {counted(returned, 'case')}, a customer returned more of a product than it bought"
        )
        log.doubt(f"{lines.table.location}: {text}. That demand counts as 0.")
    table = np.full((len(families.ids), len(customers)), np.nan)
    table.flat[streams] = np.maximum(sums, 0) * amounts.factor
    customers = customers.without("demand")
    for product, column in zip(families.ids, table, strict=True):
        customers = customers.with_column(joined_key(product, "demand"), column)
    return customers


def with_own_figures(
    customers: Places,
    sites: Places,
    reading: Reading,
    amounts: Amounts,
    families: Families,
    log: Log,
) -> Places:
    """Return the customers with the figures and the DCs that their table gives by product."""
    lines, products = reading.customers, reading.products
    assert products is not None
    owner = _customers_of_rows(lines, customers, reading)
    # By product and role: the header, its rows, and the demand that each of those stands for.
    given: dict[tuple[str, str], list[tuple[str, Array, Array]]] = defaultdict(list)
    for header, (article, role) in lines.of_products.items():
        if role != "demand":
            at, rows = products.articles.index(article), np.flatnonzero(owner != UNMATCHED)
            own = amounts.article == at
            bought = np.bincount(amounts.customer[own], amounts.amount[own], len(customers))
            product = families.ids[families.of_article[at]]
            given[product, role].append((header, rows, bought[owner[rows]]))
    if products.header and not reading.demand:
        of_amount = families.of_article[amounts.article]
        rows_of = {id_: amounts.row[of_amount == at] for at, id_ in enumerate(families.ids)}
        customers = _with_todays_dcs(customers, sites, reading, rows_of, owner)
        for role in lines.roles_by_product:
            customers = customers.without(role).with_fact(role, {})
            for at, id_ in enumerate(families.ids):
                bought = amounts.amount[of_amount == at]
                given[id_, role].append((lines.columns[role], rows_of[id_], bought))
    for (product, role), columns in given.items():
        cells: dict[int, list[tuple[Any, float]]] = defaultdict(list)
        for header, rows, bought in columns:
            values = _cells(header, role, rows, reading, sites, log)
            for customer, *cell in zip(owner[rows].tolist(), values, bought.clip(0), strict=True):
                cells[customer].append((cell[0], cell[1]))
        customers = _with_joined(customers, product, role, cells, log)
    return customers


def _cells(
    header: str, role: str, rows: Array, reading: Reading, sites: Places, log: Log
) -> list[Any]:
    """Return the sites or the numbers in some rows of a column."""
    if role in LINK_KEYS:
        return _sites_in(header, rows, reading, sites, log)
    lines = reading.customers
    mark = lines.decimal_marks.get(header, ".")
    return numbers(lines.table, [header], FIGURES[role], mark, log)[rows, 0].tolist()


def _with_joined(
    customers: Places, product: str, role: str, cells: dict[int, list[tuple[Any, float]]], log: Log
) -> Places:
    """Return the customers with one value for a product, from their cells with their demands."""
    key = joined_key(product, role)
    if role not in LINK_KEYS:
        column = np.full(len(customers), np.nan)
        for customer, own in cells.items():
            column[customer] = own[0][0] if len(own) == 1 else of_family(role, *np.transpose(own))
        return customers.with_column(key, column)
    usual, torn = {}, []
    for customer, own in cells.items():
        demands: dict[str, float] = defaultdict(float)
        for site, demand in (cell for cell in own if cell[0]):
            demands[site] += demand
        usual[customers.ids[customer]] = max(demands, key=demands.__getitem__, default=None)
        torn += [customers.ids[customer]] if len(demands) > 1 else []
    if torn:
        log.doubt(
            f'Several DCs are named for "{product}" at {quoted_list(torn, 3)}. '
            "The one with most demand was taken."
        )
    return customers.with_fact(key, usual)


def _sites_in(
    header: str, rows: Array, reading: Reading, sites: Places, log: Log
) -> list[str | None]:
    table = reading.customers.table
    texts = table.texts(header)
    site_of = sites_named({*texts}, reading, sites)
    for text in sorted(text for text in site_of if site_of[text] is None)[:20]:
        log.refuse(f"{table.where(texts.index(text), header)}: {unknown('site', text, sites.ids)}")
    return [site_of.get(texts[row]) for row in rows.tolist()]


def _with_todays_dcs(
    customers: Places, sites: Places, reading: Reading, rows_of: dict[str, Array], owner: Array
) -> Places:
    """Return the customers with a DC for each product, where their rows name different ones."""
    lines = reading.customers
    if not (customers.fact(CURRENT_DC) and CURRENT_DC in lines.columns):
        return customers
    texts = lines.table.texts(lines.columns[CURRENT_DC])
    site_of, current = sites_named({*texts}, reading, sites), customers.fact(CURRENT_DC)
    are_pins = SERVED_BY not in lines.columns and bool(customers.fact(SERVED_BY))
    for product, rows in rows_of.items():
        votes: dict[str, Counter[str | None]] = defaultdict(Counter)
        for row in (row for row in rows.tolist() if texts[row] in site_of):
            votes[customers.ids[owner[row]]][site_of[texts[row]]] += 1
        usual = {id_: named.most_common(1)[0][0] for id_, named in votes.items()}
        other = {id_: site for id_, site in usual.items() if site != current.get(id_)}
        for key in LINK_KEYS if are_pins else [CURRENT_DC]:
            customers = customers.with_fact(joined_key(product, key), other)
    return customers
