"""What the results for several futures and for several years have in common."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from lrp_core.model.result import OPTIMAL_GAP, Progress, gap_of, quality_of


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StagedResult(ABC):
    """The bound on a cost over several stages, and the facts of the search."""

    lower_bound: float
    method: str
    seed: int = 0
    solve_seconds: float = 0.0
    cut_short: bool = False
    history: tuple[Progress, ...] = ()
    notices: tuple[str, ...] = ()
    entered: Mapping[str, Any] = field(default_factory=dict)  # as in `Result`

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.method}: {self.objective:,.2f}, {self.quality}>"

    @property
    @abstractmethod
    def objective(self) -> float:
        """Return the cost that was minimised."""

    @property
    def gap(self) -> float:
        """Return the share of that cost that the lower bound does not cover."""
        return gap_of(self.objective, self.lower_bound)

    @property
    def status(self) -> str:
        return "optimal" if self.gap <= OPTIMAL_GAP else "feasible"

    @property
    def quality(self) -> str:
        """Return in words how near the optimum the cost is known to be."""
        return quality_of(self.objective, self.lower_bound)

    def _search_to_dict(self) -> dict[str, Any]:
        return {
            "format": 3,
            "method": self.method,
            "seed": self.seed,
            "status": self.status,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "solve_seconds": self.solve_seconds,
            "cut_short": self.cut_short,
        }
