"""Suppliers as the kernels see them: for each site and supplier, a cost per unit and a k.

Lanes already hold each site's cheapest cost per unit, so only what a supplier adds is here.
"""

from dataclasses import dataclass

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.sourcing import LIMIT_SLACK
from lrp_core.solvers.jit.bundle import Bundle
from lrp_core.solvers.jit.compiled import FloatMatrix, Floats


@dataclass(frozen=True, eq=False)
class Supply(Bundle):
    """A row for each site, the dummy DC included, and a column for each supplier."""

    unit: FloatMatrix  # infinite on a forbidden lane
    rate: FloatMatrix
    draw: FloatMatrix  # on the supplier's limit, for each unit of demand
    limit: Floats  # infinite where it cannot bind


def least_unit_costs(scenario: Scenario) -> Array:
    """Infinite at a site that no supplier reaches."""
    return _unit_costs(scenario).min(axis=1)


def build_supply(scenario: Scenario) -> Supply:
    pairs, unit = scenario.sourcing, _unit_costs(scenario)
    unit[~pairs.allowed.any(axis=1), 0] = 0.0  # such a site has no lanes, but may be open
    limit = scenario.values("supply_limit") * (1 + LIMIT_SLACK * 0.99)
    limit[limit >= scenario.demand.sum() * pairs.ordered.max(axis=0)] = np.inf
    tables = unit - unit.min(axis=1, keepdims=True), pairs.inventory.pooling_rate, pairs.ordered
    unit, rate, draw = (
        np.ascontiguousarray(np.vstack([table, 0 * limit.clip(max=0)])) for table in tables
    )
    return Supply(unit, rate, draw, limit)


def usual_sources(supply: Supply, load: float) -> Array:
    """Each site's cheapest supplier at this load."""
    load = load or 1.0
    return (supply.unit * load + supply.rate * np.sqrt(load)).argmin(axis=1).astype(np.int32)


def _unit_costs(scenario: Scenario) -> Array:
    pairs = scenario.sourcing
    return np.where(pairs.allowed, pairs.unit_cost(scenario.parameters["transport_weight"]), np.inf)
