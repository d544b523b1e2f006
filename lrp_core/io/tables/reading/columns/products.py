"""Guesses the meaning of a column in a table of products."""

from lrp_core.io.tables.reading.columns.profile import Profile
from lrp_core.io.tables.reading.columns.roles import FAMILY, SUPPLIED_BY, Fit, Meaning, Role
from lrp_core.io.tables.reading.language import product_labels, vocabulary
from lrp_core.io.tables.reading.language.assumption_labels import HOLDING_RATE, UNIT_SIZE
from lrp_core.io.tables.reading.language.headers import is_money
from lrp_core.io.tables.reading.language.units import pack_in
from lrp_core.io.tables.reading.language.words import Words, mentions, without_brackets
from lrp_core.model.inputs.parameters import GROWTH

_DESCRIPTION = vocabulary.NAME | Words("description, beschreibung, désignation, descripción")


def product_meaning(header: str, values: Profile, for_a_plan: bool) -> Meaning:
    """Return the likeliest role of a column in a table of products."""
    name = without_brackets(header)
    key = product_labels.product_figure(header) if values.numeric or values.empty else None
    if key and (for_a_plan or key != GROWTH):
        if key == "holding_cost" and values.percent:
            key = HOLDING_RATE
        return Meaning(key, Fit.WEAK if product_labels.is_selling_price(name) else Fit.NAMED)
    if values.numeric and (values.money or is_money(header)):
        return Meaning(Role.COST)
    if values.numeric and pack_in(header):
        return Meaning(UNIT_SIZE)
    if mentions(name, vocabulary.SOURCE, vocabulary.PLANT) and not values.yes_or_no:
        return Meaning(SUPPLIED_BY)
    if product_labels.FAMILY.within(name):
        return Meaning(FAMILY, Fit.CLEAR + product_labels.GOODS.within(name))
    if _DESCRIPTION.within(name) and not values.numeric:
        return Meaning("name")
    if vocabulary.CODE.within(name) or product_labels.GOODS.within(name):
        is_figure = values.numeric and mentions(header, vocabulary.AMOUNT, vocabulary.COUNT_OF)
        return Meaning(Role.OTHER if is_figure else "id", Fit.CLEAR + values.unique)
    return Meaning(Role.OTHER)
