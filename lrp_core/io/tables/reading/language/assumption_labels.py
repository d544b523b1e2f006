"""Recognises the labels in a sheet of assumptions."""

from lrp_core.io.spelling import fold
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.headers import is_money, unit_cost_key, without_brackets
from lrp_core.io.tables.reading.language.units import is_per_unit
from lrp_core.io.tables.reading.language.words import Words, mentions
from lrp_core.model.inputs.parameters import LABEL_KEYS, SETTINGS
from lrp_core.model.inputs.wording import Wording

# Figures that set a parameter only together with another, or in another form.
UNIT_VALUE, HOLDING_RATE, GROWTH, SHORTAGES = "unit_value", "holding_rate", "growth", "shortages"

_OWN = {
    fold(name): key
    for key, field in SETTINGS.items()
    for name in (key, field.label, field.name, Wording(period="year").name(key))
}
_FREIGHT = vocabulary.words_of("transport_weight")
_INBOUND = Words("inbound, primary, supplier, vorlauf*, amont")
_HOLDING = vocabulary.words_of("holding_cost")
_RATE = Words("rate, satz*, zins*, taux, tasa, taxa, percent, percentage, capital")
_WORTH = Words(
    "value, worth, unit cost, product cost, purchase price, wert*, valeur, valor, valore"
)
_LEAD_TIME = vocabulary.words_of("lead_time")
_SERVICE = Words("service, servicegrad*, lieferbereitschaft*, servicio, serviço, servizio")
_WITHIN = Words("within, promise, coverage, share, innerhalb")
_RADIUS = vocabulary.LENGTH | Words("radius, rayon, radio")
_ORDERING = Words("order, ordering, bestell*, commande, pedido, ordine")
_ROAD = vocabulary.words_of("road_factor")
_SHORTAGE = Words("shortage, disruption, engpass*, pénurie, escasez")
_LENGTH = Words("length, duration, last, dauer*, durée, duración")
_GROWTH = Words("growth, wachstum*, croissance, crecimiento, crescimento, crescita, groei")
_LABELS = {key: vocabulary.words_of(key) for key in LABEL_KEYS}


def key_of(label: str, unit: str) -> str | None:
    """Return the parameter, shorthand or derived figure that a label names, or None."""
    name, whole = without_brackets(label), f"{label} {unit}"
    key = _OWN.get(fold(label)) or _OWN.get(fold(name)) or _by_words(name, whole)
    if key == "holding_cost" and "%" in whole:
        return HOLDING_RATE
    if key == "service_level" and mentions(
        whole, _WITHIN, vocabulary.LANE_UNITS["km"], vocabulary.LANE_UNITS["mi"]
    ):
        return "service_share"
    return key


def _by_words(name: str, whole: str) -> str | None:
    of_sites, costs = vocabulary.SITE.within(name), is_money(whole)
    unit_cost = unit_cost_key(name, whole)
    rules = (
        *((key, name in words) for key, words in _LABELS.items()),
        ("road_factor", _ROAD.within(name)),
        (
            "lead_time",
            _LEAD_TIME.within(name) and not mentions(name, vocabulary.CUSTOMER, vocabulary.RATIO),
        ),
        (unit_cost, unit_cost is not None),
        (
            "transport_weight",
            _FREIGHT.within(name)
            and not mentions(name, _INBOUND, vocabulary.TIME, vocabulary.FIXED),
        ),
        (HOLDING_RATE, _HOLDING.within(name) and _RATE.within(name) and not is_per_unit(whole)),
        (
            "holding_cost",
            _HOLDING.within(name) and (costs or "%" in whole) and not _WORTH.within(name),
        ),
        ("lost_margin", mentions(name, vocabulary.MARGIN, vocabulary.PENALTY) and "%" not in whole),
        ("order_cost", _ORDERING.within(name) and is_money(name)),
        (UNIT_VALUE, _WORTH.within(name) and not mentions(name, _ORDERING, vocabulary.PERIOD)),
        ("service_distance", _SERVICE.within(name) and _RADIUS.within(name)),
        ("service_share", mentions(name, _SERVICE, vocabulary.DEMAND) and _WITHIN.within(name)),
        ("service_level", _SERVICE.within(name) and not costs),
        ("max_distance", vocabulary.UPPER.within(name) and _RADIUS.within(name)),
        ("low_duration", _SHORTAGE.within(name) and _LENGTH.within(name)),
        (SHORTAGES, _SHORTAGE.within(name) and vocabulary.PERIOD.within(whole) and not costs),
        (GROWTH, _GROWTH.within(name) and not costs),
        ("fixed_cost", vocabulary.FIXED.within(name) and not _FREIGHT.within(name)),
        ("capacity", vocabulary.CAPACITY.within(name) and of_sites),
        (
            "max_dcs",
            of_sites
            and vocabulary.UPPER.within(name)
            and not mentions(whole, vocabulary.MEASURE, vocabulary.AREA),
        ),
        (
            "min_dcs",
            of_sites
            and vocabulary.LOWER.within(name)
            and not mentions(whole, vocabulary.MEASURE, vocabulary.AREA),
        ),
        ("dc_count", of_sites and vocabulary.COUNT_OF.within(name)),
    )
    return next((key for key, fits in rules if fits), None)
