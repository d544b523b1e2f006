"""Running DCs: how many open, what they cost, and how much they can hold."""

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.inputs.data import ScenarioData, per_scenario
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.model.terms.term import LIMIT_SLACK, CostPart, Flows, has_room, is_enough
from lrp_core.wording.numbers import counted, told_apart


def fixed_costs(scenario: ScenarioData) -> Array:
    """Return what each option costs for a period."""
    return scenario.option_values("fixed_cost")


def most_volumes(scenario: ScenarioData) -> Array:
    """Return the mean volume at which each option is full at the peak."""
    return scenario.option_values("capacity") / scenario.parameters["peak_factor"]


def least_volumes(scenario: ScenarioData) -> Array:
    """Return the volume that each option must handle."""
    return scenario.option_values("min_volume")


def workable(scenario: ScenarioData) -> Array:
    """Return which options have room for their own least volume."""
    return least_volumes(scenario) * (1 - LIMIT_SLACK) <= most_volumes(scenario) * (1 + LIMIT_SLACK)


def largest_volumes(scenario: ScenarioData) -> Array:
    """Return the most that each site can serve, at its largest size."""
    return scenario.options.most(np.where(workable(scenario), most_volumes(scenario), 0))


def option_title(scenario: ScenarioData, option: int) -> str:
    """Return a site's title in quotes, with the size if it has one."""
    site, size = scenario.options.site[option], scenario.options.sizes[option]
    return f'"{scenario.sites.titles[site]}"' + (f' at the size "{size}"' if size else "")


def dc_range(scenario: ScenarioData) -> tuple[int, int]:
    """Return the fewest and the most DCs that the parameters allow."""
    count, fewest, most = (scenario.parameters[key] for key in ("dc_count", "min_dcs", "max_dcs"))
    if count is not None:
        return count, count
    return fewest or 0, len(scenario.sites) if most is None else min(most, len(scenario.sites))


@per_scenario
def effective_status(scenario: ScenarioData) -> Array:
    """Return the sites' status, with those that customers are pinned to forced open as well."""
    pinned = np.isin(np.arange(len(scenario.sites)), scenario.pins) & (scenario.status == FREE)
    return frozen(np.where(pinned, FORCED_OPEN, scenario.status), np.int8)


def faults(scenario: ScenarioData, flows: Flows) -> list[str]:
    """Return how a design breaks the number of DCs, the forced sites and the limits on volume."""
    names, opened = scenario.sites.titles, flows.design.opened
    found, (fewest, most) = [], dc_range(scenario)
    if not fewest <= len(opened) <= most:
        if scenario.parameters["dc_count"] is not None:
            limit = f"dc_count is {most}"
        else:
            limit = f"min_dcs is {fewest}" if len(opened) < fewest else f"max_dcs is {most}"
        found.append(f"The design has {counted(len(opened), 'DC')}; {limit}.")
    for site in np.flatnonzero(
        scenario.status == np.where(flows.is_open, FORCED_CLOSED, FORCED_OPEN)
    ):
        found.append(
            f'Site "{names[site]}" is forced {"closed" if flows.is_open[site] else "open"}.'
        )
    return found + _volume_faults(scenario, flows)


def _volume_faults(scenario: ScenarioData, flows: Flows) -> list[str]:
    found, least = [], least_volumes(scenario)[flows.options]
    peak, capacity = scenario.parameters["peak_factor"], scenario.option_values("capacity")
    for site in np.flatnonzero(~has_room(flows.volume, most_volumes(scenario)[flows.options])):
        volume, limit = told_apart([peak * flows.volume[site], capacity[flows.options[site]]])
        found.append(
            f"DC {option_title(scenario, flows.options[site])} serves {volume}"
            f"{' at the peak' if peak > 1 else ''}, above its capacity of {limit}."
        )
    for site in np.flatnonzero(flows.is_open & ~is_enough(flows.volume, least)):
        volume, limit = told_apart([flows.volume[site], least[site]])
        found.append(
            f"DC {option_title(scenario, flows.options[site])} serves {volume}, "
            f"below its least volume (min_volume) of {limit}."
        )
    return found


def limits(scenario: ScenarioData) -> list[str]:
    """Name the capacities and the least volumes, if there are any."""
    at_peak = " at the peak" if scenario.uses("peak_factor") else ""
    named = {
        f"the capacities{at_peak}, each customer having a single DC": has_capacities(scenario),
        "the least volumes": least_volumes(scenario).any(),
    }
    return [name for name in named if named[name]]


def has_capacities(scenario: ScenarioData) -> bool:
    """Return whether any site or size has a capacity."""
    return bool(np.isfinite(scenario.option_values("capacity")).any())


def idle_inputs(scenario: ScenarioData) -> list[str]:
    """Return the peak factor if there is no capacity."""
    return [] if has_capacities(scenario) else ["peak_factor"]


def _handling(scenario: ScenarioData) -> Array:
    return scenario.option_values("handling_cost")


def _least_handling(scenario: ScenarioData) -> Array:
    return scenario.options.least(_handling(scenario))


PARTS = (
    CostPart(
        key="fixed",
        label="Running the DCs",
        hint="the fixed costs are for one period, and the {freight}",
        cost=lambda scenario, flows: fixed_costs(scenario)[flows.options[flows.is_open]].sum(),
        per_option=fixed_costs,
        shared=True,
        zeroed_by="fixed_cost",
    ),
    CostPart(
        key="handling",
        label="Handling at the DCs",
        hint="that the handling cost is for one unit",
        cost=lambda scenario, flows: (_handling(scenario)[flows.options] * flows.volume).sum(),
        used=lambda scenario: scenario.uses("handling_cost"),
        per_unit=lambda scenario: _least_handling(scenario)[:, None],
        per_unit_by_size=lambda scenario: (
            _handling(scenario) - _least_handling(scenario)[scenario.options.site]
        ),
        zeroed_by="handling_cost",
    ),
)
