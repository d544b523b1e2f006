import itertools

import numpy as np

from lrp_core.solvers.search.backups import reprice
from tests.solvers.moves.cases import close_to, mixes

SMALL = {"customers": 3, "sites": 4, "stock": False}


def test_a_lane_costs_what_the_evaluator_says_whichever_sites_are_open():
    """A closed site's lane is priced as if that site alone were added."""
    with_backups = 0
    for case in mixes(
        6, always=["downtime"], never=["capacities", "promise", "suppliers"], **SMALL
    ):
        problem, net = case.problem, case.net
        net.assigned[:] = case.dummy
        for flags in itertools.product((False, True), repeat=problem.sites):
            net.is_open[:-1] = flags
            reprice(problem, net.is_open)
            assert not reprice(problem, net.is_open)
            for site in range(problem.sites):
                net.is_open[:-1], net.is_open[site] = flags, True
                none_served = case.cost()
                for customer in np.flatnonzero(problem.outages.base[:, site] < np.inf):
                    lanes = problem.block.cost[customer]
                    change = case.cost({customer: site}) - none_served
                    assert lanes[site] - lanes[-1] == close_to(change), (case.seed, flags, site)
                    with_backups += lanes[site] > problem.outages.base[customer, site] + 1
    assert with_backups > 500


def test_repricing_leaves_the_shared_problem_alone():
    for case in mixes(4, always=["downtime"]):
        shared, own = case.search.shared.block.cost.copy(), case.problem.block.cost.copy()
        assert reprice(case.problem, np.ones_like(case.net.is_open))
        assert (case.problem.block.cost != own).any()
        assert (case.search.shared.block.cost == shared).all()
