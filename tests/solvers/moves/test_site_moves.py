from collections import Counter

import numpy as np

from lrp_core.solvers.search.customer_moves import descend
from lrp_core.solvers.search.network import copy_network, refresh
from lrp_core.solvers.search.site_moves import (
    NO_SITE,
    _estimate_moves,
    count_change,
    improve_sites,
    new_estimates,
    switch_sites,
)
from tests.solvers.moves.cases import (
    FEATURES,
    TOLERANCE,
    close_to,
    mixes,
    promise_kept,
    soft_and_hard,
)

SWAP, ADD, CLOSE = 0, 1, -1


def switches(case):
    """Makes each swap, addition and closure in turn, yields it with its cost, and undoes it."""
    problem, net = case.problem, case.net
    closed = np.flatnonzero(~net.is_open).tolist()
    copy_network(net, case.search.backup)
    for closing in (*case.dcs, NO_SITE):
        for opening in (*closed, NO_SITE) if closing != NO_SITE else closed:
            expected = {*case.dcs, opening} - {closing, NO_SITE}
            cost = switch_sites(problem, net, closing, opening)
            assert set(case.dcs) == expected
            yield closing, opening, cost
            copy_network(case.search.backup, net)
            refresh(problem, net)


def improved(case, most):
    search, guess = case.search, new_estimates(case.problem)
    return improve_sites(case.problem, case.net, search.backup, search.lists, guess, most)


@soft_and_hard
def test_a_switch_returns_the_evaluators_cost(soft):
    kinds = Counter()
    for case in mixes(16, soft=soft):
        for closing, opening, cost in switches(case):
            case.check_counts()
            if soft or case.keeps_promise():
                assert cost == close_to(case.cost() if soft else case.feasible_cost()), case.seed
                kinds[count_change(closing, opening)] += 1
            else:
                assert cost > case.problem.ceiling
    assert min(kinds[SWAP], kinds[ADD], kinds[CLOSE]) > 20


def test_without_stock_or_limits_the_estimates_are_exact_and_list_the_best_move():
    kinds = Counter()
    for case in mixes(12, never=FEATURES, stock=False, sites=7):
        problem, net, guess = case.problem, case.net, new_estimates(case.problem)
        descend(problem, net, case.search.lists)
        before = case.feasible_cost()
        changes = {(out, new): case.feasible_cost() - before for out, new, _ in switches(case)}
        count = _estimate_moves(problem, net, case.search.lists, guess)
        for at in range(count):
            move = guess.closing[at], guess.opening[at]
            assert guess.change[at] == close_to(changes[move]), (case.seed, move)
            kinds[count_change(*move)] += 1
        assert guess.change[:count].min() == close_to(min(changes.values()))
    assert min(kinds[SWAP], kinds[ADD], kinds[CLOSE]) > 20


@soft_and_hard
def test_each_site_move_lowers_the_evaluators_cost(soft):
    moves = 0
    for case in promise_kept(mixes(16, soft=soft)):
        for _ in range(3):
            before, dcs = case.cost(), case.dcs
            cost = improved(case, 1)
            assert cost == close_to(case.cost() if soft else case.feasible_cost()), case.seed
            case.check_counts()
            if case.dcs == dcs:
                assert cost == close_to(before)
                break
            assert cost < before
            moves += 1
    assert moves > 15


def test_many_site_moves_in_a_row_return_the_evaluators_cost():
    changed = 0
    for case in promise_kept(mixes(16, sites=7)):
        before, dcs = case.cost(), case.dcs
        cost = improved(case, 100)
        assert cost == close_to(case.feasible_cost()) and cost < before + TOLERANCE, case.seed
        case.check_counts()
        changed += len({*dcs} ^ {*case.dcs}) > 2
    assert changed > 4
