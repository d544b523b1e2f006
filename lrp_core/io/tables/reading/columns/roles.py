"""The roles that a column can play, and how well it can fit one."""

from enum import IntEnum, StrEnum
from typing import NamedTuple

from lrp_core.io.tables.reading.language.assumption_labels import (
    FIGURES,
    INVOICE,
    SHORTAGES,
    UNIT_SIZE,
)
from lrp_core.io.tables.reading.language.product_labels import PRODUCT_FIGURES
from lrp_core.model.inputs.parameters import (
    CUSTOMER_KEYS,
    EXISTING_SIZE,
    GROWTH,
    LINK_KEYS,
    POSITION_KEYS,
    SERVED_BY,
    SITE_KEYS,
    SUPPLIER_KEYS,
    ZONE,
)


class Fit(IntEnum):
    """How well a column fits a role."""

    MARKED, EXACT = 8, 7  # the user's word, and a header that is an input's own key or label
    NAMED, CLEAR, LIKELY, WEAK, GUESS = 6, 5, 4, 3, 1


class Role(StrEnum):
    """A role that is no input of the model. It steers which rows count, or is warned about."""

    YEAR, DATE, KIND, DIRECTION, VERSION = "year", "date", "kind", "direction", "version"
    UNIT, EXISTING, ELIGIBLE, ACTIVE = "row_unit", "existing", "eligible", "active"
    SUPPLY, ORIGIN, TRANSACTION, COST, OTHER = "supply", "origin", "transaction", "cost", ""


ADDEND = "more_demand"  # a further column that is added to the demand
LATER_DEMAND = "later_demand"  # of the year that its header names
OF_ITS_HEADER = "growth_of"  # a column of growth whose header names a product, a region or a year
ROW_NAMES = "row_names"  # of a matrix
SHIPPED_FROM, KEY_ACCOUNT, PRICE = "shipped_from", "key_account", "price"
SIZE = "size"  # the name of one, where a site has a row for each
PRODUCT, FAMILY, SUPPLIED_BY = "product", "family", "supplier"
OF_A_PRODUCT = "of_product"  # a column whose header names the product that it is for
OF_A_HISTORY = (SHIPPED_FROM, INVOICE)
# With any of these, rows are lines of orders.
OF_LINES = (Role.TRANSACTION, Role.DATE, Role.YEAR, Role.DIRECTION)

NAMING = ("id", "name", "city", "state", "country", "postal_code", "address")
LOCATING = (*POSITION_KEYS, "coordinates", *NAMING[2:])
_OF_CUSTOMERS = (
    *NAMING,
    *CUSTOMER_KEYS,
    "coordinates",
    Role.KIND,
    Role.UNIT,
    *LINK_KEYS,
    *SITE_KEYS,
    ZONE,
    KEY_ACCOUNT,
    *OF_A_HISTORY,
    PRODUCT,
    FAMILY,
)
ROLES = {
    "customers": tuple(dict.fromkeys(_OF_CUSTOMERS)),
    "sites": (
        *(*NAMING, *SITE_KEYS, SHORTAGES, "coordinates", Role.UNIT, ZONE, SIZE, EXISTING_SIZE),
        PRODUCT,
    ),
    "suppliers": (*NAMING, *SUPPLIER_KEYS, SHORTAGES, "coordinates", ZONE, PRODUCT),
    "hauls": ("from", "to", "distance"),
    "demand": (
        *("id", "name", "city", "state", "postal_code", "demand", Role.UNIT, *OF_A_HISTORY),
        *(PRODUCT, FAMILY, GROWTH),
    ),
    "distances": ("from", "to", "distance"),
    "rates": ("from", "to", PRICE),
    "crossings": ("from", "to", PRICE),
    "products": ("id", "name", FAMILY, SUPPLIED_BY, *PRODUCT_FIGURES, UNIT_SIZE),
    GROWTH: ("id", ZONE, PRODUCT, GROWTH),
}


class Meaning(NamedTuple):
    """A role that a column could play, with a score for how well it fits."""

    role: str
    fit: float = Fit.CLEAR


def role_label(role: str) -> str:
    if role in LINK_KEYS:
        return "Pinned to" if role == SERVED_BY else "DC today"
    if role == EXISTING_SIZE:
        return "Size today"
    if role == "city":
        return "Town or city"
    return FIGURES[role].label if role in FIGURES else role.replace("_", " ").capitalize()
