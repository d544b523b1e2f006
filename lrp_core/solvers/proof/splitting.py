"""Where to split a node: on what its relaxed solutions were most in doubt about."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import lrp_core.solvers.proof.node as N
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.solvers.bound.dual import Dual
from lrp_core.solvers.bound.lanes import Restrictions, Shortlist
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.proof.branching import NOBODY, choose_split
from lrp_core.solvers.proof.node import Node
from lrp_core.solvers.proof.regions import Regions

_UNDECIDED = 0.1  # a share must be this far from whole


class Relaxed(NamedTuple):
    """The last round on a node."""

    problem: Problem
    rules: Restrictions
    lanes: Shortlist
    dual: Dual


def split(node: Node, last: Relaxed, regions: Callable[[], Regions]) -> tuple[Node, ...]:
    """Two nodes that hold all its designs, or none if the one left has been harvested."""
    problem, rules, dual = last.problem, last.rules, last.dual
    start = replace(
        node, price=dual.price.copy(), step=node.step * N.CHILD_STEP, rounds=0, idle_rounds=0
    )
    no, yes = (replace(start, status=rules.status.copy()) for _ in range(2))
    share = dual.source_shares.sum(axis=1)
    # Sites that were chosen for their room heed no count.
    if not dual.for_room[0]:
        # Half a DC too many can be spread over any sites, so splitting on one would not help.
        dcs, (fewest, most) = share.sum(), node.dc_range
        if 0.15 < dcs % 1 < 0.85 and fewest < dcs < most:
            no.dc_range, yes.dc_range = (fewest, int(dcs)), (int(dcs) + 1, most)
            return no, yes
        if problem.capacitated and (region := _doubtful_region(regions(), share)):
            first, end, count = region
            no.quotas += ((first, end, 0, count),)
            yes.quotas += ((first, end, count + 1, most),)
            return no, yes
    site, customer = choose_split(problem, rules, last.lanes, dual, share)
    if problem.failing and (site == NOBODY or customer != NOBODY):  # lanes have no cost yet
        site, customer = int(np.where(rules.status[:-1] == FREE, share, -1).argmax()), NOBODY
    rival = min(share[site], 1 - share[site]) if customer == NOBODY else 0.0
    if problem.sourced and (
        pair := _doubtful_supplier(last, -1 if site == NOBODY else max(rival, _UNDECIDED))
    ):
        others = (other for other in range(len(problem.block.sources.resource)) if other != pair[1])
        no.vetoes += (pair,)
        yes.vetoes += tuple((pair[0], other) for other in others)
        return no, yes
    if site == NOBODY:
        return ()
    yes.status[site] = FORCED_OPEN
    if customer == NOBODY:
        no.status[site] = FORCED_CLOSED
    else:
        yes.pins += ((customer, site),)
        no.bans += ((customer, site),)
    return no, yes


def _doubtful_region(regions: Regions, share: Array) -> tuple[int, int, int] | None:
    """One of several sites whose share of DCs is far from whole, and the whole part."""
    counts = regions.totals(share)
    doubt = np.abs(counts - counts.round())
    score = np.where(doubt > _UNDECIDED, doubt * regions.apart**2, 0)
    if not score.any() or regions.first[at := score.argmax()] == regions.last[at]:
        return None
    return int(regions.first[at]), int(regions.last[at]), int(counts[at])


def _doubtful_supplier(last: Relaxed, least: float) -> tuple[int, int] | None:
    """A site and one of its several suppliers, with more than this doubt."""
    share, allowed = last.dual.source_shares, ~last.rules.vetoed
    undecided = (allowed.sum(axis=1) > 1) & (last.rules.status[:-1] != FORCED_CLOSED)
    doubt = np.minimum(share, share.sum(axis=1, keepdims=True) - share)
    doubt = np.where(allowed & undecided[:, None], doubt, -np.inf)
    site, source = divmod(int(doubt.argmax()), doubt.shape[1])
    return (site, source) if doubt[site, source] > least else None
