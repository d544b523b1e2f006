"""Simple proofs that a scenario is impossible, each told with names and numbers."""

import math

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.errors import InfeasibleError
from lrp_core.model.impossible_changes import check_changes, check_least_volumes
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.model.remedies import (
    advice,
    after_the_peak,
    demand_word,
    dropping,
    limits_on_lanes,
    limits_on_volume,
    more_capacity,
    more_dcs,
)
from lrp_core.model.scenario import Scenario
from lrp_core.model.splitting import can_split, largest_capacity, oversized
from lrp_core.model.terms.freight import forbidden, holds, lanes, limit_text
from lrp_core.model.terms.promise import least_share, promised_text
from lrp_core.model.terms.registry import named_limits
from lrp_core.model.terms.sites import largest_volumes, most_volumes, workable
from lrp_core.model.terms.sourcing import deliverable
from lrp_core.model.terms.term import LIMIT_SLACK, has_room
from lrp_core.wording.numbers import (
    amount,
    amounts_apart,
    at_most,
    counted,
    exact,
    listed,
    percent_below,
    told_apart,
)

_CUSTOMERS_NAMED = 3


def check_totals(scenario: Scenario) -> None:
    """Raise InfeasibleError if the count of DCs, the pins or the total capacity cannot work."""
    _check_pins(scenario)
    _check_count(scenario)
    check_least_volumes(scenario)
    status, capacity = scenario.effective_status, largest_volumes(scenario)
    forced, free = np.flatnonzero(status == FORCED_OPEN), np.flatnonzero(status == FREE)
    usable = min(scenario.dc_range[1], len(forced) + len(free))
    largest = np.sort(capacity[free])[::-1][: usable - len(forced)]
    room = capacity[forced].sum() + largest.sum()
    needed = scenario.volumes[scenario.must_serve].sum()
    if not has_room(needed, room):
        shown = amounts_apart(needed, room)
        raise InfeasibleError(
            f"{demand_word(scenario)} of {shown[0]} must be served, but "
            f"{counted(usable, 'DC')} can give a "
            f"capacity of at most {shown[1]}{after_the_peak(scenario)}. "
            + advice(more_capacity(scenario), more_dcs(scenario), dropping(scenario))
        )
    check_changes(scenario, needed)
    _check_supply(scenario)
    # The promise counts units, which can be set against a capacity only where each takes one.
    by_units = np.array_equal(scenario.volumes, scenario.demand)
    if scenario.promised and by_units and (total := scenario.demand.sum()):
        share = room * (1 + LIMIT_SLACK) / total
        if share < least_share(scenario):
            raise InfeasibleError(
                f"The promise is {exact(scenario.parameters['service_share'])}% of a demand of "
                f"{amount(total)}, but {counted(usable, 'DC')} can give a capacity of at most "
                f"{at_most(room)}{after_the_peak(scenario)}. "
                + advice("promise less", more_capacity(scenario), more_dcs(scenario))
            )


def broken_promise(
    scenario: Scenario, best_share: float, sites: str, reached: bool = True
) -> InfeasibleError:
    """Return the error for a promise above the share that these sites can be near.

    `reached` tells whether the sites are known to reach that share, which is else only a bound.
    """
    given, most = scenario.parameters, scenario.dc_range[1]
    of_dcs, within = sites == counted(most, "DC"), exact(given["service_distance"])
    few_dcs = most < np.count_nonzero(scenario.status != FORCED_CLOSED)
    other_limits = (
        limits_on_volume(scenario)
        or scenario.has_sizes
        or given["max_changes"] is not None
        or (scenario.must_serve.any() and limits_on_lanes(scenario))
        or (few_dcs and not of_dcs)
    )
    opening = f"The promise is {exact(given['service_share'])}%, but"
    if reached and not other_limits:
        # Rounded down, so that promising this much works.
        reason = (
            f"{opening} at most {percent_below(best_share)} of demand can be within {within} "
            f"{scenario.unit} of {sites}."
        )
    else:
        far = percent_below(1 - best_share, 1 if best_share <= 0.999 else 7)
        reason = (
            f"{opening} {far} of demand or more cannot be within "
            f"{within} {scenario.unit} of {sites}."
        )
        reason += " The other limits may leave out more." if other_limits else ""
    more = more_dcs(scenario) if of_dcs else ""
    return InfeasibleError(f"{reason} {advice('promise less', 'allow a longer distance', more)}")


