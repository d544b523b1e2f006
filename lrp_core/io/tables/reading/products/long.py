"""Finds the column that names each row's product, and what else such rows say of it."""

from collections.abc import Iterator

from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.products import product_meaning
from lrp_core.io.tables.reading.columns.roles import FAMILY, LOCATING, PRODUCT, Fit, Meaning, Role
from lrp_core.io.tables.reading.interpretation import PlaceTable
from lrp_core.io.tables.reading.language import product_labels, vocabulary
from lrp_core.io.tables.reading.language.assumption_labels import UNIT_VALUE
from lrp_core.io.tables.reading.language.product_labels import GOODS, PRODUCT_FIGURES
from lrp_core.io.tables.reading.language.words import Words, mentions, without_brackets
from lrp_core.io.tables.reading.products.names import Names
from lrp_core.io.tables.reading.products.wide import BY_PRODUCT
from lrp_core.io.tables.reading.rows.grouping import group_numbers
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.inputs.parameters import CURRENT_DC
from lrp_core.model.inputs.validation import MAX_PRODUCTS

_MOSTLY = 0.5
_NO_NAME = vocabulary.ORDER | vocabulary.SHIPMENT | vocabulary.PLACES | vocabulary.DATE
_NO_NAME |= vocabulary.STATUS | vocabulary.COUNTRY | Words("manager, owner, line item, origin")
_CODES = Words("sku, ean, gtin, upc")


def product_header(columns: Columns, known: Names) -> str | None:
    """Return the column that names the rows' products: the user's, or else the likeliest."""
    if pointed := columns.pointed.get(PRODUCT):
        return pointed
    if PRODUCT in columns.user_roles:
        return None
    free = list(_labels(columns))
    named = [header for header in free if _names_products(columns, header)]
    # Any small numbers may match the numbers of some products.
    texts = (h for h in free if h in named or not columns.profiles[h].numeric)
    shares = {h: known.share(columns.profiles[h].texts) for h in texts} if known.all else {}
    fitting = [header for header in shares if shares[header] > _MOSTLY] or named
    fitting.sort(key=product_labels.FAMILY.within)
    return next(iter(fitting), columns.pointed.get(FAMILY))


def family_header(columns: Columns, table: Table, product: str) -> str | None:
    """Return the column that puts each product in one family, or None."""
    if FAMILY in columns.user_roles:
        return None if (pointed := columns.pointed.get(FAMILY)) == product else pointed
    named = (h for h in _labels(columns) if product_labels.FAMILY.within(h) and h != product)
    count = len({*table.columns[product]})
    fitting = [
        header
        for header in named
        if not _NO_NAME.within(header) and 1 < columns.profiles[header].distinct < count
        if _follows(table, header, product)
    ]
    return min(fitting, key=lambda h: columns.profiles[h].distinct > MAX_PRODUCTS, default=None)


def figures_in_rows(columns: Columns, table: Table, product: str) -> dict[str, str]:
    """Return the unused columns that repeat a figure of each row's product, by role."""
    found: dict[str, str] = {}
    for header in (h for h in columns.unassigned if columns.profiles[h].numeric):
        role, fit = product_meaning(
            table.described(header), columns.profiles[header], table.grid.for_a_plan
        )
        # A plain "Value" or "Cost" may be that of the whole line.
        is_plain = " " not in without_brackets(header).replace("_", " ")
        is_figure = role in PRODUCT_FIGURES and fit > Fit.WEAK and (role == "space" or not is_plain)
        if is_figure and _follows(table, header, product):
            found.setdefault(role, header)
    return found


def reserve_figures(columns: Columns, product: str, only_value: bool) -> None:
    """Keep the columns that repeat each product's own figure from passing for a customer's."""
    if columns.profiles[product].distinct == len(columns.table):
        return
    for role, header in figures_in_rows(columns, columns.table, product).items():
        is_free = columns.meanings[header].fit < Fit.MARKED and (
            role == UNIT_VALUE or not only_value
        )
        if is_free and columns.profiles[header].distinct > 1:
            columns.meanings[header] = Meaning(Role.OTHER)


def roles_by_product(customers: PlaceTable, product: str) -> list[str]:
    """Return the roles in which the rows of one customer differ by their product alone."""
    table, roles = customers.table, customers.columns
    naming = [roles[role] for role in ("id", "name", *LOCATING) if role in roles]

    def count(*more: str) -> int:
        return int(group_numbers(table, [*naming, *more]).max())

    own = [role for role in BY_PRODUCT if role in roles and role not in ("demand", CURRENT_DC)]
    return [
        role
        for role in (own if naming else ())
        if count(roles[role]) > count() and count(roles[role], product) == count(product)
    ]


def _labels(columns: Columns) -> Iterator[str]:
    """Yield the columns that may hold labels and that play no other role."""
    kind = columns.roles.get(Role.KIND)
    for header in (*columns.unassigned, *filter(None, [kind])):
        values = columns.profiles[header]
        if not (values.empty or values.dates or (values.yes_or_no and not values.numeric)):
            yield header


def _names_products(columns: Columns, header: str) -> bool:
    name = without_brackets(header)
    if not (GOODS.within(name) or name in _CODES) or _NO_NAME.within(name):
        return False
    if not columns.profiles[header].numeric:
        return True
    is_count = name.casefold().endswith("s") or vocabulary.COUNT_OF.within(name)
    return not is_count and (name in GOODS or mentions(name, vocabulary.CODE, _CODES))


def _follows(table: Table, header: str, product: str) -> bool:
    """Return whether a column is the same in all the rows of each product."""
    products = table.columns[product]
    return len({*zip(products, table.columns[header], strict=True)}) == len({*products})
