"""Word lists, and the search for their words in a header or a cell."""

import re
from functools import lru_cache

from lrp_core.io.spelling import fold

BRACKETS = re.compile(r"[(\[（](.*?)[)\]）]")
_ENDINGS = ("", "s", "es", "e", "en", "n", "er")
_LONGEST_PHRASE = 3


@lru_cache(maxsize=8192)
def split_words(text: str) -> str:
    """Return the folded text, with "annualDemand2024" and "annual_demand" split into words."""
    return fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z\d])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text))


def without_brackets(header: str) -> str:
    """Return a header without what is in brackets, which is usually a unit."""
    return BRACKETS.sub(" ", header).strip() or header


class Words:
    """A list of words, given as text with commas between them.

    A word marked with * is also found inside compounds, and so is any word in an East Asian script.
    """

    def __init__(self, text: str) -> None:
        self._text = text
        entries = [(fold(entry), "*" in entry) for entry in text.split(",") if entry.strip()]
        self._stems = [word for word, marked in entries if marked or word[0] > "\u0e00"]
        self._forms = {
            word.replace(" ", "") + ending
            for word, _ in entries
            for ending in (_ENDINGS if len(word) > 3 else ("",))
        }

    def __or__(self, other: "Words") -> "Words":
        return Words(f"{self._text}, {other._text}")

    def __contains__(self, text: str) -> bool:
        """Return whether the whole text is one of the words."""
        return fold(text).replace(" ", "") in self._forms

    def within(self, text: str) -> bool:
        """Return whether any of the words occurs within the text."""
        folded = split_words(text[:200])
        return not self._forms.isdisjoint(_phrases(folded)) or any(s in folded for s in self._stems)

    def among(self, texts: set[str]) -> set[str]:
        """Return the texts within which any of the words occurs."""
        # One pass over all their letters rules most sets out, far sooner than a search of each.
        letters = fold(" ".join(texts)).replace(" ", "")
        return set(filter(self.within, texts)) if any(f in letters for f in self._forms) else set()


@lru_cache(maxsize=8192)
def _phrases(folded: str) -> frozenset[str]:
    words = folded.split()
    spans = ((at, at + n) for at in range(len(words)) for n in range(1, _LONGEST_PHRASE + 1))
    return frozenset("".join(words[start:end]) for start, end in spans)


def mentions(text: str, *lists: Words) -> bool:
    """Return whether the text holds a word of any of the lists."""
    return any(words.within(text) for words in lists)
