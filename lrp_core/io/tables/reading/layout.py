"""Finds the table in a grid: its header, and the titles, units, totals and notes around it."""

import math
import re
from collections import Counter
from dataclasses import replace
from itertools import zip_longest

from lrp_core.io import sheet_names
from lrp_core.io.spelling import fold
from lrp_core.io.tables.cells.grid import Cell, Grid, as_text, is_error
from lrp_core.io.tables.cells.numbers import is_number, read_number
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.cell_words import BLANKS, NULL, TOTAL
from lrp_core.io.tables.reading.language.headers import is_unit, match_vocabulary
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.io.tables.reading.table import Table, distinct, filled
from lrp_core.model.errors import InputError
from lrp_core.wording.numbers import clipped, counted

_TITLE_ROWS = 40
_MAX_REPORTED = 5
_FOOTNOTE = re.compile(
    r"#|\*|//|(source|sources|note|notes|quelle|stand|generated|exported)\b", re.I
)


def find_table(grid: Grid, log: Log, header_row: int | None = None) -> Table:
    """Return the table in a grid, and log the rows that were left out.

    `header_row` is for matrices, whose headers are ids and cannot be recognised.
    """
    if not grid.rows:
        raise InputError(f"{grid.location} is empty. Fill it in, or delete the sheet.")
    first, has_header = (
        (header_row or 0, True) if grid.verbatim or header_row is not None else _start(grid)
    )
    title = " ".join(as_text(cell) for row in grid.rows[:first] for cell in row if cell != "")
    if first:
        left_out = f'{counted(first, "title row")} left out ("{clipped(title, 40)}")'
        log.note(f"{grid.location}: {left_out}.", Severity.INFO)
    body, units = list(range(first + has_header, len(grid.rows))), list[Cell]()
    if not grid.verbatim:
        body = _body(grid, first, has_header, log)
        if has_header and _is_unit_row(grid, body):
            log.note(f"{grid.location}, line {grid.lines[body[0]]}: the row of units was left out.")
            units = grid.rows[body.pop(0)]
    titles = [as_text(cell) for cell in grid.rows[first]] if has_header else []
    if not body:
        only_remark = titles[0] if grid.verbatim and len(titles) == 1 else "Fill them in below it."
        raise InputError(f"{grid.location} has no rows, only a header. {only_remark}")
    if grid.separator and has_header:
        _check_widths(grid, body, len(titles))
    if not has_header:
        log.note(f"{grid.location} has no header row, so its columns are numbered.")
    return _table(grid, body, titles, units, title)


def stacked(tables: list[Table]) -> Table:
    """Return tables that have the same columns as one table."""
    first = tables[0]
    for other in tables[1:]:
        if set(other.headers) != set(first.headers):
            raise InputError(
                f"{other.location} has other columns than {first.location}. Give them the same."
            )
    if len(tables) == 1:
        return first
    columns = {h: [cell for table in tables for cell in table.columns[h]] for h in first.headers}
    grid = Grid(
        file=first.grid.file,
        rows=first.grid.rows,
        lines=first.grid.lines,
        sheet="+".join(t.grid.sheet for t in tables),
    )
    return replace(
        first, grid=grid, columns=columns, lines=[line for t in tables for line in t.lines]
    )


def _table(grid: Grid, body: list[int], titles: list[str], units: list[Cell], title: str) -> Table:
    columns = list(zip_longest(*(grid.rows[row] for row in body), fillvalue=""))
    columns += [("",) * len(body)] * (len(titles) - len(columns))
    named = [*titles, *[""] * (len(columns) - len(titles))]
    if grid.verbatim and grid.sheet in (sheet_names.DISTANCES, sheet_names.HAULS):
        named[0] = " "  # so that no site's id can equal it
    used = [at for at, cells in enumerate(columns) if named[at] or cells.count("") < len(cells)]
    positions = dict(
        zip(distinct([named[at] or f"Column {at + 1}" for at in used]), used, strict=True)
    )
    given = {h: as_text(units[at]).strip("()[]") for h, at in positions.items() if at < len(units)}
    return Table(
        grid=grid,
        columns={header: columns[at] for header, at in positions.items()},
        lines=[grid.lines[row] for row in body],
        positions=positions,
        has_header=bool(titles),
        units={header: unit for header, unit in given.items() if unit},
        title=title,
    )


def _start(grid: Grid) -> tuple[int, bool]:
    """Return the first row of the table, and whether it is a header."""
    top = grid.rows[:_TITLE_ROWS]
    usual = Counter(map(filled, grid.rows[:200][::-1])).most_common(1)[0][0]
    full = [at for at, row in enumerate(top) if filled(row) >= usual]
    data = next(
        (at for at in full if _numbers(top[at]) > 0 and not _header_score(top[at])), len(top)
    )
    scores = [_header_score(row) if 2 * filled(row) >= usual else 0 for row in top[: data + 1]]
    if max(scores) > 0:
        return scores.index(max(scores)), True
    first = full[0] if full else 0
    numbers = [_numbers(row) for row in grid.rows[first : first + 4]]
    return first, numbers[0] == 0 and (max(numbers) > 0 or len(grid.rows) == first + 1)


