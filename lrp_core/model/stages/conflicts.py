"""Why stages that may each be possible cannot share their sites."""

from collections.abc import Sequence

import numpy as np

from lrp_core.model.errors import InfeasibleError
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.inputs.parameters import EXISTING_SIZE, SIZES
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.model.remedies import after_the_peak
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.years import year_scenario
from lrp_core.model.terms.changes import todays_options
from lrp_core.model.terms.registry import named_limits
from lrp_core.model.terms.sites import largest_volumes
from lrp_core.wording.numbers import counted, listed, told_apart


def check_shared_rules(futures: Sequence[Scenario]) -> None:
    """Raise InfeasibleError if futures force a site both ways, or clash on the number of DCs."""
    status = np.array([future.effective_status for future in futures])
    opened, closed = status == FORCED_OPEN, status == FORCED_CLOSED
    for site in np.flatnonzero(opened.any(axis=0) & closed.any(axis=0))[:1]:
        one, other = futures[opened[:, site].argmax()], futures[closed[:, site].argmax()]
        raise InfeasibleError(
            f'Site "{one.sites.titles[site]}" is forced open or pinned to in the future '
            f'"{one.name}", and forced closed in "{other.name}". All futures share their sites, '
            "so free it in one of them."
        )
    one = max(futures, key=lambda future: future.dc_range[0])
    other = min(futures, key=lambda future: future.dc_range[1])
    if (fewest := one.dc_range[0]) > (most := other.dc_range[1]) and one is not other:
        raise InfeasibleError(
            f'The future "{one.name}" needs at least {counted(fewest, "DC")}, and "{other.name}" '
            f"allows at most {most:,}. All futures share their sites, so give them the same number "
            "of DCs, or leave it to the solver."
        )


def no_shared_network(futures: Sequence[Scenario]) -> str:
    """Return the reason to give when only a search shows that no network suits all futures."""
    forced = ["the forced sites"] if any(future.uses("status") for future in futures) else []
    return (
        f"No one set of sites and sizes keeps the rules of all {len(futures):,} futures"
        f"{_rules_named(futures, forced)}. Loosen a rule, or leave out a future."
    )


def check_earliest_years(scenario: Scenario) -> None:
    """Raise InfeasibleError if a pin or a forced site needs a change before it may happen."""
    earliest, is_open = scenario.values("earliest_year"), todays_options(scenario) != NO_OPTION
    pinned = np.isin(np.arange(len(earliest)), scenario.pins)
    for site in np.flatnonzero(pinned & ~is_open & (earliest > 1))[:1]:
        raise InfeasibleError(
            f'Customers are pinned to "{scenario.sites.titles[site]}" in every year, but it cannot '
            f"open before year {earliest[site]:,.0f} (earliest_year). Take away those pins, or let "
            "it open in year 1."
        )
    must_change = scenario.status == np.where(is_open, FORCED_CLOSED, FORCED_OPEN)
    horizon = scenario.parameters["horizon"]
    for site in np.flatnonzero(must_change & (earliest > horizon))[:1]:
        state = "closed" if is_open[site] else "open"
        raise InfeasibleError(
            f'Site "{scenario.sites.titles[site]}" is forced {state}, '
            f"but cannot change before year {earliest[site]:,.0f} (earliest_year), and the plan "
            f"ends with year {horizon:,}. Free the site, or let it change earlier."
        )


def waiting_years(scenario: Scenario) -> list[Scenario]:
    """Return the years in which some sites must still be as they are today, with that as a rule."""
    earliest, today, years = scenario.values("earliest_year"), todays_options(scenario), []
    sizes, todays_size = scenario.sites.fact(SIZES), scenario.sites.fact(EXISTING_SIZE)
    as_today = np.where(today == NO_OPTION, FORCED_CLOSED, FORCED_OPEN)
    for year in range(1, min(int(earliest.max()), scenario.parameters["horizon"] + 1)):
        own, waiting = year_scenario(scenario, year), earliest > year
        kept = {
            id_: [size for size in sizes[id_] if size["id"] == todays_size[id_]]
            for id_ in todays_size
            if waiting[scenario.sites.index[id_]]
        }
        status = np.where(waiting, as_today, own.status).astype(float)
        years.append(own.with_sizes({**sizes, **kept}).with_column("status", status))
    return years


def too_late(scenario: Scenario, year: int, waiting_year: Scenario) -> str:
    """Return the reason to give for one of `waiting_years` that is impossible only as such."""
    waiting = np.flatnonzero(scenario.values("earliest_year") > year)
    names = listed([scenario.sites.titles[site] for site in waiting], 3)
    who = "no site may" if len(waiting) == len(scenario.sites) else f"{names} may not"
    needed = waiting_year.volumes[waiting_year.must_serve].sum()
    room = largest_volumes(waiting_year)[waiting_year.status != FORCED_CLOSED].sum()
    why = "no network keeps that year's rules"
    if needed > room:
        shown = told_apart([needed, room])
        why = (
            f"there is room for {shown[1]}{after_the_peak(scenario) if room else ''}, "
            f"but {shown[0]} must be served"
        )
    return f"In year {year}, {who} change yet (earliest_year). So {why}. Let a site change earlier."


def no_plan(scenario: Scenario) -> str:
    """Return the reason to give when only a search shows that no plan keeps every year's rules."""
    waits = ["the earliest years"] if scenario.uses("earliest_year") else []
    return (
        "No plan in which each site changes at most once keeps the rules of all years"
        f"{_rules_named([scenario], waits)}. Loosen a rule, or shorten the horizon."
    )


def _rules_named(scenarios: Sequence[Scenario], more: list[str]) -> str:
    rules = [rule for scenario in scenarios for rule in named_limits(scenario)]
    if any(scenario.promised for scenario in scenarios):
        rules.append("the service promise")
    if any(scenario.dc_range != (0, len(scenario.sites)) for scenario in scenarios):
        rules.append("the number of DCs")
    named = list(dict.fromkeys(rules + more))
    return f": {'; '.join(named)}" if named else ""
