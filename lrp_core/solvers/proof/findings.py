"""What passes between the tree and the work on one of its nodes."""

from collections.abc import Set
from dataclasses import dataclass, field

from lrp_core.solvers.proof.node import Node, SplitKind
from lrp_core.solvers.search.local_search import Individual


@dataclass(kw_only=True)
class Findings:
    """What the search knows as work on a node begins, and what that work adds."""

    best: Individual
    bound: float  # of the whole tree
    scale: float  # of the costs, for steps while no design is known
    tried: Set[bytes]  # the sets of sites that have been polished
    nodes_before: int  # 0 at the root
    may_wait: bool  # whether the node may go back to the queue unsplit
    split_order: tuple[SplitKind, ...]
    newly_tried: set[bytes] = field(default_factory=set)
    children: tuple[Node, ...] | None = None  # None while the node goes on
    suggestion: Individual | None = None  # sites and sources that are worth a longer search
    effort: float = 0.0

    def is_new(self, key: bytes) -> bool:
        """Note a set of sites, and return whether it had not been tried."""
        new = key not in self.tried and key not in self.newly_tried
        self.newly_tried.add(key)
        return new
