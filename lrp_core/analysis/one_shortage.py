"""A design's reserves through one shortage of a supplier, and the recovery after it."""

from typing import NamedTuple

import numpy as np

from lrp_core.analysis.shortage_years import after_steady_rate, reserves_at
from lrp_core.analysis.stocks import Stocks
from lrp_core.model.arrays import Array
from lrp_core.model.evaluator import Evaluation

_POINTS = 200


class OneShortage(NamedTuple):
    """The units at a supplier's DCs from the start of a shortage until they have recovered."""

    length: float  # of the shortage, in periods
    times: Array
    stock: Array
    short: Array  # so far
    short_without_reserve: Array


def one_shortage(evaluation: Evaluation, supplier: int, share: float | None) -> OneShortage:
    """Follow a shortage that this share of all are shorter than; None is one of mean length.

    The reserves start as they stand on average when a shortage begins, which is not quite full.
    """
    stocks = Stocks(evaluation)
    rows = np.flatnonzero(stocks.source == supplier)
    reserves, volume = reserves_at(stocks, rows), stocks.demand[rows]
    cover, low = stocks.cover, reserves.low_duration
    # The stock that a mean shortage uses is the difference between the means of the two modes.
    cycle = low + reserves.high_duration
    used = reserves.drain * low - cover.short_share[rows] * cycle
    start = np.where(reserves.target > 0, cover.mean[rows] + used * low / cycle, 0)
    length = float(np.average(low, weights=volume) * (1 if share is None else -np.log1p(-share)))
    refilling = np.divide(reserves.target, reserves.refill, out=0 * low, where=reserves.target > 0)
    recovery = np.clip(1.1 * refilling.max(), length / 2, 4 * length)
    during, after = (np.linspace(0, span, _POINTS // 2)[:, None] for span in (length, recovery))
    falling, _, short = after_steady_rate(start, -reserves.drain, reserves.target, during)
    rising, _, later = after_steady_rate(falling[-1], reserves.refill, reserves.target, after)
    bare = reserves.drain * during
    return OneShortage(
        length=length,
        times=np.append(during, length + after),
        stock=np.vstack([falling, rising]) @ volume,
        short=np.vstack([short, short[-1] + later]) @ volume,
        short_without_reserve=np.vstack([bare, bare[-1] + later]) @ volume,
    )
