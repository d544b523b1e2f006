"""Reads the year from which a site may change as a year of the plan, also from a calendar year."""

from collections.abc import Sequence
from datetime import date

from lrp_core.io.tables.cells.grid import Cell, as_text
from lrp_core.io.tables.reading.choices import NONE
from lrp_core.io.tables.reading.language.dates import days
from lrp_core.io.tables.reading.language.growth_labels import FIRST_CALENDAR_YEAR, dated
from lrp_core.io.tables.reading.language.words import Words
from lrp_core.io.tables.reading.log import Log, Severity

QUESTION = "first_year"
_AT_ONCE = Words("now, today, immediately, immediate, existing, available, sofort, asap")
_LAST_CALENDAR_YEAR = 2200


def plan_years(cells: Sequence[Cell], source: str, first: int | None, log: Log) -> list[Cell]:
    """Return the cells with years of the plan. What is no year stays, for building to refuse.

    `first` is the calendar year of year 1, if the demand tells it.
    """
    texts = [as_text(cell) for cell in cells]
    # A change takes place at the start of a year.
    years = {text: day.year + (day.month > 1) for text, day in days({*texts}).items()}
    for text in {*texts} - years.keys():
        if text.isdecimal() and text.isascii() and len(text) < 5:
            years[text] = int(text)
        elif text in _AT_ONCE:
            years[text] = 1
        elif (named := dated(text)) and not named.stem:
            years[text] = named.year
    if calendar := [year for year in years.values() if year >= FIRST_CALENDAR_YEAR]:
        start = _first_year(source, min(calendar), first, log)
        for text in (text for text in years if years[text] >= FIRST_CALENDAR_YEAR):
            years[text] = 0 if start is None else max(years[text] - start + 1, 1)
        if start is None:
            return ["" for _ in cells]
    return [
        float(years[text]) if text in years else c for text, c in zip(texts, cells, strict=True)
    ]


def _first_year(source: str, earliest: int, first: int | None, log: Log) -> int | None:
    """Return the calendar year of year 1, or None if that is open or the years are left out."""
    now, start = date.today().year, f"{source} holds calendar years, such as {earliest}"
    offered = (now, now + 1) if first is None else (first, first + 1)
    options = {str(year): str(year) for year in offered} | {NONE: "Leave those years out"}
    if first is None:
        guess = "", f"{start}. Which year is year 1 of a plan?", Severity.OPEN
    else:
        guess = str(first), f"{start}. Year 1 is {first}, as for the demand.", Severity.MINOR
    answer = log.ask(QUESTION, *guess, options=options, free="NUMBER")
    if answer == NONE:
        log.not_used(source)
    elif answer.isdecimal() and FIRST_CALENDAR_YEAR <= int(answer[:9]) <= _LAST_CALENDAR_YEAR:
        return int(answer)
    elif answer:
        remark = f'"{answer}" is no calendar year. Which year is year 1 of a plan?'
        question = log.decisions.pop()._replace(options=options, value="", remark=remark)
        log.record(question._replace(severity=Severity.OPEN))
    return None
