"""One network for several futures, beside the networks that are best in each."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from lrp_core.model.result import Result
from lrp_core.model.stages.staged_result import StagedResult


class Cell(NamedTuple):
    """What one network costs in one future, or why it has no cost there."""

    cost: float | None
    failure: str = ""  # a sentence
    proven: bool = True  # the cost is the least, or the failure is certain


class RegretTable(NamedTuple):
    """Each future's own best network (row), priced in each future (column)."""

    best: tuple[Result, ...]  # each holds its future, as its scenario
    cells: tuple[tuple[Cell, ...], ...]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RobustResult(StagedResult):
    """The network with the least expected cost, as `robust` returns it.

    The first future is the base case. Each future's lower bound is that of its own best design.
    """

    futures: tuple[Result, ...]  # the one network, with its customers and stock in each
    weights: tuple[float, ...]  # they add up to 1
    table: RegretTable

    @property
    def expected_cost(self) -> float:
        return sum(w * each.total_cost for w, each in zip(self.weights, self.futures, strict=True))

    @property
    def objective(self) -> float:
        return self.expected_cost

    @property
    def open_sites(self) -> list[str]:
        return self.futures[0].open_sites

    @property
    def sizes(self) -> dict[str, str]:
        """Return the size of each DC that has sizes."""
        return self.futures[0].sizes

    @property
    def regrets(self) -> list[float]:
        """Return what the network costs more in each future than that future's own best."""
        pairs = zip(self.futures, self.table.best, strict=True)
        return [max(shared.total_cost - own.total_cost, 0.0) for shared, own in pairs]

    def to_dict(self) -> dict[str, Any]:
        """Return the result as `lrp robust --json` prints it."""
        each = zip(self.futures, self.weights, self.regrets, strict=True)
        return self._search_to_dict() | {
            "expected_cost": self.expected_cost,
            "open_sites": self.open_sites,
            "futures": [
                {"name": result.scenario.name, "weight": weight, "regret": regret}
                | result.to_dict()
                for result, weight, regret in each
            ],
        }
