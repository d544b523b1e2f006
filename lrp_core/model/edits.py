"""Edits of a scenario. Each returns a validated copy, and is also a method of `Scenario`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.crossings import valid_crossings
from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.durations import in_periods
from lrp_core.model.inputs.parameters import (
    CURRENT_DC,
    EXISTING,
    EXISTING_SIZE,
    FIELDS,
    ONE_OFF_KEYS,
    SERVED_BY,
    SIZES,
    YIELD_KEYS,
    split_key,
)
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, Places
from lrp_core.model.inputs.validation import valid_settings, valid_sizes
from lrp_core.model.placeholders import all_placeholders
from lrp_core.model.terms.stock import has_shortages, safety_factor_for
from lrp_core.wording.numbers import listed

S = TypeVar("S", bound=ScenarioData)


def with_parameters(scenario: S, /, **changes: Value) -> S:
    """Return a copy with other parameters. A row's own value still wins.

    A key such as "Dayton.lead_time" sets that supplier's own value.
    """
    given: dict[str, Any] = valid_settings(changes)
    own = {key: given.pop(key) for key in list(given) if split_key(key)[0]}
    period = given.get("period", scenario.parameters["period"])
    if (level := given.pop("service_level", None)) is not None:
        if "safety_factor" in given:
            raise InputError("Give service_level or safety_factor: each sets the other.")
        given["safety_factor"] = safety_factor_for(level)
    rise = given.pop("rent_change", 0)
    changed = scenario.replacing(
        parameters={**scenario.parameters, **given},
        placeholders=tuple(key for key in scenario.placeholders if key not in given),
        suppliers=suppliers_with(scenario, in_periods(own, period)),
    )
    if given.keys() & YIELD_KEYS and scenario.placeholders:
        settled = {*given, *(() if has_shortages(changed) else YIELD_KEYS)}
        left = tuple(key for key in all_placeholders(scenario) if key not in settled)
        changed = changed.replacing(placeholders=left)
    return _with_rents_times(changed, 1 + rise / 100) if rise else changed


def with_pins(scenario: S, served_by: Mapping[str, str | None]) -> S:
    """Return a copy in which exactly these customers are pinned, each to the site named."""
    scenario.customer_positions(served_by)
    return scenario.replacing(customers=scenario.customers.with_fact(SERVED_BY, served_by))


def with_today(
    scenario: S,
    existing: Iterable[str],
    current_dcs: Mapping[str, str | None] | None = None,
    sizes: Mapping[str, str] | None = None,
) -> S:
    """Return a copy that records today's DCs, their customers and their sizes.

    A DC that is left out of `sizes` keeps the size that it had.
    """
    sites = {scenario.sites.ids[site]: True for site in scenario.site_positions(existing)}
    scenario.customer_positions(current_dcs or {})
    scenario.site_positions(sizes or {})
    today = {*sites, *(current_dcs or {}).values()}
    kept = {id_: size for id_, size in scenario.sites.fact(EXISTING_SIZE).items() if id_ in today}
    return scenario.replacing(
        customers=scenario.customers.with_fact(CURRENT_DC, current_dcs or {}),
        sites=scenario.sites.with_fact(EXISTING, sites).with_fact(
            EXISTING_SIZE, {**kept, **(sizes or {})}
        ),
    )


def with_sizes(
    scenario: S,
    sizes: Mapping[str, Sequence[Mapping[str, Any]]],
    today: Mapping[str, str] | None = None,
) -> S:
    """Return a copy in which exactly these sites have sizes, given as in the scenario file.

    `today` names the size of each of today's DCs among them that does not keep the one it had.
    """
    checked = {}
    for id_, site in zip(sizes, scenario.site_positions(sizes), strict=True):
        try:
            checked[id_] = valid_sizes([dict(size) for size in sizes[id_]])
        except InputError as error:
            raise error.within(f'Site "{scenario.sites.titles[site]}"') from None
    scenario.site_positions(today or {})
    kept = {
        id_: size for id_, size in scenario.sites.fact(EXISTING_SIZE).items() if checked.get(id_)
    }
    sites = scenario.sites.with_fact(SIZES, checked)
    return scenario.replacing(sites=sites.with_fact(EXISTING_SIZE, {**kept, **(today or {})}))


def at_options(scenario: S, options: Array) -> S:
    """Return a copy without sizes, in which each site has the values of one of its options."""
    if not scenario.has_sizes:
        return scenario
    sites = scenario.sites.with_fact(SIZES, {}).with_fact(EXISTING_SIZE, {})
    for key, column in scenario.options.columns.items():
        own = column[options]
        sites = sites.with_column(key, np.where(np.isnan(own), sites.own(key), own))
    return scenario.replacing(sites=sites)


def without_changes(scenario: S) -> S:
    """Return a copy in which changing the network is free, and has no limit."""
    if not scenario.counts_changes:
        return scenario
    free = dict.fromkeys(ONE_OFF_KEYS, 0)
    return with_parameters(inheriting(scenario, *free), max_changes=None, **free)


def with_crossings(scenario: S, rows: Sequence[Mapping[str, Any]]) -> S:
    """Return a copy with exactly these crossings, given as rows of the scenario file."""
    return scenario.replacing(crossings=valid_crossings(rows))


def with_forced_sites(scenario: S, open: Iterable[str] = (), closed: Iterable[str] = ()) -> S:
    """Return a copy in which exactly these sites are forced open and closed."""
    opened, shut = scenario.site_positions(open), scenario.site_positions(closed)
    if both := sorted(set(opened) & set(shut)):
        names = listed([scenario.sites.ids[site] for site in both])
        raise InputError(f"A site cannot be forced both open and closed: {names}.")
    status = np.full(len(scenario.sites), np.nan)
    status[opened], status[shut] = FORCED_OPEN, FORCED_CLOSED
    return with_column(scenario, "status", status)


def with_column(scenario: S, key: str, values: Array) -> S:
    """Return a copy with the rows' own values of a key replaced."""
    if FIELDS[key].per == "customer":
        return scenario.replacing(customers=scenario.customers.with_column(key, values))
    if FIELDS[key].per == "supplier":
        if scenario.suppliers is None:
            return with_parameters(scenario, **{key: None if np.isinf(values[0]) else values[0]})
        return scenario.replacing(suppliers=scenario.suppliers.with_column(key, values))
    return scenario.replacing(sites=scenario.sites.with_column(key, values))


