"""Whatever a place is called, it is called the same after a trip through a report."""

import csv
import io

from hypothesis import example, given, settings
from hypothesis import strategies as st

from lrp_core import evaluate, load
from lrp_core.io.files import File
from lrp_core.io.tables.assignment_table import read_assignments
from lrp_core.io.tables.cells.grid import clean, marked_as_text
from lrp_core.reports.csv_tables import csv_files
from lrp_core.reports.workbook import report_workbook
from tests.reports.test_reports import read_back

MARKS = ["'", '"', "=", "+", "-", "@", "q", "Q", "0", "1", ".", ",", "%", "«", "»", "é"]
WORDS = [
    "none",
    "#N/A",
    "TRUE",
    "_x0041_",
    "id",
    "customer",
    "supplier",
    "Total",
    "x",
    "<r>",
    "</r>",
]
SPACES = [" ", "\t", "\n", "\r", "\xa0", "\u200b", "\u0301", "\x01"]


def texts(pieces):
    return st.lists(st.sampled_from(pieces), min_size=1, max_size=4).map("".join).filter(str.strip)


def three(pieces):
    return st.lists(texts(pieces), min_size=3, max_size=3, unique=True)


@settings(max_examples=60)
@example(["'=q", "=q", "''=q"])
@example(["none", "#N/A", " a  b "])
@example(["supplier", "customer", "007"])
@example(["<r>q</r>", "_x0041_", "a\r\nb"])
@given(three(MARKS + WORDS + SPACES))
def test_a_workbook_gives_back_every_id_and_name(ids):
    others = ids[1:] + ids[:1]
    rows = [{"id": id_, "name": other} for id_, other in zip(ids, others, strict=True)]
    links = [{"demand": 1, "served_by": id_, "current_dc": ids[0]} for id_ in ids]
    scenario = load(
        {
            "parameters": {"dc_count": 3},
            "customers": [row | link for row, link in zip(rows, links, strict=True)],
            "sites": rows,
            "suppliers": rows[:2],
            "distances": [[1, 2, 3], [4, 5, 6], [7, 8, 9]],
            "supplier_distances": [[1, 2, 3], [4, 5, 6]],
        }
    )
    again = read_back(report_workbook([evaluate(scenario, ids, {id_: id_ for id_ in ids})]))
    for table in ("customers", "sites", "suppliers"):
        assert getattr(again, table).to_rows() == getattr(scenario, table).to_rows()
    assert again.fingerprint == scenario.fingerprint


@settings(max_examples=500)
@example("'=q")
@example("-1'")
@example("'1'")
@given(texts(MARKS))
def test_text_in_a_csv_file_reads_back_as_it_was(text):
    assert clean(marked_as_text(text)) == text


@settings(max_examples=25)
@example(["'=q", "=q", "''=q"])
@given(three(MARKS))
def test_the_csv_of_customers_reads_back_as_the_same_network(ids):
    places = [{"id": id_, "x": at, "y": 0} for at, id_ in enumerate(ids)]
    customers = [place | {"demand": 7.5} for place in places]
    scenario = load({"parameters": {"dc_count": 3}, "customers": customers, "sites": places})
    network = dict(zip(ids, ids[1:] + ids[:1], strict=True))
    content = csv_files([evaluate(scenario, ids, network)])["customers.csv"]
    cells = [cell for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "@"))]
    assert read_assignments(File("customers.csv", content), scenario) == network
