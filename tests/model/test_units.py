"""Money and time in the user's words."""

import pytest

from lrp_core import InputError, load
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.warnings import input_warnings
from tests.samples import three_towns

EUROS = Wording("km", "EUR", "pallets", "year")


@pytest.mark.parametrize(
    ("period", "key", "text", "value"),
    [
        ("year", "lead_time", "10 days", 10 / 365),
        ("month", "lead_time", "1 quarter", 3),
        ("week", "low_duration", "21d", 3),
        ("day", "high_duration", "12 months", 365),
        ("quarter", "holding_cost", "20% of 900", 45),
    ],
)
def test_a_value_with_its_unit(period, key, text, value):
    scenario = three_towns().with_parameters(**{key: text}, period=period)
    assert scenario.parameters[key] == pytest.approx(value)


def test_a_time_with_a_unit_needs_a_period():
    with pytest.raises(InputError, match="needs a period"):
        three_towns(lead_time="10 days")


def test_figures_carry_their_labels():
    assert EUROS.round_cost(4_213_870) == "€4.21M a year"
    assert EUROS.cost(4_213_870) == "€4,213,870 a year"
    assert EUROS.quantity(1240) == "1,240 pallets"
    assert EUROS.show("lead_time", 10 / 365) == "10 days"
    assert EUROS.show("transport_weight", 0.11) == "€0.11 per pallet and km"
    assert (
        EUROS.shortage(60, 21 / 365, 0.5 - 21 / 365)
        == "delivers 60% for about 3 weeks, twice a year"
    )
    assert Wording().round_cost(4_213_870) == "4,213,870"


def test_the_shorthands_set_the_models_inputs():
    changed = three_towns().with_parameters(service_level=97.5, rent_change=-50)
    assert changed.parameters["safety_factor"] == pytest.approx(1.96, abs=1e-4)
    assert changed.values("fixed_cost").tolist() == [3.5, 4.5]


@pytest.mark.parametrize(
    ("changes", "slip"),
    [
        ({"period": "year", "lead_time": 10}, 'Did you mean "10 days"'),
        ({"safety_factor": 95}, "a service level of 95% is 1.64"),
        ({"demand_factor": 20}, "Growth of 20% is 1.2"),
        ({"service_distance": 300, "service_share": 0.9}, "did you mean 90"),
        ({"period": "year", "holding_cost": 0.2}, '"20% of 900"'),
        ({"max_dcs": 3}, "do nothing while the number of DCs is fixed"),
    ],
)
def test_a_likely_slip_is_named(changes, slip):
    assert input_warnings(load("daskin49")) == []
    assert slip in " ".join(input_warnings(load("daskin49").with_parameters(**changes)))
