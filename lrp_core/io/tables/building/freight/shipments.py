"""Builds the shipments of a history from its lines."""

from dataclasses import replace

import numpy as np

from lrp_core.calibration.shipments import (
    UNKNOWN,
    Parts,
    Shipments,
    largest_streams,
    spread_over_streams,
)
from lrp_core.io.tables.building.links import sites_named
from lrp_core.io.tables.building.places import quantities_of
from lrp_core.io.tables.building.products.families import Families
from lrp_core.io.tables.building.values import numbers
from lrp_core.io.tables.reading.columns.roles import SHIPPED_FROM
from lrp_core.io.tables.reading.interpretation import History, PlaceTable, Reading
from lrp_core.io.tables.reading.language.assumption_labels import FIGURES, INVOICE
from lrp_core.io.tables.reading.log import Log, Severity, quoted_list
from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import CURRENT_DC
from lrp_core.model.scenario import Scenario

_MOSTLY, _MANY = 0.9, 0.05
_MOST_SHIPMENTS = 10_000_000


def build_shipments(
    history: History, reading: Reading, scenario: Scenario, families: Families, log: Log
) -> Shipments:
    """Return the history's shipments. A faulty invoice is missing, and never stops the import."""
    lines, table = history.lines, history.lines.table
    known = [scenario.customers.index.get(id_, UNKNOWN) for id_ in reading.customers.ids]
    customer = np.array([*known, UNKNOWN])[lines.place_of_row]
    billed, site = np.full(len(table), np.nan), np.full(len(table), UNKNOWN)
    if header := lines.columns.get(INVOICE):
        mark = lines.decimal_marks[header]
        billed = numbers(table, [header], FIGURES[INVOICE], mark, Log())[:, 0]
        site = _origins(lines, customer, reading, scenario, log)
    names_products = scenario.has_products and len(lines.article_of_row) > 0
    whose = _streams(lines, customer, scenario, families) if names_products else customer
    shipments = Shipments(site, whose, quantities_of(lines, Log()), billed, lines.months)
    if history.count_header:
        shipments = _as_single_shipments(shipments, history)
    elif history.same_shipment:
        shipments = _by_shipment(shipments, customer, history, log)
    return shipments if names_products or not scenario.has_products else _mixed(shipments, scenario)


def _streams(lines: PlaceTable, customer: Array, scenario: Scenario, families: Families) -> Array:
    """Return the stream of each line. It is unknown if the customer has no such demand."""
    streams = np.full((len(scenario.customers) + 1, len(families.ids) + 1), UNKNOWN)
    streams[scenario.stream_customers, scenario.stream_products] = np.arange(len(scenario.streams))
    return streams[customer, np.append(families.of_article, UNKNOWN)[lines.article_of_row]]


def _mixed(by_customer: Shipments, scenario: Scenario) -> Shipments:
    """Divide shipments that name no product among their customers' streams, by their demand."""
    demand = scenario.streams.own("demand")
    shares = spread_over_streams(by_customer.stream, scenario.stream_customers, demand)
    parts = shares._replace(units=shares.units * by_customer.units[shares.shipment])
    streams = largest_streams(shares, len(by_customer.units))
    return replace(by_customer, stream=streams, mixed=parts, names_products=False)


def _origins(
    lines: PlaceTable, customer: Array, reading: Reading, scenario: Scenario, log: Log
) -> Array:
    """Return the site of each line: the one that it names, or else its customer's DC today."""
    table, index = lines.table, scenario.sites.index
    if header := lines.columns.get(SHIPPED_FROM) or lines.columns.get(CURRENT_DC):
        texts = table.texts(header)
        named = sites_named({*texts}, reading, scenario.sites)
        if strangers := sorted(text for text in named if named[text] is None):
            log.note(
                f"{table.location}: no site is called {quoted_list(strangers, 5)}, so those "
                "invoices were set aside. Add each to the sites, or mend its name.",
                Severity.CRITICAL,
            )
        return np.array([index.get(named.get(text) or "", UNKNOWN) for text in texts])
    log.doubt(f"{table.location} names no origins, so each is taken to be the customer's DC today.")
    current, dcs = scenario.customers.fact(CURRENT_DC), scenario.todays_sites
    only = dcs[0] if len(dcs) == 1 else ""
    own = [index.get(current.get(id_, only), UNKNOWN) for id_ in scenario.customers.ids]
    return np.array([*own, UNKNOWN])[customer]


