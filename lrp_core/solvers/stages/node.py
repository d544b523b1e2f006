"""A node of the tree over the paths."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from lrp_core.model.arrays import Array
from lrp_core.solvers.blocks.node import Node


class Origin(NamedTuple):
    """The split that made a node."""

    split: int
    way: int  # 1 if the site is so large, and 0 if not
    moved: float  # by how much that differs from the parent's relaxed solution
    bound: float  # the parent's


@dataclass(kw_only=True)
class PathNode:
    """Some paths, with the bound and each stage's rules and multipliers under them."""

    bound: float
    usable: Array  # of each path
    dc_range: tuple[int, int]
    stages: list[Node]
    step: float = 0.0
    rounds: int = 0
    origin: Origin | None = None  # None unless a split on a site made it

    @property
    def size(self) -> int:
        """Return about how many bytes it takes."""
        return self.usable.nbytes + sum(stage.size for stage in self.stages)

    def child(self, usable: Array, rise: float = 0.0) -> "PathNode":
        """Return a node with only these of its paths, whose bound is known to be so much higher."""
        stages = [replace(stage) for stage in self.stages]
        return replace(
            self,
            bound=self.bound + rise,
            usable=self.usable & usable,
            stages=stages,
            rounds=0,
            origin=None,
        )
