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
    """One DC without stock or other limits: each customer is either served or dropped."""
    binding = 0
    options = {"never": ["capacities", "suppliers"], "stock": False, "dcs": 1, "sites": 8}
    for case in promise_kept(mixes(80, always=["promise"], **options)):
        search, customers = case.search, range(case.problem.customers)
        descend(case.problem, case.net, search.lists)
        now = case.evaluation()
        moves = [case.evaluation({at: to}) for at in customers for to in case.other_sites(at)]
        change = np.array([move.total_cost - now.total_cost for move in moves])
        far = np.array([case.use(move)[0] - case.use(now)[0] for move in moves])
        chosen = np.array(list(itertools.product((0, 1), repeat=len(moves))))
        least = (chosen @ change)[case.use(now)[0] + chosen @ far <= case.limits[0]].min()
        cost = spend_lane_limit(case.problem, case.net, search.backup, search.items)
        assert cost == close_to(now.total_cost + least), case.seed
        binding += least > (chosen @ change).min() + 1
    assert binding > 3
