"""Reads the sheets of an Excel workbook as grids."""

import io
import zipfile
import zlib
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from lrp_core.io import sheet_names
from lrp_core.io.files import File, megabytes
from lrp_core.io.tables.cells.grid import (
    Cell,
    Formatted,
    Grid,
    Merged,
    Percent,
    Remark,
    Uncomputed,
    clean,
)
from lrp_core.io.tables.cells.sheet_xml import Position, SheetDetails
from lrp_core.io.tables.cells.xlsx_package import WORKBOOK_PART, XlsxPackage
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import LINK_KEYS, TOWN

MAX_UNPACKED_BYTES = 500 * 1024**2
MAX_SHEET_CELLS = 20_000_000

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError)
_XML_ERRORS = (ParseError, ExpatError, LookupError, ValueError)
_LABELS = ("id", "name", TOWN, *LINK_KEYS)
_DAMAGED = "The workbook is damaged or has a password. Save it again as a plain .xlsx file."


def is_workbook(file: File) -> bool:
    return file.content.startswith((_ZIP, _OLD_EXCEL))


def workbook_grids(file: File) -> list[Grid]:
    """Return a grid for each visible sheet, even an empty one."""
    content, details, grids, remarks = file.content, dict[str, SheetDetails](), [], []
    if content.startswith(_ZIP):
        content, details = _inspect(content)
    else:
        unseen = "error cells and hidden rows cannot be seen in this old format"
        text = f"{file.name}: {unseen}. Saved as .xlsx, they are checked."
        remarks.append(Remark(text, serious=True))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for about in book.sheets_metadata:
            if about.visible != SheetVisibleEnum.Visible:
                text = f'{file.name}: the hidden sheet "{about.name}" was not read.'
                remarks.append(Remark(text))
            elif about.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                grids.append(_grid(file.name, sheet, details.get(about.name, SheetDetails())))
    except (CalamineError, RuntimeError):
        raise InputError(_DAMAGED) from None
    except (ValueError, OverflowError):
        raise InputError("A cell holds an impossible date. Format its column as General.") from None
    for grid in grids:
        grid.remarks += remarks
    return grids


def _inspect(content: bytes) -> tuple[bytes, dict[str, SheetDetails]]:
    """Return an .xlsx file that is safe to hand to calamine, and the details of its sheets."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _check_archive(archive)
            package = XlsxPackage(archive)
            # Reading every member also checks that it is no larger than it claims.
            for name in set(archive.namelist()) - set(package.sheet_parts.values()):
                archive.read(name)
            details = {sheet: package.scan(sheet) for sheet in package.sheet_parts}
            if sum(each.area for each in details.values()) > MAX_SHEET_CELLS:
                advice = "Delete stray cells far from the tables, or save them as CSV files."
                raise InputError(f"The sheets span more than {MAX_SHEET_CELLS:,} cells. {advice}")
            patches = {sheet: each.date_patches for sheet, each in details.items()}
            faulty = package.has_stray_entries or any(patches.values())
            return package.patched(patches) if faulty else content, details
    except InputError:
        raise
    except _ZIP_ERRORS + _XML_ERRORS:
        raise InputError(_DAMAGED) from None


def _check_archive(archive: zipfile.ZipFile) -> None:
    """Refuse an archive that is no workbook, or that would not fit in memory."""
    if WORKBOOK_PART not in archive.namelist():
        raise InputError("This kind of file is not supported. Save it as .xlsx or CSV.")
    if (size := sum(member.file_size for member in archive.infolist())) > MAX_UNPACKED_BYTES:
        excess = f"{megabytes(size)}; the limit is {megabytes(MAX_UNPACKED_BYTES)}"
        raise InputError(f"The workbook unpacks to {excess}. Save the tables as CSV files.")


def _grid(file: str, sheet: CalamineSheet, details: SheetDetails) -> Grid:
    # Cached, so that equal cells share one string; typed, since True equals 1.
    as_cell = lru_cache(maxsize=200_000, typed=True)(_as_cell)
    rows = sheet.to_python(skip_empty_area=False)
    cells = [[value if type(value) is float else as_cell(value) for value in row] for row in rows]
    for row, column in _exported_labels(sheet.name, rows):
        if isinstance(label := rows[row][column], str) and label.strip():
            cells[row][column] = label
    for position in details.percents:
        _format_number(cells, position, lambda number: Percent(round(100 * number, 10)))
    for position, unit in details.units.items():
        _format_number(cells, position, partial(_formatted, unit))
    for position, digits in details.padded.items():
        _format_number(cells, position, f"{{:0{digits}.15g}}".format)
    for position, text in details.errors.items():
        _put(cells, position, text)
    for position, formula in details.uncomputed.items():
        _put(cells, position, Uncomputed(formula))
    for first, last in sheet.merged_cell_ranges or ():
        _fill_merged(cells, first, last)
    kept = [at for at, row in enumerate(cells) if row.count("") < len(row)]
    grid = Grid(file, [cells[at] for at in kept], [at + 1 for at in kept], sheet=sheet.name)
    grid.hidden_lines, grid.hidden_columns = details.hidden_lines, details.hidden_columns
    return grid


def _formatted(unit: str, number: float) -> Formatted:
    cell = Formatted(number)
    cell.unit = unit
    return cell


def _as_cell(value: object) -> Cell:
    return float(value) if type(value) is int else clean(str(value))


def _exported_labels(sheet: str, rows: list[list[Any]]) -> list[Position]:
    """Return the cells of ids and names in an exported sheet, which cleaning would change."""
    if sheet not in sheet_names.TABLES or not rows:
        return []
    down, across = range(1, len(rows)), range(len(rows[0]))
    if sheet in sheet_names.MATRICES:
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


def _format_number(cells: list[list[Cell]], at: Position, shown: Callable[[float], Cell]) -> None:
    if isinstance(number := _get(cells, at), float):
        _put(cells, at, shown(number))


def _fill_merged(cells: list[list[Cell]], first: Position, last: Position) -> None:
    """Copy a merged cell into the cells that it covers.

    Text is copied down but not across, since text across columns is only a heading.
    """
    cell = _get(cells, first)
    is_text = isinstance(cell, str)
    copy = Merged(cell) if type(cell) in (float, Formatted) else cell
    for row in range(first[0], min(last[0] + 1, len(cells))):
        end = min(first[1] if is_text else last[1], len(cells[row]) - 1)
        others = len(cells[row]) - cells[row].count("")
        for column in range(first[1], end + 1) if others else ():
            if (row, column) != first:
                cells[row][column] = copy
