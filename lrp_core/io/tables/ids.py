"""Matching the ids in one table to the rows of another."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from lrp_core.io.tables.vocabulary import fold

# From strict to loose. Spreadsheets strip the zeros from 01103.
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    str.casefold,
    lambda text: fold(text).lstrip("0"),
)


class IdMatcher:
    """Finds a row by its id or name, in the strictest spelling that fits exactly one."""

    def __init__(self, rows: Sequence[Mapping[str, Any]]) -> None:
        self._rows = rows
        self._indexes: dict[tuple[int, str], dict[str, int | None]] = {}

    def find(self, text: str) -> int | None:
        for level, spelling in enumerate(_SPELLINGS):
            for key in ("id", "name"):
                if (level, key) not in self._indexes:
                    self._indexes[level, key] = self._index(spelling, key)
                if (found := self._indexes[level, key].get(spelling(text))) is not None:
                    return found
        return None

    def share(self, texts: Sequence[str]) -> float:
        unique = set(texts)
        return sum(self.find(text) is not None for text in unique) / max(len(unique), 1)

    def _index(self, spelling: Callable[[str], str], key: str) -> dict[str, int | None]:
        index: dict[str, int | None] = {}
        for position, row in enumerate(self._rows):
            if spelled := spelling(row.get(key) or ""):
                index[spelled] = None if spelled in index else position
        return index
