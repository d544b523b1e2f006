"""Recognises the labels of a tariff, of emissions, and of a promise to key accounts.

A charge is taken only if its label has no word beyond those listed here, since "Late delivery
charge" or "Value per shipment" would else be billed on every shipment.
"""

from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.headers import is_money
from lrp_core.io.tables.reading.language.unit_words import (
    DISTANCE,
    MONEY,
    ORDERS,
    PER,
    QUANTITY,
    units_named,
)
from lrp_core.io.tables.reading.language.units import unit_in_label
from lrp_core.io.tables.reading.language.words import Words, mentions, split_words

INBOUND_FREIGHT, KEY_DISTANCE = "inbound_freight", "key_account_distance"

_PLAIN = Words("a, of, in, for, the, our, average, avg, mean, typical, outbound, customer, de, d")
_FREIGHT = Words("""freight, transport, transportation, shipping, haulage, trucking, carriage,
    carrier, fracht, frachtkosten, transportkosten, fret, flete, frete""")
_SHIPMENT = Words("shipment, drop, stop, delivery, consignment, sendung, stopp, envoi, envío")
_CHARGE = Words("charge, fee, pauschale, sendungspauschale, stoppkosten, forfait")
_COST = _CHARGE | Words("cost, price, rate, fixed, base, flat, kosten, preis, coût, coste")
_LEAST = Words("min, minimum, mindestfracht, mindestpreis, mínimo")
_SIZE = Words("size, order, taille, sendungsgröße, sendungsgroesse")
_WHOLE = Words("total, bill, spend, spent, ledger, last, annual, yearly, gesamt, vorjahr")
_INBOUND = Words("inbound, primary, supplier, vorlauf*, amont")
_CARBON_PRICE = Words("price, tax, cost, preis, steuer, prix, taxe, precio")
_OF_A_CARBON_PRICE = _CARBON_PRICE | vocabulary.CARBON | Words("co, e, t, internal, shadow")
_NEXT_DAY = Words("next day")
_ACCOUNT = vocabulary.CUSTOMER | Words("vip, schlüsselkunde*, großkunde*, compte")


def freight_key(name: str, whole: str) -> str | None:
    """Return the figure that a label names, or None. `whole` is the name with its unit."""
    if vocabulary.CARBON.within(whole):
        return _carbon_key(name, whole)
    if DISTANCE in unit_in_label(whole).terms:
        return _key_by_distance(name, whole)
    if is_money(whole):
        return _charge_key(name, whole)
    is_size = vocabulary.words_of("shipment_size").within(name)
    return "shipment_size" if is_size and _has_only(name, _SHIPMENT, _SIZE) else None


def _carbon_key(name: str, whole: str) -> str | None:
    terms = unit_in_label(whole).terms
    if MONEY in terms or _CARBON_PRICE.within(name):
        for_a_mass = _CARBON_PRICE.within(name) or QUANTITY in terms
        fits = for_a_mass and DISTANCE not in terms and _has_only(name, _OF_A_CARBON_PRICE)
        return "carbon_price" if fits else None
    if DISTANCE in terms:
        return "inbound_emission_rate" if _INBOUND.within(name) else "emission_rate"
    return "site_emissions" if vocabulary.SITE.within(whole) else None


def _key_by_distance(name: str, whole: str) -> str | None:
    if MONEY in unit_in_label(whole).terms:
        return INBOUND_FREIGHT if _INBOUND.within(name) else None
    # "Max distance for next-day delivery" is a limit for all.
    for_some = _ACCOUNT.within(name) or (
        _NEXT_DAY.within(name) and not vocabulary.UPPER.within(name)
    )
    fits = vocabulary.KEY_ACCOUNT.within(name) and for_some and "%" not in whole
    return KEY_DISTANCE if fits else None


def _charge_key(name: str, whole: str) -> str | None:
    quantity = unit_in_label(whole).name(QUANTITY)
    by_shipment = quantity == ORDERS and _SHIPMENT.within(whole)
    if not (by_shipment or quantity is None):
        return None
    if _LEAST.within(name):
        named = by_shipment or mentions(name, _FREIGHT, _SHIPMENT, _CHARGE) or "fracht" in name
        fits = named and not vocabulary.PERIOD.within(whole)
        return (
            "minimum_charge"
            if fits and _has_only(name, _LEAST, _FREIGHT, _SHIPMENT, _COST)
            else None
        )
    if by_shipment or (_SHIPMENT.within(name) and _CHARGE.within(name)):
        return "shipment_cost" if _has_only(name, _FREIGHT, _SHIPMENT, _COST) else None
    is_whole = _FREIGHT.within(name) and _WHOLE.within(name)
    return "freight_bill" if is_whole and _has_only(name, _FREIGHT, _WHOLE, _COST) else None


def _has_only(name: str, *lists: Words) -> bool:
    """Return whether each word of a name is listed, or is a unit, a number or a plain word."""
    return all(
        any(word in words for words in (_PLAIN, *lists))
        or word in (*PER, "s")
        or word.isdigit()
        or units_named(word).keys() - {QUANTITY}
        or word.startswith(("tonne", "ton", "kg"))
        for word in split_words(name).split()
    )
