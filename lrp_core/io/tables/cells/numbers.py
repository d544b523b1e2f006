"""Parses numbers as people type them: either decimal mark, thousands marks, units and degrees."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from lrp_core.io.tables.cells.grid import Cell

_DECORATION = re.compile(
    r"^(?:[$€£¥₹]|USD|EUR|GBP|CHF|R\$) ?| ?(?:[$€£¥₹%]|USD|EUR|GBP|CHF|km|mi|miles|min|zł|kr)$",
    re.I,
)
_SPACED = re.compile(r"\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?")
_GROUPED = {
    ".": re.compile(r"[1-9]\d{0,2}(?:,\d{2})*(?:,\d{3})+(?:\.\d*)?"),  # with India's lakh and crore
    ",": re.compile(r"[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_PLAIN = re.compile(r"(?:\d+([.,])?\d*|([.,])\d+)(?:[eE][+-]?\d+)?")
_PART = r"(\d+(?:[.,]\d+)?)"
_DEGREES = re.compile(
    rf"([NSEW+-])? ?{_PART} ?[°º]?"
    rf"(?:(?<=[°º ]) ?{_PART} ?['′’]?"
    rf"(?:(?<=['′’ ]) ?{_PART} ?(?:[\"″”]|''|′′)?)?)? ?([NSEW])?",
    re.I,
)
_ACCOUNTING_NEGATIVE = re.compile(r"\(([\d.,]+)\)|([\d.,]+)-")
_TO_ASCII = {ord("−"): "-", ord("–"): "-"} | {0xFEE0 + code: chr(code) for code in range(33, 127)}
MARK_NAMES = {".": "point", ",": "comma"}


class Number(NamedTuple):
    """A cell's value under a decimal point and under a decimal comma; NaN where impossible."""

    point: float
    comma: float

    @property
    def mark(self) -> str:
        """Return the decimal mark that this cell proves, or ""."""
        if math.isnan(self.point) == math.isnan(self.comma):
            return ""
        return "," if math.isnan(self.point) else "."

    @property
    def ambiguous(self) -> bool:
        return self.point != self.comma and not (math.isnan(self.point) or math.isnan(self.comma))

    def value(self, mark: str) -> float:
        """Return the value under the mark that the cell proves, or else under `mark`."""
        return self.comma if (self.mark or mark) == "," else self.point


def read_number(cell: Cell) -> Number:
    """Parse a cell under both decimal marks."""
    if not isinstance(cell, str):
        return Number(cell, cell)
    whole, point, decimals = cell.partition(".")
    if cell.isascii() and (whole + decimals).isdigit() and len(decimals) != 3:  # most cells
        return Number(float(cell), math.nan if point else float(cell))
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-")
    sign = 1
    if not text[:1].isdigit() or not text[-1].isdigit():
        text = _DECORATION.sub("", text)
        if signed := re.fullmatch(r"[-–] ?(.+)|\((.+)\)|(.+)-", text):
            sign, text = -1, _DECORATION.sub("", signed[1] or signed[2] or signed[3])
        text = text.removeprefix("+")
    spaced = _SPACED.fullmatch(text)
    text = re.sub("[ '’]", "", text) if spaced else text
    plain, values = _PLAIN.fullmatch(text), []
    for mark, grouping in ((".", ","), (",", ".")):
        if plain and (plain[1] or plain[2] or mark) == mark:
            values.append(sign * float(text.replace(",", ".")))
        elif not spaced and _GROUPED[mark].fullmatch(text):
            values.append(sign * float(text.replace(grouping, "").replace(",", ".")))
        else:
            values.append(math.nan)
    return Number(*values)


def read_degrees(cell: Cell) -> float:
    """Parse decimal degrees, or degrees, minutes and seconds; return NaN for anything else.

    A lone point or comma is always the decimal mark.
    """
    if not isinstance(cell, str):
        return cell
    text = cell if cell.isascii() else cell.translate(_TO_ASCII)
    if text.endswith((")", "-")) and (accounting := _ACCOUNTING_NEGATIVE.fullmatch(text)):
        text = f"-{accounting[1] or accounting[2]}"
    try:
        return float(text.replace(",", ".")) if "_" not in text else math.nan
    except ValueError:
        match = _DEGREES.fullmatch(text)
    if not match or (match[1] and match[5]):
        return math.nan
    whole, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups("0")[1:4])
    if minutes >= 60 or seconds > 60:
        return math.nan
    negative = (match[1] or match[5] or "+").upper() in "SW-"
    return (whole + minutes / 60 + seconds / 3600) * (-1 if negative else 1)


def is_number(cell: Cell) -> bool:
    return not math.isnan(read_number(cell).value("."))


def proven_mark(numbers: Iterable[Number]) -> str:
    """Return the decimal mark if some cells prove it and none proves the other, or else ""."""
    marks = {number.mark for number in numbers} - {""}
    return marks.pop() if len(marks) == 1 else ""
