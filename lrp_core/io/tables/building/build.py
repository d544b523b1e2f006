"""Assembles a scenario from the tables of a reading."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from lrp_core.calibration.adjusting import asks_for_scaling
from lrp_core.io.tables.building import defaults, summary
from lrp_core.io.tables.building.freight import assembly as freight
from lrp_core.io.tables.building.freight.fitted import scaled_to_the_bill
from lrp_core.io.tables.building.growth.assembly import with_growth
from lrp_core.io.tables.building.lanes import build_distances
from lrp_core.io.tables.building.links import with_links
from lrp_core.io.tables.building.peak import with_peak
from lrp_core.io.tables.building.places import build_places, demand_of, with_only
from lrp_core.io.tables.building.products.assembly import divided
from lrp_core.io.tables.building.products.summary import (
    ProductSummary,
    product_summaries,
    products_line,
)
from lrp_core.io.tables.building.sizes import with_sizes_of, without_sizes
from lrp_core.io.tables.building.suppliers import build_hauls, build_suppliers
from lrp_core.io.tables.reading.interpretation import Reading
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.model.arrays import frozen
from lrp_core.model.distances import conversion
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import (
    CUSTOMER_KEYS,
    EXISTING,
    PLANE_KEYS,
    POSITION_KEYS,
    SITE_KEYS,
)
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, Places, concatenated
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import counted


@dataclass
class BuildResult:
    """A scenario, or what could be built of it, with a summary of how it was read."""

    scenario: Scenario | None = None  # None while there are problems
    valid_rows: Scenario | None = None  # the rows without faults, which the map can show
    lines: dict[str, str] = field(default_factory=dict)  # the summary, by kind of table
    figures: list[tuple[str, str, str]] = field(default_factory=list)  # label, as given, as used
    stated: frozenset[str] = frozenset()  # the parameters that the files give, or a fit to them
    products: list[ProductSummary] = field(default_factory=list)


def build(reading: Reading, log: Log) -> BuildResult:
    """Build the scenario that a reading describes. Problems go to the log."""
    listed = build_places(reading.customers, reading, log)
    demand = demand_of(reading.demand or reading.customers, len(listed), log)
    listed = replace(listed, columns={**listed.columns, "demand": demand})
    own_sites = [build_places(place_table, reading, log, listed) for place_table in reading.sites]
    distances = None if reading.lanes is None else build_distances(reading.lanes, len(listed), log)
    customers, sites = listed, concatenated(own_sites)
    if distances is None:
        customers, sites = _valid_rows(customers), _valid_rows(sites)
    if not len(customers) or (own_sites and not len(sites)):
        if not log.blocked:
            log.refuse("No row could be placed. Give coordinates, towns or a distance table.")
        return BuildResult()
    colocated = [each.ids[at] for each in reading.sites for at in each.at_customer]
    for id_ in (id_ for id_ in colocated if id_ not in sites.index and not log.blocked):
        log.note(f'The site "{id_}" is excluded with its customer.', Severity.CRITICAL)
    sites = with_only(sites if own_sites else _implied_sites(reading, customers), SITE_KEYS)
    customers, unit = with_only(customers, CUSTOMER_KEYS), _unit(reading, customers, log)
    customers = with_links(reading, customers.with_fact(EXISTING, {}), sites, log)
    suppliers, hauls = build_suppliers(reading, log), None
    if suppliers and reading.hauls is not None:
        hauls = build_hauls(reading.hauls, suppliers, sites, unit, log)
    lines = {
        "customers": summary.customers_line(reading, listed if log.blocked else customers, log),
        "sites": summary.sites_line(reading, customers, sites),
        "distances": summary.distances_line(reading, distances, unit),
    }
    sized, sites = sites, without_sizes(sites)
    if suppliers:
        lines["suppliers"] = summary.suppliers_line(reading, suppliers, hauls)
    tables = divided(reading, customers, sites, suppliers, log)
    if line := products_line(reading, tables):
        lines["products"] = line
    if log.blocked:
        return BuildResult(None, _mappable(_valid_rows(customers), _valid_rows(sites)), lines)
    table = None if distances is None else frozen(distances)
    # Sites that fail may need a cost that only the user's own settings give.
    given = log.choices.parameters
    costs = {key: given[key] for key in given if key in ("emergency_cost", "lost_margin")}
    scenario = Scenario(
        tables.customers,
        tables.sites,
        reading.parameters | costs | {"distance_unit": unit},
        distance_table=table,
        name=reading.name,
        suppliers=tables.suppliers,
        products=tables.products,
        supplier_distances=hauls,
        geocoders=reading.geocoders,
    )
    scenario = freight.with_freight(_in_one_unit(scenario, reading), reading, tables.families, log)
    scenario = with_sizes_of(scenario, sized, log)
    if log.blocked:
        return BuildResult(None, _mappable(customers, sites), lines)
    scenario = with_peak(scenario, reading, tables.families, log)
    scenario = _with_starting_values(scenario, freight.with_own_figures(reading, scenario), log)
    scenario = scaled_to_the_bill(scenario, freight.with_own_figures(reading, scenario), log)
    scenario = freight.with_inbound_freight(scenario, reading, log)
    scenario, growth = with_growth(scenario, reading, tables.families, log)
    if log.blocked:
        return BuildResult(None, _mappable(customers, sites), lines)
    if growth:
        lines["growth"] = growth
    stated = frozenset(freight.with_own_figures(reading, scenario).parameters)
    if scenario.is_fitted("peak_factor"):
        lines["peak"] = summary.peak_line(scenario)
    lines |= summary.freight_lines(reading, scenario)
    if line := summary.units_line(scenario):
        lines["units"] = line
    figures, products = (
        summary.figures(reading, scenario),
        product_summaries(reading, tables, scenario),
    )
    return BuildResult(scenario, scenario, lines, figures, stated, products)


def _valid_rows(places: Places) -> Places:
    """Return the places without the rows that are excluded or faulty."""
    fine = ~np.isnan(places.position[0] + places.columns.get("demand", 0))
    return places if fine.all() else places.take(np.flatnonzero(fine))


def _mappable(customers: Places, sites: Places) -> Scenario | None:
    """Return a scenario for the map alone, without the site figures that may be faulty."""
    with suppress(InputError):
        if len(customers) and len(sites):
            return Scenario(customers, with_only(sites, (*POSITION_KEYS, "status")))
    return None


def _unit(reading: Reading, customers: Places, log: Log) -> str:
    stated = (reading.parameters | dict(log.choices.parameters)).get("distance_unit")
    of_table = reading.lanes.unit if reading.lanes else None
    return str(of_table or stated or reading.plane_unit or defaults.usual_unit(customers))


def _implied_sites(reading: Reading, customers: Places) -> Places:
    """Return the sites where no table lists them: the lanes' origins, or else the customers."""
    if reading.lanes is None:
        forced = (customers.own("status") == FORCED_OPEN).tolist()
        return customers.take(defaults.default_sites(customers, forced))
    colocated, names = reading.lanes.colocated, (*customers.names, None)
    columns = {key: np.append(own, np.nan)[colocated] for key, own in customers.columns.items()}
    sites = Places(tuple(reading.lanes.site_ids), tuple(names[at] for at in colocated), columns)
    return sites.with_fact(EXISTING, customers.fact(EXISTING))


