"""The currency, the unit of demand and the period that a header or a unit names."""

import re

from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.words import Words, mentions, split_words
from lrp_core.wording.durations import DAYS_IN

_CURRENCIES = {
    code: re.compile(rf"(?<![A-Za-z])(?:{code}|{names})(?![A-Za-z])", re.I)
    for code, names in (
        *((code, code) for code in ("CHF", "CAD", "AUD", "NZD", "MXN", "SEK", "NOK", "DKK", "CZK")),
        *((code, code) for code in ("CNY", "ZAR", "HUF")),
        ("BRL", r"R\$"),
        ("PLN", "zł"),
        ("EUR", "euros?"),
        ("USD", r"US\$|dollars?"),
        ("GBP", "sterling"),
        ("JPY", "yen"),
        ("INR", "rupees?"),
    )
}
# Several countries share $ and ¥, so those stay signs.
_SIGNS = {"€": "EUR", "£": "GBP", "₹": "INR", "$": "$", "¥": "¥"}
_MEASURES = {
    "pallets": Words("pallet, plt, palette*, palé, palet, palete, bancali"),
    "cases": Words("case, caja, caixa, caisse"),
    "cartons": Words("carton, karton*"),
    "parcels": Words("parcel, paket*, colis, package"),
    "boxes": Words("box, boxes"),
    "containers": Words("container, teu"),
    "truckloads": Words("truck, truckload, lorry, ftl, lkw, camion, vehicle"),
    "tonnes": Words("tonne*, tonelada, tonnellate, t"),
    "tons": Words("ton, tons"),
    "kg": Words("kg, kilo, kilogram"),
    "lb": Words("lb, lbs"),
    "litres": Words("litre, liter, litro"),
    "m³": Words("m3, cbm"),
    "units": Words("unit, piece, pcs, item, stück*, unidad, unidades, unité"),
}
_PER = re.compile(r"(?i)(?:/|\b(?:per|pro|par|por|je|each)\b)(.+)")
_TIME_UNITS = {"h": 1 / 24, "days": 1.0}


def currency_in(text: str) -> str | None:
    codes = (code for code, pattern in _CURRENCIES.items() if pattern.search(text))
    return next(codes, None) or next((code for sign, code in _SIGNS.items() if sign in text), None)


def measure_in(text: str) -> str | None:
    return next((name for name, words in _MEASURES.items() if words.within(text)), None)


def period_in(text: str) -> str | None:
    """Return the period that a rate is for, or None.

    "Week 12", "Year 2024" and "last 6 months" are no rates.
    """
    found = [period for period, words in vocabulary.PERIODS.items() if words.within(text)]
    counted = re.search(r"\b\d{1,3}\b", split_words(text)) is not None
    return found[0] if len(found) == 1 and not counted else None


def days_per_unit(text: str) -> float | None:
    """Return the number of days in the unit of time that a text names, or None."""
    for unit, days in _TIME_UNITS.items():
        if vocabulary.LANE_UNITS[unit].within(text) or (unit == "days" and text.strip() == "d"):
            return days
    return DAYS_IN.get(period_in(text) or "")


def is_per_unit(text: str) -> bool:
    per = _PER.search(text.replace("_", " "))
    return vocabulary.UNIT_OF_MEASURE.within(text) or bool(
        per and mentions(per[1], vocabulary.MEASURE, vocabulary.QUANTITY)
    )
