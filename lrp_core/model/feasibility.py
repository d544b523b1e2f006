"""Simple proofs that a scenario is impossible, each told with names and numbers."""

from collections.abc import Callable

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.errors import InfeasibleError
from lrp_core.model.evaluator import has_room
from lrp_core.model.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.model.scenario import Scenario
from lrp_core.model.wording import amount, counted, exact, listed

_CUSTOMERS_NAMED = 3


def check_totals(scenario: Scenario) -> None:
    """Raise InfeasibleError if the count of DCs or their total capacity cannot work."""
    count, status = scenario.parameters["dc_count"], scenario.status
    forced, free = np.flatnonzero(status == FORCED_OPEN), np.flatnonzero(status == FREE)
    available = len(forced) + len(free)
    if count is not None and len(forced) > count:
        raise InfeasibleError(
            f"{len(forced)} sites are forced open ({listed(_site_ids(scenario, forced))}), "
            f"but the number of DCs (dc_count) is {count}."
        )
    if count is not None and count > available:
        raise InfeasibleError(
            f"The number of DCs (dc_count) is {count:,}, "
            f"but only {counted(available, 'site')} may open."
        )

    capacity = scenario.values("capacity")
    usable = available if count is None else count
    largest = np.sort(capacity[free])[::-1][: usable - len(forced)]
    room = capacity[forced].sum() + largest.sum()
    needed = scenario.demand[scenario.must_serve].sum()
    if not has_room(needed, room):
        show: Callable[[float], str] = exact if amount(needed) == amount(room) else amount
        raise InfeasibleError(
            f"Demand of {show(needed)} must be served, but {counted(usable, 'DC')} can give a "
            f"capacity of at most {show(room)}. Raise the capacity or the number of DCs, "
            "or set a lost-sale penalty so that customers may be dropped."
        )


def usable_sites(scenario: Scenario) -> Array:
    """Which sites can be open in some design."""
    forced = scenario.status == FORCED_OPEN
    if np.count_nonzero(forced) == scenario.parameters["dc_count"]:
        return forced
    return scenario.status != FORCED_CLOSED


def stranded(scenario: Scenario, customers: Array) -> InfeasibleError:
    """The error for must-serve customers that no usable site can take."""
    reasons = [_why_stranded(scenario, customer) for customer in customers[:_CUSTOMERS_NAMED]]
    if others := [scenario.customers.titles[customer] for customer in customers[_CUSTOMERS_NAMED:]]:
        reasons.append(f"No site can take these either: {listed(others)}.")
    return InfeasibleError(" ".join(reasons))


def no_combination(scenario: Scenario) -> str:
    """What to say when only a search shows that the rules cannot all be met."""
    given, limits = scenario.parameters, []
    if given["max_distance"] is not None:
        limits.append(f"the distance limit of {exact(given['max_distance'])} {scenario.unit}")
    if scenario.distance_table is not None and np.isinf(scenario.distance_table).any():
        limits.append("the allowed lanes")
    if np.isfinite(scenario.values("capacity")).any():
        limits.append("the capacities, each customer having a single DC")
    dcs = "The sites" if given["dc_count"] is None else counted(given["dc_count"], "DC")
    customers = counted(int(scenario.must_serve.sum()), "must-serve customer")
    demand = amount(scenario.demand[scenario.must_serve].sum())
    return (
        f"{dcs} cannot serve {customers} (demand {demand}) within {' and '.join(limits)}. "
        "Allow more DCs, loosen a limit, or set a lost-sale penalty."
    )


def _why_stranded(scenario: Scenario, customer: int) -> str:
    opening = f'Customer "{scenario.customers.titles[customer]}" must be served, but'
    sites = np.flatnonzero(usable_sites(scenario))
    distances = scenario.distances(np.full(len(sites), customer), sites)
    if not np.isfinite(distances).any():
        return f"{opening} it has no lane to a site that may open."
    reached = sites[scenario.in_reach(distances)]
    if len(reached):
        return (
            f"{opening} its demand of {exact(scenario.demand[customer])} is above the largest "
            f"capacity in its reach, {exact(scenario.values('capacity')[reached].max())}."
        )
    nearest, unit = distances.argmin(), scenario.unit
    return (
        f'{opening} its nearest site that may open, "{scenario.sites.titles[sites[nearest]]}", is '
        f"{distances[nearest]:,.1f} {unit} away and the distance limit is "
        f"{exact(scenario.parameters['max_distance'])} {unit}."
    )


def _site_ids(scenario: Scenario, sites: Array) -> list[str]:
    return [scenario.sites.titles[site] for site in sites]
