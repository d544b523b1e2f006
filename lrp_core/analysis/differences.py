"""The inputs that differ between scenarios, each with the customer, site or supplier concerned."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.dimensions import TIME
from lrp_core.model.inputs.parameters import (
    EXISTING_SIZE,
    FIELDS,
    PARAMETERS,
    POSITION_KEYS,
    PRODUCTS,
    SERVED_BY,
    SIZE_KEYS,
    SIZES,
    TIME_KEYS,
    ZONE,
    joined_key,
    split_key,
)
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, Places
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.stock import service_level_of
from lrp_core.model.terms.zones import zones_in_use
from lrp_core.wording.numbers import amount, counted, exact, listed

Differences: TypeAlias = dict[str, list[str]]  # by the input's title, its value in each scenario

_DAILY = re.compile(r"\b(per|and) day(?=\)?$)")  # a title ends in its unit, bracketed or not
_TABLES = {"customer": "Customers", "site": "Candidate sites", "supplier": "Suppliers"}
TODAYS_DCS = "Today's DCs"


def differing_inputs(scenarios: Sequence[Scenario], most_rows: int = 6) -> Differences:
    """Return each input that is not the same in all scenarios, with its value in each.

    A row's own value is an input by itself, unless more than `most_rows` of a column differ.
    """
    periods = [scenario.wording.period for scenario in scenarios]
    if all(periods) and len(set(periods)) > 1:
        return _across_periods(scenarios, most_rows)
    unit = " or ".join(dict.fromkeys(scenario.unit for scenario in scenarios))
    # Scenarios with different units share only the plain words.
    shared = {replace(scenario.wording, distance=unit) for scenario in scenarios}
    wording = shared.pop() if len(shared) == 1 else Wording(unit)
    rows: Differences = {}
    for kind, title in _TABLES.items():
        rows[title] = _differing_places(
            [scenario.tables[kind] for scenario in scenarios], most_rows
        )
    rows["Products"] = _differing_products(scenarios, most_rows)
    for key in ("demand", *PARAMETERS):
        rows |= _common_value(scenarios, key, wording)
        for kind in filter(_TABLES.__contains__, FIELDS[key].tables):
            rows |= _own_values(scenarios, kind, key, wording, most_rows)
    rows |= _by_product(scenarios, wording, most_rows)
    rows |= _differing_sizes(scenarios, wording, most_rows)
    if any(scenario.counts_changes for scenario in scenarios):
        rows[TODAYS_DCS] = _unshared([todays_labels(each) for each in scenarios], most_rows)
    rows["Pinned customers"] = _unshared([pin_labels(each) for each in scenarios], most_rows)
    for title, status in (("Forced open", FORCED_OPEN), ("Forced closed", FORCED_CLOSED)):
        forced = [each.sites.titles_of(each.sites_with(status)) for each in scenarios]
        rows[title] = _unshared(forced, most_rows)
    count = len(scenarios)
    straight = ["straight line" if each.planar else "great circle" for each in scenarios]
    for title, kind, tables, otherwise in (
        ("Distances", "customer", [each.distance_table for each in scenarios], straight),
        ("Hauls", "supplier", [s.supplier_distances for s in scenarios], ["by place"] * count),
        ("Quoted rates", "customer", [each.rates for each in scenarios], ["none"] * count),
    ):
        rows[title] = _differing_lanes(scenarios, kind, tables, otherwise)
    rows["Zones"] = _differing_zones(scenarios, most_rows)
    rows |= _differing_crossings(scenarios, wording)
    return {title: values for title, values in rows.items() if values}


def pin_labels(scenario: Scenario) -> list[str]:
    """Return each pin as "customer → site", naming the product if it binds only that."""
    customers, sites = scenario.customers, scenario.sites
    return [
        f"{customers.labels[customers.index[customer]]}{f' ({product})' if product else ''} → "
        f"{sites.labels[sites.index[site]]}"
        for product in ("", *(scenario.products.ids if scenario.products else ()))
        for customer, site in customers.fact(
            joined_key(product, SERVED_BY) if product else SERVED_BY
        ).items()
    ]


def todays_labels(scenario: Scenario) -> list[str]:
    """Return each of today's DCs, with its size if it has one."""
    dcs, sizes = scenario.todays_sites, scenario.sites.fact(EXISTING_SIZE)
    names = zip(dcs, scenario.sites.plain_titles_of(dcs), strict=True)
    return [f"{name} ({sizes[dc]})" if dc in sizes else name for dc, name in names]


