"""Checking raw values against their declarations, with the faults worded for a user."""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from pydantic_core import ErrorDetails, SchemaValidator, ValidationError, core_schema

from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inputs.declaration import LARGEST, Parameter, Value
from lrp_core.model.inputs.dimensions import SHARE
from lrp_core.model.inputs.durations import has_unit, in_periods
from lrp_core.model.inputs.forecast import is_of_forecast
from lrp_core.model.inputs.parameters import (
    CLOSED,
    CUSTOMER_KEYS,
    EXISTING,
    FACT_KEYS,
    FIELDS,
    GLOBE_KEYS,
    LINK_KEYS,
    ONLY_PRODUCT_KEYS,
    PARAMETERS,
    PER_PRODUCT_KEYS,
    PER_STREAM_KEYS,
    PER_SUPPLIER_KEYS,
    PLANE_KEYS,
    POSITION_KEYS,
    PRODUCTS,
    SETTINGS,
    SITE_KEYS,
    SIZE_KEYS,
    SIZES,
    SUPPLIER_KEYS,
    TIME_KEYS,
    declared,
    joined_key,
    split_key,
)
from lrp_core.wording.numbers import clipped, exact

MAX_CUSTOMERS = 200_000
MAX_SITES = 10_000
MAX_PAIRS = 60_000_000
MAX_SUPPLIERS = 200
MAX_PRODUCTS = 30
MAX_STREAM_PAIRS = 10_000_000  # of a site with one customer's demand for one product
MAX_SIZES = 20  # of one site
LONGEST_LABEL = 24

ROW_KEYS = {
    "customer": CUSTOMER_KEYS,
    "site": SITE_KEYS,
    "supplier": SUPPLIER_KEYS,
    "product": PER_PRODUCT_KEYS,
}
_SWITCH_WORDS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def check_size(customers: int, sites: int) -> None:
    """Raise InputError if there are more customers, sites or pairs than can be solved."""
    merge, fewer = "Merge nearby customers", "fewer candidate sites"
    for count, limit, what, remedy in (
        (customers, MAX_CUSTOMERS, "customers", merge),
        (sites, MAX_SITES, "sites", f"List {fewer}"),
        (customers * sites, MAX_PAIRS, "customer-site pairs", f"{merge} or list {fewer}"),
    ):
        if count > limit:
            raise InputError(f"There are {count:,} {what}; the limit is {limit:,}. {remedy}.")


def valid_parameters(given: Mapping[str, Any]) -> dict[str, Value]:
    """Return checked parameters. Values with a unit pass, since the period may come later."""
    return _checked(given, shorthands=False)


def valid_settings(given: Mapping[str, Any]) -> dict[str, Value]:
    """Return checked parameters, shorthands, and the inputs of one supplier or product."""
    checked = _checked({k: v for k, v in given.items() if not split_key(k)[0]}, shorthands=True)
    for key in (key for key in given if key not in checked):
        checked[key] = _checked_own(key, given[key])
    return checked


def owner_kinds(key: str) -> list[str]:
    """Return which of "supplier" and "product" may have their own value of an input."""
    keys = {"supplier": PER_SUPPLIER_KEYS, "product": PER_PRODUCT_KEYS}
    return [kind for kind in keys if key in keys[kind]]


def _checked_own(key: str, value: Any) -> Value:
    owner, own = split_key(key)
    if not (kinds := owner_kinds(own)):
        raise InputError(f'"{clipped(key)}" cannot be set: {own} is given in a customer\'s row.')
    try:
        return _checked({own: value}, shorthands=False, of_product=own in ONLY_PRODUCT_KEYS)[own]
    except InputError as error:
        raise error.within(f'{" or ".join(kinds).capitalize()} "{clipped(owner)}"') from None


def valid_fitted(given: Any) -> dict[str, float | None]:
    """Return the checked record of the values that a fit gave."""
    if not isinstance(given, Mapping) or not all(
        (is_of_forecast(key) or (key in PARAMETERS and PARAMETERS[key].numeric))
        and (value is None or (type(value) in (int, float) and 0 <= value <= LARGEST))
        for key, value in given.items()
    ):
        raise InputError('"fitted" must give parameters their values, as in {"shipment_cost": 60}.')
    return {key: None if given[key] is None else float(given[key]) for key in sorted(given)}


def _checked(
    given: Mapping[str, Any], shorthands: bool, of_product: bool = False
) -> dict[str, Value]:
    with_units = {key: value for key, value in given.items() if has_unit(key, value)}
    plain = {k: v.item() if isinstance(v, np.generic) else v for k, v in given.items()}
    try:
        checked = _parameter_validator(shorthands, of_product).validate_python(
            plain | dict.fromkeys(with_units, 0)
        )
    except ValidationError as error:
        keys = tuple(_fields(shorthands, of_product))
        raise InputError(*(_describe(e, keys) for e in error.errors())) from None
    return {
        key: int(value) if declared(key).whole and value is not None else value
        for key, value in (checked | with_units).items()
    }


