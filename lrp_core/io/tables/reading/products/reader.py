"""Follows the products through the reading of the other tables."""

import numpy as np

from lrp_core.io.tables.reading.choices import (
    ANSWER,
    APART,
    AS_ONE,
    BY_FAMILY,
    COLUMN,
    LOOKUP,
    PRODUCTS,
    flag_text,
)
from lrp_core.io.tables.reading.columns.assigning import report_unused
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.decimals import decimal_mark
from lrp_core.io.tables.reading.columns.roles import FAMILY, OF_A_PRODUCT, PRODUCT, SUPPLIED_BY
from lrp_core.io.tables.reading.ids import UNMATCHED
from lrp_core.io.tables.reading.interpretation import OfProduct, PlaceTable, Products, Reading
from lrp_core.io.tables.reading.language.assumption_labels import HOLDING_RATE, UNIT_VALUE
from lrp_core.io.tables.reading.language.growth_labels import is_plain_growth
from lrp_core.io.tables.reading.language.product_labels import PRODUCT_FIGURES
from lrp_core.io.tables.reading.layout import find_table
from lrp_core.io.tables.reading.log import Log, Severity, quoted_list
from lrp_core.io.tables.reading.products import handling, long, wide
from lrp_core.io.tables.reading.products.decision import decide, holding_rate_answer
from lrp_core.io.tables.reading.products.names import Names, articles_by_name, names_in_headers
from lrp_core.io.tables.reading.products.sheet import ProductSheet, figure_table, find_sheet
from lrp_core.io.tables.reading.rows.selection import RowSelection
from lrp_core.io.tables.reading.sheets.assumptions import Assumption
from lrp_core.io.tables.reading.sheets.preview import Preview
from lrp_core.model.inputs.parameters import GROWTH, LINK_KEYS

_UNNAMED, _NO_FAMILY = "Not named", "No family"


