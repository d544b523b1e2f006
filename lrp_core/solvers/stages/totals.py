"""The rules that paths keep by their sums alone: room, least volumes, changes and the count."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.stages.problem import StagedProblem

_ROUNDING = 1e-9
_SOME_COST = 1e-4  # of the mean: what a path that costs nothing more is counted as


class Totals:
    """Linear limits on the chosen paths, scaled so that a site's part in each is about 1."""

    def __init__(self, problem: StagedProblem) -> None:
        self._problem, (fewest, most) = problem, problem.dc_range
        ends_open = problem.counted.astype(float)
        rows: list[tuple[Array, float]] = [(ends_open, most), (-ends_open, -fewest)]
        for at, stage in enumerate(problem.stages):
            options, needed = stage.options, problem.must_serve[at]
            rows.append((problem.by_path(options.change, at), options.most_changes))
            room = problem.by_path(np.minimum(options.capacity, needed), at)
            least = problem.by_path(options.least, at)
            for own, limit in ((-room, -needed), (least, stage.streams.volume.sum())):
                if own.any():
                    scale = np.abs(own[own != 0]).mean()
                    rows.append((own / scale, limit / scale))
        most_of = [np.maximum.reduceat(own, problem.first).sum() for own, _ in rows]
        rows = [row for row, reach in zip(rows, most_of, strict=True) if reach > row[1]]
        self._part = np.array([own for own, _ in rows]).reshape(-1, len(problem.site)).T
        self._limit = np.array([limit + _ROUNDING * abs(limit) for _, limit in rows])

    def narrow(self, usable: Array) -> bool:
        """Rule out the paths that no others can make up for. Return whether each site has any."""
        problem = self._problem
        if not np.logical_or.reduceat(usable, problem.first).all():
            return False
        least = np.minimum.reduceat(np.where(usable[:, None], self._part, np.inf), problem.first)
        spare = self._limit - least.sum(axis=0)
        usable &= (self._part - least[problem.site] <= spare + _ROUNDING).all(axis=1)
        return bool(np.logical_or.reduceat(usable, problem.first).all())

    def excess(self, path: Array) -> float:
        """Return by how much a choice of paths breaks the limits."""
        return float((self._part[path].sum(axis=0) - self._limit - _ROUNDING).clip(0).sum())

    def mend(self, path: Array, cost: Array) -> None:
        """Exchange paths while that lessens the excess, the cheapest for what it mends first."""
        site, least_rise = self._problem.site, _SOME_COST * (np.abs(cost).mean() or 1)
        while excess := self.excess(path):
            levels = self._part[path].sum(axis=0) + self._part - self._part[path[site]]
            mended = excess - (levels - self._limit - _ROUNDING).clip(0).sum(axis=1)
            best = (mended / np.maximum(cost - cost[path[site]], least_rise)).argmax()
            if mended[best] < _ROUNDING:
                return
            path[site[best]] = best
