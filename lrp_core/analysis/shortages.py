"""What long shortages do to a design without a reserve, and which network suits which shortage."""

from typing import NamedTuple

import numpy as np

from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.scenario import Scenario
from lrp_core.wording.numbers import percent_below

USUAL_SURGE = 25
_LONG = 2  # order cycles
_DEPTHS = (0, 15, 30, 45, 60, 75, 90)  # per cent of the high yield
_LENGTHS = (1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8)


class Exposure(NamedTuple):
    """The demand at risk where DCs hold no reserve and low spells outlast their order cycles."""

    spell: float  # in periods, weighted by volume
    cycles: float  # in one spell
    undelivered: float  # in one spell at each of them, beyond the stock that they hold
    fill_rate: float  # of all served demand


def exposure(evaluation: Evaluation) -> Exposure | None:
    """Return the demand that long shortages leave undelivered; None if there is hardly any.

    A DC orders at its long-run rate, so a low spell eats its stock, and then demand goes short.

    Spells are exponential, and the stock is taken to be back by the next one.
    """
    inventory, volume = evaluation.sourcing.inventory, evaluation.volume
    supply, orders = inventory.supply, inventory.orders(volume)
    with np.errstate(all="ignore"):
        shortfall = (1 - supply.low / 100 / supply.mean) * volume * supply.low_duration
        stock = inventory.safety_stock(volume) + volume / orders / 2
        cycles = supply.low_duration * orders
        exposed = (cycles > _LONG) & (shortfall > 1e-9 * volume) & ~evaluation.sourcing.reserved
        undelivered = np.where(exposed, shortfall * np.exp(-stock / shortfall), 0)
    if undelivered.sum() < 1e-6 * volume.sum() or not exposed.any():
        return None
    missed = (undelivered / (supply.low_duration + supply.high_duration)).sum() / volume.sum()
    spell, cycles = (
        np.average(each[exposed], weights=volume[exposed]) for each in (supply.low_duration, cycles)
    )
    return Exposure(
        spell=float(spell),
        cycles=float(cycles),
        undelivered=float(undelivered.sum()),
        fill_rate=float(1 - missed),
    )


def exposure_warning(evaluation: Evaluation) -> str:
    """Return the warning about long shortages; empty where the paper's formula holds."""
    if (found := exposure(evaluation)) is None:
        return ""
    wording = evaluation.scenario.wording
    units = wording.quantity(found.undelivered) + ("" if wording.unit else " units")
    often = f", about {found.cycles:,.0f} order cycles" if np.isfinite(found.cycles) else ""
    return (
        f"A shortage lasts {wording.time(found.spell)}{often}, and the total leaves its "
        f"cost out. With no reserve stock, one leaves {units} undelivered, and the fill rate "
        f"is {percent_below(found.fill_rate)}."
    )


def shortage_grid(
    scenario: Scenario, supplier: int
) -> tuple[Scenario, dict[str, list[Value]], dict[str, float]]:
    """Return the scenario to sweep, the lengths and depths of shortage, and today's pair."""
    supply = scenario.sourcing.inventory.supply
    low, high, length = (
        float(np.median(each[:, supplier]))
        for each in (supply.low, supply.high, supply.low_duration)
    )
    prefix = f"{scenario.suppliers.ids[supplier]}." if scenario.suppliers else ""
    base = scenario if prefix else scenario.inheriting("low_yield", "low_duration")
    depths = [round(depth * high / 100, 6) for depth in _DEPTHS]
    depths[int(np.argmin(np.abs(np.subtract(depths, low))))] = low
    typical = length or float(np.median(supply.high_duration[:, supplier])) / 8
    vary: dict[str, list[Value]] = {
        f"{prefix}low_duration": [typical * factor for factor in _LENGTHS],
        f"{prefix}low_yield": [*depths],
    }
    return base, vary, dict(zip(vary, (length, low), strict=True))
