"""Interprets a header without looking at the values below it."""

import re
from functools import lru_cache

from lrp_core.io.spelling import fold
from lrp_core.io.tables.reading.language import vocabulary
from lrp_core.io.tables.reading.language.unit_words import MONEY, QUANTITY
from lrp_core.io.tables.reading.language.units import lane_unit, unit_in_label
from lrp_core.io.tables.reading.language.words import mentions, split_words, without_brackets
from lrp_core.model.inputs.parameters import FIELDS, GROWTH, ONLY_PRODUCT_KEYS, PLANE_KEYS

_OWN_NAMES = {
    fold(name): key
    for key, field in FIELDS.items()
    if field.per or key in ("latitude", "longitude")
    if key not in (*ONLY_PRODUCT_KEYS, GROWTH)  # beside places, these words may mean other things
    for name in field.spellings
}
_KNOWN = (
    *(vocabulary.LATITUDE, vocabulary.LONGITUDE, vocabulary.POSTAL, vocabulary.COUNTRY),
    *(vocabulary.STATE, vocabulary.CITY, vocabulary.ADDRESS, vocabulary.DEMAND),
    *(vocabulary.QUANTITY, vocabulary.CAPACITY, vocabulary.FIXED, vocabulary.ORIGIN),
    *(vocabulary.DESTINATION, vocabulary.LENGTH, vocabulary.CODE, vocabulary.NAME),
    *(vocabulary.KIND, vocabulary.STATUS, vocabulary.YEAR, vocabulary.DATE, vocabulary.MEASURE),
    *(vocabulary.PEOPLE, vocabulary.ACTIVITY, vocabulary.MONEY, vocabulary.CUSTOMER),
    *(vocabulary.SITE, vocabulary.words_of(GROWTH)),
)


def input_key(header: str) -> str | None:
    """Return the key of the input that a header names by its key or label, or None."""
    return _OWN_NAMES.get(split_words(without_brackets(header))) or _OWN_NAMES.get(fold(header))


def unit_cost_key(name: str, whole: str) -> str | None:
    """Return the cost per unit whose words a name holds. `whole` is the name with its unit."""
    if mentions(whole, vocabulary.CAPACITY, vocabulary.TIME):
        return None
    return next((key for key, words in vocabulary.UNIT_COSTS.items() if words.within(name)), None)


def plane_axis(header: str) -> str | None:
    """Return "x" or "y" if a header names that axis, or None."""
    spaced = re.sub(r"(?i)\b([xy])(?=coord|pos)", r"\1 ", without_brackets(header))
    words = [re.sub("坐标|座標", "", word) for word in split_words(spaced).split()]
    for axis, named in zip(PLANE_KEYS, (vocabulary.EASTING, vocabulary.NORTHING), strict=True):
        others = [word for word in words if word != axis and word not in named]
        if len(others) < len(words) and all(map(_qualifies_an_axis, others)):
            return axis
    return None


def is_money(text: str) -> bool:
    return vocabulary.MONEY.within(text) or MONEY in unit_in_label(text).terms


def is_per_unit(text: str) -> bool:
    quantity = unit_in_label(text).terms.get(QUANTITY)
    return vocabulary.UNIT_OF_MEASURE.within(text) or bool(quantity and quantity.per)


@lru_cache(maxsize=4096)
def match_vocabulary(text: str) -> tuple[object, bool] | None:
    """Return the vocabulary that a text matches and whether it does so wholly, or None.

    This tells a header row from data.
    """
    if meaning := input_key(text) or plane_axis(text) or (text.casefold() == "km" and "km"):
        return meaning, True
    if words := next((words for words in _KNOWN if without_brackets(text) in words), None):
        return words, True
    words = next((words for words in _KNOWN if words.within(text)), None)
    return (words, False) if words else None


def _qualifies_an_axis(word: str) -> bool:
    named = mentions(word, vocabulary.CUSTOMER, vocabulary.SITE, vocabulary.AXIS)
    return named or lane_unit(word) is not None
