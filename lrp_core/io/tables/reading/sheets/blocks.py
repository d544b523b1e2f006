"""Finds the tables that stand side by side, or one under another, on one sheet."""

from itertools import islice, zip_longest

from lrp_core.io.tables.cells.grid import Cell, Grid, filled, first_text
from lrp_core.io.tables.marking.ranges import WHOLE, Range, cut, extent
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.assumption_labels import key_of
from lrp_core.io.tables.reading.language.units import lane_unit
from lrp_core.io.tables.reading.layout import count_numbers, header_score

_SAMPLE = 300  # rows, and gaps between rows
_MAX_TABLES = 40


def find_ranges(sheet: Grid) -> list[Range]:
    """Return the range of each table on a sheet. Mere blank rows or columns divide nothing."""
    found, pending = list[Range](), [WHOLE]
    while pending:
        grid = cut(sheet, area := pending.pop())
        may_divide = grid.rows and len(found) + len(pending) < _MAX_TABLES
        if may_divide and (column := _next_beside(grid)):
            pending += area._replace(left=column), area._replace(right=column - 1)
        elif may_divide and (line := next_below(grid)):
            pending += area._replace(top=line), area._replace(bottom=line - 1)
        else:
            found.append(area if area == WHOLE else extent(grid))
    return found


def next_below(grid: Grid) -> int | None:
    """Return the line at which a second table begins, after a blank line or with a title."""
    rows, lines = grid.rows, grid.lines
    short = len(rows) < 10 * _SAMPLE
    if not short and lines[-1] - lines[0] < len(lines):
        return None
    below = range(2, len(rows))
    starts = (n for n in below if lines[n] > lines[n - 1] + 1 or (short and filled(rows[n]) == 1))
    for at in islice(starts, _SAMPLE):
        above = [row for row in rows[: min(at, 20)] if filled(row) > 1]
        head = next((to for to in range(at, min(at + 4, len(rows))) if filled(rows[to]) > 1), 0)
        if not head or len(above) < 2 or count_numbers(rows[at]) == filled(rows[at]) == 1:
            continue
        title = first_text(rows[head - 1]) if head > at else ""
        if _cells(rows[head]) == _cells(above[0]):  # the header again, unless now of sites
            of_customers = vocabulary.CUSTOMER.within(first_text(rows[0]))
            if title in vocabulary.PLACES or (of_customers and vocabulary.SITE.within(title)):
                return lines[at]
        elif _begins_table(rows[head : head + 2], above, bool(title)):
            return lines[at]
    return None


def _begins_table(rows: list[list[Cell]], above: list[list[Cell]], titled: bool) -> bool:
    first, numbers = rows[0], count_numbers(rows[0])
    if not any(map(count_numbers, above)) and header_score(above[0]) < 4:
        return False
    if numbers == 1 and filled(first) <= 3 and (titled or filled(first) < filled(above[-1])):
        return bool(key_of(first_text(first), "")) and not key_of(first_text(above[-1]), "")
    if len(rows) < 2:
        return False
    no_corner = filled(first) == filled(rows[1]) - 1 and rows[1][0] != first[0] == ""
    marked = titled or no_corner or lane_unit(first_text(first))
    if numbers:
        return bool(titled and (no_corner or header_score(first)))
    return header_score(first) >= 3 or bool(marked and count_numbers(rows[1]))


def _next_beside(grid: Grid) -> int | None:
    """Return the sheet's column at which a second table begins, after a blank column."""
    columns = enumerate(zip_longest(*grid.rows[:_SAMPLE], fillvalue=""))
    used = [at for at, cells in columns if cells.count("") < len(cells)]
    for count, at in enumerate(used[2:-1], 2):
        adjoins = used[count - 1] == at - 1
        if adjoins or any(row[at - 1 : at] not in ([], [""]) for row in grid.rows):
            continue
        left, right = (
            [cells for row in grid.rows if filled(cells := row[columns]) > 1]
            for columns in (slice(at), slice(at, None))
        )
        if not (left and right):
            continue
        leads = [row[0] for row in right[:20]]
        names_rows = first_text(right[0]) in vocabulary.PLACES
        repeats = {*_cells(left[0])} & {*_cells(right[0])}
        labelled = "" not in leads[1:] and 2 * count_numbers(leads) < len(leads)
        last = grid.rows[-1]
        end_together = filled(last[:at]) and filled(last[at:])
        if repeats or (labelled and (not end_together or (names_rows and _has_figures(right)))):
            return grid.left + at
    return None


def _has_figures(rows: list[list[Cell]]) -> bool:
    return count_numbers(rows[-1]) > 0 and len({row[0] for row in rows}) == len(rows)


def _cells(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell != ""]
