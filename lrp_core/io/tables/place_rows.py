"""From a table of customers or sites to rows in the scenario file's layout."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lrp_core.io.geocoding.query import Query
from lrp_core.io.tables.columns import Findings, NumberReader
from lrp_core.io.tables.numbers import read_degrees
from lrp_core.io.tables.table import Table, distinct
from lrp_core.io.tables.vocabulary import (
    CUSTOMER_WORDS,
    SITE_WORDS,
    STATUS_WORDS,
    SUPPLIER_WORDS,
    fold,
)
from lrp_core.model.arrays import Array
from lrp_core.model.parameters import FIELDS
from lrp_core.model.wording import counted, listed

_POINT = ("latitude", "longitude")


@dataclass
class PlaceRow:
    values: dict[str, Any]
    query: Query | None  # how to look it up; None if it has, or meant to have, coordinates
    where: str


def split_by_kind(table: Table, header: str, findings: Findings) -> tuple[Table, Table | None]:
    """Customers and sites, from a table with a column that says what each row is."""
    kinds = [fold(text) for text in table.texts(header)]
    explicit = any(kind in CUSTOMER_WORDS for kind in kinds)
    # "Factory" or "warehouse" may just describe a customer, unless other rows say "customer".
    suppliers = [
        r
        for r, kind in enumerate(kinds)
        if kind in SUPPLIER_WORDS and (explicit or kind == "supplier")
    ]
    sites = [r for r, kind in enumerate(kinds) if kind in SITE_WORDS and explicit]
    for rows, what in (
        (suppliers, "a supplier and no customer, so it is left out"),
        (sites, "a candidate site"),
    ):
        if rows:
            lines = ", ".join(str(table.lines[row]) for row in rows[:10]) + ", …" * (len(rows) > 10)
            findings.notices.append(
                f'{table.place}, line {lines}: by its "{header}", the row is {what}.'
            )
    customers = sorted(set(range(len(kinds))) - {*suppliers, *sites})
    return table.only(customers), table.only(sites) if sites else None


def read_places(
    table: Table, columns: dict[str, str], decimal: str | None, findings: Findings
) -> list[PlaceRow]:
    if "coordinates" in columns and not set(_POINT) & set(columns):
        table, columns = _with_split_coordinates(table, columns, findings)
    reader = NumberReader(table, decimal, findings)
    numbers = {
        key: reader.column(header, FIELDS[key], required=key == "demand")
        for key, header in columns.items()
        if key in FIELDS and key not in ("status", *_POINT)
    }
    if not table.verbatim:
        _fractions_to_percent(table, columns, numbers, findings)
    problems_before = len(findings.problems)
    numbers |= _coordinates(table, columns, reader, findings)
    look_up = len(findings.problems) == problems_before

    blank = [""] * len(table.rows)
    texts = {
        role: table.texts(columns[role]) if role in columns else blank
        for role in ("id", "name", *Query._fields)
    }
    rows = []
    for at, (id_, name, *parts) in enumerate(zip(*texts.values(), strict=True)):
        query = Query(*parts)
        town = ", ".join(filter(None, (query.city, query.state))) if query.city else ""
        label = name or town or query.address or query.postal_code
        values = {"id": id_ or label or f"Line {table.lines[at]}"}
        if id_ and label and label != id_:
            values["name"] = label
        if not (query.city or query.address):
            query = query._replace(city=name or id_)
        rows.append(PlaceRow(values, query if look_up else None, table.where(at)))
    for key, column in numbers.items():
        for row, value in zip(rows, column.tolist(), strict=True):
            if value == value:
                row.values[key] = None if value == np.inf else value
    if "status" in columns:
        _read_status(table, columns["status"], rows, findings)
    return rows


def with_distinct_ids(rows: list[PlaceRow], place: str, findings: Findings) -> list[PlaceRow]:
    """Rows that differ only in demand are one customer; other repeats get a number."""
    if len({row.values["id"] for row in rows}) == len(rows):
        return rows
    merged: dict[object, PlaceRow] = {}
    for at, row in enumerate(rows):
        rest = tuple(item for item in row.values.items() if item[0] != "demand")
        first = merged.setdefault((rest, row.query) if "demand" in row.values else at, row)
        if first is not row:
            first.values["demand"] += row.values["demand"]
    if len(merged) < len(rows):
        findings.notices.append(
            f"{place}: {counted(len(rows) - len(merged), 'row')} repeated a customer's name and "
            "place; their demand was added up."
        )
    rows = list(merged.values())
    renamed = []
    for row, id_ in zip(rows, distinct([row.values["id"] for row in rows]), strict=True):
        if id_ != row.values["id"]:
            row.values["id"] = id_
            renamed.append(id_)
    if renamed:
        findings.notices.append(f"{place}: repeated names were numbered: {listed(renamed)}.")
    return rows


def _coordinates(
    table: Table, columns: dict[str, str], reader: NumberReader, findings: Findings
) -> dict[str, Array]:
    present = [key for key in _POINT if key in columns]
    if len(present) == 1:
        missing = _POINT[present[0] == "latitude"]
        findings.problems.append(
            f"{table.place}: there is a {present[0]} column but no {missing}. "
            f"Name it with --column {missing}=HEADER."
        )
    if len(present) < 2:
        return {}
    north, east = (
        np.abs([read_degrees(cell) for cell in table.column(columns[key])]) for key in _POINT
    )
    names = [columns[key] for key in _POINT]
    if (
        np.count_nonzero(north > 90) * 4 > len(north)
        and not (east > 90).any()
        and not (north > 180).any()
    ):
        findings.problems.append(
            f'{table.place}: latitude and longitude look swapped, since "{names[0]}" goes beyond '
            "90°. Map them the other way: "
            f"--column latitude={names[1]} --column longitude={names[0]}."
        )
        return {}
    if np.count_nonzero(np.fmax(north, east) > 360) * 2 > len(north):
        findings.problems.append(
            f'{table.place}: "{names[0]}" and "{names[1]}" are not degrees. Give latitude and '
            "longitude; or give a distance table, with "
            "--column latitude=none --column longitude=none."
        )
        return {}
    points = {key: reader.column(columns[key], FIELDS[key]) for key in _POINT}
    for key, other in (_POINT, _POINT[::-1]):
        cells = table.column(columns[key])
        for row in np.flatnonzero(np.isnan(points[key]) & ~np.isnan(points[other])).tolist():
            if cells[row] == "":
                findings.problems.append(f"{table.where(row, columns[key])}: {key} is missing.")
    for row in np.flatnonzero((north == 0) & (east == 0))[:5]:
        findings.notices.append(
            f"{table.where(row)}: 0, 0 is in the Atlantic. Is the position missing?"
        )
    whole = ~np.isnan(points["latitude"] + points["longitude"])
    return {key: np.where(whole, values, np.nan) for key, values in points.items()}


def _with_split_coordinates(
    table: Table, columns: dict[str, str], findings: Findings
) -> tuple[Table, dict[str, str]]:
    header = columns["coordinates"]
    findings.notices.append(f'{table.place}: "{header}" was read as latitude, then longitude.')
    pairs = [
        re.split(r" ?; ?|, |,(?=.*\.)| (?=-?\d+[.,])", text.strip("()[] "), maxsplit=1)
        for text in table.texts(header)
    ]
    rows = [[*row, *[*pair, ""][:2]] for row, pair in zip(table.rows, pairs, strict=True)]
    added = {key: f"{header}: {key}" for key in _POINT}
    return replace(table, headers=[*table.headers, *added.values()], rows=rows), columns | added


def _fractions_to_percent(
    table: Table, columns: dict[str, str], numbers: dict[str, Array], findings: Findings
) -> None:
    """A spreadsheet stores a cell shown as 60% as 0.6."""
    keys = [key for key in ("low_yield", "high_yield") if key in numbers]
    signed = any("%" in text for key in keys for text in table.texts(columns[key]))
    if keys and not signed and 0 < max(np.nan_to_num(numbers[key]).max() for key in keys) <= 1:
        numbers |= {key: np.round(100 * numbers[key], 10) for key in keys}
        findings.notices.append(f"{table.place}: no yield is above 1, so 0.6 was read as 60%.")


def _read_status(table: Table, header: str, rows: list[PlaceRow], findings: Findings) -> None:
    words = {word: status for status, known in STATUS_WORDS.items() for word in known} | {"": ""}
    statuses = [words.get(fold(text)) for text in table.texts(header)]
    if not any(statuses):
        if None in statuses:
            findings.notices.append(
                f'{table.place}: "{header}" never says open or closed, so it was not used.'
            )
        return
    findings.notices.append(f'{table.place}: "{header}" forces sites open or closed.')
    for at, (row, status, text) in enumerate(zip(rows, statuses, table.texts(header), strict=True)):
        if status is None:
            findings.problems.append(
                f'{table.where(at, header)}: status must be "open", "closed" or empty, '
                f'not "{text}".'
            )
        elif status:
            row.values["status"] = status
