"""Passes what the user points at to the import's choices, and remembers which table is open."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from lrp_core.io.tables.importer import Imported
from lrp_core.io.tables.marking.ranges import Range
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.io.tables.reading.sheets.preview import Preview, own_tables
from lrp_ui.data.importing import import_now
from lrp_ui.state.work import WorkInProgress

_OPEN, SHEET, _AREA = "mapping_open", "mapping_sheet", "mapping_area"


class MappingEditor:
    """The mapping step's view of one import."""

    def __init__(self, work: WorkInProgress, imported: Imported) -> None:
        self.work, self.imported, self._draft = work, imported, work.draft
        self.tables = own_tables(imported.tables)

    @property
    def is_open(self) -> bool:
        return bool(self.tables and self.work.widget_values.get(_OPEN))

    def open(self, table: Preview | None = None, area: Range | None = None) -> None:
        """Open the step at a table, or at a range of its sheet. By default, that of a problem."""
        if table is None:
            problems = " ".join(note.text for note in self.imported.problems[:1])
            table = max(self.tables, key=lambda t: (t.grid.location in problems, bool(t.kind)))
        # Two tables may have the same range. A new one comes last.
        twins = [each for each in self.tables if _place(each) == _place(table)]
        where = [*area, len(self.tables)] if area else [*table.area, twins.index(table)]
        shown = {_OPEN: True, SHEET: sheet_label(table), _AREA: where}
        self.work.widget_values.update(shown)

    def close(self) -> None:
        self.work.widget_values[_OPEN] = False

    def open_table(self, among: list[Preview]) -> Preview:
        """Return the table of a sheet that is nearest to the one last opened."""
        top, left, bottom, right, twin = self.work.widget_values.get(_AREA, [0] * 5)
        near = [table for table in among if table.area[:2] == (top, left)]
        if not near:
            return max(among, key=lambda table: bool(table.kind))
        area = min((t.area for t in near), key=lambda a: (a.right != right, abs(a.bottom - bottom)))
        twins = [table for table in near if table.area == area]
        return twins[min(twin, len(twins) - 1)]

    def change(self, edit: Callable[..., Choices], table: Preview, *arguments: Any) -> None:
        """Apply one of the functions of `mapping.editing` to a table."""
        draft, imported = self.work.draft, self.imported
        if draft.choices != self._draft.choices:  # a second change, before the page has the first
            imported = import_now(draft) or imported
            same = [each for each in imported.tables if _place(each) == _place(table)]
            table = max(same, key=lambda each: each.kind == table.kind, default=table)
        self.work.draft = replace(draft, choices=edit(draft.choices, imported, table, *arguments))


def _place(table: Preview) -> tuple[str, str, Range]:
    return table.file, table.sheet.sheet, table.area


def sheet_label(table: Preview) -> str:
    """Return the name of a table's sheet, or of its file. A further file's tells what it is for."""
    name = table.sheet.sheet or table.sheet.file
    return name if table.file == "customers" else f"{name} ({table.file})"


def table_label(table: Preview) -> str:
    return " ".join(filter(None, (table.sheet.sheet or table.sheet.file, str(table.area))))
