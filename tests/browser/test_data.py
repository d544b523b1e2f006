from playwright.sync_api import expect

from tests.samples import DATA, INPUTS, workbook


def test_from_an_ambiguous_file_to_a_network(visitor, write):
    visitor.open("data").upload(INPUTS / "years.csv").sees("several columns could be demand")
    expect(visitor.main).not_to_contain_text("--column")
    expect(visitor.chart("preview_map")).to_be_visible()
    visitor.press("2023").sees("demand is 2023").press("Change").choose("2024", "Demand").press(
        "Done"
    )
    visitor.main.get_by_text("The command that repeats").click()
    visitor.sees("lrp import years.csv --mapping years-mapping.json").reload()
    expect(visitor.metric("Demand per period")).to_have_text("1,280")

    visitor.upload(write("photo.csv", b"\x89PNG\0\0\0\1")).sees("not a text file")
    expect(visitor.metric("Demand per period")).to_have_text("1,280")
    visitor.press("Use this data").run()
    expect(visitor.metric("Demand served")).to_have_text("100%")


def test_a_corrected_file_keeps_the_costs_that_were_entered(visitor, write):
    rows = "name,lat,lon,demand\nGraz,47.07,15.44,{}\nLinz,48.31,14.29,30"
    visitor.open("data").upload(write("c.csv", rows.format(1))).enter("Transport weight", 0.7)
    visitor.press("Use this data").enter("Inventory weight", 2).go("Data")
    visitor.upload(write("c.csv", rows.format(1000))).press("A correction of c")
    visitor.sees("1,030").sees("Carried over from c").sees("Inventory weight θ: 2")
    visitor.shows({"Transport weight": 0.7}).press("Use this data").sees("Design a").sees("1,030")
    visitor.shows({"Transport weight": 0.7, "Inventory weight": 2})
    visitor.sees("replaced the earlier data").press("Undo the correction")
    expect(visitor.shows({"Inventory weight": 2}).metric("Demand per period")).to_have_text("31")


def test_a_warning_is_answered_by_a_click(visitor):
    visitor.open("data").upload(DATA / "tables" / "years_summed" / "feed.xlsx").sees("620 in all")
    visitor.press("The mean of a year").sees("or 560 a year")
    expect(visitor.metric("Demand per period")).to_have_text("560")


def test_a_second_file_forgets_the_columns_of_the_first(visitor):
    visitor.open("data").press("Edit the current data").sees("247,052")
    visitor.upload(INPUTS / "clean.csv").sees("9,075").press("Use this data")
    visitor.sees("Design a distribution network").sees("9,075")


def test_a_bad_cell_is_mended_in_place(visitor, write):
    path = write("c.csv", "demand,name,lat,lon\ntbd,Graz,47.07,15.44\n30,Linz,48.31,14.29")
    visitor.open("data").upload(path).sees('line 2, column "demand"')
    grid = visitor.page.get_by_test_id("data-grid-canvas")
    grid.scroll_into_view_if_needed()

    def open_first_cell(mouse, box):
        mouse.dblclick(box["x"] + 0.3 * box["width"], box["y"] + 50, delay=100)

    editor = visitor.page.locator(".gdg-input")
    visitor.aim(grid, open_first_cell, editor)
    editor.fill("12")
    editor.press("Enter")
    expect(visitor.metric("Demand per period")).to_have_text("42")
    visitor.go("Saved").sees("Saved scenarios").go("Data").reload()
    expect(visitor.metric("Demand per period")).to_have_text("42")


def cryptic(*shops):
    """Return two tables with nothing between them, under headers that say nothing."""
    sheds = [["Shed", "N", "E", "Baz"], ["Old", 48.16, 14.03, 120]]
    return workbook(Plan=[["Who", "N", "E", "Foo", "Bar"], *shops, *sheds])


def test_pointing_out_tables_and_applying_that_to_next_months_file(visitor, write):
    shops = [["Ash", 47.07, 15.44, 3, 9], ["Birch", 48.31, 14.29, 4, 8]]
    visitor.open("data").upload(write("jan.xlsx", cryptic(*shops)))
    visitor.press("Point it out in the mapping")
    cells = visitor.page.get_by_role("textbox", name="Its cells")
    cells.fill("A1:E3")
    cells.press("Enter")
    visitor.sees("A4:D5").choose("Bar", "Demand").choose("Unit of Bar", "thousands per month")
    visitor.sees("demand is Bar, 17,000 in all").reload().sees("17,000 in all")
    visitor.main.get_by_text("A4:D5:").click()
    visitor.settle().choose("This table holds", "Sites").choose("Baz", "Fixed cost")
    visitor.choose("Unit of Baz", "per year").sees("fixed cost is Baz, 10 in all")
    mapping = write("mapping.json", visitor.download("Save mapping"))

    visitor.upload(write("feb.xlsx", cryptic(*shops, ["Cedar", 48.2, 16.37, 1, 7])))
    visitor.press("New data").press("Apply a saved mapping")
    uploader = visitor.page.locator("[class*=st-key-mapping_upload] input[type=file]")
    uploader.set_input_files(mapping)
    visitor.sees("demand is Bar, 24,000 in all").sees("fixed cost is Baz, 10 in all")
    visitor.press("Done").press("Use this data").run()
    assert "cells A1:E4, column &quot;Foo&quot;" in (
        visitor.press("Download").download("HTML report").decode()
    )


def test_dragging_across_cells_marks_a_table(visitor, write):
    visitor.open("data").upload(write("c.csv", "name,lat,lon,demand\na,47.1,15.4,3\nb,48.3,14.2,5"))
    grid = visitor.press("Change").main.locator(".st-key-mapping canvas").first

    def drag(mouse, box):
        mouse.move(box["x"] + 0.1 * box["width"], box["y"] + 48)
        mouse.down()
        mouse.move(box["x"] + 0.95 * box["width"], box["y"] + 74, steps=5)
        mouse.up()

    visitor.aim(grid, drag, visitor.button("Use A1:D2 for this table"))
    visitor.press("Use A1:D2 for this table").sees("1 customer from").sees("A3:D3")


def test_a_unit_and_a_town_are_asked_about_and_a_sheet_is_used_by_a_click(visitor, write):
    content = workbook(
        Shops=[["Town", "Country", "Pallets a year"], ["Graz", "AT", 3], ["Salzburgg", "AT", 4]],
        Other=[["Town", "Country"], ["Wels", "AT"]],
        Inputs=[["Freight", 1.3, "EUR per truck and km"]],
    )
    visitor.open("data").upload(write("c.xlsx", content)).sees("How many pallets is one truckload?")
    size = visitor.page.get_by_role("textbox", name="Type the number")
    size.fill("26")
    size.press("Enter")
    expect(visitor.main).not_to_contain_text("How many pallets")
    visitor.settle().press("Salzburg, Austria").sees("freight €0.05 per pallet and km")
    visitor.press("Other · use as sites").sees('1 candidate site from c.xlsx, sheet "Other"')
