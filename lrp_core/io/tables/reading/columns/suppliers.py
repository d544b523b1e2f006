"""Guesses the meaning of a column in a table of suppliers."""

from lrp_core.io.tables.reading.columns.meanings import meaning_of
from lrp_core.io.tables.reading.columns.profile import Profile
from lrp_core.io.tables.reading.columns.roles import (
    CLEAR,
    COST,
    EXACT,
    KIND,
    LIKELY,
    NAMED,
    ORIGIN,
    OTHER,
    WEAK,
    Meaning,
)
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.assumption_labels import SHORTAGES, key_of
from lrp_core.io.tables.reading.language.headers import input_key
from lrp_core.io.tables.reading.language.words import Words, mentions, without_brackets
from lrp_core.model.inputs.parameters import PER_SUPPLIER_KEYS, SITE_UNIT_COST_KEYS

_PREMIUM = Words("""premium, surcharge, extra cost, aufpreis*, aufschlag*, surcoût, recargo,
    sobreprecio""")
_FILL_RATE = Words("fill rate, yield, lieferquote")
_PRICE = Words("price, unit cost, purchase cost, preis*, prix, precio, preço, prezzo, prijs")


def supplier_meaning(header: str, values: Profile) -> Meaning:
    name = without_brackets(header)
    if (key := input_key(header) or key_of(header, "")) in (*PER_SUPPLIER_KEYS, SHORTAGES):
        return Meaning(str(key), EXACT if input_key(header) else NAMED)
    if _FILL_RATE.within(name) and values.numeric:
        return Meaning("low_yield", WEAK)
    if mentions(name, _PREMIUM, _PRICE) and not (values.percent or "%" in header):
        return Meaning("price_premium", NAMED if _PREMIUM.within(name) else WEAK)
    found = meaning_of(header, values, of_sites=True)
    vague = found.role in (OTHER, ORIGIN, KIND, "name", "capacity")
    if vague and mentions(name, vocabulary.SOURCE, vocabulary.PLANT):
        if not values.numeric:
            return Meaning("name", CLEAR) if values.unique else found
        return Meaning("id", LIKELY) if values.code else Meaning("supply_limit", CLEAR)
    if found.role == "capacity":
        return Meaning("supply_limit", found.fit)
    return Meaning(COST) if found.role in ("fixed_cost", *SITE_UNIT_COST_KEYS) else found
