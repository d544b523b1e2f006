import numpy as np
import pytest

from lrp_core.solvers.problem import UNPLACED
from lrp_core.solvers.search import customer_moves
from lrp_core.solvers.search.customer_moves import _overdraft_of_pair, _push_in, descend
from lrp_core.solvers.search.network import copy_network
from tests.solvers.moves.cases import (
    TOLERANCE,
    after_each_call,
    close_to,
    mixes,
    promise_kept,
    soft_and_hard,
)


def exchanges(case, count):
    """Some ways for a customer to take a partner's place, and where the partner then goes."""
    assigned = case.net.assigned
    found = [
        (customer, assigned[partner], partner, other)
        for customer, partner in case.pairs()
        if assigned[partner] in case.other_sites(customer)
        for other in case.other_sites(partner)
    ]
    return [found[at] for at in case.random.permutation(len(found))[:count]]


def pushed(case, customer, partner, fallback, below):
    """Where the two go if a move must change the cost by less than so much. It is then undone."""
    net, lists, site = case.net, case.search.lists, case.net.assigned[partner]
    lists.first[site], lists.following[partner] = partner, UNPLACED
    # A listed cost that is far out of date must not get into the prediction.
    lists.fallback[partner], lists.fallback_cost[partner] = fallback, -1e9
    copy_network(net, case.search.backup)
    made = _push_in(case.problem, net, lists, customer, site, -below)
    places = {customer: net.assigned[customer], partner: net.assigned[partner]}
    copy_network(case.search.backup, net)
    return places if made else None


@soft_and_hard
def test_an_exchange_is_made_just_when_its_true_change_is_low_enough(soft):
    swaps = fallbacks = refused = 0
    for case in mixes(24, never=["promise"], soft=soft):
        before, charged = case.cost(), case.surcharges(case.evaluation()).sum()
        for customer, site, partner, other in exchanges(case, 25):
            home, moved = case.net.assigned[customer], {customer: site, partner: other}
            change = case.cost(moved) - before
            if change == np.inf:
                assert pushed(case, customer, partner, other, 1e6) != moved
                refused += 1
                continue
            # A fall in the suppliers' surcharges is not counted on.
            change += max(charged - case.surcharges(case.evaluation(moved)).sum(), 0)
            assert pushed(case, customer, partner, other, change - TOLERANCE) != moved
            if other != home and home in case.other_sites(partner):
                swap = case.evaluation({customer: site, partner: home})
                above = swap.volume - case.capacity
                cost = swap.total_cost + (case.net.penalty[:-1] * above)[above > 0].sum()
                if cost + charged - before < change + 2 * TOLERANCE:
                    continue  # the swap comes first
            assert pushed(case, customer, partner, other, change + TOLERANCE) == moved, case.seed
            swaps, fallbacks = swaps + (other == home), fallbacks + (other != home)
    assert swaps > 80 and fallbacks > 40 and (soft or refused > 40)


@soft_and_hard
def test_the_overdraft_of_a_pair_is_the_change_in_the_suppliers_surcharges(soft):
    changed = 0
    for case in mixes(16, always=["suppliers"], soft=soft):
        before = case.surcharges(case.evaluation())[1:].sum()
        for customer, site, partner, other in exchanges(case, 25):
            after = case.surcharges(case.evaluation({customer: site, partner: other}))[1:].sum()
            added = _overdraft_of_pair(case.problem, case.net, (customer, site), (partner, other))
            assert added == close_to(after - before), case.seed
            changed += abs(added) > 1
    assert changed > 40


@soft_and_hard
def test_each_exchange_lowers_the_cost(soft):
    made = 0
    for case in promise_kept(mixes(32, always=["capacities"], soft=soft)):
        start, lists = case.cost(), case.search.lists
        with pytest.MonkeyPatch.context() as patch:
            costs = after_each_call(patch, customer_moves, "assign", case.cost)
            while customer_moves._exchange_customers(case.problem, case.net, lists, TOLERANCE):
                case.check_counts()
                assert soft or case.keeps_promise()
        assert (np.diff([start, *costs[1::2]]) < 0).all(), case.seed  # two assignments each
        made += len(costs) // 2
    assert made > 50


@soft_and_hard
def test_a_descent_returns_the_evaluators_cost(soft):
    gains = 0
    for case in promise_kept(mixes(16, soft=soft)):
        before, cost = case.cost(), descend(case.problem, case.net, case.search.lists)
        assert cost == close_to(case.cost() if soft else case.feasible_cost())
        assert cost < before + TOLERANCE
        gains += cost < before - 1
    assert gains > 10
