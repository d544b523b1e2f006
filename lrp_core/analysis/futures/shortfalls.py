"""Why a given network cannot work in a future, in one sentence with its numbers."""

import numpy as np

from lrp_core.analysis.streams import customer_names
from lrp_core.model.inputs.data import UNPINNED
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.model.remedies import after_the_peak
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.robust_result import Network
from lrp_core.model.terms import changes, freight, promise, sites
from lrp_core.model.terms.registry import named_limits
from lrp_core.model.terms.term import has_room, is_enough
from lrp_core.wording.numbers import (
    amounts_apart,
    counted,
    exact,
    listed,
    percent_below,
)


def broken_rule(future: Scenario, network: Network) -> str:
    """Return the rule that the choice of sites breaks, whoever they serve; empty if none."""
    options, names = np.array(network), future.sites.plain_titles
    is_open, (fewest, most) = options != NO_OPTION, future.dc_range
    if (count := int(is_open.sum())) < fewest or count > most:
        rule = f"needs at least {fewest:,}" if count < fewest else f"allows at most {most:,}"
        rule = rule if future.parameters["dc_count"] is None else f"asks for {most:,}"
        return f"It has {counted(count, 'DC')}, and this future {rule}."
    pinned_to = np.isin(np.arange(len(names)), future.pins[future.pins != UNPINNED])
    for wrong, verb, rule in (
        (is_open & (future.status == FORCED_CLOSED), "has", "forces closed"),
        (~is_open & (future.status == FORCED_OPEN), "lacks", "forces open"),
        (~is_open & pinned_to, "lacks", "pins customers to"),
    ):
        if wrong.any():
            named = listed([names[site] for site in np.flatnonzero(wrong)])
            return f"It {verb} {counted(wrong.sum(), 'site')} that this future {rule}: {named}."
    changed = np.count_nonzero(changes.changed(future, is_open, options))
    if (allowed := future.parameters["max_changes"]) is not None and changed > allowed:
        return f"It changes {counted(changed, 'site')}, and this future allows {allowed:,}."
    return ""


def shortfall(fixed: Scenario) -> str:
    """Return why a scenario that holds only a network's DCs has no design, which is known."""
    if not (fixed.status == FORCED_OPEN).any():
        return "It has no DC, and this future must serve some of its demand."
    return _volume(fixed) or _reach(fixed) or _combination(fixed)


def _volume(fixed: Scenario) -> str:
    needed, total = fixed.volumes[fixed.must_serve].sum(), fixed.volumes.sum()
    unit = fixed.wording.flow_unit if fixed.wording.unit else f"units {fixed.wording.each_period}"
    unit = "units of space" if fixed.uses("space") else unit
    if not has_room(needed, room := sites.most_volumes(fixed).sum()):
        has, wanted = _apart(room, needed, unit)
        return f"It has room for {has}{after_the_peak(fixed)}, and {wanted} must be served."
    if not is_enough(total, least := sites.least_volumes(fixed).sum()):
        wanted, has = _apart(least, total, unit)
        return f"Its DCs need a volume of at least {wanted}, and all the demand is {has}."
    return ""


def _apart(first: float, second: float, unit: str) -> tuple[str, str]:
    """Return two volumes that do not read alike, the first with its unit."""
    one, other = amounts_apart(first, second)
    return f"{one} {unit}".strip(), other


def _reach(fixed: Scenario) -> str:
    streams, dcs = np.arange(len(fixed.streams)), np.arange(len(fixed.sites))
    lanes = freight.lanes(fixed, streams[:, None], dcs[None, :])
    fits = lanes.allowed & has_room(fixed.volumes[:, None], sites.most_volumes(fixed))
    for usable, trouble in ((lanes.allowed, "may serve"), (fits, "in reach is large enough for")):
        if len(left := np.flatnonzero(fixed.must_serve & ~usable.any(axis=1))):
            return (
                f"None of its DCs {trouble} {customer_names(fixed, left, 3)}, with a demand of "
                f"{fixed.wording.flow(fixed.demand[left].sum())} that must be served."
            )
    if not fixed.promised:
        return ""
    share = promise.near_share(fixed, streams, np.where(fits, lanes.distance, np.inf).min(axis=1))
    if share >= promise.least_share(fixed):
        return ""
    return (
        f"At most {percent_below(share)} of demand is within "
        f"{exact(fixed.parameters['service_distance'])} {fixed.unit} of its DCs, and the promise "
        f"is {exact(fixed.parameters['service_share'])}%."
    )


def _combination(fixed: Scenario) -> str:
    needed, total = map(
        fixed.wording.flow, (fixed.demand[fixed.must_serve].sum(), fixed.demand.sum())
    )
    duties = [f"serve a required demand of {needed}"] if fixed.must_serve.any() else []
    duties += [f"have {promise.promised_text(fixed)}"] if fixed.promised else []
    duty = " and ".join(duties) or f"serve enough of a demand of {total}"
    limits = named_limits(fixed) or ["the lanes from the suppliers"]
    return (
        f"Its {counted(len(fixed.sites), 'DC')} cannot {duty} under these rules: "
        f"{listed(limits, len(limits))}."
    )
