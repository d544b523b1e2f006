"""A table that the user has marked, and how it is found again in a later file."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field

from lrp_core.io.spelling import fold
from lrp_core.io.tables.cells.grid import IGNORE, Grid, Mark, as_text, filled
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


def place_marks(
    marks: Sequence[MarkedTable], files: Mapping[str, Sequence[Grid]]
) -> tuple[list[tuple[Grid, Range, MarkedTable]], list[str]]:
    """Return the sheet and the range at which each marked table now stands, and those missing.

    Next month's file may have renamed the sheet, or a longer table may have pushed this one down.
    """
    placed, faults = [], []
    for mark in marks:
        sheets = files.get(mark.file, ())
        taken = {fold(other.sheet) for other in marks if other.file == mark.file}
        same = [sheet for sheet in sheets if fold(sheet.sheet) == fold(mark.sheet)]
        others = [sheet for sheet in sheets if fold(sheet.sheet) not in taken]
        found = [(sheet, _moved(mark, sheet) or mark.area) for sheet in same]
        found = found or [(sheet, area) for sheet in others if (area := _moved(mark, sheet))]
        if not (found or mark.sheet):
            found = [(sheet, mark.area) for sheet in sheets]
        if len(found) == 1:
            placed.append((*found[0], mark))
        elif mark.holds not in ("", IGNORE) and sheets:
            faults.append(f'{sheets[0].file} has no sheet "{mark.sheet}", which the mapping names.')
        elif mark.holds not in ("", IGNORE):
            faults.append(f"The mapping is for a separate file of {mark.file} too. Add that file.")
    return placed, faults


def closed(
    sheet: Grid, area: Range, others: Sequence[Range], next_table: Callable[[Grid], int | None]
) -> Range:
    """Return a range with a last line. An open one ends before the next table, marked or not."""
    if area == WHOLE or area.bottom != OPEN_END:
        return area
    below = (other.top - 1 for other in others if other.top > area.top and other.overlaps(area))
    grid = cut(sheet, area._replace(bottom=min(below, default=OPEN_END)))
    following = next_table(grid) or OPEN_END
    return area._replace(bottom=max((n for n in grid.lines if n < following), default=area.top))


def marks_for(marks: Mapping[str, Mark], headers: Collection[str]) -> dict[str, Mark]:
    """Return the marks by these headers, which may differ from theirs in case and punctuation."""
    by_fold = {fold(header): header for header in headers}
    found = (
        (key if key in headers else by_fold.get(fold(key)), mark) for key, mark in marks.items()
    )
    return {header: mark for header, mark in found if header}


def marks_missing(marks: Mapping[str, Mark], headers: Collection[str]) -> list[str]:
    """Return the headers that have a role in the marks, and are not among these."""
    there = set(map(fold, headers))
    return [
        h for h, mark in marks.items() if mark.role not in ("", IGNORE) and fold(h) not in there
    ]


def _by_headers(table: MarkedTable, sheet: Grid) -> Range | None:
    """Return the range under whose first titles a table's headers stand, or None."""
    area = table.area
    grid = sheet if area == WHOLE else cut(sheet, area._replace(top=0, bottom=OPEN_END))
    for at, row in enumerate(grid.rows[: 40 if area == WHOLE else None]):
        if 2 * len(table.columns.keys() & row) > len(table.columns):
            while (
                at and filled(grid.rows[at - 1]) == 1 and grid.lines[at - 1] == grid.lines[at] - 1
            ):
                at -= 1
            return area if area == WHOLE else _shifted(area, grid.lines[at] - area.top, 0)
    return None


def _shifted(area: Range, down: int, across: int) -> Range:
    bottom = area.bottom if area.bottom == OPEN_END else area.bottom + down
    return Range(area.top + down, area.left + across, bottom, area.right + across)


def _moved(table: MarkedTable, sheet: Grid) -> Range | None:
    """Return the nearest range of a sheet that begins as the table did, or None."""
    area, wanted = table.area, list(table.begins)
    if not any(wanted):
        return None
    if first_cells(sheet, area) == table.begins:
        return area
    if area == WHOLE:
        return _by_headers(table, sheet)
    lead = next(at for at, text in enumerate(wanted) if text)
    shifts = [
        (line - area.top, column - lead - area.left)
        for line, row in zip(sheet.lines, sheet.rows, strict=True)
        if wanted[lead] in row
        for column in range(lead, len(row))
        if list(map(as_text, row[column - lead : column - lead + len(wanted)])) == wanted
    ]
    if not shifts:  # under another title, its headers still tell
        return _by_headers(table, sheet)
    return _shifted(area, *min(shifts, key=lambda shift: (abs(shift[1]), abs(shift[0]))))
