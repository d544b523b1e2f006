"""Geocodes a table's towns and ZIP codes together, so that each helps to identify the others."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from lrp_core.io.geocoding import gazetteer
from lrp_core.io.geocoding.disambiguation import Ranking, likeliest, rank
from lrp_core.io.geocoding.gazetteer import Town, five_digits, town_key
from lrp_core.io.geocoding.query import Point, Query
from lrp_core.io.geocoding.regions import Region, countries_named, region_names, states_named

_US = Region("US")
_MAX_OFFERED, _MAX_SPELLINGS = 4, 3
_LARGE_CITY = 50_000  # the weight of 250,000 people under an alternate name
_FAR, _VERY_FAR = 300, 1500  # km, and several times the table's spread
_ZIP_AT_END = re.compile(r"\b[A-Z]{2},? (\d{5})(?:-\d{4})?(?:, ?USA?)?$")
_ADDITION = re.compile(r"[][()/]| [-–—] | (?=[^\W\d][./]|[a-z]{2}\.|(?i:cedex))")  # "a.M." too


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
    ways = {query: _readings(_parse(query)) for query in queries}
    named = gazetteer.towns_named({way.town for each in ways.values() for way in each})
    parsed = {query: max(ways[query], key=lambda way: any(named[way.town])) for query in queries}
    codes = {query: each.zip_code for query, each in parsed.items() if _may_be_in_us(each, zips)}
    areas = gazetteer.zip_areas(codes.values())
    stated = [(named[each.town], each.regions) for each in parsed.values() if each.regions]
    agreeing = [any(_within(towns, states_named(at)) for at in names) for towns, names in stated]
    states_reliable = 2 * sum(agreeing) > len(stated)

    matches, unplaced = {}, dict[_ParsedQuery, list[Query]]()
    for query, each in parsed.items():
        if (area := areas.get(codes.get(query, ""))) and _zip_agrees(area, each, named[each.town]):
            matches[query] = Match(area.point, by_zip=True)
        elif each.country and not countries_named(each.country):
            advice = f'try the English name or ISO code for "{each.country}"'
            matches[query] = Match(None, f"is in an unknown country; {advice}")
        else:
            matches[query] = Match(None, "was not found in the gazetteer")
            # Each town is ranked once, or its rows would vouch for each other as neighbours.
            unplaced.setdefault(each._replace(zip_code=""), []).append(query)
    found = {each: _candidates(each, named[each.town], states_reliable) for each in unplaced}
    if ranked := [each for each in unplaced if found[each].towns]:
        placed = [*known, *(match.point for match in matches.values() if match.point)]
        rankings = rank([found[each].towns for each in ranked], placed)
        for each, ranking in zip(ranked, rankings, strict=True):
            matches |= dict.fromkeys(unplaced[each], _match(each, found[each], ranking))
    return matches


def town_of(query: Query) -> Query:
    """Return a query without its street and postal code, unless it names no town."""
    town, regions, country, _ = _parse(query)
    return Query(city=", ".join((town, *regions)), country=country) if town else query


def offers(query: Query, match: Match, known: Sequence[Point]) -> tuple[Town, ...]:
    """Return a place's namesakes or else its nearest spellings, and the centre of its region."""
    parsed = _readings(_parse(query))[1]
    area = countries = countries_named(parsed.country)
    for name in reversed(parsed.regions):
        area = _regions_named(name, countries) or area
    towns = likeliest(gazetteer.centres_of(_regions_named(parsed.town, countries)), known, 2)
    if match.offered:
        return (*match.offered, *towns)
    similar = gazetteer.towns_spelled_like(parsed.town)
    towns += likeliest(_within(similar, area) if area else similar, known, _MAX_SPELLINGS)
    return (*towns, *likeliest(gazetteer.centres_of(area), known, 1))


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
    return _ParsedQuery(town, regions, query.country, five_digits(code))


def _readings(parsed: _ParsedQuery) -> list[_ParsedQuery]:
    """Return a name whole, then with its additions as regions, then its names after a slash."""
    town, *rest = list(filter(None, map(str.strip, _ADDITION.split(parsed.town)))) or [""]
    others = [name for name in rest if "/" in parsed.town and not _regions_named(name, ())]
    first = parsed._replace(town=town, regions=(*rest, *parsed.regions))
    return [parsed, first, *(parsed._replace(town=name) for name in others)]


def _regions_named(name: str, countries: Collection[Region]) -> frozenset[Region]:
    """Return the states and countries that a name could mean, within any countries given."""
    states = states_named(name) or states_named(name.replace(".", "") if name.isupper() else "")
    found, wanted = states | countries_named(name), {at.country for at in countries}
    return frozenset(at for at in found if not wanted or at.country in wanted)


