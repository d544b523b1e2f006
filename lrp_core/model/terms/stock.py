"""Ordering policy and inventory cost of a DC whose supplier delivers a varying share."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Yield:
    """The supplier's two modes. Fields are numbers, or arrays with one entry a site."""

    low: Any  # a, in percent
    high: Any  # b, in percent
    low_duration: Any  # λ1
    high_duration: Any  # λ2

    @property
    def low_share(self) -> Any:
        """p1, the share of time in the low mode."""
        return self.low_duration / (self.low_duration + self.high_duration)

    @property
    def mean(self) -> Any:
        return self._moment(1)

    @property
    def mean_square(self) -> Any:
        return self._moment(2)

    @property
    def factor(self) -> Any:
        """How much dearer working inventory is than with a steady supplier."""
        return np.sqrt(self.mean_square) / self.mean

    def _moment(self, power: int) -> Any:
        low = self.low_duration * (self.low / 100) ** power
        high = self.high_duration * (self.high / 100) ** power
        return (low + high) / (self.low_duration + self.high_duration)


@dataclass(frozen=True)
class Inventory:
    """Everything about a site that, with the demand it serves, decides its stock."""

    supply: Yield
    order_cost: Any  # K = F + β·g
    holding_cost: Any  # θ·h
    safety_rate: Any  # z·sqrt(L·γ)

    def order_quantity(self, demand: Any) -> Any:
        """Q*. Not finite where holding stock is free."""
        with np.errstate(divide="ignore", invalid="ignore"):
            holding = self.holding_cost * self.supply.mean_square
            return np.sqrt(np.divide(2 * self.order_cost * demand, holding))

    def orders(self, demand: Any) -> Any:
        """Orders per period. Not finite where ordering or holding is free."""
        with np.errstate(divide="ignore", invalid="ignore"):
            quantity = np.where(self.holding_cost > 0, self.order_quantity(demand), np.nan)
            return np.where(demand > 0, demand / (self.supply.mean * quantity), 0.0)

    def safety_stock(self, demand: Any) -> Any:
        return self.safety_rate * np.sqrt(demand)

    def working_cost(self, demand: Any) -> Any:
        """Ordering and cycle-stock cost at Q*, eq. (6)."""
        return np.sqrt(2 * self.order_cost * self.holding_cost * demand) * self.supply.factor

    def working_cost_at(self, quantity: Any, demand: Any) -> Any:
        """Ordering and cycle-stock cost at any order quantity, eq. (4)."""
        ordering = self.order_cost * demand / quantity
        return (
            ordering + self.holding_cost * self.supply.mean_square * quantity / 2
        ) / self.supply.mean

    def safety_cost(self, demand: Any) -> Any:
        return self.holding_cost * self.safety_stock(demand)

    @property
    def pooling_rate(self) -> Any:
        """k of eq. (16): all inventory cost is k·sqrt(demand)."""
        return self.working_cost(1.0) + self.safety_cost(1.0)


def safety_factor_for(service_level: float) -> float:
    """z for a service level in percent."""
    return NormalDist().inv_cdf(service_level / 100)


def service_level_of(safety_factor: float) -> float:
    return 100 * NormalDist().cdf(safety_factor)
