"""Previews a table: what its name, its first rows and its links to other tables suggest."""

from dataclasses import replace
from functools import cached_property
from itertools import takewhile

from lrp_core.io.geocoding.countries import country_of
from lrp_core.io.spelling import fold
from lrp_core.io.tables.cells.grid import SIDE, Grid, as_text, filled, first_text
from lrp_core.io.tables.cells.numbers import is_number
from lrp_core.io.tables.marking.marked import MarkedTable
from lrp_core.io.tables.marking.ranges import Range, cut, title_above, turned
from lrp_core.io.tables.reading.choices import PARAMETERS
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.roles import NAMING, Fit, Role
from lrp_core.io.tables.reading.freight.history import is_history
from lrp_core.io.tables.reading.freight.zones import zone_columns
from lrp_core.io.tables.reading.ids import IdMatcher
from lrp_core.io.tables.reading.lanes.shape import is_lane_list, measure_of
from lrp_core.io.tables.reading.language import cell_words, vocabulary
from lrp_core.io.tables.reading.language.assumption_labels import key_of
from lrp_core.io.tables.reading.language.growth_labels import FORECAST, dated, is_growth
from lrp_core.io.tables.reading.language.product_labels import GOODS
from lrp_core.io.tables.reading.language.units import lane_unit
from lrp_core.io.tables.reading.language.words import Words, mentions
from lrp_core.io.tables.reading.layout import FOOTNOTE, count_numbers, find_table, header_score
from lrp_core.io.tables.reading.log import Log
from lrp_core.io.tables.reading.rows.joins import Join, find_join
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import GROWTH, PER_SUPPLIER_KEYS

_HAUL = Words("haul, hauls")
_PREVIEW_ROWS = 5000


