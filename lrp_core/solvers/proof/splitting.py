"""Ways to split a node, on what its relaxed solutions were most in doubt about."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.solvers.bound.dual import Dual
from lrp_core.solvers.bound.lanes import Restrictions, Shortlist
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.proof.branching import NOBODY, choose_lane
from lrp_core.solvers.proof.node import Node
from lrp_core.solvers.proof.regions import Regions

_UNDECIDED = 0.1  # a share must be this far from whole
NOROOM=0
MOST = [2, 2, 2, 1]


class Relaxed(NamedTuple):
    """The last round on a node."""

    problem: Problem
    rules: Restrictions
    lanes: Shortlist
    dual: Dual


class Split(NamedTuple):
    """Two nodes that together hold all the designs of their parent."""

    no: Node
    yes: Node


def splits(node: Node, last: Relaxed, regions: Callable[[], Regions]) -> list[Split]:
    """Return ways to split a node, the usual one first; none if a single design is left."""
    parent = replace(
        node, price=last.dual.price.copy(), status=last.rules.status.copy(), rounds=0, idle_rounds=0
    )
    share = last.dual.source_shares.sum(axis=1)
    found: list[Split] = []
    if not last.dual.for_room[0] or (NOROOM and _heeds_counts(last.rules, share)):
        found += _on_count(parent, share)
        if last.problem.capacitated:
            found += _on_regions(parent, share, regions())
    sources = list(_on_sources(parent, last, _UNDECIDED)) if last.problem.sourced else []
    sites = list(_on_sites(parent, share, _UNDECIDED / 2))
    found += [*sites[:1], *sources, *sites[1:]]
    if not last.problem.failing and (
        MOST[3] or not found
    ):  # where sites fail, lanes have no cost until all are decided
        found += _on_lane(parent, last, any_lane=False)
    # The shares point nowhere, but the tree must be complete.
    found = found or list(_on_sites(parent, share, -1))[:1]
    found = found or list(_on_sources(parent, last, -1))[:1]
    return found or _on_lane(parent, last, any_lane=True)


def _heeds_counts(rules: Restrictions, share: Array) -> bool:
    """Return whether the shares keep every count. Sites that were chosen for their room may not."""
    totals = np.append(0, share[np.argsort(rules.place)].cumsum())
    first, last, fewest, most = rules.quotas.T
    counts = totals[last + 1] - totals[first]
    return bool(((fewest - _UNDECIDED < counts) & (counts < most + _UNDECIDED)).all())


def _child(parent: Node, site: int = NOBODY, status: int = FREE, **changes: Any) -> Node:
    child = replace(parent, status=parent.status.copy(), **changes)
    if site != NOBODY:
        child.status[site] = status
    return child


def _on_count(parent: Node, share: Array) -> list[Split]:
    """Half a DC too many can be spread over any sites, so splitting on one would not help."""
    dcs, (fewest, most) = share.sum(), parent.dc_range
    if not (0.15 < dcs % 1 < 0.85 and fewest < dcs < most):
        return []
    fewer, more = (fewest, int(dcs)), (int(dcs) + 1, most)
    return [Split(_child(parent, dc_range=fewer), _child(parent, dc_range=more))]


def _on_regions(parent: Node, share: Array, regions: Regions) -> Iterator[Split]:
    """Yield splits on the number of DCs in regions of several sites."""
    counts = regions.totals(share)
    doubt = np.abs(counts - counts.round())
    score = np.where(doubt > _UNDECIDED, doubt * regions.apart**2, 0)
    for at in _best(score, MOST[0], 0):
        first, last, count = int(regions.first[at]), int(regions.last[at]), int(counts[at])
        if first < last:
            fewer, more = (first, last, 0, count), (first, last, count + 1, parent.dc_range[1])
            yield Split(*(_child(parent, quotas=(*parent.quotas, each)) for each in (fewer, more)))


def _on_sites(parent: Node, share: Array, least: float) -> Iterator[Split]:
    doubt = np.minimum(share, 1 - share)
    undecided = (parent.status[:-1] == FREE) & (doubt > least)
    for site in _best(np.where(undecided, doubt + share / 10, -1), MOST[1], -1):
        yield Split(_child(parent, site, FORCED_CLOSED), _child(parent, site, FORCED_OPEN))


def _on_sources(parent: Node, last: Relaxed, least: float) -> Iterator[Split]:
    """Yield splits on whether a site takes one of its several sources."""
    share, allowed = last.dual.source_shares, ~last.rules.vetoed
    undecided = (allowed.sum(axis=1) > 1) & (parent.status[:-1] != FORCED_CLOSED)
    doubt = np.minimum(share, share.sum(axis=1, keepdims=True) - share)
    doubt = np.where(allowed & undecided[:, None], doubt + share / 100, -np.inf)
    for site in _best(doubt.max(axis=1), MOST[2], least):
        source = int(doubt[site].argmax())
        others = tuple((site, other) for other in range(share.shape[1]) if other != source)
        yield Split(
            _child(parent, vetoes=(*parent.vetoes, (site, source))),
            _child(parent, vetoes=parent.vetoes + others),
        )


def _on_lane(parent: Node, last: Relaxed, any_lane: bool) -> list[Split]:
    site, customer = choose_lane(last.problem, last.rules, last.lanes, any_lane)
    if site == NOBODY:
        return []
    banned = _child(parent, bans=(*parent.bans, (customer, site)))
    return [Split(banned, _child(parent, site, FORCED_OPEN, pins=(*parent.pins, (customer, site))))]


def _best(score: Array, count: int, least: float) -> list[int]:
    """Return the places of the highest scores above the least."""
    return [at for at in np.argsort(-score, kind="stable")[:count].tolist() if score[at] > least]
