"""Splits a node on its paths: the number of DCs, or whether a site is so large in some stage."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.stages.node import Origin, PathNode
from lrp_core.solvers.stages.problem import StagedProblem

_DOUBT, _COUNT_DOUBT = 0.02, 0.1  # the least distance of a share from a whole number


class Splitter:
    """Chooses splits by what those before them have added to the bound (Bénichou et al. 1971).

    A split is a stage and an option. It asks whether the site then has that option or a larger one.
    """

    def __init__(self, problem: StagedProblem) -> None:
        self._problem, options = problem, problem.stages[0].options
        self._home = options.home[:-1]
        room = np.min([stage.options.capacity[:-1] for stage in problem.stages], axis=0)
        self._largest_first = np.lexsort((-room, self._home))
        self._place = np.append(np.argsort(self._largest_first), len(room))  # closed comes last
        splits = len(problem.stages) * len(room)
        self._gains, self._tries = np.zeros((2, splits)), np.zeros((2, splits))

    def children(
        self, node: PathNode, shares: Array, reduced: Array, bound: float
    ) -> list[PathNode]:
        """Return nodes that together hold all of a node's plans."""
        count = float(shares[self._problem.counted].sum())
        below, (fewest, most) = int(count), node.dc_range
        if fewest <= below < most and _COUNT_DOUBT < count - below < 1 - _COUNT_DOUBT:
            fewer, more = node.child(node.usable), node.child(node.usable)
            fewer.dc_range, more.dc_range = (fewest, below), (below + 1, most)
            return [fewer, more]
        large = self._large_shares(node, shares)
        doubted = np.minimum(large, 1 - large) > _DOUBT
        if not doubted.any():
            return self._around(node, shares, reduced, bound)
        usual = (self._gains.sum(axis=1) + 1e-9) / (self._tries.sum(axis=1) + 1e-9)
        gains = (self._gains + usual[:, None]) / (self._tries + 1) * [large, 1 - large]
        split = int(np.where(doubted, gains.prod(axis=0), -1).argmax())
        children = []
        for way in (0, 1):
            children.append(node.child(self._paths(split, bool(way))))
            children[-1].origin = Origin(split, way, abs(way - large[split]), node.bound)
        return children

    def learn(self, node: PathNode, bound: float) -> None:
        """Note what the split that made a node has added to the bound."""
        if node.origin is not None:
            split, way, moved, before = node.origin
            self._gains[way, split] += max(bound - before, 0) / moved
            self._tries[way, split] += 1

    def towards(self, node: PathNode, shares: Array) -> PathNode | None:
        """Return the next node of a dive, or None if nothing is in doubt.

        Unused sites stay so, and the likeliest doubtful split is taken.
        """
        problem, large = self._problem, self._large_shares(node, shares)
        doubted = np.minimum(large, 1 - large) > _COUNT_DOUBT
        if not doubted.any():
            return None
        unused = np.flatnonzero((problem.option < 0).all(axis=1) & (shares > 1 - _DOUBT))
        usable = ~np.isin(problem.site, problem.site[unused])
        usable[unused] = True
        split = int(np.where(doubted, large, 0).argmax())
        return node.child(usable & self._paths(split, bool(large[split] > 0.3)))

    def _large_shares(self, node: PathNode, shares: Array) -> Array:
        """Return how much the relaxed solution says yes to each split."""
        problem, used = self._problem, np.flatnonzero((shares > 0) & node.usable)
        taken = np.zeros((len(problem.stages), len(self._place)))
        places = self._place[problem.option[used]]
        np.add.at(taken, (np.arange(len(taken)), places), shares[used, None])
        running = taken[:, :-1].cumsum(axis=1)
        first = problem.stages[0].first_option[self._home]
        large = running - (running - taken[:, :-1])[:, first]
        # Paths may have been ruled out since the shares were found.
        left = np.bincount(problem.site[used], shares[used], problem.sites)
        return np.where(left[self._home] > 0, large / left[self._home].clip(1e-300), 0).ravel()

    def _paths(self, split: int, large: bool) -> Array:
        """Return the paths that are left with this answer to a split."""
        problem, (stage, place) = self._problem, divmod(split, len(self._home))
        answers = self._place[problem.option[:, stage]] <= place
        return (problem.site != self._home[place]) | (answers == large)

    def _around(
        self, node: PathNode, shares: Array, reduced: Array, bound: float
    ) -> list[PathNode]:
        """Return the leaf of the likeliest paths and, for each site, the first to differ there."""
        problem, children = self._problem, []
        likeliest = np.zeros(len(shares), dtype=bool)
        likeliest[problem.best_paths(np.where(node.usable, -shares, 1))] = True
        rise = np.minimum.reduceat(
            np.where(node.usable & ~likeliest, reduced, np.inf), problem.first
        )
        kept = np.ones(len(shares), dtype=bool)
        for site in np.argsort(rise, kind="stable")[: np.count_nonzero(rise < np.inf)]:
            elsewhere = problem.site != site
            known = max(bound + rise[site] - node.bound, 0)
            children.append(node.child(kept & (elsewhere | ~likeliest), known))
            kept &= elsewhere | likeliest
        return [*children, node.child(likeliest)]
