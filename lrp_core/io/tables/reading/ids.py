"""Matches the ids in one table to the rows of another."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence

from lrp_core.io.spelling import fold

# From strict to loose. Spreadsheets strip the zeros from 01103.
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    str.casefold,
    lambda text: fold(text).lstrip("0"),
)
_SAMPLE = 2000


class IdMatcher:
    """Finds a row by any of its labels, in the strictest spelling that fits exactly one."""

    def __init__(self, *labels: Sequence[str | None]) -> None:
        self._labels = labels
        self._indexes: dict[tuple[int, int], dict[str, int | None]] = {}

    def find(self, text: str) -> int | None:
        """Return the position of the row that a text names, or None."""
        for level, spelling in enumerate(_SPELLINGS):
            spelled = spelling(text)
            for which in range(len(self._labels)):
                if (level, which) not in self._indexes:
                    self._indexes[level, which] = _index(self._labels[which], spelling)
                if (found := self._indexes[level, which].get(spelled)) is not None:
                    return found
        return None

    def share(self, texts: Iterable[str]) -> float:
        """Return the share of the different texts that name a row."""
        unique = list(dict.fromkeys(filter(None, texts)))[:_SAMPLE]
        return sum(self.find(text) is not None for text in unique) / max(len(unique), 1)


def loose_key(text: str) -> str:
    """Return a key that is the same for "Nord", "NORD" and "Nord.", but not for "A+" and "A-"."""
    plain = text if text.isascii() else unicodedata.normalize("NFKC", text)
    return plain.casefold().strip(" *_`").rstrip(" .,;:")


def _index(labels: Sequence[str | None], spelling: Callable[[str], str]) -> dict[str, int | None]:
    index: dict[str, int | None] = {}
    for position, label in enumerate(labels):
        if spelled := spelling(label or ""):
            index[spelled] = None if spelled in index else position
    return index
