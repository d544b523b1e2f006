"""The user's instructions for reading tables. They always win over a guess."""

import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from lrp_core.io.geocoding.query import Point, Query
from lrp_core.model.inputs.declaration import Value

KINDS = ("customers", "demand", "sites", "distances", "suppliers", "hauls")
NONE, ALL = "none", "all"
AND = "+"  # between several sheets, columns or values
COLUMN, SHEET, ROWS, ANSWER, DECIMAL = "column", "sheet", "rows", "answer", "decimal"
ANSWERS = (
    "add_up",
    "coordinates",
    "country",
    "current",
    "existing",
    "hidden",
    "lane_unit",
    "no_road",
    "origins",
    "periods",
    "plane_unit",
    "repeated_lanes",
    "sites",
    "strangers",
    "suppliers",
    "year",
    "yields",
)
PLACE = "place."  # begins the answer that says where a town is
DECIMAL_MARKS = {"point": ".", "comma": ","}
_FIELDS = {COLUMN: "columns", SHEET: "sheets", ROWS: "rows", ANSWER: "answers"}


@dataclass(frozen=True)
class Choices:
    """The columns, sheets, rows and answers that the user has chosen."""

    columns: Mapping[str, str] = field(default_factory=dict)  # "role" or "sites.role": header
    sheets: Mapping[str, str] = field(default_factory=dict)  # kind of table: sheet
    rows: Mapping[str, str] = field(default_factory=dict)  # header: the values that count
    answers: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None  # "point" or "comma"
    encoding: str | None = None
    exclude_unplaced: bool = False
    points: Mapping[Query, Point] = field(default_factory=dict)  # found online
    parameters: Mapping[str, Value] = field(default_factory=dict)

    def chosen(self, flag: str, key: str) -> str | None:
        """Return the user's choice for a flag and a key, or None."""
        return self.decimal if flag == DECIMAL else getattr(self, _FIELDS[flag]).get(key)

    def with_choice(self, flag: str, key: str, value: str) -> "Choices":
        """Return a copy with one more choice."""
        if flag == DECIMAL:
            return replace(self, decimal=value)
        change: dict[str, Any] = {_FIELDS[flag]: {**getattr(self, _FIELDS[flag]), key: value}}
        return replace(self, **change)

    def flags(self) -> list[str]:
        """Return the command-line flags that repeat these choices."""
        flags = [
            flag_text(flag, key, value)
            for flag, name in _FIELDS.items()
            for key, value in getattr(self, name).items()
        ]
        if self.decimal:
            flags.append(f"--decimal {self.decimal}")
        if self.encoding:
            flags.append(f"--encoding {self.encoding}")
        if self.points:
            flags.append("--geocode-online")
        if self.exclude_unplaced:
            flags.append("--exclude-unplaced")
        values = ((key, NONE if value is None else value) for key, value in self.parameters.items())
        return flags + [
            flag_text("set", key, str(value).removesuffix(".0")) for key, value in values
        ]


def flag_text(flag: str, key: str, value: str) -> str:
    return f"--{flag} {quoted(value if flag == DECIMAL else f'{key}={value}')}"


def quoted(word: str) -> str:
    """Quote a word for a shell, in double quotes if possible, since every shell knows those."""
    if re.fullmatch(r"[\w.,=+/-]+", word):
        return word
    return shlex.quote(word) if re.search(r'["$`\\!]', word) else f'"{word}"'
