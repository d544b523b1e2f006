"""Turns futures, or the years of a scenario, into a `StagedProblem`."""

from collections.abc import Sequence

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.years import change_costs, year_weights
from lrp_core.model.terms.changes import todays_options
from lrp_core.solvers.blocks.problem import CLOSED, BlockProblem
from lrp_core.solvers.stages.problem import StagedProblem


def for_futures(
    futures: Sequence[Scenario], stages: Sequence[BlockProblem], shares: Sequence[float]
) -> StagedProblem | None:
    """Return the problem in which each site has the same option in all stages."""
    site, option = _states(futures[0])
    paths = np.repeat(option[:, None], len(stages), axis=1)
    return _problem(futures, stages, np.array(shares), site, paths, np.zeros(len(site)))


def for_years(
    scenario: Scenario, years: Sequence[Scenario], stages: Sequence[BlockProblem]
) -> StagedProblem | None:
    """Return the problem in which each site changes at most once, at the start of a year."""
    today, each = todays_options(scenario), np.arange(1, len(years) + 1)
    sites, options = _states(scenario)
    stays = (options == today[sites])[:, None]
    in_time = each >= scenario.values("earliest_year")[sites, None]
    state, at = np.nonzero(np.where(stays, each == 1, in_time))
    site, option, year = sites[state], options[state], each[at]
    paths = np.where(each >= year[:, None], option[:, None], today[site, None])
    cost = np.where(stays[state, 0], 0, change_costs(scenario, site, option, year))
    return _problem(years, stages, year_weights(scenario), site, paths, cost)


def _states(scenario: Scenario) -> tuple[Array, Array]:
    """Return the sites and the options of all states, site after site. Closed is the first."""
    options, sites = scenario.options, np.arange(len(scenario.sites))
    return (
        np.insert(options.site, options.first, sites),
        np.insert(np.arange(len(options)), options.first, CLOSED),
    )


def _problem(
    scenarios: Sequence[Scenario],
    stages: Sequence[BlockProblem],
    weights: Array,
    site: Array,
    option: Array,
    cost: Array,
) -> StagedProblem | None:
    """Return the problem with the paths that every stage allows, or None if a site has none."""
    allowed = np.ones(len(site), dtype=bool)
    for own, stage in zip(option.T, stages, strict=True):
        status, first = stage.options.status, stage.first_option[:-1]
        must_open = np.logical_or.reduceat(
            ((status == FORCED_OPEN) | stage.options.required)[:-1], first
        )
        allowed &= np.where(own == CLOSED, ~must_open[site], status[own] != FORCED_CLOSED)
    if len(np.unique(site[allowed])) < stages[0].sites:
        return None
    site, option, cost = site[allowed], option[allowed], cost[allowed]
    least = np.minimum.reduceat(cost, np.unique(site, return_index=True)[1]).clip(max=0)
    return StagedProblem(
        stages=tuple(stages),
        weights=weights,
        site=site.astype(np.int32),
        option=np.ascontiguousarray(option, dtype=np.int32),
        cost=cost - least[site],
        offset=float(weights @ [stage.offset for stage in stages] - least.sum()),
        must_serve=np.array([each.volumes[each.must_serve].sum() for each in scenarios]),
    )
