"""Storing large values once each, as pieces that are named after their content.

The values are immutable, so a save has to encode only those that it has not met before. A piece is
JSON, an array in NumPy's .npy format, or the bytes of an uploaded file. No code is ever stored.
"""

import hashlib
import io
import json
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np

from lrp_core.model.arrays import Array

T = TypeVar("T")
Json = Any

_SMALL_ARRAY = 500  # shorter ones are written in place


class Encoded(NamedTuple):
    document: bytes
    new_pieces: dict[str, bytes]
    needed_pieces: set[str]


class _Piece(NamedTuple):
    value: Any  # held, so that no other object gets its id
    name: str
    parts: list["_Piece"]


class PieceWriter:
    """Encodes documents, and remembers the pieces of the last so that the next costs less."""

    def __init__(self) -> None:
        self._known: dict[int, _Piece] = {}
        self._new: dict[str, bytes] = {}
        self._used: list[_Piece] = []  # by the document or piece that is being written

    def encode(self, value: T, write: Callable[[T, "PieceWriter"], Json]) -> Encoded:
        """Return the document that `write` makes of a value, with its pieces."""
        self._new, self._used = {}, []
        document = _to_json(write(value, self))
        self._known = {}
        while self._used:
            if id((piece := self._used.pop()).value) not in self._known:
                self._known[id(piece.value)] = piece
                self._used += piece.parts
        new, self._new = self._new, {}
        return Encoded(document, new, {piece.name for piece in self._known.values()})

    def piece(self, value: T | None, write: Callable[[T, "PieceWriter"], Json]) -> str | None:
        """Store a value as a piece of JSON, and return its name. None stays None."""
        return None if value is None else self._store(value, lambda: _to_json(write(value, self)))

    def binary(self, content: bytes) -> str:
        """Store bytes as a piece, and return its name."""
        return self._store(content, lambda: content)

    def array(self, array: Array | None) -> Json:
        """Return a small array's values, or a reference to the piece of a large one."""
        if array is None:
            return None
        if array.ndim == 1 and array.size < _SMALL_ARRAY:
            return {"type": array.dtype.str, "values": array.tolist()}
        return {"npy": self._store(array, lambda: _to_npy(array))}

    def _store(self, value: object, content_of: Callable[[], bytes]) -> str:
        if id(value) not in self._known:
            outer, self._used = self._used, []
            content = content_of()
            name = hashlib.sha256(content).hexdigest()
            self._known[id(value)], self._new[name] = _Piece(value, name, self._used), content
            self._used = outer
        self._used.append(piece := self._known[id(value)])
        return piece.name


class PieceReader:
    """Decodes each piece once, so that values that were shared are shared again."""

    def __init__(
        self, contents: Mapping[str, bytes], parse: Callable[[bytes], Json] = json.loads
    ) -> None:
        self._contents, self._parse = contents, parse
        self._values: dict[str, Any] = {}

    def piece(self, name: str, read: Callable[[Json, "PieceReader"], T]) -> T:
        """Return the value that `read` makes of a piece of JSON."""
        if name not in self._values:
            self._values[name] = read(self._parse(self._contents[name]), self)
        return self._values[name]

    def optional(self, name: str | None, read: Callable[[Json, "PieceReader"], T]) -> T | None:
        """Return the value of a piece, or None for no piece."""
        return None if name is None else self.piece(name, read)

    def binary(self, name: str) -> bytes:
        """Return the bytes of a piece."""
        return self._contents[name]

    def array(self, stored: Json) -> Any:
        """Return the read-only array that `PieceWriter.array` stored, or None."""
        if stored is None:
            return None
        if "npy" in stored:
            array = np.load(io.BytesIO(self._contents[stored["npy"]]), allow_pickle=False)
        else:
            array = np.array(stored["values"], stored["type"])
        array.flags.writeable = False
        return array


def _to_json(value: Json) -> bytes:
    return json.dumps(value, separators=(",", ":"), default=_plain_number).encode()


def _plain_number(value: object) -> Json:
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"{type(value).__name__} has no layout in lrp_ui/state/storage.")


def _to_npy(array: Array) -> bytes:
    np.save(buffer := io.BytesIO(), array, allow_pickle=False)
    return buffer.getvalue()
