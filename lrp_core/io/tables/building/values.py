"""Parses a table's cells as numbers, and reports every fault by line and column."""

import math
from collections.abc import Sequence

import numpy as np

from lrp_core.io.tables.cells.grid import Cell, Merged, Uncomputed, as_text, is_error
from lrp_core.io.tables.cells.numbers import read_degrees, read_number
from lrp_core.io.tables.reading.language.cell_words import BLANKS, NULL
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.declaration import Parameter
from lrp_core.model.inputs.validation import expected
from lrp_core.wording.numbers import clipped

_MAX_FAULTS = 1000  # for one column
_UNCOMPUTED = "has no value yet. Open the workbook in Excel, let it calculate, and save it"


def numbers(
    table: Table,
    headers: Sequence[str],
    field: Parameter,
    mark: str,
    log: Log,
    required: bool = False,
) -> Array:
    """Return an array with a column for each header.

    Blank and faulty cells are NaN, and "none" is infinity.
    """
    cells = set().union(*(table.columns[header] for header in headers))
    degrees = field.unit == "°"
    parsed = {c: read_degrees(c) if degrees else read_number(c).value(mark) for c in cells}
    faulty = set()
    for cell, value in parsed.items():
        if not field.minimum <= value <= field.maximum:
            text = as_text(cell)
            endless = text in NULL or text == "∞" or (value, field.key) == (-1, "distance")
            null = field.null_means and endless
            blank = text.casefold() in BLANKS or (degrees and text == "#N/A")
            parsed[cell] = math.inf if null else math.nan
            if not null and (required or not blank):
                faulty.add(cell)
    if faulty:
        _report(table, headers, faulty, f"{field.key} must be {expected(field)}", log)
    values = np.empty((len(table), len(headers)))
    for at, header in enumerate(headers):
        values[:, at] = np.fromiter(map(parsed.get, table.columns[header]), float, len(table))
        _check_merged(table, header, field, log)
    return values


def check_labels(table: Table, header: str, log: Log) -> None:
    """Report each error cell in a column of names."""
    if faulty := {cell for cell in set(table.columns[header]) if is_error(cell)}:
        _report(table, [header], faulty, "", log)


def _fault(cell: Cell, rule: str) -> str:
    """Return what is wrong with a cell: its error, or else the rule that it breaks."""
    if isinstance(cell, Uncomputed):
        return f"the formula {clipped(cell, 30)} {_UNCOMPUTED}"
    if is_error(cell):
        return f"the cell holds the error {cell}. Mend its formula, or type the value"
    given = f'not "{clipped(as_text(cell))}"' if cell != "" else "but the cell is empty"
    return f"{rule}, {given}"


def _report(table: Table, headers: Sequence[str], faulty: set[Cell], rule: str, log: Log) -> None:
    found = [(row, h) for h in headers for row, c in enumerate(table.columns[h]) if c in faulty]
    for row, header in sorted(found, key=lambda at: at[0])[:_MAX_FAULTS]:
        log.refuse(f"{table.where(row, header)}: {_fault(table.columns[header][row], rule)}.")


def _check_merged(table: Table, header: str, field: Parameter, log: Log) -> None:
    if table.grid.separator or Merged not in set(map(type, table.columns[header])):
        return
    row = next(row for row, cell in enumerate(table.columns[header]) if isinstance(cell, Merged))
    start = f"{table.where(row, header)}: the cell is merged with others"
    if field.key == "demand":
        log.refuse(f"{start}, so its demand could be for each row or for all. Unmerge them.")
    else:
        severity = Severity.MINOR if field.unit == "°" else Severity.SERIOUS
        log.note(f"{start}; each of them gets the whole figure.", severity)
