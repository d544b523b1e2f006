"""Estimates a supplier's two modes from what it delivered: a hidden Markov model.

Each day with orders gives the share that arrived. In either mode that share is normal about the
mode's yield, apart from a few strays, and the mode changes in continuous time. Times are in days.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.wording.numbers import counted, percent

FEWEST_DAYS, FEWEST_SPELLS = 20, 3
_LEAST_DEPTH = 0.05  # of an order; a smaller shortfall is no shortage
# A mode's least spread grows with the depth of the shortages. Else the best fit of deep ones could
# be "exactly in full" against "a little short", with the shortages themselves as strays.
_LEAST_SPREADS, _SPREADS_IN_DEPTH = (0.01, 0.06), 8
_PLAINLY_SHORT = 0.25  # of an order, on two days in a row
_STRAYS = (0.002, 0.02, 0.2)  # the least, the starting and the largest share of them
_STARTS = (0.1, 0.5, 0.9)  # quantiles of the short deliveries, each tried as the low yield
_MOST_ROUNDS, _SETTLED = 60, 1e-3
_LEAST_EVIDENCE = 4.0  # log-likelihood, above that of deliveries that are short at random
_GRID = 61
_TAIL = 0.025


class Interval(NamedTuple):
    """An estimate, and the range that holds the true value with a probability of 95%."""

    value: float
    least: float
    most: float


@dataclass(frozen=True, kw_only=True)
class YieldEstimate:
    """Yields in per cent, and mean lengths in days."""

    low_yield: Interval
    high_yield: Interval
    low_duration: Interval
    high_duration: Interval


class SpellFit(NamedTuple):
    """The shortages in a record, and its estimate or why it allows none."""

    spells: Array  # a row of start and end for each
    estimate: YieldEstimate | None = None
    refusal: str = ""
    steady_yield: float | None = None  # in per cent, where a long enough record has no shortage


class _Modes(NamedTuple):
    """A fit's state. Each array is for the low mode and then the high one."""

    likelihood: float  # its logarithm
    densities: Array  # of each day's share
    chances: Array  # that each day is in the mode
    lengths: Array


def fit_spells(days: Array, shares: Array) -> SpellFit:
    """Fit the two modes to the share delivered on each of some rising days."""
    none = np.empty((0, 2))
    if len(days) < FEWEST_DAYS:
        return SpellFit(
            none,
            refusal=f"The record is too short: it has orders on {counted(len(days), 'day')}, and "
            f"an estimate needs at least {FEWEST_DAYS}.",
        )
    usual, gaps = float(np.quantile(shares, 0.9)), np.diff(days).astype(float)
    mean = min(float(shares.mean()), 1)
    steady = SpellFit(
        none,
        refusal=f"No shortage shows in these {counted(int(np.ptp(days)) + 1, 'day')}: on average "
        f"{percent(mean)} of an order arrives. A rarer one can still come.",
        steady_yield=100 * mean or None,
    )
    without_spells = SpellFit(
        none,
        refusal="Short deliveries come singly, so their spells cannot be measured: either there "
        "are none, or they are shorter than the time between orders. On average "
        f"{percent(mean)} of an order arrives.",
    )
    if not len(short := shares[shares < usual - _LEAST_DEPTH]):
        return steady
    depth = usual - (deepest := _sustained_low(shares))
    spread = float(np.clip(depth / _SPREADS_IN_DEPTH, *_LEAST_SPREADS))
    starts = np.unique([*np.quantile(short, _STARTS), min(deepest, short.max())])
    fits = [_fitted(shares, gaps, low, usual, spread) for low in starts]
    modes = max(fits, key=lambda each: each.likelihood)
    low, high = (_mean_yield(shares, chances) for chances in modes.chances)
    spells = _spells(days, modes.chances[0] > 0.5)
    if not len(spells) or high.value - low.value < 100 * _LEAST_DEPTH:
        return steady if depth < _PLAINLY_SHORT else without_spells
    if len(spells) < FEWEST_SPELLS:
        return SpellFit(
            spells,
            refusal=f"The record is too short: it shows {counted(len(spells), 'shortage')}, and an "
            f"estimate needs at least {FEWEST_SPELLS}. Add earlier years if you have them.",
        )
    lengths = _mean_lengths(modes, gaps, len(spells))
    if lengths is None or lengths[0].value < np.median(gaps):
        return without_spells
    estimate = YieldEstimate(
        low_yield=low, high_yield=high, low_duration=lengths[0], high_duration=lengths[1]
    )
    return SpellFit(spells, estimate)


def _sustained_low(shares: Array) -> float:
    """Return the least share that two days in a row stay within, which one stray does not set."""
    return float(np.maximum(shares[:-1], shares[1:]).min())


