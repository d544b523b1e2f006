"""Shortages at a price: the reserve that costs least, and the demand that it leaves short.

This is the stationary law of a two-state fluid queue with a finite buffer. Stock is measured in
periods of the DC's demand. docs/shortages.md gives the formulas.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.data import ScenarioData, per_scenario
from lrp_core.model.inputs.parameters import SHORTAGE_PRICE_KEYS
from lrp_core.model.terms.stock import Yield, pair_inventory
from lrp_core.model.terms.term import unit_cost_part

MOST_SPELLS = 10  # the largest reserve outlasts so many mean shortages
_MOST_STEPS = 60  # of Newton's method, which needs about 20
_ROUNDING = 1e-12
_SMALL = 0.01  # below this, a series is more exact than the exponential


class Cover(NamedTuple):
    """A reserve, and what it leaves short. Fields are numbers or arrays, as in the yield."""

    target: Any
    mean: Any
    short_share: Any  # of the demand; it is lost, or bought from a standby source


def drain_and_refill(supply: Yield, surge: Any) -> tuple[Any, Any]:
    """Return d and c: how fast a reserve falls in a low spell, and rises in a high one.

    The surge is in per cent. Infinity is null, and counts as 0.
    """
    refill = supply.high / 100 * (1 + np.where(np.isinf(surge), 0, surge) / 100) - 1
    return 1 - supply.low / 100, np.where(np.abs(refill) < _ROUNDING, 0.0, refill)


def cover_at(supply: Yield, surge: Any, target: Any) -> Cover:
    """Return what a reserve with this target achieves. Where none can be kept, it is 0."""
    drain, refill = drain_and_refill(supply, surge)
    low, high = supply.low_duration, supply.high_duration
    bare = (low * drain + high * np.maximum(-refill, 0)) / (low + high)
    held = _can_hold(supply, drain, refill) & (target > 0)
    with np.errstate(all="ignore"):
        spells = np.divide(target, low * drain)
        exponent = _slack(supply, drain, refill) * spells
        first, second = _exponential_means(exponent)
        weight = 1 + spells * first  # Z over λ1 + λ2
        partly_full = np.divide(drain + refill, drain * refill) * target * (first - second)
        mean = target * (high * np.exp(exponent) + partly_full) / ((low + high) * weight)
        return Cover(
            target=np.where(held, target, 0.0),
            mean=np.where(held, mean, 0.0),
            short_share=np.where(held, bare / weight, bare),
        )


def cheapest_cover(supply: Yield, surge: Any, holding_cost: Any, price: Any) -> Cover:
    """Return the reserve with the least cost of holding it, plus the price of what is short.

    The cost's slope has the sign of a rising, convex function of the target. So Newton's method
    falls to the one minimum from above.
    """
    drain, refill = drain_and_refill(supply, surge)
    low, high = supply.low_duration, supply.high_duration
    with np.errstate(all="ignore"):
        wanted = (np.divide(price, holding_cost) - high) / (low + high)
        pays = _can_hold(supply, drain, refill) & (wanted > 0)
        wanted, slack = np.where(pays, wanted, 0), np.where(pays, _slack(supply, drain, refill), 0)
    spells = np.minimum(wanted, MOST_SPELLS)
    for _ in range(_MOST_STEPS):
        first, second = _exponential_means(slack * spells)
        step = np.maximum(spells + spells**2 * second - wanted, 0) / (1 + spells * first)
        spells = spells - step
        if (step <= _ROUNDING * spells).all():
            break
    return cover_at(supply, surge, spells * low * drain)


def has_shortage_price(scenario: ScenarioData) -> bool:
    """Return whether a unit short, or one from a standby source, is given a cost."""
    return any(map(scenario.uses, SHORTAGE_PRICE_KEYS))


@per_scenario
def pair_price(scenario: ScenarioData) -> Array:
    """Return p for each site (row) and supplier (column); infinite where there is none."""
    return np.minimum(*map(scenario.pair_values, SHORTAGE_PRICE_KEYS))


@per_scenario
def pair_on_standby(scenario: ScenarioData) -> Array:
    """Return which sites (rows) would buy what each supplier leaves short from a standby source."""
    standby = scenario.pair_values("standby_cost")
    return np.isfinite(standby) & (standby <= pair_price(scenario))


@per_scenario
def goes_short(scenario: ScenarioData) -> Array:
    """Return which sites (rows) would ever be short with each supplier, without a reserve."""
    supply = pair_inventory(scenario).supply
    return cover_at(supply, scenario.pair_values("surge"), 0.0).short_share > 0


def short_for_free(scenario: ScenarioData) -> Array:
    """Return which sites (rows) would go short with each supplier at no price."""
    return goes_short(scenario) & np.isinf(pair_price(scenario))


def charged_price(scenario: ScenarioData) -> Array:
    """Return p for each site (row) and supplier (column); 0 where there is none."""
    return np.nan_to_num(pair_price(scenario), posinf=0)


@per_scenario
def priced_cover(scenario: ScenarioData) -> Cover:
    """Return the cheapest cover of each site with each supplier; all 0 where there is no price."""
    inventory, priced = pair_inventory(scenario), np.isfinite(pair_price(scenario))
    cover = cheapest_cover(
        inventory.supply,
        scenario.pair_values("surge"),
        inventory.holding_cost,
        charged_price(scenario),
    )
    return cover._replace(short_share=np.where(priced, cover.short_share, 0.0))


def _can_hold(supply: Yield, drain: Any, refill: Any) -> Any:
    return (drain > 0) & (refill > 0) & (supply.low_duration > 0) & (supply.high_duration > 0)


def _slack(supply: Yield, drain: Any, refill: Any) -> Any:
    """Return η·λ1·d: the share of a mean high spell's refill that a mean low spell leaves over."""
    return 1 - np.divide(supply.low_duration * drain, supply.high_duration * refill)


def _exponential_means(x: Any) -> tuple[Any, Any]:
    """Return (eˣ − 1)/x and (eˣ − 1 − x)/x², also near 0, where drain and refill balance."""
    small = np.abs(x) < _SMALL
    near, far = np.where(small, x, 0), np.where(small, 1, x)
    series = sum(near**power / math.factorial(power + 2) for power in range(6))
    first = np.expm1(far) / far
    return np.where(small, 1 + near * series, first), np.where(small, series, (first - 1) / far)


PARTS = (
    unit_cost_part(
        "shortages",
        label="Shortages",
        hint="the cost of a unit short, and how much of the time the supplier is short",
        per_unit=lambda scenario: charged_price(scenario) * priced_cover(scenario).short_share,
        used=has_shortage_price,
        zeroed_by="shortage_cost",
        by_supplier=True,
        normal_loads_only=True,
    ),
)
