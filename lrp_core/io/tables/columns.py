"""Reading a table's cells as checked numbers, with every fault noted by line and column."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lrp_core.io.tables.grid import Cell, as_text
from lrp_core.io.tables.numbers import MARK_NAMES, proven_mark, read_degrees, read_number
from lrp_core.io.tables.table import Table
from lrp_core.io.tables.vocabulary import BLANKS, NULL_WORDS, fold
from lrp_core.model.arrays import Array
from lrp_core.model.parameters import Parameter
from lrp_core.model.validation import expected
from lrp_core.model.wording import clipped, exact

_MOST_FAULTS = 1000  # for one column


@dataclass
class Findings:
    """What an import assumed, and what stops it."""

    notices: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


class NumberReader:
    """Blank cells come back as NaN, and words such as "none" as infinity."""

    def __init__(self, table: Table, decimal: str | None, findings: Findings) -> None:
        self._table, self._findings, self._decimal = table, findings, decimal
        sample = (cell for row in table.rows[:300] for cell in row[:100])
        self._table_mark = proven_mark(map(read_number, sample))

    def column(self, header: str, field: Parameter, required: bool = False) -> Array:
        return self.block([header], field, required)[:, 0]

    def block(self, headers: Sequence[str], field: Parameter, required: bool = False) -> Array:
        """Columns that hold one kind of number, and so share their decimal mark."""
        table = self._table
        position = {header: at for at, header in enumerate(table.headers)}
        columns = [position[header] for header in headers]
        cells = {row[column] for row in table.rows for column in columns}
        if field.unit == "°":
            parsed = {cell: read_degrees(cell) for cell in cells}
        else:
            parsed = self._numbers(cells, columns)
        faulty = set()
        for cell, value in parsed.items():
            if field.minimum <= value <= field.maximum:
                continue
            text = as_text(cell)
            if field.null_means and (fold(text) in NULL_WORDS or text == "∞"):
                parsed[cell] = math.inf
                continue
            parsed[cell] = math.nan
            if required or text.casefold() not in BLANKS:
                faulty.add(cell)
        if faulty:
            self._report(faulty, columns, field)
        values = (parsed[row[column]] for row in table.rows for column in columns)
        return np.fromiter(values, float).reshape(len(table.rows), len(columns))

    def _numbers(self, cells: set[Cell], columns: list[int]) -> dict[Cell, float]:
        readings = {cell: read_number(cell) for cell in cells}
        mark = self._decimal or proven_mark(readings.values())
        if not mark and any(reading.ambiguous for reading in readings.values()):
            row, column, cell = next(
                (row, column, cells[column])
                for row, cells in enumerate(self._table.rows)
                for column in columns
                if readings[cells[column]].ambiguous
            )
            where, reading = self._table.where(row, self._table.headers[column]), readings[cell]
            # Commas between cells leave only the point as a decimal mark.
            mark = self._table_mark or ("." if self._table.separator == "," else "")
            if not mark:
                self._findings.problems.append(
                    f'{where}: "{cell}" could be {reading.point:.12g} or {reading.comma:.12g}. '
                    "Say which decimal mark the file uses (--decimal point or --decimal comma)."
                )
            elif (
                mark == ","
                or "," in str(cell)
                or all(r.ambiguous or r.point % 1 == 0 for r in readings.values())
            ):
                self._findings.notices.append(
                    f'{where}: "{cell}" was read as {exact(reading.value(mark)).replace(",", "")}, '
                    f"taking the {MARK_NAMES[mark]} as the decimal mark (--decimal changes it)."
                )
        return {cell: reading.value(mark) for cell, reading in readings.items()}

    def _report(self, faulty: set[Cell], columns: list[int], field: Parameter) -> None:
        table, left = self._table, _MOST_FAULTS
        for row, cells in enumerate(table.rows):
            for column in columns:
                if cells[column] in faulty:
                    text = clipped(as_text(cells[column]))
                    found = f'not "{text}"' if text else "but the cell is empty"
                    where = table.where(row, table.headers[column])
                    self._findings.problems.append(
                        f"{where}: {field.key} must be {expected(field)}, {found}."
                    )
                    left -= 1
            if left <= 0:
                return
