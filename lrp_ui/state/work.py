"""Everything that one browser tab is working on.

`WorkInProgress` holds the parts, and keeps the run on show in step with the inputs. Changes that
replace the inputs as a whole are in `switching`, and those to a visitor's own data in `own_data`.
"""

import secrets
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from lrp_core.analysis.batch import Solver
from lrp_core.entered.inputs import Inputs
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.result import Result
from lrp_ui.jobs.pool import Job
from lrp_ui.state.data_sets import DataSet, DataSets
from lrp_ui.state.import_draft import ImportDraft
from lrp_ui.state.run_history import RunHistory
from lrp_ui.state.runs import Run
from lrp_ui.state.studies import StudyResult


class UndoPoint(NamedTuple):
    """A data set as it was before its inputs were replaced all at once."""

    by: str  # what replaced them, as the subject of a sentence: "The link"
    data_set: DataSet


@dataclass(eq=False)
class WorkInProgress:
    """The one source of the values that widgets show. The constructor's fields are stored."""

    data_sets: DataSets = field(default_factory=DataSets)
    runs: RunHistory = field(default_factory=RunHistory)
    studies: dict[str, StudyResult] = field(default_factory=dict)  # the latest of each kind
    widget_values: dict[str, Any] = field(default_factory=dict)  # that are no input of the model
    draft: ImportDraft = field(default_factory=ImportDraft)  # what the Data page shows
    undo_points: dict[str, UndoPoint] = field(default_factory=dict)  # by data set
    id: str = field(init=False, default_factory=lambda: secrets.token_hex(4))
    session_id: str = field(init=False, default="")  # of the tab that shows it
    link_problems: list[str] = field(init=False, default_factory=list)
    jobs: dict[str, Job] = field(init=False, default_factory=dict)  # the latest of each kind

    @property
    def current(self) -> DataSet:
        return self.data_sets.current

    @property
    def data_set_name(self) -> str:
        return self.data_sets.current_name

    @property
    def inputs(self) -> Inputs:
        return self.current.inputs

    @property
    def solver(self) -> Solver:
        return self.inputs.solver

    @property
    def run(self) -> Run | None:
        return self.current.run

    @property
    def result(self) -> Result | None:
        return self.run.result if self.run else None

    @property
    def stale(self) -> bool:
        return self.current.stale

    @property
    def fresh_result(self) -> Result | None:
        """The result on show unless it is stale, priced by direct lanes as studies need it."""
        return None if self.stale or self.run is None else self.run.direct

    @property
    def undo_point(self) -> UndoPoint | None:
        """What can be brought back in the data set in use."""
        return self.undo_points.get(self.data_set_name)

    def set_undo_point(self, name: str, point: UndoPoint | None) -> None:
        """Make or withdraw a data set's offer to undo."""
        points = self.undo_points | {name: point}  # a new one, since the autosaver reads the old
        self.undo_points = {each: kept for each in sorted(points) if (kept := points[each])}

    def copy(self) -> "WorkInProgress":
        """Return the same work under a new id and without its jobs, for another tab."""
        return replace(
            self,
            data_sets=DataSets(self.data_set_name, self.data_sets.snapshot()),
            runs=RunHistory(self.runs),
            studies=dict(self.studies),
            widget_values=dict(self.widget_values),
        )

    def edit(self, inputs: Inputs) -> None:
        """Give the current data set these inputs."""
        self.current.inputs = inputs
        self._update_run(self.current)

    def enter(self, **values: Any) -> None:
        """Add these entries to the current inputs."""
        self.edit(self.inputs.entering(**values))

    def set_parameter(self, key: str, value: Value) -> None:
        """Add one entry to the current inputs."""
        self.enter(**{key: value})

    def set_solver(self, **changes: Any) -> None:
        """Change some of the solver's options."""
        self.edit(self.inputs.with_solver(replace(self.solver, **changes)))

    def baseline(self) -> Run | None:
        """Return the run to compare the next with: the one on show, or this data set's last."""
        run = self.run or next(reversed(self.runs.of_data_set(self.data_set_name)), None)
        ids = self.inputs.data.customers.index
        related = run and any(id_ in ids for id_ in run.result.scenario.customers.ids)
        return replace(run, previous=None) if run and related else None

    def record(
        self, data_set: DataSet, inputs: Inputs, result: Result, previous: Run | None
    ) -> None:
        """Add a finished run to the history, and show it in its data set."""
        data_set.run = Run(
            number=self.runs.next_number, inputs=inputs, result=result, previous=previous
        )
        self.runs.add(data_set.run)
        self.set_undo_point(data_set.name, None)
        self.link_problems = []
        self._update_run(data_set)

    def name_run(self, name: str) -> None:
        """Give the run on show, and so its downloads, the name that it was saved under."""
        if (run := self.run) is not None:
            self.replace_run(run, replace(run, result=run.result.named(name)))

    def replace_run(self, old: Run, new: Run) -> None:
        """Put a run in another's place, in the history and wherever it is on show."""
        self.runs.replace(old, new)
        for data_set in self.data_sets.values():
            if data_set.run is old:
                data_set.run = new

    def _update_run(self, data_set: DataSet) -> None:
        """Give the run on show the entries that change no design, such as today's network."""
        run, inputs = data_set.run, data_set.inputs
        if run is None or (run.inputs.data is inputs.data and run.inputs == inputs):
            return
        if run.is_current_for(inputs):
            self.replace_run(run, run.with_inputs(inputs))
