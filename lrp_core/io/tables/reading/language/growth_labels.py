"""Recognises the headers and labels of growth, of demand by year, and of an earliest year."""

import re
from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from lrp_core.io.spelling import fold
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.unit_words import MONEY, QUANTITY, TIME
from lrp_core.io.tables.reading.language.units import unit_in_label
from lrp_core.io.tables.reading.language.words import Words, mentions, split_words, without_brackets

FORECAST = Words("""forecast, fcst, projection, projected, outlook, plan, planned, budget, estimate,
    prognose*, prévision, previsión, previsão, previsione""")
FACTOR = Words("factor, multiplier, faktor*, facteur, coefficient")
_GROWTH, _EARLIEST = map(vocabulary.words_of, ("growth", "earliest_year"))
_NOT_OF_DEMAND = Words("""cost, price, rent, wage, salary, labour, labor, freight, tariff, fuel,
    margin, profit, capacity, inflation, terminal, kosten*, preis*, miet*, lohn*, coût, prix""")
_YEARLY = Words("cagr, yoy, y y, p a, annual, annually, annum, yearly, a year, per year, each year")
_RATE = Words("rate, wachstumsrate, taux, tasa, taxa, tasso")
_PARTS_OF_A_YEAR = {"quarter": 1 / 4, "month": 1 / 12, "week": 7 / 365, "day": 1 / 365}
_SHORT_PERIODS = {
    1 / 2: Words("half year, half yearly, semi annual, semi annually, semester, halbjahr*, hoh"),
    1 / 4: Words("qoq, q q, quarter on quarter, quarter over quarter"),
    1 / 12: Words("mom, m m, month on month, month over month, cmgr"),
    7 / 365: Words("wow, w w, week on week, week over week"),
}
_SEVERAL_MONTHS = re.compile(r"\b(\d\d?) ?(?:months?|mths?|monaten?|mois|meses)\b")
_IN_ALL = Words("""total, overall, cumulative, cumulated, cumul, cum, accumulated, gesamt*, kumul*,
    cumulé, cumulée, acumulado, totale""")
_UP_TO = Words("by, to, until, till, through, since, vs, bis, seit, ici, hasta")
_TARGET = re.compile(r"\b(\w+) (?:end (?:of )?)?(?:[fc]y|year)? ?\d")
_FILLERS = Words("""a, an, the, of, in, on, per, by, to, for, over, each, and, vs, de, du, des, la,
    del, di, pro, par, im, bis, p, y, m, q, w, yr, yrs, pct, pc, percent, percentage, prozent,
    compound, compounded, average, avg, mean, expected, assumed, assumption, future, target, net,
    base, baseline, case, low, mid, medium, central, high, likely, basis, value, real, organic,
    volume, sales, jährlich, annuel, annuelle, anual, annuo, half, semi, fraction, decimal, index,
    customer, client, product, family, sku, table, data, input, sheet""")
_NOT_OURS = Words("market, population, potential")  # which may head a demand or a region
_OF_AN_OPENING = Words("""earliest, available, availability, from, not, before, verfügbar, ab, au,
    plus, tôt, disponible, desde, frühest*, possible, open, opening, close, closing, closure, start,
    change, go, live, launch, move, exit, ready, date, of, in, the, for, a, or, plan, calendar,
    eröffnung*, ouverture, apertura, fy""")
