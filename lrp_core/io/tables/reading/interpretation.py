"""The result of the reading stage: plain data that says what a user's tables mean."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lrp_core.io.geocoding.query import Point, Query
from lrp_core.io.tables.cells.grid import as_text
from lrp_core.io.tables.reading.choices import AS_ONE
from lrp_core.io.tables.reading.table import Table
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.ledger import Ledger
from lrp_core.model.inputs.parameters import GROWTH, PLAN_KEYS


class Figure(NamedTuple):
    """A figure as the file gives it, and the input and the value that it became."""

    label: str
    given: str
    key: str
    value: Value


class OfProduct(NamedTuple):
    """What a column holds for the one product that its header names."""

    product: str
    role: str


@dataclass(eq=False)
class PlaceTable:
    """A table of customers, sites, suppliers, demand or products."""

    kind: str
    table: Table  # the rows that count, with any columns that were looked up
    columns: dict[str, str]  # role: header
    addends: list[str] = field(default_factory=list)  # further columns of demand
    decimal_marks: dict[str, str] = field(default_factory=dict)  # by header
    plane_factor: float = 1.0  # from its x and y to the common unit
    demand_factor: float = 1.0  # from the sum of its rows to one period
    months: float = 0  # that its demand is for, if dates or headers tell
    has_lines: bool = False  # of orders or shipments, among which a return is negative
    added_up_by: str = ""
    period: str = ""  # which years count, in words
    date_header: str = ""  # of the column that dates the lines
    has_sizes: bool = False  # a site's rows are its sizes
    todays_rows: set[int] = field(default_factory=set)  # of those, the ones marked as existing
    closed_rows: set[int] = field(default_factory=set)  # and the ones that cannot be had
    place_of_row: Array = field(default_factory=lambda: np.empty(0, int))
    article_of_row: Array = field(default_factory=lambda: np.empty(0, int))  # if a column tells
    roles_by_product: list[str] = field(default_factory=list)  # in which a customer's rows differ
    of_products: dict[str, OfProduct] = field(default_factory=dict)  # by header
    # From here on, one entry for each place.
    first_rows: list[int] = field(default_factory=list)
    ids: list[str] = field(default_factory=list)
    names: list[str | None] = field(default_factory=list)
    towns: list[str] = field(default_factory=list)  # where the name does not say it
    statuses: list[str] = field(default_factory=list)  # "open", "closed" or ""
    existing: list[bool] = field(default_factory=list)
    looked_up: dict[int, Point] = field(default_factory=dict)
    at_customer: dict[int, int] = field(default_factory=dict)  # a site that stands where one does
    excluded: set[int] = field(default_factory=set)
    zone_headers: list[str] = field(default_factory=list)  # that may name zones, the best first
    key_accounts: list[bool] = field(default_factory=list)

    def is_plain_figure(self, role: str, header: str) -> bool:
        """Return whether a column is converted as any other, and not as an input of a plan.

        That holds for a growth too if a mapping of format 1 names it.
        """
        is_marked = header in self.table.marks and self.table.marks[header].role == role == GROWTH
        is_of_format_1 = is_marked and self.kind != "demand" and not self.table.grid.for_a_plan
        return role not in PLAN_KEYS or is_of_format_1

    def by_place(self) -> Table:
        """Return the table with only the first row of each place."""
        rows = self.first_rows
        return self.table if len(rows) == len(self.table) else self.table.only(rows)

    @property
    def rows_by_place(self) -> list[list[int]]:
        """Return each place's rows."""
        groups: list[list[int]] = [[] for _ in self.first_rows]
        for row, place in enumerate(self.place_of_row.tolist()):
            groups[place].append(row)
        return groups

    def texts(self, role: str) -> list[str]:
        """Return each place's text in a role, which is "" if no column has that role."""
        if role not in self.columns:
            return [""] * len(self.first_rows)
        cells = self.table.columns[self.columns[role]]
        return [as_text(cells[row]) for row in self.first_rows]


@dataclass(eq=False)
class Lanes:
    """A distance table, with the customer and the site that each row or column names."""

    table: Table
    columns: dict[str, str]  # of a list; empty for a matrix
    value_headers: list[str]
    customer_at: Array
    site_at: Array
    site_ids: list[str]
    customers_across: bool = False  # in a matrix
    decimal_mark: str = "."
    unit: str | None = None  # as a scenario names it
    factor: float = 1.0
    described: str = ""  # the text that names the unit
    no_road_from: float = np.inf
    repeated: str = ""  # which of a lane's several values counts
    colocated: list[int] = field(default_factory=list)  # for each site, the customer at its place
    mirrored: bool = False  # a lane that is missing has the length of the way back


