import itertools

import numpy as np
import pytest

from lrp_core.solvers.search import sources
from lrp_core.solvers.search.network import copy_network
from lrp_core.solvers.search.sources import _dearer_by, _trade, improve_sources, spread_sources
from tests.solvers.moves.cases import TOLERANCE, after_each_call, close_to, mixes, soft_and_hard


def supplied(count, **options):
    return mixes(count, always=["suppliers"], dcs=4, **options)


def changes(case):
    return [{site: source} for site in case.dcs for source in case.sources_of(site)]


def trades(case):
    source = case.net.source
    return [
        {one: source[other], other: source[one]}
        for one, other in itertools.combinations(case.dcs, 2)
        if source[one] != source[other]
        and source[other] in case.sources_of(one)
        and source[one] in case.sources_of(other)
    ]


def test_another_supplier_is_dearer_by_what_the_evaluator_says():
    different = 0
    for case in supplied(16, soft=True):
        before = case.evaluation().total_cost
        for change in changes(case):
            predicted = _dearer_by(case.problem, case.net, *change.copy().popitem())
            assert predicted == close_to(case.evaluation(sources=change).total_cost - before)
            different += abs(predicted) > 1
    assert different > 80


@soft_and_hard
def test_a_trade_is_made_just_when_its_true_change_is_low_enough(soft):
    made = refused = 0
    for case in supplied(24, soft=soft):
        problem, net, before = case.problem, case.net, case.cost()
        copy_network(net, case.search.backup)
        for trade in trades(case):
            change = case.cost(sources=trade) - before
            assert not _trade(problem, net, *trade, -min(change - TOLERANCE, 1e9))
            if change == np.inf:
                refused += 1
                continue
            assert _trade(problem, net, *trade, -(change + TOLERANCE))
            assert case.cost() == close_to(before + change)
            case.check_counts()
            copy_network(case.search.backup, net)
            made += 1
    assert made > 40 and (soft or refused > 5)


@soft_and_hard
def test_each_change_lowers_the_cost_until_none_could(soft):
    switches = 0
    for case in supplied(24, soft=soft):
        cost = case.cost()
        with pytest.MonkeyPatch.context() as patch:
            seen = after_each_call(patch, sources, "_switch", case.check_counts)
            while improve_sources(case.problem, case.net, TOLERANCE):
                before, cost = cost, case.cost()
                assert cost < before, case.seed
        switches += len(seen)
        for change in changes(case) + trades(case):
            assert case.cost(sources=change) > cost - 2 * TOLERANCE, case.seed
    assert switches > 30


def test_spreading_the_sources_keeps_count_of_the_orders():
    changed = 0
    for case in supplied(16, soft=True):
        before = case.net.source.copy()
        spread_sources(case.problem, case.net)
        case.check_counts()
        changed += (case.net.source != before).sum()
    assert changed > 20
