"""The zip archive of an .xlsx file: where its sheets are, and what its cell styles mean."""

import io
import posixpath
import re
from collections.abc import Iterable, Mapping
from xml.etree import ElementTree
from zipfile import ZipFile

from lrp_core.io.tables.cells.sheet_xml import NumberFormat, Patch, Scanner, SheetDetails, is_true

WORKBOOK_PART = "xl/workbook.xml"
_RELATIONSHIPS_PART = "xl/_rels/workbook.xml.rels"
_STYLES_PART = "xl/styles.xml"
# A workbook refers to these by number only. Each has a code of the same kind here.
_BUILT_IN_FORMATS = {
    **dict.fromkeys(("5", "6", "7", "8"), "$0"),
    **dict.fromkeys(("9", "10"), "0%"),
    **dict.fromkeys(map(str, (*range(14, 23), 45, 46, 47)), "d"),
}
# Quoted words, colours, locales and literal per cent signs do not change the value.
_FORMAT_DECORATION = re.compile(r'"[^"]*"|\[[^]]*]|[\\_].')
_FORMAT_TEXT = re.compile(r'"([^"]*)"|\[\$([^]-]*)[^]]*]|\[[^]]*]|[_*].|\\(.)|([$€£¥₹])')
_SHEET_ENTRY = re.compile(rb"""<(?:\w+:)?sheet\s[^>]*\bid=(?:""|'')[^>]*/>""")


class XlsxPackage:
    """An open .xlsx archive."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        book = ElementTree.fromstring(archive.read(WORKBOOK_PART))
        relationships = ElementTree.fromstring(archive.read(_RELATIONSHIPS_PART))
        links = _attributes_of(relationships, "Relationship")
        targets = {link["Id"]: posixpath.join("/xl", link["Target"])[1:] for link in links}
        sheets = _attributes_of(book, "sheet")
        self.sheet_parts = {sheet["name"]: targets[sheet["id"]] for sheet in sheets if sheet["id"]}
        # Old macro modules leave entries without a sheet, for which calamine refuses the file.
        self.has_stray_entries = len(self.sheet_parts) < len(sheets)
        settings = _attributes_of(book, "calcPr")
        self._recalculates = any(is_true(each.get("fullCalcOnLoad")) for each in settings)
        self._formats = _style_formats(archive)

    def scan(self, sheet: str) -> SheetDetails:
        """Return the details of the sheet with this name."""
        with self._archive.open(self.sheet_parts[sheet]) as stream:
            return Scanner(self._formats).scan(stream, self._recalculates)

    def patched(self, patches: Mapping[str, list[Patch]]) -> bytes:
        """Return a copy of the file with patches applied, which are given by sheet name."""
        by_part = {self.sheet_parts[sheet]: each for sheet, each in patches.items()}
        with ZipFile(buffer := io.BytesIO(), "w") as copy:
            for name in self._archive.namelist():
                content = _apply(self._archive.read(name), by_part.get(name, ()))
                is_book = name == WORKBOOK_PART
                copy.writestr(name, _SHEET_ENTRY.sub(b"", content) if is_book else content)
        return buffer.getvalue()


def _attributes_of(root: ElementTree.Element, tag: str) -> list[dict[str, str]]:
    """Return the attributes of each such element. Strict workbooks have other namespaces."""
    found = root.iterfind(f".//{{*}}{tag}")
    return [{key.rpartition("}")[2]: value for key, value in each.items()} for each in found]


def _style_formats(archive: ZipFile) -> dict[str, NumberFormat]:
    """Return the number format of each cell style that has a telling one, by the style's index."""
    if _STYLES_PART not in archive.namelist():
        return {}
    root = ElementTree.fromstring(archive.read(_STYLES_PART))
    custom = {f.get("numFmtId"): f.get("formatCode", "") for f in root.iterfind("{*}numFmts/*")}
    ids = (style.get("numFmtId", "0") for style in root.iterfind("{*}cellXfs/*"))
    formats = (_number_format(custom.get(id_) or _BUILT_IN_FORMATS.get(id_, "")) for id_ in ids)
    return {str(index): each for index, each in enumerate(formats) if any(each)}


def _number_format(code: str) -> NumberFormat:
    elapsed_time = re.search(r"(?i)\[[hms]+]", code)
    shown = " ".join("".join(run) for run in _FORMAT_TEXT.findall(code.partition(";")[0]))
    code = _FORMAT_DECORATION.sub("", code)
    if re.search(r"[0#],+(?![0#])", code):  # the format itself divides by the scale that it shows
        shown = " ".join(re.findall("[$€£¥₹]", shown))
    date = bool(elapsed_time or re.match(r"(?i)[^0#?]*[dmyhs]", code))
    return NumberFormat(
        percent="%" in code,
        unit="" if date or "%" in code else re.sub(r"(?<=\b\w) (?=\w\b)", "", shown).strip(" -()"),
        date=date,
        padded_digits=len(code) if re.fullmatch("00+", code) else 0,
    )


def _apply(content: bytes, patches: Iterable[Patch]) -> bytes:
    pieces, done = list[bytes](), 0
    for patch in patches:
        pieces += content[done : patch.start], patch.content
        done = patch.end
    return b"".join([*pieces, content[done:]])
