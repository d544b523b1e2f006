"""Entries over data with products: what they give, and where they travel."""

import json
from dataclasses import replace

import pytest

from lrp_core import InputError, evaluate, load
from lrp_core.entered.carry_over import carried_over
from lrp_core.entered.cells import EMPTY
from lrp_core.entered.checking import with_valid_entries
from lrp_core.entered.descriptions import differences
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.links import read_link, write_link
from lrp_core.entered.matching import matching_inputs
from lrp_core.entered.saving import attach_inputs, saved_inputs
from lrp_core.entered.sources import sources_text
from lrp_core.io.datasets import built_in
from lrp_core.io.saved_file import saved_from_dict, saved_to_json
from lrp_core.io.scenario_file import scenario_from_dict
from tests.samples import DATA, three_towns

PATH = DATA / "formats" / "scenario-3-products.json"
FINE = "No. 5 <fine>"


def document():
    return json.loads(PATH.read_bytes())


@pytest.fixture
def plain():
    return Inputs(load(PATH))


@pytest.fixture
def edited(plain):
    inputs = plain.entering(**{f"{FINE}.holding_cost": 900.0, "Chilled.space": 0.5})
    inputs = inputs.with_cells("sites", "products", {"Graz": EMPTY, "Linz": ["Bulky", FINE]})
    inputs = inputs.with_cells("customers", "Chilled.max_distance", {"Graz": 400.0})
    today = inputs.today.assignments | {"Wien": {"Bulky": "Graz", "Chilled": "Wien"}}
    inputs = inputs.entering(today=inputs.today.with_assignments(today).entry)
    return inputs.with_pins({"Graz": {"Chilled": "Wien"}, "Linz": EMPTY})


def test_entries_give_the_scenario_that_the_file_would(edited):
    wanted = document()
    (graz, linz, wien), products, sites = (wanted[k] for k in ("customers", "products", "sites"))
    products[1]["holding_cost"], products[2]["space"] = 900, 0.5
    sites[1]["products"] = sites[0].pop("products")
    graz |= {"max_distance": {"Chilled": 400}, "served_by": {"Chilled": "Wien"}}
    del linz["served_by"]
    wien["current_dc"] = {"Bulky": "Graz", "Chilled": "Wien"}
    expected = scenario_from_dict(wanted)
    assert edited.scenario.fingerprint == expected.fingerprint
    assert edited.scenario.customers.to_rows() == expected.customers.to_rows()


def test_matching_finds_the_entries_again(plain, edited):
    assert matching_inputs(edited.scenario, [plain]) == edited


def test_a_saved_result_keeps_its_suppliers_and_its_entries(edited):
    sites = {"Graz": {"Bulky": "Graz", FINE: "Wien", "Chilled": "Wien"}, "Linz": "Linz"}
    dear = {"Linz": {"Bulky": "Port"}}  # the plant is nearer, and never short
    result = evaluate(edited.scenario, ["Graz", "Linz", "Wien"], sites | {"Wien": "Wien"}, dear)
    result = replace(result, milestones=((0, result.design),))
    stored = json.loads(saved_to_json(attach_inputs(result, edited)))
    opened = saved_from_dict(stored)
    assert (opened.assignments, opened.costs) == (result.assignments, result.costs)
    assert opened.suppliers["Linz"] == {"Bulky": "Port", FINE: "Port"}
    assert saved_inputs(opened) == edited
    for damage in ([[0, 0, 0]], [[0, 0, 0], [0], [0, 0, 0]], [[9, 9, 9]] * 3, [0, 0, 0]):
        with pytest.raises(InputError, match="replay_suppliers"):
            saved_from_dict(stored | {"replay_suppliers": [damage]})


def test_a_change_of_period_keeps_a_products_days(plain):
    weekly = plain.entering(**{"Chilled.lead_time": 3 / 365}).with_period("week")
    assert weekly.scenario.products.own("lead_time")[1:] == pytest.approx([2, 3 / 7])


def test_a_common_value_counts_while_some_product_takes_it(plain):
    assert plain.inherits("holding_cost")
    assert plain.entering(**{"Bulky.holding_cost": 5.0}).is_left_to_products("holding_cost")
    # Perfume has its own lead time, and so has the plant. Only the port's Bulky takes the common.
    assert plain.inherits("lead_time")
    assert not plain.with_cells("suppliers", "products", {"Port": [FINE]}).inherits("lead_time")
    assert sources_text(plain, "shipment_size").startswith("From the file for 2 customers, else")


