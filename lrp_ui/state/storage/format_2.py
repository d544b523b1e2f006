"""Translating the JSON of formats 1 and 2 into that of format 3.

Those formats wrapped each value in a tag: the name that its class had, or a word such as "tuple".
The tags and fields here describe released files, so they must not follow a rename in the code.
"""

import json
from collections.abc import Callable, Mapping
from functools import partial

from lrp_ui.state.storage.pieces import Json, PieceReader

_GA_DEFAULTS = {"random_start": False}  # the other settings default to null
# The fields that early files lack.
_ADDED: dict[str, dict[str, Json]] = {
    "Choices": {"sheets": {}, "rows": {}, "answers": {}, "encoding": None},
    "Design": {"sources": None, "routes": None},
    "Draft": {"confirmed": [], "of_suppliers": {}},
    "Intake": {"corrects": "", "earlier": None, "left_behind": []},
    "Outage": {"takeovers": [], "fill_rate": None, "unpriced_demand": 0.0},
    "Places": {"facts": {}},
    "Result": {"entered": {}},
    "Scenario": {
        "placeholders": [],
        "suppliers": None,
        "supplier_distances": None,
        "geocoders": [],
    },
}
_RENAMED = {
    "DataSet": {"intake": "import"},
    "Design": {"opened": "open_sites", "assigned": "assignments", "sources": "suppliers"},
    "Desk": {"findings": "studies", "choices": "widgets", "intake": "import", "replaced": "undo"},
    "Result": {"milestones": "replay"},
    "Scenario": {"_parameters": "parameters", "distance_table": "distances"},
}
_PROGRESS = ("step", "seconds", "best_cost", "mean_cost", "lower_bound", "fraction")


def translating_reader(contents: Mapping[str, bytes]) -> PieceReader:
    """Return a reader that gives the pieces of an earlier file in the layout of format 3."""
    return PieceReader(contents, partial(_parse, contents))


def _parse(contents: Mapping[str, bytes], content: bytes) -> Json:
    return _untagged(json.loads(content), contents)


def _untagged(tagged: Json, contents: Mapping[str, bytes]) -> Json:
    if isinstance(tagged, list):
        return [_untagged(item, contents) for item in tagged]
    if not isinstance(tagged, dict):
        return tagged
    ((tag, inner),) = tagged.items()
    if tag in _CONTAINERS:
        return _CONTAINERS[tag](_untagged(inner, contents))
    fields = _ADDED.get(tag, {}) | {name: _untagged(v, contents) for name, v in inner.items()}
    fields = {_RENAMED.get(tag, {}).get(name, name): value for name, value in fields.items()}
    if tag == "Result":  # its scenario and design were a piece of their own
        fields |= _parse(contents, contents[fields.pop("evaluation")])
    return _RESHAPED[tag](fields) if tag in _RESHAPED else fields


def _mapping(pairs: Json) -> Json:
    """Return an object if the keys are text, and otherwise the pairs."""
    return dict(pairs) if all(isinstance(key, str) for key, _ in pairs) else pairs


def _document(fields: Json) -> Json:
    if "data_sets" in fields:  # format 1 has none
        fields["data_sets"] = list(fields["data_sets"].values())
    return fields


def _study(fields: Json) -> Json:
    if "question" not in fields:  # format 1 called it "inputs", and stored no others
        fields |= {"question": fields["inputs"], "inputs": None}
    question, solver = fields["question"]
    return fields | {"question": question, "solver": solver}


def _solver(fields: Json) -> Json:
    settings = fields.pop("settings")
    return fields | settings


def _ga_settings(fields: Json) -> Json:
    return {key: value for key, value in fields.items() if value != _GA_DEFAULTS.get(key)}


_CONTAINERS: dict[str, Callable[[Json], Json]] = {
    "array": lambda name: {"npy": name},
    "bytes": str,
    "dict": _mapping,
    "numbers": lambda inner: {"type": inner[0], "values": inner[1]},
    "path": str,
    "piece": str,
    "tuple": list,
}
_RESHAPED: dict[str, Callable[[Json], Json]] = {
    "Desk": _document,
    "Finding": _study,
    "GASettings": _ga_settings,
    "Progress": lambda fields: [fields[name] for name in _PROGRESS],
    "Solver": _solver,
}
