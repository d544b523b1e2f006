"""Simulating a design's reserves through many years of its suppliers' spells.

Stock changes at a steady rate between one change of mode and the next, so each is one exact step.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lrp_core.analysis.stocks import Stocks
from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError
from lrp_core.model.result import Result
from lrp_core.model.terms.changes import periods_in_a_year
from lrp_core.model.terms.shortages import drain_and_refill, pair_on_standby, pair_price

TYPICAL, BAD = 0.5, 0.95  # the share of years that cost no more
_WARM_UP_CYCLES = 60  # the largest reserve forgets its start in about ten
_USUAL_STEPS, _MOST_WARM_UP_STEPS, _MOST_STEPS_A_YEAR = 600, 5_000, 20_000
_MOST_YEARS, _FEWEST_RUNS, _MOST_RUNS = 50, 100, 1000  # years in a run; runs side by side
_WORK = 30_000_000  # steps of one DC in one run


class Year(NamedTuple):
    """What shortages do in one year."""

    cost: float  # of the reserves, and of the units short
    short: float  # units, with those that a standby source delivers
    fill_rate: float


@dataclass(frozen=True, eq=False)
class ShortageYears:
    """Simulated years, or periods if the scenario names none. Arrays are runs × years."""

    costs: Array
    short: Array
    lost: Array
    demand: float  # in a year
    formula: float  # the model's cost for a year

    @property
    def mean(self) -> Year:
        return self._year(self.costs.mean(), self.short.mean(), self.lost.mean())

    @property
    def margin(self) -> float:
        """Return half the width of the mean cost's 95% confidence interval."""
        of_runs = self.costs.mean(axis=1)
        return float(1.96 * of_runs.std(ddof=1) / np.sqrt(len(of_runs)))

    def quantile(self, share: float) -> Year:
        """Return the figures that this share of the years stays within, each by itself."""
        return self._year(*np.quantile([self.costs, self.short, self.lost], share, axis=(1, 2)))

    def _year(self, cost: float, short: float, lost: float) -> Year:
        return Year(float(cost), float(short), float(1 - lost / self.demand))


class Reserves(NamedTuple):
    """The reserves that one supplier feeds, in periods of demand. Each array has an entry each."""

    low_duration: Array
    high_duration: Array
    drain: Array
    refill: Array
    target: Array

    @property
    def switches(self) -> Array:
        """Return which of them see both modes."""
        return (self.low_duration > 0) & (self.high_duration > 0)

    @property
    def steps_a_period(self) -> float:
        """Return about how many changes of mode a period has."""
        low, high = self.low_duration[self.switches], self.high_duration[self.switches]
        if not len(low):
            return 0.0
        alike = not (np.ptp(low) or np.ptp(high))
        return float(2 / (low[0] + high[0]) if alike else 1 / low.min() + 1 / high.min())


def simulate_shortages(
    result: Result, seed: int = 0, *, product: str | None = None
) -> ShortageYears:
    """Simulate what shortages cost this design, or one of its products, year by year.

    A supplier's spells hit all its DCs and products together, and suppliers are independent. Raise
    InputError unless the shortages have a price.
    """
    stocks, year = Stocks(result.evaluation, product), periods_in_a_year(result.scenario)
    evaluation = result.evaluation if product is None else stocks.parts[product]
    if evaluation.fill_rate is None:
        raise InputError(
            "Shortages can be simulated once the design serves some demand, and each DC has a cost "
            "for a unit short (shortage_cost)."
        )
    priced = np.isfinite(stocks.own(pair_price))
    groups = [
        _distinct_reserves(stocks, np.flatnonzero(priced & (stocks.source == supplier)))
        for supplier in np.unique(stocks.source[priced])
    ]
    shape = _runs_and_years([reserves for reserves, _ in groups], year)
    random, totals = np.random.default_rng(seed), np.zeros((*shape, 3))
    for reserves, weights in groups:
        totals += simulate_reserves(reserves, weights, shape, year, random)
    return ShortageYears(
        costs=totals[:, :, 0],
        short=totals[:, :, 1],
        lost=totals[:, :, 2],
        demand=float(year * stocks.demand.sum()),
        formula=year * (evaluation.costs["reserve_stock"] + evaluation.costs["shortages"]),
    )


def reserves_at(stocks: Stocks, rows: Array) -> Reserves:
    """Return the reserves of some stocks."""
    supply = stocks.supply
    rates = drain_and_refill(supply, stocks.values("surge"))
    figures = supply.low_duration, supply.high_duration, *rates, stocks.cover.target
    return Reserves(*(each[rows] for each in figures))


