"""Whether scenarios fit together as futures."""

import copy

import pytest

from lrp_core import InputError, evaluate, load
from lrp_core.model.stages.futures import as_futures, distinct

SIZES = [{"id": "S", "capacity": 5, "fixed_cost": 1}, {"id": "L", "fixed_cost": 4}]
BASE = {
    "format": 3,
    "name": "Base",
    "parameters": {"dc_count": None, "currency": "EUR", "unit": "pallets", "period": "year"},
    "customers": [{"id": "c", "demand": 3}, {"id": "d", "demand": 8}],
    "sites": [
        {"id": "A", "latitude": 50, "longitude": 8, "sizes": SIZES},
        {"id": "B", "latitude": 48, "longitude": 2, "fixed_cost": 7},
    ],
    "suppliers": [{"id": "plant"}],
    "distances": [[10, 20], [70, 30]],
    "supplier_distances": [[100, 400]],
    "rates": [[None, 2], [None, None]],
}


def other(first_site=(), **parameters):
    document = copy.deepcopy(BASE) | {"name": "Other"}
    document["sites"][0] |= dict(first_site)
    document["parameters"] |= parameters
    return load(document)


@pytest.mark.parametrize(
    ("future", "said"),
    [
        (other({"id": "Z"}), '"Other" lacks 1 site of "Base": A.'),
        (other({"id": "Z"}), '"Base" lacks 1 site of "Other": Z.'),
        (other({"sizes": SIZES[:1]}), 'Site "A" has the size "L" in "Base", but not in "Other".'),
        (other({"latitude": 41}), 'is at (50, 8) in "Base", but at (41, 8) in "Other"'),
        (other(currency="USD"), 'The currency is "EUR" in "Base", but "USD" in "Other".'),
        (other(unit="kg"), 'The unit of demand is "pallets" in "Base", but "kg" in "Other".'),
        (other(period="month"), 'The period is "year" in "Base", but "month" in "Other".'),
        (other(distance_unit="km"), 'The distance unit is "mi" in "Base", but "km" in "Other".'),
    ],
)
def test_a_difference_is_named(future, said):
    with pytest.raises(InputError) as refused:
        as_futures([load(BASE), future])
    assert said in str(refused.value)


def test_spellings_rounding_costs_and_rules_may_differ():
    future = other({"latitude": 50.001, "status": "open"}, currency="€", unit="Pallet", period=None)
    assert as_futures([load(BASE), future])[1] is future


def test_a_product_s_part_is_refused():
    customers = [{"id": "c", "demand": {"Dry": 3}}, {"id": "d", "demand": {"Dry": 8}}]
    whole = load(BASE | {"customers": customers, "products": [{"id": "Dry"}]})
    with pytest.raises(InputError, match='only the part of "Dry"'):
        as_futures([whole, whole.by_product["Dry"]])


def test_sites_and_sizes_in_another_order_keep_their_costs():
    turned = {
        key: [row[::-1] for row in BASE[key]]
        for key in ("distances", "supplier_distances", "rates")
    }
    turned["sites"] = [BASE["sites"][1], BASE["sites"][0] | {"sizes": SIZES[::-1]}]
    base, future = as_futures([load(BASE), load(BASE | turned)])
    assert (future.sites.ids, future.options.sizes) == (("A", "B"), ("S", "L", None))
    design = ["A", "B"], {"c": "B", "d": "A"}, None, {"A": "L"}
    assert evaluate(future, *design).costs == evaluate(base, *design).costs


def test_names_are_told_apart():
    assert distinct(["", "x", "x", "x (3)"]) == ["Future 1", "x", "x (3) (3)", "x (3)"]