def _in_one_unit(scenario: Scenario, reading: Reading) -> Scenario:
    """Return the scenario with its plane coordinates converted to its distance unit."""
    factor = conversion(reading.plane_unit, scenario.unit) if reading.plane_unit else 1.0
    if factor == 1 or np.isnan(factor):
        return scenario

    def scaled(places: Places) -> Places:
        plane = {k: frozen(v * factor) for k, v in places.columns.items() if k in PLANE_KEYS}
        return replace(places, columns={**places.columns, **plane})

    customers, sites = scaled(scenario.customers), scaled(scenario.sites)
    suppliers = scenario.suppliers and scaled(scenario.effective_suppliers)
    return replace(scenario, customers=customers, sites=sites, suppliers=suppliers)


def _with_starting_values(scenario: Scenario, reading: Reading, log: Log) -> Scenario:
    """Return the scenario with a starting value for each parameter that nobody gave.

    The values follow from the files alone, so that setting one input never moves another.
    """
    given: dict[str, Value] = reading.parameters | dict(log.choices.parameters)
    unit = {"distance_unit": scenario.parameters["distance_unit"]}
    starting = unit | defaults.starting_values(scenario)
    if given.get("min_dcs") is not None or given.get("max_dcs") is not None:
        starting["dc_count"] = None
    if scenario.failing and not scenario.uses("lost_margin") and "emergency_cost" not in given:
        freight = (starting | given)["transport_weight"]
        starting["emergency_cost"] = defaults.emergency_cost(scenario, freight)
    if reading.period:
        starting |= defaults.business_values(reading.period, given)
    chosen = {key: value for key, value in starting.items() if key not in given}
    scaled = asks_for_scaling(given) and scenario.todays_sites
    told = {key: value for key, value in chosen.items() if key != "transport_weight" or not scaled}
    if notice := defaults.describe(told, scenario.unit):
        log.note(notice)
    carried = [key for key in reading.placeholders if key not in log.choices.parameters]
    scenario = scenario.with_parameters(**chosen | dict(log.choices.parameters) | unit)
    made_up = defaults.placeholders(scenario, defaults.counted_as_given(given), carried)
    scenario = replace(scenario, placeholders=made_up)
    usable = np.count_nonzero(scenario.status != FORCED_CLOSED)
    if chosen.get("dc_count") == usable > 1:
        why = "their capacities or statuses leave no choice"
        text = f"All {counted(usable, 'site')} will be opened, since {why}."
        log.note(text, Severity.SERIOUS, "--set dc_count=N")
    return scenario
