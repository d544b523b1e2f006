"""A table by column, with the line that each row came from."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lrp_core.io.spelling import fold
from lrp_core.io.tables.cells.grid import SIDE, Cell, Grid, Mark, as_text, column_letters
from lrp_core.model.arrays import Array


@dataclass(frozen=True, eq=False)
class Table:
    """The data rows of a grid, as cells by header."""

    grid: Grid
    columns: Mapping[str, Sequence[Cell]]
    lines: Sequence[int]
    positions: Mapping[str, int]  # of the columns in the grid
    has_header: bool = True
    units: Mapping[str, str] = field(default_factory=dict)  # from a row below the header
    title: str = ""  # the text above the header
    joined: Mapping[str, "Table"] = field(default_factory=dict)  # where a looked-up column is from
    marks: Mapping[str, Mark] = field(default_factory=dict)  # the user's, by header

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def location(self) -> str:
        return self.grid.location

    @property
    def headers(self) -> list[str]:
        return list(self.columns)

    def described(self, header: str) -> str:
        """Return a header with its unit. A made-up header such as "Column 3" counts as ""."""
        made_up = f"Column {self.grid.left + self.positions.get(header, -1) + 1}"
        text = "" if header == made_up else header
        return f"{text} ({self.units[header]})" if header in self.units else text

    def unit_text(self, header: str) -> str:
        """Return the text that names a column's unit: the user's mark, or else its header."""
        return self.marks.get(header, Mark()).unit or self.described(header)

    def texts(self, header: str) -> list[str]:
        return [cell if type(cell) is str else as_text(cell) for cell in self.columns[header]]

    def where(self, row: int, header: str | None = None) -> str:
        """Return the file, line and column of a cell, as messages name them."""
        table = self.joined.get(header or "", self)
        line, across = f"line {table.lines[row]}", "column"
        if table.grid.headers == SIDE:
            line, across = f"column {column_letters(table.lines[row] - 1)}", "row"
        return f"{table.location}, {line}" + (f', {across} "{header}"' if header else "")

    def only(self, rows: Sequence[int] | Array) -> "Table":
        """Return a table of only these rows."""
        rows = np.asarray(rows, int).tolist()
        columns = {header: [cells[row] for row in rows] for header, cells in self.columns.items()}
        joined = {header: table.only(rows) for header, table in self.joined.items()}
        lines = [self.lines[row] for row in rows]
        return replace(self, columns=columns, lines=lines, joined=joined)

    def find_header(self, wanted: str) -> str | None:
        """Return the header with this exact name, this name in any case, or this number."""
        if wanted in self.columns:
            return wanted
        matches = [h for h in self.columns if fold(h) == fold(wanted) or h == f"Column {wanted}"]
        if wanted.isdecimal() and 0 < int(wanted[:9]) <= len(self.columns):
            matches.append(self.headers[int(wanted) - 1])
        return matches[0] if matches else None


def distinct(names: list[str]) -> list[str]:
    """Return the names with repeats numbered, as in "Name (2)", avoiding any name in use."""
    taken, uses, result = set(names), Counter[str](), []
    if len(taken) == len(names):
        return list(names)
    for name in names:
        uses[name] += 1
        unique = name
        while uses[name] > 1 and unique in taken:
            unique = f"{name} ({uses[name]})"
            uses[name] += unique in taken
        taken.add(unique)
        result.append(unique)
    return result
