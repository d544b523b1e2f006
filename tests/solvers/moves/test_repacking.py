import itertools

import numpy as np

from lrp_core.solvers.search.repacking import _share_again, repack
from tests.solvers.moves.cases import close_to, mixes


def nearly_full(count, **options):
    return mixes(count, always=["capacities"], soft=True, room=(1.0, 1.04), **options)


def test_repacking_mends_overloads_and_drops_nobody():
    mended = 0
    for case in nearly_full(32):
        dropped = case.net.assigned == case.dummy
        overloaded = (case.evaluation().volume > case.capacity).any()
        repack(case.problem, case.net, case.search.items, case.seed, 20)
        case.check_counts()
        assert ((case.net.assigned == case.dummy) == dropped).all()
        fits = (case.evaluation().volume <= case.capacity).all()
        mended += fits and overloaded
    assert mended > 12


def test_two_dcs_share_their_customers_in_the_cheapest_way_that_fits():
    """Only the lanes are priced, which is exact without stock or a choice of suppliers."""
    shared, waste = 0, 60
    for case in nearly_full(24, never=["suppliers", "promise"], stock=False, customers=12):
        net, before = case.net, case.evaluation()
        site, other = sorted(case.dcs, key=lambda dc: case.capacity[dc] - net.load[dc])[:2]
        across = {site: other, other: site}
        moves = [
            case.evaluation({customer: across[home]})
            for customer, home in enumerate(net.assigned)
            if across.get(home) in case.other_sites(customer)
        ]
        chosen = np.array(list(itertools.product((0, 1), repeat=len(moves))))
        change = chosen @ [move.total_cost - before.total_cost for move in moves]
        load = net.load[site] + chosen @ [move.volume[site] - net.load[site] for move in moves]
        room, both = case.capacity[site], net.load[site] + net.load[other]
        fits = (min(both - case.capacity[other], room - waste) <= load) & (load <= room)
        _share_again(case.problem, net, case.search.items, site, other, waste)
        expected = before.total_cost + (change[fits].min() if fits.any() else 0)
        assert case.evaluation().total_cost == close_to(expected), case.seed
        case.check_counts()
        shared += expected != before.total_cost
    assert shared > 15
