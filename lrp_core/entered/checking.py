"""Taking in entries from a link or a file, which may hold anything."""

from collections.abc import Iterable, Mapping
from typing import Any

from lrp_core.entered import keys
from lrp_core.entered.cells import EMPTY, NO_ROWS
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import OPTIONS, RANGE_KEYS, SUPPLIERS, Option
from lrp_core.entered.site_links import sites_in
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inputs.crossings import crossing_rows, valid_crossings
from lrp_core.model.inputs.durations import in_periods
from lrp_core.model.inputs.parameters import (
    FIELDS,
    PARAMETERS,
    PRODUCTS,
    SERVED_BY,
    SIZES,
    ZONE,
    split_key,
)
from lrp_core.model.inputs.validation import (
    MAX_SUPPLIERS,
    expected,
    valid_fitted,
    valid_parameters,
    valid_sizes,
)
from lrp_core.wording.numbers import clipped, exact

_FIRST = ("period", "data_period", SUPPLIERS)  # what the others mean depends on these
_LONGEST_TEXT = 200
_INVALID = "It is not a valid value."


def with_valid_entries(inputs: Inputs, entries: Mapping[str, Any]) -> tuple[Inputs, dict[str, str]]:
    """Return the inputs with each entry that is valid, and for every other key why it is not."""
    faults = {}
    for key in dict.fromkeys([*(key for key in _FIRST if key in entries), *entries]):
        try:
            inputs = inputs.entering(**{key: _checked(inputs, key, entries[key])})
        except InputError as error:
            faults[key] = error.problems[0]
    return inputs, faults


def check_cell(column: str, value: Any) -> None:
    """Raise InputError unless a column may hold this value."""
    field = FIELDS[column]
    if value == EMPTY or (value is None and field.null_means and not field.choices):
        return
    if not (value in field.choices if field.choices else _within(value, field)):
        shown = exact(value) if isinstance(value, float) else clipped(str(value))
        raise InputError(f"{column} must be {expected(field)}, not {shown}.")


def _checked(inputs: Inputs, key: str, value: Any) -> Any:
    table, column = keys.split_column_key(key)
    if key in PARAMETERS:
        return valid_parameters(in_periods(valid_parameters({key: value}), inputs["period"]))[key]
    if not table and key not in OPTIONS:
        raise InputError(unknown("input", key, [*PARAMETERS, *OPTIONS]))
    if table:
        _check_cells(inputs, table, column, value)
    elif key in RANGE_KEYS:
        _require(isinstance(value, list) and len(value) == 2 and EMPTY not in value)
        for end in value:
            check_cell(RANGE_KEYS[key], end)
    elif key == SUPPLIERS:
        _require(_are_ids(value) and len(set(value)) == len(value) <= MAX_SUPPLIERS)
    elif key == keys.CROSSINGS:
        return crossing_rows(valid_crossings(value))
    elif key == SIZES:
        _require(isinstance(value, dict) and all(isinstance(own, list) for own in value.values()))
        inputs.data.site_positions(value)
        return {id_: valid_sizes(sizes) for id_, sizes in value.items() if sizes}
    elif key == keys.FITTED:
        return valid_fitted(value)
    elif key == "today":
        _check_today(inputs, value)
    else:
        return _checked_option(OPTIONS[key], value)
    return value


def _check_cells(inputs: Inputs, table: str, column: str, cells: Any) -> None:
    _require(isinstance(cells, dict))
    inputs.table(table).positions(cells, table.removesuffix("s"))
    product, column = split_key(column)
    _check_products(inputs, [product] if product else [])
    for value in cells.values():
        if column == ZONE:
            _require(value == EMPTY or _are_ids([value]))
        elif column == PRODUCTS:
            _require(value == EMPTY or (_are_ids(value) and inputs.data.has_products))
            _check_products(inputs, value)
        elif column != SERVED_BY:
            check_cell(column, value)
        elif value != EMPTY:
            _require(isinstance(value, str))
            inputs.data.site_positions([value])


def _check_products(inputs: Inputs, ids: Iterable[str]) -> None:
    (inputs.data.products or NO_ROWS).positions(ids, "product")


def _check_today(inputs: Inputs, entry: Any) -> None:
    _require(isinstance(entry, dict) and entry.keys() - {"sizes"} == {"dcs", "assignments"})
    dcs, assignments = entry["dcs"], entry["assignments"]
    _require(_are_ids(dcs) and isinstance(assignments, dict))
    for link in assignments.values():
        _require(all(site is None or site in dcs for site in sites_in(link)))
        _check_products(inputs, link if isinstance(link, dict) else ())
    sizes = entry.get("sizes", {})
    _require(isinstance(sizes, dict) and sizes.keys() <= set(dcs) and _are_ids([*sizes.values()]))
    inputs.data.site_positions(dcs)
    inputs.data.customer_positions(assignments)


def _checked_option(option: Option, value: Any) -> Any:
    if value is None and option.default is None and not option.choices:
        return None
    if option.choices and value not in option.choices:
        raise InputError(unknown(option.label.lower(), value, option.choices))
    if option.kind in (str, bool):
        _require(type(value) is option.kind and len(str(value)) <= _LONGEST_TEXT)
    elif not _within(value, option) or option.kind(value) != value:
        number = "a whole number" if option.kind is int else "a number"
        raise InputError(
            f"It must be {number} from {exact(option.minimum)} to {exact(option.maximum)}."
        )
    return option.kind(value)


def _within(value: Any, limits: Any) -> bool:
    return type(value) in (int, float) and limits.minimum <= value <= limits.maximum


def _are_ids(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(id_, str) and id_.strip() for id_ in value)


def _require(condition: object) -> None:
    if not condition:
        raise InputError(_INVALID)