def _may_be_in_us(parsed: _ParsedQuery, zips: bool) -> bool:
    if parsed.country:
        return _US in countries_named(parsed.country)
    return zips or any(at.country == "US" for name in parsed.regions for at in states_named(name))


def _zip_agrees(area: Town, parsed: _ParsedQuery, towns: Sequence[Town]) -> bool:
    """Return whether a ZIP code's area is consistent with the state or the town beside it."""
    if states := next(filter(None, map(states_named, parsed.regions)), None):
        return area.lies_in(states)
    nearby = any(town.country == "US" and town.state == area.state for town in towns)
    return nearby or not towns or town_key(parsed.town) == town_key(area.name)


def _candidates(parsed: _ParsedQuery, towns: list[Town], states_reliable: bool) -> _Candidates:
    """Return the towns that lie in the row's country and regions.

    `states_reliable` says that most rows' towns lie in their stated state. Then IL is never Israel.
    """
    bounded, unchecked, given = bool(parsed.country), "", countries_named(parsed.country)
    towns = _within(towns, given) if given else towns
    for name in reversed(parsed.regions):
        states = {at for at in _regions_named(name, given) if at.state}
        countries = frozenset() if given else countries_named(name)
        abbreviated, in_us = len(name) <= 3, any(at.country == "US" for at in states)
        trusted = states_reliable and (in_us or not abbreviated)
        inside = _within(towns, states) if states_reliable or not abbreviated or bounded else []
        if inside := inside or _within(towns, () if trusted and abbreviated else countries):
            towns, bounded = inside, True
        elif (states and trusted) or (countries and not abbreviated):
            towns = []
        elif fitting := _fitting(towns, name):
            towns = fitting
        else:
            unchecked = name
    # With nothing else to go by, "A" or "N1" is a code, whatever towns are spelled so.
    code = not bounded and len(parsed.town) < 3 and parsed.town.isascii()
    owners = [town for town in towns if town_key(town.name) == town_key(parsed.town)]
    towns = [at for at in towns if at in owners or not any(_gives_way(at, o) for o in owners)]
    return _Candidates([] if code else towns, bounded, unchecked)


def _fitting(towns: list[Town], addition: str) -> list[Town]:
    """Return the towns whose name or state an addition abbreviates, as "a.M." and "Ill." do."""
    word = " " + town_key(addition).rpartition(" ")[2]
    code = re.fullmatch(r"[A-Z]{2,}|\W+|./.", addition)  # a province's, or a mark for "none"
    named = [town for town in towns if not code and word in town_key(town.name)]
    states = {at: " ".join(region_names(Region(at.country, at.state))) for at in towns}
    return named or [at for at in towns if "." in addition and word in f" {town_key(states[at])}"]


def _gives_way(town: Town, owner: Town) -> bool:
    """Return whether a town's former or other name must be left to a town that bears it now."""
    # "Halle" is still Halle (Saale), and "Baroda" the city, not the small town in another state.
    shortened = f" {town_key(owner.name)} " in f" {town_key(town.name)} "
    city = town.weight > max(_LARGE_CITY, 2 * owner.weight) and town.state != owner.state
    return town.country == owner.country and not (shortened or city)


def _match(parsed: _ParsedQuery, found: _Candidates, ranking: Ranking) -> Match:
    """Return the match for a ranking, without a point if it is ambiguous or very remote."""
    first, offered = ranking.towns[0], tuple(ranking.towns[:_MAX_OFFERED])
    isolation = 0 if found.bounded else ranking.isolation
    away = f"{first}, {isolation:,.0f} km from every other place"
    if not ranking.clear:
        return Match(None, "is ambiguous", offered=offered)
    if isolation > max(_VERY_FAR, 6 * ranking.spread):
        return Match(None, f"would be {away}", offered=offered)
    if isolation > max(_FAR, 5 * ranking.spread):
        return Match(first.point, f"was taken as {away}", doubtful=True, offered=offered)
    if first.weight < found.towns[0].weight:
        remark = f"was taken as {first}, near the others, and not as {found.towns[0]}"
        return Match(first.point, remark, doubtful=True, offered=offered)
    remarks = [f"the largest of {len(found.towns)} so named"] if len(found.towns) > 1 else []
    if found.unchecked:
        remarks.append(f'without checking "{found.unchecked}"')
    renamed = town_key(first.name) != town_key(parsed.town)
    remark = ", ".join([f"was taken as {first}", *remarks]) if remarks or renamed else ""
    return Match(first.point, remark, offered=offered)


def _within(towns: list[Town], regions: Collection[Region]) -> list[Town]:
    return [town for town in towns if town.lies_in(regions)]
