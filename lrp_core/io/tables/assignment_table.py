"""Reads a table that says which DC serves each customer today."""

from collections.abc import Sequence
from typing import Any

from lrp_core.io.files import File
from lrp_core.io.tables.cells.source import file_grids
from lrp_core.io.tables.reading.ids import IdMatcher
from lrp_core.io.tables.reading.layout import find_table
from lrp_core.io.tables.reading.log import Log
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.scenario import Scenario

_MAX_SUGGESTIONS = 5
_DROPPED_WORDS = ("dropped", "none")


def read_assignments(file: File, scenario: Scenario) -> dict[str, Any]:
    """Return the id of each customer's DC, or None for a dropped customer.

    A row without a DC is left out. If a column names products, a customer has a DC for each.
    """
    table = find_table(next(grid for grid in file_grids(file) if grid.rows), Log())
    if len(table.headers) < 2:
        raise InputError(f"{table.location} needs a column of customers and a column of their DCs.")
    customers, sites = (IdMatcher(t.ids, t.names) for t in (scenario.customers, scenario.sites))
    who = _best_column(table, table.headers, customers)
    where = _best_column(table, [header for header in table.headers if header != who], sites)
    goods = _products_of_rows(table, [h for h in table.headers if h not in (who, where)], scenario)
    assignments: dict[str, dict[str, str | None]] = {}
    problems: list[str] = []

    def unknown_name(kind: str, name: str) -> str:
        known = (scenario.sites if kind == "site" else scenario.customers).ids
        slow = len(problems) >= _MAX_SUGGESTIONS
        return f'Unknown {kind} "{name}".' if slow else unknown(kind, name, known)

    for row, (name, dc) in enumerate(zip(table.texts(who), table.texts(where), strict=True)):
        customer, site = customers.find(name), sites.find(dc)
        if customer is None:
            if row or table.has_header or site is not None:  # else an unknown header
                problems.append(f"{table.where(row, who)}: {unknown_name('customer', name)}")
        elif site is None and dc and dc.casefold() not in _DROPPED_WORDS:
            problems.append(f"{table.where(row, where)}: {unknown_name('site', dc)}")
        elif goods[row] is None:
            problems.append(f"{table.where(row)}: this product is not one of the scenario's.")
        elif dc:
            served_from = None if site is None else scenario.sites.ids[site]
            own = assignments.setdefault(scenario.customers.ids[customer], {})
            if own.setdefault(goods[row] or "", served_from) != served_from:
                problems.append(f'{table.where(row, who)}: "{name}" already has another DC.')
    if problems or not assignments:
        raise InputError(*problems or [f"{table.location} gives no customer a DC."])
    every = scenario.products.ids if scenario.products else ()
    # A row without a product is for those that have no row of their own.
    return {
        customer: own[""]
        if own.keys() == {""}
        else {p: own.get(p, own.get("")) for p in every if own.keys() & {p, ""}}
        for customer, own in assignments.items()
    }


def _products_of_rows(table: Table, headers: Sequence[str], scenario: Scenario) -> list[str | None]:
    """Return each row's product: "" for all, and None for an unknown one."""
    if (products := scenario.products) and headers:
        matcher = IdMatcher(products.ids, products.names)
        if matcher.share(texts := table.texts(_best_column(table, headers, matcher))):
            found = {text: matcher.find(text) for text in {*texts}}
            named = {text: None if at is None else products.ids[at] for text, at in found.items()}
            return [text and named[text] for text in texts]
    return [""] * len(table)


def _best_column(table: Table, headers: Sequence[str], places: IdMatcher) -> str:
    """Return the header of the column that names the most different places."""
    return max(headers, key=lambda h: len(set(map(places.find, set(table.texts(h)))) - {None}))
