"""A design for a run that is stopped before the cost matrix of a large scenario is even built."""

import numpy as np

from lrp_core.model.coefficients import lane_costs
from lrp_core.model.design import DROPPED, Design
from lrp_core.model.errors import InputError
from lrp_core.model.evaluator import evaluate_design
from lrp_core.model.inputs.places import FORCED_OPEN, FREE
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.sites import fixed_costs, largest_volumes

_MOST_PAIRS = 1_000_000  # the run is already late, so no more lanes are priced


def greedy_design(scenario: Scenario) -> Design | None:
    """Return a design on the cheapest sites, or None if it is infeasible.

    Each customer takes its cheapest lane, and is dropped if that site has no room.
    """
    forced, free = (
        np.flatnonzero(scenario.effective_status == status) for status in (FORCED_OPEN, FREE)
    )
    fewest, most = scenario.dc_range
    # Where changes count, today's DCs come first.
    today = np.isin(free, scenario.site_positions(scenario.todays_sites)) & scenario.counts_changes
    count = min(max(len(forced) + (int(today.sum()) or min(10, len(free))), fewest), most)
    cheapest = free[np.lexsort((scenario.options.least(fixed_costs(scenario))[free], ~today))]
    opened = np.append(forced, cheapest[: count - len(forced)])
    sites = opened[: _MOST_PAIRS // len(scenario.customers)]
    customers = np.arange(len(scenario.customers))

    assigned = np.full(len(customers), DROPPED)
    if len(sites):
        cost, lanes = lane_costs(scenario, customers, sites)
        cost[~lanes.allowed] = np.inf
        lane, choice = cost.min(axis=1), sites[cost.argmin(axis=1)]
        served = lane < np.where(scenario.must_serve, np.inf, scenario.drop_cost)
        for site, capacity in zip(sites, largest_volumes(scenario)[sites], strict=True):
            own = np.flatnonzero(served & (choice == site))
            assigned[own[np.cumsum(scenario.demand[own]) <= capacity]] = site
    try:
        return evaluate_design(scenario, Design(opened, assigned)).design
    except InputError:
        return None
