"""A grid with its header found, and its titles, totals and footnotes set aside."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field, replace

from lrp_core.io.tables.grid import Cell, Grid, as_text
from lrp_core.io.tables.numbers import is_number, read_number
from lrp_core.io.tables.vocabulary import (
    EXACT,
    LANE_ROLES,
    PLACE_ROLES,
    TOTAL_WORDS,
    fold,
    role_of,
)
from lrp_core.model.errors import InputError
from lrp_core.model.wording import clipped, counted

_TITLE_ROWS = 40
_FOOTNOTE = re.compile(
    r"#|\*|//|(source|sources|note|notes|quelle|stand|generated|exported)\b", re.I
)


@dataclass(frozen=True)
class Table:
    place: str
    headers: list[str]  # all different
    rows: list[list[Cell]]  # each as long as `headers`
    lines: list[int]
    has_header: bool = True
    separator: str = ""
    notices: list[str] = field(default_factory=list)
    verbatim: bool = False  # written by us, so nothing about it needs guessing

    def column(self, header: str) -> list[Cell]:
        position = self.headers.index(header)
        return [row[position] for row in self.rows]

    def texts(self, header: str) -> list[str]:
        return [as_text(cell) for cell in self.column(header)]

    def where(self, row: int, header: str | None = None) -> str:
        return f"{self.place}, line {self.lines[row]}" + (f', column "{header}"' if header else "")

    def only(self, rows: list[int]) -> "Table":
        kept = [self.rows[row] for row in rows]
        return replace(self, rows=kept, lines=[self.lines[row] for row in rows])


def find_table(grid: Grid, header_row: int | None = None) -> Table:
    """`header_row` is for matrices, whose headers are ids and cannot be recognised."""
    if not grid.rows:
        raise InputError(f"{grid.place} is empty.")
    first, has_header = _start(grid) if header_row is None else (header_row, True)
    notices = list(grid.notices)
    if first:
        title = clipped(" ".join(as_text(cell) for cell in grid.rows[0] if cell != ""), 40)
        notices.append(f'{grid.place}: {counted(first, "title row")} left out ("{title}").')
    body = _body(grid, first, has_header, notices)
    if not body:
        raise InputError(f"{grid.place} has a header but no rows.")

    width = max(len(grid.rows[row]) for row in (first, *body))
    rows = [grid.rows[row] + [""] * (width - len(grid.rows[row])) for row in body]
    titles = [as_text(cell) for cell in grid.rows[first]] if has_header else []
    if grid.separator and has_header:
        _check_widths(grid, body, len(titles))
    titles += [""] * (width - len(titles))
    used = [c for c in range(width) if titles[c] or any(row[c] != "" for row in rows)]
    if len(used) < width:
        rows = [[row[column] for column in used] for row in rows]
    headers = distinct([titles[column] or f"Column {column + 1}" for column in used])
    if not has_header:
        notices.append(f"{grid.place} has no header row, so its columns are numbered.")
    lines = [grid.lines[row] for row in body]
    return Table(grid.place, headers, rows, lines, has_header, grid.separator, notices)


def distinct(names: list[str]) -> list[str]:
    """Repeats become "Name (2)", "Name (3)" and so on, never taking a name that is in use."""
    taken, uses, result = set(names), Counter[str](), []
    for name in names:
        uses[name] += 1
        unique = name
        while uses[name] > 1 and unique in taken:
            unique = f"{name} ({uses[name]})"
            uses[name] += unique in taken
        taken.add(unique)
        result.append(unique)
    return result


def filled(row: list[Cell]) -> int:
    return len(row) - row.count("")


def _start(grid: Grid) -> tuple[int, bool]:
    """The first row of the table, and whether it is a header."""
    top = grid.rows[:_TITLE_ROWS]
    usual = Counter(map(filled, grid.rows[:200][::-1])).most_common(1)[0][0]
    scores = [_header_score(row) if 2 * filled(row) >= usual else 0 for row in top]
    if max(scores) > 0:
        return scores.index(max(scores)), True
    first = next((at for at, row in enumerate(top) if filled(row) >= usual), 0)
    numbers = [sum(map(is_number, row)) for row in grid.rows[first : first + 2]]
    return first, numbers[0] == 0 and numbers[-1] > 0


def _header_score(row: list[Cell]) -> int:
    texts = [cell for cell in row[:60] if isinstance(cell, str) and cell and not is_number(cell)]
    found = [
        role_of(text, PLACE_ROLES) or role_of(text, LANE_ROLES) for text in texts if len(text) < 60
    ]
    exact = {match[0] for match in found if match and match[1] == EXACT}
    if len(texts) < filled(row[:60]) and len(exact) < 2:
        years = (
            re.fullmatch(r"(19|20)\d\d", as_text(cell)) for cell in row[:60] if is_number(cell)
        )
        if not (exact and all(years)):
            return 0
    return len(exact) + len({match[0] for match in found if match})


def _body(grid: Grid, first: int, has_header: bool, notices: list[str]) -> list[int]:
    body: list[int] = []
    header = grid.rows[first] if has_header else None
    usual = Counter(map(filled, grid.rows[first : first + 200])).most_common(1)[0][0]
    last_full = max(
        at for at in range(first, len(grid.rows)) if filled(grid.rows[at]) > 1 or at == first
    )
    for at in range(first + has_header, len(grid.rows)):
        row, kind = grid.rows[at], None
        lead = next(cell for cell in row if cell != "")
        short = filled(row) < usual
        if row == header:
            kind = "repeated header"
        elif (short or at >= last_full) and _is_total(grid, body, at, short):
            kind = "total row"
        elif filled(row) == 1 < usual and isinstance(lead, str):
            set_apart = at > last_full and grid.lines[at] - grid.lines[last_full] > at - last_full
            kind = "note" if set_apart or _FOOTNOTE.match(lead) else None
        if kind:
            shown = clipped(as_text(lead), 40)
            notices.append(
                f'{grid.place}, line {grid.lines[at]}: the {kind} ("{shown}") was left out.'
            )
        else:
            body.append(at)
    return body


def _is_total(grid: Grid, body: list[int], at: int, short: bool) -> bool:
    """Labelled as a total and nothing else; or adding up, with a likely label or none."""
    row = grid.rows[at]
    labels = [
        fold(cell) for cell in row[:8] if isinstance(cell, str) and cell and not is_number(cell)
    ]
    if any(label in TOTAL_WORDS for label in labels[:1]):
        return True
    mentioned = any(word in TOTAL_WORDS for label in labels for word in label.split())
    if mentioned and short and filled(row) <= 2:
        return True
    if at < len(grid.rows) - 1 or len(body) < 2 or not (mentioned or (short and not labels)):
        return False
    for column, cell in enumerate(row[:60]):
        for mark in ".," if is_number(cell) else "":
            above = (grid.rows[line][column : column + 1] for line in body)
            total = sum(
                read_number(cells[0]).value(mark) for cells in above if cells and cells[0] != ""
            )
            if total and math.isclose(total, read_number(cell).value(mark), rel_tol=1e-6):
                return True
    return False


def _check_widths(grid: Grid, body: list[int], width: int) -> None:
    """An unquoted separator inside a cell shifts every later column."""
    problems = [
        f"{grid.place}, line {grid.lines[row]}: there are more cells than the header's {width}. "
        f'Put quotes around any value that holds "{grid.separator}".'
        for row in body
        if any(grid.rows[row][width:])
    ]
    if problems:
        raise InputError(*problems)
