"""Sizes, and changing today's network, as the solvers' options.

What a site costs if it is closed is paid by every design, and taken off each of its options.
"""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.coefficients import closed_costs, option_costs
from lrp_core.model.feasibility import usable_sites
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms import changes, sites
from lrp_core.model.terms.term import LIMIT_SLACK
from lrp_core.solvers.problem import Options


def build_options(scenario: Scenario, supplied: Array | float = np.inf) -> Options:
    """Return the options. None has more capacity than can be supplied to it."""
    home, closed = scenario.options.site, closed_costs(scenario)
    usable = usable_sites(scenario)[home] & sites.workable(scenario)
    capacity = np.minimum(sites.most_volumes(scenario) * (1 + LIMIT_SLACK * 0.99), supplied)
    capacity[(capacity >= scenario.volumes.sum()) | ~usable] = np.inf
    least = sites.least_volumes(scenario) * (1 - LIMIT_SLACK * 0.99)
    forced = scenario.effective_status[home] == FORCED_OPEN
    required = forced & (np.bincount(home, usable)[home] > 1)
    status = np.where(usable, np.where(forced & ~required, FORCED_OPEN, FREE), FORCED_CLOSED)
    change, most_changes = _changes(scenario)
    return Options.of(
        fixed=np.append(
            np.where(usable, option_costs(scenario) - closed[home], 0), np.maximum(closed, 0).sum()
        ),
        capacity=np.append(capacity, np.inf),
        least=np.append(np.where(usable, least, 0), 0),
        status=np.append(status, FORCED_OPEN).astype(np.int8),
        home=np.append(home, len(scenario.sites)),
        required=np.append(required, False),
        change=np.append(change, 0),
        most_changes=most_changes,
    )


def _changes(scenario: Scenario) -> tuple[Array, float]:
    """Return what each option adds to the changes of closing all sites, and the limit on that."""
    most = scenario.parameters["max_changes"]
    if most is None or most >= len(scenario.sites):
        return np.zeros(len(scenario.options)), np.inf
    todays, home = changes.is_todays(scenario), scenario.options.site
    return 1.0 - np.bincount(home, todays)[home] - todays, most - np.count_nonzero(todays)
