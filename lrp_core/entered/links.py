"""The entries for a built-in data set as the query of a link."""

import base64
import json
import zlib
from collections.abc import Mapping
from typing import Any, NamedTuple
from urllib.parse import urlencode

from lrp_core.entered import keys
from lrp_core.entered.cells import EMPTY
from lrp_core.entered.checking import with_valid_entries
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import CUSTOMERS, OPTIONS, RANGE_KEYS, SITES, SUPPLIERS, column_key
from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_core.io.files import parse_json
from lrp_core.model.errors import InputError, unknown
from lrp_core.model.inputs.durations import in_periods
from lrp_core.model.inputs.parameters import (
    PARAMETERS,
    PER_SUPPLIER_KEYS,
    PRODUCTS,
    SERVED_BY,
    joined_key,
    split_key,
)
from lrp_core.model.inputs.validation import parse_parameter
from lrp_core.wording.numbers import clipped

DEFAULT_DATA_SET = "daskin49"
LONGEST_QUERY = 6000  # common proxies refuse a request line of over 8,000 characters
OWN_DATA = "own"  # stands for data that is not built in, and so is in no link
_LEFT_OUT = "left_out"  # how many entries did not fit
_PACKED = "edits"  # holds each entry that has no spelling of its own
_MOST_UNPACKED_BYTES = 1_000_000
_STATUS, _PINS = column_key(SITES, "status"), column_key(CUSTOMERS, SERVED_BY)
_FORCED = ("open", "closed")


class Link(NamedTuple):
    """The query of a link, and what did not fit into it."""

    query: dict[str, str]
    left_out: list[str]  # the keys of the entries that would make it too long


def write_link(inputs: Inputs) -> Link:
    """Return the link to these inputs. Whoever opens one that lacks a part is told so."""
    if not inputs.is_built_in:
        return Link({"data": OWN_DATA}, list(inputs.entries))
    left_out: list[str] = []
    while len(urlencode(query := _query(inputs))) > LONGEST_QUERY:
        gone = [max(inputs.entries, key=lambda key: len(json.dumps(inputs[key])))]
        if gone[0].startswith(SUPPLIERS):  # a part of their table may be no valid table
            gone = [key for key in inputs.entries if key.startswith(SUPPLIERS)]
        inputs, left_out = inputs.without(*gone), left_out + gone
    return Link(query | ({_LEFT_OUT: str(len(left_out))} if left_out else {}), left_out)


def read_link(query: Mapping[str, str]) -> tuple[Inputs, list[str]]:
    """Return the inputs with whatever is valid, and a message for each other part of the link."""
    problems, name = [], query.get("data", DEFAULT_DATA_SET)
    if name == OWN_DATA:
        problems.append(
            "This address is for data that was uploaded in another browser, or has expired. A link "
            "cannot carry such data: upload its saved scenario on the Saved page."
        )
    elif name not in DATA_SETS:
        problems.append(unknown("data set", name, DATA_SETS))
    if _LEFT_OUT in query:
        problems.append(
            "Some of the sender's edits were too long for this link, so the cost may differ from "
            "theirs. Ask for the saved scenario, and upload it on the Saved page."
        )
    inputs = Inputs(built_in(name if name in DATA_SETS else DEFAULT_DATA_SET))
    # A time such as "10 days" needs the period, and a supplier's values may need its row.
    for key in sorted(
        query, key=lambda key: (key != "period", key != "data_period", key != _PACKED)
    ):
        try:
            entries = _entries(inputs, key, query[key])
            inputs, faults = with_valid_entries(inputs, entries)
            reasons = list(faults.values())
            if key in keys.DRAW_KEYS and not faults and "yields" not in query:
                inputs = inputs.entering(yields=keys.DRAWN)
        except InputError as error:
            reasons = [error.problems[0]]
        except (ValueError, zlib.error):
            reasons = [
                "It is cut short or damaged." if key == _PACKED else "It is not a valid value."
            ]
        problems += [
            f'"{key}={clipped(query[key])}" in the link was not used. {r}' for r in reasons
        ]
    return inputs, problems


