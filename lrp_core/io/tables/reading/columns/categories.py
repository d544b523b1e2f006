"""Guesses the meaning of a column with few different words: a row kind, status or direction."""

from lrp_core.io.tables.reading.columns import roles as m
from lrp_core.io.tables.reading.columns.profile import Profile
from lrp_core.io.tables.reading.columns.roles import CLEAR, Meaning
from lrp_core.io.tables.reading.language import cell_words as c
from lrp_core.io.tables.reading.language import vocabulary as v
from lrp_core.io.tables.reading.language.words import is_one_of, mentions

_STATUSES = (c.OPEN, c.CLOSED, c.EXISTING, c.PROPOSED, c.ACTIVE, c.VOID)
_KINDS = (
    ("customers", v.CUSTOMER),
    ("sites", v.SITE),
    ("customers", v.DEMAND),
    ("customers", v.DESTINATION),
    (m.SUPPLY, v.SOURCE),
    ("plant", v.PLANT),
)
_FLAGS = (
    (m.EXISTING, c.EXISTING),
    (m.ACTIVE, c.ACTIVE),
    (m.ELIGIBLE, c.PROPOSED),
    (m.ELIGIBLE, v.SITE),
)


def row_kind(text: str) -> str:
    """Return the kind of row that a cell such as "Demand point" or "Plant" indicates, or ""."""
    return next((kind for kind, words in _KINDS if words.within(text)), "")


def category_meaning(header: str, values: Profile) -> Meaning | None:
    """Return the meaning of a column of categories, or None for any other column."""
    if values.yes_or_no and not mentions(header, v.CODE, v.NAME, v.MONEY, v.CAPACITY):
        for role, words in _FLAGS:
            if words.within(header) and not (header in v.SITE and values.unique):
                return Meaning(role)
    labels = values.categories
    titled = mentions(header, v.KIND, v.DIRECTION, v.STATUS)
    names_places = mentions(header, v.NAME, v.CITY, v.COUNTRY, v.ORIGIN, v.DESTINATION, v.CODE)
    if (
        not labels
        or values.numeric
        or (not titled and (names_places or is_one_of(header, v.CUSTOMER, v.SITE)))
    ):
        return None
    if header in v.UNIT_OF_MEASURE and all(
        is_one_of(each, v.MEASURE, v.QUANTITY) for each in labels
    ):
        return Meaning(m.UNIT)
    if _are_statuses(labels, titled):
        return Meaning("status")
    if header in v.VERSION or (len(labels) > 1 and all(label in c.VERSIONS for label in labels)):
        return None if mentions(header, v.RATIO) else Meaning(m.VERSION)
    repeats = titled or not values.unique
    both_ways = all(any(map(words.within, labels)) for words in (c.INBOUND, c.OUTBOUND))
    if v.DIRECTION.within(header) or (repeats and both_ways):
        return Meaning(m.DIRECTION)
    kinds = {row_kind(label) for label in labels if len(label.split()) <= 3} - {""}
    mixed = m.SUPPLY in kinds or ("customers" in kinds and len(kinds) > 1)
    if v.KIND.within(header) or (repeats and mixed and not v.STATE.within(header)):
        return Meaning(m.KIND, CLEAR + bool(kinds))
    return Meaning("status") if v.STATUS.within(header) else None


def _are_statuses(labels: list[str], titled: bool) -> bool:
    """Return whether the labels are statuses.

    "Existing DC" is one, unless other rows are customers.
    """
    if all(is_one_of(label, *_STATUSES) for label in labels):
        return True
    mentioned = any(mentions(label, c.OPEN, c.CLOSED, c.EXISTING) for label in labels)
    return titled and mentioned and "customers" not in map(row_kind, labels)
