"""A workbook reads the same however its XML is spelled, and a huge or damaged one is refused."""

import io
import re
import zipfile

import pytest

from lrp_core import InputError
from lrp_core.io.files import File
from lrp_core.io.tables.cells import sheet_xml
from lrp_core.io.tables.cells.grid import Percent, Uncomputed
from lrp_core.io.tables.cells.source import file_grids

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006/relationships"
PERCENT, PADDED, MONEY, DATE, UPPER_CASE_DATE, HOURS = range(1, 7)
STYLES = f"""<styleSheet xmlns="{MAIN}"><numFmts><numFmt numFmtId="164" formatCode="00000"/>\
<numFmt numFmtId="165" formatCode="0\\ &quot;&#8364;&quot;"/>\
<numFmt numFmtId="166" formatCode="DD.MM.YYYY"/>\
<numFmt numFmtId="167" formatCode="[h]"/></numFmts><cellXfs><xf numFmtId="0"/>\
<xf numFmtId="9"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="14"/>\
<xf numFmtId="166"/><xf numFmtId="167"/></cellXfs></styleSheet>"""
EVERYTHING = f"""<cols><col min="2" max="3" hidden="1"/></cols><sheetData>\
<row r="1"><c r="A1" t="inlineStr"><is><t>Köln &amp; Co</t></is></c>\
<c r="B1" s="{PERCENT}"><v>0.6</v></c><c r="C1" s="{PADDED}"><v>2108</v></c>\
<c r="D1" s="{MONEY}"><v>5</v></c></row>\
<row r="2" hidden="true"><c r="A2" t="e"><f>1/0</f><v>#DIV/0!</v></c>\
<c r="B2"><f>IF(B1&lt;1,2,3)</f></c><c r="C2" s="{DATE}"><v>45292</v></c>\
<c r="D2" s="{DATE}"><v>-99999999999</v></c></row></sheetData>"""


def xlsx(sheet, respell=str, settings="", prolog=""):
    parts = {
        "_rels/.rels": f'<Relationships xmlns="{PACKAGE}"><Relationship Id="a" '
        f'Type="{LINKS}/officeDocument" Target="xl/workbook.xml"/></Relationships>',
        "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{PACKAGE}"><Relationship Id="a" '
        f'Type="{LINKS}/worksheet" Target="worksheets/a.xml"/></Relationships>',
        "xl/workbook.xml": respell(
            f'<workbook xmlns="{MAIN}" xmlns:r="{LINKS}"><sheets>'
            f'<sheet name="R&amp;D" sheetId="1" r:id="a"/></sheets>{settings}</workbook>'
        ),
        "xl/styles.xml": respell(STYLES),
        "xl/worksheets/a.xml": prolog + respell(f'<worksheet xmlns="{MAIN}">{sheet}</worksheet>'),
    }
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return File("a.xlsx", content.getvalue())


def one_row(cells, after=""):
    return f'<sheetData><row r="1">{cells}</row></sheetData>{after}'


def with_prefixes(xml):
    return re.sub(r"<(/?)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


def with_attributes_reversed(xml):
    attribute = r' [\w:]+="[^"]*"'
    return re.sub(f"(?:{attribute})+", lambda m: "".join(re.findall(attribute, m[0])[::-1]), xml)


SPELLINGS = {
    "plain": str,
    "prefixes": with_prefixes,
    "attribute order": with_attributes_reversed,
    "single quotes": lambda xml: xml.replace('"', "'"),
    "entities": lambda xml: xml.replace("&lt;", "&#x3C;").replace('"true"', '"tru&#101;"'),
    "indented": lambda xml: xml.replace("><", ">\n  <").replace(" s=", "\n\ts = "),
    "comments": lambda xml: xml.replace("<v>", '<!-- <c r="Z9" t="e"><v>#N/A</v></c> --><v>'),
    "CDATA": lambda xml: xml.replace("IF(B1&lt;1,2,3)", "<![CDATA[IF(B1<1,2,3)]]>"),
    "no references": lambda xml: re.sub(r' r="\w+"', "", xml),
}


@pytest.mark.parametrize("chunk_bytes", [7, 1 << 22])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_any_spelling_of_the_xml(spelling, chunk_bytes, monkeypatch):
    monkeypatch.setattr(sheet_xml, "_CHUNK_BYTES", chunk_bytes)
    [grid] = file_grids(xlsx(EVERYTHING, SPELLINGS[spelling]))
    assert grid.rows == [
        ["Köln & Co", 60, "02108", 5],
        ["#DIV/0!", "=IF(B1<1,2,3)", "2024-01-01", -99999999999],
    ]
    assert (type(grid.rows[0][1]), type(grid.rows[1][1])) == (Percent, Uncomputed)
    assert (grid.hidden_lines, grid.hidden_columns) == ({2}, {1, 2})
    assert {getattr(row[3], "unit", "") for row in grid.rows} - {""} <= {"€", "$"}
    assert grid.sheet == "R&D"


@pytest.mark.parametrize("style", [DATE, UPPER_CASE_DATE, HOURS])
@pytest.mark.parametrize("number", ["-5", "-1E+300", "12345678", "1E+300"])
def test_a_number_that_cannot_be_the_date_that_its_format_says(style, number):
    cells = f'<c r="A1" s="{style}"><f>B1</f><v>{number}</v></c>'
    assert file_grids(xlsx(one_row(cells)))[0].rows == [[float(number)]]


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize(("recalculates", "cell"), [("1", "=2*3"), ("0", 0)])
def test_a_zero_is_no_value_if_the_workbook_awaits_recalculation(spelling, recalculates, cell):
    sheet = one_row('<c r="A1"><f>2*3</f><v>0</v></c>')
    file = xlsx(sheet, SPELLINGS[spelling], f'<calcPr fullCalcOnLoad="{recalculates}"/>')
    assert file_grids(file)[0].rows == [[cell]]


def test_a_formula_outside_the_cells_belongs_to_none():
    validation = '<extLst><ext xmlns:xm="urn:xm"><xm:f>Lists!A1:A9</xm:f></ext></extLst>'
    sheet = one_row('<c r="A1"><v>1</v></c><c r="B1"/>', validation)
    assert file_grids(xlsx(sheet))[0].rows == [[1]]


@pytest.mark.parametrize("spelling", [name for name in SPELLINGS if name != "no references"])
def test_a_far_cell_is_refused_unless_it_is_only_formatted(spelling):
    def with_far_cell(content):
        far = f'<row r="30000"><c r="ZZ30000" s="{PERCENT}">{content}</c></row>'
        sheet = f'<sheetData><row r="1"><c r="A1"><v>1</v></c></row>{far}</sheetData>'
        return xlsx(sheet, SPELLINGS[spelling])

    assert file_grids(with_far_cell(""))[0].rows == [[1]]
    with pytest.raises(InputError, match="span more than 20,000,000 cells"):
        file_grids(with_far_cell("<v>1</v>"))


@pytest.mark.parametrize(
    ("cells", "prolog"),
    [
        ('<c r="A1"><v>1</c>', ""),
        ('<c r="1A"><v>1</v></c>', ""),
        ('<c r="A0" t="e"><v>#N/A</v></c>', ""),
        ('<c r="A1"><v>1</v></c>', '<?xml version="1.0" encoding="unheard-of"?>'),
        ('<c r="A1"><v>&one;</v></c>', '<!DOCTYPE worksheet [<!ENTITY one "1">]>'),
    ],
)
def test_a_damaged_sheet(cells, prolog):
    with pytest.raises(InputError, match="The workbook is damaged"):
        file_grids(xlsx(one_row(cells), prolog=prolog))
