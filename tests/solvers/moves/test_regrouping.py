import itertools

from lrp_core.solvers.search.customer_moves import _regroup_site, descend, regroup
from tests.solvers.moves.cases import TOLERANCE, close_to, mixes, promise_kept


def test_regrouping_returns_the_evaluators_cost_and_never_raises_it():
    gains = 0
    for case in promise_kept(mixes(48)):
        search, before = case.search, case.feasible_cost()
        cost = regroup(case.problem, case.net, search.backup, search.items)
        assert cost == close_to(case.feasible_cost()) and cost < before + TOLERANCE, case.seed
        case.check_counts()
        gains += cost < before - 1
    assert gains > 25


def test_regrouping_gains_where_no_single_move_does():
    gains = 0
    for case in promise_kept(mixes(64, dcs=4)):
        search = case.search
        before = descend(case.problem, case.net, search.lists)
        cost = regroup(case.problem, case.net, search.backup, search.items)
        assert cost == close_to(case.feasible_cost()) and cost < before + TOLERANCE, case.seed
        case.check_counts()
        gains += cost < before - 1
    assert gains > 4


def test_a_lone_dc_takes_the_best_of_all_groups():
    """The others are dropped, at a cost that is linear, so the prediction is exact."""
    changed = 0
    for case in mixes(16, never=["promise"], customers=6, dcs=1, room=(0.4, 0.7)):
        (site,) = case.dcs
        choices = [{case.net.assigned[at], *case.other_sites(at)} for at in range(6)]
        least = min(case.cost(dict(enumerate(choice))) for choice in itertools.product(*choices))
        changed += _regroup_site(case.problem, case.net, case.search.items, site)
        assert case.feasible_cost() == close_to(least), case.seed
        case.check_counts()
    assert changed > 8
