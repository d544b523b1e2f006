"""The open nodes of a branch and bound, its best design, and the bound that they prove."""

import heapq
import math
from abc import ABC, abstractmethod
from itertools import count
from typing import Any, Generic, Protocol, TypeVar

from lrp_core.model.arrays import Array
from lrp_core.solvers.run import Run, is_cheaper

_STORED_BYTES = 400e6  # past this the search goes depth first, and the queue stops growing
_TOLERANCE = 1e-7  # relative; a tenth of the gap that counts as optimal


class Scaled(Protocol):
    """The two figures of a problem that pruning needs."""

    @property
    def ceiling(self) -> float: ...

    @property
    def offset(self) -> float: ...


class Priced(Protocol):
    """A design in a solver's form: a tuple of its cost and three arrays."""

    @property
    def cost(self) -> float: ...

    @property
    def assigned(self) -> Array: ...

    def __iter__(self) -> Any: ...


Found = TypeVar("Found", bound=Priced)


def cutoff_for(problem: Scaled, best_cost: float) -> float:
    """Return the bound at which a node is pruned."""
    if problem.offset and best_cost < problem.ceiling:  # the gap is a share of the true cost
        return best_cost - _TOLERANCE * max(abs(best_cost - problem.offset), 1e-4 * best_cost)
    return min(best_cost * (1 - _TOLERANCE), problem.ceiling)


class BestFirst(ABC, Generic[Found]):
    """A search tree that takes the node with the lowest `bound` first."""

    def __init__(self, problem: Scaled, best: Found) -> None:
        self._scaled, self.best = problem, best  # whose cost is infinite while there is none
        self.nodes = 0  # finished
        self.effort = 0.0
        self._active: Any = None
        self._queue: list[tuple[float, int, Any]] = []
        self._dive: list[Any] = []
        self._tie_breaker = count()

    @abstractmethod
    def advance(self) -> None:
        """Do one short step of the search."""

    @property
    def cutoff(self) -> float:
        """Return the bound at which a node is pruned."""
        return cutoff_for(self._scaled, self.best.cost)

    @property
    def bound(self) -> float:
        """Return the lowest bound of any open node, and at most the cutoff."""
        pending = [node.bound for node in (self._active, *self._dive) if node is not None]
        return min(self.cutoff, *pending, self._queue[0][0] if self._queue else math.inf)

    @property
    def finished(self) -> bool:
        """Return whether the best design is optimal or, with none, the problem infeasible."""
        return self.bound >= self.cutoff

    @property
    def at_root(self) -> bool:
        return self.nodes == 0 and not self.finished

    def offer(self, design: Found) -> None:
        """Keep a design if it is feasible and the best so far."""
        if design.cost < self._scaled.ceiling and is_cheaper(design.cost, self.best.cost):
            self.best = design

    def update(self, run: Run) -> bool:
        """Give the run the bound and the design, and return whether the design is better."""
        better = run.offer(*self.best)
        run.raise_bound(self.bound)
        return better

    def exhaust(self, run: Run) -> None:
        """Work on the tree, and report on the way, until it is finished or the run ends."""
        rounds = next_report = 0
        first_gap = 0.0
        while True:
            self.update(run)
            done = self.finished or run.should_end
            if done or rounds >= next_report:
                gap = 1 - self.bound / self.cutoff if self.cutoff else 0.0
                first_gap = first_gap or (gap if self.nodes else 0.0)
                run.report(1 - gap / first_gap if first_gap else float(self.finished))
                next_report = rounds + 1 + min(rounds // 20, 500)
            if done:
                return
            self.advance()
            rounds += 1

    def _take(self) -> Any:
        return self._dive.pop() if self._dive else heapq.heappop(self._queue)[2]

    def _store(self, node: Any, size: int) -> None:
        """Queue a node that takes so many bytes."""
        if self._dive or len(self._queue) * size > _STORED_BYTES:
            self._dive.append(node)
        else:
            heapq.heappush(self._queue, (node.bound, -next(self._tie_breaker), node))