def parse_parameter(key: str, text: str) -> Value:
    """Parse and check a value as typed in a flag, a link or a form."""
    word, field = text.strip().casefold(), SETTINGS.get(split_key(key)[1])
    value: Value = None if word in ("none", "null") else word
    if field is not None and field.text:
        value = value and text
    elif field is not None and field.switch:
        value = _SWITCH_WORDS.get(word, word)
    else:
        with suppress(ValueError):
            value = float(word.removesuffix("%") if field and field.dimension == SHARE else word)
    return valid_settings({key: value})[key]


def valid_rows(rows: Any, kind: str, period: str | None = None) -> list[dict[str, Any]]:
    """Return checked rows of one table. Raise InputError naming every fault."""
    if not isinstance(rows, list | tuple) or not rows:
        raise InputError(f'"{kind}s" must be a list with at least one {kind}.')
    if kind != "customer":
        rows = [_with_times_in_periods(rows, index, kind, period) for index in range(len(rows))]
    if kind == "product" and len(rows) > MAX_PRODUCTS:
        raise InputError(
            f"There are {len(rows):,} products; the limit is {MAX_PRODUCTS}. Group them into "
            "families that are stocked and carried alike."
        )
    checked = _typed_rows(rows, kind)
    problems = []
    first_use: dict[str, int] = {}
    for index, row in enumerate(checked):
        first = first_use.setdefault(row["id"], index)
        if first != index:
            problems.append(f"{_place(rows, index, kind)}: {kind} {first + 1} has the same id.")
        if row.get(SIZES):
            try:
                row[SIZES] = valid_sizes(row[SIZES])
            except InputError as error:
                problems += error.within(_place(rows, index, kind)).problems
        for one, other in (GLOBE_KEYS, PLANE_KEYS):
            if (row.get(one) is None) != (row.get(other) is None):
                problems.append(f"{_place(rows, index, kind)}: give both {one} and {other}.")
    if problems:
        raise InputError(*problems)
    return checked


def _typed_rows(rows: Sequence[Any], kind: str, by_product: bool = False) -> list[dict[str, Any]]:
    """Return rows whose values are each valid. One given by product gets a key for each."""
    try:
        checked = _row_validator(kind, by_product).validate_python(rows)
    except ValidationError as error:
        faults = error.errors()
        # Tried second, so that a table without products is checked at full speed.
        if kind == "customer" and not by_product and any(type(e["input"]) is dict for e in faults):
            return _typed_rows(rows, kind, by_product=True)
        keys = ("id", "name", *ROW_KEYS[kind], *FACT_KEYS[kind])
        raise InputError(
            *(f"{_place(rows, int(e['loc'][0]), kind)}: {_describe(e, keys)}" for e in faults)
        ) from None
    for row in checked if by_product else ():
        for key in [key for key in row if isinstance(row[key], dict)]:
            row |= {joined_key(product, key): value for product, value in row.pop(key).items()}
    return checked


def valid_sizes(rows: Sequence[Any]) -> list[dict[str, Any]]:
    """Return the checked sizes of one site. Raise InputError naming every fault."""
    if len(rows) > MAX_SIZES:
        raise InputError(f"it has {len(rows):,} sizes; the limit is {MAX_SIZES}.")
    try:
        checked = _size_validator().validate_python(rows)
    except ValidationError as error:
        keys = ("id", *SIZE_KEYS)
        raise InputError(
            *(
                f"{_place(rows, int(e['loc'][0]), 'size').replace('Size', 'size', 1)}: "
                f"{_describe(e, keys)}"
                for e in error.errors()
            )
        ) from None
    ids = [size["id"] for size in checked]
    if repeated := [id_ for at, id_ in enumerate(ids) if id_ in ids[:at]]:
        raise InputError(f'two sizes have the id "{clipped(repeated[0])}".')
    if CLOSED in ids:
        raise InputError(f'a size cannot be called "{CLOSED}", which stands for no DC.')
    return checked


def _with_times_in_periods(rows: Sequence[Any], index: int, kind: str, period: str | None) -> Any:
    row = rows[index]
    try:
        return in_periods(row, period) if isinstance(row, dict) else row
    except InputError as error:
        raise error.within(_place(rows, index, kind)) from None


def expected(field: Parameter) -> str:
    """Return what a field accepts, in words that follow "must be"."""
    if field.switch:
        return "true or false"
    if field.text:
        return f"text of 1 to {LONGEST_LABEL} characters on one line"
    if field.choices:
        return " or ".join(f'"{choice}"' for choice in field.choices)
    number = "a whole number" if field.whole else "a number"
    if field.minimum <= -1e9:
        return number
    if field.maximum >= 1e9:
        return f"{number} of {exact(field.minimum)} or more"
    return f"{number} from {exact(field.minimum)} to {exact(field.maximum)}"


def about_quotes(value: object) -> str:
    """Return advice for a number that was written as text; empty for any other value."""
    quoted = isinstance(value, str) and re.fullmatch(r"\s*-?\d+([.,]\d+)?\s*", value)
    return " Write numbers without quotes, and with a decimal point." if quoted else ""


