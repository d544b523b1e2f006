"""Finds the months that the rows of demand span, so that years are never added up unasked."""

import math
from collections.abc import Collection
from datetime import date
from itertools import pairwise

import numpy as np

from lrp_core.io.tables.reading.choices import ANSWER
from lrp_core.io.tables.reading.columns.roles import Role
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.dates import days, year_in
from lrp_core.io.tables.reading.log import Severity
from lrp_core.io.tables.reading.rows.selection import RowSelection
from lrp_core.model.arrays import Array
from lrp_core.wording.durations import DAYS_IN


def choose_years(rows: RowSelection) -> tuple[float, float, str]:
    """Select the rows of the chosen years.

    Return a factor on their demand, the months that it is then for (0 if unknown), and their words.
    """
    columns, table = rows.columns, rows.table
    header = next(iter(columns.candidates(Role.YEAR) + columns.candidates(Role.DATE)), None)
    if header is None or header in rows.decided or not rows.kept.any():
        return 1.0, 0, ""
    columns.explained.add(header)
    texts, asked = table.texts(header), rows.log.chosen(ANSWER, "year") is not None
    present = set(texts) if rows.kept.all() else {texts[row] for row in np.flatnonzero(rows.kept)}
    if columns.meanings[header].role == Role.YEAR:
        year_of = {text: year for text in present if (year := year_in(text))}
        usual = "latest" if _latest_is_whole(rows, header, year_of) else ""
        months, span = 12.0 * len({*year_of.values()}), ""
    elif dates := days(present):
        year_of, months = {t: day.year for t, day in dates.items()}, months_spanned(dates.values())
        span = f"from {min(dates.values()):%d %b %Y} to {max(dates.values()):%d %b %Y}"
        usual = "latest" if len({(day.month, day.day) for day in dates.values()}) == 1 else "mean"
        months_used = len({(day.year, day.month) for day in dates.values()})
        if usual == "mean" and len(dates) > 12 and months_used < months / 2:
            usual = ""  # most months are empty, as after one mistyped year
        if months <= 12 and not asked:
            recurs = months and _recurs(rows, np.array(texts[:5000]))
            return 1.0, months if recurs else 0, span if months else ""
    else:
        return 1.0, 0, ""
    years = sorted(set(year_of.values()))
    if len(years) < 2 and not asked:
        return 1.0, 0, "".join(f"in {year}" for year in years)
    of_row = np.array([year_of.get(text, 0) for text in texts])
    if not _recurs(rows, of_row):
        remark = f'{table.location}: all rows count, whatever their year ("{header}").'
        rows.keep(header, set(texts), Severity.SERIOUS, remark)
        return 1.0, 0, ""
    endings = {
        "latest": f". Demand is that of the latest year, {years[-1]}.",
        "mean": f", {months:.3g} months in all. Demand is the mean of a year.",
        "": ", not all in full. Which year is the demand?",
    }
    covers = f'"{header}" covers the years {years[0]} to {years[-1]}'
    remark = f"{table.location}: {covers}{endings[usual]}"
    options = {"mean": "The mean of a year", "latest": f"The latest, {years[-1]}"}
    options |= {"all": "All, added up"} | {str(year): str(year) for year in years[::-1]}
    severity = Severity.CRITICAL if usual else Severity.OPEN
    answer = rows.log.ask("year", usual, remark, severity, options=options)
    if answer == "mean" and months:
        length = f"{months:.3g} months" if months % 12 else f"{months // 12:g} years"
        return 12 / months, 12, f"over {length}"
    if answer in ("all", "mean", ""):
        return 1.0, 0, span or f"from {years[0]} to {years[-1]}"
    year = years[-1] if answer == "latest" else int(answer)
    if undated := np.count_nonzero(rows.kept & (of_row == 0)):
        text = f'{table.location}: rows without a year in "{header}" were left out: {undated:,}.'
        rows.log.note(text, Severity.CRITICAL)
    rows.kept &= of_row == year
    months = months_spanned([day for day in dates.values() if day.year == year]) if span else 0
    return 1.0, months or 12, f"in {year}"


def months_spanned(dates: Collection[date]) -> float:
    """Return the whole months from the first date to the last, or 0 for a single day.

    Where daily records begin or end well inside a month, only its part counts, and a short
    time counts in whole weeks.
    """
    ordered = sorted(set(dates))
    if len(ordered) < 2:
        return 0
    months = sorted({12 * day.year + day.month for day in ordered})
    if len(months) == len(ordered) and len({min(day.day, 28) for day in ordered}) == 1:
        step = math.gcd(*(later - earlier for earlier, later in pairwise(months)))
        return months[-1] - months[0] + (step if 12 % step == 0 else 1)  # such as quarters
    usual_gap = max(7, *((later - earlier).days for earlier, later in pairwise(ordered)))
    ends = (ordered[0].day - 1, DAYS_IN["month"] - ordered[-1].day)
    count = months[-1] - months[0] + 1 - sum(e for e in ends if e > usual_gap) / DAYS_IN["month"]
    weeks = math.ceil(((ordered[-1] - ordered[0]).days + 1) / 7)
    return 7 * weeks / DAYS_IN["month"] if count < 2 and count % 1 else count


def _latest_is_whole(rows: RowSelection, header: str, year_of: dict[str, int]) -> bool:
    """Return whether the latest year has all its months, quarters or weeks, and enough rows."""
    latest = max(year_of.values(), default=0)
    in_latest = rows.kept & rows.where(header, lambda text: year_of.get(text) == latest)
    for count, words in vocabulary.PART_OF_YEAR.items():
        for other in (each for each in rows.table.headers if each in words):
            if len(set(np.array(rows.table.texts(other))[in_latest])) < 0.95 * count:
                return False
    labels = np.unique(list(year_of.values()), return_counts=True)[1]
    share = in_latest.sum() / rows.kept.sum() * len(labels)
    complete = len(labels) and labels[-1] in (1, 2, 4, 12, 52, 53) and labels[-1] >= labels.max()
    return bool(complete and share > 0.6)


def _recurs(rows: RowSelection, years: Array) -> bool:
    """Return whether customers recur at several times.

    If each has a single date or year, that is a fact about them, such as when they opened.
    """
    columns = rows.columns
    if columns.candidates(Role.TRANSACTION) or columns.kind == "demand":
        return True
    naming = (columns.roles.get(role) for role in ("name", "city", "id", "postal_code", "latitude"))
    names = rows.table.texts(header) if (header := next(filter(None, naming), None)) else []
    return len(set(zip(names, years.tolist(), strict=False))) > len(set(names))
