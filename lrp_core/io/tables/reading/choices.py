"""The user's instructions for reading tables. They always win over a guess."""

import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from lrp_core.io.geocoding.query import Point, Query
from lrp_core.io.tables.marking.marked import MarkedTable
from lrp_core.model.inputs.declaration import Value

KINDS = (
    *("customers", "demand", "sites", "distances", "suppliers", "hauls", "rates", "crossings"),
    PRODUCTS := "products",
    "growth",
)
AS_ONE, APART, BY_FAMILY, BY_VALUE = "one", "apart", "families", "value"  # how products are read
PARAMETERS, LOOKUP = "parameters", "lookup"  # tables that have no file of their own
NONE, ALL = "none", "all"
AND = "+"  # between several sheets, columns or values
COLUMN, SHEET, ROWS, ANSWER, DECIMAL = "column", "sheet", "rows", "answer", "decimal"
SET = "set"
FIRST_YEAR, LATER_YEARS, PLAN_INPUTS = "first_year", "later_years", "plan_inputs"
FIND, NAMED = "find", "named"  # which inputs of a plan are read
# Each question's label, and its usual options.
QUESTIONS: dict[str, tuple[str, dict[str, str]]] = {
    "add_up": ("Add up rows", {}),
    "coordinates": ("Coordinates", {}),
    "country": ("Country", {"US": "They are US ZIP codes"}),
    "current": ("Today's customers", {"free": "May change DC", "pinned": "Keep their DC"}),
    "existing": ("Existing sites", {"candidates": "May be closed", "open": "Stay open"}),
    FIRST_YEAR: ("Year 1 of a plan", {}),
    "fixed_sites": ("Fixed sites", {"open": "Stay open", "candidates": "May be closed"}),
    "freight": ("The freight", {}),
    "growth": ("The growth comes", {"yearly": "In each year", "once": "Once, before year 1"}),
    "hidden": ("Hidden rows", {"keep": "Read them", "skip": "Leave them out"}),
    "history": ("The shipments give", {"demand": "Demand and freight", "freight": "Only freight"}),
    "holding_rate": ("Holding rate", {rate: f"{rate}% a year" for rate in ("20", "25", "15")}),
    "invoices": ("A shipment's equal invoices", {"once": "Count once", "add": "Are added up"}),
    "lane_unit": ("Lanes are in", {}),
    LATER_YEARS: ("Later years' demand", {"growth": "Gives the growth", "ignore": "Is left out"}),
    "no_road": ("No road", {}),
    "origins": ("Goods come from", {"rows": "The rows", "columns": "The columns"}),
    "other_dcs": (
        "Shipments from other DCs",
        {"count": "Count them", "ignore": "Leave them out"},
    ),
    "periods": ("Other periods", {"convert": "Convert them", "keep": "Keep the numbers"}),
    PLAN_INPUTS: ("Growth and earliest years", {FIND: "Look for them", NAMED: "Only if named"}),
    "plane_unit": ("Unit of x and y", {}),
    PRODUCTS: (
        "Products",
        {
            APART: "Keep them apart",
            BY_FAMILY: "Group by family",
            BY_VALUE: "Group by value",
            AS_ONE: "Add them up",
        },
    ),
    "regions": ("Regions of the growth", {}),
    "repeated_lanes": ("Of repeated lanes", {k: f"The {k}" for k in ("lowest", "mean", "highest")}),
    "sites": ("Candidate sites", {"marked": "Only those rows", "all": "Every customer"}),
    "sizes": (
        "A site's sizes",
        {
            "choice": "The solver chooses one",
            "largest": "Only the largest",
            "all": "Each is a site",
        },
    ),
    "strangers": ("Unknown names", {"skip": "Leave them out"}),
    "suppliers": ("Supply rows", {"use": "Supply the DCs", "ignore": "Are left out"}),
    "unnamed_lanes": ("Unnamed lanes", {"in_order": "They are in the same order"}),
    "year": ("Year", {}),
    "yearly_figures": (
        "Figures by year are",
        {"growth": "Growth", "demand": "Demand", "cumulative": "Cumulative growth"},
    ),
    "yields": ("Yields are", {"fractions": "Shares of one", "percent": "Per cent"}),
}
# These begin the answers that say where a town is, what a figure's unit is, what one unit is in
# another, and which size a DC has today.
ANSWER_PREFIXES = PLACE, UNIT_OF, CONVERT, SIZE_OF = "place.", "unit.", "convert.", "size."
DECIMAL_MARKS = {"point": ".", "comma": ","}
_FIELDS = {COLUMN: "columns", SHEET: "sheets", ROWS: "rows", ANSWER: "answers"}


@dataclass(frozen=True)
class Choices:
    """The tables, columns, sheets, rows and answers that the user has chosen."""

    columns: Mapping[str, str] = field(default_factory=dict)  # "role" or "sites.role": header
    sheets: Mapping[str, str] = field(default_factory=dict)  # kind of table: sheet
    rows: Mapping[str, str] = field(default_factory=dict)  # header: the values that count
    answers: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None  # "point" or "comma"
    encoding: str | None = None
    exclude_unplaced: bool = False
    points: Mapping[Query, Point] = field(default_factory=dict)  # found online
    parameters: Mapping[str, Value] = field(default_factory=dict)
    tables: tuple[MarkedTable, ...] = ()  # the mapping; `columns` and `sheets` win over it

    def chosen(self, flag: str, key: str) -> str | None:
        """Return the user's choice for a flag and a key, or None."""
        return self.decimal if flag == DECIMAL else getattr(self, _FIELDS[flag]).get(key)

    def with_choice(self, flag: str, key: str, value: str) -> "Choices":
        """Return a copy with one more choice."""
        if flag == DECIMAL:
            return replace(self, decimal=value)
        name = "parameters" if flag == SET else _FIELDS[flag]
        change: dict[str, Any] = {name: {**getattr(self, name), key: value}}
        return replace(self, **change)

    def flags(self) -> list[str]:
        """Return the command-line flags that repeat these choices, apart from the mapping."""
        flags = [
            flag_text(flag, key, value)
            for flag, name in _FIELDS.items()
            for key, value in getattr(self, name).items()
        ]
        named = {"--decimal": self.decimal, "--encoding": self.encoding}
        flags += [f"{flag} {value}" for flag, value in named.items() if value]
        switches = {"--geocode-online": self.points, "--exclude-unplaced": self.exclude_unplaced}
        flags += [flag for flag, is_set in switches.items() if is_set]
        values = ((key, NONE if value is None else value) for key, value in self.parameters.items())
        return flags + [flag_text(SET, key, str(value).removesuffix(".0")) for key, value in values]


def flag_text(flag: str, key: str, value: str) -> str:
    return f"--{flag} {quoted(value if flag == DECIMAL else f'{key}={value}')}"


def quoted(word: str) -> str:
    """Quote a word for a shell, in double quotes if possible, since every shell knows those."""
    if re.fullmatch(r"[\w.,=+/-]+", word):
        return word
    return shlex.quote(word) if re.search(r'["$`\\!]', word) else f'"{word}"'
