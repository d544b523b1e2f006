"""A desk as JSON, in pieces that are named after their content.

Large values never change, so each becomes a piece once and is shared by all that refer to it.
Only the types listed here can be stored, and no code is ever read from a file. Their tags and field
names are the stored format; a field that is added needs a default.
"""

import hashlib
import io
import json
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from lrp_core.analysis.batch import Solver
from lrp_core.analysis.failures import Moments
from lrp_core.analysis.outage import Outage
from lrp_core.analysis.sweep import SweepPoint
from lrp_core.analysis.tornado import Swing
from lrp_core.analysis.worth import Shortcut
from lrp_core.classroom.paper import Experiment, Published
from lrp_core.entered.inputs import Inputs
from lrp_core.io.files import File
from lrp_core.io.geocoding.query import Query
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.model.evaluator import Design, Evaluation, evaluate_design
from lrp_core.model.inputs.places import Places
from lrp_core.model.random_yields import YieldRanges
from lrp_core.model.result import Progress, Result
from lrp_core.model.routes import Route
from lrp_core.model.scenario import Scenario
from lrp_core.routing.study import RouteStudy
from lrp_core.solvers.settings import GASettings
from lrp_ui.state.data_sets import DataSet
from lrp_ui.state.desk import Desk, Finding, Replaced
from lrp_ui.state.intake import Intake
from lrp_ui.state.runs import Run

_PIECES = (Evaluation, File, Finding, Inputs, Places, Result, Run, Scenario)
_RECORDS = (
    *_PIECES,
    *(Choices, DataSet, Design, Desk, Experiment, GASettings, Intake, Moments, Outage, Progress),
    *(Published, Query, Replaced, Route, RouteStudy, Shortcut, Solver, SweepPoint, Swing),
    YieldRanges,
)
_MAKERS: dict[str, Callable[..., Any]] = {kind.__name__: kind for kind in _RECORDS}
_MAKERS["Evaluation"] = evaluate_design  # a cost is never taken on trust
_PLAIN = (type(None), bool, int, float, str)
_SMALL_ARRAY = 500


class Piece(NamedTuple):
    value: Any  # held, so that its id stays its own
    name: str
    parts: list["Piece"]


class Encoder:
    """Remembers the pieces of its last document, so that the next costs only what is new."""

    def __init__(self) -> None:
        self._known: dict[int, Piece] = {}
        self._new: dict[str, bytes] = {}

    def encode(self, desk: Desk) -> tuple[bytes, dict[str, bytes], set[str]]:
        """The document, the new pieces, and the names of all that it needs."""
        self._new, used = {}, list[Piece]()
        document = _json(self._encoded(desk, used))
        self._known = {}
        while used:
            if id((piece := used.pop()).value) not in self._known:
                self._known[id(piece.value)] = piece
                used += piece.parts
        new, self._new = self._new, {}
        return document, new, {piece.name for piece in self._known.values()}

    def _encoded(self, value: Any, used: list[Piece]) -> Any:
        if isinstance(value, _PLAIN):
            return value
        if isinstance(value, np.ndarray) and value.ndim == 1 and value.size < _SMALL_ARRAY:
            return {"numbers": [value.dtype.str, value.tolist()]}
        if isinstance(value, (*_PIECES, bytes, np.ndarray)):
            used.append(piece := self._known.get(id(value)) or self._piece(value))
            kind = "bytes" if isinstance(value, bytes) else "piece"
            return {"array" if isinstance(value, np.ndarray) else kind: piece.name}
        if isinstance(value, _RECORDS):
            return self._record(value, used)
        if isinstance(value, np.generic):
            return value.item()
        if isinstance(value, Path):
            return {"path": str(value)}
        # Copied first, since the page may be changing it.
        if isinstance(value, dict):
            pairs = list(value.items())
            return {"dict": [[self._encoded(part, used) for part in pair] for pair in pairs]}
        if type(value) not in (list, tuple):
            raise TypeError(f"{type(value).__name__} is not among the types that can be kept.")
        items = [self._encoded(item, used) for item in list(value)]
        return items if isinstance(value, list) else {"tuple": items}

    def _record(self, value: Any, used: list[Piece]) -> dict[str, Any]:
        if isinstance(value, Evaluation):
            names = ["scenario", "design"]
        elif is_dataclass(value):
            names = [field.name for field in fields(value) if field.init]
        else:
            names = value._fields
        return {type(value).__name__: {n: self._encoded(getattr(value, n), used) for n in names}}

    def _piece(self, value: Any) -> Piece:
        parts: list[Piece] = []
        if isinstance(value, np.ndarray):
            np.save(buffer := io.BytesIO(), value, allow_pickle=False)
            content = buffer.getvalue()
        else:
            content = value if isinstance(value, bytes) else _json(self._record(value, parts))
        piece = self._known[id(value)] = Piece(value, hashlib.sha256(content).hexdigest(), parts)
        self._new[piece.name] = content
        return piece


def decode(
    document: bytes, content_of: Callable[[str], bytes], earlier: Mapping[str, Callable[..., Any]]
) -> Desk:
    """`earlier` makes the records that had other fields in the document's format."""
    made: dict[str, Any] = {}
    makers = {**_MAKERS, **earlier}

    def revive(tagged: Any) -> Any:
        if isinstance(tagged, list):
            return [revive(item) for item in tagged]
        if not isinstance(tagged, dict):
            return tagged
        ((tag, inner),) = tagged.items()
        if tag in makers:
            return makers[tag](**{name: revive(value) for name, value in inner.items()})
        if tag == "piece" and inner not in made:
            made[inner] = revive(json.loads(content_of(inner)))
        return plain[tag](inner)

    plain: dict[str, Callable[[Any], Any]] = {
        "piece": made.__getitem__,
        "bytes": content_of,
        "array": lambda name: _frozen(np.load(io.BytesIO(content_of(name)), allow_pickle=False)),
        "numbers": lambda inner: _frozen(np.array(inner[1], inner[0])),
        "path": Path,
        "dict": lambda inner: dict(revive(inner)),
        "tuple": lambda inner: tuple(revive(inner)),
    }
    return revive(json.loads(document))


def _json(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def _frozen(array: Any) -> Any:
    array.flags.writeable = False
    return array