_NO_YEAR = vocabulary.MONEY | vocabulary.CAPACITY | vocabulary.AREA
_OF_A_VERSION = FORECAST | Words("actual, ist, réel, real, a, e, f, b, fy, cy")
_OF_A_VERSION |= vocabulary.YEAR | vocabulary.DEMAND
_OF_A_GROWTH = _FILLERS | _GROWTH | _YEARLY | _RATE | _IN_ALL | _UP_TO | FACTOR | FORECAST
_OF_A_GROWTH |= vocabulary.DEMAND | vocabulary.YEAR | vocabulary.ZONE
_OF_A_GROWTH |= vocabulary.REGION | vocabulary.COUNTRY | vocabulary.STATE
_SEVERAL_YEARS = re.compile(r"\b(\d\d?) ?(?:years?|yrs?|y|jahren?|ans|anos)\b")
_SPAN = re.compile(r"\b(20\d\d) (?:to |bis |vs )?(20\d\d|\d\d)\b")
_DATED = re.compile(
    r"(?i)(?<![^\W_])(?:[fc]y ?'?(?P<short>\d\d)(?:/\d\d)?"
    r"|(?:year|yr|y|jahr|année|an|año|ano|anno|jaar)[ _]?(?P<counted>\d\d?))(?![^\W_])"
    r"|(?<!\d)(?P<full>(?:199|20[0-5])\d)(?:[-/](?:20)?\d\d)?(?!\d)"
)
FIRST_CALENDAR_YEAR, LAST_CALENDAR_YEAR = 1900, 2200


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
    return _RATE.within(text) and not is_in_all(text) if years is None else years <= 1


def is_in_all(text: str) -> bool:
    """Return whether a growth's label gives it as a total, or up to some year."""
    targets = _TARGET.findall(split_words(text))
    return _IN_ALL.within(text) or any(word in _UP_TO for word in targets)


def is_quantity(text: str, only_stated: bool = False) -> bool:
    """Return whether a label counts pallets or the like, and not per cent."""
    unit = unit_in_label(text)
    term = unit.terms.get(QUANTITY)
    return not unit.share and bool(unit.scale or (term and (term.stated or not only_stated)))


def other_words(text: str) -> list[str]:
    """Return the words of a label that a plain growth of demand does not explain."""

    def is_known(word: str) -> bool:
        is_period = years_covered(word) or dated(word) or unit_in_label(word).terms
        if word in _NOT_OURS:
            return False
        return word in _OF_A_GROWTH or _GROWTH.within(word) or bool(is_period) or word[0].isdigit()

    ranks = re.findall(r"(?<![\d.])[01] ?(?:-|–|to) ?(?:[3-9]|10|100)\b(?! ?y)", text)
    return [word for word in split_words(text).split() if not is_known(word)] + ranks


def is_plain_growth(text: str) -> bool:
    """Return whether a label leaves no doubt that it gives a rate of growth of the demand."""
    is_open = is_in_all(text) and not years_covered(text)
    return is_growth(text) and not (is_open or is_quantity(text) or other_words(text))


def years_covered(text: str) -> float | None:
    """Return the years that a growth takes by its label, such as 1/12 for a month, or None."""
    if _YEARLY.within(text) and not _SHORT_PERIODS[1 / 2].within(text):
        return 1
    if part := next((years for years, words in _SHORT_PERIODS.items() if words.within(text)), 0):
        return part
    if months := _SEVERAL_MONTHS.search(fold(text)):
        return int(months[1]) / 12 or None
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


def without_year(header: str) -> str:
    return _DATED.sub(" ", header)


def is_forecast(years: Collection[int]) -> bool:
    """Return whether years are counted, or run from about now into the future."""
    now = date.today().year
    return max(years) < FIRST_CALENDAR_YEAR or (min(years) >= now - 1 and max(years) > now)


def stem_of(text: str) -> str:
    """Return a header's words without those in which the years of one demand may differ."""
    return " ".join(word for word in split_words(text).split() if word not in _OF_A_VERSION)


def year_name(year: int) -> str:
    return str(year) if year >= FIRST_CALENDAR_YEAR else f"year {year}"


def is_earliest_year(name: str) -> bool:
    """Return whether a name is that of the first year in which a site may change."""
    return _EARLIEST.within(name) and not mentions(name, _NO_YEAR, vocabulary.DESTINATION)


def is_only_earliest_year(label: str) -> bool:
    """Return whether such a label has no other subject, as "Earliest dispatch time" has."""
    known = (_OF_AN_OPENING, vocabulary.YEAR, vocabulary.SITE)
    words = split_words(without_brackets(label)).split()
    is_yearly = unit_in_label(label).name(TIME) in (None, "year")
    return is_yearly and all(mentions(word, *known) for word in words)
