"""Guesses the meaning of one column of places, weighing its header against its values."""

from lrp_core.io.tables.reading.columns import roles as m
from lrp_core.io.tables.reading.columns.categories import category_meaning
from lrp_core.io.tables.reading.columns.profile import Profile
from lrp_core.io.tables.reading.columns.quantities import (
    customer_number,
    label_meaning,
    site_number,
)
from lrp_core.io.tables.reading.columns.roles import (
    CLEAR,
    EXACT,
    GUESS,
    LIKELY,
    NAMED,
    WEAK,
    Meaning,
)
from lrp_core.io.tables.reading.language import vocabulary as v
from lrp_core.io.tables.reading.language.headers import (
    input_key,
    is_money,
    plane_axis,
    without_brackets,
)
from lrp_core.io.tables.reading.language.words import is_one_of, mentions
from lrp_core.model.inputs.parameters import CURRENT_DC, FIELDS, LINK_KEYS, SERVED_BY


def meaning_of(header: str, values: Profile, of_sites: bool) -> Meaning:
    """Return the likeliest role of a column in a table of customers or sites."""
    # On a site, a "supply limit" is its capacity.
    if (key := input_key(header)) and FIELDS[key].per != "supplier":
        yearly_total = key in ("handling_cost", "lost_margin") and v.PERIOD.within(header)
        return Meaning(m.COST) if yearly_total else Meaning(key, EXACT)
    if not of_sites and (found := _link(header, values)):
        return found
    if (
        found := _position(header, values)
        or _time(header, values)
        or category_meaning(header, values)
    ):
        return found
    italian_code = header.upper() == "CAP" and values.share(lambda text: len(text) == 5) == 1
    if (italian_code and not of_sites) or (v.POSTAL.within(header) and not v.DEMAND.within(header)):
        return Meaning("postal_code")
    if values.numeric or without_brackets(header) in v.DEMAND:
        return (site_number if of_sites else customer_number)(header, values)
    return Meaning(m.OTHER) if values.empty else _text(without_brackets(header), values, of_sites)


def _link(header: str, values: Profile) -> Meaning | None:
    """Return the meaning of a customers' column that names a site, or None for any other."""
    if header.casefold() in LINK_KEYS:
        return Meaning(header.casefold(), EXACT)
    other = mentions(header, v.MONEY, v.CAPACITY, v.LENGTH, v.TIME, v.DEMAND, v.QUANTITY, v.STATUS)
    if other or values.yes_or_no or mentions(header, v.LATITUDE, v.LONGITUDE, v.COUNTRY, v.POSTAL):
        return None
    if v.PINNED.within(header) and (v.SITE.within(header) or without_brackets(header) in v.PINNED):
        return Meaning(SERVED_BY)
    if v.SERVED_FROM.within(header) or (v.SITE.within(header) and v.CURRENT.within(header)):
        return Meaning(CURRENT_DC)
    return None


def _position(header: str, values: Profile) -> Meaning | None:
    if values.points:
        return Meaning("coordinates")
    if not (values.angular or values.numeric) or mentions(
        without_brackets(header), v.MEASURE, v.MONEY, v.DEMAND
    ):
        return None
    for key, words in (("latitude", v.LATITUDE), ("longitude", v.LONGITUDE)):
        if words.within(header):
            return Meaning(key, NAMED if without_brackets(header) in words else CLEAR)
    axis = plane_axis(header)
    return Meaning(axis) if axis else None


def _time(header: str, values: Profile) -> Meaning | None:
    if values.numeric and (mentions(header, v.DEMAND, v.QUANTITY, v.MEASURE) or is_money(header)):
        return None
    titled = mentions(header, v.YEAR, v.DATE)
    # Without a header to say so, 2010 and 2020 are years only if they repeat.
    years = values.years and (
        titled or not values.numeric or 1 < values.distinct < len(values.cells)
    )
    if values.dates or years:
        role = m.DATE if values.dates else m.YEAR
        return Meaning(m.OTHER) if v.SINCE.within(header) else Meaning(role, CLEAR + titled)
    if is_one_of(without_brackets(header), v.DATE, v.YEAR, *v.PART_OF_YEAR.values()):
        return Meaning(m.TRANSACTION)
    return None


def _text(name: str, values: Profile, of_sites: bool) -> Meaning:
    if v.INCIDENTAL.within(name):
        return Meaning("city", GUESS) if v.CITY.within(name) else Meaning(m.OTHER)
    if mentions(name, v.STATE, v.COUNTRY):
        return Meaning("state" if v.STATE.within(name) else "country")
    if found := _region_by_values(name, values):
        return found
    if v.ADDRESS.within(name):
        return Meaning("address")
    if v.CODE.within(name):
        return label_meaning(name, Meaning("id", NAMED if name in v.CODE else CLEAR))
    if v.CITY.within(name):
        return Meaning("city", CLEAR - (name.casefold() in ("location", "place")))
    own, other = (v.SITE, v.CUSTOMER) if of_sites else (v.CUSTOMER, v.SITE)
    if (v.NAME.within(name) and not other.within(name)) or own.within(name):
        return label_meaning(name, Meaning("name", NAMED if v.NAME.within(name) else CLEAR))
    if mentions(name, v.ORIGIN if of_sites else v.DESTINATION, v.NODE):
        return Meaning("name", LIKELY)
    if v.ORIGIN.within(name) or (other.within(name) and not values.unique):
        return Meaning(m.ORIGIN)
    if v.REGION.within(name) and not values.unique:
        return Meaning(m.OTHER)
    # Of several such columns, the one with the most different values.
    return label_meaning(name, Meaning("name", GUESS + other.within(name) + values.distinct / 1e7))


def _region_by_values(name: str, values: Profile) -> Meaning | None:
    if mentions(name, v.NAME, v.CUSTOMER, v.SITE, v.CITY, v.TRANSACTION) and not v.REGION.within(
        name
    ):
        return None
    if (v.REGION.within(name) or (values.abbreviated and not values.unique)) and values.states:
        return Meaning("state", WEAK)
    return Meaning("country", WEAK) if not values.unique and values.countries else None
