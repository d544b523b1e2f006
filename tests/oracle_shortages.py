"""Independent truth for shortages at a price: the formula as it is published, and simulations.

Nothing here uses lrp_core. Yields are fractions, and the surge is in per cent.
"""

import cmath
import random
from datetime import date, timedelta
from functools import cache

from numpy.polynomial.legendre import leggauss
from scipy.optimize import brentq

PRICES = ("shortage_cost", "standby_cost")
_NODES = [((x + 1) / 2, w / 2) for x, w in zip(*leggauss(12), strict=True)]


def rates(a, b, surge):
    return 1 - a, round(b * (1 + (surge or 0) / 100) - 1, 14)


def law(a, b, low, high, surge, target):
    """The mean reserve and the share lost. The target may be complex."""
    d, c = rates(a, b, surge)
    eta, w = 1 / (low * d) - 1 / (high * c), 1 / d + 1 / c
    e = cmath.exp(eta * target)
    if abs(eta * target) > 1:
        plain, weighted = (e - 1) / eta, (target * e - (e - 1) / eta) / eta
    else:
        plain, weighted = (
            target * sum(v * (x * target) ** n * cmath.exp(eta * x * target) for x, v in _NODES)
            for n in (0, 1)
        )
    z = low + high * e + w * plain
    return (target * high * e + w * weighted) / z, d * low / z


@cache
def best_reserve(a, b, low, high, surge, holding, price):
    """The target, the mean and the share lost, where the cost's slope changes its sign."""
    d, c = rates(a, b, surge)
    if c <= 0 or d == 0 or not (low and high):
        return 0.0, 0.0, (low * d + high * max(-c, 0)) / (low + high)

    def slope(target):  # by a complex step, which loses no digits
        mean, lost = law(a, b, low, high, surge, target + 1e-30j)
        return 1e30 * (holding * mean + price * lost).imag

    most = 10 * low * d
    # Where the cost is flat, rounding decides the slope.
    ladder = [most / 2**power for power in range(30, -1, -1)]
    rising = next((target for target in ladder if slope(target) > 0), None)
    target = 0 if slope(0) >= 0 else brentq(slope, 0, rising, xtol=1e-15) if rising else most
    return (target, *(each.real for each in law(a, b, low, high, surge, target)))


def simulated_reserve(a, b, low, high, surge, target, cycles=60_000):
    """The mean reserve and the share lost, from one long history."""
    draw, (d, c) = random.Random(1), rates(a, b, surge)
    stock, time, area, lost = target, 0.0, 0.0, 0.0
    for rate, mean in [(-d, low), (c, high)] * cycles:
        spell = draw.expovariate(1 / mean)
        moving = min(spell, (target - stock) / rate if rate > 0 else stock / -rate)
        area += (stock + rate * moving / 2) * moving + (stock + rate * moving) * (spell - moving)
        lost += max(-rate, 0) * (spell - moving)
        stock, time = stock + rate * moving, time + spell
    return area / time, lost / time


def purchase_orders(seed, a, b, low, high, years=6, gap=3, noise=0.05):
    """Dates with the quantities ordered and received, and the true spells in days."""
    draw, first, changes = random.Random(seed), date(2018, 1, 1), [-20.0 * (low + high)]
    while changes[-1] < 365 * years:
        changes.append(changes[-1] + draw.expovariate(1 / high))
        changes.append(changes[-1] + draw.expovariate(1 / low))
    spells = [spell for spell in zip(changes[1::2], changes[2::2], strict=True) if spell[1] > 0]
    rows, day = [], 0
    while day < 365 * years:
        is_low = any(start <= day < end for start, end in spells)
        share = draw.gauss(a, noise) if is_low else draw.gauss(b, noise / 3 * (b < 1))
        ordered = draw.randint(200, 900)
        rows.append((first + timedelta(day), ordered, round(max(share, 0) * ordered)))
        day += draw.randint(1, 2 * gap - 1)
    return rows, spells
