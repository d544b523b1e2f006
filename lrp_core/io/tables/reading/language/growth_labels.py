"""Recognises the headers and labels of growth, of demand by year, and of an earliest year."""

import re
from typing import NamedTuple

from lrp_core.io.spelling import fold
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.unit_words import MONEY, TIME
from lrp_core.io.tables.reading.language.units import unit_in_label
from lrp_core.io.tables.reading.language.words import Words, mentions, split_words

FORECAST = Words("""forecast, fcst, projection, projected, outlook, plan, planned, budget, estimate,
    prognose*, prévision, previsión, previsão, previsione""")
FACTOR = Words("factor, multiplier, faktor*, facteur, coefficient")
_GROWTH, _EARLIEST = map(vocabulary.words_of, ("growth", "earliest_year"))
_NOT_OF_DEMAND = Words("""cost, price, rent, wage, salary, labour, labor, freight, tariff, fuel,
    margin, profit, capacity, inflation, terminal, kosten*, preis*, miet*, lohn*, coût, prix""")
_YEARLY = Words("cagr, yoy, y y, p a, annual, annually, annum, yearly, a year, per year, each year")
_RATE = Words("rate, wachstumsrate, taux, tasa, taxa, tasso")
_PARTS_OF_A_YEAR = {"quarter": 1 / 4, "month": 1 / 12, "week": 7 / 365}
_NO_YEAR = vocabulary.MONEY | vocabulary.CAPACITY | vocabulary.AREA
_OF_A_VERSION = FORECAST | Words("actual, ist, réel, real, a, e, f, b, fy, cy")
_OF_A_VERSION |= vocabulary.YEAR | vocabulary.DEMAND
_SEVERAL_YEARS = re.compile(r"\b(\d\d?) ?(?:years?|yrs?|y|jahren?|ans|anos)\b")
_SPAN = re.compile(r"\b(20\d\d) (?:to |bis |vs )?(20\d\d|\d\d)\b")
_DATED = re.compile(
    r"(?i)(?<![^\W_])(?:[fc]y ?'?(?P<short>\d\d)(?:/\d\d)?"
    r"|(?:year|yr|y|jahr|année|an|año|ano|anno|jaar)[ _]?(?P<counted>\d\d?))(?![^\W_])"
    r"|(?<!\d)(?P<full>(?:199|20[0-5])\d)(?:[-/](?:20)?\d\d)?(?!\d)"
)
FIRST_CALENDAR_YEAR = 1900


class Dated(NamedTuple):
    """A header that names a year: of the calendar, or counted from 1."""

    stem: str  # what it shares with the headers of the other years
    year: int


def is_growth(text: str) -> bool:
    """Return whether a text names a growth that may be that of demand."""
    in_money = MONEY in unit_in_label(text).terms
    return _GROWTH.within(text) and not (in_money or _NOT_OF_DEMAND.within(text))


def is_yearly(text: str) -> bool:
    """Return whether a growth's label says that it recurs."""
    years = years_covered(text)
    return _RATE.within(text) if years is None else years <= 1


def years_covered(text: str) -> float | None:
    """Return the years that a growth takes by its label, such as 1/12 for a month, or None."""
    if _YEARLY.within(text):
        return 1
    if several := _SEVERAL_YEARS.search(fold(text)):
        return int(several[1]) or None
    if span := _SPAN.search(fold(text)):
        return abs(int(span[2]) % 100 - int(span[1]) % 100) or None
    time = unit_in_label(text).name(TIME)
    return 1 if time == "year" and not dated(text) else _PARTS_OF_A_YEAR.get(time or "")


def dated(header: str) -> Dated | None:
    """Return the one year that a header such as "Demand 2027", "FY27" or "Year 1" names."""
    if len(found := list(_DATED.finditer(header[:200]))) != 1:
        return None
    year = found[0]
    stem = stem_of(f"{header[: year.start()]} {header[year.end() :]}")
    return Dated(
        stem, 2000 + int(year["short"]) if year["short"] else int(year["counted"] or year["full"])
    )


def stem_of(text: str) -> str:
    """Return a header's words without those in which the years of one demand may differ."""
    return " ".join(word for word in split_words(text).split() if word not in _OF_A_VERSION)


def year_name(year: int) -> str:
    return str(year) if year >= FIRST_CALENDAR_YEAR else f"year {year}"


def is_earliest_year(name: str) -> bool:
    """Return whether a name is that of the first year in which a site may change."""
    return _EARLIEST.within(name) and not mentions(name, _NO_YEAR, vocabulary.DESTINATION)