@dataclass(eq=False)
class PriceList:
    """A rate card or a table of crossings, as a price between two names for each cell."""

    table: Table
    starts: list[str]
    ends: list[str]
    value_headers: list[str]  # their cells, row by row, go with the names
    label: str  # the text that names the unit
    marked_unit: str = ""
    unit_headers: list[str] = field(default_factory=list)  # with each row's currency or basis
    decimal_mark: str = "."
    # For each price; the factor is NaN where it is left out.
    factor: Array = field(default_factory=lambda: np.ones(1))
    per_shipment: Array = field(default_factory=lambda: np.zeros(1, bool))
    per_distance: Array = field(default_factory=lambda: np.zeros(1, bool))
    shipment_size: float | None = None  # as the sheet of assumptions gives it


@dataclass(eq=False)
class History:
    """A table of shipments or orders. Its columns may hold their origin and their invoice."""

    lines: PlaceTable
    same_shipment: list[str]  # the headers in which the lines of one shipment agree; may be empty
    are_orders: bool  # and not totals, such as a customer's for a month
    count_header: str = ""  # of the column that says how many shipments a total is


@dataclass(eq=False)
class Products:
    """The articles that the demand names. Each is a product of the scenario, or part of one."""

    source: str  # where they are named
    articles: list[str]
    header: str = ""  # of the column that names them; without it, each has a column
    how: str = ""  # the answer to the question of products; empty while that is open
    is_chosen: bool = False
    names: list[str] = field(default_factory=list)  # each article's, or none; like `families`
    families: list[str] = field(default_factory=list)
    family_header: str = ""
    order: list[int] = field(default_factory=list)  # in which a table lists the articles
    figures: PlaceTable | None = None  # its places are the articles
    common: dict[str, float] = field(default_factory=dict)  # a unit's value, and the holding rate
    by_pack: dict[str, int] = field(default_factory=dict)  # role: the power of the pack's size
    # The articles of each site and supplier, by its id, that does not handle all.
    handled: dict[str, dict[str, set[int]]] = field(
        default_factory=lambda: {"sites": {}, "suppliers": {}}
    )

    @property
    def are_apart(self) -> bool:
        return self.how not in ("", AS_ONE)


class GrowthFigure(NamedTuple):
    """A figure in a table of growth, with the positions of those that it is for; none is all."""

    customers: tuple[int, ...]
    is_own: bool  # it names the customer, and not its region
    articles: tuple[int, ...]
    year: int  # 0 if it is for every year
    value: float
    row: int


class GrowthSheet(NamedTuple):
    """A table of growth in % a year, or of quantities by year that imply one."""

    table: Table
    figures: list[GrowthFigure]
    region_header: str  # of the customers' column that holds its regions
    are_amounts: bool
    first_year: int | None = None  # year 1 of a plan in the calendar, if that is known


class DemandByYear(NamedTuple):
    """The demand of year 1 and of later years, as the file gives it."""

    years: list[int]
    amounts: dict[str, Array]  # by header of demand: its rows by year, with NaN for a gap
    headers: list[str]  # of the later years
    without_first: float = 0  # the last year's demand in rows that year 1 lacks


@dataclass(eq=False)
class Reading:
    """The interpreted tables of one import, from which a scenario is built."""

    name: str
    customers: PlaceTable
    sites: list[PlaceTable]  # none if the customers, or the ends of the lanes, are the sites
    demand: PlaceTable | None = None
    lanes: Lanes | None = None
    suppliers: PlaceTable | None = None
    hauls: Table | None = None
    rates: PriceList | None = None
    crossings: PriceList | None = None
    history: History | None = None
    products: Products | None = None
    growth: GrowthSheet | None = None
    by_year: DemandByYear | None = None
    ledger: Ledger | None = None  # of an earlier import, like `fitted`
    fitted: Mapping[str, float | None] = field(default_factory=dict)
    pending: dict[str, Figure] = field(default_factory=dict)  # assumptions that building applies
    plane_unit: str | None = None
    period: str | None = None
    holding_rate: float | None = None  # in % a year, where it gave the holding cost
    parameters: dict[str, Value] = field(default_factory=dict)  # that the files state
    placeholders: tuple[str, ...] = ()  # of those, the ones that an earlier import made up
    figures: list[Figure] = field(default_factory=list)  # assumptions, and converted columns
    geocoders: tuple[str, ...] = ()  # whose data gave coordinates
    unplaced: list[Query] = field(default_factory=list)
