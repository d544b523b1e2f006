"""Uploaded files and the user's choices about them, before they become a data set."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from lrp_core.io.files import File
from lrp_core.io.tables.cells.edits import Edits
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.scenario import Scenario

NEW = ""  # in place of the name of the data set that an upload corrects


@dataclass(frozen=True)
class ImportDraft:
    """The files, choices and edits from which an import is worked out whenever it is needed."""

    files: Mapping[str, File] = field(default_factory=dict)  # by kind of table
    base: Scenario | None = None  # in place of a file of customers
    choices: Choices = field(default_factory=Choices)
    edits: Mapping[str, Edits] = field(default_factory=dict)  # by the place of the grid
    starting_values: Mapping[str, Value] = field(default_factory=dict)  # changed by the user
    corrects: str | None = NEW  # a data set's name, NEW, or None until the user has said
    earlier: "ImportDraft | None" = None  # the upload before this one, while that may be wanted
    left_behind: tuple[str, ...] = ()  # the keys of that data set's entries that are not wanted

    def with_answer(self, flag: str, key: str, value: str) -> "ImportDraft":
        """Return this draft with the answer to one of the importer's questions."""
        return replace(self, choices=self.choices.with_choice(flag, key, value))

    def with_file(self, kind: str, file: File) -> "ImportDraft":
        """Return this draft with a file. One of the same name as before keeps the choices made."""
        before = self.files.get(kind)
        cleared = self.without(kind)
        if before is not None and before.name == file.name:
            cleared = replace(cleared, choices=self.choices)
        base = None if kind == "customers" else self.base
        return replace(cleared, files={**self.files, kind: file}, base=base)

    def correcting(self, other: "ImportDraft") -> "ImportDraft":
        """Return this upload as a correction of another, with the other's tables and choices."""
        choices = replace(
            other.choices,
            decimal=self.choices.decimal or other.choices.decimal,
            encoding=self.choices.encoding or other.choices.encoding,
        )
        files = {**other.files, **self.files}
        unchanged = tuple(
            file.name for kind, file in files.items() if file == other.files.get(kind)
        )
        edits = {place: each for place, each in other.edits.items() if place.startswith(unchanged)}
        return replace(
            other, files=files, base=None, choices=choices, edits=edits, earlier=self.earlier
        )

    def after_rename(self, old: str, new: str) -> "ImportDraft":
        """Return this draft after a data set has got another name."""
        earlier = self.earlier and self.earlier.after_rename(old, new)
        return replace(
            self, corrects=new if self.corrects == old else self.corrects, earlier=earlier
        )

    def without(self, kind: str) -> "ImportDraft":
        """Return this draft without one kind of table, and without the choices and edits for it."""
        name = self.files[kind].name if kind in self.files else None
        edits = {p: e for p, e in self.edits.items() if name is None or not p.startswith(name)}
        files = {other: file for other, file in self.files.items() if other != kind}
        if kind == "customers":
            return replace(self, files=files, edits=edits if name else {}, choices=Choices())
        columns = {k: v for k, v in self.choices.columns.items() if not k.startswith(f"{kind}.")}
        sheets = {other: sheet for other, sheet in self.choices.sheets.items() if other != kind}
        tables = tuple(table for table in self.choices.tables if table.file != kind)
        choices = replace(self.choices, columns=columns, sheets=sheets, tables=tables)
        return replace(self, files=files, edits=edits, choices=choices)
