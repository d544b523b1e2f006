"""Guesses the meaning of a column with few different words: a kind, status, direction or DC."""

from lrp_core.io.tables.reading.columns.profile import Profile
from lrp_core.io.tables.reading.columns.roles import Fit, Meaning, Role
from lrp_core.io.tables.reading.language import cell_words, vocabulary
from lrp_core.io.tables.reading.language.units import read_unit
from lrp_core.io.tables.reading.language.words import mentions, without_brackets
from lrp_core.model.inputs.parameters import CURRENT_DC, LINK_KEYS, SERVED_BY

_STATUSES = cell_words.OPEN | cell_words.CLOSED | cell_words.EXISTING | cell_words.PROPOSED
_STATUSES |= cell_words.ACTIVE | cell_words.VOID
_OF_UNITS = vocabulary.UNIT_OF_MEASURE | vocabulary.words_of("currency")
_OF_PLACES = vocabulary.NAME | vocabulary.CITY | vocabulary.COUNTRY | vocabulary.CODE
_OF_PLACES |= vocabulary.ORIGIN | vocabulary.DESTINATION
_NO_FLAG = vocabulary.CODE | vocabulary.NAME | vocabulary.MONEY | vocabulary.CAPACITY
_NO_SITE = vocabulary.MONEY | vocabulary.CAPACITY | vocabulary.LENGTH | vocabulary.TIME
_NO_SITE |= vocabulary.DEMAND | vocabulary.QUANTITY | vocabulary.STATUS | vocabulary.COUNTRY
_NO_SITE |= vocabulary.LATITUDE | vocabulary.LONGITUDE | vocabulary.POSTAL
_KINDS = (
    ("customers", vocabulary.CUSTOMER),
    ("sites", vocabulary.SITE),
    ("customers", vocabulary.DEMAND | vocabulary.DESTINATION),
    (Role.SUPPLY, vocabulary.SOURCE),
    ("plant", vocabulary.PLANT),
)
_FLAGS = (
    (Role.EXISTING, cell_words.EXISTING),
    (Role.ACTIVE, cell_words.ACTIVE),
    (Role.ELIGIBLE, cell_words.PROPOSED | vocabulary.SITE),
)


def row_kind(text: str) -> str:
    """Return the kind of row that a cell such as "Demand point" or "Plant" indicates, or ""."""
    return next((kind for kind, words in _KINDS if words.within(text)), "")


def category_meaning(header: str, values: Profile) -> Meaning | None:
    """Return the meaning of a column of categories, or None for any other column."""
    if values.yes_or_no and not _NO_FLAG.within(header):
        for role, words in _FLAGS:
            if words.within(header) and not (header in vocabulary.SITE and values.unique):
                return Meaning(role)
    labels = values.categories
    titled = mentions(header, vocabulary.KIND, vocabulary.DIRECTION, vocabulary.STATUS)
    names_places = _OF_PLACES.within(header) or header in vocabulary.PLACES
    weights = labels[1:] and any(each in ("KG", "kg") for each in labels)
    if weights or (header in _OF_UNITS and any(map(read_unit, labels))):
        return Meaning(Role.UNIT)
    if not labels or values.numeric or (names_places and not titled):
        return None
    if _are_statuses(labels, titled):
        return Meaning("status")
    are_versions = len(labels) > 1 and all(label in cell_words.VERSIONS for label in labels)
    if header in vocabulary.VERSION or are_versions:
        return None if mentions(header, vocabulary.RATIO) else Meaning(Role.VERSION)
    repeats = titled or not values.unique
    directions = cell_words.INBOUND, cell_words.OUTBOUND
    both_ways = all(any(map(words.within, labels)) for words in directions)
    if vocabulary.DIRECTION.within(header) or (repeats and both_ways):
        return Meaning(Role.DIRECTION)
    kinds = {row_kind(label) for label in labels if len(label.split()) <= 3} - {""}
    mixed = Role.SUPPLY in kinds or ("customers" in kinds and len(kinds) > 1)
    sorts_rows = repeats and mixed and not vocabulary.STATE.within(header)
    if vocabulary.KIND.within(header) or sorts_rows:
        return Meaning(Role.KIND, Fit.CLEAR + bool(kinds))
    return Meaning("status") if vocabulary.STATUS.within(header) else None


def link_meaning(header: str, values: Profile) -> Meaning | None:
    """Return the meaning of a customers' column that names a site, or None for any other."""
    if header.casefold() in LINK_KEYS:
        return Meaning(header.casefold(), Fit.EXACT)
    if values.yes_or_no or _NO_SITE.within(header):
        return None
    site = vocabulary.SITE.within(header)
    if vocabulary.PINNED.within(header) and (site or without_brackets(header) in vocabulary.PINNED):
        return Meaning(SERVED_BY)
    if vocabulary.SERVED_FROM.within(header) or (site and vocabulary.CURRENT.within(header)):
        return Meaning(CURRENT_DC)
    return None


def _are_statuses(labels: list[str], titled: bool) -> bool:
    """Return whether the labels are statuses.

    "Existing DC" is one, unless other rows are customers.
    """
    if all(label in _STATUSES for label in labels):
        return True
    states = cell_words.OPEN, cell_words.CLOSED, cell_words.EXISTING
    mentioned = any(mentions(label, *states) for label in labels)
    return titled and mentioned and "customers" not in map(row_kind, labels)
