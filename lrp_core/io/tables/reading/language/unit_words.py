"""The words for units and scales in the main languages, and the sizes of the units."""

import re
from functools import lru_cache
from typing import Any

from lrp_core.io.tables.reading.language.words import Words
from lrp_core.model.distances import KM_PER_MILE
from lrp_core.wording.durations import DAYS_IN

MONEY, QUANTITY, DISTANCE, TIME = "money", "units", "distance", "time"  # as in a `Dimension`
COIN, PIECES, VEHICLES, ORDERS = "cent", "units", "truckloads", "shipments"
VAGUE = (PIECES, VEHICLES, ORDERS, "$", "¥")  # a second word may say which
SIGNS = {"$": ("USD", "CAD", "AUD", "NZD", "MXN", "SGD", "HKD"), "¥": ("JPY", "CNY")}

_CODES = """EUR USD GBP CHF CAD AUD NZD MXN BRL SEK NOK DKK CZK PLN HUF RON TRY RUB UAH CNY JPY KRW
    INR IDR MYR THB VND PHP SGD HKD PKR BDT AED SAR EGP ZAR NGN KES ARS CLP COP"""
_CURRENCIES = {"€": "EUR", "£": "GBP", "₹": "INR", "$": "$", "¥": "¥", "¢": COIN}
_CURRENCIES |= {code.casefold(): code for code in _CODES.split()}
_NAMES = {
    MONEY: """EUR: euro; $: dollar; GBP: sterling; JPY: yen; INR: rupee, rs; IDR: rupiah, rp;
        CNY: yuan, rmb; PLN: zł; BRL: reais; cent: cent, ct, cts, pence, centime, céntimo,
        centavo""",
    QUANTITY: """pallets: pallet, plt, plts, palette*, palé, palet, palete, bancali; cases: case,
        caja, caixa, caisse; cartons: carton, karton*; parcels: parcel, paket*, colis, package;
        boxes: box, boxes; crates: crate, kiste*; kegs: keg, kegs; bags: bag, bags, sack;
        barrels: barrel, bbl; containers: container, teu; truckloads: truck, truckload, lorry,
        ftl, lkw, camion, vehicle, trailer, vans, ladung*, caminhão; tonnes: tonne*, tonelada,
        tonnellate, mt, 吨; tons: ton, tons; kg: kg, kgs, kilo, kilogram; lb: lb, lbs; cwt: cwt;
        litres: litre, liter, litro; hl: hl, hectolitre; gallons: gallon, gal; m³: m3, cbm;
        m²: m2, sqm, qm; ft²: ft2, sqft; kWh: kwh; MWh: mwh; GWh: gwh; units: unit, ea, piece, pcs,
        item, stück, stk, unidad, unidade, unité""",
    DISTANCE: """km: km, kms, kilometer*, kilometre, kilómetro, quilômetro, chilometri, км, 公里,
        千米; mi: mi, mile, meilen, millas, milhas, miglia, 英里; m: meter, metre, metri, metros,
        metry, метр*; ft: ft, feet, foot""",
    TIME: """s: sec, secs, seconds, sekunde*, segundos, 秒; min: mins, minute*, minuto, minuti,
        minuty, минут*, 分钟; h: hr, hrs, hour, hourly, stunde*, heure, hora, uur, 小时; day: day,
        days, dys, daily, tag, tage, tagen, tagesbedarf, tagesmenge, täglich, jour, día, días,
        diario, diária, giorno, giorni, dag, dagen, день; week: week, weekly, wk, wks, woche*,
        wöchentlich*, semaine, hebdo*, semana, semanal, settiman*, weken; fortnight: fortnight;
        month: month, monthly, mo, mos, mth, mths, pcm, monat*, mois, mensuel*, mes, meses,
        mensual, mensal, mese, mesi, mensile, maand*, miesięczn*, месяц; quarter: quarter,
        quarterly, qtr, qtrs, quartal*, trimestre, trimestral, kwartaal; year: year, yearly,
        yr, yrs, annual, annually, annum, pa, jahr*, jährlich*, ans, année, annuel*, año, años,
        anual, ano, anos, anno, annuo, annua, jaar*, rok, roczn*, год, годов*""",
}
_WORDS = {
    base: [(name.strip(), Words(words)) for name, words in re.findall(r"([^:;]+):([^;]+)", text)]
    for base, text in _NAMES.items()
}
# These count only after "per", or where the figure is measured in them.
SHORT = {"t": (QUANTITY, "tonnes"), "m": (DISTANCE, "m"), "м": (DISTANCE, "m"), "p": (MONEY, COIN)}
SHORT |= {"c": (MONEY, COIN), "d": (TIME, "day"), "w": (TIME, "week"), "y": (TIME, "year")}
SHORT |= {"std": (TIME, "h"), "sem": (TIME, "week")} | {k: (TIME, k) for k in ("s", "min", "h")}
_YEAR = ("a", "an")
_ORDER = Words("""order, shipment, delivery, drop, trip, stop, consignment, sendung, bestellung,
    commande, pedido""")

