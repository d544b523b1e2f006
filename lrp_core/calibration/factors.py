"""Each product's freight factor φ, fitted together with the rate and the charges.

    invoice = max(minimum_charge, shipment_cost + β·Σφ·load) + Σφ·crossing + extra

Invoices only tell the factors apart up to a common scale, so some product keeps its own.
While they are fitted, all that is stated is free too, even the level of the crossings. Otherwise an
error in a stated figure would move every factor but that product's.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lrp_core.calibration.fitting import (
    FEWEST_INVOICES,
    Fit,
    Invoices,
    fit_tariff,
    outliers_of,
    rough_tariff,
    weights_of,
)
from lrp_core.model.arrays import Array
from lrp_core.wording.numbers import significant

_MOST_INVOICES = 100_000
_LEAST_T = 3  # a factor must be this many standard errors from the one that it would inherit
_SMALLEST = 0.01
_ROUNDS = 2  # of reweighting
_TARIFF, _CROSSINGS, _FACTORS = slice(3), 3, slice(4, None)  # among the values that are fitted


class Mix(NamedTuple):
    """For each part of each invoice: its product, and what that product's factor multiplies."""

    invoice: Array
    product: Array
    load: Array
    crossing: Array

    def applied(self, invoices: Invoices, changes: Array) -> Invoices:
        """Return the invoices with each product's factor multiplied by its change."""
        added, count = changes[self.product] - 1, len(invoices.billed)
        return invoices._replace(
            load=invoices.load + np.bincount(self.invoice, added * self.load, count),
            crossing=invoices.crossing + np.bincount(self.invoice, added * self.crossing, count),
        )

    def only(self, kept: Array) -> "Mix":
        """Return the parts of the invoices that a mask keeps."""
        own = kept[self.invoice]
        return Mix((np.cumsum(kept) - 1)[self.invoice[own]], *(column[own] for column in self[1:]))


def fit_with_factors(
    invoices: Invoices, mix: Mix, lanes: int, held: Mapping[str, float], wanted: Array
) -> tuple[Fit, Array]:
    """Return the tariff, and what the factor of each product that is `wanted` is multiplied by.

    The product whose shipments hold most units keeps its factor, as do those with few invoices.
    """
    changes = np.ones(len(wanted))
    free = np.bincount(mix.product, minlength=len(wanted)) >= FEWEST_INVOICES
    units = np.bincount(mix.product, invoices.units[mix.invoice], len(free))
    free[np.where(free, units, -1).argmax()] = False
    if not (free & wanted).any():
        return fit_tariff(invoices, lanes, held), changes
    sample = np.arange(len(invoices.billed)) % (1 + len(invoices.billed) // _MOST_INVOICES) == 0
    rough = rough_tariff(some := invoices.only(sample))
    start = np.array([*rough, 1, *changes])
    values = _solve(some, mix.only(sample), start, free, robust=True)[0]
    # An invoice that either fit explains stays, so that products never cost the ledger any.
    outliers = outliers_of(invoices, rough)
    outliers &= outliers_of(mix.applied(invoices, values[_FACTORS]), values[_TARIFF])
    some, own = invoices.only(sample & ~outliers), mix.only(sample & ~outliers)
    while free.any():
        for _ in range(_ROUNDS):
            values, errors = _solve(some, own, values, free, robust=False)
        if not (chance := free & ~(np.abs(values[_FACTORS] - 1) > _LEAST_T * errors)).any():
            break
        free, values[_FACTORS] = free & ~chance, np.where(chance, 1, values[_FACTORS])
    changes[wanted] = [significant(change, 3) for change in values[_FACTORS][wanted]]
    return fit_tariff(mix.applied(invoices, changes), lanes, held, outliers), changes


def _solve(
    invoices: Invoices, mix: Mix, start: Array, free: Array, robust: bool
) -> tuple[Array, Array]:
    """Return the best values near a start, and the standard error of each product's change."""
    from scipy.optimize import least_squares  # it would slow every start

    count, values = len(invoices.billed), start.copy()
    cells = mix.invoice * len(free) + mix.product
    load, crossing = (
        np.bincount(cells, column, count * len(free)).reshape(count, -1)
        for column in (mix.load, mix.crossing)
    )
    other_load, other = invoices.load - load.sum(axis=1), invoices.crossing - crossing.sum(axis=1)
    moving = np.array([True, True, True, crossing.any(), *free]) & (start > 0)
    weight = weights_of(mix.applied(invoices, start[_FACTORS]), start[_TARIFF])

    def priced(scaled: Array) -> tuple[Array, Array]:
        """Return the expected invoices, and their slopes by the tariff's three parts."""
        values[moving] = scaled * start[moving]
        (rate, charge, least), loads = values[_TARIFF], other_load + load @ values[_FACTORS]
        above = charge + rate * loads >= least
        slopes = np.column_stack([above * loads, above, ~above])
        crossings = values[_CROSSINGS] * (crossing @ values[_FACTORS])
        return np.maximum(slopes @ values[_TARIFF] + crossings + other, 1e-300), slopes

    def residuals(scaled: Array) -> Array:
        expected, billed = priced(scaled)[0], invoices.billed
        return np.log(expected / billed) if robust else weight * (expected - billed)

    def jacobian(scaled: Array) -> Array:
        expected, slopes = priced(scaled)
        of_factors = values[0] * slopes[:, 1:2] * load + values[_CROSSINGS] * crossing
        every = np.column_stack([slopes, crossing @ values[_FACTORS], of_factors])
        return every[:, moving] * start[moving] * (1 / expected if robust else weight)[:, None]

    loss = {"loss": "cauchy", "f_scale": 0.2, "ftol": 1e-4} if robust else {"ftol": 1e-7}
    bounds = np.zeros(len(start))
    bounds[_FACTORS] = _SMALLEST / np.maximum(start[_FACTORS], 2 * _SMALLEST)
    ones = np.ones(moving.sum())
    found = least_squares(residuals, ones, jacobian, (bounds[moving], np.inf), **loss)
    priced(found.x)
    information = found.jac.T @ found.jac
    # What the invoices say nothing of gets a huge error, and not none.
    information += 1e-12 * (information.trace() or 1) * np.eye(len(information))
    variance = max(np.mean(found.fun**2), 1e-8 * np.mean((weight * invoices.billed) ** 2))
    errors = np.full(len(start), np.inf)
    errors[moving] = start[moving] * np.sqrt(variance * np.linalg.inv(information).diagonal())
    return values, errors[_FACTORS]
