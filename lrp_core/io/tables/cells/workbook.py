"""The sheets of an Excel workbook as grids."""

import io
import zipfile
import zlib
from collections.abc import Callable
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lrp_core.io import sheet_names
from lrp_core.io.files import File, megabytes
from lrp_core.io.tables.cells.grid import Cell, Grid, Merged, Percent, Remark, Uncomputed, clean
from lrp_core.io.tables.cells.sheet_marks import Marks, Package, Position
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import LINK_KEYS, TOWN

MAX_UNPACKED_BYTES = 500 * 1024**2
MAX_SHEET_CELLS = 20_000_000

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FAILURES = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    ParseError,
    EOFError,
    RuntimeError,
    KeyError,
)
_LABELS = ("id", "name", TOWN, *LINK_KEYS)
_DAMAGED = "The workbook is damaged or has a password. Save it again as a plain .xlsx file."


def is_workbook(file: File) -> bool:
    return file.content.startswith((_ZIP, _OLD_EXCEL))


def workbook_grids(file: File) -> list[Grid]:
    """One grid for each visible sheet, even an empty one."""
    try:
        content, marks = (
            _inspected(file.content) if file.content.startswith(_ZIP) else (file.content, {})
        )
        book, grids, remarks = CalamineWorkbook.from_filelike(io.BytesIO(content)), [], []
        if not marks:
            unseen = "error cells and hidden rows cannot be seen in this old format"
            remarks.append(
                Remark(f"{file.name}: {unseen}. Saved as .xlsx, they are checked.", True)
            )
        for about in book.sheets_metadata:
            if about.visible != SheetVisibleEnum.Visible:
                remarks.append(
                    Remark(f'{file.name}: the hidden sheet "{about.name}" was not read.')
                )
            elif about.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                grids.append(_grid(file.name, sheet, marks.get(about.name, Marks())))
    except _FAILURES:
        raise InputError(_DAMAGED) from None
    except (ValueError, OverflowError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError("A cell holds an impossible date. Format its column as General.") from None
    for grid in grids:
        grid.remarks += remarks
    return grids


def _inspected(content: bytes) -> tuple[bytes, dict[str, Marks]]:
    """Refuses what would not fit in memory. The content comes back fit for the reader."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("This kind of file is not supported. Save it as .xlsx or CSV.")
        if (size := sum(member.file_size for member in archive.infolist())) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to {megabytes(size)}; the limit is "
                f"{megabytes(MAX_UNPACKED_BYTES)}. Save the tables as CSV files."
            )
        package = Package(archive)
        # Reading every member also checks that it is no larger than it claims.
        for name in set(archive.namelist()) - set(package.parts.values()):
            archive.read(name)
        marks = {sheet: package.marks(sheet) for sheet in package.parts}
        if sum(each.area for each in marks.values()) > MAX_SHEET_CELLS:
            raise InputError(
                f"The sheets span more than {MAX_SHEET_CELLS:,} cells. "
                "Delete stray cells far from the tables, or save them as CSV files."
            )
        if any(each.wild_dates for each in marks.values()):
            content = _without_wild_dates(archive, package)
    return content, marks


def _without_wild_dates(archive: zipfile.ZipFile, package: Package) -> bytes:
    """A number that is formatted as a date, but can be none, would crash the reader."""
    assert package.wild_date is not None
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as mended:
        for name in archive.namelist():
            part, is_sheet = archive.read(name), name in package.parts.values()
            mended.writestr(name, package.wild_date.sub(rb"\2", part) if is_sheet else part)
    return buffer.getvalue()


def _grid(file: str, sheet: Any, marks: Marks) -> Grid:
    cleaned = lru_cache(maxsize=200_000)(lambda value: clean(str(value)))
    rows = sheet.to_python(skip_empty_area=False)
    cells: list[list[Cell]] = [
        [float(value) if type(value) in (int, float) else cleaned(value) for value in row]
        for row in rows
    ]
    for row, column in _our_labels(sheet.name, rows):
        if isinstance(label := rows[row][column], str) and label.strip():
            cells[row][column] = label
    for position in marks.percents:
        _renumber(cells, position, lambda number: Percent(round(100 * number, 10)))
    for position, digits in marks.padded.items():
        _renumber(cells, position, f"{{:0{digits}.15g}}".format)
    for position, text in marks.errors.items():
        _put(cells, position, text)
    for position, formula in marks.uncomputed.items():
        _put(cells, position, Uncomputed(formula))
    for first, last in sheet.merged_cell_ranges or ():
        _spread(cells, first, last)
    kept = [at for at, row in enumerate(cells) if row.count("") < len(row)]
    grid = Grid(file, [cells[at] for at in kept], [at + 1 for at in kept], sheet.name)
    grid.hidden_lines, grid.hidden_columns = marks.hidden_lines, marks.hidden_columns
    grid.money_columns = marks.money_columns
    return grid


def _our_labels(sheet: str, rows: list[list[Any]]) -> list[Position]:
    """Return the cells in which we wrote ids and names. Cleaning those would change them."""
    if sheet not in sheet_names.TABLES or not rows:
        return []
    down, across = range(1, len(rows)), range(len(rows[0]))
    if sheet in (sheet_names.DISTANCES, sheet_names.HAULS):
        return [*((0, column) for column in across), *((row, 0) for row in down)]
    return [(row, column) for column in across if rows[0][column] in _LABELS for row in down]


def _get(cells: list[list[Cell]], position: Position) -> Cell:
    row, column = position
    return cells[row][column] if row < len(cells) and column < len(cells[row]) else ""


def _put(cells: list[list[Cell]], position: Position, cell: Cell) -> None:
    row, column = position
    cells += [[] for _ in range(row + 1 - len(cells))]
    cells[row] += [""] * (column + 1 - len(cells[row]))
    cells[row][column] = cell


def _renumber(cells: list[list[Cell]], position: Position, shown: Callable[[float], Cell]) -> None:
    if isinstance(number := _get(cells, position), float):
        _put(cells, position, shown(number))


def _spread(cells: list[list[Cell]], first: Position, last: Position) -> None:
    """A merged cell holds for every row that it covers; text across columns is only a heading."""
    cell = _get(cells, first)
    is_text = isinstance(cell, str)
    copy = Merged(cell) if type(cell) is float else cell
    for row in range(first[0], min(last[0] + 1, len(cells))):
        end = min(first[1] if is_text else last[1], len(cells[row]) - 1)
        others = len(cells[row]) - cells[row].count("")
        for column in range(first[1], end + 1) if others else ():
            if (row, column) != first:
                cells[row][column] = copy
