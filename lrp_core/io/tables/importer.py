"""Runs the three stages of a table import."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from lrp_core.io.tables.building.build import BuildResult, build
from lrp_core.io.tables.cells.grid import gc_paused
from lrp_core.io.tables.cells.source import Cells
from lrp_core.io.tables.reading.choices import (
    ANSWER,
    CONVERT,
    NAMED,
    PARAMETERS,
    PLAN_INPUTS,
    QUESTIONS,
    UNIT_OF,
    Choices,
)
from lrp_core.io.tables.reading.interpretation import Reading
from lrp_core.io.tables.reading.language.growth_labels import dated, is_earliest_year, is_growth
from lrp_core.io.tables.reading.log import Decision, Log, Note, Severity, ranked
from lrp_core.io.tables.reading.reader import Reader
from lrp_core.io.tables.reading.sheets.assumptions import assumption_rows
from lrp_core.io.tables.reading.sheets.preview import Preview
from lrp_core.io.tables.reading.unused import note_needless_answers
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.parameters import GROWTH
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
    imported = _without_faulty_tables(cells, choices, on_reading)
    if not _may_fail_for_a_plan(imported, choices):
        return imported
    plain = _without_faulty_tables(
        cells, choices.with_choice(ANSWER, PLAN_INPUTS, NAMED), on_reading
    )
    if plain.problems:
        return imported
    # No run reads a plan's inputs, so a guess about them never blocks either.
    label, options = QUESTIONS[PLAN_INPUTS]
    remark = (
        f"Growth and earliest years were not looked for. With them: {imported.problems[0].text}"
    )
    guess = Decision(label, options, NAMED, Severity.SERIOUS, remark, PLAN_INPUTS)
    return replace(
        plain,
        decisions=[guess if each.key == PLAN_INPUTS else each for each in plain.decisions],
        notes=ranked([Note(remark, guess.severity, guess.remedy, guess), *plain.notes]),
    )


def _may_fail_for_a_plan(imported: Imported, choices: Choices) -> bool:
    """Return whether an import has problems that a guess about a plan's inputs may have caused."""
    asked = {PLAN_INPUTS, *(note.decision.key for note in imported.problems if note.decision)}
    if not imported.problems or asked & choices.answers.keys():
        return False
    labels = []
    for table in imported.tables:
        if table.kind == PARAMETERS:
            labels += [label for _, label, *_ in assumption_rows(table.grid)]
        elif table.kind == GROWTH:
            return True
        elif table.columns:
            labels += table.columns.meanings
    # Of several years' demand, the first may have been taken.
    has_years = any(
        each.key.endswith("demand") and dated(each.value) for each in imported.decisions
    )
    return has_years or any(is_growth(label) or is_earliest_year(label) for label in labels)


def _without_faulty_tables(
    cells: Cells, choices: Choices, on_reading: Callable[[], object]
) -> Imported:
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
