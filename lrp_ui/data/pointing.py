"""Passes what the user points at to the import's choices, and remembers which table is open."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from lrp_core.io.tables.importer import Imported
from lrp_core.io.tables.marking.ranges import Range
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.io.tables.reading.sheets.preview import Preview
from lrp_ui.data.importing import import_now
from lrp_ui.state.work import WorkInProgress

_OPEN, SHEET, _CORNER = "mapping_open", "mapping_sheet", "mapping_corner"


class Pointing:
    """The mapping step's view of one import."""

    def __init__(self, work: WorkInProgress, imported: Imported) -> None:
        self.work, self.imported, self._draft = work, imported, work.draft
        exported = {table.file for table in imported.tables if table.grid.verbatim}
        self.tables = [t for t in imported.tables if t.sheet.rows and t.file not in exported]

    @property
    def is_open(self) -> bool:
        return bool(self.tables and self.work.widget_values.get(_OPEN))

    def open(self, table: Preview | None = None, area: Range | None = None) -> None:
        """Open the step at a table, or at a range of its sheet. By default, that of a problem."""
        if table is None:
            problems = " ".join(note.text for note in self.imported.problems[:1])
            table = max(self.tables, key=lambda t: (t.grid.location in problems, bool(t.kind)))
        area = area or table.area
        shown = {_OPEN: True, SHEET: sheet_label(table), _CORNER: [area.top, area.left]}
        self.work.widget_values.update(shown)

    def close(self) -> None:
        self.work.widget_values[_OPEN] = False

    def open_table(self, among: list[Preview]) -> Preview:
        corner = self.work.widget_values.get(_CORNER)
        return max(among, key=lambda t: ([t.area.top, t.area.left] == corner, bool(t.kind)))

    def change(self, edit: Callable[..., Choices], table: Preview, *arguments: Any) -> None:
        """Apply one of the functions of `mapping.editing` to a table."""
        draft, imported = self.work.draft, self.imported
        if draft.choices != self._draft.choices:  # a second change, before the page has the first
            imported = import_now(draft) or imported
        place = table.file, table.sheet.sheet, table.area[:2]
        for same in imported.tables:
            if (same.file, same.sheet.sheet, same.area[:2]) == place:
                choices = edit(draft.choices, imported, same, *arguments)
                self.work.draft = replace(draft, choices=choices)
                return


def sheet_label(table: Preview) -> str:
    """Return the name of a table's sheet, or of its file. A further file's tells what it is for."""
    name = table.sheet.sheet or table.sheet.file
    return name if table.file == "customers" else f"{name} ({table.file})"


def table_label(table: Preview) -> str:
    return " ".join(filter(None, (table.sheet.sheet or table.sheet.file, str(table.area))))
