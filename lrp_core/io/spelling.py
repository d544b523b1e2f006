"""Comparing words however they were typed."""

import re
import unicodedata
from functools import lru_cache

_STROKES = str.maketrans("łøđ", "lod")


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Lower case, without accents or punctuation."""
    if not text.isascii():
        text = "".join(
            c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
        )
    return " ".join(re.sub(r"[\W_]+", " ", text.casefold()).split())


def unstroked(text: str) -> str:
    """Folded, and with the letters that have a stroke and no accent typed plainly too."""
    return fold(text).translate(_STROKES)
