"""Tables as people save them. Each must read as the clean one does, or say why not."""

import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lrp_core import ImportNotice, InputError, load, solve
from lrp_core.io import files
from lrp_core.io.files import File
from lrp_core.io.tables.assignment_table import read_assignments
from lrp_core.io.tables.cells import text
from lrp_core.io.tables.cells import workbook as workbook_cells
from lrp_core.io.tables.cells.edits import edited
from lrp_core.io.tables.cells.source import cells_of_file, cells_of_scenario, file_grids
from lrp_core.io.tables.importer import import_tables
from lrp_core.io.tables.reading.choices import Choices
from tests.oracle import tiny_scenario
from tests.samples import three_towns, workbook

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")

HEADER = ["name", "latitude", "longitude", "demand"]
ROWS = [["Köln", 50.94, 6.96, 1234.5], ["Besançon", 47.24, 6.02, 20], ["Málaga", 36.72, -4.42, 7]]
EXPECTED = [dict(zip(["id", *HEADER[1:]], row, strict=True)) for row in ROWS]
CLEAN = "\n".join(",".join(map(str, row)) for row in [HEADER, *ROWS])
INF = float("inf")


@given(
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252", "mac_roman"]),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("|", ".")]),
    st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    st.sampled_from(
        [HEADER, ["KUNDE", "Breite", "Länge", "Menge"], ["Nom", "Lat", "Lng", "Quantité"]]
    ),
    st.permutations(range(4)),
    st.tuples(*[st.booleans()] * 4),
)
def test_any_mix_of_habits(encoding, marks, ending, header, order, habits):
    (separator, decimal), (title, total, spaces, thousands) = marks, habits

    def cell(value):
        if not isinstance(value, str):
            swap = str.maketrans(",.", ".,") if decimal == "," else {}
            value = format(value, "," if thousands else "").translate(swap)
        return f'"{value}"' if separator in value else f" {value} " if spaces else value

    rows = [header, *ROWS, ["Total", "", "", 1261.5]] if total else [header, *ROWS]
    lines = ["Customer list"] if title else []
    lines += [separator.join(cell(r[c]) for c in order) for r in rows]
    file = File("c.csv", ending.join(lines).encode(encoding))
    imported = import_tables(cells_of_file(file), Choices())
    assert imported.problems == []
    assert imported.scenario.customers.to_rows() == EXPECTED


def test_assumptions_are_warnings_in_python(write):
    with pytest.warns(ImportNotice) as caught:
        load(write("c.csv", CLEAN))
    assert "Every customer is a candidate site." in [str(notice.message) for notice in caught]


def test_an_ambiguous_decimal_mark_is_asked_for(write, lrp):
    path = write("c.csv", "name;lat;lon;demand\na;50;7;1.234\nb;51;8;2.500")
    code, _, message = lrp("import", path)
    assert (code, '"1.234" could be 1.234 or 1234' in message) == (2, True)
    assert '"demand": 1234.0' in lrp("import", path, "--decimal", "comma")[1]


def test_a_workbook_with_demand_and_sites_on_their_own_sheets(write):
    content = workbook(
        Empty=[],
        Kunden=[["Our customers"], [], HEADER[:3], *(row[:3] for row in ROWS)],
        Orders=[
            ["customer", "qty"],
            ["köln", 1000],
            ["Köln", 234.5],
            ["Besançon", 20],
            ["Málaga", 7],
        ],
        Depots=[
            ["name", "fixed cost", "Capacity", "status"],
            ["Köln", 50, None, "open"],
            ["Málaga", 60, 900],
        ],
    )
    scenario = load(write("all.xlsx", content))
    assert scenario.customers.to_rows() == EXPECTED
    assert scenario.values("capacity").tolist() == [INF, 900]
    assert scenario.status.tolist() == [1, 0]
    assert scenario.sites.own("latitude").tolist() == [50.94, 36.72]


