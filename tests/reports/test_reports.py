import csv
import io

import openpyxl
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lrp_core import (
    ImportNotice,
    InfeasibleError,
    InputError,
    load,
    price_network,
    solve,
    write_report,
)
from lrp_core.io.files import File
from lrp_core.io.tables.cells.source import cells_of_file
from lrp_core.io.tables.importer import import_tables
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.reports.csv_tables import csv_files
from lrp_core.reports.export import CSV_FILES
from lrp_core.reports.html_report import html_report
from lrp_core.reports.workbook import report_workbook, template_workbook
from tests.oracle import tiny_scenario
from tests.samples import AWKWARD_NAMES, awkwardly_named


def read_back(content):
    imported = import_tables(cells_of_file(File("r.xlsx", content)), Choices())
    assert imported.problems == []
    return imported.scenario


@pytest.fixture(scope="module")
def awkward():
    result = solve(load(awkwardly_named()))
    return [result, result.named(AWKWARD_NAMES[0])]


def test_the_workbook_holds_real_numbers_with_formats(solved49):
    book = openpyxl.load_workbook(io.BytesIO(report_workbook([solved49])))
    assert {"Summary", "Inputs", "DCs", "Customers"} <= set(book.sheetnames)
    label, total = book["Summary"][2][:2]
    assert (label.value, total.value) == ("Total cost", pytest.approx(307069.26))
    assert total.number_format == "#,##0"
    assert (book["DCs"].max_row, book["Customers"].max_row) == (7, 50)


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_the_workbook_reads_back_as_the_same_problem(seed):
    try:
        result = solve(load(tiny_scenario(seed)), "exact")
    except InfeasibleError:
        assume(False)
    scenario = read_back(report_workbook([result]))
    assert scenario.parameters == result.scenario.parameters
    assert solve(scenario, "exact").total_cost == pytest.approx(result.total_cost)


def test_the_template_imports_and_solves_once_it_is_filled_in():
    book, content = openpyxl.load_workbook(io.BytesIO(template_workbook())), io.BytesIO()
    book["Customers"].append(["Graz", 47.07, 15.44, 30])
    book.save(content)
    assert solve(read_back(content.getvalue())).assignments == {"Graz": "Graz"}


def test_names_stay_text_in_the_workbook(awkward):
    content = report_workbook(awkward)
    cells = [
        c for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet for c in row
    ]
    assert {cell.data_type for cell in cells if cell.value in AWKWARD_NAMES} == {"s"}
    assert read_back(content).customers.ids == AWKWARD_NAMES


def test_names_stay_text_in_csv(awkward):
    first = awkward[0]
    moved = price_network(
        first.scenario.with_forced_sites(closed=AWKWARD_NAMES[:1]), AWKWARD_NAMES[1:]
    )
    for content in csv_files([*awkward, moved.named("=1+1")]).values():
        cells = [c for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for c in row]
        assert "'=1+1" in cells
        assert not [cell for cell in cells if cell.startswith("=")]


def test_names_stay_text_in_html(awkward):
    page = html_report(awkward).decode()
    assert "<title>Comparison with &lt;b&gt;x&lt;/b&gt;</title>" in page
    assert "<b>x</b>" not in page


def test_files_are_written_by_their_ending(solved49, tmp_path):
    written = [path.name for path in write_report(solved49, tmp_path / "r.csv")]
    assert written == ["r-summary.csv", "r-inputs.csv", "r-dcs.csv", "r-customers.csv"]
    for path, message in (("r.pdf", "must end in"), ("missing/r.xlsx", "Cannot write")):
        with pytest.raises(InputError, match=message):
            write_report(solved49, tmp_path / path)


@pytest.mark.parametrize("output", ["plan.csv", "PLAN.csv", "link/plan.csv"])
def test_no_file_of_a_report_replaces_an_input(lrp, write, tmp_path, output):
    content = "name,latitude,longitude,demand\nLyon,45.76,4.84,5\nLille,50.63,3.06,2\n"
    source = write("plan-customers.csv", content)
    (tmp_path / "link").symlink_to(tmp_path)
    code, _, error = lrp("report", source, "-o", tmp_path / "a.html", "-o", tmp_path / output)
    assert (code, "one of the inputs" in error) == (2, True)
    with pytest.warns(ImportNotice):
        result = solve(load(source).with_parameters(dc_count=1))
    with pytest.raises(InputError, match="one of the inputs"):
        write_report(result, tmp_path / output)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["link", source.name]
    assert source.read_text() == content


def test_the_check_knows_every_csv_file(solved49):
    assert tuple(csv_files([solved49])) == CSV_FILES


@pytest.mark.parametrize(("most", "sheets"), [(99, 1), (98, 2), (50, 2), (49, 3)])
def test_rows_past_the_end_of_a_sheet_go_on_in_the_next(solved49, monkeypatch, most, sheets):
    monkeypatch.setattr("lrp_core.reports.book.MOST_ROWS", most)
    book = openpyxl.load_workbook(io.BytesIO(report_workbook([solved49, solved49])))
    parts = [list(sheet.values) for sheet in book if sheet.title.startswith("Customers")]
    assert (len(parts), max(map(len, parts))) == (sheets, most)
    assert [row[1] for part in parts for row in part[1:]] == [*solved49.assignments] * 2


def test_text_too_long_for_a_cell_is_not_cut(solved49):
    with pytest.raises(InputError, match="40,000 characters"):
        report_workbook([solved49.named("x" * 40_000)])
