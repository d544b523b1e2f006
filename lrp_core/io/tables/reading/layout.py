"""Finds the table in a grid: its header, and the titles, units, totals and notes around it."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest

from lrp_core.io import sheet_names
from lrp_core.io.spelling import fold
from lrp_core.io.tables.cells.grid import IGNORE, NO_HEADERS, Cell, Grid, as_text, filled, is_error
from lrp_core.io.tables.cells.numbers import is_number, read_number
from lrp_core.io.tables.marking.marked import marks_for, marks_missing
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.cell_words import BLANKS, NULL, SUBTOTAL, TOTAL
from lrp_core.io.tables.reading.language.dates import year_in
from lrp_core.io.tables.reading.language.headers import match_vocabulary
from lrp_core.io.tables.reading.language.units import is_unit, split_figure
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.io.tables.reading.table import Table, distinct
from lrp_core.model.errors import InputError, unknown
from lrp_core.wording.numbers import clipped, counted

_TITLE_ROWS = 40
_MAX_REPORTED = 5
FOOTNOTE = re.compile(r"(?i)#|\*|//|.*=|(sources?|notes?|quelle|stand|generated|exported)\b")


def find_table(grid: Grid, log: Log, header_row: int | None = None) -> Table:
    """Return the table in a grid, and log the rows that were left out.

    `header_row` is for matrices, whose headers are ids and cannot be recognised.
    """
    if not grid.rows:
        raise InputError(f"{grid.location} is empty. Fill it in, or delete the sheet.")
    first, has_header = 0, grid.headers != NO_HEADERS
    if not (grid.verbatim or grid.headers):
        first, has_header = _start(grid) if header_row is None else (header_row, True)
    title = " ".join(as_text(cell) for row in grid.rows[:first] for cell in row if cell != "")
    if first:
        left_out = f'{counted(first, "title row")} left out ("{clipped(title, 40)}")'
        log.note(f"{grid.location}: {left_out}.", Severity.INFO)
    titles = [as_text(cell) for cell in grid.rows[first]] if has_header else []
    may_span = titles and header_row is None and not grid.verbatim
    if may_span and (both := _two_rows(grid.rows[first : first + 3])):
        first, titles = first + 1, both
    body, units = list(range(first + has_header, len(grid.rows))), list[Cell]()
    if not grid.verbatim:
        body = _body(grid, first, has_header, log)
        if has_header and _is_unit_row(grid, body):
            log.note(f"{grid.location}, line {grid.lines[body[0]]}: the row of units was left out.")
            units = grid.rows[body.pop(0)]
    if not body:
        only_remark = titles[0] if grid.verbatim and len(titles) == 1 else "Fill them in below it."
        raise InputError(f"{grid.location} has no rows, only a header. {only_remark}")
    if grid.separator and has_header:
        _check_widths(grid, body, len(titles))
    if not has_header:
        log.note(f"{grid.location} has no header row, so its columns are numbered.")
    return _marked(_table(grid, body, titles, units, title or grid.title), log)


def _two_rows(rows: list[list[Cell]]) -> list[str]:
    """Return the headers of two rows joined, if one of the first spans several of the second."""
    if len(rows) < 3 or not count_numbers(rows[2]):
        return []
    pairs = [(as_text(a), as_text(b)) for a, b in zip_longest(*rows[:2], fillvalue="")]
    spans = any(a and b and d and not c for (a, b), (c, d) in pairwise(pairs))
    alone = any(a and b in ("", a) for a, b in pairs)
    if not (spans and alone) or any(is_number(b) and not year_in(b) for _, b in pairs):
        return []
    joined, top = [], ""
    for upper, lower in pairs:
        top = upper or top
        joined.append(upper if lower in ("", upper) else f"{top} {lower}".strip())
    return joined


def _table(grid: Grid, body: list[int], titles: list[str], units: list[Cell], title: str) -> Table:
    columns = list(zip_longest(*(grid.rows[row] for row in body), fillvalue=""))
    columns += [("",) * len(body)] * (len(titles) - len(columns))
    named = [*titles, *[""] * (len(columns) - len(titles))]
    if grid.verbatim and grid.sheet in sheet_names.MATRICES:
        named[0] = " "  # so that no site's id can equal it
    used = [at for at, cells in enumerate(columns) if named[at] or cells.count("") < len(cells)]
    headers = distinct([named[at] or f"Column {grid.left + at + 1}" for at in used])
    positions = dict(zip(headers, used, strict=True))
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


def _marked(table: Table, log: Log) -> Table:
    """Return a table with the user's marks, and without the columns that these leave out."""
    marks = marks_for(table.grid.marks, table.headers)
    for wanted in marks_missing(table.grid.marks, table.headers):
        problem = unknown("column", wanted, table.headers)
        log.refuse(f"{table.location} does not fit the mapping. {problem}")
    ignored = [header for header, mark in marks.items() if mark.role == IGNORE]
    if len(ignored) == len(table.headers):
        raise InputError(f"{table.location}: the mapping leaves out every column.")
    log.columns_not_used(table.location, ignored)
    columns = {header: cells for header, cells in table.columns.items() if header not in ignored}
    return replace(table, columns=columns, marks=marks)