def _as_single_shipments(totals: Shipments, history: History) -> Shipments:
    """Divide each row, which is the total of some shipments, into that many equal ones."""
    counts = numbers(history.lines.table, [history.count_header], FIGURES["demand"], ".", Log())
    counts = np.fmax(counts[:, 0].round(), 1)
    if counts.sum() > _MOST_SHIPMENTS:
        raise InputError(
            f'{history.lines.table.location}: "{history.count_header}" adds up to over '
            f"{_MOST_SHIPMENTS:,} shipments. Give a shorter history, or leave that column out."
        )
    rows = np.repeat(np.arange(len(counts)), counts.astype(int))
    units, billed = ((column / counts)[rows] for column in (totals.units, totals.billed))
    return Shipments(totals.site[rows], totals.stream[rows], units, billed, totals.months)


def _by_shipment(lines: Shipments, customer: Array, history: History, log: Log) -> Shipments:
    """Add up the lines of each shipment. A credit note stays apart from what it corrects."""
    table, seen = history.lines.table, dict[object, int]()
    number, *dates = (table.columns[header] for header in history.same_shipment)
    number = [at if cell == "" else (cell,) for at, cell in enumerate(number)]  # type: ignore[misc]
    credit = ((lines.units < 0) | (lines.billed < 0)).tolist()
    keys = zip(number, *dates, customer.tolist(), lines.site.tolist(), credit, strict=True)
    group = np.fromiter((seen.setdefault(key, len(seen)) for key in keys), int, len(table))
    if len(seen) == len(table):
        return lines
    first = np.unique(group, return_index=True)[1]
    invoiced = np.bincount(group, ~np.isnan(lines.billed)) > 0
    billed = np.where(invoiced, np.bincount(group, np.nan_to_num(lines.billed)), np.nan)
    own = lines.billed  # each line's share of its shipment's invoice
    further = np.arange(len(group)) != first[group]
    if (lines.billed == lines.billed[first][group])[further].mean() > _MOSTLY:
        # Shares by quantity would differ where the quantities do.
        guess = "once" if (lines.units != lines.units[first][group]).any() else "add"
        start = f"{table.location}: the lines of a shipment have the same invoice."
        remark = f"{start} {'It was counted once' if guess == 'once' else 'They were added up'}."
        severity = Severity.CRITICAL
        if guess == "add" and further.mean() > _MANY:
            guess, severity = "", Severity.OPEN
            remark = f"{start} Is that the whole shipment's, or each line's share?"
        if log.ask("invoices", guess, remark, severity) == "once":
            billed, own = lines.billed[first], np.full(len(own), np.nan)
    units = np.bincount(group, lines.units)
    whole = Shipments(lines.site[first], lines.stream[first], units, billed, lines.months)
    if (lines.stream == whole.stream[group]).all():
        return whole
    streams = lines.stream.max() + 2
    pairs, part = np.unique(group * streams + lines.stream + 1, return_inverse=True)
    sums = (np.bincount(part, column) for column in (lines.units, own))
    parts = Parts(pairs // streams, pairs % streams - 1, *sums)
    # A shipment with goods that its customer has no demand for cannot be priced.
    known = np.bincount(parts.shipment, parts.stream == UNKNOWN) == 0
    parts = parts.only(known[parts.shipment])
    return replace(whole, stream=largest_streams(parts, len(first)), mixed=parts)
