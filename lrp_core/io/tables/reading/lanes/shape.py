"""Decides whether a distance table is a list of lanes or a matrix, and which columns count."""

from dataclasses import replace
from itertools import dropwhile

from lrp_core.io.tables.cells.grid import Grid, as_text, filled
from lrp_core.io.tables.cells.numbers import is_number
from lrp_core.io.tables.reading.choices import COLUMN, flag_text
from lrp_core.io.tables.reading.columns.assigning import chosen_columns
from lrp_core.io.tables.reading.columns.profile import Profile
from lrp_core.io.tables.reading.columns.roles import ROW_NAMES
from lrp_core.io.tables.reading.ids import IdMatcher
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.headers import is_money
from lrp_core.io.tables.reading.language.unit_words import LENGTH_UNITS
from lrp_core.io.tables.reading.language.units import lane_unit
from lrp_core.io.tables.reading.language.words import without_brackets
from lrp_core.io.tables.reading.layout import find_table
from lrp_core.io.tables.reading.log import Decision, Log, Severity, quoted_list
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.errors import InputError, unknown

_MAX_COLUMNS = 80
_NO_LENGTH = vocabulary.CODE | vocabulary.QUANTITY | vocabulary.MEASURE | vocabulary.POSTAL
_NO_LENGTH |= vocabulary.YEAR | vocabulary.CAPACITY | vocabulary.DEMAND
_NO_LENGTH |= vocabulary.LATITUDE | vocabulary.LONGITUDE
_DETAIL = vocabulary.STATE | vocabulary.COUNTRY | vocabulary.LATITUDE | vocabulary.LONGITUDE
_DETAIL |= vocabulary.INCIDENTAL | vocabulary.KIND
_OF_AN_END = vocabulary.CODE | vocabulary.ORIGIN | vocabulary.DESTINATION | vocabulary.POSTAL


def find_lane_table(grid: Grid, log: Log) -> tuple[Table, bool]:
    """Return the distance table in a grid, and whether it is a list."""
    marked = {mark.role for mark in grid.marks.values()}
    chosen = marked | {key.rpartition(".")[2] for key in log.choices.columns}
    is_matrix = grid.verbatim or not grid.rows or ROW_NAMES in marked
    if not is_matrix and (chosen & {"from", "to"} or "distance" in marked or is_lane_list(grid)):
        return find_table(grid, log), True
    rows, widest = grid.rows, max(map(filled, grid.rows[:40]), default=0)
    enough = min(0.6 * widest, widest - 1)
    full = (at for at, row in enumerate(rows) if filled(row) >= enough and filled(row[1:]))
    header = 0 if grid.verbatim else next(full, 0)
    widths = {len(row) for row in rows[header + 1 : header + 9]}
    if grid.separator and widths and widths == {len(rows[header]) + 1}:  # R writes no corner cell
        grid = replace(grid, rows=[*rows[:header], ["", *rows[header]], *rows[header + 1 :]])
    return find_table(grid, log, header), False


def is_lane_list(grid: Grid) -> bool:
    for at, row in enumerate(grid.rows[:20]):
        texts = [cell for cell in row[:_MAX_COLUMNS] if isinstance(cell, str) and cell]
        starts, ends = ([t for t in texts if end_of_lane(t) == end] for end in ("from", "to"))
        # "DC 1", "DC 2" and so on are the ids of a matrix.
        if starts and ends and len(texts) > 2 and not _is_series(starts) and not _is_series(ends):
            return _holds_place_names(grid, at, row.index(starts[0]), row.index(ends[0]))
    # Without known headers: two columns of names that repeat, or three columns in all.
    body = [row for row in grid.rows[1:200] if filled(row) > 1]
    columns = list(dropwhile(lambda cells: not filled(cells), zip(*body, strict=False)))[:8]
    if len(body) < 2 or len(columns) < 3:
        return False
    narrow = all(filled(row) <= 3 for row in body)
    names = [cells for cells in columns if "" not in cells and not any(map(is_number, cells))]
    repeating = sum(1 < len({*cells}) < len(body) for cells in names)
    unique = any(len({*cells}) == len(body) for cells in names)
    pairs = repeating > 1 and not unique
    return pairs or (narrow and (columns[1] in names or len({*columns[0]}) < len(body) - 1))


def end_of_lane(header: str) -> str:
    """Return "from" or "to" for the end that a header names, or "" for neither or both."""
    for starts, ends in (
        (vocabulary.ORIGIN, vocabulary.DESTINATION),
        (vocabulary.SITE, vocabulary.CUSTOMER),
        (vocabulary.PLANT, vocabulary.DEMAND),
    ):
        start, end = starts.within(header), ends.within(header)
        if start or end:
            return "" if start == end else "from" if start else "to"
    return ""


