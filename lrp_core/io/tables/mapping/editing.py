"""The changes that a user makes in the mapping step. Each gives new choices."""

from dataclasses import replace
from typing import Any

from lrp_core.io.tables.cells.grid import IGNORE, Mark
from lrp_core.io.tables.importer import Imported
from lrp_core.io.tables.mapping.current import column_views, mark_of, open_ended
from lrp_core.io.tables.marking.marked import MarkedTable, first_cells
from lrp_core.io.tables.marking.ranges import WHOLE, Range
from lrp_core.io.tables.reading.choices import (
    LOOKUP,
    NONE,
    PARAMETERS,
    PLAN_INPUTS,
    UNIT_OF,
    Choices,
)
from lrp_core.io.tables.reading.columns.roles import (
    ADDEND,
    LATER_DEMAND,
    OF_A_PRODUCT,
    OF_ITS_HEADER,
    OF_LINES,
)
from lrp_core.io.tables.reading.language.assumption_labels import ONE_RISE, YEARLY_GROWTH
from lrp_core.io.tables.reading.sheets.preview import Preview

_SEVERAL = ("sites", PARAMETERS, LOOKUP)  # another such table adds to those in use
_ONLY_ONE = ("distances", "hauls", "rates", "crossings", "products", "growth")
_OF_SEVERAL = (IGNORE, OF_A_PRODUCT, OF_ITS_HEADER, LATER_DEMAND, *OF_LINES)  # columns
_Marks = dict[Preview, MarkedTable]


def with_kind(choices: Choices, imported: Imported, table: Preview, kind: str) -> Choices:
    """Return the choices with what a table holds."""
    marks = _marks(choices, imported, kind if kind in _SEVERAL else "", table.kind)
    for other in (each for each in marks if each.kind == kind and kind in _ONLY_ONE):
        marks[other] = replace(marks[other], holds=IGNORE)
    mark = mark_of(table, imported)
    # Roles are kept while a table is set aside, but mean nothing in another kind of table.
    kept = IGNORE in (kind, table.kind)
    marks[table] = replace(mark, holds=kind, columns=mark.columns if kept else {})
    return _with_marks(choices, imported, marks)


def with_headers(choices: Choices, imported: Imported, table: Preview, headers: str) -> Choices:
    """Return the choices with where a table's headers are."""
    return _changed(choices, imported, table, headers=headers, columns={})


def with_range(
    choices: Choices, imported: Imported, table: Preview, area: Range, is_new: bool = False
) -> Choices:
    """Return the choices with another range for a table, or a new table on the same sheet."""
    marks = _marks(choices, imported, "" if is_new else table.kind)
    mark = MarkedTable("", table.sheet.sheet, file=table.file)
    if not is_new:
        mark = replace(marks.pop(table, mark), holds=table.kind)
        moved = Preview(table.file, table.sheet, area, replace(mark, columns={}))
        headers = {view.header for view in column_views(moved)}
        mark = replace(mark, columns={h: own for h, own in mark.columns.items() if h in headers})
    begins, opened = first_cells(table.sheet, area), open_ended(table, area, imported)
    # Ranges may overlap, as where one block holds the demand, the sites and the distances.
    kept = {t: own for t, own in marks.items() if t.sheet is not table.sheet or t.area != WHOLE}
    changed = _with_marks(choices, imported, kept)
    return replace(changed, tables=(*changed.tables, replace(mark, area=opened, begins=begins)))


def with_role(
    choices: Choices, imported: Imported, table: Preview, header: str, role: str
) -> Choices:
    """Return the choices with a column's role, which the column that had it gives up."""
    columns = dict(mark_of(table, imported).columns)
    views = column_views(table)
    before = next((view.role for view in views if view.header == header), "")
    for other, held, _ in (view for view in views if view.header != header and view.role):
        unit = columns.get(other, Mark()).unit
        if role == ADDEND and held in ("demand", ADDEND):
            columns[other] = Mark(held, unit)
        elif role == "demand" and held == ADDEND:
            columns[other] = Mark(IGNORE)
        elif held == role and role not in _OF_SEVERAL:
            swaps = {before, role} in ({"latitude", "longitude"}, {"x", "y"}, {"from", "to"})
            columns[other] = Mark(before if swaps else IGNORE, unit if swaps else "")
    columns[header] = Mark(role)
    changed = _changed(choices, imported, table, columns=columns)
    others = {k: v for k, v in changed.columns.items() if k.rpartition(".")[2] != role}
    overruled = "growth" if table.kind == PARAMETERS and role in (ONE_RISE, YEARLY_GROWTH) else ""
    overruled = PLAN_INPUTS if role == "growth" and table.kind != PARAMETERS else overruled
    answers = {key: answer for key, answer in changed.answers.items() if key != overruled}
    return replace(changed, columns=others, answers=answers)


def with_unit(
    choices: Choices, imported: Imported, table: Preview, header: str, unit: str
) -> Choices:
    """Return the choices with a column's unit. "" leaves it to what the file says."""
    columns = dict(mark_of(table, imported).columns)
    columns[header] = columns.get(header, Mark())._replace(unit=unit)
    overruled = {UNIT_OF + header, *(["lane_unit"] if table.kind == "distances" else [])}
    answers = {key: answer for key, answer in choices.answers.items() if key not in overruled}
    return replace(_changed(choices, imported, table, columns=columns), answers=answers)


def remaining_columns(choices: Choices, imported: Imported) -> dict[str, str]:
    """Return the --column choices that no table's marks can hold."""
    kinds = {"", *(table.kind for table in imported.tables)}
    return {
        key: header
        for key, header in choices.columns.items()
        if header.casefold() == NONE or key.rpartition(".")[0] not in kinds
    }


def _changed(choices: Choices, imported: Imported, table: Preview, **changes: Any) -> Choices:
    marks = _marks(choices, imported, table.kind)
    mark = mark_of(table, imported)
    marks[table] = replace(mark, **changes)
    headers = [view.header for view in column_views(table)]
    for other in (each for each in marks if each.kind == table.kind in ("customers", "demand")):
        if [view.header for view in column_views(other)] == headers:  # they are read as one
            marks[other] = replace(marks[other], **changes)
    return _with_marks(choices, imported, marks)


def _marks(choices: Choices, imported: Imported, *kinds: str) -> _Marks:
    """Return a mark for each table that the user has spoken of, and for those of these kinds.

    A kind that has a mark is no longer guessed, so its other tables need one too.
    """
    named = {*filter(None, kinds), *choices.sheets}
    named |= {
        t.kind for t in imported.tables if t.columns and t.columns.user_roles and choices.columns
    }
    left_out = {kind for kind, sheet in choices.sheets.items() if sheet.casefold() == NONE}
    return {
        table: mark_of(table, imported)
        for table in imported.tables
        if not table.grid.verbatim and (table.mark or table.kind in named - left_out)
    }


def _with_marks(choices: Choices, imported: Imported, marks: _Marks) -> Choices:
    """Return the choices with these marks, in place of the sheets and columns that they hold."""
    used = {mark.holds for mark in marks.values()}
    sheets = {k: v for k, v in choices.sheets.items() if v.casefold() == NONE and k not in used}
    columns = remaining_columns(choices, imported)
    return replace(choices, tables=tuple(marks.values()), sheets=sheets, columns=columns)
