"""Ways out of an impossible scenario, each offered only where it can work."""

import numpy as np

from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.inputs.places import FORCED_CLOSED
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms import freight, products, sites, sourcing
from lrp_core.model.terms.dropping import PENALTY_KEYS
from lrp_core.wording.numbers import readable


def advice(*remedies: str) -> str:
    """Return one sentence of the remedies that are not empty."""
    if not any(remedies):
        return ""
    *others, last = filter(None, remedies)
    sentence = f"{', '.join(others)}, or {last}." if others else f"{last}."
    return sentence[0].upper() + sentence[1:]


def more_dcs(scenario: Scenario) -> str:
    """Return the advice to allow more DCs; empty if all sites may open already."""
    if scenario.dc_range[1] < np.count_nonzero(scenario.status != FORCED_CLOSED):
        return "allow more DCs"
    return "free a site that is forced closed" if (scenario.status == FORCED_CLOSED).any() else ""


def more_capacity(scenario: Scenario) -> str:
    """Return the advice to raise the capacities, naming where they are set."""
    if "capacity" in scenario.options.columns:
        return "raise the sizes' capacities"
    own = scenario.overrides("capacity")
    return "raise the sites' own capacities" if own else "raise the capacity"


def after_the_peak(scenario: Scenario) -> str:
    """Return what follows a capacity that has been divided by the peak factor, if there is one."""
    peak = scenario.parameters["peak_factor"]
    return f", allowing for the peak factor of {readable(peak)}" if peak > 1 else ""


def demand_word(scenario: Scenario) -> str:
    """Return what to call an amount that is set against a capacity, at the start of a sentence."""
    return "A volume" if scenario.uses("space") else "Demand"


def dropping(scenario: Scenario) -> str:
    """Return the way to let the must-serve customers be dropped; empty if there are none."""
    pinned, customers = scenario.pins != UNPINNED, scenario.streams
    if not (needed := scenario.must_serve & ~pinned).any():
        return "free the pins" if pinned.any() else ""
    for key in PENALTY_KEYS if scenario.products else ():
        if np.isinf(scenario.tables["product"].own(key)[scenario.stream_products[needed]]).any():
            return "give their products a margin lost (lost_margin)"
    # A row's own value wins, and the pages of a scenario with a period show only the margin.
    if not scenario.wording.period and np.isnan(customers.own("lost_sale_cost")[needed]).all():
        return "set a lost-sale penalty so that customers may be dropped"
    if np.isnan(customers.own("lost_margin")[needed]).all():
        return "set a margin lost (lost_margin) so that customers may be dropped"
    return "give the must-serve customers a margin lost (lost_margin) in their own rows"


def limits_in_use(scenario: Scenario) -> bool:
    """Return whether a capacity, a supply limit or a limit on lanes can leave a customer out."""
    return limits_on_volume(scenario) or limits_on_lanes(scenario)


def limits_on_volume(scenario: Scenario) -> bool:
    """Return whether any site has a capacity or a least volume, or any supplier a limit."""
    return bool(sites.limits(scenario) or sourcing.limits(scenario))


def limits_on_lanes(scenario: Scenario) -> bool:
    """Return whether any lane or haul is ruled out."""
    hauls = (part.sourcing.allowed.all() for part in scenario.by_product.values())
    return bool(freight.limits(scenario) or products.limits(scenario)) or not all(hauls)
