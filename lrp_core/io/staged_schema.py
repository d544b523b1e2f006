"""The keys and types in the file of saved futures, and in that of a saved plan."""

from functools import cache
from typing import Any

from pydantic_core import SchemaValidator, ValidationError
from pydantic_core import core_schema as schema

from lrp_core.io.saved_file import FUTURES
from lrp_core.model.errors import InputError


def validated(document: dict[str, Any]) -> dict[str, Any]:
    """Return the known keys of such a file. Raises InputError for the first that is faulty."""
    try:
        return _validator(document["kind"]).validate_python(document)
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}.") from None


def _record(**fields: schema.CoreSchema) -> schema.CoreSchema:
    return schema.typed_dict_schema({k: schema.typed_dict_field(v) for k, v in fields.items()})


@cache
def _validator(kind: str) -> SchemaValidator:
    many, maybe, by_id = schema.list_schema, schema.nullable_schema, schema.dict_schema
    text, whole, flag = schema.str_schema(), schema.int_schema(ge=0), schema.bool_schema()
    number = schema.float_schema(ge=0, allow_inf_nan=False)
    cost = schema.float_schema(allow_inf_nan=False)  # selling sites can make it negative
    by_product = schema.union_schema([text, by_id(text, maybe(text))])
    search = {
        "method": text,
        "seed": whole,
        "lower_bound": cost,
        "solve_seconds": number,
        "cut_short": flag,
        "notices": many(text),
    }
    design = _record(
        open_sites=many(text),
        assignments=by_id(text, maybe(by_product)),
        suppliers=by_id(text, by_product),
        sizes=by_id(text, text),
        **search,
    )
    cell = _record(cost=maybe(cost), failure=text, proven=flag)
    unchanged = _record(
        cost=maybe(cost),
        has_room=maybe(flag),
        overfull=flag,
        breaches=many(text),
        doubts=many(text),
    )
    own = (
        {"weights": many(number), "best": many(design), "cells": many(many(cell))}
        if kind == FUTURES
        else {"doing_nothing": many(unchanged)}
    )
    step = schema.tuple_schema([whole, number, maybe(cost), maybe(cost), cost, number])
    return SchemaValidator(
        _record(
            name=text,
            checksum=text,
            scenarios=many(by_id(text), min_length=1),
            designs=many(design),
            history=many(step),
            entered=by_id(text),
            **search,
            **own,
        )
    )
