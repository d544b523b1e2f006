"""Files on their way to becoming a scenario. The Design page sees none of it until asked."""

from dataclasses import dataclass, field, replace
from typing import Any

from lrp_core.io.files import File
from lrp_core.io.sources import is_json, read_json_source
from lrp_core.io.tables.importer import Choices, Imported, import_tables
from lrp_core.io.tables.sheets import Tables, read_tables
from lrp_core.io.tables.table import Table
from lrp_core.io.tables.tabulate import tables_of
from lrp_core.model.errors import InputError
from lrp_core.model.parameters import Value
from lrp_core.model.scenario import Scenario


@dataclass
class Intake:
    files: dict[str, File] = field(default_factory=dict)  # by kind of table; read or not
    encoding: str | None = None
    sheets: dict[str, str] = field(default_factory=dict)
    tables: Tables | None = None  # the last that could be read, with the user's edits
    failure: InputError | None = None
    choices: Choices = field(default_factory=Choices)
    starting_values: dict[str, Value] = field(default_factory=dict)  # changed by the user
    version: int = 0  # of the tables as read, so that editors start afresh
    previewed: bool = False  # whether these tables have made a scenario yet
    _imported: Imported | None = None

    @property
    def imported(self) -> Imported | None:
        if self._imported is None and self.tables is not None:
            self._imported = import_tables(self.tables, self.choices)
        return self._imported

    def receive(self, kind: str, file: File) -> None:
        self.files[kind] = file
        self.sheets = {k: v for k, v in self.sheets.items() if kind not in (k, "customers")}
        self.read(kind)

    def read(self, kind: str = "customers") -> None:
        """Read all files again or, to keep the edits of the others, one further table."""
        try:
            if kind == "customers" and kind in self.files:
                self._read_all()
            elif self.tables is not None and kind in self.files:
                self._take(self._with_files(self.tables, [kind]), kind)
        except InputError as error:
            self.failure = error

    def remove(self, kind: str) -> None:
        self.files.pop(kind, None)
        self.failure = None
        if self.tables is not None and kind != "customers":
            rest = {other: table for other, table in self.tables.by_kind.items() if other != kind}
            self._take(replace(self.tables, by_kind=rest), kind)

    def start_from(self, scenario: Scenario) -> None:
        self.files = {}
        self._take(tables_of(scenario), "customers")
        self.choose(parameters=dict(scenario.parameters))

    def choose(self, **changes: Any) -> None:
        self.choices, self._imported = replace(self.choices, **changes), None

    def set_table(self, kind: str, table: Table) -> None:
        if self.tables is not None:
            self.tables.by_kind[kind], self._imported = table, None

    def _read_all(self) -> None:
        if not is_json(self.files["customers"]):
            self._take(read_tables(self.files, self.encoding, self.sheets), "customers")
            return
        scenario, notices, _ = read_json_source(self.files["customers"], self.encoding)
        tables = replace(tables_of(scenario), notices=notices)
        self._take(self._with_files(tables, list(self.files.keys() - {"customers"})), "customers")
        self.choose(parameters=dict(scenario.parameters))

    def _with_files(self, tables: Tables, kinds: list[str]) -> Tables:
        files, copy = {kind: self.files[kind] for kind in kinds}, dict(tables.by_kind)
        return read_tables(files, self.encoding, self.sheets, replace(tables, by_kind=copy))

    def _take(self, tables: Tables, kind: str) -> None:
        self.tables, self.failure, self.version = tables, None, self.version + 1
        if kind == "customers":
            self.starting_values, self.previewed = {}, False
            self.choose(columns={}, parameters={}, exclude_unplaced=False)
        else:
            columns = self.choices.columns.items()
            self.choose(columns={k: v for k, v in columns if not k.startswith(f"{kind}.")})
