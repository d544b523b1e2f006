"""The user guide's main example: from a company's two files to a report for the board."""

import gzip
import re
from html import unescape

from playwright.sync_api import expect

from tests.samples import DATA

FILES = DATA / "inputs" / "distributor"


def test_from_the_distributors_files_to_the_boards_report(visitor, write):
    shipments = write("shipments.csv", gzip.decompress((FILES / "shipments.csv.gz").read_bytes()))
    visitor.open("data").upload(FILES / "master.xlsx").sees("These customers have no demand yet")
    visitor.page.locator(".st-key-second_file input[type=file]").set_input_files(shipments)
    visitor.sees("kept apart").settle().press("Use this data").run()
    visitor.sees("Their orders of November would fill Bologna").press("Use 1.63").sees("Hamburg")
    expect(visitor.settle().metric("Net present value")).to_have_text("€4.53M")
    report = re.sub(r"\s+", " ", unescape(visitor.download("Report").decode()))
    for checked in (
        "reproduces last year's freight within 0.5%",
        "Chilled is stocked only at sites that can hold it",
        "November, as each customer ordered then, fits every DC",
        "Every key account (30 in all) is within its own distance limit",
    ):
        assert checked in report
