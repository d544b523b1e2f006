"""Reads a sheet of assumptions: in each row a label, a value and perhaps a unit."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from lrp_core.io.sheet_names import PLACEHOLDER
from lrp_core.io.spelling import fold
from lrp_core.io.tables.cells.grid import Cell, Grid, Percent, as_text
from lrp_core.io.tables.cells.numbers import is_number, proven_mark, read_number
from lrp_core.io.tables.reading.choices import DECIMAL_MARKS
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.assumption_labels import key_of
from lrp_core.io.tables.reading.language.cell_words import NULL
from lrp_core.io.tables.reading.language.words import Words
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import SETTINGS

_NUMBER_IN_TEXT = re.compile(r"(\D{0,4}?)(-?\d(?:[\d.,'’ ]*\d)?)(.*)")
_VALUE = Words("value, amount, figure, wert, valeur, valor, valore, waarde")
_UNIT = vocabulary.UNIT_OF_MEASURE | Words("einheit, unità, eenheid")


@dataclass(frozen=True)
class Assumption:
    """One row of a sheet of assumptions, before its units are converted."""

    key: str
    value: Value
    where: str
    label: str
    unit: str = ""  # from its own cell, and from around the number
    placeholder: bool = False


def is_exported(grid: Grid) -> bool:
    """Return whether this is an exported sheet of inputs, whose values need no conversion."""
    return bool(grid.rows) and grid.rows[0][0] == "Key" and {"Input", "Unit"} <= {*grid.rows[0]}


def read_assumptions(grid: Grid, log: Log) -> Iterator[Assumption]:
    """Yield the rows that are understood, and warn of the others."""
    exported, mark = is_exported(grid), DECIMAL_MARKS.get(log.choices.decimal or "", "")
    mark = mark or proven_mark(read_number(cell) for row in grid.rows for cell in row[:8])
    columns: tuple[int, int | None] | None = None
    for line, row in zip(grid.lines, grid.rows, strict=True):
        if not exported and (header := _header(row)):
            columns = header
            continue
        where = f"{grid.location}, line {line}"
        label, cell, unit = _split(row, columns)
        if (key := key_of(label, unit)) is None or cell == "":
            is_heading = key is None and cell == ""
            if not is_heading and (line != grid.lines[0] or is_number(cell)):
                what = "has no value" if key else "is no assumption that we know"
                log.note(f'{where}: "{label}" {what}, so it was not used.', Severity.SERIOUS)
            continue
        text, around = as_text(cell), "%" if isinstance(cell, Percent) else ""
        value: Value = None if fold(text) in NULL else text
        if value is not None and (key not in SETTINGS or SETTINGS[key].numeric):
            if found := isinstance(cell, str) and _NUMBER_IN_TEXT.fullmatch(text):
                before, after = found[1], found[3]
                cell, around = (cell if is_number(cell) else found[2]), f"{before} {after}"
            number = read_number(cell)
            if number.ambiguous and not mark:
                log.refuse(f'{where}: "{cell}" is ambiguous. Enter it as a number, not as text.')
                continue
            value = text if math.isnan(number.value(mark)) else float(number.value(mark))
        if exported:
            yield Assumption(
                key=key, value=value, where=where, label=key, placeholder=row[-1] == PLACEHOLDER
            )
        else:
            yield Assumption(
                key=key, value=value, where=where, label=label, unit=f"{around} {unit}".strip()
            )


def _header(row: list[Cell]) -> tuple[int, int | None] | None:
    """Return the columns of the values and of the units, if this row names them."""
    texts = [as_text(cell) for cell in row]
    value = next((at for at, text in enumerate(texts) if at and text in _VALUE), None)
    unit = next((at for at, text in enumerate(texts) if at and text in _UNIT), None)
    return None if value is None else (value, unit)


def _split(row: list[Cell], columns: tuple[int, int | None] | None) -> tuple[str, Cell, str]:
    """Return a row's label, value and unit."""
    first = next(at for at, cell in enumerate(row) if cell != "")
    value_at, unit_at = columns or (first + 1, first + 2)
    cells = [*row, *[""] * (max(value_at, unit_at or 0) + 1)]
    labels = [as_text(cells[at]) for at in range(first, max(value_at, first + 1)) if at != unit_at]
    label = next((text for text in labels[::-1] if key_of(text, "")), as_text(row[first]))
    unit = "" if unit_at is None else as_text(cells[unit_at])
    # Without a header, a long text beside the value is a comment.
    return label, cells[value_at], unit if columns or len(unit.split()) <= 6 else ""
