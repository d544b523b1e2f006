"""Recognises the labels in a sheet of assumptions, and the headers of the same figures."""

from lrp_core.io.spelling import fold
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.cell_words import TOTAL
from lrp_core.io.tables.reading.language.change_labels import change_key
from lrp_core.io.tables.reading.language.freight_labels import (
    INBOUND_FREIGHT,
    KEY_DISTANCE,
    freight_key,
)
from lrp_core.io.tables.reading.language.growth_labels import is_earliest_year, is_growth, is_yearly
from lrp_core.io.tables.reading.language.headers import is_money, is_per_unit, unit_cost_key
from lrp_core.io.tables.reading.language.shortage_labels import is_about_standby, shortage_key
from lrp_core.io.tables.reading.language.unit_words import DISTANCE, TIME
from lrp_core.io.tables.reading.language.units import pack_in, unit_in_label
from lrp_core.io.tables.reading.language.words import Words, mentions, without_brackets
from lrp_core.model.inputs import dimensions
from lrp_core.model.inputs.declaration import LARGEST, Parameter
from lrp_core.model.inputs.parameters import FIELDS, LABEL_KEYS, SETTINGS
from lrp_core.model.inputs.wording import Wording

UNIT_VALUE, HOLDING_RATE, SHORTAGES = "unit_value", "holding_rate", "shortages"
# Among assumptions, saved mappings have "growth" for a rise that sets the demand factor.
ONE_RISE, YEARLY_GROWTH = "growth", "yearly_growth"
TOTAL_DEMAND, UNIT_SIZE = "total_demand", "unit_size"
INVOICE = "invoice"
# Figures that set a parameter only together with another, or in another form.
_DERIVED = (
    Parameter(UNIT_VALUE, "Value of a unit", dimension=dimensions.MONEY_PER_UNIT),
    Parameter(HOLDING_RATE, "Holding rate", dimension=dimensions.Dimension(time=-1, sign="%")),
    Parameter(YEARLY_GROWTH, "Growth each year", dimension=dimensions.SHARE, minimum=-100),
    Parameter(SHORTAGES, "Number of shortages", dimension=dimensions.FREQUENCY),
    Parameter(TOTAL_DEMAND, "Total demand", dimension=dimensions.UNITS_PER_PERIOD),
    Parameter(UNIT_SIZE, "Size of a load or pack", dimension=dimensions.NUMBER),
    Parameter(INBOUND_FREIGHT, "Inbound freight", dimension=dimensions.MONEY_PER_UNIT_AND_DISTANCE),
    Parameter(KEY_DISTANCE, "Distance limit of key accounts", dimension=dimensions.DISTANCE),
)
_INVOICE = Parameter(INVOICE, "Freight invoice", dimension=dimensions.MONEY, minimum=-LARGEST)
DERIVED = {figure.key: figure for figure in _DERIVED}
FIGURES = {**FIELDS, **SETTINGS, **DERIVED, INVOICE: _INVOICE}

_OWN = {
    fold(name): key
    for key, field in SETTINGS.items()
    for name in (*field.spellings, Wording(period="year").name(key))
}
_FREIGHT = vocabulary.words_of("transport_weight")
_INBOUND = Words("inbound, primary, supplier, vorlauf*, amont")
_HOLDING = vocabulary.words_of("holding_cost")
_RATE = Words("rate, satz*, zins*, taux, tasa, taxa, percent, percentage, capital")
_WORTH = Words("""value, worth, unit cost, product cost, item cost, cost of goods, cogs, cost price,
    unit price, purchase price, wert*, einstandspreis, valeur, valor, valore""")
_LEAD_TIME = vocabulary.words_of("lead_time")
_SERVICE = Words("service, servicegrad*, lieferbereitschaft*, servicio, serviço, servizio")
_WITHIN = Words("within, promise, coverage, share, innerhalb")
_RADIUS = vocabulary.LENGTH | Words("radius, rayon, radio")
_ORDERING = Words("order, ordering, bestell*, commande, pedido, ordine")
_ROAD = vocabulary.words_of("road_factor")
_SHORTAGE = Words("""shortage, disruption, outage, stockout, interruption, engpass*, engpäss*,
    ausfall*, ausfäll*, störung*, pénurie, rupture, escasez, desabastecimiento""")
_DELIVERED = Words("""fill, yield, delivered, delivers, supply, supplied, lieferquote,
    taux de service""")
_OFTEN = Words("frequency, number, count, times, häufigkeit, anzahl, fréquence, frecuencia")
_BETWEEN = Words("between, zwischen, entre")
_OVERALL = TOTAL | Words("overall, national, market, gesamt*, totale")
_CATCH_UP = Words("catch up, surge, extra order, extra ordering")
_PAYLOAD = Words("size, payload, load, nutzlast, ladung*, stellpl*, charge utile")
_LENGTH = Words("length, duration, last, long, dauer*, durée, duración")
_RISE = Words("growth, wachstum*, croissance, crecimiento, crescimento, crescita, groei")
_LABELS = {key: vocabulary.words_of(key) for key in LABEL_KEYS}


