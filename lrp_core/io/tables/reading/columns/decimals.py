"""Decides whether 1.234 is about one or about a thousand."""

import re
from collections.abc import Sequence

from lrp_core.io.tables.cells.numbers import MARK_NAMES, proven_mark, read_number
from lrp_core.io.tables.reading.choices import DECIMAL, DECIMAL_MARKS
from lrp_core.io.tables.reading.language.units import split_figure
from lrp_core.io.tables.reading.log import Decision, Log, Severity
from lrp_core.io.tables.reading.table import Table

_THREE_DIGITS = re.compile(r"\d[.,，．]\d{3}(?!\d)")
MARK_LABELS = {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}


def decimal_mark(table: Table, headers: Sequence[str], log: Log) -> str:
    """Return the decimal mark of columns that hold one kind of number.

    It matters only for the cells that could be read either way.
    """
    if log.choices.decimal:
        return DECIMAL_MARKS[log.choices.decimal]
    texts = [c for c in set().union(*(table.columns[h] for h in headers)) if isinstance(c, str)]
    if not _THREE_DIGITS.search(" ".join(texts)):
        return "."
    numbers = {text: read_number(split_figure(text)[0]) for text in texts}
    ambiguous = {text for text, number in numbers.items() if number.ambiguous}
    if (mark := proven_mark(numbers.values())) or not ambiguous:
        return mark or "."
    places = ((row, h) for h in headers for row, c in enumerate(table.columns[h]) if c in ambiguous)
    row, header = min(places)
    cell, top = str(table.columns[header][row]), table.grid.rows[:300]
    mark = proven_mark(read_number(each) for cells in top for each in cells[:100])
    if not mark and table.grid.separator == ",":  # commas between cells leave only the point
        mark = "."
    start, number = f'{table.where(row, header)}: "{cell}"', numbers[cell]
    if not mark:
        severity = Severity.OPEN
        remark = f"{start} could be {number.point:.12g} or {number.comma:.12g}."
    else:
        plain = mark == "." and "," not in cell
        likely = plain and not all(n.ambiguous or n.point % 1 == 0 for n in numbers.values())
        severity = Severity.NONE if likely else Severity.SERIOUS if plain else Severity.MINOR
        taking = f"taking the {MARK_NAMES[mark]} as the decimal mark"
        remark = f"{start} was read as {number.value(mark):.12g}, {taking}."
    name = MARK_NAMES.get(mark, "")
    log.record(Decision("Decimal mark", MARK_LABELS, name, severity, remark, flag=DECIMAL))
    return mark or "."
