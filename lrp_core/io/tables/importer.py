"""Runs the three stages of a table import."""

from collections.abc import Callable
from dataclasses import dataclass

from lrp_core.io.tables.building.build import BuildResult, build
from lrp_core.io.tables.cells.grid import gc_paused
from lrp_core.io.tables.cells.source import Cells
from lrp_core.io.tables.reading.choices import Choices
from lrp_core.io.tables.reading.interpretation import Reading
from lrp_core.io.tables.reading.log import Decision, Log, Note, Severity
from lrp_core.io.tables.reading.reader import FoundTable, Reader
from lrp_core.model.errors import InputError
from lrp_core.model.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Imported:
    """The outcome of an import, which has no scenario while there are problems."""

    reading: Reading | None
    built: BuildResult
    found: list[FoundTable]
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
    log, reading, built = Log(choices), None, BuildResult()
    reader = Reader(cells, log)
    try:
        if reading := reader.read():
            on_reading()
            built = build(reading, log)
    except InputError as error:
        for problem in error.problems:
            log.refuse(problem)
    notes = sorted(
        {note.text: note for note in log.notes}.values(), key=lambda note: -note.severity
    )
    return Imported(
        reading=reading, built=built, found=reader.found, decisions=log.decisions, notes=notes
    )
