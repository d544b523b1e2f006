"""A sheet or a text file as rows of cells, before anything is known about their meaning."""

import gc
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from string import ascii_uppercase
from typing import NamedTuple, TypeAlias

Cell: TypeAlias = str | float  # "" is an empty cell; text files have no numbers

MAX_COLUMNS = 16_384  # Excel's limit
TOP, SIDE, NO_HEADERS = "top", "side", "none"  # where a table's headers are
IGNORE = "ignore"  # in place of a column's role, or of what a table holds

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u200e\u200f\x1a\0"))
_WRAPPERS = tuple("=\"'“‘„«")
_FORMULA_STARTS = ("=", "+", "-", "@")
_QUOTED_NUMBER = re.compile(r"""["'“‘„«] ?([-+−]?[\d., ]*\d%?) ?["'”’“»]""")
_EXCEL_TEXT = re.compile(rf"""="(.*)"|'('*(?:[=+@\d-].*|{_QUOTED_NUMBER.pattern}))""")
_ERROR = re.compile(r"#(N/A|NV|NULL!|DIV/0!|[A-ZÄÖÜ¡¿]{3,9}[!?])")


class Uncomputed(str):
    """A formula that was saved without its value."""


class Formatted(float):
    """A number whose format shows a unit beside it, such as "£" or "days"."""

    unit = ""


class Percent(Formatted):
    """A number that is shown in per cent, as it is shown: 60 for 60%."""

    unit = "%"


class Merged(float):
    """The number of a merged cell, in the further cells that it covers."""


class Remark(NamedTuple):
    """A notice about how a file was read."""

    text: str
    serious: bool = False


class Mark(NamedTuple):
    """What the user says of a column, or of a row of assumptions. "" leaves it to the guess."""

    role: str = ""
    unit: str = ""


@dataclass(eq=False)
class Grid:
    """The rows that are not empty, of a sheet, a text file or a range of one."""

    file: str
    rows: list[list[Cell]]  # none is empty
    lines: list[int]
    sheet: str = ""
    separator: str = ""
    remarks: list[Remark] = field(default_factory=list)
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    verbatim: bool = False  # exported by this program, so nothing needs guessing
    part: str = ""  # the range, if it is not the whole sheet
    title: str = ""  # that is not among its rows
    left: int = 0  # the sheet's column at which that begins
    headers: str = ""  # TOP, SIDE or NO_HEADERS; with SIDE, the rows here are the sheet's columns
    marks: Mapping[str, Mark] = field(default_factory=dict)  # by header
    for_a_plan: bool = True  # growth and earliest years are looked for, also where not named

    @property
    def location(self) -> str:
        """Return the file, the sheet and the range, as messages name them."""
        sheet = f'sheet "{self.sheet}"' if self.file and self.sheet else self.sheet
        return ", ".join(filter(None, (self.file, sheet, self.part and f"cells {self.part}")))


@lru_cache(maxsize=MAX_COLUMNS)
def column_letters(index: int) -> str:
    """Return "A" for 0 and "AA" for 26."""
    return "" if index < 0 else column_letters(index // 26 - 1) + ascii_uppercase[index % 26]


@lru_cache(maxsize=MAX_COLUMNS)
def column_index(letters: str) -> int:
    """Return 0 for "A" and 26 for "AA"."""
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 8):
        raise ValueError("A cell reference names no column.")
    return sum(26**at * (ord(letter) - 64) for at, letter in enumerate(letters.upper()[::-1])) - 1


def filled(row: Sequence[Cell]) -> int:
    return len(row) - row.count("")


def first_text(row: Sequence[Cell]) -> str:
    return as_text(next(cell for cell in row if cell != ""))


def clean(text: str) -> str:
    """Return text without stray or invisible spaces, or the marks that make it text in Excel."""
    if text.isalnum() and text.isascii():
        return text
    if not text.isascii() or not text.isprintable():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text = " ".join(text.split())
    if text.startswith(_WRAPPERS):
        wrapped = _QUOTED_NUMBER.fullmatch(text) or _EXCEL_TEXT.fullmatch(text)
        return (wrapped[1] if wrapped[1] is not None else wrapped[2]) if wrapped else text
    return text


def marked_as_text(text: str) -> str:
    """Return text for a CSV file: no spreadsheet runs it, and `clean` gives it back."""
    marked = f"'{text}"
    if _QUOTED_NUMBER.fullmatch(marked) and text.startswith(_FORMULA_STARTS):
        return text  # such as -5', which can call nothing, and with a mark would be a number
    unwrapped = text.startswith(_WRAPPERS) and clean(text) != text and clean(marked) == text
    return marked if unwrapped or text.lstrip().startswith(_FORMULA_STARTS) else text


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return f"{cell:.15g}%" if isinstance(cell, Percent) else f"{cell:.15g}"


def is_error(cell: Cell) -> bool:
    """Return whether a cell is an error such as #REF!, or a formula without its value."""
    return isinstance(cell, Uncomputed) or (isinstance(cell, str) and bool(_ERROR.fullmatch(cell)))


@contextmanager
def gc_paused() -> Iterator[None]:
    """Pause the garbage collector, which would walk millions of cells again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
