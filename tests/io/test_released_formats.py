"""What users stored with an earlier release must open whole. These files are never edited."""

import json

import pytest

from lrp_core import load, solve
from lrp_core.entered.links import read_link
from lrp_core.entered.saving import saved_inputs
from lrp_core.io.files import read_file
from lrp_core.io.scenario_file import scenario_to_dict
from lrp_core.io.store import read_saved
from tests.oracle import Oracle
from tests.oracle_changes import ChangeOracle
from tests.samples import DATA

FORMATS = DATA / "formats"
LINKS = [
    link for path in sorted(FORMATS.glob("links-*.json")) for link in json.loads(path.read_bytes())
]
DOCUMENT = json.loads((FORMATS / "scenario-1.json").read_bytes())


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
@pytest.mark.parametrize("name", ["scenario-1.json", "saved-1.json", "workbook-1.xlsx"])
def test_the_inputs(name):
    scenario = load(FORMATS / name)
    assert scenario.name == "Café <1>"
    assert DOCUMENT["parameters"].items() <= scenario.parameters.items()
    assert scenario.customers.to_rows() == DOCUMENT["customers"]
    assert scenario.sites.to_rows() == DOCUMENT["sites"]
    assert scenario.distance_table[3].tolist() == [float("inf"), 480, 290]


def test_the_saved_result():
    result = read_saved(read_file(FORMATS / "saved-1.json"))
    assert (result.method, result.status) == ("ga", "optimal")
    assert result.total_cost == pytest.approx(Oracle(DOCUMENT).optimum())
    assert result.evaluation_at(result.history[-1].step).total_cost == result.total_cost


def test_a_link():
    query = {"data": "daskin88", "dc_count": "none", "open": "Austin, TX;Boston, MA"}
    query |= {"yield_seed": "1", "low_yield_range": "10~10", "method": "sa", "seed": "2"}
    inputs, problems = read_link(query)
    solver = inputs.solver
    assert (problems, inputs.data.name, solver.method, solver.seed) == ([], "daskin88", "sa", 2)
    assert set(inputs.scenario.values("low_yield")) == {10}
    assert set(inputs.scenario.sites_with(1)) == {"Austin, TX", "Boston, MA"}


@pytest.mark.parametrize("link", LINKS)
def test_links_give_the_cost_that_they_gave(link):
    inputs, problems = read_link(link["query"])
    assert (problems, inputs["seed"], inputs["population"]) == ([], 3, 30)
    assert solve(inputs.scenario).total_cost == pytest.approx(link["total_cost"], rel=1e-9)


@pytest.mark.parametrize("name", ["saved-1.json", "saved-2.json", "saved-2-routes.json"])
def test_a_saved_scenario_without_its_entries_is_data_of_its_own(name):
    result = read_saved(read_file(FORMATS / name))
    assert saved_inputs(result).scenario.fingerprint == result.scenario.fingerprint


def test_a_hand_in_with_its_entries():
    result = read_saved(read_file(FORMATS / "saved-2-entered.json"))
    inputs = saved_inputs(result)
    assert {"data": result.entered["data"], **inputs.entries} == result.entered
    assert (inputs.data.wording.period, inputs.data.overrides("fixed_cost")) == ("year", 0)
    assert (inputs["yield_seed"], inputs["population"], inputs.today.dcs) == (5, 30, ("Wien",))
    assert inputs.scenario.fingerprint == result.scenario.fingerprint


SECOND = json.loads((FORMATS / "scenario-2.json").read_bytes())


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
@pytest.mark.parametrize("name", ["scenario-2.json", "saved-2.json", "workbook-2.xlsx"])
def test_the_inputs_of_format_2(name):
    scenario = load(FORMATS / name)
    assert {key: scenario.parameters[key] for key in SECOND["parameters"]} == pytest.approx(
        SECOND["parameters"]
    )
    assert scenario.customers.to_rows() == SECOND["customers"]
    assert scenario.sites.to_rows() == SECOND["sites"]
    assert list(scenario.placeholders) == SECOND["placeholders"]


def test_the_saved_result_of_format_2():
    result = read_saved(read_file(FORMATS / "saved-2.json"))
    assert (result.status, result.total_cost) == (
        "optimal",
        pytest.approx(Oracle(SECOND).optimum()),
    )


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
@pytest.mark.parametrize("name", ["saved-2-routes.json", "workbook-2-suppliers.xlsx"])
def test_suppliers_outages_and_vehicles(name):
    stored, scenario = (
        json.loads((FORMATS / "saved-2-routes.json").read_bytes()),
        load(FORMATS / name),
    )
    assert stored["scenario"]["parameters"].items() <= scenario.parameters.items()
    assert scenario.suppliers.to_rows() == stored["scenario"]["suppliers"]
    assert scenario.supplier_distances.tolist() == [[490, float("inf")], [float("inf"), 600]]


