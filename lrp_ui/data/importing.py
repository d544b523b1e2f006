"""Importing the uploaded files in the job pool. Each is parsed once, whatever is chosen later."""

from dataclasses import replace
from typing import Any, NamedTuple

from lrp_core.io.files import File
from lrp_core.io.sources import is_scenario_file, read_json_source
from lrp_core.io.tables.cells.edits import edited
from lrp_core.io.tables.cells.source import Cells, cells_of_file, cells_of_scenario, file_grids
from lrp_core.io.tables.importer import Imported, import_tables
from lrp_core.model.errors import InputError
from lrp_ui.jobs.pool import Job
from lrp_ui.state.import_draft import ImportDraft
from lrp_ui.state.session import session_cache
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets.running import wait_for


class Refused(NamedTuple):
    """An upload that could not be read at all."""

    draft: ImportDraft
    error: InputError


def propose(draft: ImportDraft) -> None:
    """Offer a draft to replace the current one. It does so only if its files are readable."""
    session_cache()["proposed"] = draft
    session_cache().pop("refused", None)


def imported(work: WorkInProgress) -> Imported | None:
    """Return the import of the proposed draft if that is readable, or else of the current one."""
    state = session_cache()
    if proposed := state.get("proposed"):
        try:
            outcome = _read(proposed)
            work.draft = proposed
        except InputError as error:
            state["refused"], outcome = Refused(proposed, error), None
        del state["proposed"]
        if outcome is not None:
            return outcome
    return _read(work.draft)


def import_now(draft: ImportDraft) -> Imported | None:
    """Import a draft whose files have been parsed, without waiting for the pool."""
    cells = cells_of(draft, dict(session_cache().get("parsed", {})))
    return import_tables(cells, draft.choices) if cells else None


def cells_of(draft: ImportDraft, parsed: dict[Any, Any], job: Job | None = None) -> Cells | None:
    """Return the draft's cells with its edits. `parsed` caches each file's cells between calls."""
    wanted = [(kind, file, draft.choices.encoding) for kind, file in draft.files.items()]
    for key in [key for key in parsed if key not in wanted]:
        del parsed[key]
    for done, key in enumerate(wanted):
        if job is not None:
            job.doing, job.counted = f"Opening {key[1].name}…", (done, len(wanted) + 2)
        if key not in parsed:
            parsed[key] = _parse(*key)
    by_kind = {key[0]: parsed[key] for key in wanted}
    cells = by_kind.pop("customers", None) or (draft.base and cells_of_scenario(draft.base))
    if not cells:
        return None
    grids = {
        kind: [edited(grid, draft.edits.get(grid.location, {})) for grid in its_grids]
        for kind, its_grids in {**cells.grids, **by_kind}.items()
    }
    return replace(cells, grids=grids)


def _read(draft: ImportDraft) -> Imported | None:
    if not draft.files and draft.base is None:
        return None
    parsed = session_cache().setdefault("parsed", {})

    def task(job: Job) -> list[Imported]:
        def building() -> None:
            job.doing, job.counted = "Checking every cell…", (steps - 1, steps)

        steps, own = len(draft.files) + 2, dict(parsed)
        cells = cells_of(draft, own, job)
        parsed.clear()
        parsed.update(own)
        job.doing, job.counted = "Working out what the tables mean…", (steps - 2, steps)
        return [import_tables(cells, draft.choices, building)] if cells else []

    to_read = draft.files, draft.base, draft.choices, draft.edits
    return next(iter(wait_for("import", to_read, task, ())), None)


def _parse(kind: str, file: File, encoding: str | None) -> Any:
    if kind != "customers":
        return file_grids(file, encoding)
    if is_scenario_file(file):
        return cells_of_scenario(read_json_source(file, encoding).scenario)
    return cells_of_file(file, encoding)