def _numbers(row: list[Cell]) -> int:
    return sum(map(is_number, row[:60]))


def _header_score(row: list[Cell]) -> int:
    texts = [cell for cell in row[:60] if isinstance(cell, str) and cell and not is_number(cell)]
    found = [known for text in texts if len(text) < 60 and (known := match_vocabulary(text))]
    exact = {meaning for meaning, wholly in found if wholly}
    if len(texts) < filled(row[:60]) and len(exact) < 3:
        numbers = (as_text(cell) for cell in row[:60] if is_number(cell))
        if not (exact and all(re.fullmatch(r"(19|20)\d\d", number) for number in numbers)):
            return 0
    return len(exact) + len({meaning for meaning, _ in found})


def _body(grid: Grid, first: int, has_header: bool, log: Log) -> list[int]:
    """Return the positions of the data rows, without totals, notes and repeated headers."""
    body: list[int] = []
    header, reported = grid.rows[first] if has_header else None, 0
    counts = list(map(filled, grid.rows))
    usual = Counter(counts[first : first + 200]).most_common(1)[0][0]
    last_full = next(at for at in range(len(counts) - 1, -1, -1) if counts[at] > 1 or at == first)
    for at in range(first + has_header, len(counts)):
        row, kind, short = grid.rows[at], None, counts[at] < usual
        if row == header:
            kind = "repeated header"
        elif (short or at >= last_full) and _is_total(grid, body, at, short):
            kind = "total row"
        elif counts[at] == 1 < usual and isinstance(lead := _lead(row), str):
            set_apart = at > last_full and grid.lines[at] - grid.lines[last_full] > at - last_full
            kind = "note" if set_apart or _FOOTNOTE.match(lead) else None
        if kind is None:
            body.append(at)
        elif (reported := reported + 1) <= _MAX_REPORTED:
            shown = clipped(as_text(_lead(row)), 40)
            log.note(
                f'{grid.location}, line {grid.lines[at]}: the {kind} ("{shown}") was left out.'
            )
    if reported > _MAX_REPORTED:
        log.note(f"{grid.location}: {counted(reported - _MAX_REPORTED, 'more such row')} left out.")
    return body


def _lead(row: list[Cell]) -> Cell:
    return next(cell for cell in row if cell != "")


def _is_total(grid: Grid, body: list[int], at: int, short: bool) -> bool:
    """Return whether a row is a total, by its label or because it sums the rows above."""
    row = grid.rows[at]
    labels = (cell for cell in row[:8] if isinstance(cell, str) and cell and not is_number(cell))
    label = next(labels, "")
    if label in TOTAL:
        return True
    last = at == len(grid.rows) - 1
    if not last and filled(row) > 2:
        return False
    mentioned = any(word in TOTAL for text in (label, *labels) for word in fold(text).split())
    if mentioned and short and filled(row) <= 2:
        return True
    if not last or len(body) < 2 or not (mentioned or (short and not label)):
        return False
    for column, cell in enumerate(row[:60]):
        for mark in ".," if is_number(cell) else "":
            above = Counter(
                c for line in body for c in grid.rows[line][column : column + 1] if c != ""
            )
            total = sum(read_number(each).value(mark) * times for each, times in above.items())
            if total and math.isclose(total, read_number(cell).value(mark), rel_tol=1e-6):
                return True
    return False


def _is_unit_row(grid: Grid, body: list[int]) -> bool:
    """Return whether the first row has no number, and units above the columns of numbers."""
    if len(body) < 2 or _numbers(row := grid.rows[body[0]]):
        return False
    below = [grid.rows[at] for at in body[1:20]]
    above_numbers = [
        text
        for column, text in enumerate(map(as_text, row[:200]))
        if text and 2 * sum(_numbers(cells[column : column + 1]) for cells in below) > len(below)
    ]
    texts = [
        t for t in above_numbers if t.casefold() not in BLANKS and not (t in NULL or is_error(t))
    ]
    units = sum(is_unit(text) or bool(match_vocabulary(text)) for text in texts)
    label = as_text(row[0])
    unnamed = label.casefold() in BLANKS or label in vocabulary.UNIT_OF_MEASURE or label[0] in "(["
    if not texts:  # a dash for "no unit" in every column
        return unnamed and bool(above_numbers) and all(text in ("-", "–") for text in above_numbers)
    return 2 * units >= len(texts) or (unnamed and len(texts) > 1)


def _check_widths(grid: Grid, body: list[int], width: int) -> None:
    """Refuse rows wider than the header: an unquoted separator shifts every later column."""
    problems = [
        f"{grid.location}, line {grid.lines[row]}: there are more cells than the header's {width}. "
        f'Put quotes around any value that holds "{grid.separator}".'
        for row in body
        if len(grid.rows[row]) > width and any(grid.rows[row][width:])
    ]
    if problems:
        raise InputError(*problems)