def _start(grid: Grid) -> tuple[int, bool]:
    """Return the first row of the table, and whether it is a header."""
    top = grid.rows[:_TITLE_ROWS]
    usual = Counter(map(filled, grid.rows[:200][::-1])).most_common(1)[0][0]
    full = [at for at, row in enumerate(top) if filled(row) >= usual]
    data_rows = (at for at in full if count_numbers(top[at]) and not header_score(top[at]))
    data = next(data_rows, len(top))
    # Above a table of two columns, a lone cell is half a row, and a title if headers follow.
    scores = [header_score(row) if 2 * filled(row) >= usual else 0 for row in top[: data + 1]]
    titled = [filled(row) == 1 < usual and row[0] for row in top[: data + 1]]
    below = [0 if is_title else score for score, is_title in zip(scores, titled, strict=True)]
    scores = below if any(below) else scores
    if max(scores) > 0:
        return scores.index(max(scores)), True
    first = full[0] if full else 0
    numbers = [count_numbers(row) for row in grid.rows[first : first + 4]]
    of_products = any(as_text(cell) in vocabulary.PRODUCT for cell in grid.rows[first][:60])
    is_header = max(numbers) > 0 or len(grid.rows) == first + 1 or of_products
    return first, numbers[0] == 0 and is_header


def count_numbers(row: Sequence[Cell]) -> int:
    return sum(is_number(split_figure(cell)[0]) for cell in row[:60] if cell != "")


def header_score(row: Sequence[Cell]) -> int:
    """Return how many known headers a row holds, counting the exact ones twice."""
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
    subtotals = SUBTOTAL.among({row[0] for row in grid.rows[:2000] if isinstance(row[0], str)})
    for at in range(first + has_header, len(counts)):
        row, kind, short = grid.rows[at], None, counts[at] < usual
        may_be_total = short or at >= last_full
        if row == header:
            kind = "repeated header"
        elif row[0] in subtotals or (may_be_total and _is_total(grid, body, at, short)):
            kind = "total row"
        elif counts[at] == 1 < usual and isinstance(lead := _lead(row), str):
            set_apart = at > last_full and grid.lines[at] - grid.lines[last_full] > at - last_full
            titles = grid.rows[at + 1 : at + 2] == [header]
            kind = "note" if set_apart or titles or FOOTNOTE.match(lead) else None
        if kind is None:
            body.append(at)
        elif (reported := reported + 1) <= _MAX_REPORTED:
            where, shown = f"{grid.location}, line {grid.lines[at]}", as_text(_lead(row))
            log.note(f'{where}: the {kind} ("{clipped(shown, 40)}") was left out.')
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
            above = Counter(c for line in body for c in grid.rows[line][column : column + 1])
            total = sum(read_number(c).value(mark) * times for c, times in above.items() if c != "")
            if total and math.isclose(total, read_number(cell).value(mark), rel_tol=1e-6):
                return True
    return False


def _is_unit_row(grid: Grid, body: list[int]) -> bool:
    """Return whether the first row has no number, and units above the columns of numbers."""
    if len(body) < 2 or count_numbers(row := grid.rows[body[0]]):
        return False
    below = [grid.rows[at] for at in body[1:20]]
    above_numbers = [
        text
        for at, text in enumerate(map(as_text, row[:200]))
        if text and 2 * sum(count_numbers(cells[at : at + 1]) for cells in below) > len(below)
    ]
    texts = [t for t in above_numbers if not (t.casefold() in BLANKS or t in NULL or is_error(t))]
    units = sum(is_unit(text) or bool(match_vocabulary(text)) for text in texts)
    label = as_text(row[0])
    unnamed = label.casefold() in BLANKS or label in vocabulary.UNIT_OF_MEASURE or label[0] in "(["
    if not texts:  # a dash for "no unit" in every column
        return unnamed and bool(above_numbers) and all(text in ("-", "–") for text in above_numbers)
    return 2 * units >= len(texts) or (unnamed and len(texts) > 1)


def _check_widths(grid: Grid, body: list[int], width: int) -> None:
    """Refuse rows wider than the header: an unquoted separator shifts every later column."""
    fault = f"there are more cells than the header's {width}"
    advice = f'Put quotes around any value that holds "{grid.separator}".'
    wide = (row for row in body if len(grid.rows[row]) > width and any(grid.rows[row][width:]))
    if problems := [f"{grid.location}, line {grid.lines[row]}: {fault}. {advice}" for row in wide]:
        raise InputError(*problems)
