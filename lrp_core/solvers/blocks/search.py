"""The moves on orders and sites, put in order, with the memory that they work in."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.blocks.moves import polish, price_plan, settle
from lrp_core.solvers.blocks.network import NO_LANE, new_network
from lrp_core.solvers.blocks.problem import BlockProblem, Plan
from lrp_core.solvers.blocks.site_sets import SiteSets
from lrp_core.solvers.bound.knapsack import new_items
from lrp_core.solvers.effort import SEARCH_LANE
from lrp_core.solvers.problem import UNPLACED

_SOFT, _STIFF = 0.5, 4.0  # for `settle`: from any start, and from one with prices
_PROMISING = 0.004  # a design within this share of the best is polished
_RELIEFS = 3  # the most times that room is added to a design that breaks a limit


class BlockSearch:
    """A search that turns a choice of options into a good plan."""

    def __init__(self, problem: BlockProblem, random: np.random.Generator) -> None:
        self.problem, self.random, self.sites = problem, random, SiteSets(problem, random)
        self._net, self._items = new_network(problem), new_items(problem.orders)
        self._best_cost = np.inf
        self._first_sources = problem.blocks.unit.argmin(axis=2)

    @property
    def effort(self) -> float:
        """Return the effort of all its work so far."""
        return SEARCH_LANE * float(self._net.effort[0])

    def random_plan(self) -> Plan:
        """Return a plan on random sites."""
        return self.completed(self.sites.draw(), UNPLACED, self._first_sources)

    def random_region(self) -> Array:
        """Return which sites are among the cheapest for a random stream; last, dropping is not."""
        problem, random = self.problem, self.random
        by_distance = np.argsort(problem.cost[random.integers(len(problem.cost)), :-1])
        region = np.zeros(problem.sites + 1, dtype=bool)
        region[by_distance[: int(random.uniform(0.2, 0.8) * problem.sites) + 1]] = True
        return region

    def child(self, first: Plan, second: Plan, mutated: bool) -> Plan:
        """Return a plan with one parent's sites in a random region, and the other's elsewhere."""
        region = self.random_region()
        option = np.where(region[:-1], first.option, second.option)
        assigned = np.where(region[first.assigned], first.assigned, second.assigned)
        if mutated or (option == first.option).all() or (option == second.option).all():
            self.sites.mutate(option, assigned)
        source = np.where(region[:-1, None], first.source, second.source)
        return self.completed(option, assigned, source)

    def completed(
        self, option: Array, assigned: Array | int, source: Array, prices: Array | None = None
    ) -> Plan:
        """Return a good plan near this one, starting from any prices on the limits."""
        problem, net, items = self.problem, self._net, self._items
        stiffness = self._start_from(option, assigned, source, prices)
        self.sites.mend(net.option)
        cost = settle(problem, net, items, stiffness)
        for _ in range(_RELIEFS if prices is not None else 0):
            if cost < problem.ceiling or problem.halt[0] or not self.sites.relieve(net):
                break
            net.price[:] = prices
            cost = settle(problem, net, items, _STIFF)
        settled = self._plan(cost)
        resized = problem.options.has_siblings and self.sites.resize(net)
        if resized and (cost := settle(problem, net, items, _STIFF)) > settled.cost:
            return settled
        if cost < self._best_cost * (1 + _PROMISING):
            cost = polish(problem, net, items)
        return self._plan(cost)

    def priced(self, option: Array, assigned: Array, source: Array) -> Plan:
        """Return exactly this plan, with its cost."""
        self._net.option[:], self._net.assigned[:], self._net.source[:] = option, assigned, source
        return self._plan(price_plan(self.problem, self._net))

    def _start_from(
        self, option: Array, assigned: Array | int, source: Array, prices: Array | None
    ) -> float:
        """Put a start into the network, and return the stiffness that suits it."""
        net = self._net
        net.option[:], net.assigned[:], net.source[:] = option, assigned, source
        net.price[:] = 0 if prices is None else prices
        return _SOFT if prices is None else _STIFF

    def _plan(self, cost: float) -> Plan:
        net, ceiling = self._net, self.problem.ceiling
        cost += 0 if self.sites.keeps_rules(net.option) else NO_LANE * ceiling
        self._best_cost = min(self._best_cost, cost if cost < ceiling else np.inf)
        return Plan(cost, net.option.copy(), net.assigned.copy(), net.source.copy())


class AssignmentSearch(BlockSearch):
    """A search that keeps the options that it is given."""

    def completed(
        self, option: Array, assigned: Array | int, source: Array, prices: Array | None = None
    ) -> Plan:
        self.settled(option, assigned, source, prices)
        return self._plan(polish(self.problem, self._net, self._items))

    def settled(
        self, option: Array, assigned: Array | int, source: Array, prices: Array | None = None
    ) -> Plan:
        """Return a plan as `completed` does, but without the dearer moves."""
        stiffness = self._start_from(option, assigned, source, prices)
        return self._plan(settle(self.problem, self._net, self._items, stiffness))

    def polished(self, plan: Plan) -> Plan:
        """Return a feasible plan after the dearer moves."""
        self.priced(*plan[1:])
        return self._plan(polish(self.problem, self._net, self._items))
