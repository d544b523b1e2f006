"""Geocodes a table's towns and ZIP codes together, so that each helps to identify the others."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from lrp_core.io.geocoding.disambiguation import Ranking, rank
from lrp_core.io.geocoding.gazetteer import Town, town_key, towns_named, zip_areas
from lrp_core.io.geocoding.query import Point, Query
from lrp_core.io.geocoding.regions import Region, countries_named, states_named

_US = Region("US")
_MAX_OFFERED = 4
_FAR, _VERY_FAR = 300, 1500  # km, and several times the table's spread
_ZIP_AT_END = re.compile(r"\b[A-Z]{2},? (\d{5})(?:-\d{4})?(?:, ?USA?)?$")


class Match(NamedTuple):
    """The outcome of one query: a point, or the reason why there is none."""

    point: Point | None
    remark: str = ""  # why there is no point, or what was assumed to find it
    doubtful: bool = False
    offered: tuple[Town, ...] = ()  # for the user to choose from
    by_zip: bool = False


class _ParsedQuery(NamedTuple):
    town: str
    regions: tuple[str, ...]  # states, or whatever follows the town in its cell
    country: str
    zip_code: str


@lru_cache(maxsize=8)
def look_up(queries: tuple[Query, ...], known: tuple[Point, ...], zips: bool) -> dict[Query, Match]:
    """Return a match for each query.

    `known` holds the points of other rows. With `zips`, a postal code without a country is taken as
    a US ZIP code.
    """
    parsed = {query: _parse(query) for query in queries}
    named = towns_named({each.town for each in parsed.values()})
    areas = zip_areas({each.zip_code for each in parsed.values() if _may_be_in_us(each, zips)})
    regions = [(each.regions[0], named[each.town]) for each in parsed.values() if each.regions]
    in_their_state = sum(_any_in(towns, states_named(name)) for name, towns in regions)
    states_reliable = 2 * in_their_state > len(regions)

    matches, candidates = {}, {}
    for query, each in parsed.items():
        area = areas.get(each.zip_code) if _may_be_in_us(each, zips) else None
        if area is not None and _zip_agrees(area, each, named[each.town]):
            matches[query] = Match(area.point, by_zip=True)
        elif each.country and not countries_named(each.country):
            advice = f'try the English name or ISO code for "{each.country}"'
            matches[query] = Match(None, f"is in an unknown country; {advice}")
        elif (found := _candidates(each, named[each.town], states_reliable)).towns:
            candidates[query] = found
        else:
            advice = "correct it, or give its coordinates"
            matches[query] = Match(None, f"was not found in the gazetteer; {advice}")
    if candidates:
        placed = [*known, *(match.point for match in matches.values() if match.point)]
        rankings = rank([found.towns for found in candidates.values()], placed)
        for (query, found), ranking in zip(candidates.items(), rankings, strict=True):
            matches[query] = _match(parsed[query], found, ranking)
    return matches


class _Candidates(NamedTuple):
    towns: list[Town]
    bounded: bool  # by a state or a country that the row gives
    unchecked: str  # a state name that is not recognised


def _parse(query: Query) -> _ParsedQuery:
    """Split a query into town, regions, country and ZIP code.

    A town's cell may hold more, as in "Dayton, OH" and "Dayton OH".
    """
    text, code = query.city, query.postal_code
    if not text and query.address:
        text = re.sub(r"\b\d{4,5}(-\d{4})?\b", "", query.address.partition(",")[2])
    if not code and (ending := _ZIP_AT_END.search(query.city or query.address)):
        code, text = ending[1], text.replace(ending[1], "")
    text = re.sub(r"(?<=[a-z]) (?=[A-Z]{2}\s*$)", ",", text)
    town, *rest = [part.strip() for part in text.split(",") if part.strip()] or [""]
    regions = (*rest, *filter(None, [query.state]))
    return _ParsedQuery(town=town, regions=regions, country=query.country, zip_code=code)


def _may_be_in_us(parsed: _ParsedQuery, zips: bool) -> bool:
    if parsed.country:
        return _US in countries_named(parsed.country)
    return zips or any(at.country == "US" for name in parsed.regions for at in states_named(name))


def _zip_agrees(area: Town, parsed: _ParsedQuery, towns: Sequence[Town]) -> bool:
    """Return whether a ZIP code's area is consistent with the state or the town beside it."""
    states = [regions for name in parsed.regions if (regions := states_named(name))]
    if states:
        return area.lies_in(states[0])
    nearby = any(town.country == "US" and town.state == area.state for town in towns)
    return nearby or not towns or town_key(parsed.town) == town_key(area.name)


def _candidates(parsed: _ParsedQuery, towns: list[Town], states_reliable: bool) -> _Candidates:
    """Return the towns that lie in the row's country and regions.

    `states_reliable` says that most rows' towns lie in their stated state. Then IL is never Israel.
    """
    bounded, unchecked = bool(parsed.country), ""
    if parsed.country:
        towns = _within(towns, countries_named(parsed.country))
    for name in reversed(parsed.regions):
        states, countries = states_named(name), countries_named(name)
        if parsed.country:
            wanted = {at.country for at in countries_named(parsed.country)}
            states, countries = frozenset(at for at in states if at.country in wanted), frozenset()
        abbreviated, in_us = len(name) <= 3, any(at.country == "US" for at in states)
        if _any_in(towns, states) and (states_reliable or not abbreviated or bounded):
            towns, bounded = _within(towns, states), True
        elif _any_in(towns, countries) and not (states_reliable and in_us and abbreviated):
            towns, bounded = _within(towns, countries), True
        elif (states and states_reliable and (in_us or not abbreviated)) or (
            countries and not abbreviated
        ):
            towns = []
        else:
            unchecked = name
    # With nothing else to go by, "A" or "N1" is a code, whatever towns are spelled so.
    code = not bounded and len(parsed.town) < 3 and parsed.town.isascii()
    return _Candidates([] if code else towns, bounded, unchecked)


def _match(parsed: _ParsedQuery, found: _Candidates, ranking: Ranking) -> Match:
    """Return the match for a ranking, without a point if it is ambiguous or very remote."""
    first, offered = ranking.towns[0], tuple(ranking.towns[:_MAX_OFFERED])
    isolation = 0 if found.bounded else ranking.isolation
    away = f"{first}, {isolation:,.0f} km from every other place"
    if not ranking.clear:
        return Match(None, f"is ambiguous ({'; '.join(map(str, offered))})", offered=offered)
    if isolation > max(_VERY_FAR, 6 * ranking.spread):
        return Match(None, f"would be {away}", offered=offered)
    if isolation > max(_FAR, 5 * ranking.spread):
        return Match(
            point=first.point, remark=f"was taken as {away}", doubtful=True, offered=offered
        )
    if first.weight < found.towns[0].weight:
        remark = f"was taken as {first}, near the others, and not as {found.towns[0]}"
        return Match(point=first.point, remark=remark, doubtful=True, offered=offered)
    remarks = [f"the largest of {len(found.towns)} so named"] if len(found.towns) > 1 else []
    if found.unchecked:
        remarks.append(f'without checking "{found.unchecked}"')
    renamed = town_key(first.name) != town_key(parsed.town)
    remark = ", ".join([f"was taken as {first}", *remarks]) if remarks or renamed else ""
    return Match(first.point, remark, offered=offered)


def _any_in(towns: Sequence[Town], regions: Collection[Region]) -> bool:
    return any(town.lies_in(regions) for town in towns)


def _within(towns: list[Town], regions: Collection[Region]) -> list[Town]:
    return [town for town in towns if town.lies_in(regions)]
