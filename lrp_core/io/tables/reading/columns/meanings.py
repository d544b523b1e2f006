"""Guesses the meaning of one column of places, weighing its header against its values."""

from lrp_core.io.tables.reading.columns.categories import category_meaning, link_meaning
from lrp_core.io.tables.reading.columns.profile import Profile
from lrp_core.io.tables.reading.columns.quantities import label_meaning, number_meaning
from lrp_core.io.tables.reading.columns.roles import SIZE, Fit, Meaning, Role
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.assumption_labels import FIGURES, SHORTAGES, key_of
from lrp_core.io.tables.reading.language.change_labels import change_key
from lrp_core.io.tables.reading.language.dates import SERIAL
from lrp_core.io.tables.reading.language.growth_labels import (
    is_earliest_year,
    is_growth,
    is_only_earliest_year,
    is_plain_growth,
)
from lrp_core.io.tables.reading.language.headers import input_key, is_money, plane_axis
from lrp_core.io.tables.reading.language.shortage_labels import is_about_standby
from lrp_core.io.tables.reading.language.unit_words import TIME
from lrp_core.io.tables.reading.language.units import unit_in_label
from lrp_core.io.tables.reading.language.words import Words, mentions, without_brackets
from lrp_core.model.inputs.parameters import (
    EARLIEST_YEAR,
    EXISTING_SIZE,
    GROWTH,
    ONE_OFF_KEYS,
    PAIR_KEYS,
    PER_SUPPLIER_KEYS,
    SITE_UNIT_COST_KEYS,
)

_NO_REGION = vocabulary.NAME | vocabulary.CUSTOMER | vocabulary.SITE | vocabulary.CITY
_OF_SUPPLY = (*PAIR_KEYS, SHORTAGES)
_OF_SITES = ("fixed_cost", "min_volume", *ONE_OFF_KEYS, *SITE_UNIT_COST_KEYS)
_OF_CUSTOMERS = ("shipment_size", "max_distance")
_TIMES = (vocabulary.DATE, vocabulary.YEAR, *vocabulary.PART_OF_YEAR.values())
_OPTION = Words("option, tier, capacity level")  # may also head sites' names, or capacities
_SHORT_TIMES = Words("months, weeks, days, monate, mois, meses")
_MOST_YEARS_OR_RANKS = 30
_PREMIUM = Words("""premium, surcharge, extra cost, aufpreis*, aufschlag*, surcoût, recargo,
    sobreprecio""")
_FILL_RATE = Words("fill rate, yield, lieferquote")
_USUAL = Words("normal, normally, usual, usually, otherwise, regular")
_PRICE = Words("price, unit cost, purchase cost, preis*, prix, precio, preço, prezzo, prijs")


def meaning_of(header: str, values: Profile, of_sites: bool, for_a_plan: bool = True) -> Meaning:
    """Return the likeliest role of a column in a table of customers or sites."""
    key = input_key(header)
    if key == EARLIEST_YEAR and not for_a_plan:
        key = None
    if key == "opening_cost" and vocabulary.PERIOD.within(header):
        key = "fixed_cost"
    # On a site, a "supply limit" is its capacity.
    if key and FIGURES[key].per != "supplier":
        each_unit = key in (*SITE_UNIT_COST_KEYS, "lost_margin")
        yearly_total = each_unit and vocabulary.PERIOD.within(header)
        return Meaning(Role.COST) if yearly_total else Meaning(key, Fit.EXACT)
    if for_a_plan and values.numeric and is_growth(header) and not of_sites:
        return Meaning(GROWTH, Fit.NAMED + is_plain_growth(header) / 2)
    if for_a_plan and of_sites and is_earliest_year(without_brackets(header)):
        return Meaning(EARLIEST_YEAR, Fit.NAMED + is_only_earliest_year(header) / 2)
    if not of_sites and (found := link_meaning(header, values)):
        return found
    if of_sites and (found := _size_or_change(header, values)):
        return found
    found = _position(header, values) or _time(header, values) or category_meaning(header, values)
    if found:
        return found
    italian_code = header.upper() == "CAP" and values.share(lambda text: len(text) == 5) == 1
    postal = vocabulary.POSTAL.within(header) and not vocabulary.DEMAND.within(header)
    if postal or (italian_code and not of_sites):
        return Meaning("postal_code")
    if of_sites and values.numeric and (key := key_of(header, "")) in _OF_SUPPLY:
        return Meaning(str(key), Fit.NAMED)
    if not of_sites and values.numeric and (key := key_of(header, "")) in _OF_CUSTOMERS:
        return Meaning(str(key), Fit.NAMED)
    if values.numeric and of_sites and vocabulary.CARBON.within(header) and not is_money(header):
        return Meaning("site_emissions") if _is_whole_site(header) else Meaning(Role.OTHER)
    if values.numeric or without_brackets(header) in vocabulary.DEMAND:
        return number_meaning(header, values, of_sites)
    if values.empty or (values.yes_or_no and not values.unique):
        return Meaning(Role.OTHER)
    return _text(without_brackets(header), values, of_sites)


