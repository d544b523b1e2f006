"""The cheapest size for each DC of a given design, within the limit on changes."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.coefficients import option_costs, size_unit_costs
from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.terms.changes import changed, todays_options
from lrp_core.model.terms.sites import least_volumes, most_volumes
from lrp_core.model.terms.term import has_room, is_enough


def cheapest_options(
    scenario: ScenarioData, is_open: Array, volume: Array, given: Array | None
) -> Array:
    """Return an option for each site: the one given, or else the cheapest that fits its volume.

    Where none fits, it is the nearest, and the caller names the limit that this breaks.
    """
    options = scenario.options
    if not scenario.has_sizes:
        return options.first
    is_given = np.zeros_like(is_open) if given is None else given != NO_OPTION
    if given is not None and is_given[is_open].all():
        return np.where(is_open, given, options.first)
    load, least, most = volume[options.site], least_volumes(scenario), most_volumes(scenario)
    fits = has_room(load, most) & is_enough(load, least)
    cost = np.where(fits, option_costs(scenario) + size_unit_costs(scenario) * load, np.inf)
    nearest = options.best(np.maximum(load - most, least - load))
    chosen = np.where(options.most(fits), options.best(cost), nearest)

    # Of the DCs that could stay as they are, those that gain least by a change do.
    today, limit = todays_options(scenario), scenario.parameters["max_changes"]
    chosen = chosen if given is None else np.where(is_given, given, chosen)
    may_stay = np.flatnonzero(is_open & ~is_given & (today != NO_OPTION) & (today != chosen))
    may_stay = may_stay[fits[today[may_stay]]]
    gain = cost[today[may_stay]] - cost[chosen[may_stay]]
    too_many = 0 if limit is None else np.count_nonzero(changed(scenario, is_open, chosen)) - limit
    staying = may_stay[np.argsort(gain, kind="stable")[: max(too_many, np.sum(gain <= 0))]]
    chosen[staying] = today[staying]
    return np.where(is_open, chosen, options.first)
