"""Running DCs: how many open, what they cost, and how much they can hold."""

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.inputs.data import ScenarioData, per_scenario
from lrp_core.model.inputs.places import FORCED_CLOSED, FORCED_OPEN, FREE
from lrp_core.model.terms.term import CostPart, Flows, has_room, input_cost_part
from lrp_core.wording.numbers import counted, told_apart


def fixed_costs(scenario: ScenarioData) -> Array:
    """Return what each site costs for a period if it is open."""
    return scenario.values("fixed_cost")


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
    """Return how a design breaks the number of DCs, the forced sites and the capacities."""
    names, capacity, opened = (
        scenario.sites.titles,
        scenario.values("capacity"),
        flows.design.opened,
    )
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
    for site in np.flatnonzero(~has_room(flows.volume, capacity)):
        volume, limit = told_apart([flows.volume[site], capacity[site]])
        found.append(f'DC "{names[site]}" serves {volume}, above its capacity of {limit}.')
    return found


def limits(scenario: ScenarioData) -> list[str]:
    """Name the capacities, if there are any."""
    limited = np.isfinite(scenario.values("capacity")).any()
    return ["the capacities, each customer having a single DC"] if limited else []


PARTS = (
    CostPart(
        key="fixed",
        label="Running the DCs",
        hint="the fixed costs are for one period, and the {freight}",
        cost=lambda scenario, flows: fixed_costs(scenario)[flows.design.opened].sum(),
        per_site=fixed_costs,
        zeroed_by="fixed_cost",
    ),
    input_cost_part(
        "handling",
        "handling_cost",
        label="Handling at the DCs",
        hint="that the handling cost is for one unit",
    ),
)
