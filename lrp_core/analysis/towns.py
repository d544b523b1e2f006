"""Towns from the gazetteer as candidate sites: which to try, and how they join a scenario."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from lrp_core.analysis.estimates import estimated_lengths, straight_lines
from lrp_core.io.credits import GEONAMES, known_geocoders
from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.inputs.parameters import PARAMETERS, PER_SITE_KEYS, SIZE_KEYS, ZONE
from lrp_core.model.inputs.places import Places, concatenated
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.changes import todays_options

if TYPE_CHECKING:
    from lrp_core.io.geocoding.gazetteer import Town

_SPREAD_OUT, _AT_CUSTOMERS, _AROUND_EACH = 120, 60, 8  # towns
_REACH = 0.03  # of the customers' extent: no town further outside their area is tried
_SAMPLE, _LEAST_PEOPLE = 3000, 15_000
_MOSTLY = 0.8
_LEAST_REACH = 0.01  # of the earth's radius, which is about 64 km
_OF_TODAYS_DCS = ("closing_cost", "lease_years")


def first_towns(customers: Places, demand: Array) -> tuple[list[int], float]:
    """Return towns spread over the customers' area, and how far apart they are.

    Towns are positions in `all_towns`, and lengths are chords of the unit sphere.
    """
    from scipy.spatial import KDTree

    points = customers.points.T
    reach = max(_REACH * float(np.linalg.norm(np.ptp(points, axis=0))), _LEAST_REACH)
    area = KDTree(np.vstack([points, _in_between(points)]))
    near = np.flatnonzero(area.query(_points(), distance_upper_bound=reach)[0] <= reach)
    if not len(near):
        raise InputError("No town lies near the customers. Check their coordinates.")
    near = _well_known(near, _SPREAD_OUT)
    spread, spacing = _spread(near, _SPREAD_OUT, reach / _REACH)
    # The best place is often at a large customer.
    largest = points[np.argsort(-demand, kind="stable")[:_AT_CUSTOMERS]]
    at_customers = [_largest_within(near, point, spacing / 6) for point in largest]
    return list(dict.fromkeys([*spread, *at_customers])), spacing


def towns_around(centres: Iterable[int], radius: float) -> list[int]:
    """Return a few towns spread around each of these."""
    found = []
    for centre in centres:
        near = np.flatnonzero(_chords(_points(), _points()[centre]) <= radius)
        found += _spread(_well_known(near, 3), _AROUND_EACH, radius)[0]
    return found


def as_places(towns: Iterable[int]) -> Places:
    """Return towns as a table in the order given, with their region and country in their ids."""
    chosen = [_towns()[town] for town in towns]
    rows = [
        {
            "id": str(town),
            "name": _name(town),
            "latitude": town.latitude,
            "longitude": town.longitude,
        }
        for town in chosen
    ]
    seen: set[object] = set()
    for row, town in zip(rows, chosen, strict=True):
        if row["id"] in seen:
            row["id"] = f"{town} ({town.latitude:.2f}, {town.longitude:.2f})"
        seen.add(row["id"])
    return Places.from_rows(rows, "site")


def _name(town: "Town") -> str:
    """Return a town's name, with its state in the US, where names repeat."""
    return f"{town.name}, {town.state}" if town.country == "US" else town.name


