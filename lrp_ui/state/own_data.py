"""Adding, correcting, renaming and removing a visitor's own data sets."""

from dataclasses import replace

from lrp_core.entered.inputs import Inputs, same_data
from lrp_core.entered.links import DEFAULT_DATA_SET
from lrp_ui.state.data_sets import DataSet, free_name
from lrp_ui.state.import_draft import NEW, ImportDraft
from lrp_ui.state.runs import Run
from lrp_ui.state.switching import choose_data_set
from lrp_ui.state.work import UndoPoint, WorkInProgress

CORRECTION = "The corrected data"


def use_data(work: WorkInProgress, inputs: Inputs, corrects: str = NEW) -> None:
    """Put corrected data in place of a data set's, or add a data set."""
    name = corrects or free_name(inputs.data.name, work.data_sets)
    before, inputs = work.data_sets.get(name), inputs.renamed(name)
    same = before is not None and same_data(before.inputs.data, inputs.data)
    work.data_sets.put(DataSet(inputs, before.run if before and same else None))
    work.data_sets.current_name = name
    work.set_undo_point(name, UndoPoint(CORRECTION, before) if before and not same else None)
    work.edit(inputs)  # gives corrected names to the run on show


def rename_data_set(work: WorkInProgress, old: str, wanted: str) -> str:
    """Rename a data set along with its runs, and return the name that it got."""
    new = work.data_sets.rename(old, wanted)
    for run in work.runs.of_data_set(old):
        work.replace_run(run, _renamed(run, old, new))
    work.draft = work.draft.after_rename(old, new)
    if point := work.undo_points.get(old):
        before = point.data_set
        renamed = DataSet(
            before.inputs.renamed(new),
            before.run and _renamed(before.run, old, new),
            before.draft and replace(before.draft, corrects=new),
        )
        work.set_undo_point(old, None)
        work.set_undo_point(new, UndoPoint(point.by, renamed))
    return new


def _renamed(run: Run, old: str, new: str) -> Run:
    result = run.result.named(new) if run.result.scenario.name == old else run.result
    return replace(run, inputs=run.inputs.renamed(new), result=result)


def remove_data_set(work: WorkInProgress, name: str) -> None:
    """Remove a data set, with its files and its runs."""
    if work.data_set_name == name:
        choose_data_set(work, DEFAULT_DATA_SET)
    work.data_sets.remove(name)
    work.runs.remove_data_set(name)
    draft = work.draft
    work.draft = ImportDraft() if draft.corrects == name else draft.after_rename(name, NEW)
    work.set_undo_point(name, None)
