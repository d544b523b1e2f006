"""States and countries by the names that people give them, as GeoNames codes."""

import csv
import re
from functools import cache, lru_cache
from typing import NamedTuple

from lrp_core.io.resources import DATA
from lrp_core.io.spelling import fold


class Region(NamedTuple):
    country: str
    state: str = ""  # empty for the whole country


_KIND_OF_REGION = re.compile(
    r"\b(state|province|provincia|region|regione|county|prefecture|oblast|department|district|"
    r"governorate|voivodeship|wojewodztwo|canton|kanton|sheng|shi|lan|estado|of|de|du|the)\b|"
    r"[省市県府都]$"
)
_OTHER_NAMES = {
    Region("US"): "United States of America|U.S.|U.S.A.",
    Region("GB"): "UK|U.K.|Great Britain|Großbritannien",
    Region("NL"): "Holland",
    Region("CZ"): "Czech Republic|Česko",
    Region("NO"): "Norge",
    Region("DK"): "Danmark",
    Region("FI"): "Suomi",
    Region("KR"): "Korea",
    Region("AE"): "UAE",
    Region("RU"): "Россия",
    Region("US", "DC"): "D.C.",
    Region("DE", "07"): "NRW",
    Region("MX", "19"): "N.L.",
    Region("MX", "09"): "CDMX|DF",
}
_NATIONS = ("england", "scotland", "wales", "northern ireland")  # given as countries


def region_key(name: str) -> str:
    """Return a region's name normalised, without words such as "Province of".

    Abbreviations such as DE are kept.
    """
    folded = fold(name)
    return " ".join(_KIND_OF_REGION.sub("", folded).split()) if len(folded) > 2 else folded


def countries_named(name: str) -> frozenset[Region]:
    """Return the countries that a name or an ISO code could mean."""
    key = region_key(name)
    return frozenset(at for at in _named().get(key, ()) if not at.state or key in _NATIONS)


@lru_cache(maxsize=1024)
def states_named(name: str) -> frozenset[Region]:
    """Return the states that a name, or a code such as "US-TX", could mean."""
    if code := re.fullmatch(r"([A-Z]{2})-([A-Z]{1,3})", name):
        return frozenset(at for at in states_named(code[2]) if at.country == code[1])
    return frozenset(at for at in _named().get(region_key(name), ()) if at.state)


def region_names(region: Region) -> list[str]:
    """Return a region's names, the English one first."""
    return _all_names().get(region, [""])


@cache
def _all_names() -> dict[Region, list[str]]:
    with (DATA / "regions.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))[1:]
    listed = {Region(country, state): names for country, state, names in rows}
    listed |= {at: f"{listed[at]}|{names}" for at, names in _OTHER_NAMES.items()}
    return {at: names.split("|") for at, names in listed.items()}


@cache
def _named() -> dict[str, set[Region]]:
    named: dict[str, set[Region]] = {}
    for region, names in _all_names().items():
        for key in filter(None, map(region_key, names)):
            named.setdefault(key, set()).add(region)
    return named