@pytest.mark.parametrize(
    "lanes",
    [
        ",x,y\na,1,2\nb,3,\nc,5,6",
        ",c,b,a\nx,5,3,1\ny,6,,2",
        "from,to,distance\nx,a,1\ny,a,2\nx,b,3\ny,b,\nx,c,5\ny,c,6",
        "customer;site;km\nA;x;1\nA;y;2\nB;x;3\nC;x;5\nC;y;6",
    ],
    ids=["matrix", "transposed", "rows", "rows the other way"],
)
def test_distances_without_coordinates(write, lanes):
    scenario = load(write("c.csv", "id,demand\na,1\nb,1\nc,1"), distances=write("d.csv", lanes))
    assert scenario.sites.ids == ("x", "y")
    assert scenario.distance_table.tolist() == [[1, 2], [3, INF], [5, 6]]
    assert solve(scenario).assignments["b"] == "x"


def test_a_lane_to_an_unknown_customer_is_placed(write):
    with pytest.raises(InputError, match=r'd\.csv, line 3: "z" is not in the table of customers'):
        load(write("c.csv", "id,demand\na,1\nb,1"), distances=write("d.csv", ",x\na,1\nz,2\nb,3"))


def test_two_sheets_that_could_be_the_distances_are_not_guessed_between(write):
    matrix = [[None, "x"], ["a", 1], ["b", 2]]
    content = workbook(Customers=[["id", "demand"], ["a", 1], ["b", 1]], Road=matrix, Rail=matrix)
    with pytest.raises(InputError, match='could hold the distances: "Road", "Rail"'):
        load(write("all.xlsx", content))


def test_a_stray_byte_does_not_garble_the_file(write):
    with pytest.raises(InputError, match="line 5: a character here is not UTF-8"):
        load(write("c.csv", CLEAN.encode() + b"\nGen\xe8ve,46.2,6.1,5"))


def test_full_width_digits(write):
    assert (
        load(write("c.csv", CLEAN.replace("50.94", "５０．９４"))).customers.to_rows() == EXPECTED
    )


def test_a_site_spelled_in_two_cases_is_one_site(write):
    lanes = write("d.csv", "from,to,distance\nNord,a,1\nNORD,b,2")
    assert load(write("c.csv", "id,demand\na,1\nb,1"), distances=lanes).sites.ids == ("Nord",)


def test_rows_that_name_nothing(write):
    with pytest.raises(InputError, match="line 5: the row names no place"):
        load(write("c.csv", CLEAN + "\n,,,5"))
    lanes = write("d.csv", "from,to,distance\nx,a,1\n,b,2")
    with pytest.raises(InputError, match='line 3, column "from": the site is not named'):
        load(write("c.csv", "id,demand\na,1\nb,1"), distances=lanes)


def test_many_customers_get_a_subset_of_sites(write):
    rows = [f"c{n},{40 + n // 40 * 0.1:.1f},{n % 40 * 0.1:.1f},{1 + n % 7}" for n in range(1200)]
    scenario = load(write("c.csv", "\n".join([",".join(HEADER), *rows])))
    assert (len(scenario.customers), len(scenario.sites)) == (1200, 1000)
    assert scenario.parameters["lost_sale_cost"] is None


@given(st.integers(0, 10**6))
def test_a_scenario_survives_becoming_tables(seed):
    scenario = load(tiny_scenario(seed))
    imported = import_tables(cells_of_scenario(scenario), Choices())
    assert imported.scenario.fingerprint == scenario.fingerprint


def test_editing_keeps_line_numbers():
    (grid,) = file_grids(File("c.csv", CLEAN.encode()))
    changed = edited(grid, {2: None, 4: {3: " 8 "}, 5: {0: "Graz"}, 6: {}})
    assert changed.lines == [1, 3, 4, 5]
    assert changed.rows[2:] == [["Málaga", "36.72", "-4.42", "8"], ["Graz"]]


