"""What follows from an input's declaration."""

import pytest

from lrp_core.model.inputs import dimensions
from lrp_core.model.inputs.parameters import FIELDS, PER_SUPPLIER_KEYS, TIME_KEYS
from lrp_core.model.inputs.wording import Wording


@pytest.mark.parametrize(
    ("key", "unit"),
    [
        ("transport_weight", "€ per pallet and km"),
        ("holding_cost", "€ per pallet and year"),
        ("order_cost", "€ per order"),
        ("capacity", "pallets per year"),
        ("deliveries", "per year"),
        ("lead_time", "days"),
        ("service_share", "% of demand"),
        ("dc_count", ""),
    ],
)
def test_the_unit_comes_from_the_dimension(key, unit):
    assert Wording("km", "EUR", "pallets", "year").unit_of(key) == unit


def test_only_times_are_converted_to_another_period():
    converted = {key for key in FIELDS if FIELDS[key].dimension.period_factor("week", "day") != 1}
    assert converted == set(TIME_KEYS) == {"lead_time", "low_duration", "high_duration"}
    assert dimensions.TIME.period_factor("week", "day") == 7
    assert dimensions.TIME.period_factor(None, "day") == 1


def test_a_label_changes_the_meaning_of_what_is_measured_in_it():
    def labels(key):
        every = ("currency", "unit", "period", "distance_unit")
        return [label for label in every if FIELDS[key].dimension.depends_on(label)]

    assert labels("transport_weight") == ["currency", "unit", "distance_unit"]
    assert labels("capacity") == ["unit", "period"]
    assert labels("lead_time") == labels("low_yield") == []


def test_suppliers_columns_keep_the_order_of_released_files():
    released = "low_yield high_yield low_duration high_duration lead_time surge price_premium"
    keys = [*released.split(), "supply_limit"]
    assert [key for key in PER_SUPPLIER_KEYS if key in keys] == keys
