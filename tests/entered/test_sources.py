"""Where each value came from, and that every default which nobody gave is a placeholder."""

import json

import pytest

from lrp_core import load, solve, write_report
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.saving import attach_inputs, saved_inputs
from lrp_core.entered.sources import sources_text
from lrp_core.io.scenario_file import scenario_to_json
from tests.samples import INPUTS, in_a_plane

pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")


@pytest.fixture
def europe():
    return Inputs(load(INPUTS / "europe.xlsx"))


def test_each_kind_of_source(europe):
    entered = europe.entering(order_cost=10.0, lead_time=0.1)
    entered = entered.with_cells("sites", "fixed_cost", {"Lyon DC": 1.0})
    entered = entered.with_cells("sites", "holding_cost", {"Lyon DC": 1.0})
    expected = {
        "transport_weight": "From the file",
        "order_cost": "Typed",
        "lead_time": "Typed",
        "inbound_unit_cost": "Placeholder",
        "variance_ratio": "Placeholder",
        "low_duration": "Placeholder",
        "max_distance": "Not set",
        "emergency_cost": "No effect here",
        "fixed_cost": "From the file for 7 sites, typed for 1 site",
        "holding_cost": "Typed for 1 site, else from the file",
    }
    assert {key: sources_text(entered, key) for key in expected} == expected
    assert sources_text(entered.entering(yields="drawn"), "low_yield") == "Random"
    assert sources_text(Inputs(load("retailer")), "order_cost") == "From the data set"


def test_a_confirmed_zero_stays_confirmed_through_every_file(europe, tmp_path, write):
    scenario = europe.confirming(["handling_cost", "variance_ratio"]).scenario
    assert {*europe.placeholders} - {*scenario.placeholders} == {"handling_cost", "variance_ratio"}
    files = [write_report(solve(scenario), tmp_path / name)[0] for name in ("r.xlsx", "r.json")]
    for file in (*files, write("s.json", scenario_to_json(scenario))):
        assert load(file).placeholders == scenario.placeholders


def test_what_a_businesss_scenario_file_leaves_out_is_a_placeholder(write):
    document = in_a_plane()
    as_in_the_paper = Inputs(load(write("paper.json", json.dumps(document))))
    assert sources_text(as_in_the_paper, "variance_ratio") == "Same as the default"
    document["parameters"]["period"] = "year"
    made_up = {*load(write("business.json", json.dumps(document))).placeholders}
    assert {"holding_cost", "variance_ratio", "inbound_unit_cost"} <= made_up
    assert not made_up & document["parameters"].keys()


@pytest.mark.parametrize(
    "header", ["Inbound unit cost", "Extra distance charged for inbound freight"]
)
def test_a_table_may_use_a_label_of_an_earlier_release(write, header):
    sites = write("s.csv", f"name,lat,lon,{header}\nLyon,45.76,4.84,12\n")
    scenario = load(write("c.csv", "name,lat,lon,demand\nLille,50.63,3.06,5\n"), sites=sites)
    assert scenario.values("inbound_unit_cost").tolist() == [12]


def test_a_retailer_saved_before_it_had_a_network_today_opens_as_it_was():
    inputs = Inputs(load("retailer")).entering(holding_rate=25.0)
    saved = attach_inputs(solve(inputs.scenario), inputs)
    earlier = solve(inputs.scenario.with_today([]))
    opened = saved_inputs(type(earlier)(earlier.evaluation, entered=saved.entered))
    assert (opened.is_built_in, opened["holding_rate"], opened.today.dcs) == (True, 25, ())
