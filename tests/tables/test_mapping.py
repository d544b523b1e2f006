"""Pointing at tables and columns, and the mapping file."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_core import InputError, load
from lrp_core.io.files import File
from lrp_core.io.tables.cells.source import cells_of_file
from lrp_core.io.tables.importer import import_tables
from lrp_core.io.tables.mapping import editing
from lrp_core.io.tables.mapping.current import KIND_LABELS, column_views, roles_for, units_for
from lrp_core.io.tables.mapping.file import mapping_to_json, with_mapping
from lrp_core.io.tables.marking.ranges import Range
from lrp_core.io.tables.reading.choices import Choices
from tests.samples import DATA, workbook

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
CASES = [
    c
    for c in json.loads((DATA / "tables" / "expected.json").read_bytes())
    if c["args"][0] == "import"
]
SHOPS = [["Ash", 47.07, 15.44, 3, 9], ["Birch", 48.31, 14.29, 4, 8]]
MAPPING = {
    "tables": [
        {
            "sheet": "Jan",
            "range": "A1:E",
            "holds": "customers",
            "columns": {
                **{"Who": "name", "N": "latitude", "E": "longitude", "Foo": "ignore"},
                "Bar": {"role": "demand", "unit": "thousands per month"},
            },
            "begins": ["Who", "N", "E"],
        },
        {
            "sheet": "Jan",
            "range": "A4:D",
            "holds": "sites",
            "columns": {
                "Shed": "name",
                "N": "latitude",
                "E": "longitude",
                "Baz": {"role": "fixed_cost", "unit": "per year"},
            },
            "begins": ["Shed", "N", "E"],
        },
    ]
}


def cryptic(shops=SHOPS, sheet="Jan"):
    """Return two tables with nothing between them, under headers that say nothing."""
    sheds = [["Shed", "N", "E", "Baz"], ["Old", 48.16, 14.03, 120]]
    return workbook(**{sheet: [["Who", "N", "E", "Foo", "Bar"], *shops, *sheds]})


def test_a_mapping_reads_what_no_guess_can(write, refusal):
    assert "--mapping FILE" in refusal(cryptic())
    scenario = load(write("a.xlsx", cryptic()), mapping=MAPPING)
    assert (scenario.demand.tolist(), scenario.sites.ids) == ([9000, 8000], ("Old",))
    assert scenario.values("fixed_cost").tolist() == [10]
    assert scenario.unused == ('a.xlsx, sheet "Jan", cells A1:E3, column "Foo"',)


def test_next_months_file_has_more_rows_and_another_sheets_name(write):
    longer = cryptic([*SHOPS, ["Cedar", 48.2, 16.37, 1, 7]], "Feb")
    scenario = load(write("b.xlsx", longer), mapping=write("m.json", json.dumps(MAPPING)))
    assert (scenario.demand.tolist(), scenario.sites.ids) == ([9000, 8000, 7000], ("Old",))


def test_a_sheet_that_is_gone_is_not_replaced_by_another_of_the_mapping(read, refusal):
    tables = [
        {"sheet": name, "holds": "customers", "begins": ["id", "lat", "lon"]} for name in "NS"
    ]
    assert 'has no sheet "S"' in refusal(
        {"N": "id,lat,lon,qty / a,47.1,15.4,1"}, mapping={"tables": tables}
    )


@pytest.mark.parametrize(
    ("later", "table", "doubt"),
    [
        (
            "id,lat,lon,Jan,Feb / a,47.1,15.4,1,2 / b,48.3,14.2,3,4",
            {"range": "A1:E2"},
            "A3:E3. It adjoins a table",
        ),
        (
            "id,lat,lon,Jan,Feb,Mar / a,47.1,15.4,1,2,7",
            {},
            'column "Mar". The mapping does not name it',
        ),
    ],
)
def test_what_a_later_file_adds_is_a_doubt(read, later, table, doubt):
    columns = {"Jan": "demand", "Feb": "more_demand"}
    found = read(later, mapping={"tables": [{"holds": "customers", "columns": columns} | table]})
    assert (found.demands, doubt in found.said) == ({"a": 3}, True)


def test_a_table_is_found_under_another_title_further_down(read):
    sheet = "id,lat,lon,qty / a,47.1,15.4,1 / b,48.3,14.2,2 / , / Sheds Feb / Shed,Baz / a,7"
    columns = {"Shed": "name", "Baz": "fixed_cost"}
    table = {
        "sheet": "S",
        "range": "A4:B",
        "begins": ["Sheds Jan"],
        "holds": "sites",
        "columns": columns,
    }
    assert read({"S": sheet}, mapping={"tables": [table]}).scenario.values("fixed_cost") == [7]


def test_the_released_format(write):
    scenario = load(write("a.xlsx", cryptic()), mapping=DATA / "formats" / "mapping-1.json")
    assert (scenario.demand.tolist(), scenario.values("fixed_cost")[0]) == ([9000, 8000], 10)


def test_the_released_format_2(write):
    table = write("t.csv", "Who,N,E,Foo,Bar\nLille,50.63,3.06,7,230\nLyon,45.76,4.84,2,100\n")
    scenario = load(table, mapping=DATA / "formats" / "mapping-2.json")
    assert (scenario.demand.tolist(), scenario.values("growth").tolist()) == ([230, 100], [7, 2])


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join(case["args"][1:]))
def test_a_saved_mapping_repeats_the_reading(case, lrp, monkeypatch, tmp_path):
    monkeypatch.chdir(DATA / "tables")
    code, out, _ = lrp(*case["args"], "--save-mapping", tmp_path / "m.json")
    flags = case["args"][2:]
    files = [
        x
        for pair in zip(flags[::2], flags[1::2], strict=True)
        if pair[0] not in ("--column", "--answer")
        for x in pair
    ]
    assert lrp(*case["args"][:2], *files, "--mapping", tmp_path / "m.json")[:2] == (code, out)


def test_following_a_refusals_advice(lrp, write, tmp_path):
    table, path = (
        write("t.csv", "id,lat,lon,Foo,Bar\na,47.1,15.4,3,8\nb,48.3,14.2,5,1"),
        tmp_path / "m.json",
    )
    assert "--save-mapping FILE.json" in lrp("import", table)[2]
    assert lrp("import", table, "--save-mapping", path)[0] == 2
    path.write_text(path.read_text().replace('"Bar": "guess"', '"Bar": "demand"'))
    rows = json.loads(lrp("import", table, "--mapping", path)[1])["customers"]
    assert [row["demand"] for row in rows] == [8, 1]
    rows = json.loads(lrp("import", table, "--mapping", path, "--column", "demand=Foo")[1])[
        "customers"
    ]
    assert [row["demand"] for row in rows] == [3, 5]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            {"holds": "custmers"},
            'table 1: Unknown kind of table "custmers". Did you mean "customers"',
        ),
        ({"range": "A1"}, '"A1" is no range'),
        ({"rnage": "A1:B2"}, 'Did you mean "range"'),
        ({"columns": {"Bar": "demnd"}}, 'column "Bar": Unknown role "demnd"'),
        ({"columns": {"Bat": "demand"}}, 'does not fit the mapping. Unknown column "Bat"'),
        ({"columns": ["Bar"]}, '"columns" must be an object'),
        ({"sheet": "Mar", "begins": [], "columns": {}}, 'has no sheet "Mar"'),
        ({"sheet": 3}, '"sheet" must be text'),
        ({"file": "sites"}, "a separate file of sites"),
    ],
)
def test_a_faulty_mapping_is_refused_by_its_place(write, table, message):
    with pytest.raises(InputError, match=message):
        load(write("a.xlsx", cryptic()), mapping={"tables": [MAPPING["tables"][0] | table]})


def test_tables_with_other_headers_are_read_together(read):
    sheets = {
        "A": "Shop,lat,lon,Qty / a,47.1,15.4,1",
        "B": "Demand,Dealer,Latitude,Longitude / 2,b,48.3,14.2",
    }
    both = {"tables": [{"sheet": name, "holds": "customers"} for name in sheets]}
    assert read(sheets, mapping=both).demands == {"a": 1, "b": 2}


def test_a_row_of_assumptions_is_pointed_at(read):
    sheets = {"Shops": "name,lat,lon,Annual demand / a,47.1,15.4,1", "X": "Wait,3 / Tea,2"}
    rows = {"Wait": {"role": "lead_time", "unit": "weeks"}}
    found = read(
        sheets, mapping={"tables": [{"sheet": "X", "holds": "parameters", "columns": rows}]}
    )
    assert found.scenario.parameters["lead_time"] == pytest.approx(21 / 365)


def test_one_block_holds_the_demand_the_sites_and_the_costs():
    rows = [[None, "Ash", "Birch", "Rent"], ["x", 5, 3, 60], ["y", 4, 7, 75], ["Demand", 20, 15]]
    cells, choices = cells_of_file(File("b.xlsx", workbook(Model=rows))), Choices()

    def point(edit, area, *arguments):
        imported = import_tables(cells, choices)
        table = next((t for t in imported.tables if str(t.area) == area), imported.tables[0])
        return edit(choices, imported, table, *arguments)

    for area, kind in (("A1:C4", "customers"), ("A1:C3", "distances"), ("A1:D3", "sites")):
        choices = point(editing.with_range, area, Range.parse(area), True)
        choices = point(editing.with_kind, area, kind)
    choices = point(editing.with_headers, "A1:C4", "side")
    scenario = import_tables(cells, choices).scenario
    assert (scenario.demand.tolist(), scenario.values("fixed_cost").tolist()) == (
        [20, 15],
        [60, 75],
    )
    assert scenario.distance_table.tolist() == [[5, 4], [3, 7]]


def test_a_title_just_above_a_range_still_names_its_unit(read):
    sheets = {
        "Shops": "name,qty / a,1 / b,2",
        "M": "Shipping cost ($ per unit) / ,x,y / a,5,3 / b,4,7",
    }
    found = read(
        sheets, mapping={"tables": [{"sheet": "M", "range": "A2:C4", "holds": "distances"}]}
    )
    assert (found.scenario.parameters["distance_unit"], found.scenario.unused) == ("rate", ())


def test_another_range_keeps_the_roles_of_its_columns():
    cells = cells_of_file(File("a.xlsx", cryptic()))
    choices = with_mapping(Choices(), MAPPING)
    imported = import_tables(cells, choices)
    choices = editing.with_range(choices, imported, imported.tables[0], Range.parse("A1:E2"))
    assert import_tables(cells, choices).scenario.demand.tolist() == [9000]


BOOK = workbook(
    Data=[
        ["Who", "N", "E", "Foo", "Bar", None, "Depot", "Rent"],
        [*SHOPS[0], None, "Ash", 5],
        SHOPS[1],
    ],
    Roads=[["km", "Ash"], ["Ash", 0], ["Birch", 160]],
    Inputs=[["Lead time", 3, "days"], ["Tea", 2]],
)


@given(st.data())
def test_any_pointing_gives_a_reading_or_a_message_and_can_be_saved(data):
    cells, choices = cells_of_file(File("b.xlsx", BOOK)), Choices()

    def pick(among):
        return data.draw(st.sampled_from(list(among)))

    imported = import_tables(cells, choices)
    for _ in range(4):
        table = pick(imported.tables)
        views, step = column_views(table), pick(("kind", "range", "headers", "role", "unit"))
        if step == "kind":
            choices = editing.with_kind(choices, imported, table, pick(KIND_LABELS))
        elif step == "range":
            area = Range.parse(pick(("A1:E3", "A2:C", "G1:H2", "B1:B1", "K7:L9")))
            choices = editing.with_range(choices, imported, table, area, pick((True, False)))
        elif step == "headers":
            choices = editing.with_headers(choices, imported, table, pick(("top", "side", "none")))
        elif views and step == "role":
            role = pick(roles_for(table.kind))
            choices = editing.with_role(choices, imported, table, pick(views).header, role)
        elif views and (units := units_for((view := pick(views)).role)):
            choices = editing.with_unit(choices, imported, table, view.header, pick(units))
        imported = import_tables(cells, choices)
        assert (imported.scenario is None) == bool(imported.problems)
    saved = with_mapping(Choices(), json.loads(mapping_to_json(imported, choices)))
    if imported.scenario is not None:
        assert import_tables(cells, saved).scenario.fingerprint == imported.scenario.fingerprint
