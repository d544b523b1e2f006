import numpy as np
import pytest

from lrp_core.solvers.problem import UNPLACED
from lrp_core.solvers.search import customer_moves
from lrp_core.solvers.search.network import best_other_site, joining_cost, refresh, saving
from tests.solvers.moves.cases import (
    TOLERANCE,
    after_each_call,
    close_to,
    mixes,
    promise_kept,
    soft_and_hard,
)


@soft_and_hard
def test_the_cost_of_a_design_is_the_evaluators(soft):
    cases = list(promise_kept(mixes(16, soft=soft)))
    for case in cases:
        assert refresh(case.problem, case.net) == close_to(case.cost())
        case.check_counts()
    assert len(cases) >= 12


@soft_and_hard
def test_joining_less_saving_is_the_change_in_cost(soft):
    free = limited = 0
    for case in mixes(16, soft=soft):
        problem, net, before = case.problem, case.net, case.cost()
        penalties = before - case.evaluation().total_cost
        for customer in range(problem.customers):
            changes, saved = {}, saving(problem, net, customer)
            for site in case.other_sites(customer):
                after = case.cost({customer: site})
                changes[site] = after - before
                added = problem.block.cost[customer, site]
                added += joining_cost(problem, net, customer, site)
                assert added - saved == close_to(changes[site]), (case.seed, customer, site)
                same = after - case.evaluation({customer: site}).total_cost == close_to(penalties)
                free, limited = free + same, limited + (not same)

            home, least = net.assigned[customer], min(changes.values(), default=np.inf)
            site, added = best_other_site(problem, net, customer, home, np.inf)
            assert added - saved == close_to(least)
            assert changes.get(site, np.inf) == close_to(least)
            assert best_other_site(problem, net, customer, home, added)[0] == UNPLACED
    assert free > 100 and limited > 50


@soft_and_hard
def test_each_move_lowers_the_cost_until_none_could(soft):
    moves = 0
    for case in promise_kept(mixes(16, soft=soft)):
        problem, net, start = case.problem, case.net, case.cost()
        checked = problem.resources.on_lanes and not soft
        with pytest.MonkeyPatch.context() as patch:
            look = case.cost if soft else case.feasible_cost
            costs = after_each_call(patch, customer_moves, "assign", look)
            while customer_moves.move_customers(problem, net, TOLERANCE, checked):
                case.check_counts()
        assert (np.diff([start, *costs]) < 0).all(), case.seed
        moves, end = moves + len(costs), case.cost()
        for customer in range(0 if checked else problem.customers):
            for site in case.other_sites(customer):
                assert case.cost({customer: site}) > end - 2 * TOLERANCE
    assert moves > 40
