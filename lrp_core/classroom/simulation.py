"""Event simulation of one DC's stock, with a supplier whose modes really last.

Demand is a Poisson stream and spells are exponential. When stock runs out the DC orders, and at
once gets the share of the mode that the supplier is in. If nothing comes, each further demand is
lost and prompts another order.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lrp_core.classroom.stock_chain import StockPolicy
from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError
from lrp_core.model.result import Result
from lrp_core.model.stop import Stop
from lrp_core.model.terms.stock import Yield
from lrp_core.wording.numbers import significant

_WARM_UP, _MEASURED = 8, 40  # in lengths of the longer stock cycle
_MOST_EVENTS = 10_000  # in one replication
_TOLERANCE = 0.03  # a relative difference worth a warning


class Estimate(NamedTuple):
    """A simulated mean, with its confidence interval."""

    mean: float
    margin: float  # half the width of the 95% confidence interval

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.mean * factor, self.margin * factor)

    def differs_from(self, value: float) -> bool:
        """Return whether a value is clearly outside the confidence interval."""
        return abs(self.mean - value) > self.margin + _TOLERANCE * abs(value)


class Simulated(NamedTuple):
    low_share: Estimate  # of the orders
    orders: Estimate  # per period
    mean_stock: Estimate
    low_time: float  # the share of time spent in cycles that began in the low mode


def simulate(policy: StockPolicy, seed: int = 0, replications: int = 3000) -> Simulated:
    """Simulate independent replications side by side, each jumping from order to order.

    The jumps are exact: q units last a gamma time, and the mode after it follows the two-state
    chain. So the effort depends neither on the demand nor on how fast the modes switch.
    """
    if policy.mean_delivery <= 0 or policy.demand <= 0:
        raise InputError("There is nothing to simulate: no demand, or deliveries below one unit.")
    random, supply, (small, large) = np.random.default_rng(seed), policy.supply, policy.deliveries
    cycle = (small if supply.low_share == 1 else large) / policy.demand
    start, end = _WARM_UP * cycle, (_WARM_UP + _MEASURED) * cycle
    clock, low = np.zeros(replications), random.random(replications) < supply.low_share
    time, low_time, orders, low_orders, area = np.zeros((5, replications))
    for event in range(_MOST_EVENTS):
        if not len(live := np.flatnonzero(clock < end)):
            break
        was_low, now = low[live], clock[live]
        units = np.where(was_low, small, large)
        length, placed = random.gamma(np.maximum(units, 1), 1 / policy.demand), np.ones(len(live))
        low[live] = _mode_after(supply, was_low, length, random)
        if (empty := units == 0).any():
            # Cut at the edges of the window; the rest of an exponential spell is as good as new.
            edge = np.where(now < start, start, end)[empty] - now[empty]
            spell = random.exponential(supply.low_duration, len(edge))
            wait, recovered = np.minimum(spell, edge), spell < edge
            placed[empty] += random.poisson(policy.demand * wait)
            low[live[empty]] = _mode_after(supply, ~recovered, length[empty], random)
            length[empty] += wait
        counted = (now >= start) | (event > _MOST_EVENTS // 2)
        clock[live] += length
        time[live] += counted * length
        low_time[live] += counted * length * was_low
        orders[live] += counted * placed
        low_orders[live] += counted * placed * was_low
        area[live] += counted * length * (units + 1) / 2 * ~empty  # each level has an equal share
    return Simulated(
        low_share=ratio(low_orders, orders),
        orders=ratio(orders, time),
        mean_stock=ratio(area, time),
        low_time=ratio(low_time, time).mean,
    )


def _mode_after(supply: Yield, low: Array, elapsed: Array, random: np.random.Generator) -> Array:
    p1 = supply.low_share
    memory = np.exp(-elapsed / (p1 * supply.high_duration)) if 0 < p1 < 1 else 0.0
    return random.random(len(low)) < p1 + (low - p1) * memory


def ratio(top: Array, bottom: Array) -> Estimate:
    """Return the ratio estimator over the replications, with its confidence interval."""
    mean = top.sum() / bottom.sum()
    spread = (top - mean * bottom).std(ddof=1) / bottom.mean()
    return Estimate(float(mean), float(1.96 * spread / np.sqrt(len(top))))


class StockPath(NamedTuple):
    times: Array
    levels: Array  # from each time until the next
    low_spells: Array  # a row of start and end for each


def stock_path(
    policy: StockPolicy, periods: float, seed: int = 0, first_spell: float | None = None
) -> StockPath:
    """Return one history in full: every demand and every change of mode.

    Given `first_spell`, the first low spell begins at that time, and lasts its mean length.
    """
    random, supply = np.random.default_rng(seed), policy.supply
    times = np.append(
        0, np.sort(random.uniform(0, periods, random.poisson(policy.demand * periods)))
    )
    starts_low = random.random() < supply.low_share and first_spell is None
    means = (supply.high_duration, supply.low_duration)[:: -1 if starts_low else 1]
    changes = np.cumsum([0.0] if first_spell is None else [0.0, first_spell, supply.low_duration])
    while changes[-1] < periods:
        pairs = int(periods / sum(means)) + 2
        changes = np.append(
            changes, changes[-1] + np.cumsum(random.exponential(np.tile(means, pairs)))
        )
    is_low = (np.searchsorted(changes, times, side="right") % 2 == 1) == starts_low
    levels, demand = np.zeros(len(times)), 0
    while demand < len(times):
        units = policy.deliveries[0 if is_low[demand] else 1]
        cycle = levels[demand : demand + units]
        cycle[:] = units - np.arange(len(cycle))
        demand += max(units, 1)
    spells = np.column_stack([changes[:-1], changes[1:]])[0 if starts_low else 1 :: 2]
    return StockPath(times, levels, np.minimum(spells[spells[:, 0] < periods], periods))


@dataclass(frozen=True)
class DCCheck:
    """One DC's costs per period at the model's Q*, by eq. (3) and by simulation."""

    site: str
    ordering: float
    simulated_ordering: Estimate
    cycle_stock: float
    simulated_cycle_stock: Estimate
    nothing_arrives: bool = False  # in a low spell

    @property
    def parts(self) -> bool:
        """Return whether formula and simulation disagree."""
        ordering = self.simulated_ordering.differs_from(self.ordering)
        return ordering or self.simulated_cycle_stock.differs_from(self.cycle_stock)


def check_dcs(result: Result, seed: int = 0, stop: Stop | None = None) -> list[DCCheck]:
    """Return a check of each DC and product whose orders are at least one whole unit."""
    return list(_checks(result, seed, stop))


def spells_shorter_by(result: Result, stop: Stop | None = None) -> int | None:
    """Return the least power of ten that, dividing the spells, makes every DC agree."""
    for factor in (10**power for power in range(1, 8)):
        if not any(check.parts for check in _checks(result, 0, stop, factor)):
            return None if stop is not None and stop.is_set() else factor
    return None


def _checks(result: Result, seed: int, stop: Stop | None, shorter: int = 1) -> Iterator[DCCheck]:
    for product in result.evaluation.by_product:
        suffix = f" · {product}" if result.scenario.has_several_products else ""
        for check in _checks_of_one(result.of_product(product), seed, stop, shorter):
            yield replace(check, site=check.site + suffix)


def _checks_of_one(result: Result, seed: int, stop: Stop | None, shorter: int) -> Iterator[DCCheck]:
    scenario, inventory = result.scenario, result.evaluation.sourcing.inventory
    supply = inventory.supply
    for site, dc in zip(result.design.opened, result.dcs, strict=True):
        if stop is not None and stop.is_set():
            break
        own = Yield(
            low=supply.low[site],
            high=supply.high[site],
            low_duration=supply.low_duration[site] / shorter,
            high_duration=supply.high_duration[site] / shorter,
        )
        policy = StockPolicy(own, dc.order_quantity or 0, dc.demand)
        if not 0 < policy.mean_delivery < 1e12:
            continue
        run, order_cost, holding = (
            simulate(policy, seed),
            inventory.order_cost[site],
            inventory.holding_cost[site],
        )
        yield DCCheck(
            site=scenario.sites.labels[site],
            ordering=order_cost * policy.orders,
            simulated_ordering=run.orders.times(order_cost),
            cycle_stock=holding * policy.mean_stock,
            simulated_cycle_stock=run.mean_stock.times(holding),
            nothing_arrives=not policy.deliveries[0],
        )


def why_they_part(nothing_arrives: bool) -> str:
    """Return in words why formula and simulation disagree."""
    if nothing_arrives:
        return (
            "In a low spell not one unit arrives: the DC stands empty, and in the simulation every "
            "unit of demand prompts, and pays for, another order until the spell ends. The formula "
            "takes each order to meet a fresh draw of the mode, and counts no lost sales."
        )
    return (
        "The formula takes each order to meet a fresh draw of the supplier's mode. Here a short "
        "delivery often runs out before its low spell ends, so the next order meets the same spell."
    )


def ordering_costs(checks: Sequence[DCCheck]) -> tuple[float, float]:
    """Return all DCs' ordering cost by formula and, to three digits, by simulation."""
    simulated = sum(check.simulated_ordering.mean for check in checks)
    return sum(check.ordering for check in checks), significant(simulated, 3)
