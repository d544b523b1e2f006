"""Taking what was entered for some data over to a corrected file."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any, NamedTuple

from lrp_core.entered import keys
from lrp_core.entered.cells import EMPTY, NO_ROWS, changed_cells, with_times_scaled
from lrp_core.entered.descriptions import described
from lrp_core.entered.inputs import Inputs, same_data
from lrp_core.entered.keys import SUPPLIERS
from lrp_core.entered.matching import inputs_for
from lrp_core.entered.today import Today
from lrp_core.model.parameters import (
    DAYS_IN,
    FIELDS,
    LABEL_KEYS,
    PARAMETERS,
    SERVED_BY,
    stated,
)
from lrp_core.model.scenario import Scenario
from lrp_core.model.splitting import split_large_customers
from lrp_core.model.wording import counted

# What each label stands for in the unit of a parameter.
_IN_UNITS = {
    "period": "{period}",
    "currency": "{money}",
    "unit": "{unit",
    "distance_unit": "{distance}",
}
_FILE_WINS = "the file gives its own"


class CarriedOver(NamedTuple):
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
        for key in _IN_UNITS
        if data.parameters[key] not in (None, old.parameters[key], earlier[key]) and earlier[key]
    ]
    if data.terms.period and data.terms.period != old.terms.period:
        earlier = earlier.with_period(data.terms.period).without("data_period")
        period = {"period": data.terms.period}
    else:
        period = {key: earlier[key] for key in ("period", "data_period") if earlier[key]}
    unedited = Inputs(data, period)
    entries, left_behind = dict(period), []
    for key, value in (_own_figures(earlier, unedited, given) | dict(earlier.entries)).items():
        if key in period:
            continue
        if whole and key not in keys.SOLVER_OPTIONS:
            value, reason = unedited[key], _FILE_WINS
        elif _counted_in(key, relabelled):
            value, reason = unedited[key], "the file counts in other units"
        else:
            value, reason = _what_applies(
                key, value, old, replace(unedited, entries=entries), given
            )
        if not reason or value != unedited[key]:
            entries[key] = value
        if reason and key in shown.entries and shown[key] != unedited[key]:
            left_behind.append(f"{described(shown, key)} ({reason})")
    return CarriedOver(Inputs(data, entries), left_behind)


def leaving_behind(inputs: Inputs, unwanted: Collection[str]) -> Inputs:
    """Return the inputs without these entries, and without those that depend on them."""
    if "period" in unwanted:
        inputs = inputs.with_period(inputs.data.terms.period)
    if SUPPLIERS in unwanted:
        inputs = inputs.without(*(key for key in inputs.entries if key.startswith(SUPPLIERS)))
    return inputs.without(*unwanted)


def is_whole(data: Scenario, given: Collection[str]) -> bool:
    """Return whether a file states every parameter, as our workbooks and scenario files do."""
    return stated(data.parameters).keys() - set(data.placeholders) <= set(given)


def editable_data(inputs: Inputs) -> Scenario:
    """Return the scenario as tables to edit. Drawn yields stay out of them, to be drawn again."""
    return (
        inputs.entering(yields=keys.SAME) if inputs["yields"] == keys.DRAWN else inputs
    ).scenario


def over_editable_data(inputs: Inputs, data: Scenario) -> Inputs:
    """Return the same inputs over what `editable_data` gave, which already holds most entries."""
    held = (SUPPLIERS, "data_period", "yields")
    options = {k: v for k, v in inputs.entries.items() if k in keys.OPTIONS and k not in held}
    if inputs["yields"] == keys.DRAWN:
        options["yields"] = keys.DRAWN
    start = Inputs(data, options | _ranges_in_use(inputs))
    matched = inputs_for(inputs.preview, [start])  # with what was entered meanwhile
    return matched if matched.data is data else start


def with_customers_split(inputs: Inputs) -> Inputs:
    """Return the same inputs over data in which customers larger than every DC are in parts."""
    start = inputs.without("today")
    return over_editable_data(start, split_large_customers(editable_data(inputs)))


def _own_figures(earlier: Inputs, unedited: Inputs, given: Collection[str]) -> dict[str, Any]:
    """Return the earlier data's own figures for which the new file has only a starting value.

    The list of suppliers comes first, since their cells depend on it.
    """
    figures = {
        key: earlier[key]
        for key in PARAMETERS
        if key not in (*given, *earlier.data.made_up, "distance_unit")
        and (earlier[key] != unedited[key] or key in unedited.placeholders)
        and (earlier[key] is not None or key not in LABEL_KEYS)
    }
    return (
        {key: earlier[key] for key in earlier.entries.keys() & {SUPPLIERS}}
        | figures
        | _ranges_in_use(earlier)
    )


def _ranges_in_use(inputs: Inputs) -> dict[str, Any]:
    """Return the ranges of the draws, whose defaults depend on the data's period."""
    drawn = inputs["yields"] in (keys.DRAWN, keys.DRAWN_AND_EDITED)
    return {key: inputs[key] for key in keys.RANGE_KEYS if drawn}


def _counted_in(key: str, labels: list[str]) -> bool:
    field = FIELDS.get(keys.subject(key))
    return key in labels or any(field and _IN_UNITS[label] in field.unit for label in labels)


def _what_applies(
    key: str, value: Any, old: Scenario, new: Inputs, given: Collection[str]
) -> tuple[Any, str]:
    """Return the part of an entry that still applies and, if that is not all of it, why."""
    if table := keys.split_column_key(key)[0]:
        cells = _cells_that_apply(table, keys.subject(key), value, old, new)
        gone = counted(len(value) - len(cells), table.removesuffix("s"))
        return cells, "" if cells == value else f"for {gone}: changed or gone in the file"
    if key == "today" and Today.of(new.data) in (Today(), Today.of(old)):
        today = Today.from_entry(value).within(new.data).entry
        return today, "" if today == value else "the part whose places are gone"
    before = Inputs(old, {k: v for k, v in new.entries.items() if k == "period"})
    if key in PARAMETERS:
        changed = key in given and key not in new.placeholders and new[key] != before[key]
    else:
        changed = key in ("today", "yields", SUPPLIERS) and new[key] != before[key]
    return (new[key], _FILE_WINS) if changed else (value, "")


def _cells_that_apply(
    table: str, column: str, cells: dict[str, Any], old: Scenario, new: Inputs
) -> dict[str, Any]:
    before, after = old.terms.period, new.data.terms.period
    factor = DAYS_IN[before] / DAYS_IN[after] if before and after else 1.0
    old_rows = with_times_scaled(getattr(old, table) or NO_ROWS, factor)
    changed = changed_cells(old_rows, getattr(new.data, table) or NO_ROWS, column)
    rows, sites = new.table(table).index, new.data.sites.index
    return {
        id_: cell
        for id_, cell in cells.items()
        if id_ in rows
        and id_ not in changed
        and (column != SERVED_BY or cell == EMPTY or cell in sites)
    }
