"""One DC's stock, and what the paper's Markov chain (eqs. 1 to 3) says about it."""

import math
from dataclasses import dataclass

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.terms.stock import Yield


@dataclass(frozen=True)
class StockPolicy:
    """The policy of ordering `quantity` whenever stock runs out. Deliveries are whole units."""

    supply: Yield
    quantity: float
    demand: float

    @property
    def deliveries(self) -> tuple[int, int]:
        """Return Qa and Qb. The nudge keeps 29% of 100 from being rounded down to 28."""
        low, high = (
            share * self.quantity / 100 + 1e-9 for share in (self.supply.low, self.supply.high)
        )
        return math.floor(low), math.floor(high)

    @property
    def mean_delivery(self) -> float:
        low, high = self.deliveries
        return float(self.supply.low_share * low + (1 - self.supply.low_share) * high)

    @property
    def orders(self) -> float:
        return self.demand / self.mean_delivery

    @property
    def mean_stock(self) -> float:
        (low, high), p1 = self.deliveries, self.supply.low_share
        return float(p1 * low * (low + 1) + (1 - p1) * high * (high + 1)) / 2 / self.mean_delivery

    def level_shares(self, levels: Array) -> Array:
        """Return the share of time at each stock level, eqs. (1) and (2)."""
        low, high = self.deliveries
        reached = np.select(
            [levels < 1, levels <= low, levels <= high], [0, 1, 1 - self.supply.low_share], 0
        )
        return reached / self.mean_delivery
