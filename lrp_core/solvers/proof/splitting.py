"""Where to split a node: on what its relaxed solutions were most in doubt about."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.solvers.bound.dual import Dual
from lrp_core.solvers.bound.lanes import Restrictions, Shortlist
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.proof.branching import NOBODY, choose_lane
from lrp_core.solvers.proof.node import Node, SplitKind, least_loads
from lrp_core.solvers.proof.regions import Regions

_UNDECIDED = 0.1  # a share must be this far from whole
_TRACE = 1e-4  # a share below this is rounding


class Relaxed(NamedTuple):
    """The relaxed solutions of the last round on a node, with the rules that they kept."""

    problem: Problem
    rules: Restrictions
    lanes: Shortlist
    dual: Dual
    regions: Callable[[], Regions]


def split(parent: Node, last: Relaxed, order: Sequence[SplitKind]) -> tuple[Node, ...]:
    """Return two nodes that hold all the parent's designs, or none if only one design is left.

    The split is of the first kind in `order` on which the relaxed solutions are in doubt, unless
    nearly full DCs first raise the question of whether more open.
    """
    splitter = _Splitter(parent, last)
    return next(filter(None, splitter.attempts(order)), ())


class _Splitter:
    """The ways to split one node. Each returns two children, or none if it finds no doubt."""

    def __init__(self, parent: Node, last: Relaxed) -> None:
        self._last, self._share = last, last.dual.source_shares.sum(axis=1)
        self._parent = parent

    def attempts(self, order: Sequence[SplitKind]) -> Iterator[tuple[Node, ...]]:
        """Yield the outcome of each kind of split in order, and then of ever weaker ones."""
        ways = {
            SplitKind.COUNT: self._on_count,
            SplitKind.REGION: self._on_region,
            SplitKind.SITE: self._on_site,
            SplitKind.SOURCE: self._on_source,
            SplitKind.LANE: self._on_lane,
            SplitKind.CUSTOMER_SOURCE: self._on_customer_source,
        }
        yield self._on_more_dcs()
        yield from (ways[kind]() for kind in order)
        # Nothing is in much doubt, but the tree must be complete.
        yield self._on_site(least_doubt=-1, least_share=_TRACE)
        yield self._on_source(least_doubt=_TRACE)
        yield self._on_lane()
        yield self._on_site(least_doubt=-1, least_share=-1)
        yield self._on_source(least_doubt=-1)
        yield self._on_lane(any_lane=True)

    def _child(
        self, kind: SplitKind, site: int = NOBODY, status: int = FREE, **changes: Any
    ) -> Node:
        """Return a copy of the parent with these changes, and with a site's status if given."""
        child = replace(self._parent, status=self._parent.status.copy(), made_by=kind, **changes)
        if site != NOBODY:
            child.status[site] = status
        return child

    def _heeds_counts(self) -> bool:
        """Return whether the shares keep every count. Sites chosen for their room may not."""
        if not self._last.dual.for_room[0]:
            return True
        totals = np.append(0, self._share[np.argsort(self._last.rules.place)].cumsum())
        first, last, fewest, most = self._last.rules.quotas.T
        counts = totals[last + 1] - totals[first]
        return bool(((fewest - _UNDECIDED < counts) & (counts < most + _UNDECIDED)).all())

    def _on_more_dcs(self) -> tuple[Node, ...]:
        """Split on whether more DCs open, if only the forced ones are used and those are full.

        In the child with no more DCs they get least loads, which saves many splits on lanes.
        """
        status, (fewest, most) = self._parent.status, self._parent.dc_range
        dcs, free = int(np.count_nonzero(status == FORCED_OPEN)) - 1, status[:-1] == FREE
        if not (fewest <= dcs < most and free.any() and self._share[free].sum() < _UNDECIDED):
            return ()
        if not least_loads(self._last.problem, status, dcs).any():
            return ()
        ranges = (fewest, dcs), (dcs + 1, most)
        return tuple(self._child(SplitKind.COUNT, dc_range=each) for each in ranges)

    def _on_count(self) -> tuple[Node, ...]:
        """Split on the number of DCs.

        Half a DC too many can be spread over any sites, so splitting on one would not help.
        """
        dcs, (fewest, most) = self._share.sum(), self._parent.dc_range
        if not (0.15 < dcs % 1 < 0.85 and fewest < dcs < most and self._heeds_counts()):
            return ()
        ranges = (fewest, int(dcs)), (int(dcs) + 1, most)
        return tuple(self._child(SplitKind.COUNT, dc_range=each) for each in ranges)

    def _on_region(self) -> tuple[Node, ...]:
        """Split on the number of DCs in a region of several sites."""
        if not (self._last.problem.capacitated and self._heeds_counts()):
            return ()
        regions, parent = self._last.regions(), self._parent
        counts = regions.totals(self._share)
        doubt = np.abs(counts - counts.round())
        score = np.where(doubt > _UNDECIDED, doubt * regions.apart**2, 0)
        if not score.any() or regions.single[at := score.argmax()]:
            return ()
        first, last, count = int(regions.first[at]), int(regions.last[at]), int(counts[at])
        quotas = (first, last, 0, count), (first, last, count + 1, parent.dc_range[1])
        return tuple(
            self._child(SplitKind.REGION, quotas=(*parent.quotas, each)) for each in quotas
        )

    def _on_site(
        self, least_doubt: float = _UNDECIDED / 2, least_share: float = 0
    ) -> tuple[Node, ...]:
        """Split on whether a site is open, with any of its options or else with one."""
        if self._last.problem.options.has_siblings and (children := self._on_real_site()):
            return children
        share = self._share
        doubt = np.minimum(share, 1 - share)
        if self._last.dual.for_room[0]:  # least loads, which full DCs need, come with decided sites
            doubt += share / 10
        undecided = (
            (self._parent.status[:-1] == FREE) & (doubt > least_doubt) & (share > least_share)
        )
        if not undecided.any():
            return ()
        site = int(np.where(undecided, doubt + share / 10, -1).argmax())
        return tuple(
            self._child(SplitKind.SITE, site, each) for each in (FORCED_CLOSED, FORCED_OPEN)
        )

    def _on_real_site(self) -> tuple[Node, ...]:
        """Split on whether any of some siblings opens. Closing one would only open the next."""
        options, parent = self._last.problem.options, self._parent
        starts = options.starts
        share = np.add.reduceat(self._share, starts)
        doubt = np.minimum(share, 1 - share)
        undecided = np.maximum.reduceat(parent.status[:-1], starts) == FREE
        undecided &= ~self._last.rules.required[starts] & (doubt > _UNDECIDED)
        if not undecided.any():
            return ()
        first = int(starts[np.where(undecided, doubt + share / 10, -1).argmax()])
        closed = self._child(SplitKind.SITE)
        closed.status[first : options.end[first]] = FORCED_CLOSED
        return closed, self._child(SplitKind.SITE, required=(*parent.required, first))

    def _on_source(self, least_doubt: float = _UNDECIDED) -> tuple[Node, ...]:
        """Split on whether a site takes one of its several sources."""
        if not self._last.problem.sourced:
            return ()
        share = self._last.dual.source_shares
        allowed = ~self._last.rules.vetoed
        parent = self._parent
        undecided = (allowed.sum(axis=1) > 1) & (parent.status[:-1] != FORCED_CLOSED)
        doubt = np.minimum(share, self._share[:, None] - share)
        candidates = allowed & undecided[:, None] & (doubt > least_doubt)
        if not candidates.any():
            return ()
        site, source = divmod(
            int(np.where(candidates, doubt + share / 100, -1).argmax()), share.shape[1]
        )
        others = tuple((site, other) for other in range(share.shape[1]) if other != source)
        return tuple(
            self._child(SplitKind.SOURCE, vetoes=parent.vetoes + each)
            for each in (((site, source),), others)
        )

    def _on_customer_source(self) -> tuple[Node, ...]:
        """Split on whether a customer's goods come from one source, through whichever site.

        Where sites are much alike, a split on a site or a lane only moves the doubt to another.
        """
        last, share, bars = self._last, self._last.dual.supplied, self._parent.bars
        if last.problem.failing or not share.size:
            return ()
        doubt = np.minimum(share, share.sum(axis=1, keepdims=True) - share)
        score = np.where(doubt > _UNDECIDED, doubt * last.problem.block.demand[:, None], 0)
        if not score.any():
            return ()
        customer, source = divmod(int(score.argmax()), share.shape[1])
        others = tuple((customer, other) for other in range(share.shape[1]) if other != source)
        return tuple(
            self._child(SplitKind.CUSTOMER_SOURCE, bars=bars + each)
            for each in (((customer, source),), others)
        )

    def _on_lane(self, any_lane: bool = False) -> tuple[Node, ...]:
        """Split on whether a customer uses one lane."""
        last, parent = self._last, self._parent
        if last.problem.failing:  # lanes have no cost until all sites are decided
            return ()
        site, customer = choose_lane(last.problem, last.rules, last.lanes, any_lane)
        if site == NOBODY:
            return ()
        return (
            self._child(SplitKind.LANE, bans=(*parent.bans, (customer, site))),
            self._child(SplitKind.LANE, site, FORCED_OPEN, pins=(*parent.pins, (customer, site))),
        )