def _schema(field: Parameter) -> core_schema.CoreSchema:
    schema: core_schema.CoreSchema
    if field.choices:
        schema = core_schema.no_info_before_validator_function(
            lambda word: word.strip().casefold() if isinstance(word, str) else word,
            core_schema.literal_schema(list(field.choices)),
        )
    elif field.switch:
        schema = core_schema.bool_schema(strict=True)
    elif field.text:
        schema = core_schema.str_schema(
            strict=True, strip_whitespace=True, max_length=LONGEST_LABEL, pattern=r"^\P{Cc}+$"
        )
    else:
        schema = core_schema.float_schema(
            ge=field.minimum,
            le=field.maximum,
            multiple_of=1 if field.whole else None,
            allow_inf_nan=False,
            strict=True,
        )
    optional = field.null_means or field.key in POSITION_KEYS
    return core_schema.nullable_schema(schema) if optional else schema


def _record(schemas: Mapping[str, core_schema.CoreSchema]) -> core_schema.CoreSchema:
    fields = {
        key: core_schema.typed_dict_field(schema, required=key in ("id", "demand"))
        for key, schema in schemas.items()
    }
    return core_schema.typed_dict_schema(fields, extra_behavior="forbid")


@cache
def _parameter_validator(shorthands: bool, of_product: bool) -> SchemaValidator:
    fields = _fields(shorthands, of_product)
    return SchemaValidator(_record({key: _schema(field) for key, field in fields.items()}))


def _fields(shorthands: bool, of_product: bool) -> Mapping[str, Parameter]:
    if of_product:
        return {key: FIELDS[key] for key in ONLY_PRODUCT_KEYS}
    return SETTINGS if shorthands else PARAMETERS


def _one_or_by_product(schema: core_schema.CoreSchema) -> core_schema.CoreSchema:
    by_product = core_schema.dict_schema(core_schema.str_schema(strict=True, pattern=r"\S"), schema)
    return core_schema.tagged_union_schema(
        {"one": schema, "by product": by_product},
        discriminator=lambda value: "by product" if isinstance(value, dict) else "one",
    )


@cache
def _row_validator(kind: str, by_product: bool) -> SchemaValidator:
    schemas = {key: _schema(FIELDS[key]) for key in ROW_KEYS[kind]}
    schemas["id"] = core_schema.str_schema(strict=True, pattern=r"\S")
    schemas["name"] = core_schema.nullable_schema(core_schema.str_schema(strict=True, min_length=0))
    no_text: dict[str, core_schema.CoreSchema] = {
        EXISTING: core_schema.bool_schema(strict=True),
        SIZES: core_schema.list_schema(strict=True),
        PRODUCTS: core_schema.list_schema(schemas["id"], strict=True),
    }
    for key in FACT_KEYS[kind]:
        schemas[key] = core_schema.nullable_schema(no_text.get(key, schemas["id"]))
    for key in PER_STREAM_KEYS if by_product else ():
        schemas[key] = _one_or_by_product(schemas[key])
    return SchemaValidator(core_schema.list_schema(_record(schemas)))


@cache
def _size_validator() -> SchemaValidator:
    schemas = {"id": core_schema.str_schema(strict=True, pattern=r"\S")}
    return SchemaValidator(
        core_schema.list_schema(_record(schemas | {k: _schema(FIELDS[k]) for k in SIZE_KEYS}))
    )


def _place(rows: Sequence[Any], index: int, kind: str) -> str:
    row = rows[index]
    named = isinstance(row, dict) and isinstance(row.get("id"), str)
    return f"{kind.capitalize()} {index + 1}" + (f' ("{clipped(row["id"])}")' if named else "")


def _describe(error: ErrorDetails, keys: Sequence[str]) -> str:
    if error["type"] == "dict_type":
        return 'must be an object such as {"id": "A", …}.'
    key, *inner = map(str, error["loc"][isinstance(error["loc"][0], int) :])
    if key not in keys:
        return unknown("key", key, keys)
    if error["type"] == "missing":
        return f"{key} is missing."
    given = clipped(json.dumps(error["input"], default=str, ensure_ascii=False)).removesuffix(".0")
    if key == EXISTING:
        return f"{key} must be true or false, not {given}."
    if key == PRODUCTS:
        return f'{key} must be a list of products\' ids in quotes, such as ["Bulky"], not {given}.'
    if key in PER_STREAM_KEYS and inner[1:]:
        wanted = "a site in quotes" if key in LINK_KEYS else expected(FIELDS[key])
        whose = f'{key} of "{clipped(inner[1])}"'
        return f"{whose} must be {wanted}, not {given}.{about_quotes(error['input'])}"
    if key == SIZES:
        return f'{key} must be a list such as [{{"id": "Small", "capacity": 900}}], not {given}.'
    if (field := (FIELDS | SETTINGS).get(key)) is None:
        return f"{key} must be text in quotes, not {given}."
    if error["type"] == "less_than_equal" and field.maximum >= 1e9:
        return f"{key} must be at most {min(field.maximum, LARGEST):g}, not {given}."
    or_a_time = (
        ', or a time such as "10 days"'
        if key in TIME_KEYS and error["type"] == "float_type"
        else ""
    )
    return f"{key} must be {expected(field)}{or_a_time}, not {given}.{about_quotes(error['input'])}"
