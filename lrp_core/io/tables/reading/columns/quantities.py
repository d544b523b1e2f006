"""Guesses the meaning of a column of numbers."""

from lrp_core.io.tables.reading.columns import roles as m
from lrp_core.io.tables.reading.columns.profile import Profile
from lrp_core.io.tables.reading.columns.roles import CLEAR, GUESS, LIKELY, NAMED, WEAK, Meaning
from lrp_core.io.tables.reading.language import cell_words as c
from lrp_core.io.tables.reading.language import vocabulary as v
from lrp_core.io.tables.reading.language.headers import is_money, without_brackets
from lrp_core.io.tables.reading.language.units import is_per_unit
from lrp_core.io.tables.reading.language.words import is_one_of, mentions


def customer_number(header: str, values: Profile) -> Meaning:
    """Return the meaning of a numeric column in a table of customers or of demand."""
    name = without_brackets(header)
    if found := _code(name) or _limit_or_cost(header, values):
        return found
    if mentions(name, v.RATIO, v.INCIDENTAL) or values.percent or "%" in header:
        return Meaning(m.OTHER)
    if v.DEMAND.within(name):
        extreme = mentions(name, v.UPPER, v.LOWER)
        return Meaning("demand", LIKELY if extreme else NAMED if name in v.DEMAND else CLEAR + 0.5)
    if mentions(name, v.SOURCE, v.PLANT):
        return Meaning(m.SUPPLY)
    if mentions(name, v.AREA, v.LENGTH, v.TIME, v.LOWER, v.UPPER):
        return Meaning(m.OTHER)
    if values.code and not mentions(name, v.QUANTITY, v.PEOPLE, v.MEASURE):
        return label_meaning(name, Meaning("id", WEAK))
    if values.money or is_money(header):
        return Meaning("demand", GUESS + 0.5)
    for words, fit in ((v.QUANTITY, CLEAR), (v.MEASURE, LIKELY), (v.ACTIVITY, WEAK)):
        if words.within(header):
            return Meaning("demand", fit)
    if v.PERIOD.within(header) and name not in v.PERIOD:
        return Meaning("demand", WEAK)
    return Meaning("demand", GUESS + v.PEOPLE.within(name))


def site_number(header: str, values: Profile) -> Meaning:
    """Return the meaning of a numeric column in a table of sites."""
    name = without_brackets(header)
    if found := _code(name) or _limit_or_cost(header, values):
        return found
    if values.code and not header:
        return Meaning("id", LIKELY)
    if values.money or is_money(header):
        return Meaning("fixed_cost", WEAK)
    if not values.numbers.any() or mentions(header, v.AREA, v.LENGTH, v.TIME, v.RATIO, v.LOWER):
        return Meaning(m.OTHER)
    if v.UPPER.within(name):
        return Meaning("capacity", WEAK)
    if mentions(header, v.QUANTITY, v.MEASURE) and not mentions(header, v.DEMAND, c.EXISTING):
        return Meaning("capacity", GUESS)
    return Meaning(m.OTHER)


def label_meaning(name: str, meaning: Meaning) -> Meaning:
    """Return `meaning`, unless the header names an order or a product instead of a place."""
    return Meaning(m.TRANSACTION) if v.TRANSACTION.within(name) else meaning


def _code(name: str) -> Meaning | None:
    if is_one_of(name, v.CUSTOMER, v.SITE, v.NAME, v.CITY, v.NODE):
        return Meaning("id", LIKELY)
    if name == "#" or (v.CODE.within(name) and not v.COUNT_OF.within(name)):
        return label_meaning(name, Meaning("id", NAMED if name in v.CODE else CLEAR))
    return None


def _limit_or_cost(header: str, values: Profile) -> Meaning | None:
    name = without_brackets(header)
    per_unit = mentions(header, v.PER_UNIT, v.AREA)
    each = is_per_unit(header) and not (v.PERIOD.within(header) or values.percent or "%" in header)
    if (each and mentions(name, v.MARGIN)) or (
        each and v.PENALTY.within(name) and is_money(header)
    ):
        return Meaning("lost_margin", LIKELY)
    if each and v.HANDLING.within(name) and not mentions(header, v.CAPACITY, v.TIME):
        return Meaning("handling_cost", CLEAR)
    if v.PENALTY.within(name):  # the paper's is a distance, so one in money is only warned about
        return (
            Meaning(m.COST)
            if is_money(header) and name not in v.PENALTY
            else Meaning("lost_sale_cost", LIKELY)
        )
    if v.FIXED.within(name) and not (per_unit or v.DEMAND.within(name)):
        return Meaning("fixed_cost", NAMED)
    if v.MONEY.within(name) and not mentions(name, v.ACTIVITY) and name.casefold() != "demand rate":
        of_whole_site = v.PERIOD.within(header) or v.SITE.within(name) or len(name.split()) == 1
        return Meaning("fixed_cost", GUESS) if of_whole_site and not per_unit else Meaning(m.COST)
    if v.CAPACITY.within(name):
        partial = v.LOWER.within(name) or v.AREA.within(header) or values.percent or "%" in header
        return Meaning(m.COST) if partial else Meaning("capacity", CLEAR + v.UPPER.within(name))
    flow = mentions(header, v.QUANTITY, v.MEASURE, v.PERIOD)
    if v.UPPER.within(name) and flow and not mentions(name, v.DEMAND, v.SOURCE):
        return Meaning("capacity", LIKELY)
    return None
