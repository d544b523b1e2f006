"""Reads the year from which a site may change as a year of the plan, also from a calendar year."""

from collections.abc import Sequence

from lrp_core.io.tables.cells.grid import Cell, as_text
from lrp_core.io.tables.reading.growth.first_year import FirstYear
from lrp_core.io.tables.reading.language.cell_words import BLANKS
from lrp_core.io.tables.reading.language.dates import days
from lrp_core.io.tables.reading.language.growth_labels import (
    FIRST_CALENDAR_YEAR,
    LAST_CALENDAR_YEAR,
    dated,
)
from lrp_core.io.tables.reading.language.words import Words
from lrp_core.model.inputs.parameters import EARLIEST_YEAR, PARAMETERS
from lrp_core.wording.numbers import clipped

OTHER_SUBJECT = "It may not be the first year in which a site can change."
_AT_ONCE = Words("now, today, immediately, immediate, existing, available, sofort, asap")


def faults_in(cells: Sequence[Cell]) -> dict[int, str]:
    """Return what is wrong with each cell that is neither a year nor blank, by its position."""
    texts = [as_text(cell) for cell in cells]
    years = _years_named(texts)
    rule = "the earliest year is a whole year of the plan, such as 2, or a calendar year"
    return {
        at: f'{rule}, not "{clipped(text)}".'
        for at, text in enumerate(texts)
        if text not in years and text.casefold() not in BLANKS
    }


def plan_years(
    cells: Sequence[Cell], source: str, first: FirstYear, is_chosen: bool
) -> list[Cell] | None:
    """Return the cells as years of the plan, or None if they are left out for want of year 1."""
    texts = [as_text(cell) for cell in cells]
    years = _years_named(texts)
    if calendar := {text: year for text, year in years.items() if year >= FIRST_CALENDAR_YEAR}:
        if (start := first.for_sites(source, min(calendar.values()), is_chosen)) is None:
            return None
        years |= {text: max(year - start + 1, 1) for text, year in calendar.items()}
    return [float(years[text]) if text in years else "" for text in texts]


def _years_named(texts: list[str]) -> dict[str, int]:
    # A change takes place at the start of a year.
    years = {text: day.year + (day.month > 1) for text, day in days({*texts}).items()}
    for text in {*texts} - years.keys():
        if text.isdecimal() and text.isascii() and len(text) < 5:
            years[text] = int(text)
        elif text in _AT_ONCE:
            years[text] = 1
        elif (named := dated(text)) and not named.stem:
            years[text] = named.year
    last = PARAMETERS[EARLIEST_YEAR].maximum
    return {
        text: year
        for text, year in years.items()
        if 1 <= year <= last or FIRST_CALENDAR_YEAR <= year <= LAST_CALENDAR_YEAR
    }