class ProductReader:
    """Reads the products of one import. The reader calls its methods in their order here."""

    def __init__(self, log: Log) -> None:
        self._log, self._tables = log, list[Preview]()
        self._answer = log.choices.answers.get(PRODUCTS, "").casefold()
        self._sheet: ProductSheet | None = None
        self._known = Names(())
        self._wide: dict[str, OfProduct] = {}  # of the table that gives the demand
        self._of_customers: dict[str, OfProduct] = {}  # if that is another

    def find_sheet(self, tables: list[Preview]) -> None:
        """Find the table of products, once the other tables have their kinds."""
        self._tables, self._sheet = tables, find_sheet(tables, self._log)
        if self._sheet:
            self._sheet.found.kind, self._known = PRODUCTS, self._sheet.names

    def take_columns(self, columns: Columns) -> None:
        """Find the columns of single products in the table of demand, before roles are given."""
        header = long.product_header(columns, self._known)
        if header and self._answer != AS_ONE:
            long.reserve_figures(columns, header, only_value=self._sheet is not None)
        asked = self._answer == APART and not header
        self._wide = wide.take_product_columns(columns, self._known, asked, self._log)

    def take_customers_columns(self, columns: Columns) -> None:
        """Find the columns of single products in a table of customers that gives no demand."""
        self._of_customers = wide.take_other_columns(columns, self._names_in_previews())

    def note_figures_by_product(self, customers: PlaceTable, columns: Columns) -> None:
        """Let a customer's rows differ in a figure that it has for each product."""
        if self._answer != AS_ONE and (header := long.product_header(columns, self._known)):
            customers.roles_by_product = long.roles_by_product(customers, header)

    def merge_rows(self, rows: RowSelection) -> RowSelection:
        """Return the rows of sites or suppliers, with one for a place that had one a product."""
        if self._answer != AS_ONE and (names := self._names_in_previews()).all:
            handling.merge_product_rows(rows, names)
        return rows

    def finish(
        self, reading: Reading, columns_of: dict[PlaceTable, Columns], sheet: list[Assumption]
    ) -> list[Assumption]:
        """Put the products into the reading, and return any assumption that the user has added."""
        lines, log = reading.demand or reading.customers, self._log
        columns, waiting = columns_of[lines], Log(log.choices, used=log.used)
        links: dict[Preview, Columns] = {}
        if (products := self._articles(lines, columns)) is not None:
            self._describe(products, lines, columns, waiting)
            links = self._read_handling(products, reading, columns_of, waiting)
            chosen = self._sheet.columns.user_roles if self._sheet else set()
            by_family = FAMILY in {*columns.pointed, *chosen}
            asked = columns.pointed or by_family or (self._sheet and self._sheet.is_given)
            wanted = bool(asked) or self._differ(products, lines, sheet)
            if wanted or len(products.articles) > 1 or self._answer:
                products.how = decide(products, wanted, by_family, log)
                products.is_chosen, reading.products = bool(self._answer), products
        if products is None or not products.are_apart:
            self._leave_out(products, columns_of)
            return []
        for own in (waiting, *([self._sheet.log] if self._sheet else [])):
            log.notes += own.notes
            log.decisions += own.decisions
        for found, own_columns in links.items():
            found.kind, found.columns = LOOKUP, own_columns
            own_columns.explained.update(own_columns.by_product)
            report_unused(own_columns, log)
        if not products.header:
            others = lines is reading.customers
            lines.of_products = {
                h: o for h, o in self._wide.items() if others or o.role == "demand"
            }
        if reading.demand:
            reading.customers.of_products = self._of_customers
        self._mark_used(products, lines, columns_of)
        if reading.history and (history := reading.history.lines) is not lines:
            self._link_history(products, history, columns_of[history])
        return holding_rate_answer(products, sheet, log)

    def _names_in_previews(self) -> Names:
        """Return the names of products that the tops of the tables of demand show."""
        texts = list(self._known.all)
        for found in (each for each in self._tables if each.kind in ("customers", "demand")):
            if (columns := found.as_customers) is not None:
                header = long.product_header(columns, self._known)
                texts += columns.table.texts(header) if header else []
        return Names(texts)

    def _read_handling(
        self, products: Products, reading: Reading, columns_of: dict[PlaceTable, Columns], log: Log
    ) -> dict[Preview, Columns]:
        """Find what each site and supplier handles, and return the further tables that tell."""
        articles = articles_by_name(products)
        names = Names(articles, exact=reading.customers.table.grid.verbatim)
        sites = list(filter(self._has_own_table, reading.sites))
        suppliers = [reading.suppliers] if reading.suppliers else []

        def read(places: PlaceTable, columns: Columns) -> None:
            handled = products.handled[places.kind]
            for id_, own in handling.read_handling(places, columns, articles, names, log).items():
                handled[id_] = handled.get(id_, own) & own

        for places in (*sites, *suppliers):
            read(places, columns_of[places])
        links: dict[Preview, Columns] = {}
        for found in (t for t in self._tables if t.kind in ("", LOOKUP) and t.table):
            for group in filter(None, (sites, suppliers)):
                is_free = found not in links and not (found.columns or found.located)
                if is_free and (
                    listed := handling.listed_places(find_table(found.grid, Log()), group)
                ):
                    read(*listed)
                    links |= {found: listed[1]} if listed[1].by_product else {}
        return links

    def _has_own_table(self, sites: PlaceTable) -> bool:
        return any(
            t.kind == "sites" and t.grid.location == sites.table.location for t in self._tables
        )

    def _articles(self, lines: PlaceTable, columns: Columns) -> Products | None:
        """Return the products that the demand is divided among, or None if it is not."""
        table = lines.table
        headers = [*filter(None, [lines.columns.get("demand")]), *lines.addends]
        if all(header in self._wide for header in headers) and headers:
            named = [self._wide[header].product for header in headers]
        elif header := long.product_header(columns, self._known):
            texts = table.texts(header)
            names = Names(text or _UNNAMED for text in texts)
            number = {name: at for at, name in enumerate(names.all)}
            of_text = {text: number[names.find(text or _UNNAMED) or text] for text in {*texts}}
            lines.article_of_row = np.fromiter(map(of_text.__getitem__, texts), int, len(texts))
            return Products(f'{table.location}, "{header}"', names.all, header=header)
        elif lines.addends and not any(map(wide.is_dated, headers)):
            found = zip(headers, names_in_headers(headers), strict=True)
            named = [self._wide[h].product if h in self._wide else name for h, name in found]
        else:
            return None
        self._wide = {h: own for h, own in self._wide.items() if own.role != "demand"}
        self._wide |= {h: OfProduct(name, "demand") for h, name in zip(headers, named, strict=True)}
        listed = []
        if table.grid.verbatim and self._sheet:  # also those that nobody buys
            listed = self._sheet.columns.table.texts(self._sheet.keys[0])
        return Products(table.location, list(dict.fromkeys([*listed, *named])))

    def _describe(self, products: Products, lines: PlaceTable, columns: Columns, log: Log) -> None:
        """Find the articles' figures and families."""
        table, header = lines.table, products.header
        first = np.unique(lines.article_of_row, return_index=True)[1]
        if self._sheet:
            self._from_sheet(products, log)
        elif header and (roles := long.figures_in_rows(columns, table, header)):
            products.figures = figure_table(table.only(first), roles, list(range(len(first))), log)
        wants_own = FAMILY in columns.user_roles or not products.families
        if header and wants_own and (family := long.family_header(columns, table, header)):
            texts = table.only(first).texts(family)
            products.families, products.family_header = _families(texts), family

    def _from_sheet(self, products: Products, log: Log) -> None:
        assert self._sheet is not None
        table, roles = self._sheet.columns.table, self._sheet.columns.roles
        if not self._sheet.keys:
            text = f"{table.location}: no column was found that names the products."
            remedy = flag_text(COLUMN, self._sheet.columns.key("id"), "HEADER")
            log.refuse(f'{text} It may be headed "Product".', remedy)
            return
        key = self._sheet.key_for(products.articles)
        for role in [role for role in roles if roles[role] == key]:
            del roles[role]
        roles["id"] = key
        own = Names(products.articles, exact=table.grid.verbatim)
        number = {name: at for at, name in enumerate(products.articles)}
        of_row = [number.get(own.find(text) or "", UNMATCHED) for text in table.texts(key)]
        products.figures = figure_table(table, roles, of_row, log)
        row_of = {article: row for row, article in reversed(list(enumerate(of_row)))}
        if lacking := [name for at, name in enumerate(products.articles) if at not in row_of]:
            text = f"{table.location} has no row for {quoted_list(lacking, 5)}"
            log.note(f"{text}, so the common figures count for them.", Severity.CRITICAL)

        def texts(role: str) -> list[str]:
            cells = table.texts(roles[role]) if role in roles else [""] * len(table)
            return [cells[row_of[at]] if at in row_of else "" for at in range(len(number))]

        if FAMILY in roles:
            products.families, products.family_header = _families(texts(FAMILY)), roles[FAMILY]
        if len(products.figures.table) == len(row_of.keys() - {UNMATCHED}):  # a row for each
            products.names = texts("name")
        products.order = sorted(range(len(number)), key=lambda at: row_of.get(at, len(table)))

    def _differ(self, products: Products, lines: PlaceTable, sheet: list[Assumption]) -> bool:
        """Return whether the files say anything that differs from one product to another."""
        if len(products.articles) < 2:
            return False
        roles: list[str] = []
        if figures := products.figures:
            cells = figures.table.columns
            roles = [role for role, header in figures.columns.items() if len({*cells[header]}) > 1]
        has_rate = HOLDING_RATE in {*(each.key for each in sheet), *self._log.choices.answers}
        if not (self._sheet or has_rate):  # most lists of orders have a value beside each line
            roles = [role for role in roles if role != UNIT_VALUE]
        found = {role: figures.columns[role] for role in roles} if figures else {}
        found = {role: h for role, h in found.items() if role in (*PRODUCT_FIGURES, SUPPLIED_BY)}
        found |= {own.role: header for header, own in self._wide.items() if own.role != "demand"}
        found |= {role: lines.columns.get(role, "") for role in lines.roles_by_product}
        if found.keys() - {GROWTH} or any(products.handled.values()):
            return True
        if not found:
            return False
        header, grid = found[GROWTH], lines.table.grid
        if grid.verbatim or not grid.for_a_plan or PRODUCTS in self._log.choices.answers:
            return True
        if not is_plain_growth(header) and header not in self._wide:
            return False
        text = f'Only the growth ("{header}") keeps the products apart, which changes a run too.'
        self._log.doubt(text, flag_text(ANSWER, PRODUCTS, AS_ONE))
        return True

    def _leave_out(self, products: Products | None, columns_of: dict[PlaceTable, Columns]) -> None:
        for columns in columns_of.values():
            columns.by_product.clear()
        if (sheet := self._sheet) is None:
            return
        if not sheet.is_given:
            sheet.found.kind = ""
            return
        sheet.found.columns = sheet.columns
        if products is None:
            why = "No column of the demand names each row's product, and none is named after one."
            remedy = flag_text(COLUMN, PRODUCT, "HEADER")
            self._log.not_used(sheet.columns.table.location, why, Severity.CRITICAL, remedy)
        elif products.how == AS_ONE:
            remedy = flag_text(ANSWER, PRODUCTS, APART)
            why = "The products are added up."
            self._log.not_used(sheet.columns.table.location, why, Severity.MINOR, remedy)

    def _mark_used(
        self, products: Products, lines: PlaceTable, columns_of: dict[PlaceTable, Columns]
    ) -> None:
        columns, by_family = columns_of[lines], products.how == BY_FAMILY
        if products.header:
            columns.by_product[products.header] = PRODUCT
        for places in (each for each in columns_of if each.kind == "customers"):
            names = Names(products.articles, exact=places.table.grid.verbatim)
            for header, own in list(places.of_products.items()):
                del places.of_products[header]
                if not (article := names.find(own.product)):
                    continue
                places.of_products[header] = own._replace(product=article)
                if own.role != "demand":
                    columns_of[places].by_product[header] = OF_A_PRODUCT
                if own.role not in ("demand", *LINK_KEYS):
                    places.decimal_marks[header] = decimal_mark(places.table, [header], self._log)
        if by_family and products.family_header in columns.meanings:
            columns.by_product[products.family_header] = FAMILY
        if sheet := self._sheet:
            sheet.found.columns = sheet.columns
            if not by_family:
                sheet.columns.roles.pop(FAMILY, None)
            report_unused(sheet.columns, self._log)
        elif products.figures:
            columns.explained.update(products.figures.columns.values())
        for each in columns_of.values():
            each.explained.update(each.by_product)

    def _link_history(self, products: Products, history: PlaceTable, columns: Columns) -> None:
        """Find the product of each shipment, where the demand comes from another table."""
        names = Names(products.articles)
        if header := long.product_header(columns, names):
            number, texts = (
                {n: at for at, n in enumerate(products.articles)},
                history.table.texts(header),
            )
            found = {text: number.get(names.find(text) or "", UNMATCHED) for text in {*texts}}
            if max(found.values()) != UNMATCHED:
                history.article_of_row = np.array([found[text] for text in texts], int)
                columns.by_product[header] = PRODUCT
                columns.explained.add(header)


def _families(texts: list[str]) -> list[str]:
    names = Names(texts)
    return [names.find(text) or _NO_FAMILY for text in texts] if names.all else []
