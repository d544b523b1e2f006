"""Reports say whose a figure is, repeat the page's warnings, and credit whom they must."""

import html
import io
import json
import re

import openpyxl
import pytest

from lrp_core import evaluate, load, solve, write_report
from lrp_core.io.geocoding.query import Query
from lrp_core.io.scenario_file import scenario_to_json
from lrp_core.io.sources import read_source
from lrp_core.io.tables.cells.source import cells_of_scenario
from lrp_core.io.tables.importer import import_tables
from lrp_core.io.tables.reading.choices import PLACE, Choices
from lrp_core.reports.briefing import assumptions
from lrp_core.reports.caveats import all_warnings, shortage_warning
from lrp_core.reports.csv_tables import csv_files
from lrp_core.reports.html_report import html_report
from lrp_core.reports.text import input_text, summary
from lrp_core.reports.workbook import inputs_sheet, report_workbook
from tests.samples import on_a_line, three_towns

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")

YEARLY = "name,lat,lon,demand per year\nLyon,45.76,4.84,50000\nLille,50.63,3.06,20000\n"
TOWNS = "city,country,demand\nLyon,France,5\nLille,France,2\n"


def words_of(*results):
    """Return the text of each kind of report."""
    book = openpyxl.load_workbook(io.BytesIO(report_workbook(results)))
    page = html_report(results).decode().partition("<body>")[2]
    return {
        "html": html.unescape(re.sub(r"(?s)<script.*?</script>|</?a\b[^>]*>", "", page)),
        "workbook": " ".join(str(cell) for row in book["Summary"].values for cell in row),
        "csv": csv_files(results)["summary.csv"].decode().replace('""', '"'),
        "text": "\n".join(map(summary, results)),
    }


def two_by_two(customer=None, site=None, **parameters):
    customers = {"a": (0, {"demand": 5} | (customer or {})), "b": (9, {"demand": 1})}
    return on_a_line(customers, {"west": (0, site or {}), "east": (9, {})}, **parameters)


@pytest.mark.parametrize(
    ("scenario", "key", "said"),
    [
        (
            two_by_two(site={"capacity": 30}),
            "capacity",
            "30 units per period for 1 of 2 sites, else no limit",
        ),
        (
            two_by_two(site={"capacity": None}, capacity=8),
            "capacity",
            "8 units per period for 1 of 2 sites, else no limit",
        ),
        (
            two_by_two(site={"capacity": 30}, capacity=8),
            "capacity",
            "by site, 8 to 30 units per period",
        ),
        (
            two_by_two({"lost_sale_cost": 40}),
            "lost_sale_cost",
            "40 mi for 1 of 2 customers, else must be served",
        ),
        (
            two_by_two({"lost_margin": 3}, lost_sale_cost=40),
            "lost_sale_cost",
            "40 mi; only where no margin is given",
        ),
        (
            two_by_two().with_suppliers([{"id": "s", "surge": 20}, {"id": "t"}]),
            "surge",
            "20% above usual for 1 of 2 suppliers, else no reserve",
        ),
        (
            two_by_two().with_suppliers([{"id": "s", "lead_time": 4}, {"id": "t"}]),
            "lead_time",
            "by supplier, 1 to 4 periods",
        ),
        (
            two_by_two().with_suppliers([{"id": "s", "supply_limit": 4}, {"id": "t"}]),
            "supply_limit",
            "4 units per period for 1 of 2 suppliers, else no limit",
        ),
    ],
)
def test_one_rows_value_is_not_given_as_everyones(scenario, key, said):
    assert dict(assumptions(scenario))[scenario.wording.name(key)] == said


def test_a_common_value_is_not_given_as_everyones():
    scenario = two_by_two(site={"capacity": 30}, capacity=8)
    assert input_text(scenario, "capacity") == "by site, else 8"
    _, rows = inputs_sheet([solve(scenario)])
    assert next(row for row in rows if row[0] == "capacity")[-1] == "own value for 1 of 2 sites"


