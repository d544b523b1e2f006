"""Recognises the headers that name products, their families and their figures."""

from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.assumption_labels import (
    HOLDING_RATE,
    SHORTAGES,
    UNIT_VALUE,
    key_of,
)
from lrp_core.io.tables.reading.language.growth_labels import is_growth
from lrp_core.io.tables.reading.language.headers import input_key, is_money, is_per_unit
from lrp_core.io.tables.reading.language.words import Words, without_brackets
from lrp_core.model.inputs.parameters import GROWTH, PER_PRODUCT_KEYS

PRODUCT_FIGURES = (UNIT_VALUE, HOLDING_RATE, *PER_PRODUCT_KEYS, SHORTAGES)

GOODS = vocabulary.PRODUCT | Words("""skus, material, commodity, commodities, goods, prodotto,
    prodotti, artículo, warengruppe*, sortiment*, assortment, товар*, 产品, 商品""")
FAMILY = Words("""family, families, familie, famille, familia, famiglia, category, categories,
    kategorie, catégorie, categoría, group, gruppe*, groupe, grupo, gruppo, groep*, class, range,
    product line, product type, gamme""")

_SPACE = Words("""space, space factor, footprint, pallet position, pallet place, platzbedarf,
    stellplatz*, stellplätze, encombrement, espacio""")
# Space counts usual units, which capacities count too.
_MEASURED = vocabulary.AREA | Words("m3, cbm, cube, cubic, ft3, cu, litre, liter, l, cm3, dm3")
_STOCKING = Words("stocking, listing, cold store, cost to stock, listungskosten")
_FACTOR = Words("factor, multiplier, index, faktor*, facteur, coefficient")
_PRICE = Words("price, preis*, prix, precio, preço, prezzo, prijs")
_COST = Words("cost, kosten, coût, coste, costo, custo, purchase, einstand*, einkauf*, achat")
_PLAIN_COST = Words("cost, standard cost, landed cost, purchase cost")
_OF_ALL_UNITS = vocabulary.ACTIVITY | vocabulary.PERIOD | Words("total, stock, line, net, gesamt*")


def product_figure(header: str) -> str | None:
    """Return the figure of a product that a header names, or None."""
    name = without_brackets(header)
    if (key := input_key(header)) in PER_PRODUCT_KEYS and not (
        key == "holding_cost" and "%" in header
    ):
        return key
    if is_growth(header):
        return GROWTH
    if _STOCKING.within(name) or vocabulary.FIXED.within(name):
        return "stocking_cost" if is_money(header) and not is_per_unit(header) else None
    if _SPACE.within(name) and not is_money(header):
        return None if _MEASURED.within(header) else "space"
    if vocabulary.FREIGHT.within(name):
        return "freight_factor" if _FACTOR.within(name) else None
    key = key_of(header, "")
    if key is None and (_PRICE.within(name) or _is_plain_cost(name)):
        key = UNIT_VALUE
    if key == UNIT_VALUE and _OF_ALL_UNITS.within(name) and not is_per_unit(header):
        return None
    return key if key in PRODUCT_FIGURES else None


def is_selling_price(header: str) -> bool:
    """Return whether a unit's value may be what it sells for, and not what it cost."""
    return _PRICE.within(header) and not _COST.within(header)


def _is_plain_cost(name: str) -> bool:
    return name.casefold().partition(" per ")[0] in _PLAIN_COST
