"""Describes a column by its values alone."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from lrp_core.io.geocoding.regions import countries_named, states_named
from lrp_core.io.tables.cells.grid import Cell, as_text, is_error
from lrp_core.io.tables.cells.numbers import read_degrees, read_number
from lrp_core.io.tables.reading.language.cell_words import BLANKS, NO, NULL, YES
from lrp_core.io.tables.reading.language.dates import is_date, year_in
from lrp_core.io.tables.reading.language.unit_words import MONEY
from lrp_core.io.tables.reading.language.units import read_unit, split_figure
from lrp_core.model.arrays import Array

_SAMPLE = 400
_FEW = 12  # different values in a column of categories
_POINT = re.compile(
    r"[(\[]?-?\d+[.,]\d+°? ?[NS]? ?[;, ] ?-?\d+[.,]\d+°? ?[EW]?[)\]]?|POINT ?\(.*\)", re.I
)


class Profile:
    """Statistics of a sample spread over a column, ignoring blank and faulty cells."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self._all = cells
        self.cells = _informative(cells[:: 1 + len(cells) // _SAMPLE])
        if len(self.cells) < _FEW and len(cells) > _SAMPLE:
            self.cells = _informative(list(dict.fromkeys(cells))[:_SAMPLE])

    @cached_property
    def texts(self) -> list[str]:
        return [as_text(cell) for cell in self.cells]

    def share(self, fits: Callable[[str], object]) -> float:
        """Return the share of the sample that passes a test."""
        return sum(bool(fits(text)) for text in self.texts) / max(len(self.texts), 1)

    @cached_property
    def numbers(self) -> Array:
        figures = (split_figure(cell)[0] for cell in self.cells)
        values = np.array([read_number(f).value(".") if isinstance(f, str) else f for f in figures])
        return values[np.isfinite(values)]

    @cached_property
    def angles(self) -> Array:
        values = np.array([read_degrees(cell) for cell in self.cells])
        return values[np.isfinite(values)]

    @property
    def empty(self) -> bool:
        return not self.cells

    @cached_property
    def faulty(self) -> bool:
        return self.empty and any(map(is_error, self._all[:_SAMPLE]))

    @cached_property
    def numeric(self) -> bool:
        counted = [cell for cell in self.cells if not (isinstance(cell, str) and cell in NULL)]
        return self.faulty or 2 * len(self.numbers) >= max(len(counted), 1)

    @property
    def angular(self) -> bool:
        return 2 * len(self.angles) >= len(self.cells)

    @property
    def whole(self) -> bool:
        return not (self.numbers % 1).any()

    @cached_property
    def distinct(self) -> int:
        return len(set(self._all) - {""})

    @property
    def unique(self) -> bool:
        return self.distinct > 0.9 * len(self._all)

    @cached_property
    def categories(self) -> list[str]:
        """Return the different values if there are few, and else none."""
        if len(set(self.texts)) > _FEW or self.distinct > _FEW:
            return []
        return [as_text(cell) for cell in dict.fromkeys(self._all) if cell != ""]

    @property
    def yes_or_no(self) -> bool:
        return bool(self.categories) and all(text in YES or text in NO for text in self.categories)

    @cached_property
    def dates(self) -> bool:
        return any(map(is_date, self.texts[:9])) and self.share(is_date) > 0.8

    @cached_property
    def years(self) -> bool:
        return any(map(year_in, self.texts[:9])) and self.share(year_in) > 0.9

    @property
    def percent(self) -> bool:
        return self.share(lambda text: text.endswith("%")) > 0.5

    @property
    def shares(self) -> bool:
        """Return whether the numbers add up to one, or to a hundred."""
        return bool(np.isclose(self.numbers.sum(), (1, 100), rtol=0.03).any())

    @property
    def money(self) -> bool:
        units = (read_unit(split_figure(cell)[1]) for cell in self.cells[:20])
        return 2 * sum(MONEY in unit.terms for unit in units) > len(self.cells[:20])

    @cached_property
    def code(self) -> bool:
        """Return whether the numbers are identifiers.

        The signs are leading zeros, a running number, or long numbers that lie close together.
        """
        if any(re.fullmatch(r"0\d+", text) for text in self.texts):
            return True
        top = [as_text(cell) for cell in self._all[:_SAMPLE]]
        if len(top) < 3 or not all(text.isascii() and text.isdecimal() for text in top):
            return False
        numbers = np.array(top, dtype=float)
        close = numbers.min() > 10_000 and np.ptp(numbers) < 0.05 * numbers.min()
        running = (np.diff(numbers) == 1).all()
        return bool(running or (close and self.unique and (numbers % 10).any()))

    @property
    def points(self) -> bool:
        return self.share(_POINT.fullmatch) > 0.5

    @cached_property
    def states(self) -> bool:
        """Return whether most values are states of one country.

        It must be one country, because nearly any two letters are a state somewhere.
        """
        named = (states_named(text) for text in self.texts if len(text) > 1 and not self.numeric)
        countries = Counter(each for regions in named for each in {at.country for at in regions})
        return max(countries.values(), default=0) > 0.7 * len(self.texts)

    @cached_property
    def countries(self) -> bool:
        return not self.numeric and self.share(countries_named) > 0.7

    @property
    def abbreviated(self) -> bool:
        return self.share(lambda text: len(text) <= 3) > 0.9


def _informative(cells: Sequence[Cell]) -> list[Cell]:
    blanks = BLANKS - {"x"}
    return [c for c in cells if isinstance(c, float) or not (c.casefold() in blanks or is_error(c))]
