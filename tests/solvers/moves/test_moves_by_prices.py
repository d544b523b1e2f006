import numpy as np
import pytest
from scipy.optimize import linprog

from lrp_core.solvers.search import priced_moves
from lrp_core.solvers.search.balancing import balance, new_prices
from lrp_core.solvers.search.fitting import fit_limits
from lrp_core.solvers.search.network import new_network
from lrp_core.solvers.search.priced_moves import PricedSearch
from tests.solvers.moves.cases import TOLERANCE, after_each_call, close_to, mixes


def crowded(count, **options):
    return mixes(count, always=["capacities"], room=(0.8, 1.2), **options)


def least_cost_if_customers_split(case):
    """By a linear programme whose numbers all come from the evaluator; None if infeasible."""
    customers = range(case.problem.customers)
    lanes = [(at, site) for at in customers for site in case.other_sites(at)]
    now, moves = case.evaluation(), [case.evaluation({at: site}) for at, site in lanes]

    def drawn(evaluation):
        return np.append(evaluation.volume, case.use(evaluation))

    rows = np.array([drawn(move) - drawn(now) for move in moves]).T
    room = np.append(case.capacity, case.limits) - drawn(now)
    once = [[at == customer for at, _ in lanes] for customer in customers]
    found = linprog(
        [move.total_cost - now.total_cost for move in moves],
        A_ub=np.vstack([rows[room < np.inf], once]),
        b_ub=np.append(room[room < np.inf], np.ones(len(once))),
    )
    return now.total_cost + found.fun if found.success else None


def priced_search(case):
    return PricedSearch(case.problem, case.net, case.search.lists, case.search.unit_cost)


def test_without_stock_the_estimate_is_just_below_the_least_cost():
    gaps, priced = [], 0
    for case in crowded(8, stock=False, customers=50):
        if (least := least_cost_if_customers_split(case)) is None:
            continue
        prices = new_prices(case.problem, case.search.unit_cost, 3)
        for _ in range(3):
            estimate = balance(case.problem, case.net, prices, 25, np.inf)
            assert estimate < least + TOLERANCE, case.seed
        case.check_counts()
        gaps.append(1 - estimate / least)
        priced += prices.price.any()
    assert priced > 5 and max(gaps) < 0.01 and np.median(gaps) < 0.001


def test_the_estimate_is_the_evaluators_cost_plus_each_price_times_its_excess():
    for case in crowded(16, customers=20):
        prices = new_prices(case.problem, case.search.unit_cost, 3)
        limits = np.concatenate([case.capacity, [np.inf], case.limits])
        limited = np.isfinite(limits) & np.append(case.net.is_open, np.isfinite(case.limits))
        prices.price[:] = price = case.random.uniform(0, 1, len(limits)) * limited
        estimate = balance(case.problem, case.net, prices, 1, np.inf)
        evaluation = case.evaluation()
        above = np.concatenate([evaluation.volume, [0], case.use(evaluation)]) - limits
        assert estimate == close_to(evaluation.total_cost + price[limited] @ above[limited])
        case.check_counts()


def test_assigning_by_prices_returns_the_evaluators_cost():
    feasible = 0
    for case in crowded(8, customers=50):
        cost = priced_search(case).improve(0, case.random)
        case.check_counts()
        if case.keeps_promise():
            assert cost == close_to(case.feasible_cost()), case.seed
            feasible += 1
        else:
            assert cost > case.problem.ceiling
    assert feasible > 5


def test_a_move_is_kept_only_if_it_lowers_the_evaluators_cost(monkeypatch):
    monkeypatch.setattr(priced_moves, "_CLEAR_GAIN", np.nan)  # so that every move is fitted
    kept = undone = 0
    for case in crowded(8, customers=30, dcs=2):
        search = priced_search(case)
        with pytest.MonkeyPatch.context() as patch:

            def look(case=case):
                case.check_counts()
                return case.cost() if case.keeps_promise() else np.inf

            assigned = after_each_call(patch, search, "_assign", look)
            tried = after_each_call(patch, search, "_try", look)
            cost = search.improve(10, case.random)
        costs = np.array([assigned[0], *tried])
        assert (costs[1:] <= costs[:-1]).all(), case.seed
        check_cost(case, cost)
        kept += (costs[1:] < costs[:-1]).sum()
        undone += (costs[1:] == costs[:-1]).sum()
    assert kept > 5 and undone > 5


def check_cost(case, cost):
    case.check_counts()
    if case.keeps_promise():
        assert cost == close_to(case.feasible_cost()), case.seed
    else:
        assert cost > case.problem.ceiling


@pytest.mark.parametrize("clear_gain", [0, 2])
def test_moves_kept_on_their_estimate_end_within_the_limits_and_no_dearer(clear_gain, monkeypatch):
    monkeypatch.setattr(priced_moves, "_CLEAR_GAIN", clear_gain)
    gains = 0
    for case, same in zip(*(crowded(12, customers=30, dcs=2) for _ in range(2)), strict=True):
        start = priced_search(same).improve(0, same.random)
        cost = priced_search(case).improve(10, case.random)
        check_cost(case, cost)
        assert cost <= start + TOLERANCE or start > case.problem.ceiling
        gains += cost < start - TOLERANCE
    assert gains > 5


def test_grafts_from_a_better_design_lower_the_evaluators_cost():
    gains = 0
    for case, donor in zip(*(crowded(12, customers=30, dcs=2) for _ in range(2)), strict=True):
        priced_search(donor).improve(10, donor.random)
        search, own = priced_search(case), case.net.is_open.copy()
        start = search.improve(0, case.random)
        cost = search.graft([(donor.net.is_open, donor.net.source)], case.random)
        check_cost(case, cost)
        assert ((case.net.is_open == own) | (case.net.is_open == donor.net.is_open)).all()
        gains += cost < start - TOLERANCE
    assert gains > 3


def test_fitting_brings_most_assignments_by_prices_within_the_limits_at_little_cost():
    passed, fitted = 0, []
    for case in crowded(16, customers=80):
        problem, net = case.problem, case.net
        prices = new_prices(problem, case.search.unit_cost, 3)
        for _ in range(3):
            estimate = balance(problem, net, prices, 25, np.inf)

        def fits(case=case):
            evaluation = case.evaluation()
            drawn = np.append(evaluation.volume, case.use(evaluation))
            return (drawn <= np.append(case.capacity, case.limits) + TOLERANCE).all()

        if fits():
            continue
        fit_limits(problem, net, new_network(problem), prices)
        case.check_counts()
        passed += 1
        if fits():
            fitted.append(case.evaluation().total_cost / estimate - 1)
    assert len(fitted) > passed / 2 > 3 and np.median(fitted) < 0.005
