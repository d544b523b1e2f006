"""Suppliers as the kernels see them: for each site and supplier, a cost per unit and a k.

Lanes already hold each site's cheapest cost per unit, so only what a supplier adds is here.
"""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.coefficients import supplier_unit_costs
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.term import LIMIT_SLACK
from lrp_core.solvers.problem import Sources


def supply_limits(scenario: Scenario) -> Array:
    """Return each supplier's limit; infinite where all demand together could not reach it."""
    limit = scenario.values("supply_limit") * (1 + LIMIT_SLACK * 0.99)
    most = np.zeros(len(limit))
    for product, part in scenario.by_product.items():
        most[scenario.suppliers_of(product)] += part.demand.sum() * part.sourcing.ordered.max(
            axis=0
        )
    return np.where(limit >= most, np.inf, limit)


def most_supplied(sources: Sources, limits: Array) -> Array | float:
    """Return the most that each option's largest source can deliver."""
    if np.isinf(limits).all():
        return np.inf
    return np.where(np.isfinite(sources.unit[:-1]), limits / sources.draw[:-1], 0).max(axis=1)


def build_sources(scenario: Scenario, first_resource: int) -> Sources:
    """Return a source for each supplier, with resources numbered from `first_resource`."""
    pairs, unit = scenario.sourcing, supplier_unit_costs(scenario).copy()
    unit[~pairs.allowed.any(axis=1), 0] = 0.0  # such a site has no lanes, but may be open
    home = scenario.options.site

    def with_dummy(table: Array) -> Array:
        return np.ascontiguousarray(np.vstack([table[home], np.zeros(table.shape[1])]))

    return Sources(
        unit=with_dummy(unit - unit.min(axis=1, keepdims=True)),
        rate=with_dummy(pairs.inventory.pooling_rate),
        draw=with_dummy(pairs.ordered),
        resource=first_resource + np.arange(unit.shape[1], dtype=np.int32),
    )
