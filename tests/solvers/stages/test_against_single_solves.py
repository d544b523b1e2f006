"""Stages too large for brute force, against proven optima and the solver for one stage."""

import csv
import itertools
import threading

import numpy as np
import pytest

from lrp_core import GASettings, InfeasibleError, InputError, Result, load, solve
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.solvers.entry import solve_without_remedy
from lrp_core.solvers.staged_entry import SearchOptions, solve_futures, solve_years
from tests.samples import DATA

CASES = DATA / "cases"
FUTURES = [load(CASES / "stages" / f"future_{name}.json") for name in ("usual", "south", "slump")]
EXACT = SearchOptions("exact")
SHARES = (0.5, 0.25, 0.25)
pytestmark = pytest.mark.filterwarnings("ignore::lrp_core.ImportNotice")


def optimum_of(case, folder=CASES):
    with (folder / "optima.csv").open(encoding="utf-8") as file:
        return next(float(row["optimum"]) for row in csv.DictReader(file) if row["case"] == case)


def planned(scenario, method):
    found = solve_years(scenario, SearchOptions(method))
    years = tuple(map(Result, found.evaluations))
    return PlanResult(scenario=scenario, years=years, lower_bound=found.lower_bound, method="")


def expected_cost(found, shares):
    return np.dot(shares, [evaluation.total_cost for evaluation in found.evaluations])


@pytest.fixture(scope="module")
def growing():
    return load(CASES / "stages" / "growth_plan.json")


@pytest.mark.parametrize("method", ["ga", "exact"])
def test_the_reference_cases_are_proven(method, growing):
    found, optimum = (
        solve_futures(FUTURES, SHARES, SearchOptions(method)),
        optimum_of("futures", CASES / "stages"),
    )
    assert [expected_cost(found, SHARES), found.lower_bound] == pytest.approx([optimum] * 2)
    plan, optimum = planned(growing, method), optimum_of("growth_plan", CASES / "stages")
    assert (plan.status, plan.present_cost) == ("optimal", pytest.approx(optimum, rel=1e-9))


@pytest.mark.parametrize(
    "case", ["default49", "service49", "retailer_limited", "downtime49", "rate_card", "two_moves"]
)
def test_equal_futures_cost_what_one_does(case):
    found = solve_futures([load(CASES / f"{case}.json")] * 2, (0.3, 0.7), EXACT)
    costs = [expected_cost(found, (0.3, 0.7)), found.lower_bound]
    assert costs == pytest.approx([optimum_of(case)] * 2)


@pytest.mark.parametrize("case", ["sizes", "first_move", "shortages", "products_one_dc"])
def test_a_plan_for_one_year_is_a_solve_times_the_annuity(case):
    scenario = load(CASES / f"{case}.json").with_parameters(horizon=1, discount_rate=25)
    plan = planned(scenario, "exact")
    assert plan.status == "optimal"
    assert plan.present_cost == pytest.approx(solve(scenario, "exact").total_cost / 1.25)


def crowded(seed):
    """Three futures with ten customers, some too large for a small DC, and three sites."""
    random = np.random.default_rng(seed)
    sizes = [
        {"id": "S", "capacity": 250, "min_volume": 90, "fixed_cost": 300, "handling_cost": 1},
        {"id": "L", "capacity": 750, "min_volume": 200, "fixed_cost": 900},
    ]
    places = [{"id": str(at), "x": x, "y": y} for at, (x, y) in enumerate(random.random((13, 2)))]
    costs = {"dc_count": None, "transport_weight": 9, "inventory_weight": 1, "lost_margin": 14}
    return [
        {
            "format": 3,
            "parameters": costs | {"inbound_unit_cost": 0, "lost_sale_cost": None},
            "customers": [row | {"demand": random.lognormal(4, 0.9)} for row in places[:10]],
            "sites": [row | {"sizes": sizes} for row in places[10:]],
        }
        for _ in range(3)
    ]


def cost_with(document, states):
    """The least cost with each site closed (None) or at one size, by the solver for one stage."""
    sites = [
        row
        | ({"status": "closed"} if at is None else {"status": "open", "sizes": [row["sizes"][at]]})
        for row, at in zip(document["sites"], states, strict=True)
    ]
    try:
        return solve_without_remedy(
            load(document | {"sites": sites}), "exact", 0, *[None] * 5
        ).total_cost
    except InfeasibleError:
        return np.inf


def check_crowded(seed):
    documents = crowded(seed)
    optimum = min(
        np.dot(SHARES, [cost_with(document, states) for document in documents])
        for states in itertools.product((None, 0, 1), repeat=3)
    )
    found = solve_futures([load(document) for document in documents], SHARES, EXACT)
    assert [expected_cost(found, SHARES), found.lower_bound] == pytest.approx([optimum] * 2, 2e-6)


@pytest.mark.parametrize("seed", range(2))
def test_full_dcs_against_a_solve_for_every_network(seed):
    check_crowded(seed)


def test_a_customer_too_large_for_small_dcs_is_not_shared_among_them_in_the_bound():
    # Two small DCs have room for 120 at a cost of 2, but only a large one can take 100 whole.
    sizes = [
        {"id": "S", "capacity": 60, "fixed_cost": 1},
        {"id": "L", "capacity": 200, "fixed_cost": 1000},
    ]
    free = {"dc_count": None, "inventory_weight": 0, "transport_weight": 0, "lost_sale_cost": None}
    scenario = load(
        {
            "format": 3,
            "parameters": free | {"inbound_unit_cost": 0},
            "customers": [{"id": "c", "x": 0, "y": 0, "demand": 100}],
            "sites": [{"id": str(x), "x": x, "y": 0, "sizes": sizes} for x in range(12)],
        }
    )
    found = solve_futures([scenario] * 2, (0.5, 0.5), EXACT)
    assert found.lower_bound == pytest.approx(1000)
    assert len(found.history) < 12  # it did not have to rule the small sizes out one by one


def test_a_seed_fixes_the_result(growing):
    short = GASettings(population=5, generations=3)
    first, second = (
        solve_years(growing, SearchOptions("ga", 4, settings=short)).history for _ in range(2)
    )
    assert [step.mean_cost for step in first] == [step.mean_cost for step in second]
    assert first[-1].lower_bound == second[-1].lower_bound


@pytest.mark.parametrize("method", ["ga", "exact"])
def test_a_run_that_is_stopped_keeps_its_plan_and_its_bound(method, growing):
    stop = threading.Event()
    options = SearchOptions(method, stop=stop, progress=lambda it: it.best_cost and stop.set())
    found = solve_years(growing, options)
    assert found.cut_short
    assert 0 < found.lower_bound <= 38760525.4560 <= found.history[-1].best_cost + 1e-3


def test_a_classroom_method_says_that_it_cannot_take_a_plan(growing):
    with pytest.raises(InputError, match=r'cannot take a plan\. Choose Hybrid GA \("ga"\) or'):
        solve_years(growing, SearchOptions("sa"))
