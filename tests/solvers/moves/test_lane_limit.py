import itertools

import numpy as np

from lrp_core.solvers.problem import UNPLACED
from lrp_core.solvers.search.customer_moves import descend
from lrp_core.solvers.search.lane_limit import _extra_if_exempt, meet_lane_limit, spend_lane_limit
from tests.solvers.moves.cases import (
    SERVICE_DISTANCE,
    TOLERANCE,
    close_to,
    mixes,
    promise_kept,
)


def ways_to_come_close(case, customer):
    """The cost after each move that brings a far or dropped customer close."""
    if case.evaluation().distance[customer] <= SERVICE_DISTANCE:
        return {}
    return {
        site: case.cost({customer: site})
        for site in case.other_sites(customer)
        if case.evaluation({customer: site}).distance[customer] <= SERVICE_DISTANCE
    }


def test_bringing_a_customer_close_adds_what_the_evaluator_says():
    possible = 0
    for case in mixes(24, always=["promise"]):
        before = case.cost()
        for customer in range(case.problem.customers):
            costs = ways_to_come_close(case, customer)
            least = min(costs.values(), default=np.inf)
            site, extra = _extra_if_exempt(case.problem, case.net, customer)
            assert extra == close_to(least - before), case.seed
            assert site == UNPLACED if least == np.inf else costs[site] == least
            possible += least < np.inf
    assert possible > 40


def test_meeting_the_limit_returns_the_evaluators_cost_or_one_above_the_ceiling():
    mended = failed = 0
    for case in mixes(48, always=["promise"]):
        broken, cost = not case.keeps_promise(), meet_lane_limit(case.problem, case.net)
        case.check_counts()
        if case.keeps_promise():
            assert cost == close_to(case.feasible_cost()), case.seed
            mended += broken
        else:
            assert cost > case.problem.ceiling
            failed += 1
    assert mended > 15 and failed > 2


def test_spending_the_limit_returns_the_evaluators_cost_and_never_raises_it():
    gains = 0
    for case in promise_kept(mixes(48, always=["promise"], dcs=4)):
        search = case.search
        if case.seed % 3 == 0:
            descend(case.problem, case.net, search.lists)
        before = case.feasible_cost()
        cost = spend_lane_limit(case.problem, case.net, search.backup, search.items)
        assert cost == close_to(case.feasible_cost()) and cost < before + TOLERANCE, case.seed
        case.check_counts()
        gains += cost < before - 1
    assert gains > 6


def test_with_linear_costs_the_allowance_is_spent_in_the_best_way():
    """Without stock or other limits, each customer has one best close site and one best far."""
    binding = gains = 0
    options = {"never": ["capacities", "suppliers"], "stock": False, "lost_sale_cost": 200}
    far = np.array(list(itertools.product((0, 1), repeat=10)))
    for case in promise_kept(mixes(20, always=["promise"], **options)):
        search = case.search
        before = descend(case.problem, case.net, search.lists)
        best = np.full((10, 2), np.inf)  # each customer's least change if close, and if far
        for customer, home in enumerate(case.net.assigned):
            for site in (home, *case.other_sites(customer)):
                move = case.evaluation({customer: site})
                side = int(not move.distance[customer] <= SERVICE_DISTANCE)
                best[customer, side] = min(best[customer, side], move.total_cost - before)
        changes = best[np.arange(10), far].sum(axis=1)
        least = changes[far @ case.demand <= case.limits[0]].min()
        cost = spend_lane_limit(case.problem, case.net, search.backup, search.items)
        assert cost == close_to(before + least), case.seed
        binding, gains = binding + (least > changes.min() + 1), gains + (least < -1)
    assert binding > 10 and gains > 5
