"""The model's costs as a solver needs them, summed over all terms.

A design costs its open sites' fixed costs, its lanes' costs, k·sqrt(volume) at each DC, and what
dropping and backups add. A new cost per unit appears in `unit_costs` and `lane_costs` by itself.
"""

from collections.abc import Callable

import numpy as np

from lrp_core.model.arrays import Array, frozen
from lrp_core.model.inputs.data import UNPINNED, ScenarioData, per_scenario
from lrp_core.model.inputs.parameters import SERVED_BY
from lrp_core.model.terms import freight, outages, sourcing
from lrp_core.model.terms.registry import parts_in_use
from lrp_core.model.terms.term import CostPart, Lanes


def sum_per_unit(scenario: ScenarioData, wanted: Callable[[CostPart], bool]) -> Array:
    """Return the sum of some costs per unit, for each site (row) and supplier (column)."""
    total = np.zeros((len(scenario.sites), len(scenario.effective_suppliers)))
    for part in parts_in_use(scenario):
        if part.per_unit is not None and wanted(part):
            total += part.per_unit(scenario)
    return total


@per_scenario
def supplier_unit_costs(scenario: ScenarioData) -> Array:
    """Return the costs per unit that depend on the supplier; infinite on a forbidden haul."""
    costs = sum_per_unit(scenario, lambda part: part.by_supplier)
    return frozen(np.where(sourcing.pairs(scenario).allowed, costs, np.inf))


@per_scenario
def site_unit_costs(scenario: ScenarioData) -> Array:
    """Return each site's costs per unit that are the same for every supplier."""
    return frozen(sum_per_unit(scenario, lambda part: not part.by_supplier)[:, 0])


def unit_costs(scenario: ScenarioData) -> Array:
    """Return the whole cost of one unit through each site (row) from each supplier (column).

    It is infinite where the haul is forbidden.
    """
    return supplier_unit_costs(scenario) + site_unit_costs(scenario)[:, None]


def size_unit_costs(scenario: ScenarioData) -> Array:
    """Return what one unit costs with each option, above its site's `unit_costs`."""
    return _sum_of(scenario, lambda part: part.per_unit_by_size, len(scenario.options))


def option_costs(scenario: ScenarioData) -> Array:
    """Return what each option costs for a period, whatever its volume."""
    return _sum_of(scenario, lambda part: part.per_option, len(scenario.options))


def closed_costs(scenario: ScenarioData) -> Array:
    """Return what each site costs for a period if it is closed. A sale makes it negative."""
    return _sum_of(scenario, lambda part: part.if_closed, len(scenario.sites))


def least_conceivable_cost(scenario: ScenarioData) -> float:
    """Return a cost that no design is below: 0, less what selling sites would bring."""
    sells = scenario.uses("closing_cost")
    return float(np.minimum(closed_costs(scenario), 0).sum()) if sells else 0.0


def _sum_of(
    scenario: ScenarioData,
    coefficient: Callable[[CostPart], Callable[[ScenarioData], Array] | None],
    length: int,
) -> Array:
    """Return the sum of one kind of coefficient, over the parts in use that have it."""
    functions = filter(None, map(coefficient, parts_in_use(scenario)))
    return sum((function(scenario) for function in functions), np.zeros(length))


def other_lane_costs(scenario: ScenarioData, customers: Array, lanes: Lanes) -> Array | float:
    """Return what one unit costs on these customers' lanes, besides its freight."""
    return sum(p.per_lane(scenario, customers, lanes) for p in parts_in_use(scenario) if p.per_lane)


def lane_costs(scenario: ScenarioData, customers: Array, sites: Array) -> tuple[Array, Lanes]:
    """Return c_ij for a block of customers (rows) and sites (columns), and those lanes.

    c_ij is for the customer's whole demand: freight while the DC works, the lane's other costs,
    and the site's least cost per unit. It is finite everywhere. The lanes' `allowed` also respects
    pins and hauls.
    """
    # A seed's search depends on the last digits of these costs, so the order of operations stays.
    lanes = freight.lanes(scenario, customers[:, None], sites[None, :])
    demand, allowed = scenario.demand[customers, None], lanes.allowed
    cost = lanes.billed * (1 - outages.down_shares(scenario)[sites])
    if _supply_costs_a_distance(scenario):
        cost += sourcing.pairs(scenario).inbound_length[sites, 0]
        cost *= lanes.rate * demand
    else:
        least = supplier_unit_costs(scenario)[sites].min(axis=1)
        allowed = allowed & np.isfinite(least)
        cost *= lanes.rate * demand
        cost += np.where(np.isfinite(least), least, 0) * demand
    if (at_sites := site_unit_costs(scenario)[sites]).any():
        cost += at_sites * demand
    if np.any(others := other_lane_costs(scenario, customers[:, None], lanes)):
        cost += others * demand
    if scenario.customers.fact(SERVED_BY):
        pins = scenario.pins[customers, None]
        allowed = allowed & ((pins == UNPINNED) | (pins == sites))
    return cost, lanes._replace(allowed=allowed)


def _supply_costs_a_distance(scenario: ScenarioData) -> bool:
    """Return whether supply costs only the paper's β·A, which can be billed with the lane."""
    parts = [part.key for part in parts_in_use(scenario) if part.by_supplier]
    return parts == ["inbound"] and not scenario.suppliers and freight.is_flat_rate(scenario)
