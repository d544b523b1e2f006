import numpy as np
import pytest

from lrp_core import solve
from lrp_core.classroom.simulation import check_dcs, simulate, stock_path
from lrp_core.classroom.stock_chain import StockPolicy
from lrp_core.model.terms.stock import Yield


def policy(spell, low=20):
    return StockPolicy(Yield(low, 100, spell, 3 * spell), 200, 5000)


def test_the_formula():
    shares = policy(1).level_shares(np.arange(300))
    assert shares.sum() == pytest.approx(1)
    assert shares @ np.arange(300) == pytest.approx(95.5) == policy(1).mean_stock


@pytest.mark.parametrize(
    ("spell", "low_share", "stock"), [(0.0001, 0.25, 95.5), (0.01, 0.34, 93.1), (1, 0.62, 81.0)]
)
def test_known_values(spell, low_share, stock):
    run = simulate(policy(spell), replications=20_000)
    assert run.low_share.mean == pytest.approx(low_share, abs=0.01)
    assert run.mean_stock.mean == pytest.approx(stock, abs=0.7)


@pytest.mark.parametrize("low", [0, 20])
def test_jumping_between_orders_equals_following_every_demand(low):
    path, run = stock_path(policy(0.02, low), periods=400), simulate(policy(0.02, low))
    assert np.average(path.levels[:-1], weights=np.diff(path.times)) == pytest.approx(
        run.mean_stock.mean, rel=0.015
    )
    assert np.diff(path.low_spells).sum() / 400 == pytest.approx(0.25, abs=0.02)


def test_the_intervals_cover_the_truth():
    runs = [simulate(policy(1e-6), seed, 100).low_share for seed in range(100)]
    assert 88 <= sum(abs(run.mean - 0.25) <= run.margin for run in runs) < 100


def test_dcs_part_from_the_formula_only_when_spells_are_long(solved49):
    slow = solved49.scenario.with_parameters(low_yield=20)
    fast = slow.with_parameters(low_duration=1e-5, high_duration=3e-5)
    assert [check.parts for check in check_dcs(solve(slow))] == [True] * 6
    result = solve(fast)
    checks = check_dcs(result)
    assert [check.parts for check in checks] == [False] * 6
    formula = sum(check.ordering + check.cycle_stock for check in checks)
    assert formula == pytest.approx(result.costs["working_inventory"], rel=0.005)
