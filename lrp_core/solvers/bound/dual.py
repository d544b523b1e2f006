"""The multipliers, and the relaxed solution that goes with them."""

from dataclasses import dataclass

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.solvers.bound.multipliers import step_weights
from lrp_core.solvers.jit.compiled import Codes, Flags, FloatMatrix, Floats, Ints
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.problem import Problem


@dataclass(frozen=True, eq=False, kw_only=True)
class Dual(Struct):
    """The state of the ascent: its multipliers, and each site's part of the relaxed solution."""

    multipliers: Floats  # the best so far
    trial: Floats
    step: Floats  # from the best to the trial, without what follows a resource
    gradient: Floats  # for a customer, 1 − the number of sites that claim it
    direction: Floats  # the blend of the cuts' slopes
    weight: Floats  # the scale of each multiplier's steps
    value: Floats  # of each site's subproblem; a lower bound for sites not chosen
    chosen: Flags
    source: Ints  # each site's best
    share: Floats  # how much the blend of relaxed solutions opens each site with each source
    supplied: FloatMatrix  # how much it supplies each customer from each source; may be empty
    leaders: Ints  # the chosen sites that were free
    order: Ints  # with capacities, the sites by value
    mark: Codes  # the status that the quotas give each site
    slope: Floats  # what a unit of each site's capacity was last worth
    active_for: Ints  # the iterations for which it is still solved without a rough bound first
    solved: Flags  # whether its value is more than a rough bound
    for_room: Flags  # one flag: for some of the cuts, sites were chosen for their room
    listed: Ints  # room for a list of sites

    @property
    def source_shares(self) -> Array:
        """Return the shares with a row for each site."""
        return self.share.reshape(len(self.chosen), -1)


def new_dual(problem: Problem, multipliers: Array) -> Dual:
    """Return the state in which no site is chosen. It moves these multipliers in place."""
    weight, sites = step_weights(problem), problem.sites
    sources = len(problem.block.sources.resource)
    return Dual(
        multipliers=multipliers[: len(weight)],
        trial=np.zeros(len(weight)),
        step=np.zeros(len(weight)),
        gradient=np.zeros(len(weight)),
        direction=np.zeros(len(weight)),
        weight=weight,
        value=np.zeros(sites),
        chosen=np.zeros(sites, dtype=bool),
        source=np.zeros(sites, dtype=np.int32),
        share=np.zeros(sites * sources),
        supplied=np.zeros((problem.customers if problem.resources.on_sources else 0, sources)),
        leaders=np.zeros(sites, dtype=np.int32),
        order=np.arange(sites, dtype=np.int32),
        mark=np.zeros(sites, dtype=np.int8),
        slope=np.zeros(sites),
        active_for=np.zeros(sites, dtype=np.int32),
        solved=np.zeros(sites, dtype=bool),
        for_room=np.zeros(1, dtype=bool),
        listed=np.zeros(sites + 1, dtype=np.int32),
    )
