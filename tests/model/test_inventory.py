import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_core import evaluate, load
from lrp_core.model.terms.stock import Inventory, Yield


def test_worked_example():
    place = {"id": "x", "latitude": 0, "longitude": 0}
    parameters = {"dc_count": 1, "inventory_weight": 2}
    document = {"parameters": parameters, "customers": [place | {"demand": 5000}], "sites": [place]}
    result = evaluate(load(document), ["x"], {"x": "x"})
    assert result.dcs[0].order_quantity == pytest.approx(244.584195, abs=1e-6)
    assert result.dcs[0].orders == pytest.approx(22.714287, abs=1e-6)
    assert result.costs["working_inventory"] == pytest.approx(456.557164, abs=1e-6)
    assert result.dcs[0].safety_stock == pytest.approx(1.96 * 5000**0.5)


@pytest.mark.parametrize(
    ("low", "factors"), [(50, (1.03, 1.05, 1.05)), (20, (1.09, 1.2, 1.34)), (0, (1.15, 1.41, 2.24))]
)
def test_yield_factor(low, factors):
    share = np.array([0.25, 0.5, 0.8])
    assert Yield(low, 100, share, 1 - share).factor == pytest.approx(factors, abs=0.005)


@given(st.floats(1, 100), st.floats(0.01, 10))
def test_a_steady_shortfall_costs_nothing(share, duration):
    assert Yield(share, share, duration, 1).factor == pytest.approx(1)


@given(st.floats(0, 90), st.floats(0.1, 5), st.floats(1, 1e5))
def test_no_quantity_on_a_grid_beats_the_best_one(low, duration, demand):
    inventory = Inventory(Yield(low, 90, duration, 1), 10.05, 2, 0)
    costs = inventory.working_cost_at(np.geomspace(0.1, 1e5, 20_000), demand)
    assert costs.min() == pytest.approx(inventory.working_cost(demand), rel=1e-6)
