import json

import pytest

from lrp_core import load, solve
from lrp_core.entered.carry_over import carried_over
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.links import read_link, write_link
from lrp_core.entered.saving import attach_inputs, saved_inputs
from lrp_core.entered.sources import sources_text
from lrp_core.entered.today import Today
from lrp_core.io.saved_file import saved_from_dict, saved_to_json
from tests.samples import with_sizes

SIZES = [{"id": "S; M", "capacity": 20_000}, {"id": "L=1", "fixed_cost": 9e5, "opening_cost": 1e6}]


def sized(data):
    inputs = Inputs(data)
    dc = inputs.today.dcs[0]
    other = next(id_ for id_ in data.sites.ids if id_ not in inputs.today.dcs)
    today = Today(inputs.today.dcs, inputs.today.assignments, {dc: "L=1"})
    inputs = inputs.entering(sizes={dc: SIZES, other: SIZES}, today=today.entry, horizon=9)
    return inputs.with_cells("sites", "closing_cost", {dc: -5e4})


def test_a_link_holds_sizes_and_one_off_costs():
    inputs = sized(load("retailer"))
    assert read_link(write_link(inputs).query) == (inputs, [])
    assert inputs.scenario.sites.fact("existing_size") == {inputs.today.dcs[0]: "L=1"}


@pytest.mark.parametrize("data", [load("retailer"), with_sizes()])
def test_a_saved_scenario_gives_back_the_data_and_the_entries(data):
    inputs = sized(data)
    text = saved_to_json(attach_inputs(solve(inputs.scenario), inputs))
    assert saved_inputs(saved_from_dict(json.loads(text))) == inputs


def test_entered_sizes_carry_over_to_corrected_data():
    earlier = sized(data := with_sizes())
    later = carried_over(earlier, data.with_parameters(demand_factor=2), ["demand_factor"])
    assert (later.inputs["sizes"], later.inputs.today) == (earlier["sizes"], earlier.today)


def test_a_size_counts_as_the_source_of_its_sites_value():
    inputs = Inputs(with_sizes())
    assert sources_text(inputs, "opening_cost") == "From the file for 2 sites, else not set"
    assert sources_text(inputs.entering(horizon=5), "discount_rate") == "From the file"
