"""Changing today's network: what opening, resizing and closing cost, and how many may happen.

Money that is paid once counts as the equal payment for each period of the horizon that has the same
present value. So the cheapest design is also the one with the best net present value.
"""

from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.data import ScenarioData, per_scenario
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.inputs.parameters import (
    CLOSED,
    DISCOUNTING_KEYS,
    EXISTING_SIZE,
    OPEN,
    PLAN_KEYS,
)
from lrp_core.model.terms.term import CostPart, Flows
from lrp_core.wording.durations import DAYS_IN
from lrp_core.wording.numbers import counted, listed


class Change(NamedTuple):
    """A site that opens, closes or takes another size. A state is a size's id, OPEN or CLOSED."""

    id: str
    before: str
    after: str


@per_scenario
def todays_options(scenario: ScenarioData) -> Array:
    """Return the option that each site has today, or NO_OPTION."""
    options, sizes = scenario.options, scenario.sites.fact(EXISTING_SIZE)
    today = np.full(len(scenario.sites), NO_OPTION)
    for id_ in scenario.todays_sites:
        site = scenario.sites.index[id_]
        today[site] = options.named(site, sizes[id_]) if id_ in sizes else options.first[site]
    return frozen(today, np.int32)


def is_todays(scenario: ScenarioData) -> Array:
    """Return which options are taken today."""
    return todays_options(scenario)[scenario.options.site] == np.arange(len(scenario.options))


def periods_in_a_year(scenario: ScenarioData) -> float:
    """Return n, which is 1 if no period is named."""
    return DAYS_IN["year"] / DAYS_IN[scenario.parameters["period"] or "year"]


def discount_factors(scenario: ScenarioData) -> Array:
    """Return what 1 is worth today, if it is paid after 0, 1, 2… years."""
    given = scenario.parameters
    return (1 + given["discount_rate"] / 100) ** -np.arange(given["horizon"] + 1.0)


@per_scenario
def present_values(scenario: ScenarioData) -> Array:
    """Return what 1 for each period is worth today, if it is paid for 0, 1, 2… years."""
    factors = discount_factors(scenario)[1:]
    return frozen(periods_in_a_year(scenario) * np.append(0, factors.cumsum()))


def annuity(scenario: ScenarioData) -> float:
    """Return what 1 for each period of the horizon is worth today."""
    return float(present_values(scenario)[-1])


def opening_costs(scenario: ScenarioData) -> Array:
    """Return what it costs to take each option. Today's costs nothing."""
    return np.where(is_todays(scenario), 0.0, scenario.option_values("opening_cost"))


def exit_costs(scenario: ScenarioData) -> Array:
    """Return what it costs at once to close each site; 0 if it is not open today."""
    return np.where(todays_options(scenario) != NO_OPTION, scenario.values("closing_cost"), 0.0)


def todays_rents(scenario: ScenarioData) -> Array:
    """Return each site's fixed cost today, which a lease goes on owing."""
    today = todays_options(scenario)
    return np.where(today != NO_OPTION, scenario.option_values("fixed_cost")[today], 0.0)


def closing_costs(scenario: ScenarioData) -> Array:
    """Return the present value of closing each site, with its lease within the horizon."""
    years = np.minimum(scenario.values("lease_years"), scenario.parameters["horizon"]).astype(int)
    return exit_costs(scenario) + todays_rents(scenario) * present_values(scenario)[years]


def one_off_costs(scenario: ScenarioData, is_open: Array, options: Array) -> Array:
    """Return the present value of each site's change."""
    return np.where(is_open, opening_costs(scenario)[options], closing_costs(scenario))


def changed(scenario: ScenarioData, is_open: Array, options: Array) -> Array:
    """Return which sites are not as they are today."""
    return np.where(is_open, options, NO_OPTION) != todays_options(scenario)


def state_of(scenario: ScenarioData, option: int) -> str:
    """Return the id of an option's size, OPEN at a site without sizes, or CLOSED for NO_OPTION."""
    return CLOSED if option == NO_OPTION else scenario.options.sizes[option] or OPEN


def list_changes(scenario: ScenarioData, is_open: Array, options: Array) -> list[Change]:
    """Return the changes from today's network, in the order of the sites."""
    today, after = todays_options(scenario), np.where(is_open, options, NO_OPTION)
    return [
        Change(
            scenario.sites.ids[site],
            state_of(scenario, today[site]),
            state_of(scenario, after[site]),
        )
        for site in np.flatnonzero(changed(scenario, is_open, options))
    ]


def check_inputs(scenario: ScenarioData) -> None:
    """Raise InputError unless exactly today's DCs with sizes say which they have."""
    if not (named := scenario.sites.fact(EXISTING_SIZE)) and not scenario.has_sizes:
        return
    options, today, problems = scenario.options, set(scenario.todays_sites), []
    for site, id_ in enumerate(scenario.sites.ids):
        title, sizes = scenario.sites.titles[site], [options.sizes[at] for at in options.at(site)]
        if id_ in named and id_ not in today:
            problems.append(
                f'Site "{title}" has a size today (existing_size), but is not marked as existing.'
            )
        elif id_ in named:
            try:
                options.named(site, named[id_])
            except InputError as error:
                problems.append(f"{error} Mend its existing_size.")
        elif id_ in today and sizes[0]:
            problems.append(
                f'Site "{title}" is open today and has sizes, so it needs its size today '
                f"""(existing_size): one of {listed([f'"{size}"' for size in sizes])}."""
            )
    if problems:
        raise InputError(*problems)


def faults(scenario: ScenarioData, flows: Flows) -> list[str]:
    """Return the fault of a design that changes too many sites."""
    if (most := scenario.parameters["max_changes"]) is None:
        return []
    count = np.count_nonzero(changed(scenario, flows.is_open, flows.options))
    if count <= most:
        return []
    return [f"The design changes {counted(count, 'site')}; max_changes is {most}."]


def limits(scenario: ScenarioData) -> list[str]:
    """Name the limit on changes, if there is one."""
    most = scenario.parameters["max_changes"]
    return [] if most is None else [f"the limit of {counted(most, 'change')}"]


def idle_inputs(scenario: ScenarioData) -> list[str]:
    """Return what only a plan reads, and what lacks the one-off costs or today's network."""
    discounting = [] if scenario.has_one_off_costs else list(DISCOUNTING_KEYS)
    closing = [] if scenario.todays_sites else ["closing_cost", "lease_years"]
    return [*PLAN_KEYS, *discounting, *closing]


PARTS = (
    CostPart(
        key="one_off",
        label="One-off costs, spread",
        hint="the opening and closing costs, the leases and the horizon",
        cost=lambda scenario, flows: (
            one_off_costs(scenario, flows.is_open, flows.options).sum() / annuity(scenario)
        ),
        used=lambda scenario: scenario.has_one_off_costs,
        per_option=lambda scenario: opening_costs(scenario) / annuity(scenario),
        if_closed=lambda scenario: closing_costs(scenario) / annuity(scenario),
        shared=True,
    ),
)
