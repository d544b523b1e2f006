"""Builds the crossings of a reading, and puts the places in their zones."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from lrp_core.io.geocoding.countries import countries_at, country_of, zone_key
from lrp_core.io.geocoding.regions import countries_named
from lrp_core.io.spelling import fold
from lrp_core.io.tables.building.freight.prices import price_values, tidied
from lrp_core.io.tables.reading.choices import COLUMN, flag_text
from lrp_core.io.tables.reading.interpretation import PlaceTable, PriceList, Reading
from lrp_core.io.tables.reading.language.cell_words import ANY_OTHER
from lrp_core.io.tables.reading.log import Log
from lrp_core.model.inputs.crossings import ANY_ZONE, Crossing, crossing_rows
from lrp_core.model.inputs.parameters import ZONE
from lrp_core.model.inputs.places import Places
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import counted, listed


class _Spellings:
    """Gives each zone one spelling, so that "UK" and "United Kingdom" are the same."""

    def __init__(self, listed_names: Iterable[str], verbatim: bool) -> None:
        self._verbatim, self._first = verbatim, dict[str, str]()
        self.listed = {self.of(name) for name in listed_names} - {ANY_ZONE}
        self.are_countries = bool(self.listed) and all(map(country_of, self.listed))

    def of(self, name: str) -> str:
        if self._verbatim or not name or name == ANY_ZONE:
            return name
        key = zone_key(name) or name
        if key not in self._first:  # Scotland is in GB, unless it is a zone of its own
            key = next((part.country for part in countries_named(name)), key)
            key = key if key in self._first or country_of(name) else fold(name) or name
        return self._first.setdefault(key, name)


def with_zones(scenario: Scenario, reading: Reading, log: Log) -> Scenario:
    """Return the scenario with its places' zones, and the crossings between them."""
    sources = {
        "customers": [reading.customers],
        "sites": reading.sites or [reading.customers],
        "suppliers": [reading.suppliers] if reading.suppliers else [],
    }
    prices = reading.crossings
    if prices and np.isnan(prices.factor).all():
        prices = None
    if prices is None and not any(each.zone_headers for own in sources.values() for each in own):
        return scenario
    ends = [] if prices is None else _ends(prices)
    verbatim = (prices or reading.customers).table.grid.verbatim
    spellings = _Spellings((name for pair in ends for name in pair), verbatim)
    changed = {}
    for name, place_tables in sources.items():
        if (places := getattr(scenario, name)) is not None:
            zones = {i: z for each in place_tables for i, z in _zones_of(each, spellings).items()}
            if spellings.are_countries and not verbatim:
                zones |= _countries_of_the_rest(places, name, zones, spellings, log)
            changed[name] = places.with_fact(ZONE, zones)
    scenario = replace(scenario, **changed)
    if prices is None:
        return scenario
    named = [(spellings.of(start), spellings.of(end)) for start, end in ends]
    return scenario.with_crossings(crossing_rows(_crossings(scenario, prices, named, log)))


def _ends(prices: PriceList) -> list[tuple[str, str]]:
    def named(text: str) -> str:
        is_any = not prices.table.grid.verbatim and (not fold(text) or text in ANY_OTHER)
        return ANY_ZONE if is_any else text

    return [(named(a), named(b)) for a, b in zip(prices.starts, prices.ends, strict=True)]


def _zones_of(places: PlaceTable, spellings: _Spellings) -> dict[str, str]:
    """Return each place's zone: the first of its labels that a crossing names, or its country."""
    table, country, state = places.by_place(), *map(places.columns.get, ("country", "state"))
    headers = places.zone_headers
    if spellings.are_countries and country in headers:  # "DE" is a state too
        headers = [header for header in headers if header != state]
    columns = {}
    for header in headers:
        spelled = {text: spellings.of(text) for text in dict.fromkeys(table.texts(header))}
        columns[header] = [spelled[text] for text in table.texts(header)]
    useful = [header for header in columns if spellings.listed.intersection(columns[header])]
    if ZONE not in places.columns and spellings.are_countries and not useful:
        columns = {header: labels for header, labels in columns.items() if header == country}
    order = sorted(columns, key=lambda header: (header != country, header not in useful))
    zones = {}
    for at, id_ in enumerate(places.ids):
        named = (columns[h][at] for h in useful if columns[h][at] in spellings.listed)
        zones[id_] = next(named, "") or next(filter(None, (columns[h][at] for h in order)), "")
    return zones


def _countries_of_the_rest(
    places: Places, kind: str, zones: dict[str, str], spellings: _Spellings, log: Log
) -> dict[str, str]:
    """Return the country of each place on the globe that has no zone yet."""
    lacking = np.array([not zones.get(id_) for id_ in places.ids])
    rows = np.flatnonzero(lacking & ~np.isnan(places.own("latitude")))
    if not len(rows):
        return {}
    found = [spellings.of(country) for country in countries_at(places.points[:, rows])]
    examples = [f"{places.titles[row]} in {zone}" for row, zone in zip(rows, found, strict=True)]
    log.doubt(
        f"No country is given for {counted(len(rows), kind.removesuffix('s'))}, so that of the "
        f"nearest town was taken: {listed(examples, 3)}.",
        flag_text(COLUMN, f"{kind}.{ZONE}", "HEADER"),
    )
    return {places.ids[row]: zone for row, zone in zip(rows, found, strict=True)}


def _crossings(
    scenario: Scenario, prices: PriceList, named: list[tuple[str, str]], log: Log
) -> list[Crossing]:
    table, width = prices.table, len(prices.value_headers)
    values = price_values(prices, log, no_charge=0.0, required=width == 1)
    if prices.per_distance.any():
        log.refuse(f"{table.location}: a crossing's price must not be for each {scenario.unit}.")
    if prices.per_shipment.any():
        shipments = (scenario.demand / scenario.values("shipment_size")).sum()
        values = values * np.where(prices.per_shipment, shipments / (scenario.demand.sum() or 1), 1)
        log.note(f"{table.location}: each price was spread over the mean shipment.")
    found: dict[frozenset[str], Crossing] = {}
    values = values if table.grid.verbatim else tidied(values)
    for at, ((start, end), value) in enumerate(zip(named, values.tolist(), strict=True)):
        if math.isnan(value) or (start == end and width > 1):  # a matrix has a diagonal anyway
            continue
        crossing = Crossing(start, end, None if math.isinf(value) else value)
        if found.setdefault(crossing.zones, crossing).cost != crossing.cost:
            log.refuse(
                f"{table.where(at // width)}: there is another price between {crossing.title}. "
                "A crossing counts in both directions, so keep one of them."
            )
    return list(found.values())
