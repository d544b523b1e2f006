"""Growth and the earliest year, wherever inputs are entered, kept or compared."""

import json
import warnings

import pytest

from lrp_core import InputError, load, solve, sweep, write_report
from lrp_core.analysis.differences import differing_inputs
from lrp_core.entered.carry_over import carried_over
from lrp_core.entered.cells import EMPTY
from lrp_core.entered.growth import VARIES, growth_of, own_growth_text, with_growth
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.links import read_link, write_link
from lrp_core.entered.saving import attach_inputs, saved_inputs
from lrp_core.io.files import File
from lrp_core.io.scenario_file import scenario_to_dict, scenario_to_json
from lrp_core.io.tables.cells.source import cells_of_file
from lrp_core.io.tables.importer import import_tables
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.model.regions import regions
from lrp_core.model.warnings import input_warnings, placeholder_warning
from lrp_ui.data.editor import can_be_mended
from tests.ui.test_pages import field, page

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
FLAT = {
    "format": 3,
    "parameters": {"dc_count": 1, "period": "year", "lost_sale_cost": None},
    "products": [{"id": "Dry"}, {"id": "Cold"}],
    "customers": [
        {"id": "a", "x": 0, "y": 0, "zone": "West", "demand": {"Dry": 5, "Cold": 2}},
        {"id": "b", "x": 1, "y": 2, "zone": "West", "demand": {"Dry": 7}},
        {"id": "c", "x": 9, "y": 1, "zone": "East", "demand": {"Dry": 3, "Cold": 4}},
    ],
    "sites": [{"id": "p", "x": 0, "y": 1}, {"id": "q", "x": 8, "y": 1}],
}


@pytest.fixture(scope="module")
def growing():
    entered = Inputs(load(FLAT)).entering(growth=2.0, earliest_year=2, **{"Cold.growth": 9.0})
    entered = with_growth(entered, "growth", regions(entered.scenario), {"West": 0.05})
    entered = entered.with_cells("customers", "Cold.growth", {"a": -4.0})
    return entered.with_cells("sites", "earliest_year", {"q": 3.0})


def planned(scenario):
    return scenario.values("growth").tolist(), scenario.values("earliest_year").tolist()


def test_the_most_specific_growth_wins_and_is_named(growing):
    assert planned(growing.scenario) == ([0.05, 0.05, 2, -4, 9], [2, 3])
    assert own_growth_text(growing) == (
        "Growth by region: West 0.05%; Cold in West -4%. Growth by product: Cold 9%. "
        "A customer's wins over a product's."
    )


def test_a_region_shows_what_its_customers_share(growing):
    groups = regions(growing.scenario)
    assert growth_of(growing, "growth", groups.values()) == [EMPTY, 0.05]
    assert growth_of(growing, "Cold.growth", groups.values()) == [EMPTY, -4]  # b buys none
    other = growing.with_cells("customers", "growth", {"b": 1.0})
    assert growth_of(other, "growth", groups.values()) == [EMPTY, VARIES]
    assert "customers:growth" not in with_growth(other, "growth", groups, {"West": EMPTY}).entries


@pytest.mark.parametrize("name", ["r.xlsx", "r.json"])
def test_a_workbook_and_a_saved_scenario_give_them_back(growing, tmp_path, name):
    result = attach_inputs(solve(growing.scenario), growing)
    assert planned(load(write_report(result, tmp_path / name)[0])) == planned(growing.scenario)
    assert saved_inputs(result) == growing


def test_a_link_gives_them_back():
    entered = Inputs(load("distributor")).entering(growth=3.0, **{"Chilled.growth": 9.0})
    entered = with_growth(entered, "Bulky.growth", regions(entered.scenario), {"North": -1.5})
    entered = entered.with_cells("sites", "earliest_year", {"Barcelona": 3.0})
    assert read_link(write_link(entered).query) == (entered, [])


