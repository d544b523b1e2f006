"""Each product's freight factor φ, fitted together with the rate and the charges.

    invoice = max(minimum_charge, shipment_cost + β·Σφ·load) + Σφ·crossing + extra

Invoices only tell the factors apart up to a common scale, so some product keeps its own.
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
from lrp_core.model.inputs.parameters import TARIFF_KEYS
from lrp_core.wording.numbers import significant

_MOST_INVOICES = 100_000
_LEAST_T = 3  # a factor must be this many standard errors from the one that it would inherit
_SMALLEST = 0.01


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
    invoices: Invoices, mix: Mix, lanes: int, held: Mapping[str, float], free: Array
) -> tuple[Fit, Array]:
    """Return the tariff, and what the factor of each product that is `free` is multiplied by.

    Products with few invoices keep theirs. If all others are free, so does the one with most load.
    """
    changes, is_known = (
        np.ones(len(free)),
        np.bincount(mix.product, None, len(free)) >= FEWEST_INVOICES,
    )
    is_anchored, free = (is_known & ~free).any(), is_known & free
    if not is_anchored:
        free[np.where(free, np.bincount(mix.product, mix.load, len(free)), -1).argmax()] = False
    if not free.any():
        return fit_tariff(invoices, lanes, held), changes
    sample = np.arange(len(invoices.billed)) % (1 + len(invoices.billed) // _MOST_INVOICES) == 0
    start = np.append(rough_tariff(some := invoices.only(sample)), changes)
    values = _solve(some, mix.only(sample), start, np.array([True] * 3 + [*free]), robust=True)[0]
    changes = values[3:]
    # An invoice that either fit explains stays, so that products never cost the ledger any.
    outliers = outliers_of(invoices, start[:3]) & outliers_of(
        mix.applied(invoices, changes), values[:3]
    )
    some, own = invoices.only(sample & ~outliers), mix.only(sample & ~outliers)
    while True:
        fit = fit_tariff(mix.applied(invoices, changes), lanes, held, outliers)
        if not free.any():
            return fit, changes
        tariff = {**held, **fit.tariff}
        values = np.array([*(tariff[key] for key in TARIFF_KEYS), *changes])
        moving = np.array([*(key not in held for key in TARIFF_KEYS), *free])
        for _ in range(2):  # the weights follow the fit
            values, errors = _solve(some, own, values, moving, robust=False)
        changes = np.array([significant(change, 3) for change in values[3:]])
        if not (chance := free & ~(np.abs(values[3:] - 1) > _LEAST_T * errors[3:])).any():
            return fit_tariff(mix.applied(invoices, changes), lanes, held, outliers), changes
        free, changes = free & ~chance, np.where(chance, 1, changes)


def _solve(
    invoices: Invoices, mix: Mix, start: Array, moving: Array, robust: bool
) -> tuple[Array, Array]:
    """Return the rate, the two charges and the factors' changes, and their standard errors."""
    from scipy.optimize import least_squares  # it would slow every start

    count, values = len(invoices.billed), start.copy()
    moving = moving & (start > 0)
    cells = mix.invoice * (len(start) - 3) + mix.product
    load, crossing = (
        np.bincount(cells, column, count * (len(start) - 3)).reshape(count, -1)
        for column in (mix.load, mix.crossing)
    )
    weight = weights_of(mix.applied(invoices, start[3:]), start[:3])

    def priced(scaled: Array) -> tuple[Array, Array, Array]:
        values[moving] = scaled * start[moving]
        loads = invoices.load + load @ (values[3:] - 1)
        above = values[1] + values[0] * loads >= values[2]
        carried = np.where(above, values[1] + values[0] * loads, values[2])
        expected = carried + invoices.crossing + crossing @ (values[3:] - 1)
        return np.maximum(expected, 1e-300), loads, above

    def residuals(scaled: Array) -> Array:
        expected = priced(scaled)[0]
        return (
            np.log(expected / invoices.billed) if robust else weight * (expected - invoices.billed)
        )

    def slopes(scaled: Array) -> Array:
        expected, loads, above = priced(scaled)
        of_factors = values[0] * above[:, None] * load + crossing
        every = np.column_stack([above * loads, above, ~above, of_factors])
        return every[:, moving] * start[moving] * (1 / expected if robust else weight)[:, None]

    loss = {"loss": "cauchy", "f_scale": 0.2, "ftol": 1e-4} if robust else {"ftol": 1e-7}
    least = np.where(np.arange(len(start)) < 3, 0, _SMALLEST / np.maximum(start, 2 * _SMALLEST))
    found = least_squares(residuals, np.ones(moving.sum()), slopes, (least[moving], np.inf), **loss)
    priced(found.x)
    information = found.jac.T @ found.jac
    # What the invoices say nothing of gets a huge error, and not none.
    information += 1e-12 * (information.trace() or 1) * np.eye(len(information))
    variance = max(np.mean(found.fun**2), 1e-8 * np.mean((weight * invoices.billed) ** 2))
    errors = np.full(len(start), np.inf)
    errors[moving] = start[moving] * np.sqrt(variance * np.linalg.inv(information).diagonal())
    return values, errors
