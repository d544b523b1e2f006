"""Putting a reading's tables together."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from lrp_core.io.tables.building import defaults, summary
from lrp_core.io.tables.building.lanes import build_distances
from lrp_core.io.tables.building.places import build_places, concatenated, demand_of, with_only
from lrp_core.io.tables.reading.log import Doubt, Log
from lrp_core.io.tables.reading.plan import Reading
from lrp_core.model.arrays import frozen
from lrp_core.model.distances import conversion
from lrp_core.model.errors import InputError
from lrp_core.model.parameters import CUSTOMER_KEYS, PLANE_KEYS, SITE_KEYS, Value
from lrp_core.model.places import FORCED_CLOSED, FORCED_OPEN, Places
from lrp_core.model.scenario import Scenario
from lrp_core.model.wording import counted


@dataclass
class Built:
    scenario: Scenario | None = None  # None while there are problems
    fine_rows: Scenario | None = None  # what can be mapped all the same
    lines: dict[str, str] = field(default_factory=dict)  # the reading, by part


def build(reading: Reading, log: Log) -> Built:
    places = build_places(reading.customers, log)
    demand = demand_of(reading.demand or reading.customers, len(places), log)
    places = replace(places, columns={**places.columns, "demand": demand})
    sites = (
        concatenated([build_places(part, log, places) for part in reading.sites])
        if reading.sites
        else None
    )
    distances = None if reading.lanes is None else build_distances(reading.lanes, len(places), log)
    if distances is None:
        places, sites = _placed(places), sites and _placed(sites)
    if not len(places) or (sites is not None and not len(sites)):
        if not log.blocked:
            log.refuse("No row could be placed. Give coordinates, towns or a distance table.")
        return Built()
    mapped = (
        _placed(places.take(np.flatnonzero(np.isfinite(places.own("demand")))))
        if log.blocked
        else places
    )
    sites = with_only(
        sites or _implied_sites(reading, places if distances is not None else mapped or places),
        SITE_KEYS,
    )
    stated = reading.parameters | dict(log.choices.parameters)
    unit = str(stated.get("distance_unit") or reading.plane_unit or defaults.usual_unit(places))
    unit = (reading.lanes and reading.lanes.unit) or unit
    built = Built()
    built.lines["customers"] = summary.customers_line(reading, places)
    built.lines["sites"] = summary.sites_line(reading, mapped or places, sites)
    built.lines["distances"] = summary.distances_line(reading, distances, unit)
    if log.blocked:
        with suppress(InputError):
            built.fine_rows = (
                Scenario(with_only(mapped, CUSTOMER_KEYS), _placed(sites))
                if len(mapped) and len(_placed(sites))
                else None
            )
        return built
    table = None if distances is None else frozen(distances)
    scenario = Scenario(
        with_only(places, CUSTOMER_KEYS),
        sites,
        reading.parameters | {"distance_unit": unit},
        table,
        reading.name,
    )
    built.scenario = built.fine_rows = _with_starting_values(
        _in_one_unit(scenario, reading), reading, log
    )
    return built


def _placed(places: Places) -> Places:
    return places if places.located else places.take(np.flatnonzero(~np.isnan(places.position[0])))


def _implied_sites(reading: Reading, customers: Places) -> Places:
    """The other ends of the lanes, or else the customers."""
    if reading.lanes is None:
        forced = (customers.own("status") == FORCED_OPEN).tolist()
        usable = customers.located and np.isfinite(customers.own("demand")).all()
        return customers.take(defaults.default_sites(customers, forced) if usable else np.arange(1))
    twins, names = reading.lanes.twins, (*customers.names, None)
    columns = {key: np.append(values, np.nan)[twins] for key, values in customers.columns.items()}
    return Places(tuple(reading.lanes.site_ids), tuple(names[twin] for twin in twins), columns)


def _in_one_unit(scenario: Scenario, reading: Reading) -> Scenario:
    """Plane coordinates are in the scenario's distance unit."""
    factor = conversion(reading.plane_unit, scenario.unit) if reading.plane_unit else 1.0
    if factor == 1 or np.isnan(factor):
        return scenario
    customers, sites = (
        replace(
            table,
            columns={
                k: frozen(v * factor) if k in PLANE_KEYS else v for k, v in table.columns.items()
            },
        )
        for table in (scenario.customers, scenario.sites)
    )
    return replace(scenario, customers=customers, sites=sites)


def _with_starting_values(scenario: Scenario, reading: Reading, log: Log) -> Scenario:
    """They follow from the files alone, so that setting one input never moves another."""
    given: dict[str, Value] = reading.parameters | dict(log.choices.parameters)
    starting = {"distance_unit": scenario.parameters["distance_unit"]} | defaults.starting_values(
        scenario
    )
    if chosen := {key: value for key, value in starting.items() if key not in given}:
        log.note(defaults.describe(chosen, scenario.unit))
    scenario = scenario.with_parameters(
        **chosen | dict(log.choices.parameters) | {"distance_unit": starting["distance_unit"]}
    )
    usable = np.count_nonzero(scenario.status != FORCED_CLOSED)
    if chosen.get("dc_count") == usable > 1:
        text = (
            f"All {counted(usable, 'site')} will be opened, since their capacities or statuses "
            "leave no choice."
        )
        log.note(text, Doubt.SERIOUS, "--set dc_count=N")
    return scenario
