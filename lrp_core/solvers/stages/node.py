"""A node of the tree over the paths."""

from dataclasses import dataclass, replace

from lrp_core.model.arrays import Array
from lrp_core.solvers.blocks.node import Node


@dataclass(kw_only=True)
class PathNode:
    """Some paths, with the bound and each stage's rules and multipliers under them."""

    bound: float
    usable: Array  # of each path
    dc_range: tuple[int, int]
    stages: list[Node]
    step: float = 0.0
    rounds: int = 0
    origin: tuple[int, int, float, float] | None = None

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
