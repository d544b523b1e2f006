import numpy as np
import pytest

from lrp_core import InfeasibleError, load, solve
from lrp_core.analysis.batch import Batch
from lrp_core.analysis.failures import simulate_outages, trade_off
from lrp_core.analysis.outage import stress_suppliers
from lrp_core.analysis.shortages import exposure_warning
from lrp_core.classroom.reserve_simulation import simulate_reserve
from lrp_core.model.terms.reserve import reserve_for
from lrp_core.model.terms.stock import Yield


@pytest.mark.parametrize(
    ("supply", "surge", "safety_factor", "target", "mean"),
    [
        ((30, 100, 0.06, 0.5), 20, 1.96, 0.125104, 0.110401),
        ((60, 100, 1, 3), 25, 1.96, 0.517095, 0.452511),
        ((0, 90, 0.02, 0.3), 50, 1.645, 0.027096, 0.024471),
    ],
)
def test_the_reserve_by_hand_and_by_simulation(supply, surge, safety_factor, target, mean):
    reserve = reserve_for(Yield(*supply), surge, safety_factor)
    assert (reserve.target, reserve.mean) == pytest.approx((target, mean), abs=1e-6)
    simulated = simulate_reserve(Yield(*supply), reserve, target)
    out, held = simulated.time_out_of_stock, simulated.mean_reserve
    assert out.mean == pytest.approx(reserve.out_of_stock, abs=2 * out.margin)
    assert held.mean == pytest.approx(mean, abs=2 * held.margin)


def test_long_shortages_are_pointed_out_only_without_a_reserve():
    retailer = load("retailer")
    assert exposure_warning(solve(retailer).evaluation) == ""
    assert "reserve" in exposure_warning(solve(retailer.with_parameters(surge=None)).evaluation)


def test_longer_shortages_move_a_dc():
    retailer = load("retailer")
    spell = retailer.effective_suppliers.own("low_duration")[0]
    longer = retailer.with_parameters(
        **{f"{retailer.effective_suppliers.ids[0]}.low_duration": 4 * spell}
    )
    assert set(solve(longer).open_sites) - set(solve(retailer).open_sites) == {"Phoenix, AZ"}


def test_a_limit_that_cannot_be_met_is_explained_with_numbers():
    scenario = load("daskin49").with_parameters(lost_sale_cost=None, supply_limit=100_000)
    with pytest.raises(InfeasibleError, match="90,000"):  # the mean yield is 90%
        solve(scenario)


def test_losing_a_supplier_moves_its_volume_to_the_others():
    result = solve(load("retailer"))
    outages = stress_suppliers(result, Batch())
    assert len(outages) == len({dc.supplier for dc in result.dcs})
    assert all(outage.takeovers and outage.site not in dict(outage.takeovers) for outage in outages)


@pytest.mark.parametrize("varied", [False, True])
def test_simulated_outages_cost_what_the_formula_says(varied):
    scenario = load("daskin49").with_parameters(downtime=10, emergency_cost=20)
    result = solve(scenario.with_column("downtime", np.linspace(0, 30, 49)) if varied else scenario)
    moments = simulate_outages(result.evaluation)
    assert moments.mean == pytest.approx(result.costs["outages"], abs=2 * moments.margin)
    assert moments.margin < 0.03 * moments.mean


def test_each_step_of_the_trade_off_buys_safety():
    best = solve(load("daskin49").with_parameters(dc_count=None, downtime=10, emergency_cost=20))
    front = trade_off(best, Batch())
    risk = np.array([point.costs["outages"] for point in front])
    total = np.array([point.total_cost for point in front])
    assert len(front) > 2
    assert (np.diff(risk) < 0).all()
    assert (np.diff(total - risk) > 0).all()
    assert total.min() == pytest.approx(best.total_cost)
