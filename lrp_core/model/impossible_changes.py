"""Simple proofs that the least volumes, or the limit on changes, cannot be kept."""

import numpy as np

from lrp_core.model.errors import InfeasibleError
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.model.remedies import after_the_peak, demand_word
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms import sites
from lrp_core.model.terms.changes import todays_options
from lrp_core.model.terms.term import has_room, is_enough
from lrp_core.wording.numbers import counted, listed, told_apart


def check_least_volumes(scenario: Scenario) -> None:
    """Raise InfeasibleError if the DCs that must open cannot all reach their least volumes."""
    if not scenario.uses("min_volume"):
        return
    options, status, fewest = scenario.options, scenario.effective_status, scenario.dc_range[0]
    least = options.least(np.where(sites.workable(scenario), sites.least_volumes(scenario), np.inf))
    forced = status == FORCED_OPEN
    others = np.flatnonzero(status == FREE)
    others = others[np.argsort(least[others], kind="stable")][: max(fewest - forced.sum(), 0)]
    needed = np.append(np.flatnonzero(forced), others)
    for site in needed[np.isinf(least[needed])][:1]:
        why = "must be open" if forced[site] else f"is needed to make {counted(fewest, 'DC')}"
        raise InfeasibleError(f"{_too_small(scenario, options.first[site])} But the site {why}.")
    if not is_enough(demand := scenario.volumes.sum(), wanted := least[needed].sum()):
        shown = told_apart([wanted, demand])
        raise InfeasibleError(
            f"At least {counted(len(needed), 'DC')} must open, with least volumes (min_volume) of "
            f"{shown[0]} or more in all, but the whole demand is {shown[1]}."
        )


def _too_small(scenario: Scenario, option: int) -> str:
    least, most = told_apart(
        [sites.least_volumes(scenario)[option], sites.most_volumes(scenario)[option]]
    )
    return (
        f"Site {sites.option_title(scenario, option)} has a least volume (min_volume) of {least}, "
        f"and room for only {most}{after_the_peak(scenario)}."
    )


def check_changes(scenario: Scenario, must_serve: float) -> None:
    """Raise InfeasibleError if the forced sites, the count or the demand need more changes."""
    if (allowed := scenario.parameters["max_changes"]) is None:
        return
    today, status = todays_options(scenario), scenario.effective_status
    is_open, (fewest, most) = today != NO_OPTION, scenario.dc_range
    limit = f"the limit on changes (max_changes) is {allowed:,}"
    forced = np.flatnonzero(status == np.where(is_open, FORCED_CLOSED, FORCED_OPEN))
    if len(forced) > allowed:
        names = listed([scenario.sites.titles[site] for site in forced])
        raise InfeasibleError(
            f"Forced sites and pins open or close {counted(len(forced), 'site')} ({names}), "
            f"but {limit}."
        )
    dcs = int(np.count_nonzero(np.where(status == FREE, is_open, status == FORCED_OPEN)))
    wanted = min(max(dcs, fewest), most)
    if (changes := len(forced) + abs(wanted - dcs)) > allowed:
        raise InfeasibleError(
            f"Going from today's {counted(is_open.sum(), 'DC')} to {wanted:,} takes at least "
            f"{counted(changes, 'change')}, but {limit}."
        )
    now = np.where(is_open, sites.most_volumes(scenario)[today], 0)
    if np.isinf(now).any():
        return
    gains = np.where(status == FORCED_CLOSED, 0, sites.largest_volumes(scenario)) - now
    if not has_room(
        np.array(must_serve), room := now.sum() + np.sort(gains.clip(0))[::-1][:allowed].sum()
    ):
        shown = told_apart([must_serve, room])
        raise InfeasibleError(
            f"{demand_word(scenario)} of {shown[0]} must be served, but {limit}, which gives a "
            f"capacity of at most {shown[1]}{after_the_peak(scenario)}."
        )