def _check_supply(scenario: Scenario) -> None:
    if np.isinf(scenario.values("supply_limit")).all():
        return
    usable, wording = scenario.status != FORCED_CLOSED, scenario.wording
    for product in scenario.by_product:
        own, suppliers = scenario.streams_of(product), scenario.suppliers_of(product)
        must_serve = scenario.demand[own][scenario.must_serve[own]].sum()
        others = scenario.demand.sum() - scenario.demand[own].sum()
        needed = max(must_serve, scenario.demand.sum() * least_share(scenario) - others)
        most = deliverable(scenario, product)[usable].max(axis=0, initial=0).sum()
        if has_room(np.array(needed), most):
            continue
        limits = scenario.values("supply_limit")[suppliers]
        why = "must be served" if needed == must_serve else "is promised"
        need_less = dropping(scenario) if needed == must_serve else "promise less"
        what = wording.flow(needed) + (f' for "{product}"' if product else "")
        raise InfeasibleError(
            f"Demand of {what} {why}, but the supply limit (supply_limit) allows "
            f"orders of {amount(limits[np.isfinite(limits)].sum())} in all, of which at most "
            f"{at_most(most)} arrive at these yields. "
            + advice("raise a limit", "add a supplier", need_less)
        )


def _check_count(scenario: Scenario) -> None:
    (fewest, most), status = scenario.dc_range, scenario.effective_status
    forced, available = np.flatnonzero(status == FORCED_OPEN), np.sum(status != FORCED_CLOSED)
    lower = upper = "number of DCs (dc_count)"
    if scenario.parameters["dc_count"] is None:
        lower, upper = "least number of DCs (min_dcs)", "greatest number of DCs (max_dcs)"
    if len(forced) > most:
        how = "forced open" if (scenario.status == status).all() else "forced open or pinned to"
        raise InfeasibleError(
            f"{counted(len(forced), 'site')} {'is' if len(forced) == 1 else 'are'} {how} "
            f"({listed(_site_titles(scenario, forced))}), but the {upper} is {most}."
        )
    if fewest > available:
        raise InfeasibleError(
            f"The {lower} is {fewest:,}, but only {counted(available, 'site')} may open."
        )
    if fewest > most:
        raise InfeasibleError(f"The {lower} is {fewest:,}, but the {upper} is {most:,}.")


def _check_pins(scenario: Scenario) -> None:
    pinned = np.flatnonzero(scenario.pins != UNPINNED)
    if not len(pinned):
        return
    sites, titles = scenario.pins[pinned], scenario.sites.titles
    distance, allowed, *_ = lanes(scenario, pinned, sites)
    closed = scenario.status[sites] == FORCED_CLOSED
    for pin in np.flatnonzero(closed | ~allowed)[:1]:
        if closed[pin]:
            why = "which is forced closed"
        elif forbidden(scenario, pinned, sites)[pin]:
            why = "but that lane is forbidden"
        else:
            why = (
                f"which is {_distance_up(distance[pin])} {scenario.unit} away, and "
                f"{limit_text(scenario, pinned[pin])}"
            )
        customer = scenario.streams.titles[pinned[pin]]
        raise InfeasibleError(f'Customer "{customer}" is pinned to "{titles[sites[pin]]}", {why}.')
    load = np.bincount(sites, scenario.volumes[pinned], len(scenario.sites))
    capacity = scenario.options.most(most_volumes(scenario))
    for site in np.flatnonzero(~has_room(load, capacity))[:1]:
        shown = told_apart([load[site], capacity[site]])
        raise InfeasibleError(
            f'{demand_word(scenario)} of {shown[0]} is pinned to "{titles[site]}", '
            f"whose capacity is {shown[1]}{after_the_peak(scenario)}."
        )


def usable_sites(scenario: Scenario) -> Array:
    """Return which sites can be open in some design."""
    forced = scenario.effective_status == FORCED_OPEN
    if np.count_nonzero(forced) == scenario.dc_range[1]:
        return forced
    return (scenario.status != FORCED_CLOSED) & scenario.options.most(workable(scenario))


def stranded(scenario: Scenario, customers: Array) -> InfeasibleError:
    """Return the error for must-serve customers that no usable site can take."""
    reasons = [_why_stranded(scenario, customer) for customer in customers[:_CUSTOMERS_NAMED]]
    if others := [scenario.streams.titles[customer] for customer in customers[_CUSTOMERS_NAMED:]]:
        reasons.append(f"No site can take these either: {listed(others)}.")
    return InfeasibleError(" ".join(reasons))


