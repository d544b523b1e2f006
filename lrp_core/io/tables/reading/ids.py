"""Matches the ids in one table to the rows of another."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from lrp_core.io.geocoding.regions import region_key, region_names, states_named
from lrp_core.io.spelling import fold
from lrp_core.model.arrays import Array

UNMATCHED = -1  # in place of a position among the customers or the sites
_Spelling = Callable[[str], str]
# From strict to loose. Spreadsheets strip the zeros from 01103.
_SPELLINGS: tuple[_Spelling, ...] = (str, str.casefold, lambda text: fold(text).lstrip("0"))
_SAMPLE = 300


class IdMatcher:
    """Finds a row by any of its labels, in the strictest spelling that fits exactly one."""

    def __init__(self, *labels: Sequence[str | None]) -> None:
        self._labels = labels
        self._indexes: dict[int, list[dict[str, int | None]]] = {}

    def find(self, text: str) -> int | None:
        """Return the position of the row that a text names, or None."""
        for level, spelling in enumerate(_SPELLINGS):
            if level not in self._indexes:
                self._indexes[level] = [_index(labels, spelling) for labels in self._labels]
            spelled, indexes = spelling(text), self._indexes[level]
            for index in indexes:
                if (found := index.get(spelled)) is not None:
                    return found
        rows = {index.get(other) for other in _respelled(spelled) for index in indexes} - {None}
        return rows.pop() if len(rows) == 1 else None

    def positions(self, texts: Sequence[str]) -> Array:
        """Return the position of the row that each text names, or `UNMATCHED`."""
        found = {text: UNMATCHED if (at := self.find(text)) is None else at for text in set(texts)}
        return np.array([found[text] for text in texts], int)

    def share(self, texts: Iterable[str]) -> float:
        """Return the share of the different texts that name a row."""
        unique = list(dict.fromkeys(filter(None, texts)))
        unique = unique[:: 1 + len(unique) // _SAMPLE]
        return sum(self.find(text) is not None for text in unique) / max(len(unique), 1)


def loose_key(text: str) -> str:
    """Return a key that is the same for "Nord", "NORD" and "Nord.", but not for "A+" and "A-"."""
    plain = text if text.isascii() else unicodedata.normalize("NFKC", text)
    return plain.casefold().strip(" *_`").rstrip(" .,;:")


def _respelled(folded: str) -> Iterator[str]:
    """Yield a text with each name of the state that ends it: "toledo oh" for "toledo ohio"."""
    words = folded.rsplit(" ", 3) if folded.rpartition(" ")[2].isalpha() else []
    for at in range(1, len(words)):
        names = [name for it in states_named(" ".join(words[at:])) for name in region_names(it)]
        yield from (" ".join((*words[:at], key(n))) for n in names for key in (fold, region_key))


def _index(labels: Sequence[str | None], spelling: _Spelling) -> dict[str, int | None]:
    index: dict[str, int | None] = {}
    for position, label in enumerate(labels):
        if spelled := spelling(label or ""):
            index[spelled] = None if spelled in index else position
    return index
