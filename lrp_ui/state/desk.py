"""Everything that a visitor is working on. It alone owns the values that the widgets show."""

import secrets
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from lrp_core.analysis.batch import Solver
from lrp_core.entered.inputs import Inputs, same_data
from lrp_core.entered.links import DEFAULT_DATA_SET, write_link
from lrp_core.io.datasets import DASKIN_SETS, DATA_SETS, built_in
from lrp_core.model.inputs.parameters import Value
from lrp_core.model.result import Result
from lrp_ui.jobs.pool import Job
from lrp_ui.state.data_sets import DataSet, free_name, name_for
from lrp_ui.state.intake import NEW, Intake
from lrp_ui.state.runs import Run, with_run
from lrp_ui.state.studies import Finding

CORRECTION = "The corrected data"


class Replaced(NamedTuple):
    """Inputs that were replaced all at once, and can be had back."""

    by: str  # the subject of a sentence, such as "The link"
    data_set: DataSet  # as it was


@dataclass(eq=False)
class Desk:
    """The fields that the constructor takes are the ones that are kept on disk."""

    data_set: str = DEFAULT_DATA_SET  # the name of the one in use
    data_sets: dict[str, DataSet] = field(default_factory=dict)
    runs: list[Run] = field(default_factory=list)
    findings: dict[str, Finding] = field(default_factory=dict)  # the latest of each study
    choices: dict[str, Any] = field(default_factory=dict)  # of widgets that are no input
    intake: Intake = field(default_factory=Intake)
    replaced: Replaced | None = None
    id: str = field(init=False, default_factory=lambda: secrets.token_hex(4))
    holder: str = field(init=False, default="")  # the session that shows it
    link_problems: list[str] = field(init=False, default_factory=list)
    jobs: dict[str, Job] = field(init=False, default_factory=dict)  # the latest of each kind

    def __post_init__(self) -> None:
        if self.data_set not in self.data_sets:
            self.data_sets[self.data_set] = DataSet(Inputs(built_in(self.data_set)))

    @property
    def current(self) -> DataSet:
        return self.data_sets[self.data_set]

    @property
    def own_data_sets(self) -> list[str]:
        return [name for name in self.data_sets if name not in DATA_SETS]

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
        """For studies, which price direct lanes."""
        return None if self.stale or self.run is None else self.run.direct

    @property
    def beyond_link(self) -> bool:
        """Whether there is work that a link does not carry."""
        entered = len(self.data_sets) > 1 or self.replaced or self.intake != Intake()
        done = self.runs or self.jobs or self.findings or self.choices
        return bool(entered or done or self.own_data_sets or write_link(self.inputs).left_out)

    def copy(self) -> "Desk":
        data_sets = {name: replace(data_set) for name, data_set in self.data_sets.items()}
        findings, choices = dict(self.findings), dict(self.choices)
        return replace(self, data_sets=data_sets, findings=findings, choices=choices)

    def edit(self, inputs: Inputs) -> None:
        self.current.inputs = inputs
        self._update_run(self.current)

    def enter(self, **values: Any) -> None:
        self.edit(self.inputs.entering(**values))

    def set_parameter(self, key: str, value: Value) -> None:
        self.enter(**{key: value})

    def set_solver(self, **changes: Any) -> None:
        self.edit(self.inputs.with_solver(replace(self.solver, **changes)))

    def choose(self, name: str) -> None:
        """Go to a data set's own last inputs.

        The Daskin sets share a scale, so one that is new here starts with another's entries.
        """
        if name not in self.data_sets:
            shared = {name, self.data_set} <= {*DASKIN_SETS}
            entries = self.inputs.apart_from_rows().entries if shared else {}
            self.data_sets[name] = DataSet(Inputs(built_in(name), entries))
        self._go_to(name)

    def reset(self) -> None:
        """Go back to the data's own values. Today's network and the exercise stay."""
        before = replace(self.current)
        self.edit(Inputs(self.inputs.data, {k: self.inputs[k] for k in ("today", "exercise")}))
        self._offer_back(before, "Reset")

    def open(self, inputs: Inputs, result: Result | None = None, by: str = "The scenario") -> None:
        """Show inputs, in the data set that has their data or else in a new one."""
        name = name_for(inputs, self.data_sets)
        name_is_taken = name != inputs.data.name and name not in self.data_sets
        if result is not None and name_is_taken:  # the scenario's name says more than a number
            inputs = inputs.renamed(result.scenario.name)
        before = self._show(inputs)
        if result is not None:
            self.record(self.current, self.inputs, result, None)
        elif self.stale:
            self.current.run = None
        self._offer_back(before, by)

    def go_back(self, run: Run) -> None:
        before = self._show(run.inputs)
        self.current.run = run
        self._update_run(self.current)
        if not any(each.inputs == before.inputs for each in self.runs):
            self._offer_back(before, run.name)

    def use_data(self, inputs: Inputs, corrects: str = NEW) -> None:
        """Put corrected data in place of a data set's, or add a data set."""
        name = corrects or free_name(inputs.data.name, self.data_sets)
        before, inputs = self.data_sets.get(name), inputs.renamed(name)
        same = before is not None and same_data(before.inputs.data, inputs.data)
        self.data_sets[name] = DataSet(inputs, before.run if before and same else None)
        self.data_set = name
        self.replaced = Replaced(CORRECTION, before) if before and not same else None
        self._update_run(self.current)

    def bring_back(self) -> None:
        if self.replaced is not None:
            before = replace(self.replaced.data_set)
            self.data_sets[before.name] = before
            self._go_to(before.name)

    def rename(self, old: str, wanted: str) -> str:
        """Rename a data set, and return the name that it got."""
        new = free_name(wanted, self.data_sets.keys() - {old})
        data_set, self.replaced = self.data_sets[old], None
        data_set.inputs = data_set.inputs.renamed(new)
        data_set.intake = data_set.intake and replace(data_set.intake, corrects=new)
        self.data_sets = {each.name: each for each in self.data_sets.values()}
        for run in [run for run in self.runs if run.inputs.data.name == old]:
            result = run.result.named(new) if run.result.scenario.name == old else run.result
            self._exchange(run, replace(run, inputs=run.inputs.renamed(new), result=result))
        self.data_set = new if self.data_set == old else self.data_set
        self.intake = self.intake.following(old, new)
        return new

    def remove(self, name: str) -> None:
        """Forget a data set, with its files and its runs."""
        if self.data_set == name:
            self.choose(DEFAULT_DATA_SET)
        del self.data_sets[name]
        self.runs = [run for run in self.runs if run.inputs.data.name != name]
        self.intake = Intake() if self.intake.corrects == name else self.intake.following(name, NEW)
        self.replaced = None

    def baseline(self) -> Run | None:
        """Return what the next run is held against: the one on show, or this data set's last."""
        earlier = (run for run in reversed(self.runs) if run.inputs.data.name == self.data_set)
        run, ids = self.run or next(earlier, None), self.inputs.data.customers.index
        related = run and any(id_ in ids for id_ in run.result.scenario.customers.ids)
        return replace(run, previous=None) if run and related else None

    def record(
        self, data_set: DataSet, inputs: Inputs, result: Result, previous: Run | None
    ) -> None:
        data_set.run = Run(self.runs[-1].number + 1 if self.runs else 1, inputs, result, previous)
        self.runs, self.replaced = with_run(self.runs, data_set.run), None
        self.link_problems = []
        self._update_run(data_set)

    def name_run(self, name: str) -> None:
        """Give the run on show, and so its downloads, the name that it was saved under."""
        if (run := self.run) is not None:
            self._exchange(run, replace(run, result=run.result.named(name)))

    def _go_to(self, name: str) -> None:
        """The Data page follows, unless it holds something that is not in use yet."""
        in_use = [Intake(), *(each.intake for each in self.data_sets.values())]
        if (intake := self.data_sets[name].intake) is not None and self.intake in in_use:
            self.intake = intake
        self.data_set, self.replaced = name, None

    def _show(self, inputs: Inputs) -> DataSet:
        """Go to these inputs, and return their data set as it was."""
        name = name_for(inputs, self.data_sets)
        self.data_sets.setdefault(name, DataSet(Inputs(inputs.data).renamed(name)))
        self._go_to(name)
        before = replace(self.current)
        self.edit(replace(inputs, data=before.inputs.data))
        return before

    def _offer_back(self, before: DataSet, by: str) -> None:
        if before.inputs.entries and before.inputs != self.inputs:
            self.replaced = Replaced(by, before)

    def _update_run(self, data_set: DataSet) -> None:
        """Give the run on show the entries that change no design, such as today's network."""
        run, inputs = data_set.run, data_set.inputs
        if run is None or (run.inputs.data is inputs.data and run.inputs == inputs):
            return
        if run.is_current_for(inputs):
            self._exchange(run, run.with_inputs(inputs))

    def _exchange(self, old: Run, new: Run) -> None:
        self.runs = [new if run is old else run for run in self.runs]
        for data_set in self.data_sets.values():
            if data_set.run is old:
                data_set.run = new
