"""Finds the name of a product in a cell, in a list or in a header."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain

from lrp_core.io.tables.reading.ids import IdMatcher, loose_key
from lrp_core.io.tables.reading.interpretation import Products
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.words import mentions, without_brackets

_WORD = re.compile(r"[^\W_]+")
_SEPARATORS = ("\n", r"[;|]", ",", r"[/+&]| (?:and|und|et|y) ")  # the surest first
_LONGEST_NAME = 6  # words


class Names:
    """The different names among some texts, each in its first spelling."""

    def __init__(self, texts: Iterable[str], exact: bool = False) -> None:
        first: dict[str, str] = {}
        for text in filter(None, dict.fromkeys(texts)):
            first.setdefault(text if exact else loose_key(text), text)
        self.all = list(first.values())
        self._matcher = IdMatcher(self.all)

    def find(self, text: str) -> str | None:
        at = self._matcher.find(text)
        return None if at is None else self.all[at]

    def share(self, texts: Iterable[str]) -> float:
        """Return the share of the different texts that are one of the names."""
        return self._matcher.share(texts)

    def in_header(self, header: str) -> tuple[str, str] | None:
        """Return the longest name within a header and the rest of the header, or None."""
        if not self.all:
            return None
        for whole in (header, without_brackets(header)):
            if whole in header and (name := self.find(whole)):
                return name, header.replace(whole, "", 1).strip()
        words = list(_WORD.finditer(header[:200]))
        for length in range(min(len(words), _LONGEST_NAME), 0, -1):
            for first, last in zip(words, words[length - 1 :], strict=False):
                if name := self.find(header[first.start() : last.end()]):
                    rest = f"{header[: first.start()]} {header[last.end() :]}".replace("( )", "")
                    return name, " ".join(rest.split()).strip(" .:,_-")
        return None

    def in_list(self, text: str, level: int = 0) -> list[str]:
        """Return the entries of a list. A name stays whole, even if it holds a separator."""
        if not level and text.startswith(('["', "[]")) and not self.find(text):
            with suppress(ValueError):
                return list(map(str, json.loads(text)))
        if self.find(text) or level == len(_SEPARATORS):
            return [text]
        parts = filter(None, map(str.strip, re.split(_SEPARATORS[level], text)))
        return [entry for part in parts for entry in self.in_list(part, level + 1)]


def names_in_headers(headers: list[str]) -> list[str]:
    """Return the products that columns of demand stand for, as "Bulky" for "Bulky demand (t)"."""

    def is_general(word: str) -> bool:
        return mentions(word, vocabulary.DEMAND, vocabulary.AMOUNT, vocabulary.PERIOD)

    words = [re.split(r"[\s_]+", without_brackets(h.removesuffix(".demand"))) for h in headers]
    shared = {word for word in words[0] if is_general(word) and all(word in own for own in words)}
    names = [" ".join(w for w in own if w not in shared).strip(" .:,-") for own in words]
    return names if all(names) and len({*map(loose_key, names)}) == len(names) else headers


def articles_by_name(products: Products) -> dict[str, set[int]]:
    """Return the articles that each name stands for: one, or those of a family."""
    found: dict[str, set[int]] = {}
    for at, name in chain(enumerate(products.families), enumerate(products.names)):
        found.setdefault(name, set()).add(at)
    found.pop("", None)
    return found | {name: {at} for at, name in enumerate(products.articles)}