def measure_of(header: str, values: Profile | None = None) -> float:
    """Return a score for how well a column stands for the length of a lane."""
    unit = lane_unit(header)
    if is_money(header) or (values and values.money):
        each = vocabulary.PER_UNIT.within(header) or vocabulary.MEASURE.within(header)
        return 2 + each / 2 - (unit is not None)
    if (unit and unit not in LENGTH_UNITS) or vocabulary.TIME.within(header):
        return 1.5 if unit == "days" else 3
    if unit or vocabulary.LENGTH.within(header):
        return 5 if vocabulary.ROAD.within(header) else 4
    return 0 if _NO_LENGTH.within(header) else 1


def list_columns(
    table: Table, customers: IdMatcher, sites: IdMatcher | None, log: Log
) -> dict[str, str]:
    """Return the headers for "from", "to" and "distance" in a list of lanes."""
    roles: dict[str, str] = {}
    for key, role, wanted in chosen_columns(log.choices, "distances", table):
        log.used.add((COLUMN, key))
        if (header := table.find_header(wanted)) is None:
            raise InputError(f"{table.location}: {unknown('column', wanted, table.headers)}")
        roles[role] = header
    profiles = {header: Profile(table.columns[header]) for header in table.headers[:_MAX_COLUMNS]}

    def free() -> list[str]:
        return [header for header in profiles if header not in roles.values()]

    def fit(header: str, end: str, places: IdMatcher | None) -> float:
        values, named_end = profiles[header], end_of_lane(table.described(header))
        measured = values.numeric and (measure_of(table.described(header)) > 1 or not values.whole)
        known = places.share(values.texts) if places else 0.0
        score = 2 * known
        if named_end:
            score += 1 if named_end == end else -0.4
        if measured:
            score -= 3
        if _DETAIL.within(header) or (values.unique and not (known or named_end)):
            score -= 0.7
        # On a tie, the first column is the origin and the second the destination.
        position = list(profiles).index(header)
        if end == "from":
            return score - 1e-4 * position
        return score + 1e-4 if position == 1 else score

    for end, places in (("to", customers), ("from", sites)):
        if end not in roles and free():
            roles[end] = max(free(), key=lambda header: fit(header, end, places))
    left = {header: profiles[header] for header in free()}
    if "distance" not in roles and (measure := _choose_measure(table, left, log)):
        roles["distance"] = measure
    log.columns_not_used(table.location, free())
    return roles


def _choose_measure(table: Table, free: dict[str, Profile], log: Log) -> str | None:
    fits = {h: measure_of(table.described(h), free[h]) for h in free if free[h].numeric}
    best = [header for header, fit in fits.items() if fit == max(fits.values()) and fit]
    if len(LENGTH_UNITS.keys() & map(lane_unit, best)) == len(best):  # miles beside km
        best = best[:1]
    if len(best) == 1:
        if len(fits) > 1 or fits[best[0]] < 4:
            other = next((header for header in fits if header != best[0]), "HEADER")
            text = f'{table.location}: the column "{best[0]}" was taken as the distance.'
            log.note(text, Severity.MINOR, flag_text(COLUMN, "distance", other))
    elif options := {header: header for header in best or fits or free}:
        remark = f"{table.location}: which column is the distance: {quoted_list(options)}?"
        log.record(Decision("Distance", options, "", Severity.OPEN, remark, "distance", COLUMN))
    else:
        log.refuse(f"{table.location} needs three columns: from, to and distance.")
    return best[0] if len(best) == 1 else None


def _is_series(headers: list[str]) -> bool:
    return sum(without_brackets(header)[-1].isdigit() for header in headers) > 1


def _holds_place_names(grid: Grid, header_row: int, start: int, end: int) -> bool:
    """Return whether two columns hold the names of places, as a list of lanes does.

    In a matrix headed "Customer, North depot, South depot", the depots' columns hold numbers.
    """
    below = grid.rows[header_row + 1 : header_row + 400]
    body = [row for row in below if len(row) > max(start, end)]
    for column in (start, end):
        cells = [row[column] for row in body if row[column] != ""]
        header = as_text(grid.rows[header_row][column])
        plain = len(header.split()) == 1 or _OF_AN_END.within(header)
        if cells and all(map(is_number, cells)) and not plain:
            return False
    return True