def key_of(label: str, unit: str, for_a_plan: bool = True) -> str | None:
    """Return the parameter, shorthand or derived figure that a label names, or None."""
    name, whole = without_brackets(label), f"{label} {unit}"
    key = _OWN.get(fold(label)) or _OWN.get(fold(name))
    if key is None and is_about_standby(name):
        return shortage_key(name, whole)
    if key is None or (key == "opening_cost" and label != key):  # it is no such thing if it recurs
        key = shortage_key(name, whole) or change_key(name, whole)
    if key in (None, "transport_weight", "inbound_factor"):  # their unit may tell otherwise
        key = freight_key(name, whole) or key
    if key is None and not vocabulary.CARBON.within(whole):  # it must not pass for freight
        key = _by_words(name, whole, for_a_plan)
    if key == "holding_cost" and ("%" in whole or (_WORTH.within(whole) and not is_money(unit))):
        return HOLDING_RATE
    if key == ONE_RISE and for_a_plan:
        return None if not is_growth(name) else YEARLY_GROWTH if is_yearly(whole) else key
    if key == "earliest_year" and not for_a_plan:
        return None
    if key == "service_level" and (_WITHIN.within(whole) or DISTANCE in unit_in_label(whole).terms):
        return "service_share"
    return key


def _by_words(name: str, whole: str, for_a_plan: bool) -> str | None:
    of_sites, costs = vocabulary.SITE.within(name), is_money(whole)
    unit_cost, stated = unit_cost_key(name, whole), unit_in_label(whole)
    packs = not costs and bool(pack_in(name) or pack_in(whole))
    carries = vocabulary.VEHICLE.within(name) and mentions(name, vocabulary.CAPACITY, _PAYLOAD)
    short, holding = _SHORTAGE.within(name) and not costs, _HOLDING.within(name)
    counts_sites = of_sites and not mentions(whole, vocabulary.MEASURE, vocabulary.AREA)
    inbound_or_fixed = mentions(name, _INBOUND, vocabulary.TIME, vocabulary.FIXED)
    to_customers = mentions(name, vocabulary.CUSTOMER, vocabulary.RATIO)
    amount = mentions(name, vocabulary.DEMAND, vocabulary.AMOUNT)
    priced = "%" in whole or (costs and not _WORTH.within(name))
    frequent = _OFTEN.within(name) or (TIME in stated.terms and stated.terms[TIME].per)
    rules = (
        *((key, name in words) for key, words in _LABELS.items()),
        ("road_factor", _ROAD.within(name)),
        ("lead_time", _LEAD_TIME.within(name) and not to_customers),
        (UNIT_SIZE, packs or (carries and not costs)),
        (unit_cost, unit_cost is not None),
        ("transport_weight", _FREIGHT.within(name) and not inbound_or_fixed),
        (HOLDING_RATE, holding and _RATE.within(name) and not is_per_unit(whole)),
        ("holding_cost", holding and priced),
        ("lost_margin", mentions(name, vocabulary.MARGIN, vocabulary.PENALTY) and "%" not in whole),
        ("order_cost", _ORDERING.within(name) and is_money(name)),
        (UNIT_VALUE, _WORTH.within(name) and not mentions(name, _ORDERING, vocabulary.PERIOD)),
        ("surge", _CATCH_UP.within(name) and not costs),
        ("low_yield", short and (_DELIVERED.within(name) or stated.share)),
        ("service_distance", _SERVICE.within(name) and _RADIUS.within(name)),
        ("service_share", mentions(name, _SERVICE, vocabulary.DEMAND) and _WITHIN.within(name)),
        ("service_level", _SERVICE.within(name) and not costs),
        ("max_distance", vocabulary.UPPER.within(name) and _RADIUS.within(name)),
        ("high_duration", short and _BETWEEN.within(name)),
        ("low_duration", short and _LENGTH.within(name)),
        (SHORTAGES, short and frequent),
        ("low_duration", short and TIME in stated.terms),
        (ONE_RISE, _RISE.within(name) and not costs),
        (YEARLY_GROWTH, for_a_plan and is_growth(whole) and is_growth(name)),
        ("earliest_year", for_a_plan and is_earliest_year(name)),
        (TOTAL_DEMAND, amount and not (costs or of_sites) and _OVERALL.within(name)),
        ("fixed_cost", vocabulary.FIXED.within(name) and not _FREIGHT.within(name)),
        ("capacity", vocabulary.CAPACITY.within(name) and of_sites),
        ("max_dcs", counts_sites and vocabulary.UPPER.within(name)),
        ("min_dcs", counts_sites and vocabulary.LOWER.within(name)),
        ("dc_count", of_sites and vocabulary.COUNT_OF.within(name)),
    )
    return next((key for key, fits in rules if fits), None)
