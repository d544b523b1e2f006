"""Builds the quoted rates of a reading from its rate card."""

from collections import defaultdict
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from lrp_core.io.geocoding.countries import zone_key
from lrp_core.io.tables.building.freight.prices import price_values, tidied
from lrp_core.io.tables.reading.interpretation import PlaceTable, PriceList, Reading
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.io.tables.reading.rows.grouping import matcher_of, without_site_words
from lrp_core.io.tables.reading.rows.joins import report_unmatched
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.inputs.parameters import ZONE
from lrp_core.model.inputs.places import Places
from lrp_core.model.scenario import Scenario

_MAX_REPORTED = 100
_WIDER = ("postal_code", "city", "state", ZONE, "country")  # the narrowest first


class _Match(NamedTuple):
    """The places that a name stands for."""

    positions: list[int]
    width: int  # 0 for one place by name, and more for a town, a state or a country


class _Quotes(NamedTuple):
    """A rate card's prices, with an entry for each lane that one applies to."""

    cell: Array  # the position of the price on the card
    customer: Array
    site: Array
    width: Array


class _PlaceFinder:
    """Finds the places that a name on a rate card stands for: one, or all in a town or a region."""

    def __init__(self, places: Places, place_tables: list[PlaceTable]) -> None:
        self._index, self._matcher = places.index, matcher_of(*place_tables)
        self._ids = [id_ for each in place_tables for id_ in each.ids]
        self._regions = [defaultdict[str, list[int]](list) for _ in _WIDER]
        for role, regions in zip(_WIDER, self._regions, strict=True):
            texts = [text for each in place_tables for text in each.texts(role)]
            labels = places.fact(ZONE) if role == ZONE else dict(zip(self._ids, texts, strict=True))
            for id_, label in labels.items():
                if label and id_ in places.index:
                    regions[zone_key(label)].append(places.index[id_])

    def find(self, name: str) -> _Match:
        for text in (name, without_site_words(name)):
            if (at := self._matcher.find(text)) is not None and self._ids[at] in self._index:
                return _Match([self._index[self._ids[at]]], 0)
        key = zone_key(name)
        widths = [width for width, regions in enumerate(self._regions, 1) if key in regions]
        # "DE" is Germany before it is Delaware.
        return _Match(self._regions[widths[-1] - 1][key], widths[-1]) if widths else _Match([], 0)

    def share(self, names: list[str]) -> float:
        sample = list(dict.fromkeys(names))[:200]
        return sum(bool(self.find(name).positions) for name in sample) / len(sample)


def with_rates(scenario: Scenario, reading: Reading, log: Log) -> Scenario:
    """Return the scenario with the quotes of its rate card. The narrowest quote for a lane wins."""
    if (prices := reading.rates) is None or np.isnan(prices.factor).all():
        return scenario
    table, values = prices.table, price_values(prices, log, no_charge="")
    if np.isinf(values).any():
        log.doubt(
            f"{table.location}: a lane that is marked as closed has no quote, and is priced by the "
            "tariff. To forbid it, use a crossing or a distance table."
        )
    quotes = _quotes(scenario, reading, prices, np.flatnonzero(np.isfinite(values)), log)
    each = values[quotes.cell]
    if not table.grid.verbatim:
        each = tidied(each * _to_one_unit(scenario, prices, quotes))
    rates = _by_lane(scenario, prices, quotes, each, log)
    if np.isinf(rates).all() and not table.grid.verbatim:
        log.not_used(table.location, "It gives no lane a price.", Severity.SERIOUS)
        return scenario
    return replace(scenario, rates=frozen(rates))


def _quotes(
    scenario: Scenario, reading: Reading, prices: PriceList, cells: Array, log: Log
) -> _Quotes:
    """Return the lanes of these cells, and report the names that match no place."""
    as_customer = _PlaceFinder(scenario.customers, [reading.customers])
    as_site = _PlaceFinder(scenario.sites, reading.sites or [reading.customers])
    starts, ends, table = prices.starts, prices.ends, prices.table
    usual = as_site.share(starts) + as_customer.share(ends)
    if not table.grid.verbatim and as_site.share(ends) + as_customer.share(starts) > usual:
        starts, ends = ends, starts
    sites = {name: as_site.find(name) for name in dict.fromkeys(starts[at] for at in cells)}
    customers = {name: as_customer.find(name) for name in dict.fromkeys(ends[at] for at in cells)}
    faults = [
        f'{table.where(names.index(name) // len(prices.value_headers))}: "{name}" is no {kind}, '
        "and no country or zone of one."
        for kind, found, names in (("site", sites, starts), ("customer", customers, ends))
        for name in [name for name in found if not found[name].positions][:_MAX_REPORTED]
    ]
    report_unmatched(table, faults, len(faults), log)
    lanes = (
        (at, customer, site, (len(_WIDER) + 1) * to.width + start.width)
        for at in cells.tolist()
        for start, to in [(sites[starts[at]], customers[ends[at]])]
        for customer, site in product(to.positions, start.positions)
    )
    return _Quotes(*np.fromiter(lanes, np.dtype((int, 4))).T)


def _to_one_unit(scenario: Scenario, prices: PriceList, quotes: _Quotes) -> Array:
    """Return what each quote is multiplied by to be for one unit on its lane."""
    sizes, streams = scenario.values("shipment_size"), np.zeros(len(scenario.customers), int)
    streams[scenario.stream_customers] = np.arange(len(scenario.streams))
    if scenario.has_products:  # a quote is for all of a customer's goods
        number = scenario.per_customer(scenario.demand / sizes)
        sizes = np.where(number, scenario.per_customer(scenario.demand), 1) / np.where(
            number, number, 1
        )
    sizes = sizes[quotes.customer]
    lengths = np.nan_to_num(scenario.distances(streams[quotes.customer], quotes.site), posinf=0)
    by_shipment, by_distance = prices.per_shipment[quotes.cell], prices.per_distance[quotes.cell]
    return np.where(by_distance, lengths, 1) / np.where(by_shipment, sizes, 1)


def _by_lane(
    scenario: Scenario, prices: PriceList, quotes: _Quotes, each: Array, log: Log
) -> Array:
    """Return the table of rates, asking which price counts where a lane has several."""
    lanes, lane = np.unique(
        quotes.customer * len(scenario.sites) + quotes.site, return_inverse=True
    )
    narrowest = np.full(len(lanes), np.inf)
    np.minimum.at(narrowest, lane, quotes.width)
    counts = quotes.width == narrowest[lane]
    lane, each, cell = lane[counts], each[counts], quotes.cell[counts]
    chosen = {"lowest": np.full(len(lanes), np.inf), "highest": np.zeros(len(lanes))}
    np.minimum.at(chosen["lowest"], lane, each)
    np.maximum.at(chosen["highest"], lane, each)
    chosen["mean"], answer = np.bincount(lane, each) / np.bincount(lane), ""
    for at in cell[each != chosen["lowest"][lane]][:1].tolist():
        where = prices.table.where(at // len(prices.value_headers))
        remark = f"{where}: this lane is also listed with another price. Which counts?"
        answer = log.ask("repeated_lanes", "", remark, Severity.OPEN)
    rates = np.full((len(scenario.customers), len(scenario.sites)), np.inf)
    rates.flat[lanes] = chosen[answer or "lowest"]
    return rates