def _differing_products(scenarios: Sequence[Scenario], most_rows: int) -> list[str]:
    names = [list(each.products.plain_titles) if each.products else [] for each in scenarios]
    return _unshared(names, most_rows)


def _by_product(scenarios: Sequence[Scenario], wording: Wording, most_rows: int) -> Differences:
    """Return the differences in the products that all scenarios have, and in who holds them."""
    tables = [each.products for each in scenarios if each.products]
    if len(tables) < len(scenarios):
        return {}
    rows: Differences = {}
    shared = _shared_rows(tables)
    for key in dict.fromkeys(key for table in tables for key in table.columns):
        own = np.array([table.own(key)[at] for table, at in zip(tables, shared, strict=True)])
        common = [[_as_number(s.parameters.get(key, FIELDS[key].default))] for s in scenarios]
        values = np.where(np.isnan(own), common, own)
        names = [tables[0].plain_titles[row] for row in shared[0]]
        rows |= _differing_cells("product", key, names, (own, values), wording, most_rows)
    in_all = {tables[0].ids[row]: tables[0].plain_titles[row] for row in shared[0]}
    customers = [each.customers for each in scenarios]
    shared = _shared_rows(customers)
    for column in dict.fromkeys(column for table in customers for column in table.columns):
        product, key = split_key(column)
        if product in in_all:
            own = np.array([t.own(column)[at] for t, at in zip(customers, shared, strict=True)])
            own = np.where(np.isnan(own), 0, own) if key == "demand" else own
            names = [customers[0].plain_titles[row] for row in shared[0]]
            found = _differing_cells("customer", key, names, (own, own), wording, most_rows)
            rows |= {f"{in_all[product]}, {title}": texts for title, texts in found.items()}
    for kind, verb in (("site", "can hold"), ("supplier", "supplies")):
        rows |= _differing_ranges(scenarios, kind, verb, in_all, most_rows)
    return rows


def _differing_ranges(
    scenarios: Sequence[Scenario], kind: str, verb: str, products: dict[str, str], most_rows: int
) -> Differences:
    """Return the sites or suppliers whose list of products differs."""
    tables, rows = [scenario.tables[kind] for scenario in scenarios], {}
    for row in _shared_rows(tables)[0]:
        lists = [table.fact(PRODUCTS).get(tables[0].ids[row], products) for table in tables]
        names = [[name for id_, name in products.items() if id_ in own] for own in lists]
        if any(own != names[0] for own in names):
            rows[f"{tables[0].plain_titles[row]} {verb}"] = [
                "all products" if len(own) == len(products) else listed(own, len(own)) or "none"
                for own in names
            ]
    if len(rows) <= most_rows:
        return rows
    first = next(iter(rows))
    return {f"Products of {counted(len(rows), kind)}, such as what {first}": rows[first]}


def _differing_sizes(
    scenarios: Sequence[Scenario], wording: Wording, most_rows: int
) -> Differences:
    """Return the sizes that only some scenarios have, and the values of the others that differ."""
    tables = [
        {
            f"{scenario.sites.plain_titles_of([id_])[0]} ({size['id']})": size
            for id_, sizes in scenario.sites.fact(SIZES).items()
            for size in sizes
        }
        for scenario in scenarios
    ]
    rows = {"Sizes": _unshared([list(table) for table in tables], most_rows)}
    shared = [name for name in tables[0] if all(name in table for table in tables)]
    for key in SIZE_KEYS:
        own = {name: [table[name].get(key, "as the site") for table in tables] for name in shared}
        own = {name: values for name, values in own.items() if len(set(values)) > 1}
        if len(own) > most_rows:
            title = f"{wording.name(key)} of {counted(len(own), 'size')}, such as {next(iter(own))}"
            own = {title: next(iter(own.values()))}
        else:
            own = {f"{name}: {wording.in_sentence(key)}": values for name, values in own.items()}
        for title, values in own.items():
            rows[wording.heading(title, wording.unit_of(key))] = _numbers(key, values, wording)
    return rows


def _differing_zones(scenarios: Sequence[Scenario], most_rows: int) -> list[str]:
    labels = [_zone_labels(scenario) for scenario in scenarios]
    if all(labels) or not any(labels):
        return _unshared(labels, most_rows)
    return [listed(sorted(zones_in_use(scenario)), most_rows) or "none" for scenario in scenarios]