def test_another_period_leaves_them_alone(growing):
    assert planned(growing.with_period("month").scenario) == planned(growing.scenario)
    monthly = load(FLAT | {"parameters": FLAT["parameters"] | {"period": "month"}})
    assert planned(carried_over(growing, monthly, ["period"]).inputs.scenario) == planned(
        growing.scenario
    )


@pytest.mark.parametrize(("table", "key"), [("customers", "growth"), ("sites", "earliest_year")])
def test_only_a_file_that_uses_them_is_format_3(table, key):
    plain = Inputs(load("retailer"))
    row = getattr(plain.data, table).ids[0]
    for used in (plain.entering(**{key: 2}), plain.with_cells(table, key, {row: 2.0})):
        assert scenario_to_dict(used.scenario)["format"] == 3
        assert planned(load(scenario_to_dict(used.scenario))) == planned(used.scenario)
        assert scenario_to_json(
            used.scenario.inheriting(key).with_parameters(**{key: plain[key]})
        ) == scenario_to_json(plain.data)
    assert (scenario_to_dict(plain.data)["format"], key in scenario_to_json(plain.data)) == (
        2,
        False,
    )


def test_compare_lists_them(growing):
    rows = differing_inputs([growing.data, growing.scenario])
    assert rows["Growth (% a year)"] == ["0", "2"]
    assert rows["b: growth (% a year)"] == ["0", "0.05"]
    assert rows["Cold: growth (% a year)"] == ["0", "9"]
    assert rows["q: earliest year"] == ["1", "3"]


@pytest.mark.parametrize("key", ["growth", "Cold.growth", "earliest_year"])
def test_a_sweep_refuses_them(growing, key):
    with pytest.raises(InputError, match="Only a plan reads"):
        sweep(growing.scenario, {key: [1, 2]})


def test_only_a_run_says_that_it_is_year_1(lrp, write):
    path = write("s.json", json.dumps(FLAT))
    flags = ("--set", "growth=3", "--set", "Cold.growth=5", "--set", "earliest_year=2")
    _, written, said = lrp("import", path, *flags)
    assert planned(load(json.loads(written))) == ([3, 3, 3, 5, 5], [2, 2])
    assert "year 1" not in said
    assert "This prices year 1" in lrp("solve", path, *flags)[2]
    with warnings.catch_warnings(record=True, action="always") as caught:
        load(write("t.json", written))
    assert not [each for each in caught if "growth" in str(each.message)]


@pytest.mark.parametrize(("rate", "said"), [(0.07, "did you mean 7?"), (103, "give 3"), (3, "")])
def test_a_share_or_an_index_given_as_growth_gets_a_warning(rate, said):
    found = [w for w in input_warnings(load(FLAT).with_parameters(growth=rate)) if "growth" in w]
    assert [said in warning for warning in found] == [True] * bool(said)


def test_a_placeholder_that_assumes_nothing_is_not_warned_of():
    scenario = load(FLAT).replacing(placeholders=("demand_factor", "downtime", "road_factor"))
    assert placeholder_warning(scenario).endswith("figures: road factor (1 × straight line).")
    assert placeholder_warning(scenario.replacing(placeholders=("demand_factor",))) == ""


@pytest.mark.parametrize(
    ("table", "expected"),
    [("id,x,y,demand\na,1,2,lots\nb,3,4,5\nc,5,1,7", True), ("id,x,y,demand\na,1,2,3,4", False)],
)
def test_the_data_page_offers_its_rows_only_for_a_fault_that_they_can_mend(table, expected):
    imported = import_tables(cells_of_file(File("c.csv", table.encode())), Choices())
    assert [can_be_mended(imported, note.text) for note in imported.problems] == [expected]


def test_the_assumptions_page_shows_them_once_they_are_used(growing):
    app = page("assumptions", growing.scenario)
    assert own_growth_text(growing) in [each.value.replace("\\", "") for each in app.caption]
    field(app, "input_growth").set_value(4.0).run()
    assert planned(app.session_state["work"].inputs.scenario)[0] == [0.05, 0.05, 4, -4, 9]
