"""One network for several futures, beside the networks that are best in each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from lrp_core.model.evaluator import Evaluation
from lrp_core.model.result import Result
from lrp_core.model.stages.staged_result import StagedResult

Network: TypeAlias = tuple[int, ...]  # each site's option, or NO_OPTION if it is closed

STOPPED = "Stopping cut short the search. Run it to the end for firmer figures."
_ROUGH_GAP = 0.02


def network_of(evaluation: Evaluation) -> Network:
    """Return what all futures share of a design: its DCs and their sizes."""
    return tuple(evaluation.open_options.tolist())


class Cell(NamedTuple):
    """What one network costs in one future, or why it has no cost there."""

    cost: float | None
    failure: str = ""  # a sentence
    proven: bool = True  # the cost is the least, or the failure is certain

    @property
    def fails(self) -> bool:
        return self.cost is None and self.proven


class NetworkRow(NamedTuple):
    """One network in all the futures."""

    design: Result  # in one of them
    best_in: tuple[int, ...]  # the futures whose own best network it is
    cells: tuple[Cell, ...]
    regrets: tuple[float | None, ...]  # against each future's own best

    @property
    def network(self) -> Network:
        return network_of(self.design.evaluation)

    @property
    def worst_regret(self) -> float | None:
        """Return the largest regret, or None unless the network has a cost in every future."""
        known = [regret for regret in self.regrets if regret is not None]
        return max(known) if len(known) == len(self.regrets) else None

    def expected_cost(self, shares: Sequence[float]) -> float | None:
        """Return the weighted mean cost, or None unless the network has a cost in every future."""
        if self.worst_regret is None:
            return None
        return sum(share * (cell.cost or 0) for share, cell in zip(shares, self.cells, strict=True))


class RegretTable(NamedTuple):
    """Each future's own best network (row), priced in each future (column)."""

    best: tuple[Result, ...]  # each holds its future, as its scenario
    cells: tuple[tuple[Cell, ...], ...]

    @property
    def names(self) -> list[str]:
        """Return the futures' names."""
        return [own.scenario.name for own in self.best]

    @property
    def is_rough(self) -> bool:
        """Return whether some future's own best may be too far off to show what it wants."""
        return not all(own.is_within(_ROUGH_GAP) for own in self.best)

    @property
    def rows(self) -> list[NetworkRow]:
        """Return each distinct network once, the base case's first."""
        rows = map(self.row_of, self.best, self.cells)
        return [row for future, row in enumerate(rows) if row.best_in[0] == future]

    def row_of(self, design: Result, cells: Sequence[Cell]) -> NetworkRow:
        """Return the row of any network that has these costs."""
        network, own = network_of(design.evaluation), [network_of(b.evaluation) for b in self.best]
        return NetworkRow(
            design=design,
            best_in=tuple(future for future, each in enumerate(own) if each == network),
            cells=tuple(cells),
            regrets=tuple(
                None if cell.cost is None else max(cell.cost - best.total_cost, 0.0)
                for cell, best in zip(cells, self.best, strict=True)
            ),
        )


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

    @property
    def regret_at_most(self) -> float:
        """Return the most that the worst regret can be, by the futures' own lower bounds."""
        pairs = zip(self.futures, self.table.best, strict=True)
        return max(shared.total_cost - own.lower_bound for shared, own in pairs)

    @property
    def row(self) -> NetworkRow:
        """Return the network as a further row of the table."""
        network = network_of(self.futures[0].evaluation)
        if same := [row for row in self.table.rows if row.network == network]:
            return same[0]
        cells = [
            Cell(each.total_cost, proven="optimal" in (self.status, each.status))
            for each in self.futures
        ]
        return self.table.row_of(self.futures[0], cells)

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
