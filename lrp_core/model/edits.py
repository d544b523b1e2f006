"""Edits of a scenario. Each returns a validated copy, and is also a method of `Scenario`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InputError, unknown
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
    PRODUCTS,
    SERVED_BY,
    SIZES,
    YIELD_KEYS,
    declared,
    joined_key,
    split_key,
)
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, Places
from lrp_core.model.inputs.validation import owner_kinds, valid_settings, valid_sizes
from lrp_core.model.placeholders import all_placeholders
from lrp_core.model.terms.stock import has_shortages, safety_factor_for
from lrp_core.wording.numbers import listed

S = TypeVar("S", bound=ScenarioData)
SiteByProduct: TypeAlias = str | Mapping[str, str | None] | None  # a plain site is for all products


def with_parameters(scenario: S, /, **changes: Value) -> S:
    """Return a copy with other parameters. A row's own value still wins.

    A key such as "Dayton.lead_time" sets that supplier's or product's own value.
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
        **owners_with(scenario, in_periods(own, period)),
    )
    if given.keys() & YIELD_KEYS and scenario.placeholders:
        settled = {*given, *(() if has_shortages(changed) else YIELD_KEYS)}
        left = tuple(key for key in all_placeholders(scenario) if key not in settled)
        changed = changed.replacing(placeholders=left)
    return _with_rents_times(changed, 1 + rise / 100) if rise else changed


def with_pins(scenario: S, served_by: Mapping[str, SiteByProduct]) -> S:
    """Return a copy in which exactly these customers are pinned, each to the site named."""
    return scenario.replacing(customers=_with_links(scenario, SERVED_BY, served_by))


def with_today(
    scenario: S,
    existing: Iterable[str],
    current_dcs: Mapping[str, SiteByProduct] | None = None,
    sizes: Mapping[str, str] | None = None,
) -> S:
    """Return a copy that records today's DCs, their customers and their sizes.

    A DC that is left out of `sizes` keeps the size that it had.
    """
    sites = {scenario.sites.ids[site]: True for site in scenario.site_positions(existing)}
    customers = _with_links(scenario, CURRENT_DC, current_dcs or {})
    scenario.site_positions(sizes or {})
    links = (fact for key, fact in customers.facts.items() if split_key(key)[1] == CURRENT_DC)
    today = {*sites, *(site for fact in links for site in fact.values())}
    kept = {id_: size for id_, size in scenario.sites.fact(EXISTING_SIZE).items() if id_ in today}
    return scenario.replacing(
        customers=customers,
        sites=scenario.sites.with_fact(EXISTING, sites).with_fact(
            EXISTING_SIZE, {**kept, **(sizes or {})}
        ),
    )


def _with_links(scenario: ScenarioData, key: str, sites: Mapping[str, SiteByProduct]) -> Places:
    """Return the customers with exactly these sites under a key, for all products or by product."""
    scenario.customer_positions(sites)
    customers = scenario.customers
    facts: dict[str, dict[str, str | None]] = {
        each: {} for each in (key, *customers.facts) if split_key(each)[1] == key
    }
    for customer, site in sites.items():
        for product, own in site.items() if isinstance(site, Mapping) else [("", site)]:
            facts.setdefault(joined_key(product, key) if product else key, {})[customer] = own
    for each, fact in facts.items():
        customers = customers.with_fact(each, fact)
    return customers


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
    if declared(key).per == "customer":
        if scenario.has_products and len(values) != len(scenario.customers):
            raise ValueError("Give a value for each customer, or use `with_stream_column`.")
        return scenario.replacing(customers=scenario.customers.with_column(key, values))
    if FIELDS[key].per == "product" and scenario.products:
        return scenario.replacing(products=scenario.products.with_column(key, values))
    if FIELDS[key].per == "supplier":
        if scenario.suppliers is None:
            return with_parameters(scenario, **{key: None if np.isinf(values[0]) else values[0]})
        return scenario.replacing(suppliers=scenario.suppliers.with_column(key, values))
    return scenario.replacing(sites=scenario.sites.with_column(key, values))


def with_stream_column(scenario: S, key: str, values: Array) -> S:
    """Return a copy with the customers' own values of a key replaced, given for each stream."""
    if scenario.products is None:
        return with_column(scenario, key, values)
    customers = scenario.customers.without(key)
    for product in scenario.buyers:
        streams, column = scenario.streams_of(product), np.full(len(customers), np.nan)
        column[scenario.stream_customers[streams]] = values[streams]
        customers = customers.with_column(joined_key(product, key), column)
    return scenario.replacing(customers=customers)


def with_products(scenario: S, rows: Sequence[Mapping[str, Any]]) -> S:
    """Return a copy with these products, given as rows of the scenario file."""
    return scenario.replacing(products=Places.from_rows(rows, "product", scenario.wording.period))


def with_held_products(
    scenario: S,
    sites: Mapping[str, Iterable[str]] | None = None,
    suppliers: Mapping[str, Iterable[str]] | None = None,
) -> S:
    """Return a copy in which exactly these sites and suppliers have only the products named.

    A table that is left out stays as it is.
    """
    tables: dict[str, Any] = {}
    for kind, only in (("site", sites), ("supplier", suppliers)):
        if only is not None and (only or PRODUCTS in scenario.tables[kind].facts):
            table = scenario.tables[kind]
            table.positions(only, kind)
            tables[f"{kind}s"] = table.with_fact(PRODUCTS, {id_: [*only[id_]] for id_ in only})
    return scenario.replacing(**tables)


def inheriting(scenario: S, *keys: str) -> S:
    """Return a copy in which no row or size has its own value of these keys."""
    customers, sites = scenario.customers.without(*keys), scenario.sites.without(*keys)
    sites = _with_each_size(sites, lambda size: {k: v for k, v in size.items() if k not in keys})
    suppliers = scenario.suppliers and scenario.suppliers.without(*keys)
    products = scenario.products and scenario.products.without(*keys)
    return scenario.replacing(
        customers=customers, sites=sites, suppliers=suppliers, products=products
    )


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
    return owners_with(scenario, values)["suppliers"]


def owners_with(scenario: ScenarioData, values: Mapping[str, Any]) -> dict[str, Any]:
    """Return "suppliers" and "products", with values set by such keys, unchecked."""
    tables: dict[str, Any] = {"suppliers": scenario.suppliers, "products": scenario.products}
    for key, value in values.items():
        (owner, own), name = split_key(key), f"{owner_kind(scenario, key)}s"
        column = tables[name].own(own).copy()
        column[tables[name].index[owner]] = np.inf if value is None else value
        tables[name] = tables[name].with_column(own, column)
    return tables


def owner_kind(scenario: ScenarioData, key: str) -> str:
    """Return whether a key such as "Dayton.surge" names a "supplier" or a "product"."""
    owner, own = split_key(key)
    listed_tables = {"supplier": scenario.suppliers, "product": scenario.products}
    tables = {kind: table for kind in owner_kinds(own) if (table := listed_tables[kind])}
    if not tables:
        kinds = " or a ".join(owner_kinds(own))
        if scenario.suppliers and owner in scenario.suppliers.index:
            raise InputError(f'"{key}" cannot be set: a supplier has no {own} of its own.')
        raise InputError(f'"{key}" names a {kinds}, but the scenario lists none.')
    found = [kind for kind, table in tables.items() if owner in table.index]
    if len(found) > 1:
        raise InputError(f'"{owner}" is both a supplier and a product. Rename one of them.')
    if not found:
        known = [id_ for table in tables.values() for id_ in table.ids]
        raise InputError(unknown(" or ".join(tables), owner, known))
    return found[0]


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
