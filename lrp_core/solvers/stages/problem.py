"""A problem in stages, each of which is a `BlockProblem` on the same sites and options.

    minimise  Σ_j cost of site j's path + Σ_s w_s·(cost of stage s, with the paths' options in it)

A path says which option a site has in each stage. Among futures it has the same in all. In a plan
it keeps today's until one year, and has another from then on.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.blocks.problem import CLOSED, BlockProblem


class StagedDesign(NamedTuple):
    """A design for each stage, with their cost, which is above the ceiling if a limit is broken."""

    cost: float
    path: Array  # of each site
    assigned: Array  # the stages' orders, one stage after another
    source: Array  # likewise, flattened


@dataclass(frozen=True, eq=False, kw_only=True)
class StagedProblem:
    """The stages, and the paths, site after site."""

    stages: tuple[BlockProblem, ...]
    weights: Array
    site: Array  # of each path
    option: Array  # by path and stage, or CLOSED
    cost: Array  # of each path, beyond the stages' costs; none is below 0
    offset: float  # what that adds to every cost, with the stages' own offsets
    must_serve: Array  # each stage's volume that cannot be dropped

    @property
    def sites(self) -> int:
        return self.stages[0].sites

    @property
    def halt(self) -> Array:
        return self.stages[0].halt

    @cached_property
    def first(self) -> Array:
        """Return each site's first path."""
        return np.searchsorted(self.site, np.arange(self.sites))

    @cached_property
    def state(self) -> Array:
        """Return `option` with a number of its own for each closed site, after all the options."""
        closed = len(self.stages[0].handling) + self.site[:, None]
        return np.where(self.option == CLOSED, closed, self.option)

    @cached_property
    def counted(self) -> Array:
        """Return which paths end open. The number of DCs binds the last stage."""
        return self.option[:, -1] != CLOSED

    @cached_property
    def dc_range(self) -> tuple[int, int]:
        return max(each.fewest for each in self.stages), min(each.most for each in self.stages)

    @cached_property
    def ceiling(self) -> float:
        """Return a cost above that of every feasible plan."""
        stages = self.weights @ [stage.ceiling for stage in self.stages]
        return float(stages + np.maximum.reduceat(self.cost, self.first).sum())

    @property
    def simple_bound(self) -> float:
        return float(self.weights @ [stage.simple_bound for stage in self.stages])

    def by_path(self, by_option: Array, stage: int) -> Array:
        """Return the number of each path's option in a stage, and 0 where it is closed."""
        own = self.option[:, stage]
        return np.where(own == CLOSED, 0, by_option[own])

    def best_paths(self, by_path: Array) -> Array:
        """Return each site's path with the least number."""
        return np.lexsort((by_path, self.site))[self.first]

    def parts(self, plan: StagedDesign) -> list[tuple[Array, Array, Array]]:
        """Return each stage's options, assignment and sources."""
        orders = np.cumsum([stage.orders for stage in self.stages])
        blocks = np.cumsum([len(stage.blocks.space) for stage in self.stages])
        sources = (
            own.reshape(self.sites, -1) for own in np.split(plan.source, self.sites * blocks)
        )
        assigned = np.split(plan.assigned, orders)
        return list(zip(self.option[plan.path].T, assigned, sources, strict=False))
