"""A sheet or a text file as rows of cells, before anything is known about their meaning."""

import csv
import io
import itertools
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypeAlias

from lrp_core.io.files import File, decode
from lrp_core.model.errors import InputError

Cell: TypeAlias = str | float  # "" is an empty cell; only workbooks have numbers

_SEPARATORS = "\t;|,"  # in order of trust: a comma may be a decimal mark
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\u200e\u200f\x1a\0"))
_EXCEL_TEXT = re.compile(r'="(.*)"|\'([=+@\d-].*)')


@dataclass(eq=False)
class Grid:
    place: str  # the file, and the sheet if any, for messages
    rows: list[list[Cell]]  # none is empty
    lines: list[int]
    sheet: str = ""
    separator: str = ""
    notices: list[str] = field(default_factory=list)


def clean(text: str) -> str:
    """Text without stray or invisible spaces, or the marks that keep Excel from converting it."""
    if not text.isascii() or not text.isprintable():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text = " ".join(text.split())
    if text.startswith(("=", "'")) and (wrapped := _EXCEL_TEXT.fullmatch(text)):
        return wrapped[1] or wrapped[2] or ""
    return text


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def text_grid(file: File, encoding: str | None, most_lines: int | None) -> Grid:
    text, guessed = decode(file.content, encoding)
    text = re.sub("\r*\n|\r", "\n", text) if "\r" in text else text
    if most_lines is not None and text.count("\n") > most_lines:
        filled = re.finditer(r"^[\s,;|\"]*+[^\n]", text, re.MULTILINE)
        if next(itertools.islice(filled, most_lines, None), None):
            raise InputError(
                f"The table has more than {most_lines:,} rows, which is over the limit."
            )
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    if declared:
        text = "\n" + text[declared.end() :]
    separator = declared[1] if declared else _separator(text)
    if separator == " ":
        text = re.sub(r"(?m)^ +| +$", "", text)
    grid = Grid(file.name, [], [], separator=separator)
    if guessed:
        grid.notices.append(
            f"{file.name} is not UTF-8, so it was read as {guessed}. If names look wrong, "
            "name the encoding (--encoding) or save the file as UTF-8."
        )
    # Cached, so that the many equal cells of a large matrix share one string.
    cleaned = lru_cache(maxsize=200_000)(clean)
    reader, line = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_swallowed_rows(c, separator) for c in cells):
                raise csv.Error
            row: list[Cell] = [cleaned(cell) for cell in cells]
            if any(row):
                grid.rows.append(row)
                grid.lines.append(line)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {line}: a quotation mark opens here and is not closed.") from None
    return grid


def _swallowed_rows(cell: str, separator: str) -> bool:
    return "\n" in cell and all(part.count(separator) >= 2 for part in cell.split("\n")[1:] if part)


def _separator(text: str) -> str:
    """The most trusted separator that gives most lines the same number of cells."""
    lines = [line for line in text[:500_000].split("\n")[:300] if line.strip()]
    agreeing = {}
    for separator in (*_SEPARATORS, " "):
        try:
            rows = csv.reader(
                map(str.rstrip, lines) if separator == " " else lines,
                delimiter=separator,
                skipinitialspace=True,
            )
            widths = Counter(len(row) for row in rows if len(row) > 1 + (separator == " "))
        except csv.Error:
            widths = Counter()
        agreeing[separator] = max(widths.values(), default=0)
    best = max(agreeing[separator] for separator in _SEPARATORS)
    if best <= len(lines) / 2 and agreeing[" "] >= 0.8 * len(lines) and re.search(r" -?\d", text):
        return " "
    return next((s for s in _SEPARATORS if best and agreeing[s] >= 0.7 * best), ",")