def stand_ins(scenario: Scenario) -> dict[str, Value]:
    """Return the median of each input that every site has its own value of.

    A new site takes the common value of the others, but for these nobody has given one.
    """
    everywhere, medians = np.ones(len(scenario.sites), dtype=bool), {}
    is_new = todays_options(scenario) == NO_OPTION
    for key in (key for key in PER_SITE_KEYS if key in PARAMETERS and key not in _OF_TODAYS_DCS):
        sites = is_new if key == "opening_cost" else everywhere
        if sites.any() and scenario.options.has_own(key)[sites].all():
            values = scenario.option_values(key)[sites[scenario.options.site]]
            medians[key] = float(np.quantile(values, 0.5, method="lower"))
    if scenario.has_sizes and len(new := np.flatnonzero(is_new[scenario.options.site])):
        # A size's capacity, rent and opening cost go together.
        by_size = np.lexsort([scenario.option_values(k)[new] for k in ("fixed_cost", "capacity")])
        middle = new[by_size[(len(new) - 1) // 2]]
        medians |= {k: float(scenario.option_values(k)[middle]) for k in medians if k in SIZE_KEYS}
    return {key: None if np.isinf(median) else median for key, median in medians.items()}


def typical_value(scenario: Scenario, key: str) -> Any:
    """Return the value of an input that a new site would have."""
    return stand_ins(scenario).get(key, scenario.parameters[key])


def with_placeholders(scenario: Scenario, values: Mapping[str, Value]) -> Scenario:
    """Return the scenario with these common values, as placeholders where they count."""
    counting = [key for key in values if values[key] is not None and scenario.inherited(key)]
    placeholders = tuple(dict.fromkeys((*counting, *scenario.placeholders)))
    return scenario.replacing({**scenario.parameters, **values}, placeholders=placeholders)


def with_only_towns(scenario: Scenario, towns: Places) -> Scenario:
    """Return the scenario with these towns in place of its sites.

    A table of distances gets an estimate for them, and one of hauls those of the nearest site.
    They have no quoted rates, and lie in the zone of their country or of the nearest place.
    """
    lanes, hauls = scenario.distance_table, scenario.supplier_distances
    if hauls is not None:
        supplied = np.flatnonzero(np.isfinite(hauls).any(axis=0) | np.isinf(hauls).all())
        nearest = straight_lines(towns, scenario.sites.take(supplied)).argmin(axis=1)
        hauls = frozen(hauls[:, supplied[nearest]])
    return replace(
        scenario.with_pins({}).with_today([]),
        sites=_in_zones(scenario, towns),
        rates=None,
        ledger=None,
        distance_table=None if lanes is None else frozen(estimated_lengths(scenario, towns)),
        supplier_distances=hauls,
        geocoders=known_geocoders([*scenario.geocoders, GEONAMES]),
    )


def with_more_sites(scenario: Scenario, towns: Places) -> Scenario:
    """Return the scenario with those of these towns that it lacks as further sites."""
    old = scenario.sites
    towns = towns.take(np.flatnonzero([id_ not in old.index for id_ in towns.ids]))
    if not len(towns):
        return scenario
    new = with_only_towns(scenario, towns)
    unquoted = np.full((len(scenario.customers), len(towns)), np.inf)
    return replace(
        scenario,
        sites=concatenated([old, new.sites]),
        rates=_side_by_side(scenario.rates, unquoted),
        distance_table=_side_by_side(scenario.distance_table, new.distance_table),
        supplier_distances=_side_by_side(scenario.supplier_distances, new.supplier_distances),
        geocoders=new.geocoders,
    )


def _in_zones(scenario: Scenario, towns: Places) -> Places:
    """Return the towns with zones, if the customers or the sites have any."""
    tables = (scenario.customers, scenario.sites)
    zones = [table.fact(ZONE).get(id_) for table in tables for id_ in table.ids]
    if not any(zones):
        return towns
    from scipy.spatial import KDTree

    from lrp_core.io.geocoding.countries import countries_at, country_of

    points = np.hstack([table.points for table in tables])
    nearest = KDTree(points.T).query(towns.points.T)[1]
    found = [zones[at] for at in nearest]
    # "CA" and "DE" are states too, so the places must really lie in those countries.
    agree = np.equal([country_of(zone or "") for zone in found], countries_at(points[:, nearest]))
    if agree.mean() > _MOSTLY:
        named = [*(zone for each in scenario.crossings for zone in each.zones), *zones]
        spelled = {country_of(zone): zone for zone in dict.fromkeys(filter(None, named))}
        found = [spelled.get(country, country) for country in countries_at(towns.points)]
    return towns.with_fact(ZONE, dict(zip(towns.ids, found, strict=True)))


def _side_by_side(old: Array | None, new: Array | None) -> Array | None:
    return None if old is None or new is None else frozen(np.hstack([old, new]))


def _towns() -> list["Town"]:
    from lrp_core.io.geocoding.gazetteer import all_towns  # it would slow every start

    return all_towns()


def _points() -> Array:
    from lrp_core.io.geocoding.gazetteer import town_points

    return town_points()


def _chords(points: Array, point: Array) -> Array:
    return np.linalg.norm(points - point, axis=1)


def _well_known(towns: Array, wanted: int) -> Array:
    """Return the towns without the villages, which win by next to nothing, if enough remain."""
    larger = towns[[_towns()[town].weight >= _LEAST_PEOPLE for town in towns]]
    return larger if len(larger) >= wanted else towns


def _in_between(points: Array) -> Array:
    """Return points among these, since the best place for a DC may be far from any customer."""
    random = np.random.RandomState(0)
    corners = points[random.randint(len(points), size=(_SAMPLE, 3))]
    mixed = (random.dirichlet(np.ones(3), _SAMPLE)[:, :, None] * corners).sum(axis=1)
    return mixed / np.maximum(np.linalg.norm(mixed, axis=1, keepdims=True), 1e-12)


def _largest_within(towns: Array, point: Array, radius: float) -> int:
    """Return the largest of the towns that are at most this much further than the nearest."""
    chords = _chords(_points()[towns], point)
    return int(towns[np.argmax(chords <= chords.min() + radius)])


def _spread(towns: Array, count: int, spacing: float) -> tuple[list[int], float]:
    """Return this many towns, or all, each the largest within the spacing that is returned."""
    points, chosen = _points()[towns], list[int]()
    clearance = np.full(len(towns), np.inf)
    while len(chosen) < count and clearance.any():
        if (clear := clearance > spacing).any():
            first = int(clear.argmax())
            chosen.append(int(towns[first]))
            np.minimum(clearance, _chords(points, points[first]), out=clearance)
        else:
            spacing *= 0.85
    return chosen, spacing
