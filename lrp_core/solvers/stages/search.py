"""Turns a choice of paths into a good plan, and breeds such choices.

Once the paths are chosen the stages are independent. Many choices give a stage the same network,
so each stage remembers its best plan for each.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.blocks.network import NO_LANE
from lrp_core.solvers.blocks.problem import CLOSED, Plan
from lrp_core.solvers.blocks.search import AssignmentSearch
from lrp_core.solvers.problem import UNPLACED
from lrp_core.solvers.stages.problem import StagedDesign, StagedProblem
from lrp_core.solvers.stages.totals import Totals

_PROMISING = 0.004  # a plan within this share of the best is polished
_REMEMBERED_BYTES = 100e6
_NEIGHBOURS = 4  # a site is swapped for one of so many near it


class Start(NamedTuple):
    """Where the search of one stage begins."""

    assigned: Array | int
    source: Array
    prices: Array | None = None  # on the limits, from a bound


class StagedSearch:
    """The stages' searches, with what they have found."""

    def __init__(self, problem: StagedProblem, random: np.random.Generator) -> None:
        self.problem, self.random, self.totals = problem, random, Totals(problem)
        self.stages = [AssignmentSearch(stage, random) for stage in problem.stages]
        self._known: dict[tuple[int, bytes], Plan] = {}
        self._polished: set[tuple[int, bytes]] = set()
        self._best_cost = np.inf
        self._fresh = [
            Start(UNPLACED, stage.blocks.unit.argmin(axis=2)) for stage in problem.stages
        ]
        self.fixed_cost = problem.cost + sum(
            weight * problem.by_path(stage.options.fixed, at)
            for at, (weight, stage) in enumerate(zip(problem.weights, problem.stages, strict=True))
        )
        self._resting = problem.best_paths(np.count_nonzero(problem.option != CLOSED, axis=1))

    @property
    def effort(self) -> float:
        """Return the effort of all its work so far."""
        return sum(stage.effort for stage in self.stages)

    def random_plan(self) -> StagedDesign:
        """Return a plan that ends on random sites, and gets there as early as it can."""
        return self.ending_at(self.stages[-1].sites.draw())

    def ending_at(self, option: Array) -> StagedDesign:
        """Return a plan that has these options in as many stages as it can."""
        problem = self.problem
        differing = np.count_nonzero(problem.option != option[problem.site, None], axis=1)
        return self.completed(problem.best_paths(differing), self._fresh)

    def child(self, first: StagedDesign, second: StagedDesign, mutated: bool) -> StagedDesign:
        """Return a plan with one parent's paths in a random region, and the other's elsewhere."""
        problem, region = self.problem, self.stages[-1].random_region()
        path, starts = np.where(region[:-1], first.path, second.path), []
        if mutated or (path == first.path).all() or (path == second.path).all():
            self._mutate(path, problem.parts(first)[-1][1])
        for (_, *one), (_, *other) in zip(problem.parts(first), problem.parts(second), strict=True):
            assigned = np.where(region[one[0]], one[0], other[0])
            starts.append(Start(assigned, np.where(region[:-1, None], one[1], other[1])))
        return self.completed(path, starts)

    def completed(
        self, path: Array, starts: Sequence[Start], cost: Array | None = None
    ) -> StagedDesign:
        """Return a good plan near these paths. Any that it must exchange are chosen by `cost`."""
        if cost is None:
            cost = self.fixed_cost * self.random.uniform(0.5, 1.5, len(self.fixed_cost))
        self.totals.mend(path, cost)
        options = self.problem.option[path].T
        for at, (option, start) in enumerate(zip(options, starts, strict=True)):
            key = at, option.tobytes()
            if key not in self._known or (start.prices is not None and key not in self._polished):
                self.remember(at, self.stages[at].settled(option, *start))
        if (plan := self.joined(path)).cost >= min(
            self._best_cost * (1 + _PROMISING), self.problem.ceiling
        ):
            return plan
        for at, option in enumerate(options):
            if (key := (at, option.tobytes())) not in self._polished:
                self._polished.add(key)
                self.remember(at, self.stages[at].polished(self._known[key]))
        return self.joined(path)

    def known(self, stage: int, option: Array) -> Plan | None:
        """Return a stage's best plan with these options, if it has one."""
        return self._known.get((stage, option.tobytes()))

    def remember(self, stage: int, plan: Plan) -> Plan:
        """Keep a stage's plan if it is the best for its network, and return the best."""
        key = stage, plan.option.tobytes()
        if key not in self._known or plan.cost < self._known[key].cost:
            self._known[key] = plan
        return self._known[key]

    def joined(self, path: Array) -> StagedDesign:
        """Return the plan that is made of the stages' best for these paths."""
        problem = self.problem
        plans = [self._known[at, own.tobytes()] for at, own in enumerate(problem.option[path].T)]
        cost = problem.cost[path].sum() + problem.weights @ [plan.cost for plan in plans]
        pairs = zip(plans, problem.stages, strict=True)
        if any(plan.cost >= stage.ceiling for plan, stage in pairs):
            cost += NO_LANE * problem.ceiling
        else:
            self._best_cost = min(self._best_cost, cost)
        assigned = np.concatenate([plan.assigned for plan in plans])
        source = np.concatenate([plan.source.ravel() for plan in plans])
        return StagedDesign(float(cost), path.copy(), assigned, source)

    def forget_if_full(self) -> None:
        """Forget the stages' plans once they take too much memory."""
        stages = self.problem.stages
        each = 1000 + max(4 * stage.orders + stage.blocks.unit.nbytes for stage in stages)
        if len(self._known) * each > _REMEMBERED_BYTES:
            self._known.clear()
            self._polished.clear()

    def _mutate(self, path: Array, assigned: Array) -> None:
        """Give a site another path, or swap one that ends open for a site near it."""
        problem, random = self.problem, self.random
        opened, closed = (np.flatnonzero(problem.counted[path] == way) for way in (True, False))
        kind = random.choice(["change", "swap", "add"])
        if kind != "add" and len(opened):
            site = random.choice(opened)
            path[site] = self._resting[site] if kind == "swap" else self._any_path(site)
            if kind == "change":
                return
            closed = self.stages[-1].sites.nearest(closed, assigned == site)[:_NEIGHBOURS]
        if len(closed):
            site = random.choice(closed)
            path[site] = self._any_path(site)

    def _any_path(self, site: int) -> int:
        return int(self.random.choice(np.flatnonzero(self.problem.site == site)))
