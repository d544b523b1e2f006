"""Previews a sheet: what its name, its first rows and its links to other sheets suggest."""

from dataclasses import replace
from functools import cached_property

from lrp_core.io.tables.cells.grid import Grid, as_text
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.io.tables.reading.columns.candidates import Columns
from lrp_core.io.tables.reading.columns.roles import DATE, LIKELY, TRANSACTION, WEAK
from lrp_core.io.tables.reading.ids import IdMatcher
from lrp_core.io.tables.reading.lanes.shape import is_lane_list, measure_of
from lrp_core.io.tables.reading.language import cell_words, vocabulary
from lrp_core.io.tables.reading.language.words import Words, is_one_of, mentions
from lrp_core.io.tables.reading.layout import find_table
from lrp_core.io.tables.reading.log import Log
from lrp_core.io.tables.reading.rows.joins import Join, find_join
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import PER_SUPPLIER_KEYS

PARAMETERS, SUPPLIERS, HAULS = "parameters", "suppliers", "hauls"
_HAUL = Words("haul, hauls")
_PREVIEW_ROWS = 5000  # rows


class SheetPreview:
    """A sheet with lazily computed clues to the kind of table that it holds."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.name = grid, grid.sheet

    @cached_property
    def table(self) -> Table | None:
        top = replace(
            self.grid, rows=self.grid.rows[:_PREVIEW_ROWS], lines=self.grid.lines[:_PREVIEW_ROWS]
        )
        try:
            return find_table(top, Log(Choices()))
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
        """Return the kind of table that the sheet's name suggests, or ""."""
        name, lengths = self.name, (vocabulary.LANE_UNITS["km"], vocabulary.LANE_UNITS["mi"])
        if _HAUL.within(name) or (
            vocabulary.LENGTH.within(name)
            and mentions(name, vocabulary.SOURCE, vocabulary.PLANT, cell_words.INBOUND)
        ):
            return HAULS
        if vocabulary.LENGTH.within(name) or is_one_of(name, *lengths):
            return "distances"
        if mentions(name, vocabulary.TIME, vocabulary.LANE_SHEET) and self.has_lanes:
            return "distances"
        if vocabulary.PARAMETER_SHEET.within(name) and not self.located:
            return PARAMETERS
        for kind, lists in (
            ("demand", (vocabulary.DEMAND, vocabulary.QUANTITY, vocabulary.ACTIVITY)),
            ("customers", (vocabulary.CUSTOMER,)),
            ("sites", (vocabulary.SITE,)),
            (SUPPLIERS, (vocabulary.SOURCE, vocabulary.PLANT)),
        ):
            if mentions(name, *lists):
                return kind
        of_places = mentions(name, cell_words.EXISTING, cell_words.PROPOSED) and self.located
        return "sites" if of_places and self.demand < LIKELY else ""

    @property
    def located(self) -> bool:
        return self.as_customers is not None and self.as_customers.located

    @property
    def demand(self) -> float:
        """Return how well the sheet's best column fits demand."""
        return self.as_customers.fit("demand") if self.as_customers else 0

    @property
    def has_costs_or_capacities(self) -> bool:
        columns = self.as_sites
        return columns is not None and max(map(columns.fit, ("capacity", "fixed_cost"))) >= WEAK

    @property
    def describes_suppliers(self) -> bool:
        """Return whether it has suppliers' places or figures, not contacts or purchases."""
        columns = Columns.of(self.table, SUPPLIERS) if self.table else None
        if columns is None or any(map(columns.fit, (TRANSACTION, DATE))):
            return False
        return columns.located or any(map(columns.fit, PER_SUPPLIER_KEYS))

    @cached_property
    def is_list(self) -> bool:
        return len(self.grid.rows) > 1 and is_lane_list(self.grid)

    @cached_property
    def has_lanes(self) -> bool:
        rows = self.grid.rows
        if self.is_list:
            return any(measure_of(as_text(cell)) > 1 for row in rows[:5] for cell in row[:80])
        inner = [cell for row in rows[2:][:20] or rows[1:] for cell in row[1:30] if cell != ""]
        numbers = sum(isinstance(cell, float) for cell in inner)
        return numbers > 0.6 * len(inner) and not self.located

    def lists_places_of(self, other: "SheetPreview") -> bool:
        """Return whether its first column or top rows list the other sheet's places."""
        labels = ([as_text([*row, "", ""][at]) for row in other.grid.rows] for at in range(3))
        known, rows = IdMatcher(*labels), self.grid.rows[:200]
        edges = [[row[0] for row in rows[1:]], *(row[1:] for row in rows[:2])]
        return any(
            known.share(cell for cell in edge if isinstance(cell, str)) > 0.7 for edge in edges
        )

    def join_for(self, columns: Columns | None) -> Join | None:
        """Return the join by which another table could look up columns here, or None."""
        own = self.as_sites if columns and columns.kind == "sites" else self.as_customers
        return find_join(columns, own) if columns and own else None