def _zone_labels(scenario: Scenario) -> list[str]:
    return [
        f"{kind} {table.titles[table.index[id_]]} in {zone}"
        for kind, table in scenario.tables.items()
        for id_, zone in table.fact(ZONE).items()
    ]


def _differing_crossings(scenarios: Sequence[Scenario], wording: Wording) -> Differences:
    titles = {each.zones: each.title for scenario in scenarios for each in scenario.crossings}
    costs = [
        {it.zones: "forbidden" if it.cost is None else exact(it.cost) for it in scenario.crossings}
        for scenario in scenarios
    ]
    return {
        wording.heading(f"Crossing between {title}", wording.unit_cost_unit): texts
        for zones, title in titles.items()
        if len(set(texts := [own.get(zones, "none") for own in costs])) > 1
    }


def _across_periods(scenarios: Sequence[Scenario], most_rows: int) -> Differences:
    """Compare times in days, since the same time is another number in each period."""

    def in_days(scenario: Scenario) -> Scenario:
        days = TIME.period_factor(scenario.wording.period, "day")
        tables = {"sites": scenario.sites, "suppliers": scenario.suppliers}
        tables["products"] = scenario.products
        for key in TIME_KEYS:
            tables = {
                name: table and table.with_column(key, (table.own(key) * days).round(6))
                for name, table in tables.items()
            }
        times = {key: round(scenario.parameters[key] * days, 6) for key in TIME_KEYS}
        parameters = {**scenario.parameters, **times, "period": "day"}
        return scenario.replacing(parameters, **tables)

    rows = differing_inputs([in_days(scenario) for scenario in scenarios], most_rows)
    periods = {"Period": [str(scenario.wording.period) for scenario in scenarios]}
    return periods | {_DAILY.sub(r"\1 period", title): texts for title, texts in rows.items()}


def _common_value(scenarios: Sequence[Scenario], key: str, wording: Wording) -> Differences:
    values = [scenario.parameters.get(key) for scenario in scenarios]
    if len(set(values)) == 1 or not any(scenario.inherited(key) for scenario in scenarios):
        return {}
    marks = [" (placeholder)" if key in each.all_placeholders else "" for each in scenarios]
    if key == "safety_factor":  # the pages ask for it as a service level
        key, values = "service_level", [round(service_level_of(z or 0), 4) for z in values]
        if len(set(values)) == 1:
            key, values = "safety_factor", [each.parameters["safety_factor"] for each in scenarios]
    texts = _numbers(key, values, wording)
    return {wording.title(key): [text + mark for text, mark in zip(texts, marks, strict=True)]}


def _own_values(
    scenarios: Sequence[Scenario], kind: str, key: str, wording: Wording, most_rows: int
) -> Differences:
    """Return the rows of one table, of those that all scenarios have, whose own values differ."""
    tables = [scenario.tables[kind] for scenario in scenarios]
    if not any(key in table.columns for table in tables):
        return {}
    shared = _shared_rows(tables)
    pairs = list(zip(scenarios, shared, strict=True))
    values = own = np.array([_own(s, kind, key)[rows] for s, rows in pairs])
    if kind != "supplier":  # a supplier without a value takes each site's
        common = [[_as_number(scenario.parameters.get(key))] for scenario in scenarios]
        values = np.where(np.isnan(own), common, own)
    names = [tables[0].plain_titles[row] for row in shared[0]]
    return _differing_cells(kind, key, names, (own, values), wording, most_rows)


def _own(scenario: Scenario, kind: str, key: str) -> Array:
    """Return the rows' own values. Beside demand without products, that of all is added up."""
    if key != "demand" or not scenario.products:
        return scenario.tables[kind].own(key)
    columns = [scenario.customers.own(joined_key(id_, key)) for id_ in scenario.products.ids]
    return np.nansum(columns, axis=0).round(9)


def _differing_cells(
    kind: str,
    key: str,
    names: list[str],
    cells: tuple[Array, Array],
    wording: Wording,
    most_rows: int,
) -> Differences:
    """Return the rows that differ in both `cells`: their own values, and those that count."""
    own, values = cells
    changed = np.flatnonzero(_differ(own) & _differ(values))
    names = [names[at] for at in changed]
    if len(changed) > most_rows:
        name = f"{wording.name(key)} of {counted(len(changed), kind)} ({listed(names, 2)})"
        means = [_mean(key, each, wording) for each in values[:, changed]]
        if len(set(means)) == 1:
            means[1:] = [f"other values, {mean}" for mean in means[1:]]
        return {", ".join(filter(None, [name, wording.unit_of(key)])): means}
    return {
        wording.heading(f"{name}: {wording.in_sentence(key)}", wording.unit_of(key)): _numbers(
            key, [_as_value(number) for number in values[:, at]], wording
        )
        for name, at in zip(names, changed, strict=True)
    }


