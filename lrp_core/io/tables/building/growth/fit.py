"""Fits one yearly rate of growth to the demand of several years."""

from collections.abc import Sequence

import numpy as np

from lrp_core.io.tables.reading.language.growth_labels import year_name
from lrp_core.io.tables.reading.log import Log
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.forecast import Forecast
from lrp_core.wording.numbers import amount, counted, exact_percent, listed, percent

_FAR_OFF = 0.1  # of a year's demand
_STEEP_FALL, _NOTABLE_SHARE = -25, 0.1  # % a year, and of the first year's demand
_LARGEST_FACTOR, _HALVINGS = 1e4, 60


def fitted_rates(amounts: Array, years: Sequence[int]) -> Array:
    """Return for each row the growth in % a year from its first column that has the same total.

    A year whose figure is NaN does not count. A row gets NaN if it starts at 0 or has no other.
    """
    first, later, steps = amounts[:, :1], amounts[:, 1:], np.subtract(years[1:], years[0])
    given, total = ~np.isnan(later), np.nansum(later, axis=1)
    low, high = np.zeros(len(first)), np.full(len(first), _LARGEST_FACTOR)
    with np.errstate(over="ignore", invalid="ignore"):
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            too_much = np.where(given, first * middle[:, None] ** steps, 0).sum(axis=1) > total
            low, high = np.where(too_much, low, middle), np.where(too_much, middle, high)
    return np.where((first[:, 0] > 0) & given.any(axis=1), (100 * low - 100).round(4) + 0.0, np.nan)


def forecast_of(
    amounts: Array, years: Sequence[int], rates: Array, names: Sequence[str]
) -> Forecast:
    """Return the yearly totals, and who has no rate. A missing figure counts as it was fitted."""
    steps = np.subtract(years, years[0])
    fitted = amounts[:, :1] * (1 + rates[:, None] / 100) ** steps
    totals = np.nansum(np.where(np.isnan(amounts), fitted, amounts), axis=0)
    lacking = np.where(amounts[:, 0] > 0, 0, np.nan_to_num(amounts[:, -1]))
    largest = np.argsort(-lacking, kind="stable")[:3].tolist()
    return Forecast(
        dict(zip((steps + 1).tolist(), totals.tolist(), strict=True)),
        float(lacking.sum()),
        {names[row]: float(lacking[row]) for row in largest if lacking[row]},
    )


def report_misfits(
    amounts: Array, years: Sequence[int], rates: Array, names: Sequence[str], where: str, log: Log
) -> None:
    """Warn of the rows that no constant rate describes, and of a steep fall."""
    falling = np.flatnonzero(rates <= _STEEP_FALL)
    if (lost := amounts[falling, 0].sum()) > _NOTABLE_SHARE * np.nansum(amounts[:, 0]):
        log.doubt(
            f"{where}: demand falls by {-_STEEP_FALL}% a year or more for "
            f"{listed([names[row] for row in falling.tolist()], 3)}, with "
            f"{percent(lost / np.nansum(amounts[:, 0]))} of all. Check that each year is whole."
        )
    if len(new := np.flatnonzero(~(amounts[:, 0] > 0) & (np.nansum(amounts, axis=1) > 0))):
        last = np.nansum(amounts[:, -1])
        share = percent(np.nansum(amounts[new, -1]) / last) if last else "none"
        log.doubt(
            f"{where}: no rate makes a demand grow from 0, so a plan lacks that of "
            f"{listed([names[row] for row in new.tolist()], 3)}, which is {share} of all in "
            f"{year_name(years[-1])}. Give them a small demand in {year_name(years[0])}."
        )
    fitted = amounts[:, :1] * (1 + rates[:, None] / 100) ** np.subtract(years, years[0])
    gaps = np.nan_to_num(np.abs(fitted - amounts))
    is_far = gaps > _FAR_OFF * np.fmax(amounts, amounts[:, :1])
    if is_far.any():
        row, year = divmod(int(np.argmax(gaps * is_far)), len(years))
        log.doubt(
            f"{where}: a constant rate misses a year's demand by over {exact_percent(_FAR_OFF)} in "
            f"{counted(is_far.any(axis=1).sum(), 'case')}. For {names[row]} it gives "
            f"{amount(fitted[row, year])} in {year_name(years[year])}, not "
            f"{amount(amounts[row, year])}."
        )