# Units of one family convert by their sizes.
FAMILIES = (
    {"km": 1.0, "mi": KM_PER_MILE, "m": 0.001, "ft": KM_PER_MILE / 5280},
    {"s": 1 / 86400, "min": 1 / 1440, "h": 1 / 24, "fortnight": 14.0, **DAYS_IN},
    {"kg": 1.0, "tonnes": 1000.0, "lb": 0.45359237, "cwt": 45.359237},
    {"litres": 1.0, "hl": 100.0, "m³": 1000.0},
    {"kWh": 1.0, "MWh": 1e3, "GWh": 1e6},
)
# Each unit of length's name, the scenario's unit for it, and the factor between the two.
LENGTH_UNITS = {
    "km": ("kilometres", "km", 1.0),
    "mi": ("miles", "mi", 1.0),
    "m": ("metres", "km", 0.001),
    "ft": ("feet", "mi", 1 / 5280),
}
SCALES = {
    1.0: Words("ones"),
    1e2: Words("hundred"),
    1e3: Words("thousand, thous, tsd, tausend, millier, milhares, migliaia, тыс"),
    1e4: Words("万"),
    1e5: Words("lakh, lacs"),
    1e6: Words("million, mio, mn, mln, millones, milhões, milioni, млн"),
    1e7: Words("crore"),
    1e9: Words("billion, bn, mrd, milliarde"),
}
# The masses in which emissions are given.
KG_IN = {"g": 1e-3, "gram": 1e-3, "kg": 1.0, "kilogram": 1.0, "lb": 0.45359237, "kt": 1e6}
KG_IN |= {"t": 1e3, "ton": 1e3, "tonne": 1e3}
SCALE_LETTERS = {"k": 1e3, "m": 1e6, "mm": 1e6, "b": 1e9, "cr": 1e7}
SHARES = ("%", "fraction", "proportion")
SYMBOL = re.compile(r"[(\[][^\W\d][)\]]")  # a letter in brackets
PER = frozenset(("/", "per", "pro", "par", "por", "je", "each"))
WORKING = Words("working, work, business")
NOTATION = Words("deg, degree, decimal, dd, grad, degré, grado, gradi, wgs84, text, number, ea")
FILLER = NOTATION | Words("""per, the, of, in, and, avg, average, mean, approx, est, estimate, max,
    total, period, time, site, dc, depot, warehouse, facility, location, customer, store, standort,
    lager, working, business, full, calendar, money, currency, none, factor, ratio, one, way, road,
    last, past, gross, net, sigma, po, straight, line, stock, held, value, times""")
# Plurals that are a remark on a figure, and not what it counts.
NO_QUANTITY = Words("""actual, budget, forecast, plan, target, figure, volume, quantities, goods,
    product, sales, revenue, export, import, return, peak, deliveries, ventes, ventas, vendas""")
_ANY_CODE = "|".join(_CODES.split()).casefold()
SPELLINGS: tuple[tuple[str, Any], ...] = (  # a pattern, and what replaces it
    (r"\bp\. ?a\b\.?", "/ year"),
    (r"\bper ?cent(age)?\b|\bpct\b|\bprozent\b", "%"),
    (r"\bmiles de\b|(?<=r\$) ?mil\b|\bmil (?=\w|€)", " thousand "),
    (r"\bt(?=eur\b|€|chf\b)|千(?!米)", " thousand "),
    (r"10\^([369])\b", lambda found: "1" + "000" * (int(found[1]) // 3)),
    (rf"\b([km])({_ANY_CODE}|t)\b(?<!mt)|\b({_ANY_CODE})([km]|mn)\b", r"\1\3 \2\4"),
    (r"\br\$", " brl "),
    (r"\bus ?\$", " usd "),
    (r"(?<=000)'?s\b", ""),
    (r"(\bper|/|\bfull|\ba) ?loads?\b|\bloads(?= ?/| per| a )", r"\1 truck"),
    (r"\blast[- ]mile\b|\b\d[- ]day week\b|\b24/7\b|\bin/out\b", ""),
    (r"\btkm\b", "t km"),
    (r"\b(?:(k)|m)?tp([ayd])\b", r"\1 tonnes / \2"),
    (r"\bmetric tons?\b", "tonnes"),
    (r"\bsq(?:uare|\.)? ?(m|f)\w*", lambda found: "m2" if found[1] == "m" else "ft2"),
    (r"\bcubic met\w+", "m3"),
    (r"\b(arbeits|werk)tag\w*|\b(jour|d[ií]a)s? (ouvr|h[aá]bil|[uú]t)\w+", "work day"),
    (r"万", " 万 "),
)


@lru_cache(maxsize=8192)
def units_named(word: str, after_per: bool = False) -> dict[str, str]:
    """Return the units that a word names, by their base. A compound may name several."""
    if word in _CURRENCIES:
        return {MONEY: _CURRENCIES[word]}
    if after_per and (word in _YEAR or word in _ORDER):
        return {TIME: "year"} if word in _YEAR else {QUANTITY: ORDERS}
    if word in SHORT:
        return dict([SHORT[word]]) if after_per else {}
    found = ((base, name) for base in _WORDS for name, words in _WORDS[base] if words.within(word))
    return dict(found)


def one_of(quantity: str) -> str:
    return "box" if quantity == "boxes" else quantity.removesuffix("s") or quantity


def fixed_ratio(unit: str, other: str) -> float | None:
    """Return how many of the other unit one unit is, or None if that depends on the goods."""
    same = one_of(unit.casefold()) == one_of(other.casefold())
    if same or unit in SIGNS.get(other, ()) or other in SIGNS.get(unit, ()):
        return 1.0
    return next((s[unit] / s[other] for s in FAMILIES if unit in s and other in s), None)
