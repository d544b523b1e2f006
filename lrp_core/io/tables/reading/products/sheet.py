"""Finds and reads the table that gives each product's figures."""

from collections.abc import Sequence

import numpy as np

from lrp_core.io.tables.reading.choices import PRODUCTS
from lrp_core.io.tables.reading.columns.assigning import assign_roles
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.decimals import decimal_mark
from lrp_core.io.tables.reading.columns.roles import FAMILY, SUPPLIED_BY
from lrp_core.io.tables.reading.interpretation import PlaceTable
from lrp_core.io.tables.reading.language import product_labels
from lrp_core.io.tables.reading.language.assumption_labels import UNIT_SIZE
from lrp_core.io.tables.reading.language.product_labels import GOODS, PRODUCT_FIGURES
from lrp_core.io.tables.reading.language.words import mentions
from lrp_core.io.tables.reading.layout import find_table
from lrp_core.io.tables.reading.log import Log
from lrp_core.io.tables.reading.products.names import Names
from lrp_core.io.tables.reading.sheets.preview import Preview
from lrp_core.io.tables.reading.table import Table

_MOSTLY = 0.5


class ProductSheet:
    """A table of products. What reading it has to say waits in `log` until it is used."""

    def __init__(self, found: Preview, log: Log) -> None:
        self.found, self.is_given = found, found.kind == PRODUCTS
        self.log = Log(log.choices, used=log.used)
        self.columns = Columns.of(find_table(found.grid, self.log), PRODUCTS)
        assign_roles(self.columns, self.log, wants_demand=False)
        table, roles = self.columns.table, self.columns.roles
        self.keys = [roles[role] for role in ("id", "name", FAMILY) if role in roles]
        if not roles.keys() & {"id", "name"} and table.headers[0] not in roles.values():
            self.keys.insert(0, table.headers[0])
        texts = (text for header in self.keys for text in table.texts(header))
        self.names = Names(texts, exact=table.grid.verbatim)

    @property
    def says_anything(self) -> bool:
        roles = {meaning.role for meaning in self.columns.meanings.values()}
        has_families = FAMILY in roles and len(self.keys) > 1
        return has_families or not roles.isdisjoint((*PRODUCT_FIGURES, SUPPLIED_BY))

    def key_for(self, articles: Sequence[str]) -> str:
        """Return the column that names most of these articles."""
        table = self.columns.table
        return max(self.keys, key=lambda header: Names(table.texts(header)).share(articles))

    def describes(self, lines: Table) -> bool:
        """Return whether a table of demand has these products in a column, or in its headers."""
        if sum(bool(self.names.in_header(header)) for header in lines.headers[:200]) > 1:
            return True
        columns = ({*lines.texts(header)} for header in lines.headers[:60])
        return any(
            max(self.names.share(texts), Names(texts).share(self.names.all)) > _MOSTLY
            for texts in columns
        )


def find_sheet(tables: list[Preview], log: Log) -> ProductSheet | None:
    """Return the table of products: the user's, or one that is named for the demand's products."""
    if given := [table for table in tables if table.kind == PRODUCTS]:
        return ProductSheet(given[0], log)
    if PRODUCTS in log.choices.sheets:
        return None
    lines = [each.table for each in tables if each.kind in ("customers", "demand") and each.table]
    for found in filter(_is_named_for_products, tables):
        sheet = ProductSheet(found, log)
        if sheet.says_anything and any(map(sheet.describes, lines)):
            return sheet
    return None


def _is_named_for_products(found: Preview) -> bool:
    if found.kind or found.table is None:
        return False
    texts = (found.grid.sheet, found.table.title, found.table.headers[0])
    return any(mentions(text, GOODS, product_labels.FAMILY) for text in texts) and not found.located


def figure_table(table: Table, roles: dict[str, str], articles: list[int], log: Log) -> PlaceTable:
    """Return the rows that give articles' figures. `articles` has each row's, or -1 for none."""
    rows = np.flatnonzero(np.array(articles) >= 0)
    figures = PlaceTable(PRODUCTS, table.only(rows), dict(roles))
    figures.place_of_row = np.array(articles, int)[rows]
    for role, header in roles.items():
        if role in (*PRODUCT_FIGURES, UNIT_SIZE):
            figures.decimal_marks[header] = decimal_mark(table, [header], log)
    return figures
