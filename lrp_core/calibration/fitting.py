"""The tariff that best explains some invoices, by weighted least squares.

    invoice = max(minimum_charge, shipment_cost + β·load) + crossing

An invoice's variance is taken to grow in proportion to its expected size. Small shipments then
count, which matters for short lanes, and the fitted invoices still add up to the billed ones.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import TARIFF_KEYS
from lrp_core.wording.numbers import counted, significant

FEWEST_INVOICES, FEWEST_LANES = 20, 5
_RATE, _CHARGE, _MINIMUM = range(3)  # in the order of TARIFF_KEYS
_MOST_INVOICES = 100_000  # more would only take longer
_ROUNDS = 3  # of reweighting
# An outlier is this many times off the fit and, on a log scale, this many times as far off as
# four in five invoices are. The median would not do, since many may be exactly at the minimum.
_OUTLIER_FACTOR, _OUTLIER_SPREADS = 2.5, 6
_LEAST_T, _LEAST_T_OF_LANES = 4, 3  # a figure must be this many standard errors from 0
_LEAST_SLOPE = 0.02  # of the invoice against the distance, both on a log scale
_NEAR_THE_MINIMUM = 0.1
_ROUNDING = 0.99  # a minimum that lifts invoices by under 1% only explains their cents


class NoFreightError(InputError):
    """Raised for invoices that seem to be for something other than carriage."""


class Invoices(NamedTuple):
    """What is known of some shipments. An entry may be the mean of several."""

    units: Array
    load: Array  # φ × distance × units
    crossing: Array  # the part of the invoice that crossings explain
    billed: Array
    shipments: Array  # how many the entry stands for

    @property
    def net(self) -> Array:
        """Return what is left for the tariff to explain. It is kept above 0, for its logarithm."""
        return np.maximum(self.billed - self.crossing, 0.01 * self.billed)

    def only(self, rows: Array | slice) -> "Invoices":
        return Invoices(*(column[rows] for column in self))


class Fit(NamedTuple):
    """The fitted parameters, and which invoices were left out as outliers."""

    tariff: dict[str, float]
    outliers: Array


def fit_tariff(
    invoices: Invoices, lanes: int, held: Mapping[str, float], outliers: Array | None = None
) -> Fit:
    """Fit the parts of the tariff that are not `held`. Raise InputError if the invoices cannot.

    The outliers are found, unless they are given.
    """
    if invoices.shipments.sum() < FEWEST_INVOICES or lanes < FEWEST_LANES:
        raise InputError(
            f"There is too little history: {counted(invoices.shipments.sum(), 'usable invoice')} "
            f"on {counted(lanes, 'lane')}, where a fit needs {FEWEST_INVOICES} on {FEWEST_LANES}."
        )
    sample = slice(None, None, 1 + len(invoices.billed) // _MOST_INVOICES)
    if outliers is None:
        outliers = outliers_of(invoices, rough_tariff(invoices.only(sample)))
    kept = invoices.only(~outliers).only(sample)
    fixed = {TARIFF_KEYS.index(key): value for key, value in held.items()}
    tariff = _best_tariff(kept, fixed, robust=False)
    free = _best_tariff(kept, {}, robust=False) if fixed else tariff
    above = _before_minimum(free, kept) > free[_MINIMUM]
    _check_distance_counts(kept.only(above) if above.sum() >= FEWEST_INVOICES else kept)
    if tariff[_CHARGE] < 1e-3 * np.median(kept.billed):  # it is only noise
        tariff[_CHARGE] = 0
    rounded = {key: significant(value, 4) for key, value in zip(TARIFF_KEYS, tariff, strict=True)}
    return Fit({key: value for key, value in rounded.items() if key not in held}, outliers)


def rough_tariff(invoices: Invoices) -> Array:
    """Return a first tariff that outliers do not disturb, in the order of TARIFF_KEYS."""
    return _best_tariff(invoices, {}, robust=True)


def _before_minimum(tariff: Array, invoices: Invoices) -> Array:
    return tariff[_CHARGE] + tariff[_RATE] * invoices.load


def _expected(tariff: Array, invoices: Invoices) -> Array:
    carried = _before_minimum(tariff, invoices)
    return np.maximum(np.maximum(carried, tariff[_MINIMUM]) + invoices.crossing, 1e-300)


def _best_tariff(invoices: Invoices, fixed: Mapping[int, float], robust: bool) -> Array:
    """Return the best tariff. It has a minimum charge only if the invoices show one."""
    net = invoices.net
    start = np.array([np.median(net) / (np.median(invoices.load) or 1), np.median(net), 0]) / 2
    plain = _least_squares(invoices, start, {_MINIMUM: 0.0, **fixed}, robust)
    if _MINIMUM in fixed:
        return plain
    # The kink makes for local optima, so each start puts it elsewhere.
    starts = (
        [plain[_RATE], min(plain[_CHARGE], at) / 2, at] for at in np.quantile(net, (0.1, 0.4))
    )
    trials = [_least_squares(invoices, np.array(each), fixed, robust) for each in starts]
    errors = [_error(invoices, each, plain, robust) for each in (plain, *trials)]
    best = trials[int(np.argmin(errors[1:]))]
    at_minimum = _before_minimum(best, invoices) < _ROUNDING * best[_MINIMUM]
    better = (errors[0] - min(errors[1:])) * len(net) > _LEAST_T**2 * min(errors[1:])
    if not better or at_minimum.sum() < max(3, 0.01 * len(net)):
        return plain
    shown = np.median(np.abs(net[at_minimum] / best[_MINIMUM] - 1)) < _NEAR_THE_MINIMUM
    return best if shown else plain


def _least_squares(
    invoices: Invoices, start: Array, fixed: Mapping[int, float], robust: bool
) -> Array:
    """Return the nearest optimum from a start. A robust fit is of ratios, and shrugs off a few."""
    from scipy.optimize import least_squares  # it would slow every start

    tariff, free = start.copy(), [at for at in range(len(start)) if at not in fixed]
    tariff[list(fixed)] = list(fixed.values())
    money = float(np.median(invoices.billed))
    scale = np.array([money / (invoices.load.mean() or 1), money, money])[free]

    def residuals(values: Array, weight: Array) -> Array:
        tariff[free] = values * scale
        expected = _expected(tariff, invoices)
        return (
            np.log(expected / invoices.billed) if robust else weight * (expected - invoices.billed)
        )

    for _ in range((1 if robust else _ROUNDS) if free else 0):
        weight = weights_of(invoices, tariff) / np.sqrt(money)
        loss = {"loss": "cauchy", "f_scale": 0.2, "ftol": 1e-4} if robust else {"ftol": 1e-6}
        found = least_squares(
            residuals, tariff[free] / scale, bounds=(0, np.inf), args=(weight,), **loss
        )
        tariff[free] = found.x * scale
    return tariff


def weights_of(invoices: Invoices, tariff: Array) -> Array:
    """Return what each invoice's error is multiplied by."""
    floor = 0.05 * np.median(invoices.billed)  # a lane of no length must not decide the fit
    return np.sqrt(invoices.shipments / np.maximum(_expected(tariff, invoices), floor))


