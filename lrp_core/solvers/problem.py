"""What the solvers know of a scenario: options, a block and resources.

    minimise  Σ_j f_j·X_j + Σ_ij c_ij·Y_ij + Σ_j (u_js·V_j + k_js·sqrt(V_j)),   V_j = Σ_i D_i·Y_ij

An option is a way for a site to be open, with a fixed cost f and limits on its volume. Each is a
column j, which the kernels simply call a site; the options of one real site are siblings. A block
is a set of demands that pool under one square root at each site, which takes them from one source
s. A resource is a linear limit with one multiplier. `formulation.py` says what becomes which;
failing sites need levels of backups, and are a part of their own.

As in the paper, dropping a customer is assigning it to a dummy DC: the last column, always open,
with no inventory cost or capacity. Its fixed cost is what every design pays. Dropping a must-serve
customer costs more than any feasible design, so every search has somewhere to stand and a bound
above `ceiling` is a proof of infeasibility.
"""

from dataclasses import dataclass, replace

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_OPEN, FREE
from lrp_core.solvers.jit.compiled import (
    Codes,
    FlagMatrix,
    Flags,
    FloatCube,
    FloatMatrix,
    Floats,
    Ints,
    Positions,
    RankMatrix,
)
from lrp_core.solvers.jit.structs import Struct

FREE_COUNT = -1  # in place of a number of DCs
UNPLACED = -1  # in place of a customer's site
LARGE_PAIRS = 5_000_000  # of customers and sites; above this, cheaper ways are taken
CARRIED, NEXT, TO_NEXT, TO_AFTER = range(4)  # the last axis of `Outages.steps`