def _fitted(shares: Array, gaps: Array, low: float, high: float, least_spread: float) -> _Modes:
    """Return the modes that expectation-maximisation reaches from these two yields."""
    means, spreads = np.array([[low], [high]]), np.full((2, 1), (high - low) / 4)
    strays, usual_gap = np.full((2, 1), _STRAYS[1]), float(np.median(gaps))
    lengths, before = usual_gap * np.array([4.0, 16.0]), -math.inf
    # A long pause in the orders says nothing about how long the modes last.
    observed = np.minimum(gaps, 10 * usual_gap).sum()
    for _ in range(_MOST_ROUNDS):
        normal = np.exp(-(((shares - means) / spreads) ** 2) / 2) / (spreads * math.sqrt(math.tau))
        densities = (1 - strays) * normal + strays
        likelihood, chances, changes = _forward_backward(densities, gaps, lengths)
        if abs(likelihood - before) < _SETTLED:
            break
        before, regular = likelihood, chances * (1 - strays / densities) + 1e-12
        weight = regular.sum(axis=1, keepdims=True)
        means = regular @ shares[:, None] / weight
        variances = (regular * (shares - means) ** 2).sum(axis=1, keepdims=True) / weight
        spreads = np.maximum(np.sqrt(variances), least_spread)
        in_mode = chances.sum(axis=1, keepdims=True) + 1e-9
        strays = np.clip(1 - weight / in_mode, _STRAYS[0], _STRAYS[2])
        lengths = observed * np.maximum(in_mode[:, 0], 1) / len(shares) / max(changes / 2, 0.5)
    order = np.argsort(means[:, 0])
    return _Modes(likelihood, densities[order], chances[order], lengths[order])


def _forward_backward(densities: Array, gaps: Array, lengths: Array) -> tuple[float, Array, float]:
    """Return the log-likelihood, each day's chances of the modes, and the changes expected."""
    low_share = float(lengths[0] / lengths.sum())
    memory = np.append(0, np.exp(-gaps * (1 / lengths).sum()))
    predicted, chance = np.empty(len(memory)), low_share
    filtered, total = np.empty((2, len(memory)))
    for day, (kept, low, high) in enumerate(zip(memory.tolist(), *densities.tolist(), strict=True)):
        predicted[day] = prior = low_share + (chance - low_share) * kept
        total[day] = either = prior * low + (1 - prior) * high
        filtered[day] = chance = prior * low / either
    # The chance that a day was low, given that the next one is low, or is high.
    stays = low_share + (1 - low_share) * memory[1:]
    if_low = filtered[:-1] * stays / predicted[1:]
    if_high = filtered[:-1] * (1 - stays) / (1 - predicted[1:])
    backwards = [chance]
    for low, high in zip(if_low[::-1].tolist(), if_high[::-1].tolist(), strict=True):
        backwards.append(high + (low - high) * backwards[-1])
    chances = np.clip(backwards[::-1], 0, 1)
    changes = chances[1:] @ (1 - if_low) + (1 - chances[1:]) @ if_high
    return float(np.log(total).sum()), np.array([chances, 1 - chances]), float(changes)


def _mean_yield(shares: Array, chances: Array) -> Interval:
    """Return the mean share that arrives in a mode, strays included, in per cent."""
    weights = (chances + 1e-12) / (chances + 1e-12).sum()
    mean = weights @ shares
    margin = 1.96 * math.sqrt(weights @ (shares - mean) ** 2 / max(chances.sum() - 2, 1))
    return Interval(*np.clip(100 * (mean + np.array([0, -margin, margin])), 0, 100).tolist())


def _spells(days: Array, is_low: Array) -> Array:
    """Return the runs of low days, each reaching halfway to the orders before and after it."""
    edges = np.concatenate([days[:1] - 0.5, (days[:-1] + days[1:]) / 2, days[-1:] + 0.5])
    return edges[np.flatnonzero(np.diff(is_low, prepend=False, append=False))].reshape(-1, 2)


def _mean_lengths(modes: _Modes, gaps: Array, spells: int) -> tuple[Interval, Interval] | None:
    """Return the likeliest λ1 and λ2 with their ranges, from the likelihood on a grid.

    That allows for spells which fell between two orders, or were cut off by the record's ends. It
    is None if one delivery tells too little about the next.
    """
    reach = 0.5 + min(2.5, 6 / math.sqrt(spells))
    logs = np.log(modes.lengths)[:, None] + np.linspace(-reach, reach, _GRID)
    low, high = np.exp(logs[0])[:, None], np.exp(logs[1])[None, :]
    low_share = low / (low + high)
    likelihood, chance = np.zeros(low_share.shape), low_share
    for gap, if_low, if_high in zip(np.append(0, gaps), *modes.densities, strict=True):
        prior = low_share + (chance - low_share) * np.exp(-gap / (low_share * high))
        either = prior * if_low + (1 - prior) * if_high
        chance = prior * if_low / either
        likelihood += np.log(either)
    shares = np.linspace(0, 1, 201)[:, None]
    at_random = np.log(shares * modes.densities[0] + (1 - shares) * modes.densities[1]).sum(axis=1)
    if likelihood.max() - at_random.max() < _LEAST_EVIDENCE:
        return None
    weights = np.exp(likelihood - likelihood.max())
    return _interval(logs[0], weights.sum(axis=1)), _interval(logs[1], weights.sum(axis=0))


def _interval(logs: Array, weights: Array) -> Interval:
    """Return the mode and the central 95% of a distribution on evenly spaced logarithms."""
    peak, step = int(np.clip(weights.argmax(), 1, len(logs) - 2)), logs[1] - logs[0]
    left, top, right = np.log(weights[peak - 1 : peak + 2] + 1e-300)
    shift = np.clip((right - left) / (2 * max(2 * top - left - right, 1e-9)), -1, 1)
    ends = np.interp([_TAIL, 1 - _TAIL], weights.cumsum() / weights.sum(), logs + step / 2)
    return Interval(*np.exp([logs[peak] + shift * step, *ends]).tolist())