def _query(inputs: Inputs) -> dict[str, str]:
    query = {} if inputs.data.name == DEFAULT_DATA_SET else {"data": inputs.data.name}
    packed = {}
    for key, value in inputs.entries.items():
        if (spelled := _spelled(inputs, key, value)) is None:
            packed[key] = value
        else:
            query |= spelled
    if inputs.entries.keys() & keys.DRAW_KEYS:  # without it, a range means that yields are drawn
        query["yields"] = inputs["yields"]
    if packed:
        compressed = zlib.compress(json.dumps(packed, separators=(",", ":")).encode(), 9)
        query[_PACKED] = base64.urlsafe_b64encode(compressed).decode().rstrip("=")
    return query


def _spelled(inputs: Inputs, key: str, value: Any) -> dict[str, str] | None:
    """Return an entry in words that can be read and typed, if it has any."""
    table, column = keys.split_column_key(key)
    if key in RANGE_KEYS:
        return {key: "~".join(map(_text, value))}
    if isinstance(value, str) and value.casefold() in ("none", "null", ""):
        return None
    if not isinstance(value, list | dict):
        return {key: _text(value)}
    if isinstance(value, list) or not table or EMPTY in value.values():
        return None
    if key == _STATUS:
        sites = {word: [id_ for id_ in value if value[id_] == word] for word in _FORCED}
        return {word: ";".join(ids) for word, ids in sites.items() if ids}
    if key == _PINS:
        return {"pins": ";".join(f"{customer}~{site}" for customer, site in value.items())}
    if table == PRODUCTS or (table == SUPPLIERS and column in PER_SUPPLIER_KEYS):
        own = {joined_key(id_, column): _text(cell) for id_, cell in value.items()}
        return own if all(inputs.table_of_owner(each) == table for each in own) else None
    return None


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    return "none" if value is None else str(value).removesuffix(".0")


def _entries(inputs: Inputs, key: str, text: str) -> dict[str, Any]:
    """Return what one part of a link stands for. A part that is not ours stands for nothing."""
    owner, column = split_key(key)
    if key in PARAMETERS:
        return {key: parse_parameter(key, text)}
    if owner:
        value = in_periods({key: parse_parameter(key, text)}, inputs["period"])[key]
        table = inputs.table_of_owner(key) if column in PER_SUPPLIER_KEYS else PRODUCTS
        if not inputs.table(table):
            raise InputError(f"It names a {table.removesuffix('s')}, but the data set lists none.")
        cells = column_key(table, column)
        return {cells: {**inputs[cells], owner: value}}
    if key in _FORCED:
        if both := inputs[_STATUS].keys() & set(text.split(";")):
            raise InputError(f"A site cannot be forced both open and closed: {min(both)}.")
        return {_STATUS: {**inputs[_STATUS], **dict.fromkeys(text.split(";"), key)}}
    if key == "pins":
        return {_PINS: dict(pin.split("~") for pin in text.split(";"))}
    if key in RANGE_KEYS:
        return {key: [parse_parameter(RANGE_KEYS[key], end) for end in text.split("~")]}
    if key in OPTIONS and OPTIONS[key].kind not in (list, dict):
        kind = OPTIONS[key].kind
        return {key: text.casefold() == "true" if kind is bool else kind(text)}
    if key in OPTIONS or keys.split_column_key(key)[0]:
        raise InputError("Enter it on the page, and copy the link from there.")
    return _unpacked(text) if key == _PACKED else {}


def _unpacked(text: str) -> dict[str, Any]:
    stream = zlib.decompressobj()
    content = stream.decompress(base64.urlsafe_b64decode(text + "=="), _MOST_UNPACKED_BYTES)
    if not stream.eof or not isinstance(entries := parse_json(content.decode()), dict):
        raise ValueError(text)
    return entries
