"""Where each input's value came from."""

from collections.abc import Collection
from enum import Enum

from lrp_core.entered.cells import EMPTY
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import DRAWN, FITTED, SITES, split_column_key, subject
from lrp_core.model.inputs.parameters import (
    DEFAULTS,
    DISCOUNTING_KEYS,
    GROWTH,
    PARAMETERS,
    PLAN_KEYS,
    ROUTE_KEYS,
    YIELD_KEYS,
)
from lrp_core.model.placeholders import is_placeholder
from lrp_core.model.terms.registry import idle_inputs
from lrp_core.wording.numbers import counted

_SPELLS = ("low_duration", "high_duration")


class Source(Enum):
    """The origin of a value. The value is its label."""

    TYPED = "Typed"
    FILE = "From the file"
    FITTED = "Fitted"
    BUILT_IN = "From the data set"
    RANDOM = "Random"
    PLACEHOLDER = "Placeholder"
    DEFAULT = "Same as the default"
    NOT_SET = "Not set"
    IDLE = "No effect here"


def source_of(inputs: Inputs, key: str, typed: Collection[str] = ()) -> Source:
    """Return the source of an input's common value. `typed` were given to the import."""
    scenario = inputs.preview
    in_a_plan = key in PLAN_KEYS or (key in DISCOUNTING_KEYS and scenario.uses(GROWTH))
    is_idle = key in idle_inputs(scenario) and not in_a_plan
    if is_idle or (key in _SPELLS and not scenario.has_shortages):
        return Source.IDLE
    if scenario.is_fitted(key):
        return Source.FITTED
    if key in inputs.entries or key in typed:
        return Source.TYPED
    if is_placeholder(scenario, key):
        return Source.PLACEHOLDER
    field, at_default = PARAMETERS[key], inputs[key] == DEFAULTS[key]
    if key in DISCOUNTING_KEYS and at_default:
        return Source.DEFAULT
    if inputs[key] is None or (field.off_by_default and at_default):
        return Source.NOT_SET
    if inputs.is_built_in:
        return Source.BUILT_IN
    if key == "inventory_weight" and inputs.wording.period and inputs[key] == 1:
        return Source.DEFAULT
    # An import lists every default, but a file written by hand or by an earlier release may not.
    all_listed = any(not PARAMETERS[each].decisive_rank for each in inputs.data.placeholders)
    all_listed &= key not in ROUTE_KEYS
    as_imported = at_default or (key == "inbound_unit_cost" and inputs[key] == 0)
    return Source.DEFAULT if as_imported and not all_listed else Source.FILE


def sources_text(inputs: Inputs, key: str, typed: Collection[str] = ()) -> str:
    """Return in words where an input comes from, in the rows that have their own and elsewhere."""
    if key not in PARAMETERS:  # such as demand, which only the data holds
        return _of_the_data(inputs).value
    own, said = inputs.own_values(key), []
    for table, count in own.items():
        drawn = table == SITES and key in YIELD_KEYS and inputs.uses_draws
        edited = min(len(_edited_rows(inputs, table, key)), count)
        edited = 0 if drawn and inputs["yields"] == DRAWN else edited
        rest = Source.RANDOM if drawn else _of_the_data(inputs)
        rest = Source.FITTED if key in inputs[FITTED] else rest
        if edited in (0, count) and len(own) == 1 and not inputs.inherits(key):
            return (Source.TYPED if edited else rest).value
        said += [
            f"{source.value} for {counted(rows, table.removesuffix('s'))}"
            for source, rows in ((rest, count - edited), (Source.TYPED, edited))
            if rows
        ]
    if inputs.inherits(key):
        common = source_of(inputs, key, typed).value
        said.append(f"else {common}" if said else common)
    return ", ".join(said).capitalize()


def _edited_rows(inputs: Inputs, table: str, key: str) -> set[str]:
    return {
        id_
        for entry, cells in inputs.entries.items()
        if split_column_key(entry)[0] == table and subject(entry) == key
        for id_, cell in cells.items()
        if cell != EMPTY
    }


def _of_the_data(inputs: Inputs) -> Source:
    return Source.BUILT_IN if inputs.is_built_in else Source.FILE
