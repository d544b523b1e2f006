"""A table that the user has marked, and how it is found again in a later file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lrp_core.io.spelling import fold
from lrp_core.io.tables.cells.grid import Grid, Mark, as_text
from lrp_core.io.tables.marking.ranges import OPEN_END, WHOLE, Range, cut

_FIRST_CELLS = 3


@dataclass(frozen=True)
class MarkedTable:
    """Where a table is, what it holds, and what its columns mean."""

    holds: str  # a kind of table, IGNORE, or "" for our guess
    sheet: str = ""
    area: Range = WHOLE
    file: str = "customers"  # the kind of table that its file was given for
    begins: tuple[str, ...] = ()  # its first cells, by which it is found if it has moved
    headers: str = ""
    columns: Mapping[str, Mark] = field(default_factory=dict)


def first_cells(sheet: Grid, area: Range) -> tuple[str, ...]:
    """Return the texts with which a range begins."""
    top = sheet if area == WHOLE else cut(sheet, area._replace(bottom=area.top))
    return tuple(as_text(cell) for row in top.rows[:1] for cell in row[:_FIRST_CELLS])


def find_again(table: MarkedTable, sheets: Sequence[Grid]) -> tuple[Grid, Range] | None:
    """Return the sheet and the range at which a marked table now stands, or None.

    Next month's file may have renamed the sheet, or a longer table may have pushed this one down.
    """
    for sheet in (sheet for sheet in sheets if fold(sheet.sheet) == fold(table.sheet)):
        return sheet, _moved(table, sheet) or table.area
    found = [(sheet, area) for sheet in sheets if (area := _moved(table, sheet))]
    # Under another title too, its headers still tell.
    found = found or [(sheet, table.area) for sheet in sheets if _has_headers(table, sheet)]
    if len(sheets) == 1 and not found and not table.sheet:
        return sheets[0], table.area
    return found[0] if len(found) == 1 else None


def _has_headers(table: MarkedTable, sheet: Grid) -> bool:
    texts = {as_text(cell) for row in cut(sheet, table.area).rows[:40] for cell in row}
    return 2 * len(texts & table.columns.keys()) > len(table.columns)


def _moved(table: MarkedTable, sheet: Grid) -> Range | None:
    """Return the nearest range of a sheet that begins as the table did, or None."""
    area, wanted = table.area, list(table.begins)
    if not any(wanted):
        return None
    if first_cells(sheet, area) == table.begins:
        return area
    if area == WHOLE:
        return None
    lead = next(at for at, text in enumerate(wanted) if text)
    shifts = [
        (line - area.top, column - lead - area.left)
        for line, row in zip(sheet.lines, sheet.rows, strict=True)
        if wanted[lead] in row
        for column in range(lead, len(row))
        if list(map(as_text, row[column - lead : column - lead + len(wanted)])) == wanted
    ]
    if not shifts:
        return None
    down, across = min(shifts, key=lambda shift: (abs(shift[1]), abs(shift[0])))
    bottom = area.bottom if area.bottom == OPEN_END else area.bottom + down
    return Range(area.top + down, area.left + across, bottom, area.right + across)