def without_common_site(scenario: Scenario, customers: Array) -> InfeasibleError:
    """Return the error for must-serve customers whose products no one site can take together."""
    names = listed([scenario.customers.titles[customer] for customer in customers])
    return InfeasibleError(
        f"No one site can take all the products of: {names}. "
        "Let a customer have several DCs (one_dc_per_customer), or let more sites hold them."
    )


def no_combination(scenario: Scenario) -> str:
    """Return the reason to give when only a search shows that the rules cannot all be met."""
    given, limits = scenario.parameters, named_limits(scenario)
    free = given["dc_count"] is None and given["max_dcs"] is None
    dcs = "The sites" if free else counted(scenario.dc_range[1], "DC")
    within = f" within {' and '.join(limits)}" if limits else ""
    loosen = "loosen a limit" if limits else ""
    if scenario.promised:
        also = " and serve all who must be served" if scenario.must_serve.any() else ""
        return (
            f"{dcs} cannot have {promised_text(scenario)}{also}{f',{within}' if within else ''}. "
            + advice("promise less", more_dcs(scenario), loosen)
        )
    customers = counted(
        np.count_nonzero(scenario.per_customer(scenario.must_serve)), "must-serve customer"
    )
    demand = amount(scenario.demand[scenario.must_serve].sum())
    return f"{dcs} cannot serve {customers} (demand {demand}){within}. " + advice(
        more_dcs(scenario), loosen, dropping(scenario)
    )


def _why_stranded(scenario: Scenario, customer: int) -> str:
    opening = f'Customer "{scenario.streams.titles[customer]}" must be served, but'
    sites = np.flatnonzero(usable_sites(scenario))
    product = scenario.products.ids[scenario.stream_products[customer]] if scenario.products else ""
    if len(sites) and not len(sites := sites[holds(scenario, np.array(customer), sites)]):
        return f"{opening} no site that may open can hold that product."
    customers = np.full(len(sites), customer)
    lengths, allowed, *_ = lanes(scenario, customers, sites)
    distances = np.where(forbidden(scenario, customers, sites), np.inf, lengths)
    if np.isinf(distances).all():
        by_crossing = (
            " A crossing without a cost forbids them." if np.isfinite(lengths).any() else ""
        )
        return f"{opening} it has no lane to a site that may open.{by_crossing}"
    reached = sites[allowed & scenario.by_product[product].sourcing.allowed[sites].any(axis=1)]
    if allowed.any() and not len(reached):
        return f"{opening} no site in its reach has a lane from a supplier."
    most_supplied = deliverable(scenario, product)[reached].max(axis=1)
    if len(reached) and (most := most_supplied.max()) < scenario.demand[customer]:
        shown = told_apart([scenario.demand[customer], most])
        return (
            f"{opening} its demand is {shown[0]}, and no supplier can "
            f"deliver more than {at_most(most)} to a site in its reach."
        )
    if len(reached):
        supplied = reached[most_supplied >= scenario.demand[customer]]
        largest = largest_volumes(scenario)[supplied].max()
        # Parts are cut to suit the largest DC anywhere, and need two DCs or more.
        splits = scenario.stream_customers[customer] in oversized(scenario)
        splits = splits and can_split(scenario) and len(supplied) > 1
        what = "volume" if scenario.uses("space") else "demand"
        splits = splits and 2 * largest >= largest_capacity(scenario)
        shown = told_apart([scenario.volumes[customer], largest])
        return (
            f"{opening} its {what} of {shown[0]} is above the largest "
            f"capacity in its reach, {shown[1]}{after_the_peak(scenario)}. "
            + advice("split it into parts" if splits else "", more_capacity(scenario))
        )
    nearest, unit = distances.argmin(), scenario.unit
    return (
        f'{opening} its nearest site that may open, "{scenario.sites.titles[sites[nearest]]}", is '
        f"{_distance_up(distances[nearest])} {unit} away and {limit_text(scenario, customer)}."
    )


def _distance_up(distance: float) -> str:
    """Return a distance rounded up, so that a limit of this much allows it."""
    return f"{math.ceil(10 * distance) / 10:,.1f}"


def _site_titles(scenario: Scenario, sites: Array) -> list[str]:
    return [scenario.sites.titles[site] for site in sites]