def supplier_meaning(header: str, values: Profile) -> Meaning:
    """Return the likeliest role of a column in a table of suppliers."""
    name = without_brackets(header)
    if (key := input_key(header) or key_of(header, "")) in (*PER_SUPPLIER_KEYS, SHORTAGES):
        return Meaning(str(key), Fit.EXACT if input_key(header) else Fit.NAMED)
    if is_about_standby(name) and values.numeric:
        return Meaning(Role.COST)
    if _FILL_RATE.within(name) and values.numeric:
        usual = _USUAL.within(name)
        return Meaning("high_yield", Fit.NAMED) if usual else Meaning("low_yield", Fit.WEAK)
    if mentions(name, _PREMIUM, _PRICE) and not (values.percent or "%" in header):
        return Meaning("price_premium", Fit.NAMED if _PREMIUM.within(name) else Fit.WEAK)
    found = meaning_of(header, values, of_sites=True, for_a_plan=False)
    vague = found.role in (Role.OTHER, Role.ORIGIN, Role.KIND, "name", "capacity")
    if vague and mentions(name, vocabulary.SOURCE, vocabulary.PLANT):
        if not values.numeric:
            return Meaning("name", Fit.CLEAR) if values.unique else found
        return Meaning("id", Fit.LIKELY) if values.code else Meaning("supply_limit", Fit.CLEAR)
    if found.role == "capacity":
        return Meaning("supply_limit", found.fit)
    return Meaning(Role.COST) if found.role in _OF_SITES else found


def _size_or_change(header: str, values: Profile) -> Meaning | None:
    """Return the meaning of a site's column of sizes, one-off costs, leases or least volumes."""
    name = without_brackets(header)
    large = values.numeric and values.numbers.max(initial=0) > _MOST_YEARS_OR_RANKS
    if name in vocabulary.SIZE or (name in _OPTION and not (values.unique or large)):
        return Meaning(SIZE)
    if vocabulary.SIZE.within(name) and vocabulary.CURRENT.within(name) and not values.yes_or_no:
        return Meaning(EXISTING_SIZE)
    key = change_key(name, header, values.money) if values.numeric else None
    if key == "lease_years" and large and not _SHORT_TIMES.within(header):  # a date, or months
        return Meaning(Role.COST)
    return Meaning(key, Fit.NAMED) if key and FIGURES[key].per == "site" else None


def _is_whole_site(header: str) -> bool:
    unit = unit_in_label(header, FIGURES["site_emissions"].dimension)
    return bool(unit.scale) and unit.terms.keys() <= {TIME}


def _position(header: str, values: Profile) -> Meaning | None:
    if values.points:
        return Meaning("coordinates")
    figure = mentions(name := without_brackets(header), vocabulary.MEASURE, vocabulary.MONEY)
    if figure or vocabulary.DEMAND.within(name) or not (values.angular or values.numeric):
        return None
    for key, words in (("latitude", vocabulary.LATITUDE), ("longitude", vocabulary.LONGITUDE)):
        if words.within(header):
            return Meaning(key, Fit.NAMED if name in words else Fit.CLEAR)
    axis = plane_axis(header)
    return Meaning(axis) if axis else None


def _time(header: str, values: Profile) -> Meaning | None:
    figure = mentions(header, vocabulary.DEMAND, vocabulary.AMOUNT)
    if values.numeric and (figure or is_money(header)):
        return None
    titled = mentions(header, vocabulary.YEAR, vocabulary.DATE)
    # Without a header to say so, 2010 and 2020 are years only if they repeat.
    repeated = values.years and 1 < values.distinct < len(values.cells)
    years = repeated or (values.years and (titled or not values.numeric))
    serial = vocabulary.DATE.within(header) and values.share(SERIAL.fullmatch) > 0.9
    if values.dates or years or serial:
        role = Role.YEAR if years and not values.dates else Role.DATE
        since = vocabulary.SINCE.within(header)
        return Meaning(Role.OTHER) if since else Meaning(role, Fit.CLEAR + titled)
    name = without_brackets(header)
    return Meaning(Role.TRANSACTION) if any(name in words for words in _TIMES) else None


def _text(name: str, values: Profile, of_sites: bool) -> Meaning:
    if vocabulary.INCIDENTAL.within(name):
        return Meaning("city", Fit.GUESS) if vocabulary.CITY.within(name) else Meaning(Role.OTHER)
    if mentions(name, vocabulary.STATE, vocabulary.COUNTRY):
        return Meaning("state" if vocabulary.STATE.within(name) else "country")
    if found := _region_by_values(name, values):
        return found
    if vocabulary.ADDRESS.within(name):
        return Meaning("address")
    if vocabulary.CODE.within(name):
        return label_meaning(name, "id", Fit.NAMED if name in vocabulary.CODE else Fit.CLEAR)
    if vocabulary.CITY.within(name):
        return Meaning("city", Fit.CLEAR - (name.casefold() in ("location", "place")))
    own, other = (vocabulary.CUSTOMER, vocabulary.SITE)[:: -1 if of_sites else 1]
    if (vocabulary.NAME.within(name) and not other.within(name)) or own.within(name):
        return label_meaning(name, "name", Fit.NAMED if vocabulary.NAME.within(name) else Fit.CLEAR)
    if mentions(name, vocabulary.ORIGIN if of_sites else vocabulary.DESTINATION, vocabulary.NODE):
        return Meaning("name", Fit.LIKELY)
    if vocabulary.ORIGIN.within(name) or (other.within(name) and not values.unique):
        return Meaning(Role.ORIGIN)
    if vocabulary.REGION.within(name) and not values.unique:
        return Meaning(Role.OTHER)
    # Of several such columns, the one with the most different values.
    return label_meaning(name, "name", Fit.GUESS + other.within(name) + values.distinct / 1e7)


def _region_by_values(name: str, values: Profile) -> Meaning | None:
    region = vocabulary.REGION.within(name)
    if mentions(name, _NO_REGION, vocabulary.TRANSACTION) and not region:
        return None
    if (region or (values.abbreviated and not values.unique)) and values.states:
        return Meaning("state", Fit.WEAK)
    return Meaning("country", Fit.WEAK) if not values.unique and values.countries else None
