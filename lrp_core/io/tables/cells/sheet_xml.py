"""Reads from a worksheet's XML what python-calamine does not report.

Calamine gives values and merged ranges. It returns an error cell as empty, and says nothing of
formulas, number formats, or hidden rows and columns.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from string import ascii_letters, digits
from typing import IO, NamedTuple, NoReturn, TypeAlias
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

from lrp_core.io.tables.cells.grid import MAX_COLUMNS, column_index, column_letters

Position: TypeAlias = tuple[int, int]  # row and column, from 0

_CHUNK_BYTES = 1 << 22
_MAX_FORMATTED = 20_000  # further down, a column keeps the unit of the cells above
_MAX_DATE = 1e6  # in days from 1900, so beyond the year 4600
_WITHOUT_LETTERS = str.maketrans("", "", ascii_letters)
_WITHOUT_DIGITS = str.maketrans("", "", digits)


class NumberFormat(NamedTuple):
    """What a cell's number format says about its value."""

    percent: bool
    unit: str  # the text that it shows beside the number
    date: bool
    padded_digits: int  # 5 for "00000", and 0 if it adds no leading zeros


class Patch(NamedTuple):
    """A replacement for a range of bytes in a sheet's XML."""

    start: int
    end: int
    content: bytes


@dataclass
class SheetDetails:
    """A sheet's errors, formulas without values, formats, hidden cells and extent."""

    errors: dict[Position, str] = field(default_factory=dict)
    uncomputed: dict[Position, str] = field(default_factory=dict)  # their formulas
    percents: list[Position] = field(default_factory=list)
    padded: dict[Position, int] = field(default_factory=dict)  # to so many digits
    units: dict[Position, str] = field(default_factory=dict)
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    area: int = 0  # from A1 to the last filled row and column, all of which calamine allocates
    # Each takes the date format off a number that cannot be a date, which would crash calamine.
    date_patches: list[Patch] = field(default_factory=list)


