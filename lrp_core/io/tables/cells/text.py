"""Reads a text file as a grid: CSV with any separator, or a Markdown table."""

import csv
import io
import itertools
import re
from collections import Counter
from functools import lru_cache

from lrp_core.io.files import File, decode
from lrp_core.io.tables.cells.grid import Cell, Grid, Remark, clean
from lrp_core.model.errors import InputError

MAX_LINES = 2_000_000

_SEPARATORS = "\t;|,"  # in order of trust: a comma may be a decimal mark
_MARKDOWN_RULE = re.compile(r"^(?=.*\|)[ |]*:?--+:? *(\| *:?--+:? *)*\|? *$", re.MULTILINE)


def text_grid(file: File, encoding: str | None) -> Grid:
    text, guessed = decode(file.content, encoding)
    text = re.sub("\r+\n", "\n", text) if "\r\r\n" in text else text.replace("\r\n", "\n")
    text = _without_markdown(text.replace("\r", "\n"))
    filled = re.finditer(r"^[\s,;|\"]*+[^\n]", text, re.MULTILINE)
    if text.count("\n") > MAX_LINES and next(itertools.islice(filled, MAX_LINES, None), None):
        raise InputError(f"The table has more than {MAX_LINES:,} rows, which is over the limit.")
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)
    if declared:
        text = "\n" + text[declared.end() :]
    separator = declared[1] if declared else _separator(text)
    if separator == " ":
        text = re.sub(r"(?m)^ +| +$", "", text)
    grid = Grid(file.name, [], [], separator=separator)
    if guessed:
        advice = "If names look wrong, name the encoding (--encoding) or save the file as UTF-8."
        remark = f"{file.name} is not UTF-8, so it was read as {guessed}. {advice}"
        grid.remarks.append(Remark(remark))
    # Cached, so that the many equal cells of a large matrix share one string.
    cleaned = lru_cache(maxsize=200_000)(clean)
    reader, line = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_spans_rows(c, separator) for c in cells):
                raise csv.Error
            row: list[Cell] = list(map(cleaned, cells))
            if any(row):
                grid.rows.append(row)
                grid.lines.append(line)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {line}: a quotation mark opens here and is not closed.") from None
    return grid


def _spans_rows(cell: str, separator: str) -> bool:
    """Return whether a quoted cell seems to hold whole rows, as after an unclosed quote."""
    return "\n" in cell and all(part.count(separator) >= 2 for part in cell.split("\n")[1:] if part)


def _separator(text: str) -> str:
    """Return the most trusted separator that gives most lines the same number of cells."""
    lines = [line for line in text[:500_000].split("\n")[:300] if line.strip()]
    agreeing = {}
    for separator in (*_SEPARATORS, " "):
        stripped = map(str.rstrip, lines) if separator == " " else lines
        try:
            rows = csv.reader(stripped, delimiter=separator, skipinitialspace=True)
            widths = Counter(len(row) for row in rows if len(row) > 1 + (separator == " "))
        except csv.Error:
            widths = Counter()
        agreeing[separator] = max(widths.values(), default=0)
    best = max(agreeing[separator] for separator in _SEPARATORS)
    if best <= len(lines) / 2 and agreeing[" "] >= 0.8 * len(lines) and re.search(r" -?\d", text):
        return " "
    return next((s for s in _SEPARATORS if best and agreeing[s] >= 0.7 * best), ",")


def _without_markdown(text: str) -> str:
    """Remove a Markdown table's rule and outer bars. Lines keep their numbers."""
    if not _MARKDOWN_RULE.search(text[:20_000]):
        return text
    return re.sub(r"(?m)^ *\||\| *$", "", _MARKDOWN_RULE.sub("", text))
