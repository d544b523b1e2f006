"""`Scenario` is released, so its fields and attributes must stay."""

import pickle
from dataclasses import fields

import pytest

from lrp_core import InputError, Scenario, load
from tests.samples import three_towns

RELEASED_FIELDS = """customers sites _parameters distance_table name read_from placeholders
    suppliers supplier_distances geocoders unused"""
RELEASED_VALUES = """dc_range demand drop_cost emergency_cost failing fingerprint has_shortages
    inventory located made_up must_serve parameters pins planar promised sellers sourcing standing
    status supply terms todays_sites unit wording"""
RELEASED_METHODS = """between customer_positions distances in_reach inherited inheriting overrides
    own_values site_positions sites_with suppliers_with table_of uses values with_column
    with_forced_sites with_parameters with_pins with_suppliers with_today"""


def test_the_constructor_keeps_its_fields_in_order():
    released = [*RELEASED_FIELDS.split(), "crossings", "rates", "ledger", "fitted"]
    released += ["products", "part_of_product"]
    assert [field.name for field in fields(Scenario)] == released


@pytest.mark.parametrize("name", RELEASED_VALUES.split())
def test_a_released_value_is_there_and_cannot_be_set(name):
    scenario = load("retailer")
    value = getattr(scenario, name)
    assert value is not None and not callable(value)
    with pytest.raises(AttributeError):
        setattr(scenario, name, value)


@pytest.mark.parametrize("name", RELEASED_METHODS.split())
def test_a_released_method_is_bound(name):
    scenario = three_towns()
    assert getattr(scenario, name).__self__ is scenario


def test_released_names_give_what_the_new_ones_do():
    scenario = three_towns().with_pins({"a": "east"}).replacing(placeholders=("order_cost",))
    assert scenario.terms is scenario.wording
    assert scenario.sellers.ids == scenario.effective_suppliers.ids == ("the supplier",)
    assert scenario.standing.tolist() == scenario.effective_status.tolist() == [0, 1]
    assert scenario.made_up == scenario.all_placeholders == ("order_cost",)


def test_replacing_sets_exactly_these_parameters_and_checks_them():
    scenario = three_towns(capacity=9)
    assert scenario.replacing(name="Other").parameters == scenario.parameters
    assert scenario.replacing({"dc_count": 1}).parameters["capacity"] is None
    with pytest.raises(InputError, match="capacity"):
        scenario.replacing({"capacity": -1})


def test_a_copy_derives_its_own_values():
    scenario = three_towns(lost_margin=2)
    assert scenario.drop_cost.tolist() == [10, 2, 4]
    assert scenario.with_parameters(lost_margin=3).drop_cost.tolist() == [15, 3, 6]
    assert pickle.loads(pickle.dumps(scenario)).drop_cost.tolist() == [10, 2, 4]
