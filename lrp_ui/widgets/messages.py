"""Showing the core's messages, which quote users' text, where Streamlit expects Markdown."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import streamlit as st

from lrp_core.model.errors import InfeasibleError, InputError
from lrp_core.model.inputs.parameters import PARAMETERS
from lrp_core.model.inputs.wording import Wording

_MOST_LISTED = 200
_KEY = "|".join(key for key in PARAMETERS if "_" in key)
_KEYS = re.compile(
    rf'(?P<quoted>"[^"]*")| \((?:{_KEY})(?:, (?:{_KEY}))*\)|\b(?P<key>{_KEY})\b(?!\.\w)'
)
# Emoji codes, addresses and arrows are converted even when escaped; a word joiner breaks them up.
_CONVERTED = re.compile(r":(?=[\w+/-]+[:/])|www(?=\.)|@|<(?=[-=])|-(?=[->])|[>~](?==)", re.I)


def plain(text: str) -> str:
    """Return Markdown that shows exactly this text."""
    joined = _CONVERTED.sub(lambda found: found[0] + "\u2060", " ".join(text.split()))
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", joined)


def with_labels(message: str, wording: Wording | None = None) -> str:
    """Return a message with the inputs' labels in place of their keys, except within quotes."""

    def label(found: re.Match[str]) -> str:
        if found["key"]:
            return (wording or Wording()).name(found["key"])
        return found["quoted"] or ""

    return _KEYS.sub(label, message)


def bullets(lines: Sequence[str]) -> str:
    """Return lines of plain text as a Markdown list, or one line as it is."""
    if len(lines) == 1:
        return plain(lines[0])
    rest = [f"… and {len(lines) - _MOST_LISTED:,} more."] if len(lines) > _MOST_LISTED else []
    return "\n".join(f"- {plain(line)}" for line in (*lines[:_MOST_LISTED], *rest))


def show_error(error: Exception) -> None:
    """Show an error, with a line for each of its problems."""
    if isinstance(error, MemoryError):
        lines: Sequence[str] = ["There is not enough memory. Use fewer candidate sites."]
    else:
        lines = error.problems if isinstance(error, InputError) else [str(error)]
    st.error(bullets([with_labels(line) for line in lines]), icon=":material/error:")


@contextmanager
def reporting() -> Iterator[None]:
    """End the block with a message, not a traceback, on an error that the user can mend."""
    try:
        yield
    except (InputError, InfeasibleError, MemoryError) as error:
        show_error(error)
