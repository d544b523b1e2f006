"""Builds the quoted rates of a reading from its rate card."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from lrp_core.io.geocoding.countries import country_of
from lrp_core.io.spelling import fold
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
_OF_REPEATS = {"lowest": min, "mean": np.mean, "highest": max}


class _End:
    """Finds the places that a name on a rate card stands for: one, or all in a town or a region."""

    def __init__(self, places: Places, place_tables: list[PlaceTable]) -> None:
        self._index, self._matcher = places.index, matcher_of(*place_tables)
        self._ids = [id_ for each in place_tables for id_ in each.ids]
        self._regions: dict[str, set[int]] = defaultdict(set)
        labels = list(places.fact(ZONE).items())
        for each in place_tables:
            for role in ("country", "state", "city", "postal_code"):
                labels += zip(each.ids, each.texts(role), strict=True)
        for id_, label in labels:
            if label and id_ in places.index:
                self._regions[country_of(label) or fold(label)].add(places.index[id_])

    def find(self, name: str) -> list[int]:
        for text in (name, without_site_words(name)):
            if (at := self._matcher.find(text)) is not None and self._ids[at] in self._index:
                return [self._index[self._ids[at]]]
        return sorted(self._regions.get(country_of(name) or fold(name), ()))

    def share(self, names: list[str]) -> float:
        sample = list(dict.fromkeys(names))[:200]
        return sum(bool(self.find(name)) for name in sample) / len(sample)


def with_rates(scenario: Scenario, reading: Reading, log: Log) -> Scenario:
    """Return the scenario with the quotes of its rate card. The narrowest quote for a lane wins."""
    if (prices := reading.rates) is None or not prices.factor:
        return scenario
    as_customer = _End(scenario.customers, [reading.customers])
    as_site = _End(scenario.sites, reading.sites or [reading.customers])
    starts, ends, table = prices.starts, prices.ends, prices.table
    usual = as_site.share(starts) + as_customer.share(ends)
    if not table.grid.verbatim and as_site.share(ends) + as_customer.share(starts) > usual:
        starts, ends = ends, starts
    quotes = _quotes(prices, starts, ends, log)
    sites = {name: as_site.find(name) for name in dict.fromkeys(name for name, _ in quotes)}
    customers = {name: as_customer.find(name) for name in dict.fromkeys(name for _, name in quotes)}
    faults = [
        f'{table.where(names.index(name) // len(prices.value_headers))}: "{name}" is no {kind}, '
        "and no country or zone of one."
        for kind, found, names in (("site", sites, starts), ("customer", customers, ends))
        for name in [name for name in found if not found[name]][:_MAX_REPORTED]
    ]
    report_unmatched(table, faults, len(faults), log)
    rates = np.full((len(scenario.customers), len(scenario.sites)), np.inf)
    for start, end in sorted(quotes, key=lambda it: -len(sites[it[0]]) * len(customers[it[1]])):
        rates[np.ix_(customers[end], sites[start])] = quotes[start, end]
    if not table.grid.verbatim:
        rates = _for_one_unit(rates, prices, scenario)
    if np.isinf(rates).all() and not table.grid.verbatim:
        log.not_used(table.location, "It gives no lane a price.", Severity.SERIOUS)
        return scenario
    return replace(scenario, rates=frozen(rates))


def _quotes(
    prices: PriceList, starts: list[str], ends: list[str], log: Log
) -> dict[tuple[str, str], float]:
    """Return the price between each two names, asking which counts where there are several."""
    values, listed = price_values(prices, log), defaultdict[tuple[str, str], list[float]](list)
    table, repeated = prices.table, None
    for at in np.flatnonzero(np.isfinite(values)).tolist():
        (known := listed[starts[at], ends[at]]).append(values[at])
        if repeated is None and known[0] != values[at]:
            repeated = at // len(prices.value_headers)
    if np.isinf(values).any():
        log.doubt(
            f'{table.location}: a lane marked "none" has no quote, and is priced by the tariff. To '
            "forbid it, use a crossing or a distance table."
        )
    answer = ""
    if repeated is not None:
        remark = f"{table.where(repeated)}: this lane is listed again with another price."
        answer = log.ask("repeated_lanes", "", f"{remark} Which counts?", Severity.OPEN)
    choose = _OF_REPEATS[answer or "lowest"]
    return {lane: float(choose(known)) for lane, known in listed.items()}  # type: ignore[operator]


def _for_one_unit(rates: Array, prices: PriceList, scenario: Scenario) -> Array:
    customers, sites = np.nonzero(np.isfinite(rates))
    quoted = rates[customers, sites]
    if prices.per_shipment:
        quoted = quoted / scenario.values("shipment_size")[customers]
    if prices.per_distance:
        distance = scenario.distances(customers, sites)
        quoted = np.where(np.isinf(distance), np.inf, quoted * np.nan_to_num(distance, posinf=0))
    rates[customers, sites] = tidied(quoted)
    return rates
