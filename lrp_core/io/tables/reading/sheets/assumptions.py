"""Reads a sheet of assumptions: in each row a label, a value and perhaps a unit."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from lrp_core.io.sheet_names import PLACEHOLDER
from lrp_core.io.spelling import fold
from lrp_core.io.tables.cells.grid import IGNORE, Cell, Formatted, Grid, Mark, as_text
from lrp_core.io.tables.cells.numbers import proven_mark, read_number
from lrp_core.io.tables.marking.marked import marks_missing
from lrp_core.io.tables.reading.choices import DECIMAL_MARKS
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.assumption_labels import (
    FIGURES,
    UNIT_VALUE,
    key_of,
)
from lrp_core.io.tables.reading.language.cell_words import NO, NULL, YES
from lrp_core.io.tables.reading.language.unit_words import SYMBOL
from lrp_core.io.tables.reading.language.units import read_unit, split_figure
from lrp_core.io.tables.reading.language.words import Words
from lrp_core.io.tables.reading.layout import count_numbers
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.model.inputs.declaration import Value

_VALUE = Words("value, amount, figure, wert, valeur, valor, valore, waarde")
_UNIT = vocabulary.UNIT_OF_MEASURE | Words("einheit, unità, eenheid")
_OF_VALUE = re.compile(r"% of (\D{0,4}\d[\d.,]*)")


@dataclass(frozen=True)
class Assumption:
    """One row of a sheet of assumptions, before its units are converted."""

    key: str
    value: Value
    where: str
    label: str  # "" in an exported sheet, whose values need no conversion
    unit: str = ""  # from its own cell
    around: str = ""  # the unit that stands with the number, which wins
    given: str = ""  # the value and the unit, as they stand
    marked_unit: str = ""
    has_symbol: bool = False  # a letter in brackets is then no scale
    placeholder: bool = False


def is_exported(grid: Grid) -> bool:
    return bool(grid.rows) and grid.rows[0][0] == "Key" and {"Input", "Unit"} <= {*grid.rows[0]}


def assumption_rows(grid: Grid) -> Iterator[tuple[int, str, Cell, str, str]]:
    """Yield each row's line, label, value, unit and key, which is "" if the label is unknown."""
    exported, value_at, unit_at = is_exported(grid), None, _column_of_units(grid)
    for line, row in zip(grid.lines, grid.rows, strict=True):
        texts = [as_text(cell) for cell in row]
        first = next(at for at, text in enumerate(texts) if text)
        after = range(first + 1, len(row))
        if not exported and (named := [at for at in after if texts[at] in _VALUE]):
            value_at = named[0]
            unit_at = next((at for at in after if texts[at] in _UNIT), _column_of_units(grid))
            continue
        figures = (at for at in after if not exported and count_numbers(row[at : at + 1]))
        at = value_at or next(figures, first + 1)
        own_unit = unit_at or (None if value_at else at + 1)
        cell, unit = [*row, *[""] * (at + 1)][at], "".join(texts[own_unit:][:1]) if own_unit else ""
        # Without a header, a long text beside the value is a comment.
        unit = "" if own_unit == at or (not unit_at and len(unit.split()) > 6) else unit
        labels = [texts[left] for left in range(first, min(at, len(row))) if left != own_unit]
        label = next((text for text in labels[::-1] if key_of(text, "")), texts[first])
        key = key_of(
            label, f"{split_figure(cell, any_words=True)[1]} {unit}".strip(), grid.for_a_plan
        )
        if key or (cell != "" and (line != grid.lines[0] or count_numbers([cell]))):
            yield line, label, cell, unit, grid.marks.get(label, Mark()).role or key or ""


def read_assumptions(grid: Grid, log: Log) -> Iterator[Assumption]:
    """Yield the rows that are understood, and list the others."""
    exported, mark = is_exported(grid), DECIMAL_MARKS.get(log.choices.decimal or "", "")
    mark = mark or proven_mark(read_number(split_figure(c)[0]) for r in grid.rows for c in r[:8])
    rows = list(assumption_rows(grid))
    for label in marks_missing(grid.marks, [label for _, label, *_ in rows]):
        log.refuse(f'{grid.location} does not fit the mapping: it has no row "{label}".')
    symbols = sum(bool(SYMBOL.search(label)) for _, label, *_ in rows)
    for line, label, cell, unit, key in (row for row in rows if row[2] != ""):
        where, text, around = f"{grid.location}, line {line}", as_text(cell), ""
        # Words in place of a figure are likelier a note than a slip.
        worded = key in FIGURES and FIGURES[key].numeric and label != key and fold(text) not in NULL
        if key in ("", IGNORE) or (worded and text.replace(" ", "").isalpha()):
            why = "It has no figure." if key else "It is no assumption that we know."
            log.not_used(f'{where}: "{label}"', "" if key == IGNORE else why, Severity.MINOR)
            continue
        parsed: Value = None if fold(text) in NULL else text
        if parsed is not None and FIGURES[key].numeric:
            figure, around = split_figure(cell, any_words=True)
            if (number := read_number(figure)).ambiguous and not mark:
                log.refuse(f'{where}: "{cell}" is ambiguous.', "--decimal point or --decimal comma")
                continue
            parsed = text if math.isnan(number.value(mark)) else float(number.value(mark))
        if FIGURES[key].switch and (text in YES or text in NO):
            parsed = text in YES
        if exported:
            placeholder = grid.rows[grid.lines.index(line)][-1] == PLACEHOLDER
            yield Assumption(key, parsed, where, "", placeholder=placeholder)
            continue
        if worth := _OF_VALUE.search(f"{around} {unit}"):  # as in "20% of 900"
            figure, sign = split_figure(worth[1])
            yield Assumption(UNIT_VALUE, read_number(figure).value(mark), where, label, sign)
        shown = f"{text} {around}" if type(cell) is Formatted else text
        yield Assumption(
            *(key, parsed, where, label, unit, around),
            given=f"{shown} ({unit})" if around and unit else f"{shown} {unit}".strip(),
            marked_unit=grid.marks.get(label, Mark()).unit,
            has_symbol=symbols > 1 or key == "order_cost",
        )


def _column_of_units(grid: Grid) -> int | None:
    """Return the column whose cells are mostly units, whatever its header, or None."""
    rows, counts = [row for row in grid.rows[:100] if count_numbers(row)], {}
    for at in range(1, min(max(map(len, rows), default=0), 12)):
        texts = [text for row in rows if (text := "".join(map(as_text, row[at : at + 1])))]
        words = (text for text in texts if len(text.split()) < 8 and not count_numbers([text]))
        if any(count_numbers(row[at + 1 : at + 2]) for row in rows):  # labels may name units too
            words = (text for text in words if not key_of(text, ""))
        units = sum(bool(read_unit(text)) for text in words if len(text) > 1 or not text.isalpha())
        counts[at] = units if 2 * units >= len(texts) else 0
    return max(counts, key=counts.__getitem__) if any(counts.values()) else None
