"""Guesses the meaning of a column of numbers."""

from lrp_core.io.tables.reading.columns.profile import Profile
from lrp_core.io.tables.reading.columns.roles import Fit, Meaning, Role
from lrp_core.io.tables.reading.language import cell_words, vocabulary
from lrp_core.io.tables.reading.language.change_labels import TERM
from lrp_core.io.tables.reading.language.headers import is_money, is_per_unit, unit_cost_key
from lrp_core.io.tables.reading.language.words import mentions, without_brackets
from lrp_core.model.inputs.parameters import SITE_UNIT_COST_KEYS

_NO_FLOW = vocabulary.AREA | vocabulary.LENGTH | vocabulary.TIME | vocabulary.LOWER
_NUMBERED = vocabulary.PLACES | vocabulary.NAME | vocabulary.CITY | vocabulary.NODE
_FLOWS = (vocabulary.QUANTITY, vocabulary.MEASURE, vocabulary.ACTIVITY)


def number_meaning(header: str, values: Profile, of_sites: bool) -> Meaning:
    """Return the meaning of a numeric column in a table of sites, or of customers or demand."""
    found = _code(without_brackets(header)) or _limit_or_cost(header, values, of_sites)
    return found or (_site_number if of_sites else _customer_number)(header, values)


def _customer_number(header: str, values: Profile) -> Meaning:
    name = without_brackets(header)
    if values.shares and (vocabulary.SHARE.within(name) or "%" in header or values.percent):
        return Meaning("demand", Fit.WEAK if vocabulary.DEMAND.within(name) else Fit.GUESS)
    if mentions(name, vocabulary.RATIO, vocabulary.INCIDENTAL) or values.percent or "%" in header:
        return Meaning(Role.OTHER)
    if vocabulary.DEMAND.within(name):
        if mentions(name, vocabulary.UPPER, vocabulary.LOWER) or 0 < values.numbers.sum() < 1.03:
            return Meaning("demand", Fit.LIKELY)  # an extreme, or mere weights
        return Meaning("demand", Fit.NAMED if name in vocabulary.DEMAND else Fit.CLEAR + 0.5)
    if mentions(name, vocabulary.SOURCE, vocabulary.PLANT):
        return Meaning(Role.SUPPLY)
    if mentions(name, _NO_FLOW, vocabulary.UPPER):
        return Meaning(Role.OTHER)
    if values.code and not mentions(name, vocabulary.AMOUNT, vocabulary.PEOPLE):
        return label_meaning(name, "id", Fit.WEAK)
    if values.money or is_money(header):
        return Meaning("demand", Fit.GUESS + 0.5)
    for words, fit in zip(_FLOWS, (Fit.CLEAR, Fit.LIKELY, Fit.WEAK), strict=True):
        if words.within(header):
            return Meaning("demand", fit)
    if vocabulary.PERIOD.within(header) and name not in vocabulary.PERIOD:
        return Meaning("demand", Fit.WEAK)
    return Meaning("demand", Fit.GUESS + vocabulary.PEOPLE.within(name))


def _site_number(header: str, values: Profile) -> Meaning:
    name = without_brackets(header)
    if values.code and not header:
        return Meaning("id", Fit.LIKELY)
    if vocabulary.VEHICLE.within(name) or vocabulary.ONE_OFF.within(header):
        return Meaning(Role.OTHER)
    if values.money or is_money(header):
        return Meaning("fixed_cost", Fit.WEAK)
    is_other = mentions(header, _NO_FLOW, vocabulary.RATIO, vocabulary.CUSTOMER)
    if is_other or not values.numbers.any():
        return Meaning(Role.OTHER)
    if vocabulary.UPPER.within(name):
        return Meaning("capacity", Fit.WEAK)
    in_use = mentions(header, vocabulary.DEMAND, cell_words.EXISTING)
    is_limit = vocabulary.AMOUNT.within(header) and not in_use
    return Meaning("capacity", Fit.GUESS) if is_limit else Meaning(Role.OTHER)


def label_meaning(name: str, role: str, fit: float) -> Meaning:
    """Return this role, unless the header names an order or a product instead of a place."""
    return Meaning(Role.TRANSACTION) if vocabulary.TRANSACTION.within(name) else Meaning(role, fit)


def _code(name: str) -> Meaning | None:
    if name in _NUMBERED:
        return Meaning("id", Fit.LIKELY)
    coded = vocabulary.CODE.within(name) and not vocabulary.COUNT_OF.within(name)
    if coded or name.startswith(("#", "N°", "n°")):
        return label_meaning(name, "id", Fit.NAMED if name in vocabulary.CODE else Fit.CLEAR)
    return None


def _limit_or_cost(header: str, values: Profile, of_sites: bool) -> Meaning | None:
    name = without_brackets(header)
    per_unit = mentions(header, vocabulary.PER_UNIT, vocabulary.AREA)
    recurs, percent = vocabulary.PERIOD.within(header), values.percent or "%" in header
    each = is_per_unit(header) and not (recurs or percent)
    penalty = vocabulary.PENALTY.within(name)
    if each and (vocabulary.MARGIN.within(name) or (penalty and is_money(header))):
        return Meaning("lost_margin", Fit.LIKELY)
    if each and (key := unit_cost_key(name, header)) in SITE_UNIT_COST_KEYS:
        return Meaning(str(key), Fit.CLEAR)
    if penalty:  # the paper's is a distance, so one in money is not it
        in_money = is_money(header) and name not in vocabulary.PENALTY
        return Meaning(Role.COST) if in_money else Meaning("lost_sale_cost", Fit.LIKELY)
    if vocabulary.VEHICLE.within(name) and mentions(name, vocabulary.CAPACITY, vocabulary.FIXED):
        return Meaning(Role.OTHER)
    money = values.money or is_money(header)
    if vocabulary.FIXED.within(name) and not (per_unit or vocabulary.DEMAND.within(name)):
        if mentions(name, TERM, vocabulary.RATIO) and not money:  # such as the years of a lease
            return Meaning(Role.OTHER)
        # A cost that is paid once stands for the fixed cost only where nothing else does.
        once = vocabulary.ONE_OFF.within(header) and not recurs
        return Meaning("fixed_cost", Fit.WEAK if once else Fit.NAMED + (recurs + money) / 4)
    if vocabulary.MONEY.within(name) and not vocabulary.ACTIVITY.within(name):
        if name.casefold() == "demand rate":
            return None
        of_whole_site = recurs or vocabulary.SITE.within(name) or len(name.split()) == 1
        fit = Fit.WEAK + 0.5 if recurs and of_sites else Fit.GUESS
        return Meaning("fixed_cost", fit) if of_whole_site and not per_unit else Meaning(Role.COST)
    if vocabulary.CAPACITY.within(name):
        partial = vocabulary.LOWER.within(name) or vocabulary.AREA.within(header)
        if partial or percent:
            return Meaning(Role.COST)
        return Meaning("capacity", Fit.CLEAR + vocabulary.UPPER.within(name))
    limits = vocabulary.UPPER.within(name) and (recurs or vocabulary.AMOUNT.within(header))
    of_others = mentions(name, vocabulary.DEMAND, vocabulary.SOURCE)
    return Meaning("capacity", Fit.LIKELY) if limits and not of_others else None
