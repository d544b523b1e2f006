"""What a design leaves out while shortages have no price, and which network suits which one."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_core.analysis.stocks import Stocks
from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.reserve import reserve_for
from lrp_core.model.terms.shortages import pair_price
from lrp_core.model.terms.stock import Yield
from lrp_core.wording.numbers import percent_below

USUAL_SURGE = 25
_LONG = 2  # order cycles
# Shortages that are worse by these factors, or better, are tried against today's.
_OTHER_SHORTAGES = {2: "twice as", 1 / 2: "half as", 1 / 4: "a quarter as", 1 / 10: "a tenth as"}
_WORTH_TELLING = 0.02  # of the cost of stock
_DEPTHS = (0, 15, 30, 45, 60, 75, 90)  # per cent of the high yield
_LENGTHS = (1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8)


class Exposure(NamedTuple):
    """The demand at risk where DCs hold no reserve and low spells outlast their order cycles."""

    spell: float  # in periods, weighted by volume
    cycles: float  # in one spell
    undelivered: float  # in one spell at each of them, beyond the stock that they hold
    fill_rate: float  # of all served demand


def has_no_price(scenario: Scenario) -> bool:
    """Return whether no site has a price for a unit short of any product, from any supplier."""
    return all(np.isinf(pair_price(part)).all() for part in scenario.by_product.values())


def exposure(evaluation: Evaluation) -> Exposure | None:
    """Return the demand that long shortages leave undelivered; None if there is hardly any.

    A DC orders at its long-run rate, so a low spell eats its stock, and then demand goes short.

    Spells are exponential, and the stock is taken to be back by the next one.
    """
    stocks = Stocks(evaluation)
    supply, volume = stocks.supply, stocks.demand
    orders = stocks.of_sites(lambda part: part.sourcing.inventory.orders(part.volume))
    safety_stock = stocks.of_sites(lambda part: part.sourcing.inventory.safety_stock(part.volume))
    uncounted = np.isinf(stocks.values("surge")) & np.isinf(stocks.own(pair_price))
    with np.errstate(all="ignore"):
        shortfall = (1 - supply.low / 100 / supply.mean) * volume * supply.low_duration
        stock = safety_stock + volume / orders / 2
        cycles = supply.low_duration * orders
        exposed = (cycles > _LONG) & (shortfall > 1e-9 * volume) & uncounted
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


def inversion_warning(evaluation: Evaluation) -> str:
    """Return the warning that a worse supplier would come out cheaper; empty if none would.

    The reserve for a service level lets a DC order in proportion to its supplier's mean shortfall,
    and charges nothing for what it leaves uncovered.
    """
    products, several = evaluation.scenario.products, evaluation.scenario.has_several_products
    for id_, part in evaluation.by_product.items():
        name = f" of {products.plain_titles_of([id_])[0]}" if products and several else ""
        if warning := _inversion_warning(part, name):
            return warning
    return ""


def _inversion_warning(evaluation: Evaluation, of_product: str) -> str:
    scenario = evaluation.scenario
    if not scenario.uses("surge"):
        return ""
    surge, inventory = evaluation.supply_values("surge"), evaluation.sourcing.inventory
    volume = evaluation.volume * (np.isfinite(surge) & np.isinf(evaluation.shortage_prices))
    if not volume.any():
        return ""

    def stock_costs(supply: Yield) -> Array:
        reserve = reserve_for(supply, surge, scenario.parameters["safety_factor"])
        costs = inventory.holding_cost * reserve.mean * volume
        costs += replace(inventory, supply=supply).working_cost(volume)
        return np.bincount(np.maximum(evaluation.sources, 0), costs)

    now, money = stock_costs(inventory.supply), scenario.wording.cost
    for factor, how_much in _OTHER_SHORTAGES.items():
        for how, supply in _scaled_shortages(inventory.supply, factor).items():
            with np.errstate(all="ignore"):  # a supplier that would never deliver has no cost
                other = stock_costs(supply)
            wrong_way = (now - other) * np.sign(factor - 1) > _WORTH_TELLING * now
            for at in np.flatnonzero(wrong_way):
                whose = f" of {scenario.suppliers.plain_titles[at]}" if scenario.suppliers else ""
                return (
                    "The reserve is sized by the service level, which here makes a worse supplier "
                    f"cheaper: with shortages{whose} {how_much} {how}, its reserve and cycle "
                    f"stock{of_product} would cost {money(other[at])}, against {money(now[at])} "
                    "now. With a cost for a unit short (shortage_cost), the reserve is sized by "
                    "money instead."
                )
    return ""


def _scaled_shortages(supply: Yield, factor: float) -> dict[str, Yield]:
    """Return the yields with shortages so many times as long, as frequent, and as deep."""
    short, cycle = supply.low_duration, supply.low_duration + supply.high_duration
    return {
        "long": replace(supply, low_duration=factor * short),
        "often": replace(
            supply,
            high_duration=np.where(
                cycle > factor * short, cycle / factor - short, supply.high_duration
            ),
        ),
        "deep": replace(
            supply, low=np.maximum(supply.high - factor * (supply.high - supply.low), 0)
        ),
    }


def shortage_grid(
    scenario: Scenario, supplier: int
) -> tuple[Scenario, dict[str, list[Value]], dict[str, float]]:
    """Return the scenario to sweep, the lengths and depths of shortage, and today's pair."""
    figures = [
        [each[:, at] for each in (own.low, own.high, own.low_duration, own.high_duration)]
        for product, part in scenario.by_product.items()
        for own in [part.sourcing.inventory.supply]
        for at in np.flatnonzero(scenario.suppliers_of(product) == supplier)
    ]
    if not figures:
        name = scenario.effective_suppliers.titles[supplier]
        raise InputError(f'No customer buys a product of "{name}". Choose another supplier.')
    low, high, length, between = np.median(figures, axis=(0, 2)).tolist()
    prefix = f"{scenario.suppliers.ids[supplier]}." if scenario.suppliers else ""
    base = scenario if prefix else scenario.inheriting("low_yield", "low_duration")
    depths = [round(depth * high / 100, 6) for depth in _DEPTHS]
    depths[int(np.argmin(np.abs(np.subtract(depths, low))))] = low
    typical = length or between / 8
    vary: dict[str, list[Value]] = {
        f"{prefix}low_duration": [typical * factor for factor in _LENGTHS],
        f"{prefix}low_yield": [*depths],
    }
    return base, vary, dict(zip(vary, (length, low), strict=True))
