"""Taking what was entered for some data over to other data, such as a corrected file."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any, NamedTuple

from lrp_core.analysis.greenfield import other_rent, towns_of
from lrp_core.analysis.towns import stand_ins, with_more_sites, with_placeholders
from lrp_core.entered import keys
from lrp_core.entered.cells import EMPTY, NO_ROWS, changed_cells, with_times_scaled
from lrp_core.entered.descriptions import described, label
from lrp_core.entered.inputs import Inputs, same_data
from lrp_core.entered.keys import CUSTOMERS, SITES, SUPPLIERS
from lrp_core.entered.site_links import columns_by_product, links_of, without_links
from lrp_core.entered.today import Today
from lrp_core.model.inputs.declaration import Group
from lrp_core.model.inputs.dimensions import TIME
from lrp_core.model.inputs.parameters import (
    FIELDS,
    LABEL_KEYS,
    PARAMETERS,
    PRODUCTS,
    SERVED_BY,
    SIZE_KEYS,
    SIZES,
    TIME_KEYS,
    YIELD_KEYS,
    ZONE,
    keys_in,
    split_key,
    stated,
)
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.splitting import split_large_customers
from lrp_core.wording.numbers import listed

_LABELS = (*LABEL_KEYS, "distance_unit")
_OF_THE_DATA = ("today", "yields", SUPPLIERS, SIZES, keys.CROSSINGS, keys.FITTED)
_FILE_WINS = "the file gives its own"


class CarriedOver(NamedTuple):
    """The outcome of putting corrected data under earlier entries."""

    inputs: Inputs  # the corrected data, with every entry that still applies
    left_behind: list[str]  # the other entries, each with the reason


def carried_over(
    earlier: Inputs, data: Scenario, given: Collection[str], whole: bool = False
) -> CarriedOver:
    """Put corrected data under the earlier entries. Where the file has changed a value, it wins.

    `given` are the parameters that the file states. A `whole` scenario takes only the solver's
    settings.
    """
    data = replace(data, name=earlier.data.name)
    if not whole and same_data(earlier.data, data):
        return CarriedOver(replace(earlier, data=data), [])
    shown, old = earlier, earlier.data
    relabelled = [
        key
        for key in _LABELS
        if data.parameters[key] not in (None, old.parameters[key], earlier[key]) and earlier[key]
    ]
    if data.wording.period and data.wording.period != old.wording.period:
        earlier = earlier.with_period(data.wording.period).without("data_period")
        period = {"period": data.wording.period}
    else:
        period = {key: earlier[key] for key in ("period", "data_period") if earlier[key]}
    unedited = Inputs(data, period)
    entries, left_behind = dict(period), []
    new_ledger = data.ledger not in (None, old.ledger)  # which an earlier fit must not overrule
    for key, value in (_own_figures(earlier, unedited, given) | dict(earlier.entries)).items():
        if key in period:
            continue
        outdated = new_ledger and (key == keys.FITTED or earlier.preview.is_fitted(key))
        if outdated or (whole and key not in keys.SOLVER_OPTIONS):
            value, reason = unedited[key], _FILE_WINS
        elif key in keys_in(Group.PRODUCTS) and not data.has_several_products:
            value, reason = unedited[key], "the file has one product"
        elif _counted_in(key, relabelled):
            value, reason = unedited[key], "the file counts in other units"
        else:
            value, reason = _what_applies(
                key, value, old, replace(unedited, entries=entries), given
            )
        if not reason or value != unedited[key]:
            entries[key] = value
        if reason and key in shown.entries.keys() - {keys.FITTED} and shown[key] != unedited[key]:
            in_part = key in entries and isinstance(value, dict)
            left_behind.append(f"{(label if in_part else described)(shown, key)} ({reason})")
    return CarriedOver(Inputs(data, entries), left_behind + _lacking(old, data))


def leaving_behind(inputs: Inputs, unwanted: Collection[str]) -> Inputs:
    """Return the inputs without these entries, and without those that depend on them."""
    if "period" in unwanted:
        inputs = inputs.with_period(inputs.data.wording.period)
    if SUPPLIERS in unwanted:
        inputs = inputs.without(*(key for key in inputs.entries if key.startswith(SUPPLIERS)))
    return inputs.without(*unwanted)


def states_every_parameter(data: Scenario, given: Collection[str]) -> bool:
    """Return whether a file states every parameter, as our workbooks and scenario files do."""
    return stated(data.parameters).keys() - set(data.placeholders) <= set(given)


def with_customers_split(inputs: Inputs) -> Inputs:
    """Return the same inputs over data in which customers larger than every DC are in parts."""
    parts = split_large_customers(inputs.scenario)
    # Pinned customers stay whole, so their pins stay entries.
    customers, given = without_links(parts.customers, SERVED_BY), inputs.data.customers
    for column in (SERVED_BY, *columns_by_product(given, SERVED_BY)):
        customers = customers.with_fact(column, given.fact(column))
    data = replace(
        inputs.data,
        customers=customers,
        distance_table=parts.distance_table,
        rates=parts.rates,
        ledger=parts.ledger,
    )
    entries = {k: v for k, v in inputs.entries.items() if keys.split_column_key(k)[0] != CUSTOMERS}
    split = Inputs(data, entries | {"today": Today.of(parts).entry})
    return split.with_table(CUSTOMERS, parts.customers)


def with_towns(inputs: Inputs, chosen: Result) -> Inputs:
    """Return the same inputs over data that has a greenfield result's towns as further sites."""
    towns, factor = towns_of(chosen), TIME.period_factor(inputs["period"], inputs["data_period"])
    values = {
        key: value * factor if key in TIME_KEYS and isinstance(value, float) else value
        for key, value in stand_ins(inputs.scenario).items()
        if not (inputs.uses_draws and key in YIELD_KEYS)  # the towns draw their own
    }
    data = with_placeholders(with_more_sites(inputs.data, towns), values)
    new = [town for town in towns.ids if town not in inputs.data.sites.index]
    zones = {town: zone for town, zone in towns.fact(ZONE).items() if town in new}
    more = replace(inputs.without(*values), data=data).with_cells(SITES, ZONE, zones)
    if (rent := other_rent(inputs.scenario, chosen)) is None:
        return more
    return more.with_cells(SITES, "fixed_cost", dict.fromkeys(new, rent))