@dataclass(frozen=True, eq=False, kw_only=True)
class Options(Struct):
    """The ways for the sites to be open. Siblings are neighbours, and at most one of them opens."""

    fixed: Floats  # above what the site costs if it is closed, so it may be negative
    capacity: Floats
    least: Floats  # the load that it must have if it is open
    status: Codes  # whether it is forced open, forced closed or free
    home: Ints  # the real site
    first: Ints  # its siblings and itself are `first` up to `end`
    end: Ints
    required: Flags  # it or a sibling must open
    change: Floats  # what opening it adds to the number of changes: -1, 0 or 1
    most_changes: float  # the limit on the sum of those; may be negative or infinite
    # These flags let kernels skip what no option has.
    has_siblings: bool
    has_least: bool
    limits_changes: bool
    restricted: bool  # the number of DCs and their status are not the only rules on a set

    @classmethod
    def of(
        cls,
        *,
        fixed: Array,
        capacity: Array,
        status: Array,
        least: Array | None = None,
        home: Array | None = None,
        required: Array | None = None,
        change: Array | None = None,
        most_changes: float = np.inf,
    ) -> "Options":
        """Return options in which what is left out plays no part."""
        each, nothing = np.arange(len(fixed), dtype=np.int32), np.zeros(len(fixed))
        starts = each[np.diff(each if home is None else home, prepend=-1) != 0]
        counts = np.diff(starts, append=len(each))
        has_siblings, limits_changes = len(starts) < len(each), most_changes < np.inf
        return cls(
            fixed=fixed,
            capacity=capacity,
            least=nothing if least is None else least,
            status=status,
            home=each if home is None else home.astype(np.int32),
            first=starts.repeat(counts),
            end=(starts + counts).astype(np.int32).repeat(counts),
            required=nothing > 0 if required is None else required,
            change=nothing if change is None else change,
            most_changes=float(most_changes),
            has_siblings=has_siblings,
            has_least=least is not None and bool(least.any()),
            limits_changes=bool(limits_changes),
            restricted=bool(has_siblings or limits_changes),
        )

    @property
    def starts(self) -> Array:
        """Return the first option of each real site, without the dummy DC."""
        return np.unique(self.first[:-1])

    def with_siblings(self, sites: Array) -> Array:
        """Return these options, each in the midst of its siblings. None may be another's."""
        if not self.has_siblings:
            return sites
        return np.concatenate([np.arange(self.first[site], self.end[site]) for site in sites])

    def of_sites(self, sites: Array, others_open: Array) -> "Options":
        """Return these options alone, the dummy DC last, while the others are open as flagged."""
        fixed = self.fixed[sites]
        fixed[-1] = -np.minimum(fixed[:-1], 0).sum()  # so that no design costs less than 0
        return Options.of(
            fixed=fixed,
            capacity=self.capacity[sites],
            status=self.status[sites],
            least=self.least[sites],
            home=self.home[sites],
            required=self.required[sites],
            change=self.change[sites],
            most_changes=self.most_changes - self.change[others_open].sum(),
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Sources(Struct):
    """Where a site can get a block's goods: a row for each site, and a column for each source."""

    unit: FloatMatrix  # u_js, above what the lanes' costs hold; infinite if it is forbidden
    rate: FloatMatrix  # k_js
    draw: FloatMatrix  # on the source's resource, for each unit of demand
    resource: Ints  # of each source

    def of_sites(self, sites: Array) -> "Sources":
        return replace(self, unit=self.unit[sites], rate=self.rate[sites], draw=self.draw[sites])


@dataclass(frozen=True, eq=False, kw_only=True)
class Block(Struct):
    """Demands that pool under one square root at each site, with a cost for each lane."""

    demand: Floats
    cost: FloatMatrix  # c_ij; infinite on lanes that cannot be used
    near: RankMatrix  # each customer's sites, cheapest lane first
    pooling: Floats  # each site's least k
    sources: Sources
    lane_resource: int  # each unit of demand draws on it, unless its lane is exempt
    exempt: FlagMatrix  # empty where that resource has no limit

    def with_costs(self, cost: Array, **changes: Array | Sources) -> "Block":
        """Return a copy with other lane costs, ranked afresh."""
        near = np.argsort(cost, axis=1).astype(np.uint16)
        return replace(self, cost=cost, near=near, **changes)  # type: ignore[arg-type]

    def part(self, customers: Array, sites: Array) -> "Block":
        """Return the block of these customers and sites alone."""
        lanes = np.ix_(customers, sites)
        return self.with_costs(
            self.cost[lanes],
            demand=self.demand[customers],
            pooling=self.pooling[sites],
            sources=self.sources.of_sites(sites),
            exempt=self.exempt[lanes] if self.exempt.size else self.exempt,
        )

    def use(self, assigned: Array, source: Array, counted: Array, resources: int) -> Array:
        """Return what the counted customers of a design draw on each resource."""
        customers = np.flatnonzero(counted)
        sites, demand = assigned[customers], self.demand[customers]
        drawn = demand * self.sources.draw[sites, source[sites]]
        used = np.bincount(self.sources.resource[source[sites]], drawn, resources).astype(float)
        if self.exempt.size:
            used[self.lane_resource] += demand[~self.exempt[customers, sites]].sum()
        return used


@dataclass(frozen=True, eq=False, kw_only=True)
class Resources(Struct):
    """The linear limits. The flags let kernels skip a kind of use that no limit can bind."""

    limit: Floats  # infinite where it cannot bind
    on_lanes: bool
    on_sources: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Outages(Struct):
    """Sites that fail. All arrays are empty where none does."""

    down: Floats  # q_j
    carry: FloatMatrix  # the freight of each lane that can be a backup; last, the emergency cost
    order: RankMatrix  # each customer's sites by that
    base: FloatMatrix  # the lanes' costs without what backups cost
    priced: Flags  # the open sites for which the block's own costs hold
    chain: Positions  # room for one customer's backups, nearest first
    onward: Floats  # and for what it costs from each of them on
    chance: Floats  # of each state
    level: Floats  # how many DCs are typically down in each state
    least_carried: Floats  # by any site, in each state
    steps: FloatCube  # by site and state, and last as the own DC: see `terms/outages.py`


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem(Struct):
    """A scenario as arrays. Those by site have one more entry, for the dummy DC."""

    options: Options
    block: Block
    resources: Resources
    outages: Outages
    customers: int
    sites: int  # also the position of the dummy DC
    dc_count: int  # or FREE_COUNT, which is from `fewest` to `most`
    fewest: int
    most: int
    ceiling: float  # above the cost of every feasible design
    offset: float  # is added to every cost, so that none is below 0
    needed: float  # just under the demand that every design serves
    capacitated: bool  # a site's volume is limited, or the options are restricted
    sourced: bool  # there is a choice of sources, or a limit on one
    failing: bool
    halt: Flags  # one flag, raised from another thread; long loops watch it

    @property
    def lane_limit(self) -> float:
        """Return the limit of the lanes' resource."""
        return float(self.resources.limit[self.block.lane_resource])


def own_copy(problem: Problem) -> Problem:
    """Return a problem for one search. Where sites fail, it reprices the lanes as sites open."""
    if not problem.failing:
        return problem
    outages = replace(
        problem.outages,
        priced=np.zeros(problem.sites + 1, dtype=bool),
        chain=np.zeros(problem.sites + 1, dtype=np.uint32),
        onward=np.zeros(problem.sites + 1),
    )
    return replace(problem, block=replace(problem.block, cost=outages.base.copy()), outages=outages)


def simple_bound(problem: Problem) -> float:
    """Return the cost of the cheapest lanes and sites, as a bound for runs that end very early."""
    block, fixed, status = problem.block, problem.options.fixed, problem.options.status
    lanes = block.cost[np.arange(problem.customers), block.near[:, 0]].sum()
    forced = fixed[status == FORCED_OPEN]  # with the dummy DC
    more = max(problem.fewest + 1 - len(forced), 0)
    free = np.sort(fixed[status == FREE])
    return float(lanes + forced.sum() + free[:more].sum() + np.minimum(free[more:], 0).sum())