def inheriting(scenario: S, *keys: str) -> S:
    """Return a copy in which no row or size has its own value of these keys."""
    customers, sites = scenario.customers.without(*keys), scenario.sites.without(*keys)
    sites = _with_each_size(sites, lambda size: {k: v for k, v in size.items() if k not in keys})
    suppliers = scenario.suppliers and scenario.suppliers.without(*keys)
    return scenario.replacing(customers=customers, sites=sites, suppliers=suppliers)


def with_suppliers(scenario: S, rows: Sequence[Mapping[str, Any]]) -> S:
    """Return a copy with these suppliers, given as rows of the scenario file.

    Hauls that come from a table are matched to the new suppliers by their ids.
    """
    new = Places.from_rows(rows, "supplier", scenario.wording.period) if rows else None
    table = None
    if new and scenario.suppliers and scenario.supplier_distances is not None:
        table = frozen(
            scenario.supplier_distances[scenario.suppliers.positions(new.ids, "supplier")]
        )
    return scenario.replacing(suppliers=new, supplier_distances=table)


def suppliers_with(scenario: ScenarioData, values: Mapping[str, Any]) -> Places | None:
    """Return the suppliers with values set by keys such as "Dayton.surge", unchecked."""
    suppliers = scenario.suppliers
    for key, value in values.items():
        supplier, own = split_key(key)
        if suppliers is None:
            raise InputError(f'"{key}" names a supplier, but the scenario lists none.')
        column = suppliers.own(own).copy()
        column[suppliers.positions([supplier], "supplier")] = np.inf if value is None else value
        suppliers = suppliers.with_column(own, column)
    return suppliers


def _with_rents_times(scenario: S, factor: float) -> S:
    parameters = {**scenario.parameters, "fixed_cost": scenario.parameters["fixed_cost"] * factor}
    sites = scenario.sites.with_column("fixed_cost", scenario.sites.own("fixed_cost") * factor)
    return scenario.replacing(
        sites=sizes_scaled(sites, "fixed_cost", factor), parameters=parameters
    )


def sizes_scaled(sites: Places, key: str, factor: float) -> Places:
    """Return the sites with the sizes' own values of a key multiplied."""
    return _with_each_size(
        sites, lambda size: size | {key: size[key] * factor} if size.get(key) else size
    )


def _with_each_size(sites: Places, edit: Callable[[dict[str, Any]], dict[str, Any]]) -> Places:
    if not (sizes := sites.fact(SIZES)):
        return sites
    return sites.with_fact(SIZES, {id_: list(map(edit, own)) for id_, own in sizes.items()})
