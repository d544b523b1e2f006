"""Recognises the headers and labels of one-off costs, leases, least volumes and discounting."""

from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.headers import is_money, is_per_unit
from lrp_core.io.tables.reading.language.words import Words, mentions

TERM = Words("years, months, left, remaining, term, end, expiry, length, laufzeit*, durée")
_OPENING, _CLOSING, _LEASE, _DISCOUNT, _HORIZON, _PEAK = map(
    vocabulary.words_of,
    ("opening_cost", "closing_cost", "lease_years", "discount_rate", "horizon", "peak_factor"),
)
_CAPITAL = Words(
    "capex, investment, fit out, dilapidation*, investition*, investissement, inversión"
)
_LEAST = Words("min, minimum, least, mindest*, mínimo, mínima")
_FLOW = vocabulary.AMOUNT | Words("throughput, durchsatz*, débit")
_ONCE = Words("one time")
_CHANGES = Words("changes, moves, änderungen")
_ON_PRICES = Words("volume, quantity, price, freight, trade, customer, supplier, carrier, payment")
_FORECAST = Words("forecast, replenishment, scheduling, prognose*")
_RECURRING = Words("per, annual, yearly, monthly, pa, p a, pro, par, por, jährlich*")
_A_DATE = Words("end, ends, expiry, expires, start, date, since, so far, ende, beginn, fin")
# What else opens, closes or is set up, besides a site.
_NO_SITE = vocabulary.TRANSACTION | vocabulary.VEHICLE | vocabulary.words_of("holding_cost")
_NO_SITE |= vocabulary.AREA | vocabulary.DATE | Words("stock, balance, hours, drop")


def change_key(name: str, whole: str, money: bool = False) -> str | None:
    """Return the input on sites' changes that a name stands for. `whole` also has its unit.

    `money` says that the cells are formatted as such.
    """
    if _DISCOUNT.within(name) and not _ON_PRICES.within(name):
        return "discount_rate"
    if _PEAK.within(name):
        return "peak_factor"
    money = money or is_money(whole) or _CAPITAL.within(name)
    if not money and _HORIZON.within(name) and not _FORECAST.within(name):
        return "horizon"
    if not money and _CHANGES.within(name) and vocabulary.UPPER.within(name):
        return "max_changes"
    if not money and _LEASE.within(name) and mentions(whole, TERM, vocabulary.YEAR):
        is_rent = "/" in whole or _RECURRING.within(whole)
        return None if is_rent or _A_DATE.within(whole) else "lease_years"
    if (
        "%" in whole
        or _NO_SITE.within(name)
        or (vocabulary.TIME.within(name) and not _ONCE.within(name))
    ):
        return None
    if not money:
        return "min_volume" if _LEAST.within(name) and _FLOW.within(name) else None
    if vocabulary.PERIOD.within(whole) or (
        is_per_unit(whole) and not vocabulary.SITE.within(whole)
    ):
        return None
    if _CLOSING.within(name):
        return "closing_cost"
    return "opening_cost" if _OPENING.within(name) else None


def may_be_fixed_cost(name: str) -> bool:
    """Return whether a name is also what textbooks call the fixed cost, such as "Setup cost"."""
    return vocabulary.FIXED.within(name)