def _error(invoices: Invoices, tariff: Array, weighed_by: Array, robust: bool) -> float:
    expected = _expected(tariff, invoices)
    if robust:
        return float(np.log1p((np.log(expected / invoices.billed) / 0.2) ** 2).sum())
    return float(((weights_of(invoices, weighed_by) * (expected - invoices.billed)) ** 2).sum())


def outliers_of(invoices: Invoices, tariff: Array) -> Array:
    """Return the invoices that are far from a tariff, and far beyond the others' scatter."""
    off = np.abs(np.log(_expected(tariff, invoices) / invoices.billed))
    return off > max(np.log(_OUTLIER_FACTOR), _OUTLIER_SPREADS * np.quantile(off, 0.8))


def _check_distance_counts(invoices: Invoices) -> None:
    """Raise NoFreightError unless, for one size, the invoices rise with the distance.

    Lanes are compared, and not invoices, since one customer's goods may be dearer than another's.
    """
    distance = invoices.load / invoices.units
    net = invoices.net
    logs = np.log(np.column_stack([distance + (0.1 * distance.mean() or 1), net]))
    by_size = np.column_stack([np.ones(len(net)), np.log(invoices.units)])
    rest = logs - by_size @ np.linalg.lstsq(by_size, logs)[0]
    lane = np.unique(logs[:, 0].round(9), return_inverse=True)[1]
    x, y = (np.bincount(lane, column) / np.bincount(lane) for column in rest.T)
    x, y = x - x.mean(), y - y.mean()
    if len(x) < FEWEST_LANES or x.std() < 0.02:
        raise InputError("The lanes are too alike in length to tell what distance costs.")
    slope = x @ y / (x @ x)
    error = np.sqrt(((y - slope * x) ** 2).sum() / (len(x) - 2) / (x @ x))
    if slope < max(_LEAST_SLOPE, _LEAST_T_OF_LANES * error):
        raise NoFreightError(
            "The invoices do not rise with the distance. Check that they are for carriage, and "
            "not the value of the goods."
        )
