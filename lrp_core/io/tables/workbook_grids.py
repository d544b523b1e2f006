"""The sheets of an Excel workbook as grids."""

import io
import re
import zipfile
import zlib
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from lrp_core.io.files import File
from lrp_core.io.tables.grid import Cell, Grid, clean
from lrp_core.model.errors import InputError

MAX_UNPACKED_BYTES = 500 * 1024**2
MAX_SHEET_CELLS = 20_000_000

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c [^>]*?\br=[\"']([A-Za-z]+)(\d+)[\"'][^>]*(?<!/)>")
_DAMAGED = "The workbook is damaged or has a password. Save it again as a plain .xlsx file."


def is_workbook(file: File) -> bool:
    return file.content.startswith((_ZIP, _OLD_EXCEL))


def workbook_grids(file: File) -> list[Grid]:
    """One grid for each visible sheet that holds anything."""
    try:
        padded = file.content.startswith(_ZIP) and _inspect_archive(file.content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        grids, notices = [], []
        for sheet in book.sheets_metadata:
            if sheet.visible != SheetVisibleEnum.Visible:
                notices.append(f'{file.name}: the hidden sheet "{sheet.name}" was not read.')
                continue
            cells = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            if padded:
                _restore_zeros(file.content, sheet.name, cells)
            grid = Grid(f'{file.name}, sheet "{sheet.name}"', [], [], sheet.name, notices=notices)
            for line, values in enumerate(cells, start=1):
                row = [_cell(value) for value in values]
                if row.count("") < len(row):
                    grid.rows.append(row)
                    grid.lines.append(line)
            grids += [grid] if grid.rows else []
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, KeyError):
        raise InputError(_DAMAGED) from None
    return grids


def _cell(value: Any) -> Cell:
    return float(value) if type(value) in (int, float) else clean(str(value))


def _inspect_archive(content: bytes) -> bool:
    """Refuse what would not fit in memory. Returns whether any number format pads with zeros."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("This kind of file is not supported. Save it as .xlsx or CSV.")
        if (size := sum(member.file_size for member in archive.infolist())) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to {size >> 20:,} MB; the limit is "
                f"{MAX_UNPACKED_BYTES >> 20} MB. Save the tables as CSV files."
            )
        # Reading every member also checks that it is no larger than it claims.
        if sum(_area(archive, member) for member in archive.infolist()) > MAX_SHEET_CELLS:
            raise InputError(
                f"The sheets span more than {MAX_SHEET_CELLS:,} cells. "
                "Delete stray cells far from the tables, or save them as CSV files."
            )
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    return re.search(rb'formatCode="00+"', styles) is not None


def _area(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> int:
    """The rectangle that a sheet's cells span, which the reader would hold in full."""
    rows = columns = 0
    with archive.open(member) as stream:
        tail = b""
        while chunk := stream.read(1 << 22):
            if cells := _FILLED_CELL.findall(tail + chunk):
                letters, numbers = map(set, zip(*cells, strict=True))
                rows = max(rows, *(int(number[:12]) for number in numbers))
                columns = max(columns, *map(_column_number, letters))
            tail = chunk[-300:]
    return rows * columns


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[:8][::-1]))


def _restore_zeros(content: bytes, sheet: str, cells: list[list[Any]]) -> None:
    """Postal codes are often numbers shown as 00000. Only the slower reader sees formats."""
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    for row in book[sheet].iter_rows(max_row=len(cells)) if cells else ():
        for cell in row:
            if isinstance(cell.value, int) and re.fullmatch("00+", cell.number_format):
                cells[cell.row - 1][cell.column - 1] = str(cell.value).zfill(
                    len(cell.number_format)
                )
    book.close()
