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
    """Return the part of `finite_unit_costs` that depends on the supplier."""
    return frozen(sum_per_unit(scenario, lambda part: part.by_supplier))


@per_scenario
def finite_unit_costs(scenario: ScenarioData) -> Array:
    """Return the cost of one unit through each site and supplier, as if all hauls were allowed."""
    at_sites = sum_per_unit(scenario, lambda part: not part.by_supplier)
    return frozen(supplier_unit_costs(scenario) + at_sites)


@per_scenario
def unit_costs(scenario: ScenarioData) -> Array:
    """Return the cost of one unit through each site (row) from each supplier (column).

    It is infinite where the haul is forbidden.
    """
    return frozen(np.where(sourcing.pairs(scenario).allowed, finite_unit_costs(scenario), np.inf))


@per_scenario
def least_unit_costs(scenario: ScenarioData) -> Array:
    """Return each site's cost per unit from its cheapest supplier; infinite if it has none."""
    return frozen(unit_costs(scenario).min(axis=1))


def lane_costs(scenario: ScenarioData, customers: Array, sites: Array) -> tuple[Array, Lanes]:
    """Return c_ij for a block of customers (rows) and sites (columns), and those lanes.

    c_ij is for the customer's whole demand: freight while the DC works, and the site's least cost
    per unit. It is finite everywhere. The lanes' `allowed` also respects pins and hauls.
    """
    lanes = freight.lanes(scenario, customers[:, None], sites[None, :])
    unit, allowed = least_unit_costs(scenario)[sites], lanes.allowed
    cost = lanes.billed * (lanes.rate * (1 - outages.down_shares(scenario)[sites]))
    cost += np.where(np.isfinite(unit), unit, 0)
    cost *= scenario.demand[customers, None]
    if np.isinf(unit).any():
        allowed = allowed & np.isfinite(unit)
    if scenario.customers.fact(SERVED_BY):
        pins = scenario.pins[customers, None]
        allowed = allowed & ((pins == UNPINNED) | (pins == sites))
    return cost, lanes._replace(allowed=allowed)
