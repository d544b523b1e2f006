import json
from dataclasses import replace

import pytest

from lrp_core import load, scale_freight, solve
from lrp_core.entered.carry_over import carried_over
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.links import read_link, write_link
from lrp_core.entered.saving import attach_inputs, saved_inputs
from lrp_core.entered.sources import sources_text
from lrp_core.io.saved_file import saved_from_dict, saved_to_json
from tests.samples import with_a_ledger

FERRY = [{"from": "Isle", "to": "*", "cost": 12.5}]


def with_a_ferry(inputs):
    inputs = inputs.with_cells("customers", "zone", {inputs.data.customers.ids[0]: "Isle"})
    inputs = inputs.with_cells("sites", "zone", dict.fromkeys(inputs.data.sites.ids, "Main"))
    return inputs.entering(crossings=FERRY, shipment_cost=20.0, carbon_price=50.0)


def scaled_retailer():
    inputs = with_a_ferry(Inputs(load("retailer"))).entering(freight_bill=9e6)
    return inputs.with_fit(scale_freight(inputs.scenario, 9e6))


def test_a_link_holds_zones_crossings_and_a_fit():
    inputs = scaled_retailer()
    assert read_link(write_link(inputs).query) == (inputs, [])
    assert inputs.scenario.is_fitted("transport_weight")


@pytest.mark.parametrize("inputs", [scaled_retailer(), with_a_ferry(Inputs(with_a_ledger()))])
def test_a_saved_scenario_gives_back_the_data_and_the_entries(inputs):
    text = saved_to_json(attach_inputs(solve(inputs.scenario), inputs))
    assert json.loads(text)["format"] == 3
    assert saved_inputs(saved_from_dict(json.loads(text))) == inputs


def test_a_figure_is_fitted_until_it_is_changed():
    inputs = Inputs(with_a_ledger())
    assert sources_text(inputs, "shipment_cost") == "Fitted"
    assert sources_text(inputs.entering(shipment_cost=31.0), "shipment_cost") == "Typed"
    assert sources_text(inputs, "extra_freight").startswith("Fitted for 1 customer")


def test_entered_crossings_carry_over_unless_the_file_changes_its_own():
    data = with_a_ledger()
    earlier, grown = Inputs(data, {"crossings": FERRY}), data.with_parameters(demand_factor=2)
    assert carried_over(earlier, grown, ["demand_factor"]).inputs["crossings"] == FERRY
    other = carried_over(earlier, replace(grown, crossings=data.crossings[:1]), ["demand_factor"])
    assert other.left_behind == ["Crossings: Isle–* 12.5 (the file gives its own)"]


def test_an_earlier_scaling_carries_over_with_its_mark_but_not_onto_a_ledger():
    data = with_a_ledger()
    plain = Inputs(replace(data, ledger=None, fitted={}), {"freight_bill": 2e5})
    scaled = plain.with_fit(scale_freight(plain.scenario, 2e5))
    grown = carried_over(scaled, plain.data.with_parameters(demand_factor=2), ["demand_factor"])
    assert grown.inputs.scenario.is_fitted("transport_weight")
    assert carried_over(scaled, data, ["transport_weight"]).inputs["transport_weight"] == 1