def test_placeholder_shortages_are_never_stated_as_facts(write):
    result = solve(scenario := load(write("c.csv", YEARLY)))
    assert dict(assumptions(scenario))["Supplier"].endswith("(placeholder)")
    assert input_text(scenario, "low_duration") == "21 (placeholder)"
    rows = {row[0]: row[-2:] for row in inputs_sheet([result])[1]}
    assert (rows["low_yield"], rows["low_duration"]) == (["", "placeholder"], ["a placeholder", ""])
    for words in words_of(result).values():
        assert "If the placeholder shortages were real: a shortage lasts 3 weeks" in words
    own = scenario.with_parameters(low_yield=50, low_duration="3 weeks", high_duration="9 weeks")
    assert shortage_warning(solve(own)).startswith("A shortage lasts 3 weeks")


@pytest.mark.parametrize(
    ("given", "left"),
    [
        ({"low_yield": 40}, {"low_duration", "high_duration"}),
        ({"low_yield": 100}, set()),
        ({"low_duration": 0.1}, {"low_yield", "high_duration"}),
        ({"low_duration": 0.1, "high_duration": 0.5}, {"low_yield"}),
    ],
)
def test_giving_a_part_of_a_shortage_leaves_the_rest_a_placeholder(write, tmp_path, given, left):
    path = write("c.csv", YEARLY)
    at_import = read_source(path, {}, Choices(parameters=given)).scenario
    again = load(write_report(solve(at_import), tmp_path / "r.xlsx")[0])
    for scenario in (at_import, again, load(path).with_parameters(**given)):
        assert {"low_yield", "low_duration", "high_duration"} & {*scenario.all_placeholders} == left
        assert dict(assumptions(scenario))["Supplier"].endswith("partly a placeholder)") == bool(
            left
        )


def test_a_suppliers_own_shortages_are_no_placeholder(write):
    own = {"id": "s", "low_yield": 40, "low_duration": 0.1, "high_duration": 0.5}
    rows = dict(assumptions(load(write("c.csv", YEARLY)).with_suppliers([own, {"id": "t"}])))
    assert ("placeholder" in rows["s"], "placeholder" in rows["t"]) == (False, True)


def test_every_report_has_every_warning():
    scenario = three_towns(dc_count=2, safety_factor=95)
    idle = evaluate(scenario, ["west", "east"], dict.fromkeys("abc", "west"))
    assert [warning[:22] for warning in all_warnings(idle) if "DC open" in warning] == [
        "1 DC open but serving "
    ]
    best = solve(scenario)
    for results in ([idle], [idle, best], [best, idle]):
        for kind, words in words_of(*results).items():
            assert "counts standard deviations" in words, kind
            assert "1 DC open but serving nobody: east." in words, kind


def test_only_reports_that_used_a_geocoder_credit_it(write):
    for words in words_of(solve(load(write("c.csv", TOWNS)))).values():
        assert "https://www.geonames.org/" in words
        assert "https://creativecommons.org/licenses/by/4.0/" in words
        assert "OpenStreetMap" not in words
    for words in words_of(solve(load(write("c.csv", YEARLY)))).values():
        assert not re.search("GeoNames|OpenStreetMap", words)


def test_points_from_nominatim_are_credited_and_typed_ones_are_not(write):
    path = write("c.csv", "name,lat,lon,demand\nLyon,45.76,4.84,5\nQqqq,,,2\n")
    typed = read_source(path, {}, Choices(answers={f"{PLACE}Qqqq": "47,2"})).scenario
    online = read_source(path, {}, Choices(points={Query(city="Qqqq"): (47, 2)})).scenario
    assert (typed.geocoders, typed.fingerprint) == ((), online.fingerprint)
    for words in words_of(solve(typed), solve(online)).values():
        assert "© OpenStreetMap contributors" in words
        assert "https://www.openstreetmap.org/copyright" in words
        assert "GeoNames" not in words


def test_the_credit_travels_with_the_scenario(lrp, write, tmp_path):
    scenario = load(path := write("shops.csv", TOWNS))
    imported = write("imported.json", lrp("import", path)[1])
    files = [write_report(solve(scenario), tmp_path / name)[0] for name in ("r.json", "r.xlsx")]
    edited = import_tables(cells_of_scenario(scenario), Choices()).scenario
    for again in (*map(load, [imported, *files]), edited):
        assert (again.name, again.geocoders) == ("shops", ("GeoNames",))
        assert again.fingerprint == scenario.fingerprint
    # Earlier releases refuse any further key in a scenario.
    assert json.loads(scenario_to_json(scenario)).keys() == {
        *("format", "name", "parameters", "customers", "sites")
    }
