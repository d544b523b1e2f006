"""The example's workbook and shipments, from their download to a scenario with products."""

import json

from playwright.sync_api import expect


def test_the_two_example_files_give_on_the_page_what_the_command_gives(visitor, write, lrp):
    visitor.open("data")
    book = write("distributor.xlsx", visitor.download("Example workbook"))
    history = write("shipments.csv", visitor.download("Example shipments"))
    visitor.upload(book).sees("These customers have no demand yet")
    visitor.page.locator(".st-key-second_file input[type=file]").set_input_files(history)
    visitor.sees("kept apart").settle()
    expect(visitor.page.get_by_role("columnheader", name="Holding cost")).to_be_visible()
    printed = lrp("import", book, "--demand", history)[1]
    assert json.loads(visitor.download("Scenario file")) == json.loads(printed)
    visitor.press("Add them up").sees("are added up into one")
    expect(visitor.button("Keep them apart")).to_be_visible()
