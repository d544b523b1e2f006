"""Normalises text, so that words compare equal however they were typed."""

import re
import unicodedata
from functools import lru_cache

_STROKES = str.maketrans("łøđ", "lod")


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Return the text in lower case, without accents or punctuation."""
    if not text.isascii():
        text = "".join(
            c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
        )
    return " ".join(re.sub(r"[\W_]+", " ", text.casefold()).split())


def fold_strokes(text: str) -> str:
    """Return the folded text with ł, ø and đ as plain letters, which `fold` leaves alone."""
    return fold(text).translate(_STROKES)
