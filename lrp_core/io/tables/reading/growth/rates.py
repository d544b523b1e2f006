"""Reads figures of growth as per cent a year, whether they are given as 3, 0.03, 1.03 or "3%"."""

import math
import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from lrp_core.io.tables.cells.grid import Cell, as_text
from lrp_core.io.tables.cells.numbers import read_number
from lrp_core.io.tables.reading.choices import ANSWER, NONE, UNIT_OF, flag_text
from lrp_core.io.tables.reading.language.growth_labels import (
    FACTOR,
    dated,
    is_growth,
    is_in_all,
    is_quantity,
    other_words,
    years_covered,
)
from lrp_core.io.tables.reading.language.units import read_unit, split_figure, unit_in_label
from lrp_core.io.tables.reading.log import Decision, Log, Severity, quoted_list
from lrp_core.model.arrays import Array
from lrp_core.wording.numbers import exact, significant

PERCENT, FRACTION, AS_FACTOR = "percent", "fraction", "factor"
_OPTIONS = {
    PERCENT: "Per cent",
    FRACTION: "Shares of one",
    AS_FACTOR: "Factors, as 1.03",
    NONE: "Leave it out",
}
_A_YEAR = "% a year"
_USUAL_SPAN = 5  # years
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
    own: str | None = None  # the name without the product or the year that it is for
    heading: str = ""  # of its sheet, which counts where the label is silent
    is_chosen: bool = False  # the user says that it is the growth
    is_by_year: bool = False

    @property
    def words(self) -> str:
        return self.name if self.own is None else self.own


def is_range(rest: str) -> bool:
    """Return whether what follows a number makes a range of it, as in "3-5%"."""
    return bool(re.match(r"%? ?(?:[-–]|to|bis) ?\d", rest))


def figures_in(cells: Sequence[Cell], mark: str) -> Array:
    """Return each cell's number without its unit, or NaN."""
    parts = {cell: split_figure(cell) for cell in {*cells}}
    parsed = {c: read_number(n).value(mark) for c, (n, unit) in parts.items() if not is_range(unit)}
    numbers = np.array([parsed.get(cell, np.nan) for cell in cells], float)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def yearly_rates(cells: Sequence[Cell], label: GrowthLabel, mark: str, log: Log) -> Array | None:
    """Return each cell's growth in % a year, or NaN. None if they are all left out."""
    answer = log.choices.answers.get(_question(label), "")
    units = " ".join(dict.fromkeys(split_figure(cell)[1] for cell in cells))
    said = [answer, label.marked, units, f"{label.words} {label.around}"]
    said += [] if label.is_by_year else [label.heading]
    covered = next(filter(None, map(years_covered, said)), None)
    if answer != NONE and not _is_a_rate(label, units, covered, log):
        return None
    numbers = figures_in(cells, mark)
    is_plain = ~np.isnan(numbers) & np.array(["%" not in as_text(cell) for cell in cells], bool)
    if (scale := _scale(numbers[is_plain], label, log)) == NONE:
        log.not_used(f'{label.where}: "{label.name}"')
        return None
    if scale != PERCENT:
        numbers[is_plain] = 100 * (numbers[is_plain] - (scale == AS_FACTOR))
    if (years := covered or 1) != 1:
        time = f"{years:g} years" if years > 1 else "a part of a year"
        log.note(
            f'{label.where}: "{label.name}" was taken to be for {time}, and compounded to a year.',
            Severity.MINOR if years_covered(answer) else Severity.SERIOUS,
            flag_text(ANSWER, _question(label), _A_YEAR),
        )
        with np.errstate(invalid="ignore", over="ignore"):
            yearly = 100 * ((1 + numbers / 100) ** (1 / years) - 1)
        numbers = np.where(numbers < -100, numbers, yearly.round(4))
    return np.array([n if math.isnan(n) else significant(n, 12) for n in numbers.tolist()])


def _is_a_rate(label: GrowthLabel, units: str, years: float | None, log: Log) -> bool:
    """Return whether the figures are a rate of the demand for a known time, or else say why not."""
    key, words, what = _question(label), label.words, f'{label.where}: "{label.name}"'
    is_told = bool(log.choices.answers.get(key) or label.marked)
    beside, options = f"{label.around} {units} {label.heading}", {_A_YEAR: "Per cent a year"}
    counts = is_quantity(words) or is_quantity(units) or is_quantity(beside, only_stated=True)
    others = [] if is_told or label.is_chosen else other_words(words)
    if counts and not is_told and "%" not in words + beside:
        why = "It is a quantity, and growth is read in per cent."
    elif others and is_growth(words):
        why = f"With {quoted_list(others, 3)}, it may not be the growth of demand in per cent."
    elif not (years or label.is_by_year) and is_in_all(f"{words} {beside}"):
        why, target = "It is a growth in all, and does not say over how many years.", dated(words)
        span = target.year - date.today().year if target else 0
        span = span if span > 1 else _USUAL_SPAN
        options = {f"% over {span} years": f"Per cent over {span} years"} | options
    else:
        others += other_words(label.heading) if is_growth(label.heading) else []
        others += [words] if dated(words) and not years else []
        if others and not is_told:
            text = f"{what} was taken as each year's growth of demand, despite"
            log.doubt(f"{text} {quoted_list(others, 3)}.", flag_text(ANSWER, key, NONE))
        return True
    log.used.add((ANSWER, key))
    options |= {NONE: _OPTIONS[NONE]}
    log.leave_out(
        what, Decision(f"Unit of {label.name}", options, NONE, remark=why, key=key, free="UNIT")
    )
    return False


def _question(label: GrowthLabel) -> str:
    return UNIT_OF + label.name.replace("=", " ")


def _scale(plain: Array, label: GrowthLabel, log: Log) -> str:
    """Return how the numbers without a sign for per cent are meant."""
    key, text = _question(label), f"{label.name} {label.words} {label.around}"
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
