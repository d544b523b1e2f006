"""What today's network could save with no change of sites, which a saving must not hide."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from lrp_core.model.customers import added_cost, marginal_costs
from lrp_core.model.errors import InputError
from lrp_core.model.evaluator import Evaluation, evaluate_design
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.products import keeps_together

_PASSES = 3


@lru_cache(maxsize=2)
def saving_by_reassigning(today: Evaluation, scenario: Scenario) -> float:
    """Return a saving that moving customers among today's DCs gives within a scenario's rules.

    The moves are greedy, so that no page waits for a solver. The best moves may save more.
    """
    design, volumes = today.design, scenario.volumes
    together = keeps_together(scenario)
    # What moves is a stream, or else a customer with all its products.
    mover = scenario.stream_customers if together else np.arange(len(volumes))
    held = mover[~design.served | (scenario.pins != UNPINNED)]
    free = np.flatnonzero(~np.isin(mover, held) & (volumes > 0))
    if len(design.opened) < 2 or not len(free):
        return 0.0
    free = free[np.argsort(mover[free], kind="stable")]
    starts = np.unique(mover[free], return_index=True)[1]
    streams, sizes = np.split(free, starts[1:]), np.add.reduceat(volumes[free], starts)
    gains = marginal_costs(today)[free, None] - added_cost(today, free)
    gains = np.add.reduceat(gains, starts) / sizes[:, None]
    assigned, room = design.assigned.copy(), today.most_volumes - today.volume
    best = gains.max(axis=1)
    wanting = np.argsort(-best, kind="stable")[: np.count_nonzero(best > 0)]
    for at in np.tile(wanting, _PASSES):  # one customer's move may make room for another
        own, dc = streams[at], design.opened[gains[at].argmax()]
        if (assigned[own] != dc).any() and sizes[at] <= room[dc]:
            np.add.at(room, assigned[own], volumes[own])
            room[dc] -= sizes[at]
            assigned[own] = dc
    if (assigned == design.assigned).all():
        return 0.0
    same_sites = scenario.with_forced_sites().with_parameters(dc_count=len(design.opened))
    try:
        moved = evaluate_design(same_sites, replace(design, assigned=assigned, sources=None))
    except InputError:
        return 0.0
    return max(today.total_cost - moved.total_cost, 0.0)
