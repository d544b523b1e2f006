"""Replacing the inputs as a whole: by another data set, a link, an earlier run, Reset or Undo."""

from dataclasses import replace

from lrp_core.entered.inputs import Inputs
from lrp_core.entered.saving import saved_inputs, saved_solver
from lrp_core.io.datasets import DASKIN_SETS, built_in
from lrp_core.io.staged_file import Staged
from lrp_core.model.errors import InputError
from lrp_core.model.result import Result
from lrp_core.model.stages.plan_result import PlanResult
from lrp_ui.state.data_sets import DataSet
from lrp_ui.state.import_draft import ImportDraft
from lrp_ui.state.runs import Run
from lrp_ui.state.studies import StudyResult
from lrp_ui.state.work import UndoPoint, WorkInProgress


def choose_data_set(work: WorkInProgress, name: str) -> None:
    """Go to a data set's own last inputs.

    The Daskin sets share a scale, so one that is opened first starts with another's entries.
    """
    if name not in work.data_sets:
        shared = {name, work.data_set_name} <= {*DASKIN_SETS}
        entries = work.inputs.apart_from_rows().entries if shared else {}
        work.data_sets.put(DataSet(Inputs(built_in(name), entries)))
    _make_current(work, name)


def open_inputs(
    work: WorkInProgress, inputs: Inputs, result: Result | None = None, by: str = "The scenario"
) -> None:
    """Show inputs, in the data set that has their data or else in a new one."""
    name = work.data_sets.name_for(inputs)
    name_is_taken = name != inputs.data.name and name not in work.data_sets
    if result is not None and name_is_taken:  # the scenario's name says more than a number
        inputs = inputs.renamed(result.scenario.name)
    before = _show(work, inputs)
    if result is not None:
        offer = work.undo_point
        work.record(work.current, work.inputs, result, None)
        work.set_undo_point(work.data_set_name, offer)  # only a run of one's own withdraws it
    elif work.stale:
        work.current.run = None
    _offer_undo(work, before, by)


def open_staged(work: WorkInProgress, result: Staged) -> None:
    """Show saved futures or a saved plan as the latest such study. A plan brings its inputs."""
    key = "plan" if isinstance(result, PlanResult) else "robust"
    if (job := work.jobs.get(key)) is not None and not job.done.is_set():
        page = "The plan's page" if key == "plan" else "Compare"
        raise InputError(
            f"{page} is still searching, and its result would replace this one. Wait for it, or "
            "stop it there, and then open this again."
        )
    if isinstance(result, PlanResult):
        open_inputs(work, saved_inputs(result, work.data_sets.own_data), by="The plan")
        study = StudyResult(None, work.solver, result, inputs=work.inputs)
    else:
        study = StudyResult(None, saved_solver(result), result)
    work.jobs.pop(key, None)
    work.studies[key] = study


def go_back(work: WorkInProgress, run: Run) -> None:
    """Show an earlier run with its inputs."""
    before = _show(work, run.inputs)
    work.current.run = run
    work.edit(work.inputs)  # brings the run up to date with its data set
    if not any(each.inputs == before.inputs for each in work.runs):
        _offer_undo(work, before, run.name)
    _withdraw_if_idle(work)


def reset_inputs(work: WorkInProgress) -> None:
    """Go back to the data's own values. Today's network and the exercise stay."""
    before = replace(work.current)
    work.edit(Inputs(work.inputs.data, {key: work.inputs[key] for key in ("today", "exercise")}))
    _offer_undo(work, before, "Reset")


def undo(work: WorkInProgress) -> None:
    """Restore the data set of the undo point, if there is one."""
    if work.undo_point is not None:
        work.data_sets.put(before := replace(work.undo_point.data_set))
        work.set_undo_point(work.data_set_name, None)
        _make_current(work, before.name)


def _make_current(work: WorkInProgress, name: str) -> None:
    """Put a data set in use. The Data page follows, unless it holds an upload not yet used."""
    used = [ImportDraft(), *(each.draft for each in work.data_sets.values())]
    if (draft := work.data_sets[name].draft) is not None and work.draft in used:
        work.draft = draft
    work.data_sets.current_name = name


def _show(work: WorkInProgress, inputs: Inputs) -> DataSet:
    """Go to these inputs, and return their data set as it was."""
    name = work.data_sets.name_for(inputs)
    if name not in work.data_sets:
        work.data_sets.put(DataSet(Inputs(inputs.data).renamed(name)))
    _make_current(work, name)
    before = replace(work.current)
    work.edit(replace(inputs, data=before.inputs.data))
    return before


def _offer_undo(work: WorkInProgress, before: DataSet, by: str) -> None:
    if before.inputs.entries and before.inputs != work.inputs:
        work.set_undo_point(work.data_set_name, UndoPoint(by, before))
    _withdraw_if_idle(work)


def _withdraw_if_idle(work: WorkInProgress) -> None:
    """Withdraw an offer to bring back the very inputs that are on show."""
    if work.undo_point is not None and work.undo_point.data_set.inputs == work.inputs:
        work.set_undo_point(work.data_set_name, None)