def _distinct_reserves(stocks: Stocks, rows: Array) -> tuple[Reserves, Array]:
    """Return some stocks' different reserves, and their weights in cost, units short and lost."""
    kinds, kind = np.unique(np.transpose(reserves_at(stocks, rows)), axis=0, return_inverse=True)
    none, all_ = np.zeros(len(stocks.demand)), np.ones(len(stocks.demand))
    for_stock = [stocks.holding_cost, none, none]
    for_short = [stocks.own(pair_price), all_, ~stocks.own(pair_on_standby)]
    of_stocks = np.array([for_stock, for_short])[:, :, rows] * stocks.demand[rows]
    members = kind.ravel()[:, None] == np.arange(len(kinds))
    return Reserves(*kinds.T), (of_stocks @ members).transpose(0, 2, 1)


def _runs_and_years(groups: list[Reserves], year: float) -> tuple[int, int]:
    """Return how many runs of how many years take no more than a few seconds."""
    yearly = year * max((each.steps_a_period for each in groups), default=0)
    if yearly > _MOST_STEPS_A_YEAR:
        raise InputError(
            "The spells are too short to simulate. With thousands of them a year, every year is "
            "close to the mean."
        )
    years = int(np.clip(_USUAL_STEPS / (yearly or 1), 1, _MOST_YEARS))
    work = sum(
        len(each.target) * (years + (_warm_up(each) + years * year) * each.steps_a_period)
        for each in groups
    )
    return int(np.clip(_WORK / (work or 1), _FEWEST_RUNS, _MOST_RUNS)), years


def _warm_up(reserves: Reserves) -> float:
    """Return the time after which it no longer shows that the reserves started full."""
    cycles = (reserves.low_duration + reserves.high_duration)[reserves.target > 0]
    longest = _MOST_WARM_UP_STEPS / (reserves.steps_a_period or 1)
    return min(_WARM_UP_CYCLES * cycles.max(initial=0), longest)


def simulate_reserves(
    reserves: Reserves,
    weights: Array,
    shape: tuple[int, int],
    year: float,
    random: np.random.Generator,
) -> Array:
    """Return totals for each run and year, of which `shape` has the numbers.

    `weights` is 2 × reserves × totals: what stock held for a period adds to each total, and what
    stock short adds. One draw changes the modes of all reserves, so those with equal spells change
    together, and the others as nearly so as their own mean lengths allow.
    """
    (runs, years), low_spell, high_spell = shape, reserves.low_duration, reserves.high_duration
    recovery, failure = (
        np.divide(1, spell, out=np.zeros(len(spell)), where=reserves.switches)
        for spell in (low_spell, high_spell)
    )
    is_low = random.random((runs, 1)) < low_spell / (low_spell + high_spell)
    stock, run = np.tile(reserves.target, (runs, 1)), np.arange(runs)
    # Year 0 is the warm-up, and a run that has ended idles in the year after its last.
    totals = np.zeros((runs, years + 2, weights.shape[2]))
    this_year, time_left = np.zeros(runs, dtype=int), np.full(runs, _warm_up(reserves))
    while this_year.min() <= years:
        pace = (failure * ~is_low).max(axis=1) + (recovery * is_low).max(axis=1)
        with np.errstate(divide="ignore"):
            wait = random.exponential(size=runs) / pace
        # The rest of an exponential spell is as good as new, so it can be cut at the year's end.
        changes, length = wait < time_left, np.minimum(wait, time_left)
        rate = np.where(is_low, -reserves.drain, reserves.refill)
        stock, held, short = after_steady_rate(stock, rate, reserves.target, length[:, None])
        totals[run, this_year] += held @ weights[0] + short @ weights[1]
        draw = (random.random(runs) * pace)[:, None]
        is_low ^= (
            changes[:, None]
            & np.where(is_low, pace[:, None] - draw <= recovery, draw < failure)
            & reserves.switches
        )
        time_left = np.where(changes, time_left - length, year)
        this_year = np.minimum(this_year + ~changes, years + 1)
    return totals[:, 1:-1]


def after_steady_rate(
    stock: Array, rate: Array, target: Array, length: Array
) -> tuple[Array, Array, Array]:
    """Return the stock after some time at a steady rate, its integral, and what was short."""
    unbounded = stock + rate * length
    end = np.clip(unbounded, 0, target)
    moving = (end - stock) / np.where(rate == 0, 1, rate)
    return end, end * length + (stock - end) * moving / 2, np.maximum(-unbounded, 0)
