"""The years of a plan: each as a scenario, and what a change costs in each."""

from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.edits import without_changes
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.options import NO_OPTION
from lrp_core.model.inputs.parameters import DEFAULTS, EXISTING_SIZE, FIELDS, PLAN_KEYS
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms import changes
from lrp_core.wording.numbers import exact


class DatedChange(NamedTuple):
    """A site's one change, at the start of a year. A state is a size's id, OPEN or CLOSED."""

    id: str
    year: int
    before: str
    after: str


def year_weights(scenario: Scenario) -> Array:
    """Return what 1 for each period of each year is worth today."""
    return changes.periods_in_a_year(scenario) * changes.discount_factors(scenario)[1:]


def grown(scenario: Scenario, year: int) -> Scenario:
    """Return the scenario with this year's demand, and without what only a plan reads."""
    plain = scenario.inheriting(*PLAN_KEYS).with_parameters(
        **{key: DEFAULTS[key] for key in PLAN_KEYS}
    )
    if year == 1 or not (growth := scenario.values("growth")).any():
        return plain
    with np.errstate(over="ignore"):
        factors = scenario.values("demand_factor") * (1 + growth / 100) ** (year - 1)
    if not (factors <= (most := FIELDS["demand_factor"].maximum)).all():
        stream = int(np.argmin(factors <= most))
        raise InputError(
            f'Customer "{scenario.streams.titles[stream]}": growth of {exact(growth[stream])}% a '
            f"year makes the demand of year {year} more than {exact(most)} times as large. "
            "Lower the growth, or shorten the horizon."
        )
    return plain.with_stream_column("demand_factor", factors)


def in_year(scenario: Scenario, year: int) -> Scenario:
    """Return `grown` with a year's rules: the count of DCs and forced sites bind only the last."""
    own = grown(scenario, year)
    if year == scenario.parameters["horizon"]:
        return own
    return own.with_forced_sites().with_parameters(dc_count=None, min_dcs=None, max_dcs=None)


def year_scenario(scenario: Scenario, year: int) -> Scenario:
    """Return what one year costs and must keep, without one-off costs or a network today."""
    own = without_changes(in_year(scenario, year)).with_today([])
    return own.replacing(name=f"Year {year}", ledger=None)


def year_with_its_limit(scenario: Scenario, last_year: Scenario) -> Scenario:
    """Return the last year with any limit on changes. It differs from today by all the changes."""
    if (most := scenario.parameters["max_changes"]) is None:
        return last_year
    own = last_year.with_today(scenario.todays_sites, sizes=scenario.sites.fact(EXISTING_SIZE))
    return own.with_parameters(max_changes=most)


def change_payments(scenario: Scenario, sites: Array, options: Array) -> Array:
    """Return what is paid at once for these sites to take these options, or NO_OPTION to close."""
    closes = options == NO_OPTION
    return np.where(
        closes, changes.exit_costs(scenario)[sites], changes.opening_costs(scenario)[options]
    )


def leases_owed(scenario: Scenario, sites: Array, options: Array, years: Array) -> Array:
    """Return the rent for a period that each change (row) leaves owing in each year (column)."""
    each = np.arange(1, scenario.parameters["horizon"] + 1)
    owed = (years[:, None] <= each) & (each <= scenario.values("lease_years")[sites, None])
    return np.where(options == NO_OPTION, changes.todays_rents(scenario)[sites], 0)[:, None] * owed


def change_costs(scenario: Scenario, sites: Array, options: Array, years: Array) -> Array:
    """Return the present value of these sites taking these options at the start of these years."""
    at_once = (
        change_payments(scenario, sites, options) * changes.discount_factors(scenario)[years - 1]
    )
    return at_once + leases_owed(scenario, sites, options, years) @ year_weights(scenario)