class Scanner:
    """One streaming pass over a sheet. `formats` is keyed by style index.

    Work in Python for each cell is costly. So a plain cell only leaves its reference, and the
    handlers for text and end tags are set only inside errors, formulas and dates.
    """

    def __init__(self, formats: Mapping[str, NumberFormat]) -> None:
        self._formats, self._details = formats, SheetDetails()
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.EntityDeclHandler = _refuse_entity
        self._line = self._height = self._width = 0
        self._filled: list[str] = []  # references of cells that the extent has yet to include
        self._cell: dict[str, str] = {}  # the attributes of the row's latest cell
        self._after_cell_tag = False
        self._date_tag: tuple[str, int] | None = None  # the name and offset of a date's start tag
        self._content_offset = 0
        self._texts: dict[str, list[str]] | None = None  # of the cell's children, while read
        self._zero_formulas: dict[Position, str] = {}
        self._any_computed = False

    def scan(self, stream: IO[bytes], recalculates: bool) -> SheetDetails:
        """Return the details of the sheet. Raises ExpatError or ValueError if it is damaged.

        `recalculates` says that the workbook asks Excel to compute every formula on opening.
        """
        while chunk := stream.read(_CHUNK_BYTES):
            self._parser.Parse(chunk)
            self._extend_area()
        self._parser.Parse(b"", True)
        self._extend_area()
        if recalculates and not self._any_computed:  # some programs write 0 for every formula
            self._details.uncomputed |= self._zero_formulas
        return self._details

    def _extend_area(self) -> None:
        references = " ".join(self._filled)
        self._filled.clear()
        lines = set(references.translate(_WITHOUT_LETTERS).split())
        columns = set(references.translate(_WITHOUT_DIGITS).split())
        self._height = max([self._height, *map(int, lines)])
        self._width = max([self._width, *(column_index(letters) + 1 for letters in columns)])
        self._details.area = self._height * self._width

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        # Calamine too knows an element by its name without the namespace prefix.
        tag = name.rpartition(":")[2] if ":" in name else name
        if tag == "c":
            if "r" not in attributes:
                attributes["r"] = self._next_reference()
            self._cell, self._after_cell_tag = attributes, True
            self._date_tag = None
            if "s" in attributes and attributes["s"] in self._formats:
                self._note_format(name, self._formats[attributes["s"]])
        elif self._after_cell_tag and tag in ("v", "is", "f"):  # else the cell is only formatted
            self._after_cell_tag = False
            self._filled.append(self._cell["r"])
            if tag == "f" or self._date_tag or self._cell.get("t") == "e":
                self._texts, self._content_offset = {tag: []}, self._parser.CurrentByteIndex
                self._parser.CharacterDataHandler = self._texts[tag].append
                self._parser.EndElementHandler = self._end
        elif self._texts is not None:
            self._parser.CharacterDataHandler = self._texts.setdefault(tag, []).append
        else:
            self._after_cell_tag = False
            if tag == "row":
                self._line, self._cell = int(attributes.get("r", self._line + 1)), {}
            if "hidden" in attributes and is_true(attributes["hidden"]):
                self._note_hidden(tag, attributes)

    def _next_reference(self) -> str:
        """Return the reference of a cell that gives none, and so follows the one before."""
        column = _position(self._cell["r"])[1] + 1 if self._cell else 0
        return f"{column_letters(column)}{self._line}"

    def _note_hidden(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "row":
            self._details.hidden_lines.add(self._line)
        elif tag == "col":
            first, last = int(attributes.get("min", 1)), int(attributes.get("max", 0))
            self._details.hidden_columns.update(range(max(first, 1) - 1, min(last, MAX_COLUMNS)))

    def _note_format(self, name: str, number_format: NumberFormat) -> None:
        if number_format.percent:
            self._details.percents.append(_position(self._cell["r"]))
        if number_format.padded_digits:
            self._details.padded[_position(self._cell["r"])] = number_format.padded_digits
        if number_format.unit and len(self._details.units) < _MAX_FORMATTED:
            self._details.units[_position(self._cell["r"])] = number_format.unit
        if number_format.date:
            self._date_tag = name, self._parser.CurrentByteIndex

    def _end(self, name: str) -> None:
        self._parser.CharacterDataHandler = None
        if self._texts is not None and name.rpartition(":")[2] == "c":
            formula = "=" + "".join(self._texts["f"]) if "f" in self._texts else None
            self._end_cell(formula, "".join(self._texts.get("v", ())).strip())
            self._texts = self._parser.EndElementHandler = None

    def _end_cell(self, formula: str | None, value: str) -> None:
        reference, kind = self._cell["r"], self._cell.get("t")
        if kind == "e" and value:
            self._details.errors[_position(reference)] = value
        if formula is not None:
            if not value and kind != "str":  # a formula may give empty text
                self._details.uncomputed[_position(reference)] = formula
            elif value == "0":
                self._zero_formulas[_position(reference)] = formula
            else:
                self._any_computed = True
        if self._date_tag and _is_impossible_date(value):
            name, offset = self._date_tag
            kept = (f" {key}={quoteattr(text)}" for key, text in self._cell.items() if key != "s")
            unstyled = f"<{name}{''.join(kept)}>".encode()
            self._details.date_patches.append(Patch(offset, self._content_offset, unstyled))


def is_true(attribute: str | None) -> bool:
    """Return the value of an XML Schema boolean, which is false if absent."""
    return attribute in ("1", "true")


def _position(reference: str) -> Position:
    """Return (0, 1) for "B1"."""
    letters = reference.rstrip(digits)
    if (line := int(reference[len(letters) :])) < 1:
        raise ValueError("A cell reference names no row.")
    return line - 1, column_index(letters)


def _is_impossible_date(value: str) -> bool:
    try:
        return not 0 <= float(value) < _MAX_DATE
    except ValueError:
        return False


def _refuse_entity(*_declaration: object) -> NoReturn:
    """Refuse a declared entity, which could expand far beyond the workbook's size limit."""
    raise ValueError("A worksheet may not declare entities.")