@pytest.mark.parametrize(
    "content",
    [
        f"Here is the table:\n```csv\n{CLEAN}\n```\nAnything else?",
        "\x1b[1m" + CLEAN.replace("\n", "\x1b[0m\n\x1b[32m"),
        CLEAN.replace("50.94", "'50.94'").replace("1234.5", "“1234.5”"),
        CLEAN.replace("-4.42", "(4.42)"),
    ],
    ids=["fence", "colours", "quotes", "brackets"],
)
def test_text_that_was_pasted(write, content):
    assert load(write("c.csv", content)).customers.to_rows() == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", ["北京"]),
        ("gbk", ["上海", "广州"]),
        ("cp932", ["東京", "大阪"]),
        ("cp949", ["서울", "부산"]),
        ("cp1251", ["Омск"]),
        ("cp950", ["台北", "高雄"]),
    ],
)
def test_a_short_file_in_an_eastern_code_page(write, encoding, names):
    content = "\n".join(["name,lat,lon", *(f"{name},30,{at}" for at, name in enumerate(names))])
    assert list(load(write("c.csv", content, encoding)).customers.ids) == names


def test_who_is_served_from_where():
    file = File("t.csv", b"DC;Customer\nWest;a\ndropped;b\n;c")
    assert read_assignments(file, three_towns()) == {"a": "west", "b": None}
    with pytest.raises(InputError, match='line 2, column "DC": Unknown site "north"'):
        read_assignments(File("t.csv", b"Customer,DC\na,north\nb,west"), three_towns())


class TestLimits:
    def test_file_size(self, write, monkeypatch):
        monkeypatch.setattr(files, "MAX_FILE_BYTES", 10)
        with pytest.raises(InputError, match="the limit is"):
            load(write("c.csv", CLEAN))

    def test_rows(self, write, monkeypatch):
        monkeypatch.setattr(text, "MAX_LINES", 3)
        with pytest.raises(InputError, match="over the limit"):
            load(write("c.csv", CLEAN + "\nGraz,47,15,1"))

    def test_pairs(self):
        with pytest.raises(InputError, match="70,000,000 customer-site pairs"):
            load({"customers": [{}] * 10_000, "sites": [{}] * 7000})

    def test_a_workbook_that_unpacks_hugely(self, write, monkeypatch):
        path = write("c.xlsx", workbook(Customers=[HEADER, *ROWS]))
        with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/padding.xml", bytes(2_000_000))
        monkeypatch.setattr(workbook_cells, "MAX_UNPACKED_BYTES", 1_000_000)
        with pytest.raises(InputError, match="unpacks to"):
            load(path)

    def test_a_stray_cell_far_from_the_table(self, write):
        content = workbook(Customers=[HEADER, *ROWS, *[[]] * 5000, {"XFD": 1}])
        with pytest.raises(InputError, match="stray cells"):
            load(write("c.xlsx", content))


WORDS = "x y from to km type year status capacity zip city Plant Store a b Graz none #REF!"
NUMBERS = "0 1 -2 47.5 1.234 2023 2024 2024-01-05 1e400"
CELLS = st.sampled_from([*HEADER, *WORDS.split(), *NUMBERS.split(), ""])
TABLES = (
    st.integers(1, 5)
    .flatmap(lambda width: st.lists(st.lists(CELLS, min_size=width, max_size=width), max_size=5))
    .map(lambda rows: "\n".join(map(",".join, rows)).encode())
)


@given(
    TABLES | st.binary(max_size=200), st.sampled_from(["customers", "sites", "demand", "distances"])
)
@settings(max_examples=600)
def test_any_file_gives_a_scenario_or_a_message(content, kind):
    try:
        grids = file_grids(File("t.csv", content))
    except InputError as error:
        assert "t.csv" in str(error)
        return
    known = cells_of_file(File("c.csv", b"name,lat,lon,demand\na,47,15,1\nb,48,14,2"))
    imported = import_tables(known.with_grids(kind, grids), Choices())
    assert (imported.scenario is None) == bool(imported.problems)
