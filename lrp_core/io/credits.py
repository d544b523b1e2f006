"""The attribution that geocoded coordinates require, and how files record it."""

import re
from collections.abc import Collection, Iterable

from lrp_core.model.scenario import Scenario

GEONAMES, OPENSTREETMAP = "GeoNames", "OpenStreetMap"
CREDITS = {
    GEONAMES: "Coordinates from GeoNames (https://www.geonames.org/), under the CC BY 4.0 licence "
    "(https://creativecommons.org/licenses/by/4.0/).",
    OPENSTREETMAP: "Coordinates from Nominatim, © OpenStreetMap contributors, under the Open "
    "Database License (https://www.openstreetmap.org/copyright).",
}
_ANY = "|".join(CREDITS)
_IN_NAME = re.compile(rf" ?\(coordinates from ((?:{_ANY})(?: and (?:{_ANY}))*)\)\Z")


def known_geocoders(names: object) -> tuple[str, ...]:
    """Return the geocoders that a list names, each once and in a fixed order."""
    return tuple(each for each in CREDITS if isinstance(names, list | tuple) and each in names)


def credits_of(scenarios: Iterable[Scenario]) -> list[str]:
    """Return a sentence for each geocoder that placed a row of any of the scenarios."""
    used = [geocoder for scenario in scenarios for geocoder in scenario.geocoders]
    return [CREDITS[geocoder] for geocoder in known_geocoders(used)]


def name_with_credit(name: str, geocoders: Collection[str]) -> str:
    """Return the name for a scenario file, whose formats 1 and 2 have no other free text."""
    return f"{name} (coordinates from {' and '.join(geocoders)})".lstrip() if geocoders else name


def split_credit(name: str) -> tuple[str, tuple[str, ...]]:
    """Return the name and the geocoders that `name_with_credit` joined."""
    found = _IN_NAME.search(name)
    return (
        (name[: found.start()], known_geocoders(found[1].split(" and "))) if found else (name, ())
    )
