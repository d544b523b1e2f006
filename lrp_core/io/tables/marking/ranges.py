"""Ranges of a sheet, as a spreadsheet writes them, and the cells inside and outside them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from lrp_core.io.tables.cells.grid import (
    MAX_COLUMNS,
    SIDE,
    Cell,
    Grid,
    column_index,
    column_letters,
    filled,
    first_text,
)
from lrp_core.model.errors import InputError
from lrp_core.wording.numbers import clipped

OPEN_END = 10**9  # in place of a last line, for a table that may grow
_RANGE = re.compile(r"([A-Z]{1,3})([1-9]\d{0,7}):([A-Z]{1,3})([1-9]\d{0,7})?")


class Range(NamedTuple):
    """A rectangle of cells, with both ends included. Lines count from 1, and columns from 0."""

    top: int = 0
    left: int = 0
    bottom: int = OPEN_END
    right: int = MAX_COLUMNS

    @classmethod
    def parse(cls, text: str) -> "Range":
        """Return the range that "B3:E40" names. "B3:E" has no last line, and "" is the sheet."""
        if not (bare := re.sub(r"[\s$]", "", text.upper())):
            return cls()
        if found := _RANGE.fullmatch(bare):
            top, bottom = sorted((int(found[2]), int(found[4] or OPEN_END)))
            left, right = sorted((column_index(found[1]), column_index(found[3])))
            return cls(top, left, bottom, right)
        raise InputError(
            f'"{clipped(text)}" is no range. Write it as B3:E40, or as B3:E to go down to the end '
            "of the table."
        )

    def __str__(self) -> str:
        if self == WHOLE:
            return ""
        last = "" if self.bottom == OPEN_END else self.bottom
        return f"{column_letters(self.left)}{self.top}:{column_letters(self.right)}{last}"

    def overlaps(self, other: "Range") -> bool:
        down = self.top <= other.bottom and other.top <= self.bottom
        return down and self.left <= other.right and other.left <= self.right


WHOLE = Range()


def cut(sheet: Grid, area: Range) -> Grid:
    """Return the cells of a sheet that lie in a range."""
    if area == WHOLE:
        return sheet
    first, last = bisect_left(sheet.lines, area.top), bisect_right(sheet.lines, area.bottom)
    rows = (row[area.left : area.right + 1] for row in sheet.rows[first:last])
    part = _with_rows(sheet, rows, sheet.lines[first:last])
    hidden = {column - area.left for column in sheet.hidden_columns}
    return replace(part, part=str(area), left=area.left, hidden_columns=hidden)


def outside(sheet: Grid, areas: Iterable[Range]) -> Grid:
    """Return a sheet with the cells of these ranges emptied."""
    rows = list(sheet.rows)
    for area in areas:
        for at in range(bisect_left(sheet.lines, area.top), bisect_right(sheet.lines, area.bottom)):
            after = rows[at][area.right + 1 :]
            gap: list[Cell] = [""] * (area.right + 1 - area.left) if after else []
            rows[at] = [*rows[at][: area.left], *gap, *after]
    return _with_rows(sheet, rows, sheet.lines)


def extent(grid: Grid) -> Range:
    """Return the smallest range that holds all of a grid's cells. It must have some."""
    columns = enumerate(zip_longest(*grid.rows, fillvalue=""), grid.left)
    used = [at for at, cells in columns if cells.count("") < len(cells)]
    return Range(grid.lines[0], used[0], grid.lines[-1], used[-1])


def adjoins(grid: Grid, area: Range) -> bool:
    """Return whether a part of a sheet has cells just below a range, or just to its right."""
    left, right = area.left - grid.left, area.right + 1 - grid.left
    return right >= 0 and any(
        filled(row[max(left, 0) : right] if line > area.bottom else row[right : right + 1])
        for line, row in zip(grid.lines, grid.rows, strict=True)
        if area.top <= line <= area.bottom + 1
    )


def title_above(sheet: Grid, area: Range) -> str:
    """Return the lone text just above a range, which may name its unit, or ""."""
    above = cut(sheet, area._replace(top=area.top - 2, bottom=area.top - 1)).rows
    return first_text(above[-1]) if above and filled(above[-1]) == 1 else ""


def turned(grid: Grid) -> Grid:
    """Return a grid whose headers are down the side, with its columns as rows.

    A line is then the number of a column. Titles above the table become its title.
    """
    first = next((at for at, row in enumerate(grid.rows) if filled(row) > 1), 0)
    rows = [list(cells) for cells in zip_longest(*grid.rows[first:], fillvalue="")]
    across = _with_rows(grid, rows, range(grid.left + 1, grid.left + 1 + len(rows)))
    hidden = {grid.left + column + 1 for column in grid.hidden_columns}
    title = " ".join([grid.title, *map(first_text, grid.rows[:first])]).strip()
    return replace(
        across, title=title, headers=SIDE, hidden_lines=hidden, hidden_columns=set(), separator=""
    )


def _with_rows(grid: Grid, rows: Iterable[list[Cell]], lines: Iterable[int]) -> Grid:
    kept = [(row, line) for row, line in zip(rows, lines, strict=True) if filled(row)]
    return replace(grid, rows=[row for row, _ in kept], lines=[line for _, line in kept])
