"""The mapping file: JSON that says how to read tables, for use with later files too."""

import json
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from lrp_core.io.files import File, decode, parse_json
from lrp_core.io.scenario_file import check_format
from lrp_core.io.tables.cells.grid import NO_HEADERS, SIDE, TOP, Mark
from lrp_core.io.tables.importer import Imported
from lrp_core.io.tables.mapping.current import KIND_LABELS, mark_of, roles_for
from lrp_core.io.tables.mapping.editing import remaining_columns
from lrp_core.io.tables.marking.marked import MarkedTable
from lrp_core.io.tables.marking.ranges import Range
from lrp_core.io.tables.reading.choices import (
    DECIMAL_MARKS,
    FIRST_YEAR,
    KINDS,
    LATER_YEARS,
    NAMED,
    NONE,
    PLAN_INPUTS,
    Choices,
)
from lrp_core.io.tables.reading.log import Severity
from lrp_core.io.tables.reading.sheets.preview import own_tables
from lrp_core.model.errors import InputError, unknown
from lrp_core.wording.durations import DAYS_IN

MAPPING_FORMAT = 2
_GUESS = "guess"  # in place of a role, or of what a table holds
_BY_NAME = ("columns", "rows", "answers")
_KEYS = ("format", "tables", *_BY_NAME, "decimal", "encoding", "period", "exclude_unplaced")
_TABLE_KEYS = ("file", "sheet", "range", "begins", "holds", "headers", "columns")


def mapping_to_json(imported: Imported, choices: Choices) -> str:
    """Return the text of the mapping that repeats an import's reading, guesses included."""
    tables = [table for table in own_tables(imported.tables) if table.kind or table.grid.rows[1:]]
    marks = [mark_of(table, imported, every_role=True) for table in tables]
    document = {
        "format": MAPPING_FORMAT,
        "tables": list(map(table_to_dict, marks)),
        "columns": remaining_columns(choices, imported),
        "rows": dict(choices.rows),
        "answers": _guessed_by_date(imported) | dict(choices.answers),
        "decimal": choices.decimal,
        "encoding": choices.encoding,
        "period": choices.parameters.get("period"),
        "exclude_unplaced": choices.exclude_unplaced,
    }
    return json.dumps({k: v for k, v in document.items() if v}, ensure_ascii=False, indent=2) + "\n"


def _guessed_by_date(imported: Imported) -> dict[str, str]:
    """Return the guesses that rest on today's date, and that no column's role repeats."""
    guesses = (each for each in imported.decisions if each.severity == Severity.SERIOUS)
    found = {it.key: it.value for it in guesses if it.key == FIRST_YEAR and it.value != NONE}
    if imported.reading and imported.reading.by_year and not imported.reading.by_year.headers:
        found[LATER_YEARS] = "growth"
    return found


def with_mapping(choices: Choices, mapping: File | Mapping[str, Any]) -> Choices:
    """Return the choices on top of a mapping, given as a file or as what that holds."""
    try:
        document = (
            parse_json(decode(mapping.content, None)[0]) if isinstance(mapping, File) else mapping
        )
        if not isinstance(document, Mapping) or not isinstance(document.get("tables"), list):
            raise InputError('A mapping is one JSON object with a list of "tables".')
        check_format(dict(document), MAPPING_FORMAT)
        _check_keys(document, _KEYS)
        tables = []
        for number, table in enumerate(document["tables"], 1):
            try:
                tables.append(table_from_dict(table))
            except InputError as error:
                raise error.within(f"table {number}") from None
        named: dict[str, Any] = {
            k: _texts(document, k) | dict(getattr(choices, k)) for k in _BY_NAME
        }
        if document.get("format", 1) == 1:  # it knows no plans, and must give what it gave
            named["answers"].setdefault(PLAN_INPUTS, NAMED)
        period = _text(document, "period", DAYS_IN)
        if not isinstance(excluding := document.get("exclude_unplaced", False), bool):
            raise InputError('"exclude_unplaced" must be true or false.')
        return replace(
            choices,
            tables=tuple(tables),
            decimal=choices.decimal or _text(document, "decimal", DECIMAL_MARKS) or None,
            encoding=choices.encoding or _text(document, "encoding") or None,
            exclude_unplaced=choices.exclude_unplaced or excluding,
            parameters={**({"period": period} if period else {}), **choices.parameters},
            **named,
        )
    except InputError as error:
        raise error.within(mapping.name if isinstance(mapping, File) else "The mapping") from None


def table_to_dict(table: MarkedTable) -> dict[str, Any]:
    columns = {
        header: {"role": role or _GUESS, "unit": unit} if unit else role or _GUESS
        for header, (role, unit) in table.columns.items()
    }
    values = (table.file, table.sheet, str(table.area), list(table.begins))
    entries = zip(
        _TABLE_KEYS, (*values, table.holds or _GUESS, table.headers, columns), strict=True
    )
    return {key: value for key, value in entries if value}


def table_from_dict(table: object) -> MarkedTable:
    """Validate one entry of "tables", and return its table."""
    if not isinstance(table, Mapping):
        raise InputError('It must be an object such as {"sheet": "Shops", "holds": "customers"}.')
    _check_keys(table, _TABLE_KEYS)
    holds, begins = _text(table, "holds", (*KIND_LABELS, _GUESS)), table.get("begins", [])
    if not (isinstance(begins, list) and all(isinstance(text, str) for text in begins)):
        raise InputError('"begins" must be a list of texts.')
    if not isinstance(columns := table.get("columns", {}), Mapping):
        raise InputError('"columns" must be an object such as {"Shop": "name"}.')
    # A table that is set aside keeps the roles that it had.
    kinds = KIND_LABELS if holds in ("", _GUESS, "ignore") else [holds]
    roles, marks = [_GUESS, *(role for kind in kinds for role in roles_for(kind))], {}
    for header, given in columns.items():
        mark = given if isinstance(given, Mapping) else {"role": given}
        try:
            _check_keys(mark, Mark._fields)
            role = _text(mark, "role", roles)
            marks[str(header)] = Mark("" if role == _GUESS else role, _text(mark, "unit"))
        except InputError as error:
            raise error.within(f'column "{header}"') from None
    return MarkedTable(
        holds="" if holds == _GUESS else holds,
        sheet=_text(table, "sheet"),
        area=Range.parse(_text(table, "range")),
        file=_text(table, "file", KINDS) or KINDS[0],
        begins=tuple(begins),
        headers=_text(table, "headers", (TOP, SIDE, NO_HEADERS)),
        columns=marks,
    )


def _check_keys(entries: Mapping[str, Any], known: Collection[str]) -> None:
    if problems := [unknown("key", key, known) for key in entries if key not in known]:
        raise InputError(*problems)


def _text(entries: Mapping[str, Any], key: str, among: Collection[str] = ()) -> str:
    """Return an entry that must be text, or "" if it is missing."""
    if not isinstance(text := entries.get(key) or "", str):
        raise InputError(f'"{key}" must be text in quotation marks.')
    if text and among and text not in among:
        raise InputError(unknown("kind of table" if key == "holds" else key, text, among))
    return text


def _texts(document: Mapping[str, Any], key: str) -> dict[str, str]:
    if not isinstance(entries := document.get(key, {}), Mapping):
        raise InputError(f'"{key}" must be an object of names and values.')
    return {str(name): str(value) for name, value in entries.items()}