def test_at_another_holding_rate_every_product_keeps_its_value(plain):
    scenario = plain.with_holding_rate(20).with_holding_rate(25).scenario
    costs = [part.parameters["holding_cost"] for part in scenario.by_product.values()]
    assert costs == [75, 5000, 375]


def test_a_link_spells_out_a_products_figures():
    inputs = Inputs(built_in("distributor"))
    inputs = inputs.entering(one_dc_per_customer=True, **{"Valuable.holding_cost": 90.0})
    inputs = inputs.with_pins({"Madrid": {"Bulky": "Madrid"}})
    query = write_link(inputs.with_cells("sites", "products", {"Porto": []})).query
    assert query["Valuable.holding_cost"] == "90"
    opened, problems = read_link(query)
    assert (problems, opened["one_dc_per_customer"]) == ([], True)
    assert opened.scenario.streams.fact("served_by") == {"Madrid · Bulky": "Madrid"}
    assert opened.scenario.sites.fact("products")["Porto"] == []


def test_a_link_tells_a_supplier_from_a_product_of_the_same_name():
    inputs = Inputs(built_in("distributor"))
    inputs = inputs.entering(suppliers=[*inputs["suppliers"], "Bulky"])
    inputs = inputs.with_cells("products", "surge", {"Bulky": 10.0})
    inputs = inputs.with_cells("suppliers", "surge", {"Bulky": 30.0})
    assert read_link(write_link(inputs).query) == (inputs, [])


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ({"data": "distributor", "Bulkey.space": "2"}, 'Unknown product "Bulkey"'),
        ({"data": "distributor", "Bulky.space": "-2"}, "space must be a number from 0"),
        ({"Bulky.space": "2"}, "It names a product, but the data set lists none."),
    ],
)
def test_a_wrong_part_of_a_link_is_named(query, said):
    inputs, (problem,) = read_link(query)
    assert said in problem and not inputs.entries


@pytest.mark.parametrize(
    "entry",
    [
        {"sites:products": {"Graz": ["Frozen"]}},
        {"sites:products": {"Graz": "Bulky"}},
        {"customers:Frozen.served_by": {"Graz": "Wien"}},
        {"customers:Bulky.demand": {"Graz": 5}},
        {"products:space": {"Bulky": "wide"}},
        {"today": {"dcs": ["Wien"], "assignments": {"Graz": {"Frozen": "Wien"}}}},
        {"today": {"dcs": ["Wien"], "assignments": {"Graz": {"Bulky": "Linz"}}}},
    ],
)
def test_an_entry_that_does_not_fit_is_refused(plain, entry):
    inputs, faults = with_valid_entries(plain, entry)
    assert (inputs, list(faults)) == (plain, list(entry))


def test_a_corrected_file_takes_what_still_applies(edited):
    corrected = document()
    corrected["customers"][0]["demand"]["Bulky"] = 950
    carried = carried_over(edited, scenario_from_dict(corrected), corrected["parameters"])
    assert (carried.inputs.entries, carried.left_behind) == (edited.entries, [])

    corrected = json.loads(PATH.read_text(encoding="utf-8").replace("Chilled", "Frozen"))
    corrected["products"][1]["holding_cost"] = 4100
    inputs, left_behind = carried_over(edited, scenario_from_dict(corrected), ())
    assert inputs.scenario.products.own("holding_cost")[1] == 4100
    assert inputs["sites:products"] == edited["sites:products"]
    said = " ".join(left_behind)
    assert all(name in said for name in ("Pins for Chilled", "Holding cost", "Space"))


def test_a_file_without_products_says_what_it_leaves_behind(edited):
    earlier = edited.entering(one_dc_per_customer=True, seed=4)
    inputs, left_behind = carried_over(earlier, three_towns(), ())
    assert (inputs.faults, inputs["seed"], inputs["one_dc_per_customer"]) == ((), 4, False)
    assert "Products (only the earlier file had that)" in left_behind


def test_changes_by_product_in_words(plain, edited):
    assert "Today's DC of Wien Wien → Graz (Bulky), Wien (Chilled)" in differences(plain, edited)


def test_taking_a_dc_out_of_today_keeps_a_customers_other_products(plain):
    assert plain.today.with_dcs(["Graz"]).assignments == {"Graz": {"Bulky": "Graz"}}
