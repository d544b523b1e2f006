"""Sets of sites and sizes: drawing, crossing and changing them. `moves` assigns the orders."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.solvers.blocks.moves import polish, price_plan, settle
from lrp_core.solvers.blocks.network import new_network
from lrp_core.solvers.blocks.problem import CLOSED, BlockProblem, Plan
from lrp_core.solvers.bound.knapsack import new_items
from lrp_core.solvers.effort import SEARCH_LANE
from lrp_core.solvers.problem import UNPLACED

SOFT, STIFF = 0.5, 4.0  # for `settle`: from any start, and from the bound's solution
_PROMISING = 0.004  # a design within this share of the best is polished
_RESIZING = 0.3  # the share of mutations that give a DC another size
_NEIGHBOURS = 4  # a site is swapped for one of so many near it


class BlockSearch:
    """A search that turns a choice of options into a good plan."""

    def __init__(self, problem: BlockProblem, random: np.random.Generator) -> None:
        self.problem, self.random = problem, random
        self.net, self._items = new_network(problem), new_items(problem.orders)
        self.best_cost = np.inf  # of any plan that is known
        options = problem.options
        self.usable = options.status[:-1] != FORCED_CLOSED
        self.forced = self._by_site((options.status == FORCED_OPEN) | options.required) > 0
        self._free = (self._by_site(self.usable) > 0) & ~self.forced
        self._first_sources = problem.blocks.unit.argmin(axis=2).astype(np.int32)

    @property
    def effort(self) -> float:
        """Return the effort of all its work so far."""
        return SEARCH_LANE * float(self.net.effort[0])

    def random_plan(self) -> Plan:
        """Return a plan on random sites, with room for all demand if they can have it."""
        problem, option = self.problem, np.full(self.problem.sites, CLOSED, dtype=np.int32)
        wanted = int(self.random.integers(1, 2 + 2 * int(np.sqrt(problem.sites))))
        room, volume = 0.0, problem.streams.volume.sum()
        for rank, site in enumerate(self.random.permutation(np.flatnonzero(self._free))):
            if rank < wanted or room < volume:
                option[site] = self._any_option(site)
                room += problem.options.capacity[option[site]]
        return self.completed(option)

    def completed(
        self,
        option: Array,
        assigned: Array | None = None,
        source: Array | None = None,
        prices: Array | None = None,
    ) -> Plan:
        """Return a plan on these options, once they keep the rules, starting from what is given."""
        problem, net = self.problem, self.net
        net.option[:] = self._within_rules(option.copy())
        net.assigned[:] = UNPLACED if assigned is None else assigned
        net.source[:] = self._first_sources if source is None else source
        net.price[:] = 0 if prices is None else prices
        cost = settle(problem, net, self._items, SOFT if prices is None else STIFF)
        if problem.options.has_siblings and self._resize():
            cost = settle(problem, net, self._items, STIFF)
        if cost < self.best_cost * (1 + _PROMISING):
            cost = polish(problem, net, self._items)
        return self._plan(cost)

    def priced(self, option: Array, assigned: Array, source: Array) -> Plan:
        """Return exactly this plan, with its cost."""
        self.net.option[:], self.net.assigned[:], self.net.source[:] = option, assigned, source
        return self._plan(price_plan(self.problem, self.net))

    def child(self, first: Plan, second: Plan, mutated: bool) -> Plan:
        """Return a plan with one parent's sites in a random region, and the other's elsewhere."""
        problem, random = self.problem, self.random
        by_distance = np.argsort(problem.cost[random.integers(len(problem.cost)), :-1])
        region = np.zeros(problem.sites + 1, dtype=bool)
        region[by_distance[: int(random.uniform(0.2, 0.8) * problem.sites) + 1]] = True
        option = np.where(region[:-1], first.option, second.option)
        assigned = np.where(region[first.assigned], first.assigned, second.assigned)
        if mutated or (option == first.option).all() or (option == second.option).all():
            self._mutate(option, assigned)
        source = np.where(region[:-1, None], first.source, second.source)
        return self.completed(option, assigned, source)

    def _mutate(self, option: Array, assigned: Array) -> None:
        """Resize, close, add or swap a site. One that takes another's place takes its orders."""
        random, is_open = self.random, option != CLOSED
        if self.problem.options.has_siblings and random.random() < _RESIZING and is_open.any():
            site = random.choice(np.flatnonzero(is_open))
            option[site] = self._any_option(site)
            return
        leaving, entering = (np.flatnonzero(self._free & side) for side in (is_open, ~is_open))
        kind = random.integers(3) if self.problem.fewest < self.problem.most else 0
        if kind != 1 and len(leaving):
            old = random.choice(leaving)
            option[old], served = CLOSED, assigned == old
            if not kind and len(entering):
                stream = self.problem.cost[:, old].argmin()
                near = np.argsort(self._per_unit(stream, served)[entering])[:_NEIGHBOURS]
                new = random.choice(entering[near])
                option[new], assigned[served] = self._any_option(new), new
        elif len(entering):
            new = random.choice(entering)
            option[new] = self._any_option(new)

    def _per_unit(self, stream: int, served: Array) -> Array:
        """Return what each site would charge for these orders, or for the stream if none."""
        streams = np.flatnonzero(served[self.problem.streams.order])[:: 1 + served.sum() // 50]
        cost = self.problem.cost[streams if len(streams) else [stream], :-1]
        dearest = cost.max(axis=1, where=np.isfinite(cost), initial=0, keepdims=True)
        return np.minimum(cost, dearest).sum(axis=0)

    def _any_option(self, site: int) -> int:
        first, end = self.problem.first_option[site : site + 2]
        return int(first + self.random.choice(np.flatnonzero(self.usable[first:end])))

    def _by_site(self, by_option: Array) -> Array:
        return np.add.reduceat(by_option[: len(self.usable)], self.problem.first_option[:-1])

    def _changes(self, option: Array) -> float:
        return self.problem.options.change[option[option != CLOSED]].sum()

    def _within_rules(self, option: Array) -> Array:
        """Mend the forced sites, the changes and the count, as far as simple steps do."""
        problem, options = self.problem, self.problem.options
        for site in np.flatnonzero(self.forced & (option == CLOSED)):
            option[site] = self._any_option(site)
        if self._changes(option) > options.most_changes:
            today = np.full(problem.sites, CLOSED)
            staying = np.flatnonzero((options.change[:-1] < 0) & self.usable)
            today[options.home[staying]] = staying
            for site in self.random.permutation(np.flatnonzero(option != today)):
                may_return = today[site] != CLOSED or not self.forced[site]
                if may_return and self._changes(option) > options.most_changes:
                    option[site] = today[site]
        count = np.count_nonzero(option != CLOSED)
        if surplus := count - min(max(count, problem.fewest), problem.most):
            side = np.flatnonzero(self._free & ((option != CLOSED) == (surplus > 0)))
            for site in self.random.permutation(side)[: abs(surplus)]:
                option[site] = CLOSED if surplus > 0 else self._any_option(site)
        return option

    def _resize(self) -> bool:
        """Give each DC the cheapest size that its volume fits, and return whether one changed."""
        problem, options, option = self.problem, self.problem.options, self.net.option
        volume = self.net.level[options.home[:-1]]
        fits = self.usable & (options.least[:-1] <= volume) & (volume <= options.capacity[:-1])
        cost = np.where(fits, options.fixed[:-1] + problem.handling * volume, np.inf)
        best = np.lexsort((cost, options.home[:-1]))[problem.first_option[:-1]]
        resized = np.where((option != CLOSED) & (cost[best] < cost[option]), best, option)
        if (resized == option).all() or self._changes(resized) > options.most_changes:
            return False
        option[:] = resized
        return True

    def _plan(self, cost: float) -> Plan:
        problem, net = self.problem, self.net
        count = np.count_nonzero(net.option != CLOSED)
        too_many = self._changes(net.option) > problem.options.most_changes
        if too_many or not problem.fewest <= count <= problem.most:
            cost += 2 * problem.ceiling
        self.best_cost = min(self.best_cost, cost if cost < problem.ceiling else np.inf)
        return Plan(cost, net.option.copy(), net.assigned.copy(), net.source.copy())
