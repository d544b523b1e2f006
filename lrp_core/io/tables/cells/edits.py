"""Changes made by hand to the cells of a file."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

from lrp_core.io.tables.cells.grid import Cell, Grid, clean

# For each line: the text typed in some columns, or None if it was deleted.
Edits: TypeAlias = Mapping[int, Mapping[int, str] | None]


def edited(grid: Grid, edits: Edits) -> Grid:
    """Return the grid with the edits applied.

    Rows keep their line numbers, and an unknown line is a new row.
    """
    if not edits:
        return grid
    numeric = {at for row in grid.rows[:200] for at, c in enumerate(row) if isinstance(c, float)}
    rows = dict(zip(grid.lines, grid.rows, strict=False))
    for line, typed in edits.items():
        row = rows[line] = [] if typed is None else list(rows.get(line, ()))
        for column, text in (typed or {}).items():
            row += [""] * (column + 1 - len(row))
            row[column] = _cell(text, column in numeric)
    lines = [line for line in sorted(rows) if rows[line].count("") < len(rows[line])]
    return replace(grid, rows=[rows[line] for line in lines], lines=lines)


def _cell(text: str, numeric: bool) -> Cell:
    """Return typed text as a cell.

    A numeric column is shown with decimal points, so a point typed there is the decimal mark.
    """
    text = clean(text)
    if numeric and text[:1].isdigit() and "_" not in text:
        with suppress(ValueError):
            return float(text)
    return text