def _as_number(value: Value) -> float:
    return np.inf if value is None else float(value)


def _as_value(number: float) -> Value:
    return "common value" if np.isnan(number) else None if np.isinf(number) else float(number)


def _numbers(key: str, values: list[Value], wording: Wording) -> list[str]:
    """Return the values as text, in full where rounding would hide their difference."""
    texts = [wording.number(key, value) for value in values]
    if len(set(texts)) == len(set(values)):
        return texts
    return [
        exact(value * wording.scale(key)) if isinstance(value, float) else text
        for value, text in zip(values, texts, strict=True)
    ]


def _mean(key: str, values: Array, wording: Wording) -> str:
    if not len(finite := values[np.isfinite(values)]):
        return wording.number(key, _as_value(values[0]))
    if np.ptp(finite):
        text = f"mean {amount(finite.mean() * wording.scale(key))}"
    else:
        text = wording.number(key, float(finite[0]))
    return text if len(finite) == len(values) else f"{text} for {len(finite):,} of them"


def _shared_rows(tables: Sequence[Places]) -> list[Array]:
    """Return, for each table, the positions of the ids that all of them have."""
    if all(table.ids == tables[0].ids for table in tables):
        return [np.arange(len(tables[0]))] * len(tables)
    ids = [id_ for id_ in tables[0].ids if all(id_ in table.index for table in tables)]
    return [np.array([table.index[id_] for id_ in ids], dtype=int) for table in tables]


def _differ(values: Array) -> Array:
    """Return which columns hold different values, taking NaN as equal to NaN."""
    return ((values != values[0]) & ~(np.isnan(values) & np.isnan(values[0]))).any(axis=0)


def _differing_places(tables: Sequence[Places], most_rows: int) -> list[str]:
    """Return each table's size and the places that set it apart; nothing if all are the same."""
    first, texts = tables[0], []
    for table in tables:
        ours, theirs = _shared_rows([table, first])
        moved = np.any(
            [_differ(np.array([table.own(k)[ours], first.own(k)[theirs]])) for k in POSITION_KEYS],
            axis=0,
        )
        named = {
            "with": table.plain_titles_of(i for i in table.ids if i not in first.index),
            "without": first.plain_titles_of(i for i in first.ids if i not in table.index),
            "elsewhere:": [table.plain_titles[row] for row in ours[moved]],
        }
        said = [f"{how} {listed(names, most_rows)}" for how, names in named.items() if names]
        texts.append(", ".join([f"{len(table):,}", *(said if len(ours) else ["all others"])]))
    return texts if len(set(texts)) > 1 else []


def _unshared(lists: list[list[str]], most_rows: int) -> list[str]:
    """Return each list without what all of them hold; nothing if they are the same."""
    shared = set.intersection(*map(set, lists))
    own = [[item for item in items if item not in shared] for items in lists]
    if not any(own):
        return []
    rest = f"{len(shared):,} unchanged" if shared else ""
    return [" and ".join(filter(None, [listed(items, most_rows), rest])) or "none" for items in own]


def _differing_lanes(
    scenarios: Sequence[Scenario], kind: str, tables: list[Array | None], without_table: list[str]
) -> list[str]:
    """Return how each scenario's table of lanes differs; nothing if it is the same for all."""
    first, texts = tables[0], []
    for scenario, table, otherwise in zip(scenarios, tables, without_table, strict=True):
        if table is None or first is None or table is first:
            texts.append(otherwise if table is None else "table")
            continue
        rows = _shared_rows([scenario.tables[kind], scenarios[0].tables[kind]])
        columns = _shared_rows([scenario.sites, scenarios[0].sites])
        changed = table[np.ix_(rows[0], columns[0])] != first[np.ix_(rows[1], columns[1])]
        count = np.count_nonzero(changed)
        texts.append(f"table with {counted(count, 'other lane')}" if count else "table")
    return texts if len(set(texts)) > 1 else []
