"""Reads figures of growth as per cent a year, whether they are given as 3, 0.03, 1.03 or "3%"."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_core.io.tables.cells.grid import Cell, as_text
from lrp_core.io.tables.cells.numbers import read_number
from lrp_core.io.tables.reading.choices import ANSWER, NONE, UNIT_OF, flag_text
from lrp_core.io.tables.reading.language.growth_labels import FACTOR, years_covered
from lrp_core.io.tables.reading.language.units import read_unit, split_figure, unit_in_label
from lrp_core.io.tables.reading.log import Decision, Log, Severity
from lrp_core.model.arrays import Array
from lrp_core.wording.numbers import exact, significant

PERCENT, FRACTION, AS_FACTOR = "percent", "fraction", "factor"
_OPTIONS = {
    PERCENT: "Per cent",
    FRACTION: "Shares of one",
    AS_FACTOR: "Factors, as 1.03",
    NONE: "Leave it out",
}
_SPELLED = {"%": PERCENT, "plain": PERCENT}
# Up to these, plain numbers are likelier shares of one: with a sign for per cent, and without.
_LARGEST_FRACTION = {True: 0.2, False: 0.5}
_FACTORS = (0.8, 1.25)


class GrowthLabel(NamedTuple):
    """What is said about some figures of growth, apart from their cells."""

    where: str
    name: str  # by which a question about their unit is answered
    around: str = ""  # a unit or a title that stands with the name
    marked: str = ""  # the unit that the user gives


def figures_in(cells: Sequence[Cell], mark: str) -> Array:
    """Return each cell's number without its unit, or NaN."""
    parsed = {cell: read_number(split_figure(cell)[0]).value(mark) for cell in {*cells}}
    numbers = np.array([parsed[cell] for cell in cells], float)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def yearly_rates(cells: Sequence[Cell], label: GrowthLabel, mark: str, log: Log) -> Array | None:
    """Return each cell's growth in % a year, or NaN. None if the user leaves them all out."""
    numbers = figures_in(cells, mark)
    is_plain = ~np.isnan(numbers) & np.array(["%" not in as_text(cell) for cell in cells], bool)
    if (scale := _scale(numbers[is_plain], label, log)) == NONE:
        log.not_used(f'{label.where}: "{label.name}"')
        return None
    if scale != PERCENT:
        numbers[is_plain] = 100 * (numbers[is_plain] - (scale == AS_FACTOR))
    own_units = (split_figure(cell)[1] for cell in cells)
    answer = log.choices.answers.get(_question(label), "")
    said = [answer, label.marked, next((unit for unit in own_units if years_covered(unit)), "")]
    years = next(filter(None, map(years_covered, (*said, f"{label.name} {label.around}"))), 1)
    if years != 1:
        time = f"{years:g} years" if years > 1 else "a part of a year"
        log.note(
            f'{label.where}: "{label.name}" was taken to be for {time}, and compounded to a year.',
            Severity.SERIOUS,
            flag_text(ANSWER, _question(label), "% a year"),
        )
        with np.errstate(invalid="ignore", over="ignore"):
            yearly = 100 * ((1 + numbers / 100) ** (1 / years) - 1)
        numbers = np.where(numbers < -100, numbers, yearly.round(4))
    return np.array([n if math.isnan(n) else significant(n, 12) for n in numbers.tolist()])


def _question(label: GrowthLabel) -> str:
    return UNIT_OF + label.name.replace("=", " ")


def _scale(plain: Array, label: GrowthLabel, log: Log) -> str:
    """Return how the numbers without a sign for per cent are meant."""
    key, text = _question(label), f"{label.name} {label.around}"
    guess = Decision(f"Unit of {label.name}", _OPTIONS, PERCENT, key=key, free="UNIT")
    if (answer := log.chosen(guess.flag, key)) is None and (scale := _named(label.marked)):
        return scale
    sizes, signed = np.abs(plain[plain != 0]), unit_in_label(text).share == "%"
    if answer is not None or not len(sizes):
        scale = _named(answer or PERCENT)
        if answer is not None:
            log.decide(guess if scale else guess._replace(free=""))
        return scale or PERCENT
    near_one = _FACTORS[0] <= plain.min() and plain.max() <= _FACTORS[1]
    if near_one and (FACTOR.within(text) or ((plain % 1).any() and not signed)):
        scale, example = AS_FACTOR, plain[np.abs(plain - 1).argmax()]
    elif sizes.max() < 1:
        scale = FRACTION if sizes.max() <= _LARGEST_FRACTION[signed] else PERCENT
        example = plain[np.abs(plain).argmax()]
    elif sizes.min() < _LARGEST_FRACTION[True] or (sizes.max() == 1 and not signed):
        scale, example = PERCENT, plain[plain != 0][sizes.argmin()]
    else:
        return PERCENT
    read = {PERCENT: example, FRACTION: 100 * example, AS_FACTOR: 100 * example - 100}[scale]
    remark = (
        f'{label.where}: in "{label.name}", {exact(example)} was read as a growth of '
        f"{exact(significant(read, 10))}%."
    )
    log.record(guess._replace(value=scale, severity=Severity.SERIOUS, remark=remark))
    return scale


def _named(unit: str) -> str:
    """Return the scale that the user's unit names, or ""."""
    first = unit.casefold().partition(" ")[0]
    return (
        first
        if first in _OPTIONS
        else _SPELLED.get(first) or _SPELLED.get(read_unit(unit).share, "")
    )
