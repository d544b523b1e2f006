"""Reading the intake in the pool. A file is parsed once, however often its reading changes."""

from dataclasses import replace
from typing import Any, NamedTuple

from lrp_core.io.files import File
from lrp_core.io.sources import is_scenario_file, read_json_source
from lrp_core.io.tables.cells.edits import edited
from lrp_core.io.tables.cells.source import Cells, cells_of_file, cells_of_scenario, file_grids
from lrp_core.io.tables.importer import Imported, import_tables
from lrp_core.model.errors import InputError
from lrp_ui.jobs.pool import Job
from lrp_ui.state.desk import Desk
from lrp_ui.state.intake import Intake
from lrp_ui.state.session import memory
from lrp_ui.widgets.running import wait_for


class Refused(NamedTuple):
    """An upload that could not be read at all."""

    intake: Intake
    error: InputError


def propose(intake: Intake) -> None:
    """It becomes the desk's once its files prove readable, so that a bad upload loses nothing."""
    memory()["proposed"] = intake
    memory().pop("refused", None)


def imported(desk: Desk) -> Imported | None:
    state = memory()
    if proposed := state.get("proposed"):
        try:
            outcome = _read(proposed)
            desk.intake = proposed
        except InputError as error:
            state["refused"], outcome = Refused(proposed, error), None
        del state["proposed"]
        if outcome is not None:
            return outcome
    return _read(desk.intake)


def cells_of(intake: Intake, parsed: dict[Any, Any], job: Job | None = None) -> Cells | None:
    """`parsed` is what earlier calls found in each file."""
    wanted = [(kind, file, intake.choices.encoding) for kind, file in intake.files.items()]
    for key in [key for key in parsed if key not in wanted]:
        del parsed[key]
    for done, key in enumerate(wanted):
        if job is not None:
            job.doing, job.counted = f"Opening {key[1].name}…", (done, len(wanted) + 2)
        if key not in parsed:
            parsed[key] = _parse(*key)
    by_kind = {key[0]: parsed[key] for key in wanted}
    cells = by_kind.pop("customers", None) or (intake.base and cells_of_scenario(intake.base))
    if not cells:
        return None
    grids = {
        kind: [edited(grid, intake.edits.get(grid.place, {})) for grid in its_grids]
        for kind, its_grids in {**cells.grids, **by_kind}.items()
    }
    return replace(cells, grids=grids)


def _read(intake: Intake) -> Imported | None:
    if not intake.files and intake.base is None:
        return None
    parsed = memory().setdefault("parsed", {})

    def work(job: Job) -> list[Imported]:
        def building() -> None:
            job.doing, job.counted = "Checking every cell…", (steps - 1, steps)

        steps, own = len(intake.files) + 2, dict(parsed)
        cells = cells_of(intake, own, job)
        parsed.clear()
        parsed.update(own)
        job.doing, job.counted = "Working out what the tables mean…", (steps - 2, steps)
        return [import_tables(cells, intake.choices, building)] if cells else []

    to_read = intake.files, intake.base, intake.choices, intake.edits
    return next(iter(wait_for("import", to_read, work, ())), None)


def _parse(kind: str, file: File, encoding: str | None) -> Any:
    if kind != "customers":
        return file_grids(file, encoding)
    if is_scenario_file(file):
        return cells_of_scenario(read_json_source(file, encoding).scenario)
    return cells_of_file(file, encoding)
