"""Guesses the meaning of a column in a table of suppliers."""

from lrp_core.io.tables.reading.columns.meanings import meaning_of
from lrp_core.io.tables.reading.columns.profile import Profile
from lrp_core.io.tables.reading.columns.roles import Fit, Meaning, Role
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
        return Meaning(str(key), Fit.EXACT if input_key(header) else Fit.NAMED)
    if _FILL_RATE.within(name) and values.numeric:
        return Meaning("low_yield", Fit.WEAK)
    if mentions(name, _PREMIUM, _PRICE) and not (values.percent or "%" in header):
        return Meaning("price_premium", Fit.NAMED if _PREMIUM.within(name) else Fit.WEAK)
    found = meaning_of(header, values, of_sites=True)
    vague = found.role in (Role.OTHER, Role.ORIGIN, Role.KIND, "name", "capacity")
    if vague and mentions(name, vocabulary.SOURCE, vocabulary.PLANT):
        if not values.numeric:
            return Meaning("name", Fit.CLEAR) if values.unique else found
        return Meaning("id", Fit.LIKELY) if values.code else Meaning("supply_limit", Fit.CLEAR)
    if found.role == "capacity":
        return Meaning("supply_limit", found.fit)
    return Meaning(Role.COST) if found.role in ("fixed_cost", *SITE_UNIT_COST_KEYS) else found