class Preview:
    """A table of a sheet, with lazily computed clues to what it holds."""

    def __init__(
        self, file: str, sheet: Grid, area: Range, mark: MarkedTable | None = None
    ) -> None:
        self.file, self.sheet, self.area, self.mark = file, sheet, area, mark
        self.grid = cut(sheet, area)
        self.name = "!".join(filter(None, (sheet.sheet, str(area))))  # as --sheet spells it
        self.kind = mark.holds if mark else ""  # once that is decided
        self.doubtful = False  # the kind is a guess from its cells alone
        self.is_matrix = False  # other tables list the names on both of its edges
        self.columns: Columns | None = None  # as they were read
        if mark:
            title = title_above(sheet, area)
            self.grid = replace(self.grid, title=title, headers=mark.headers, marks=mark.columns)
        if mark and mark.headers == SIDE:
            self.turn()

    def turn(self) -> None:
        """Read the table with its headers down the side."""
        self.grid = turned(self.grid)
        if self.grid.rows and vocabulary.TRANSACTION.within(as_text(self.grid.rows[0][0])):
            self.grid.rows[0][0] = ""  # "Product" named the side, not the names across the top
        for name, member in vars(Preview).items():
            if isinstance(member, cached_property):
                vars(self).pop(name, None)

    @cached_property
    def edges(self) -> tuple[list[str], list[str]]:
        """Return the texts along the top and down the side, each beginning with the corner."""
        top = self.grid.rows[:_PREVIEW_ROWS]
        # A lone cell in the last column heads a matrix of one site, whose corner is empty.
        width = max(map(len, top[:20])) if max(map(filled, top[:20]), default=0) == 2 else 0
        rows = [row for row in top if filled(row) > 1 or (len(row) == width and row[-1] != "")]
        rows = rows or top or [[""]]
        left = min(next((at for at, c in enumerate(row) if c != ""), 0) for row in rows[:3])
        return list(map(as_text, rows[0][left:])), [as_text(row[left]) for row in rows]

    @property
    def has_headers_down_the_side(self) -> bool:
        top, side = self.edges
        if len(side) > 40 or len(top) < 3 or header_score(top[1:]) > 1:
            return False
        names = not any(map(is_number, top[1:])) or vocabulary.CODE.within(top[0])
        return names and header_score(side) >= max(4, len(side)) and self.named != PARAMETERS

    @cached_property
    def table(self) -> Table | None:
        rows, lines = self.grid.rows[:_PREVIEW_ROWS], self.grid.lines[:_PREVIEW_ROWS]
        try:
            return find_table(replace(self.grid, rows=rows, lines=lines), Log())
        except InputError:
            return None

    @cached_property
    def as_customers(self) -> Columns | None:
        return Columns.of(self.table, "customers") if self.table else None

    @cached_property
    def as_sites(self) -> Columns | None:
        return Columns.of(self.table, "sites") if self.table else None

    @cached_property
    def named(self) -> str:
        """Return the kind of table that its title or its sheet's name suggests, or ""."""
        if self.holds_history and not self.located:
            return "demand"
        if not self.grid.part:
            return self._kind_named(self.grid.sheet)
        above = takewhile(lambda row: filled(row) == 1, self.grid.rows[:6])
        titles = [t for row in above if not FOOTNOTE.match(t := "".join(map(as_text, row)))]
        title, corner = (self._kind_named(text) for text in (["", *titles][-1], self.edges[0][0]))
        # A title may be the whole study's, while "Customer" in the corner may begin any table.
        is_clear = title in ("distances", "hauls", "demand")
        return title if is_clear else corner or title or self._kind_named(self.grid.sheet)

    def _kind_named(self, name: str) -> str:
        length = vocabulary.LENGTH.within(name) or lane_unit(name) in ("km", "mi")
        inbound = mentions(name, vocabulary.SOURCE, vocabulary.PLANT, cell_words.INBOUND)
        if _HAUL.within(name) or (length and inbound and " in " not in name):
            return "hauls"
        if length or (mentions(name, vocabulary.TIME, vocabulary.LANE_SHEET) and self.has_lanes):
            return "distances"
        if vocabulary.PARAMETER_SHEET.within(name) and not self.located:
            return PARAMETERS if self.holds_assumptions or not self.grid.part else ""
        for kind, lists in (
            ("demand", (vocabulary.DEMAND, vocabulary.QUANTITY, vocabulary.ACTIVITY)),
            ("customers", (vocabulary.CUSTOMER,)),
            ("sites", (vocabulary.SITE,)),
            ("suppliers", (vocabulary.SOURCE, vocabulary.PLANT)),
        ):
            if mentions(name, *lists):
                return kind
        of_sites = mentions(name, cell_words.EXISTING, cell_words.PROPOSED, cell_words.KEPT_OPEN)
        return "sites" if of_sites and self.located and self.demand < Fit.LIKELY else ""

    @property
    def located(self) -> bool:
        return not self.is_matrix and self.as_customers is not None and self.as_customers.located

    @property
    def demand(self) -> float:
        """Return how well the sheet's best column fits demand."""
        return self.as_customers.fit("demand") if self.as_customers else 0

    @property
    def has_site_figures(self) -> bool:
        """Return whether it has fixed costs or capacities."""
        columns = self.as_sites
        return columns is not None and max(map(columns.fit, ("capacity", "fixed_cost"))) >= Fit.WEAK

    @property
    def describes_suppliers(self) -> bool:
        """Return whether it has suppliers' places or figures, not contacts or purchases."""
        columns = Columns.of(self.table, "suppliers") if self.table else None
        if columns is None or columns.fit(Role.DATE):
            return False
        figures = max(map(columns.fit, PER_SUPPLIER_KEYS))
        if columns.fit(Role.TRANSACTION):
            return figures > Fit.CLEAR
        contacts = any(map(vocabulary.INCIDENTAL.within, columns.table.headers))
        return figures > 0 or (columns.located and not contacts)

    @cached_property
    def holds_assumptions(self) -> bool:
        """Return whether at least half of its rows are a known figure's label and its value."""
        rows = [row for row in self.grid.rows[:60] if count_numbers(row)]
        return 2 * sum(bool(key_of(first_text(row), "")) for row in rows) >= max(len(rows), 1)

    @cached_property
    def holds_history(self) -> bool:
        return self.as_customers is not None and is_history(self.as_customers)

    @cached_property
    def holds_growth(self) -> bool:
        """Return whether it is named for growth, or has no other figures and is no other table."""
        if (columns := self.as_customers) is None or self.holds_assumptions:
            return False
        # Regions such as "North" and "East" look like the axes of a plane.
        is_placed = max(map(columns.fit, ("latitude", "coordinates"))) > Fit.GUESS
        is_placed |= self.located and self.demand >= Fit.CLEAR
        if is_placed or (self.has_site_figures and not columns.fit(GROWTH)):
            return False
        table = columns.table
        name = "" if self.grid.part else self.grid.sheet
        if any(map(is_growth, (name, table.title, table.headers[0]))):
            return True
        figures = [header for header in columns.meanings if columns.profiles[header].numeric]
        figures = [header for header in figures if columns.meanings[header].role != "id"]
        is_other = self._kind_named(name) or GOODS.within(name)
        is_other = is_other or (self.located and not FORECAST.within(name))
        return bool(figures) and all(map(is_growth, figures)) and not is_other

    @property
    def holds_forecast(self) -> bool:
        """Return whether it is named for a forecast, and has a column for each year."""
        is_named = any(
            map(FORECAST.within, (self.grid.sheet, self.table.title if self.table else ""))
        )
        return is_named and sum(bool(dated(text)) for text in self.edges[0]) > 1

    @property
    def is_named_for_rates(self) -> bool:
        """Return whether it has lanes, and its name or a header calls their figures rates."""
        if not (self.table and (self.has_lanes or self.is_list)) or self.named in (
            "hauls",
            "demand",
        ):
            return False
        headers = self.table.headers if self.is_list else self.table.headers[:1]
        texts = (self.grid.sheet, self.table.title, *headers)
        lengths = any(measure_of(text) >= 3 for text in headers)
        inbound = any(
            mentions(text, cell_words.INBOUND) for text in texts[:2] if " in " not in text
        )
        return any(map(vocabulary.RATE_CARD.within, texts)) and not (lengths or inbound)

    def holds_crossings_of(self, customers: "Preview") -> bool:
        """Return whether it is named for surcharges, and lists countries or customers' zones."""
        table, columns = self.table, customers.as_customers
        if table is None or columns is None or len(self.grid.rows) > _PREVIEW_ROWS:
            return False
        if not any(
            map(vocabulary.SURCHARGE.within, (self.grid.sheet, table.title, *table.headers))
        ):
            return False
        zones = {fold(text) for h in zone_columns(columns) for text in columns.table.texts(h)}
        for header in table.headers[:3]:
            names = {text for text in table.texts(header) if fold(text)}
            names = {name for name in names if name not in cell_words.ANY_OTHER}
            if 2 * sum(fold(name) in zones or bool(country_of(name)) for name in names) > len(
                names
            ):
                return True
        return False

    @cached_property
    def is_list(self) -> bool:
        return len(self.grid.rows) > 1 and is_lane_list(self.grid)

    @cached_property
    def has_lanes(self) -> bool:
        rows = self.grid.rows
        if self.is_list:
            return any(measure_of(as_text(cell)) > 1 for row in rows[:5] for cell in row[:80])
        rows = [own for row in rows[:24] if (own := [c for c in row[:30] if c != ""][1:])]
        inner = [cell for row in rows[2:] or rows[-1:] for cell in row]
        return sum(map(is_number, inner)) > 0.6 * len(inner) and not self.located

    @cached_property
    def labels(self) -> list[list[str]]:
        """Return the columns that may name its rows."""
        if (columns := self.as_customers) is None:
            return []
        table, roles = columns.table, {role: h for h, (role, _) in columns.meanings.items()}
        named = (h for h, each in columns.meanings.items() if each.role in NAMING)
        labels = [table.texts(header) for header in dict.fromkeys([*table.headers[:3], *named])]
        if {"city", "state"} <= roles.keys():
            towns = zip(table.texts(roles["city"]), table.texts(roles["state"]), strict=True)
            labels.append(list(map(", ".join, towns)))
        return labels

    @cached_property
    def matcher(self) -> IdMatcher:
        return IdMatcher(*self.labels)

    def share_named(self, names: list[str], both_ways: bool = False) -> float:
        """Return the share of these names that are its rows' and, if asked, that of its rows."""
        share = self.matcher.share(names)
        if both_ways and share and len(self.grid.rows) < _PREVIEW_ROWS:
            return min(share, max(map(IdMatcher(list({*names})).share, self.labels)))
        return share

    def names_places_of(self, other: "Preview", both_ways: bool = False) -> float:
        """Return the share of the other table's places on the edge or column that has most."""
        edges = [edge[1:] for edge in self.edges]
        if self.table:
            columns = map(self.table.texts, self.table.headers[: 12 if self.is_list else 3])
            labels = (texts for texts in columns if self.is_list or not count_numbers(texts[:1]))
            edges += [self.table.headers[1:], *labels]
        whole, best = len(self.grid.rows) < _PREVIEW_ROWS, 0.0
        # An edge that fails is slow to match, so the one of the right length is tried first.
        for edge in sorted(edges, key=lambda edge: abs(len(edge) - len(other.grid.rows))):
            if best < 1:
                best = max(best, other.share_named(edge, both_ways and whole))
        return best

    def join_for(self, columns: Columns | None) -> Join | None:
        """Return the join by which another table could look up columns here, or None."""
        own = self.as_sites if columns and columns.kind == "sites" else self.as_customers
        return find_join(columns, own) if columns and own else None


def own_tables(tables: list[Preview]) -> list[Preview]:
    """Return the tables of the user's own files, and none of a workbook that we exported."""
    exported = {table.file for table in tables if table.grid.verbatim}
    return [table for table in tables if table.file not in exported and table.sheet.rows]
