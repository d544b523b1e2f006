"""Dropping customers: what it costs, and who must be served or is pinned to a site."""

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.inputs.data import UNPINNED, ScenarioData, per_scenario
from lrp_core.model.terms.term import CostPart, Flows, likewise
from lrp_core.wording.numbers import counted

PENALTY_KEYS = ("lost_sale_cost", "lost_margin")


@per_scenario
def unit_penalty(scenario: ScenarioData) -> Array:
    """Return the margin lost, or else β·u, for each customer; infinite if it has neither."""
    distance, margin = map(scenario.values, PENALTY_KEYS)
    weight = np.where(np.isinf(distance), 1, scenario.parameters["transport_weight"])
    return frozen(np.where(np.isfinite(margin), margin, weight * distance))


@per_scenario
def must_serve(scenario: ScenarioData) -> Array:
    """Return which customers may not be dropped."""
    return frozen(np.isinf(unit_penalty(scenario)) | (scenario.pins != UNPINNED), bool)


@per_scenario
def drop_cost(scenario: ScenarioData) -> Array:
    """Return what dropping each customer costs for a period; 0 if it must be served."""
    return frozen(np.where(must_serve(scenario), 0.0, unit_penalty(scenario)) * scenario.demand)


def penalties_in_use(scenario: ScenarioData) -> list[str]:
    """Return the keys of the penalties that count for some customer."""
    by_distance = np.isinf(scenario.values("lost_margin")) & ~must_serve(scenario)
    used = {"lost_margin": scenario.uses("lost_margin"), "lost_sale_cost": by_distance.any()}
    return [key for key in used if used[key]]


def faults(scenario: ScenarioData, flows: Flows) -> list[str]:
    """Return a sentence for customers that are wrongly dropped, and one for broken pins."""
    names, design, pins, found = scenario.streams.titles, flows.design, scenario.pins, []
    if len(dropped := np.flatnonzero(must_serve(scenario) & ~design.served)):
        others = likewise(scenario, dropped[1:])
        found.append(f'Customer "{names[dropped[0]]}" must be served.{others}')
    if len(moved := np.flatnonzero(design.served & (pins != UNPINNED) & (pins != design.assigned))):
        site = scenario.sites.titles[pins[moved[0]]]
        others = f" In all, {len(moved):,} pins are not kept." if len(moved) > 1 else ""
        found.append(f'Customer "{names[moved[0]]}" is pinned to "{site}".{others}')
    return found


def limits(scenario: ScenarioData) -> list[str]:
    """Name the pins, if there are any."""
    pins = np.count_nonzero(scenario.pins != UNPINNED)
    return [f"the {counted(pins, 'pin')}"] if pins else []


def idle_inputs(scenario: ScenarioData) -> list[str]:
    """Return the paper's penalty if every customer has a margin lost."""
    return ["lost_sale_cost"] if np.isfinite(scenario.values("lost_margin")).all() else []


PARTS = (
    CostPart(
        key="lost_sales",
        label="Lost sales",
        hint="the lost-sale penalty u, or the margin lost",
        cost=lambda scenario, flows: drop_cost(scenario)[~flows.design.served].sum(),
    ),
)
