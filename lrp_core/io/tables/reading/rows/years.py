"""Chooses the year of demand, so that several years are never added up unasked."""

import numpy as np

from lrp_core.io.tables.reading.columns.roles import DATE, TRANSACTION, YEAR
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.dates import days, year_in
from lrp_core.io.tables.reading.log import Decision, Severity
from lrp_core.io.tables.reading.rows.selection import RowSelection
from lrp_core.model.arrays import Array

_YEAR_DAYS = 365
_SLACK_DAYS = 31  # that a whole year may lack at either end


def choose_years(rows: RowSelection) -> tuple[float, str]:
    """Select the rows of the chosen years, and return a factor on demand and their description."""
    columns, table = rows.columns, rows.table
    header = next(iter(columns.candidates(YEAR) + columns.candidates(DATE)), None)
    if header is None or header in rows.decided or not rows.kept.any():
        return 1.0, ""
    columns.explained.add(header)
    texts = table.texts(header)
    present = {text for text, kept in zip(texts, rows.kept.tolist(), strict=True) if kept}
    if columns.meanings[header].role == YEAR:
        year_of = {text: year for text in present if (year := year_in(text))}
        whole, usual, span = _latest_is_whole(rows, header, year_of), "latest", ""
    else:
        dates = days(present)
        if not dates:
            return 1.0, ""
        year_of = {t: day.year for t, day in dates.items()}
        first = min(dates.values())
        last = max(dates.values())
        span = f"from {first:%d %b %Y} to {last:%d %b %Y}"
        if (last - first).days < _YEAR_DAYS and rows.log.chosen("answer", "year") is None:
            return 1.0, span if first < last else ""
        same_day = len({(day.month, day.day) for day in dates.values()}) == 1
        whole = same_day or (first.timetuple().tm_yday <= _SLACK_DAYS and last.month == 12)
        usual = "latest" if same_day else "mean"
    years = sorted(set(year_of.values()))
    if len(years) < 2 and rows.log.chosen("answer", "year") is None:
        return 1.0, "".join(f"in {year}" for year in years)
    of_row = np.array([year_of.get(text, 0) for text in texts])
    if not _repeats_across(rows, of_row):
        rows.keep(
            header,
            set(texts),
            Severity.SERIOUS,
            f'{table.location}: all rows count, whatever their year ("{header}").',
        )
        return 1.0, ""

    covered = f'{table.location}: "{header}" covers the years {years[0]} to {years[-1]}'
    taken = f"that of the latest year, {years[-1]}" if usual == "latest" else "the mean of a year"
    remark = (
        f"{covered}. Demand is {taken}."
        if whole
        else f"{covered}, not all in full. Which year is the demand?"
    )
    options = {"mean": "The mean of a year", "latest": f"The latest, {years[-1]}"}
    options |= {"all": "All, added up"} | {str(year): str(year) for year in years[::-1]}
    severity = Severity.CRITICAL if whole else Severity.OPEN
    answer = rows.log.decide(
        Decision(
            kind=columns.kind,
            label="Year",
            options=options,
            value=usual if whole else "",
            severity=severity,
            remark=remark,
            key="year",
        )
    )
    if answer == "mean":
        return 1 / len(years), f"over {len(years)} years"
    if answer in ("all", ""):
        return 1.0, span or f"from {years[0]} to {years[-1]}"
    year = years[-1] if answer == "latest" else int(answer)
    if undated := np.count_nonzero(rows.kept & (of_row == 0)):
        rows.log.note(
            f'{table.location}: rows without a year in "{header}" were left out: {undated:,}.',
            Severity.CRITICAL,
        )
    rows.kept &= of_row == year
    return 1.0, f"in {year}"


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
    return bool(
        len(labels)
        and labels[-1] in (1, 2, 4, 12, 52, 53)
        and labels[-1] >= labels.max()
        and share > 0.6
    )


def _repeats_across(rows: RowSelection, years: Array) -> bool:
    """Return whether customers recur in several years.

    If each has a single year, that is a fact about them, such as when they opened.
    """
    columns = rows.columns
    if columns.candidates(TRANSACTION) or columns.kind == "demand":
        return True
    role = next(
        (r for r in ("name", "city", "id", "postal_code", "latitude") if r in columns.roles), None
    )
    names = rows.table.texts(columns.roles[role]) if role else []
    return len(set(zip(names, years.tolist(), strict=False))) > len(set(names))
