"""One DC's choice between holding a reserve and going short."""

from typing import Any, NamedTuple

import numpy as np

from lrp_core.analysis.shortage_years import Reserves, simulate_reserves
from lrp_core.classroom.simulation import Estimate, ratio
from lrp_core.model.arrays import Array
from lrp_core.model.terms.shortages import (
    MOST_SPELLS,
    Cover,
    cheapest_cover,
    cover_at,
    drain_and_refill,
)
from lrp_core.model.terms.stock import Yield

_POINTS, _RUNS, _CYCLES = 120, 400, 200


class TradeOff(NamedTuple):
    """A DC whose shortages have a price."""

    supply: Yield
    demand: float
    surge: float
    holding_cost: float
    price: float

    @property
    def can_hold(self) -> bool:
        """Return whether a reserve is ever drawn on, and can be refilled."""
        return bool(self.at(1.0).target)

    @property
    def best(self) -> Cover:
        return cheapest_cover(self.supply, self.surge, self.holding_cost, self.price)

    @property
    def least_price(self) -> float:
        """Return the price from which a reserve pays: its first unit waits out each high spell."""
        return self.holding_cost * self.supply.high_duration

    def at(self, target: Any) -> Cover:
        return cover_at(self.supply, self.surge, target)

    def costs(self, cover: Cover) -> tuple[Any, Any]:
        """Return what the reserve costs in a period, and what the units short do."""
        return (
            self.demand * self.holding_cost * cover.mean,
            self.demand * self.price * cover.short_share,
        )

    def targets(self) -> Array:
        """Return targets from none to well past the best."""
        one_shortage = drain_and_refill(self.supply, self.surge)[0] * self.supply.low_duration
        most = np.clip(2 * self.best.target, 3 * one_shortage, MOST_SPELLS * one_shortage)
        return np.linspace(0, most, _POINTS)

    def simulated(self, target: float, seed: int = 0) -> tuple[Estimate, Estimate]:
        """Return the mean reserve in periods of demand, and the share of demand short."""
        low, high = self.supply.low_duration, self.supply.high_duration
        figures = low, high, *drain_and_refill(self.supply, self.surge), target
        length, random = _CYCLES * (low + high), np.random.default_rng(seed)
        reserves = Reserves(*(np.array([each], dtype=float) for each in figures))
        totals = simulate_reserves(reserves, np.eye(2)[:, None], (_RUNS, 1), length, random)
        held, short = (ratio(each, np.full(_RUNS, length)) for each in totals[:, 0].T)
        return held, short
