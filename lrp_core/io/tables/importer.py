"""Runs the three stages of a table import."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from lrp_core.io.tables.building.build import BuildResult, build
from lrp_core.io.tables.cells.grid import gc_paused
from lrp_core.io.tables.cells.source import Cells
from lrp_core.io.tables.reading.choices import CONVERT, UNIT_OF, Choices
from lrp_core.io.tables.reading.interpretation import Reading
from lrp_core.io.tables.reading.log import Decision, Log, Note, Severity, ranked
from lrp_core.io.tables.reading.reader import Reader
from lrp_core.io.tables.reading.sheets.preview import Preview
from lrp_core.io.tables.reading.unused import note_needless_answers
from lrp_core.model.errors import InputError
from lrp_core.model.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Imported:
    """The outcome of an import, which has no scenario while there are problems."""

    reading: Reading | None
    built: BuildResult
    tables: list[Preview]  # a failed import has these too
    decisions: list[Decision]
    notes: list[Note]  # by what they could cost, the highest first

    @property
    def scenario(self) -> Scenario | None:
        return self.built.scenario

    @property
    def problems(self) -> list[Note]:
        return [note for note in self.notes if note.severity == Severity.OPEN]

    @property
    def notices(self) -> list[Note]:
        return [note for note in self.notes if note.severity < Severity.OPEN]


@gc_paused()
def import_tables(
    cells: Cells, choices: Choices, on_reading: Callable[[], object] = lambda: None
) -> Imported:
    """Interpret the cells and build a scenario, collecting problems instead of raising them.

    `on_reading` is called between the two steps.
    """
    imported = _attempt(cells, choices, on_reading, {})
    faulty = {
        table.grid.location: f"As {table.kind}, it has a fault: {note.text}"
        for table in imported.tables
        for note in imported.problems[::-1]
        if table.doubtful and table.grid.location in note.text
        if not (note.decision and note.decision.key.startswith((UNIT_OF, CONVERT)))
    }
    # A guess about an optional table never blocks. A unit is no doubt about the table itself.
    return _attempt(cells, choices, on_reading, faulty) if faulty else imported


def _attempt(
    cells: Cells, choices: Choices, on_reading: Callable[[], object], left_out: Mapping[str, str]
) -> Imported:
    log, reading, built = Log(choices), None, BuildResult()
    reader = Reader(cells, log, left_out)
    try:
        if reading := reader.read():
            on_reading()
            built = build(reading, log)
            note_needless_answers(log)
    except InputError as error:
        for problem in error.problems:
            log.refuse(problem)
    notes = ranked(log.notes)
    if built.scenario is not None:
        unused = dict.fromkeys([*cells.unused, *(note.unused for note in log.notes if note.unused)])
        built.scenario = built.valid_rows = replace(built.scenario, unused=tuple(unused))
    return Imported(reading, built, reader.tables, log.decisions, notes)