def _lacking(old: Scenario, new: Scenario) -> list[str]:
    """Return what the earlier data's own tables held, and the new ones do not."""
    names = [
        f"{old.wording.name(column)} of the {name}"
        for name in (CUSTOMERS, SITES, *([PRODUCTS] if new.has_products else []))
        for column in _given_inputs(old, name)
        if keys.is_editable(name, column) and column not in _given_inputs(new, name)
    ]
    others = {
        "Pins": lambda data: links_of(data.customers, SERVED_BY),
        "Products": lambda data: data.products,
        "What each site can hold": lambda data: data.sites.fact(PRODUCTS) or not new.has_products,
        "Suppliers": lambda data: data.suppliers,
        "Today's network": lambda data: data.todays_sites,
        "Sizes": lambda data: data.has_sizes,
        "Crossings": lambda data: data.crossings,
        "Quoted rates": lambda data: data.rates is not None,
        "The ledger": lambda data: data.ledger,
    }
    names += [name for name, part in others.items() if part(old) and not part(new)]
    return [f"{name} (only the earlier file had that)" for name in names]


def _given_inputs(data: Scenario, table: str) -> list[str]:
    """Return the inputs of which a table's rows have their own, whether by product or not."""
    columns = (getattr(data, table) or NO_ROWS).columns
    return list(dict.fromkeys(split_key(column)[1] for column in columns))


def _own_figures(earlier: Inputs, unedited: Inputs, given: Collection[str]) -> dict[str, Any]:
    """Return the earlier data's own figures for which the new file has only a starting value.

    The list of suppliers comes first, since their cells depend on it.
    """
    figures = {
        key: earlier[key]
        for key in PARAMETERS
        if key not in (*given, *earlier.data.all_placeholders, "distance_unit")
        and (earlier[key] != unedited[key] or key in unedited.placeholders)
        and (earlier[key] is not None or key not in LABEL_KEYS)
    }
    if marks := {key: value for key, value in earlier[keys.FITTED].items() if key in figures}:
        figures[keys.FITTED] = unedited[keys.FITTED] | marks
    return (
        {key: earlier[key] for key in earlier.entries.keys() & {SUPPLIERS}}
        | figures
        | _ranges_in_use(earlier)
    )


def _ranges_in_use(inputs: Inputs) -> dict[str, Any]:
    """Return the ranges of the draws, whose defaults depend on the data's period."""
    return {key: inputs[key] for key in keys.RANGE_KEYS if inputs.uses_draws}


def _counted_in(key: str, labels: list[str]) -> bool:
    """Return whether an entry is one of these labels, or is measured in one."""
    if key == SIZES:
        return any(_counted_in(each, labels) for each in SIZE_KEYS)
    field = FIELDS.get("extra_freight" if key == keys.CROSSINGS else keys.subject(key))
    return key in labels or any(field and field.dimension.depends_on(label) for label in labels)


def _what_applies(
    key: str, value: Any, old: Scenario, new: Inputs, given: Collection[str]
) -> tuple[Any, str]:
    """Return the part of an entry that still applies and, if that is not all of it, why."""
    table, column = keys.split_column_key(key)
    if table:
        if (product := split_key(column)[0]) and product not in new.table(PRODUCTS).index:
            return {}, "the file has dropped that product"
        cells = _cells_that_apply(table, column, value, old, new)
        rows = getattr(old, table) or NO_ROWS
        lost = [
            rows.titles_of([id_])[0] if id_ in rows.index else id_
            for id_ in value
            if id_ not in cells
        ]
        return cells, f"the file has changed or dropped {listed(lost, 3)}" if lost else ""
    if key == "today" and Today.of(new.data) in (Today(), Today.of(old)):
        today = Today.from_entry(value).within(new.data).entry
        return today, "" if today == value else "the part whose places are gone"
    if key == SIZES and new[key] == old.sites.fact(SIZES):
        sizes = {id_: own for id_, own in value.items() if id_ in new.data.sites.index}
        return sizes, "" if sizes == value else "the part whose sites are gone"
    period = {"period": new["period"], "data_period": old.wording.period or new["data_period"]}
    before = Inputs(old, period)
    if key in PARAMETERS:
        changed = key in given and key not in new.placeholders and new[key] != before[key]
    else:
        changed = key in _OF_THE_DATA and new[key] != before[key]
    return (new[key], _FILE_WINS) if changed else (value, "")


def _cells_that_apply(
    table: str, column: str, cells: dict[str, Any], old: Scenario, new: Inputs
) -> dict[str, Any]:
    factor = TIME.period_factor(old.wording.period, new.data.wording.period)
    old_rows = with_times_scaled(getattr(old, table) or NO_ROWS, factor)
    changed = changed_cells(old_rows, getattr(new.data, table) or NO_ROWS, column)
    rows, sites, products = (new.table(name).index.keys() for name in (table, SITES, PRODUCTS))
    return {
        id_: cell
        for id_, cell in cells.items()
        if id_ in rows
        and id_ not in changed
        and (split_key(column)[1] != SERVED_BY or cell == EMPTY or cell in sites)
        and (column != PRODUCTS or (products and products >= set(cell)))
    }
