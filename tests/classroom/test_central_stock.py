"""The lesson on valuable goods, against the arithmetic that a student would do."""

from math import sqrt

import pytest

from lrp_core.classroom.central_stock import stocking_costs


@pytest.mark.parametrize(("value", "rate"), [(200, 0.1), (3000, 0.3), (30_000, 0.02)])
def test_the_costs_by_hand(value, rate):
    costs, holding = stocking_costs(value, rate), 0.2 * value
    k = sqrt(2 * 100 * holding) + holding * 1.96 * sqrt(0.05 * 4)
    assert costs.stock == pytest.approx([k * sqrt(6000 * dcs) for dcs in range(1, 7)])
    # A quarter of each DC's stretch of the 1,200 km. With 15 towns to a DC it is 2·28·20 ÷ 15.
    mean_km = [300, 150, 100, 1120 / 15, 60, 50]
    assert costs.freight == pytest.approx([rate * 6000 * km for km in mean_km])


def test_the_dearer_the_goods_the_fewer_dcs_stock_them():
    assert [stocking_costs(value, 0.1).best_count for value in (200, 3000, 30_000)] == [6, 3, 1]