THIRD = json.loads((FORMATS / "scenario-3.json").read_bytes())


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
@pytest.mark.parametrize("name", ["scenario-3.json", "saved-3.json", "workbook-3.xlsx"])
def test_the_inputs_of_format_3(name):
    scenario = load(FORMATS / name)
    written = scenario_to_dict(scenario)
    assert {key: scenario.parameters[key] for key in THIRD["parameters"]} == pytest.approx(
        THIRD["parameters"]
    )
    for part in ("customers", "sites", "crossings", "rates", "fitted", "ledger", "placeholders"):
        assert written[part] == THIRD[part]


def test_the_saved_result_of_format_3():
    result = read_saved(read_file(FORMATS / "saved-3.json"))
    assert result.total_cost == pytest.approx(Oracle(THIRD).optimum())
    assert (result.status, result.emissions) == ("optimal", pytest.approx(4.97, abs=0.005))
    inputs = saved_inputs(result)
    assert inputs.entries["carbon_price"] == 80 and inputs.scenario.is_fitted("minimum_charge")


SIZED = json.loads((FORMATS / "scenario-3-sizes.json").read_bytes())


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
@pytest.mark.parametrize(
    "name", ["scenario-3-sizes.json", "saved-3-sizes.json", "workbook-3-sizes.xlsx"]
)
def test_sizes_and_one_off_costs(name):
    written = scenario_to_dict(load(FORMATS / name))
    assert SIZED["parameters"].items() <= written["parameters"].items()
    assert (written["customers"], written["sites"]) == (SIZED["customers"], SIZED["sites"])


def test_a_saved_result_with_sizes():
    result = read_saved(read_file(FORMATS / "saved-3-sizes.json"))
    assert result.total_cost == pytest.approx(ChangeOracle(SIZED).optimum())
    assert (result.status, result.sizes) == ("optimal", {"Graz": "Small", "Wien": "L"})
    assert saved_inputs(result).data.sites.fact("sizes")["Graz"][0]["id"] == "S"


PRICED = json.loads((FORMATS / "scenario-3-shortages.json").read_bytes())


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
@pytest.mark.parametrize(
    "name", ["scenario-3-shortages.json", "saved-3-shortages.json", "workbook-3-shortages.xlsx"]
)
def test_the_prices_of_a_shortage(name):
    written = scenario_to_dict(load(FORMATS / name))
    assert PRICED["parameters"].items() <= written["parameters"].items()
    assert (written["sites"], written["suppliers"]) == (PRICED["sites"], PRICED["suppliers"])


def test_a_saved_result_with_priced_shortages():
    result = read_saved(read_file(FORMATS / "saved-3-shortages.json"))
    assert result.total_cost == pytest.approx(Oracle(PRICED).optimum())
    inputs = saved_inputs(result)
    assert (inputs["holding_rate"], inputs["suppliers:standby_cost"]) == (25, {"Plant": 60})


WITH_PRODUCTS = json.loads((FORMATS / "scenario-3-products.json").read_bytes())


@pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")
@pytest.mark.parametrize(
    "name", ["scenario-3-products.json", "saved-3-products.json", "workbook-3-products.xlsx"]
)
def test_products(name):
    def rounded(document):  # a workbook keeps 16 digits
        return json.loads(json.dumps(document), parse_float=lambda text: round(float(text), 12))

    assert rounded(scenario_to_dict(load(FORMATS / name))) == rounded(WITH_PRODUCTS)


def test_a_saved_result_with_products():
    stored = json.loads((FORMATS / "saved-3-products.json").read_bytes())["result"]
    result = read_saved(read_file(FORMATS / "saved-3-products.json"))
    assert (result.status, result.assignments) == ("optimal", stored["assignments"])
    assert result.costs == pytest.approx(stored["costs"])
    assert result.evaluation_at(result.history[-1].step).total_cost == result.total_cost
    inputs = saved_inputs(result)
    assert inputs["products:stocking_cost"] == {"Chilled": 1500}
    assert inputs["sites:products"] == {"Graz": ["Bulky", "No. 5 <fine>"]}
    assert inputs["customers:Bulky.served_by"] == {"Linz": "Linz"}


def test_saved_routes():
    path = FORMATS / "saved-2-routes.json"
    stored, result = json.loads(path.read_bytes())["result"], read_saved(read_file(path))
    assert result.routes == stored["routes"]
    assert result.costs == pytest.approx(stored["costs"])
