"""Reserve stock against long shortages. Where they have no price, the service level sizes it.

That is the stationary law of a two-state fluid queue. Stock is measured in periods of the DC's
demand. docs/model.md derives the formulas.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.data import ScenarioData, per_scenario
from lrp_core.model.terms.shortages import Cover, has_shortage_price, pair_price, priced_cover
from lrp_core.model.terms.stock import Yield, pair_inventory
from lrp_core.model.terms.term import unit_cost_part


class Reserve(NamedTuple):
    """The reserve for a service level. Fields are numbers or arrays, like those of the yield."""

    target: Any
    mean: Any
    drain: Any  # d, in a low spell
    refill: Any  # c, in a high spell
    behind: Any  # P0: the share of time below the target, and so out of stock without a reserve
    out_of_stock: Any  # the share of time, with the reserve

    @property
    def spells_short(self) -> Any:
        """Return the share of low spells in which the reserve runs out."""
        return self.out_of_stock / np.where(self.behind > 0, self.behind, 1)


def reserve_for(supply: Yield, surge: Any, safety_factor: float) -> Reserve:
    """Return the reserve for a surge in per cent. Infinity is null, and holds no reserve."""
    risk = max(math.erfc(safety_factor / math.sqrt(2)) / 2, 1e-300)
    with np.errstate(all="ignore"):
        rate = (1 + np.asarray(surge) / 100) / supply.mean
        drain, refill = 1 - supply.low / 100 * rate, supply.high / 100 * rate - 1
        drains = (drain > 0) & (supply.low_duration > 0) & (supply.high_duration > 0)
        behind = np.where(drains, supply.low_share * (1 + drain / refill), 0.0)
        decay = 1 / (supply.low_duration * drain) - 1 / (supply.high_duration * refill)
        target = np.where(behind > risk, np.log(behind / risk) / decay, 0.0)
        mean = np.where(behind > risk, target - (behind - risk) / decay, 0.0)
    return Reserve(
        target=target,
        mean=mean,
        drain=drain,
        refill=refill,
        behind=behind,
        out_of_stock=np.minimum(behind, risk),
    )


def holds_reserve(scenario: ScenarioData) -> bool:
    """Return whether results state a reserve: a DC may catch up, or shortages have a price."""
    return scenario.uses("surge") or has_shortage_price(scenario)


@per_scenario
def pair_reserve(scenario: ScenarioData) -> Cover:
    """Return the reserve of each site (row) with each supplier (column).

    The one for a service level leaves nothing short, since demand waits for it.
    """
    supply, surge = pair_inventory(scenario).supply, scenario.pair_values("surge")
    reserve = reserve_for(supply, surge, scenario.parameters["safety_factor"])
    cover = Cover(reserve.target, reserve.mean, short_share=np.zeros(surge.shape))
    if not has_shortage_price(scenario):
        return cover
    return Cover(*np.where(np.isfinite(pair_price(scenario)), priced_cover(scenario), cover))


def _cost_per_unit(scenario: ScenarioData) -> Array:
    return pair_inventory(scenario).holding_cost * pair_reserve(scenario).mean


PARTS = (
    unit_cost_part(
        "reserve_stock",
        label="Reserve stock",
        hint="the holding cost, and that the spells are in the periods of demand",
        per_unit=_cost_per_unit,
        used=holds_reserve,
        zeroed_by="inventory_weight",
        by_supplier=True,
        normal_loads_only=True,
    ),
)
