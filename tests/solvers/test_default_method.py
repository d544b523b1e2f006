"""Companies with capacities, a promise and limited suppliers at once."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from lrp_core import GASettings, InfeasibleError, load, solve
from lrp_core.solvers.run import is_real_gain
from tests.oracle import EVERYDAY, UNRELIABLE, Oracle, tiny_scenario, with_everyday, with_unreliable
from tests.samples import DATA

METHODS = ["exact", "ga", "ga-plain", "ga-paper", "sa"]


def case(name):
    return load(DATA / "cases" / f"{name}.json")


@settings(max_examples=120)
@example(1889)  # the optimum needs an assignment that prices alone do not find
@given(st.integers(0, 10**9))
def test_searching_by_prices_against_brute_force(seed):
    everyday = [name for bit, name in enumerate(EVERYDAY) if seed >> bit & 1]
    unreliable = [name for bit, name in enumerate(UNRELIABLE) if seed >> 8 + bit & 1]
    document = with_unreliable(
        with_everyday(tiny_scenario(seed, 6, 3), everyday, seed), unreliable, seed
    )
    optimum = Oracle(document).optimum()
    with pytest.MonkeyPatch.context() as patch:
        for module in ("local_search", "priced_moves"):
            patch.setattr(f"lrp_core.solvers.search.{module}.MANY_CUSTOMERS", 1)
        if seed % 3:  # so that grafts are tried too
            patch.setattr("lrp_core.solvers.proof.refining.RefiningTree._rest_until", 0)
        if optimum is None:
            with pytest.raises(InfeasibleError):
                solve(load(document), "exact", seed)
            return
        result = solve(load(document), "exact", seed)
    assert result.status == "optimal"
    assert result.total_cost == pytest.approx(optimum, rel=1e-6, abs=1e-7)


def test_ga_goes_on_while_the_gap_closes():
    best_known = 13_414_586.68
    result = solve(case("business_600_suppliers"), target_gap=0.01)
    assert result.lower_bound <= best_known
    assert result.gap < 0.01 < 1 - result.history[3].lower_bound / best_known
    assert not result.cut_short


def test_ga_ends_when_the_gap_is_stuck(monkeypatch):
    def in_vain(tree):
        tree.effort += 1e9

    monkeypatch.setattr("lrp_core.solvers.proof.tree.Tree._advance_several", in_vain)
    result = solve(case("business_600_promise"), settings=GASettings(population=4))
    assert (result.gap > 0.001, result.cut_short) == (True, False)
    assert len({step.best_cost for step in result.history[-20:]}) == 1
    assert len(result.history) < 200


@pytest.mark.parametrize("downtime", [0, 3])
def test_the_result_is_the_same_on_any_number_of_cores(downtime, monkeypatch):
    scenario = case("business_600_suppliers").with_parameters(downtime=downtime, emergency_cost=400)
    runs = []
    for cores in ("1", "3"):
        monkeypatch.setenv("LRP_CORES", cores)
        result = solve(scenario, target_gap=0.025)
        runs.append((result.assignments, [step.lower_bound for step in result.history]))
    assert runs[0] == runs[1]


def test_sites_that_are_much_alike_do_not_hold_up_a_proof():
    result = solve(case("tiny_limited"), "exact")
    assert (result.status, result.total_cost) == ("optimal", pytest.approx(7.661973))
    assert len(result.history) < 70  # a step holds more nodes the later it comes


@pytest.mark.parametrize("method", METHODS)
def test_a_run_ends_at_its_target_gap(method):
    scenario = case("capacity88")
    whole, short = solve(scenario, method), solve(scenario, method, target_gap=0.25)
    reached = [step.best_cost <= 1.25 * step.lower_bound for step in short.history]
    assert reached == [False] * (len(reached) - 1) + [True]
    assert len(short.history) < len(whole.history)
    assert not short.cut_short


@pytest.mark.parametrize("seed", range(3))
def test_one_full_dc_with_many_customers_against_dynamic_programming(seed):
    random = np.random.default_rng(seed)
    demand, margin = random.integers(20, 60, 52), random.uniform(10, 13, 52).round(2)
    capacity = int(random.integers(60, 90))
    gain = np.zeros(capacity + 1)
    for size, value in zip(demand, demand * (margin - 1), strict=True):
        gain[size:] = np.maximum(gain[size:], gain[:-size] + value)
    plain = {"transport_weight": 1, "inventory_weight": 0, "inbound_unit_cost": 0}
    rows = enumerate(zip(demand.tolist(), margin.tolist(), strict=True))
    scenario = load(
        {
            "parameters": plain | {"dc_count": 1, "capacity": capacity},
            "customers": [{"id": str(i), "demand": d, "lost_margin": m} for i, (d, m) in rows],
            "sites": [{"id": "only"}],
            "distances": [[1]] * 52,
        }
    )
    result = solve(scenario, "exact")
    assert result.status == "optimal"
    assert result.total_cost == pytest.approx(demand @ margin - gain[-1], rel=1e-6)


@pytest.mark.parametrize(
    ("cost", "before", "bound", "counts"),
    [
        (997.9, 1000, 900, True),
        (998.1, 1000, 900, False),
        (999.98, 1000, 1000, True),
        (999.995, 1000, 1000, False),
        (1000, float("inf"), 0, True),
    ],
)
def test_progress_is_a_share_of_the_gap_and_of_the_cost(cost, before, bound, counts):
    assert is_real_gain(cost, before, bound) is counts
