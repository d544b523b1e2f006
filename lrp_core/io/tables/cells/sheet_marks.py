"""What the fast reader of workbooks does not tell: errors, formulas, formats and hidden cells."""

import html
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias
from xml.etree import ElementTree
from zipfile import ZipFile

Position: TypeAlias = tuple[int, int]  # row and column, from 0

_TAG = rb"<(?:\w+:)?"
_AT = rb"(?=[^>]*?\br=[\"']([A-Za-z]+)(\d+)[\"'])"
_FORMULA = _TAG + rb"f\b[^>]*?(?:/>|>([^<]*)</[\w:]+>)"
_VALUE = _TAG + rb"v>([^<]*)<"
_FILLED = re.compile(_TAG + rb"c [^>]*?\br=[\"']([A-Za-z]+\d+)[\"'][^>]*(?<!/)>")
_ERROR = re.compile(
    _TAG + rb"c " + _AT + rb"[^>]*\bt=[\"']e[\"'][^>]*>(?:" + _FORMULA + rb")?" + _VALUE
)
_COMPUTED = re.compile(_TAG + rb"c " + _AT + rb"([^>]*)>" + _FORMULA + rb"(?:" + _VALUE + rb")?")
_HIDDEN = re.compile(_TAG + rb"(row|col) ([^>]*\bhidden=[\"'](?:1|true)[\"'][^>]*)>")
_BUILT_IN = {"9": "0%", "10": "0.00%"} | dict.fromkeys("5678", "$0")
_BUILT_IN |= dict.fromkeys(map(str, (*range(14, 23), 45, 46, 47)), "d")
_WILD = rb"(?=>(?:<f.*?</f>)?<v>(?:-|\d{7}|[\d.]+[eE]\+?\d))"  # no date is negative or this large


@dataclass
class Marks:
    errors: dict[Position, str] = field(default_factory=dict)
    uncomputed: dict[Position, str] = field(default_factory=dict)  # their formulas
    percents: list[Position] = field(default_factory=list)
    padded: dict[Position, int] = field(default_factory=dict)  # to so many digits
    money_columns: set[int] = field(default_factory=set)
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    area: int = 0  # of the rectangle that the cells span, which the reader would hold in full
    wild_dates: bool = False


class Package:
    """The XML parts of an .xlsx file."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive, book = archive, archive.read("xl/workbook.xml")
        self._recalculates = re.search(rb"fullCalcOnLoad=[\"'](1|true)", book) is not None
        links = _elements(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")
        parts = {link["Id"]: posixpath.join("/xl", link["Target"])[1:] for link in links}
        self.parts = {sheet["name"]: parts[sheet["id"]] for sheet in _elements(book, "sheet")}
        self._formats = self._number_formats()
        self.wild_date = self._styled(r"^[^0#?]*[dmyh]", rb"([^>]*)" + _WILD)

    def marks(self, sheet: str) -> Marks:
        marks, corner, zeros, computed = Marks(), (0, 0), dict[Position, str](), False
        percent, padded, money = (self._styled(kind) for kind in ("%", "^00+$", "[$€£¥₹]"))
        for chunk in self._chunks(self.parts[sheet]):
            corner = _corner(chunk, corner)
            if b"hidden=" in chunk:
                _note_hidden(chunk, marks)
            if b't="e"' in chunk or b"t='e'" in chunk:
                for column, row, _, text in _ERROR.findall(chunk):
                    marks.errors[_position(column, row)] = text.decode(errors="replace")
            for column, row, about, formula, value in _formulas(chunk):
                text = "=" + html.unescape(formula.decode(errors="replace"))
                if not value and not re.search(rb"t=[\"']str", about):
                    marks.uncomputed[_position(column, row)] = text
                elif value == b"0":
                    zeros[_position(column, row)] = text
                else:
                    computed = True
            marks.percents += [at for at, _ in _cells(percent, chunk)]
            marks.padded |= {at: len(self._formats[style]) for at, style in _cells(padded, chunk)}
            marks.money_columns |= {at[1] for at, _ in _cells(money, chunk)}
            marks.wild_dates |= bool(self.wild_date and self.wild_date.search(chunk))
        if self._recalculates and not computed:  # some programs write 0 for every formula
            marks.uncomputed |= zeros
        marks.area = corner[0] * corner[1]
        return marks

    def _number_formats(self) -> list[str]:
        """Of each cell style, without colours, locales and words."""
        if "xl/styles.xml" not in self._archive.namelist():
            return []
        root = ElementTree.fromstring(self._archive.read("xl/styles.xml"))
        own = {f.get("numFmtId"): f.get("formatCode", "") for f in root.iterfind("{*}numFmts/*")}
        numbers = (style.get("numFmtId", "0") for style in root.iterfind("{*}cellXfs/*"))
        codes = (own.get(number) or _BUILT_IN.get(number, "") for number in numbers)
        return [re.sub(r'"[^"$€£¥₹]*"|\[(?!\$[^-])[^]]*]|[\\_]%', "", code) for code in codes]

    def _styled(self, kind: str, then: bytes = b"") -> re.Pattern[bytes] | None:
        """Finds the style of each cell with such a number format."""
        styles = "|".join(str(at) for at, code in enumerate(self._formats) if re.search(kind, code))
        style = rb" s=[\"'](" + styles.encode() + rb")[\"']"
        if not styles:
            return None
        return re.compile(style + then if then else _TAG + rb"c(?= )" + _AT + rb"[^>]*?" + style)

    def _chunks(self, part: str) -> Iterator[bytes]:
        """Whole rows at a time."""
        with self._archive.open(part) as stream:
            rest = b""
            while more := stream.read(1 << 22):
                chunk, end, rest = (rest + more).rpartition(b"row>")
                yield chunk + end
            yield rest


def _elements(content: bytes, tag: str) -> list[dict[str, str]]:
    found = ElementTree.fromstring(content).iterfind(f".//{{*}}{tag}")
    return [{key.rpartition("}")[2]: value for key, value in each.items()} for each in found]


def _formulas(chunk: bytes) -> list[tuple[bytes, ...]]:
    return _COMPUTED.findall(chunk) if b"<f" in chunk or b":f>" in chunk else []


def _cells(styled: re.Pattern[bytes] | None, chunk: bytes) -> list[tuple[Position, int]]:
    found = styled.findall(chunk) if styled else []
    return [(_position(column, row), int(style)) for column, row, style in found]


def _corner(chunk: bytes, known: Position) -> Position:
    """How many rows and columns there are so far."""
    cells = b" ".join(_FILLED.findall(chunk))
    rows = set(cells.translate(None, bytes(range(65, 123))).split())
    columns = set(cells.translate(None, b"0123456789").split())
    return (
        max([known[0], *(int(row[:12]) for row in rows)]),
        max([known[1], *(_position(column, b"1")[1] + 1 for column in columns)]),
    )


def _note_hidden(chunk: bytes, marks: Marks) -> None:
    for kind, text in _HIDDEN.findall(chunk):
        numbers = {key: int(n) for key, n in re.findall(rb"\b(r|min|max)=[\"'](\d{1,7})", text)}
        if kind == b"row":
            marks.hidden_lines.add(numbers.get(b"r", 0))
        else:
            marks.hidden_columns.update(range(numbers.get(b"min", 1) - 1, numbers.get(b"max", 0)))


def _position(letters: bytes, number: bytes) -> Position:
    digits = enumerate(letters.upper()[:8][::-1])
    return int(number[:12]) - 1, sum((letter - 64) * 26**power for power, letter in digits) - 1
