"""At how many DCs to stock a product, on a case small enough to follow by hand.

Equal towns lie along one road. The DCs stand already, so only freight and stock differ.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from lrp_core.io.scenario_file import scenario_from_dict
from lrp_core.model.arrays import Array
from lrp_core.model.design import Design
from lrp_core.model.evaluator import evaluate_design
from lrp_core.model.scenario import Scenario

TOWNS, KM_APART, PALLETS_EACH = 60, 20, 100  # 60 towns divide equally among 1 to 6 DCs
MOST_DCS = 6
HOLDING_RATE = 20  # per cent a year
ORDER_COST, LEAD_TIME, VARIANCE_RATIO, SAFETY_FACTOR = 100, 0.05, 4, 1.96


class StockingCosts(NamedTuple):
    """A product's costs in a year, if 1, 2, 3… DCs stock it."""

    freight: Array
    stock: Array

    @property
    def total(self) -> Array:
        return self.freight + self.stock

    @property
    def best_count(self) -> int:
        return int(self.total.argmin()) + 1


@cache
def stocking_costs(value: float, rate: float) -> StockingCosts:
    """Return the costs of a product with this value a pallet, at this rate a pallet and km."""
    scenario = _road().with_parameters(
        holding_cost=value * HOLDING_RATE / 100, transport_weight=rate
    )
    costs = [evaluate_design(scenario, _equal_shares(dcs + 1)).costs for dcs in range(MOST_DCS)]
    return StockingCosts(
        freight=np.array([each["outbound"] for each in costs]),
        stock=np.array([each["working_inventory"] + each["safety_stock"] for each in costs]),
    )


def _equal_shares(dcs: int) -> Design:
    """Return the design in which each DC stands in the middle of an equal stretch of the road."""
    towns = TOWNS // dcs
    assigned = np.arange(TOWNS) // towns * towns + towns // 2
    return Design(assigned, assigned)


@cache
def _road() -> Scenario:
    places = [{"id": str(town), "x": KM_APART * town, "y": 0} for town in range(TOWNS)]
    parameters = {
        "dc_count": None,
        "distance_unit": "km",
        "inventory_weight": 1,
        "low_yield": 100,
        "inbound_fixed_cost": 0,
        "inbound_unit_cost": 0,
        "order_cost": ORDER_COST,
        "lead_time": LEAD_TIME,
        "variance_ratio": VARIANCE_RATIO,
        "safety_factor": SAFETY_FACTOR,
    }
    customers = [place | {"demand": PALLETS_EACH} for place in places]
    return scenario_from_dict({"parameters": parameters, "customers": customers, "sites": places})
