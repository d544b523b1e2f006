"""Everything that a visitor is working on. It alone owns the values that the widgets show."""

import secrets
from dataclasses import dataclass, field, replace
from typing import Any

from lrp_core.analysis.batch import Solver
from lrp_core.io.datasets import DASKIN_SETS, DATA_SETS, built_in
from lrp_core.model.errors import InputError
from lrp_core.model.parameters import Value
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.solvers.settings import METHODS
from lrp_ui.jobs.pool import Job
from lrp_ui.state.draft import BY_SITE, OWN, Draft
from lrp_ui.state.intake import Intake
from lrp_ui.state.links import DEFAULT_DATA_SET, DEFAULT_SOLVER, Settings, fits_in_link, write_link
from lrp_ui.state.runs import Run, with_run
from lrp_ui.state.today import Today


@dataclass
class Bench:
    """One data set's inputs, and the run that is shown for it."""

    draft: Draft
    original: Scenario  # as it came, before anything was entered
    run: Run | None = None
    today: Today = field(default_factory=Today)

    @classmethod
    def of(cls, scenario: Scenario) -> "Bench":
        return cls(Draft.of(scenario), scenario, today=Today.of(scenario))

    @property
    def result(self) -> Result | None:
        return self.run.result if self.run else None


@dataclass(frozen=True, eq=False)
class Finding:
    """The outcome of a study."""

    inputs: object  # what it is the answer to
    outcome: Any
    remark: str = ""


@dataclass(eq=False)
class Desk:
    """The fields that the constructor takes are the ones that are kept on disk."""

    data_set: str = DEFAULT_DATA_SET
    benches: dict[str, Bench] = field(default_factory=dict)
    solver: Solver = DEFAULT_SOLVER
    runs: list[Run] = field(default_factory=list)
    findings: dict[str, Finding] = field(default_factory=dict)  # the latest of each study
    choices: dict[str, Any] = field(default_factory=dict)  # of widgets that are no input
    intake: Intake = field(default_factory=Intake)
    displaced: Settings | None = None  # by a link
    id: str = field(init=False, default_factory=lambda: secrets.token_hex(4))
    holder: str = field(init=False, default="")  # the session that shows it
    link_problems: list[str] = field(init=False, default_factory=list)
    jobs: dict[str, Job] = field(init=False, default_factory=dict)  # the latest of each kind

    def __post_init__(self) -> None:
        if self.data_set not in self.benches:
            self.benches[self.data_set] = Bench.of(built_in(self.data_set))

    @property
    def bench(self) -> Bench:
        return self.benches[self.data_set]

    @property
    def draft(self) -> Draft:
        return self.bench.draft

    @property
    def settings(self) -> Settings:
        return Settings(self.data_set, self.draft, self.solver)

    @property
    def beyond_link(self) -> bool:
        """Whether there is work that a link does not carry."""
        entered = (
            len(self.benches) > 1
            or self.bench.today.dcs
            or self.displaced
            or self.intake != Intake()
        )
        done = self.runs or self.jobs or self.findings or self.choices
        return bool(entered or done) or not fits_in_link(self.draft)

    @property
    def stale(self) -> bool:
        """Whether the inputs have changed since the result was found."""
        if (run := self.bench.run) is None:
            return False
        try:
            same = run.result.scenario.fingerprint == self.draft.scenario.fingerprint
            same &= (
                not run.result.routed or run.result.with_vehicles(self.draft.scenario) is run.result
            )
        except InputError:
            return True
        return not same or replace(run.solver, time_limit=self.solver.time_limit) != self.solver

    @property
    def fresh_result(self) -> Result | None:
        """For studies, which price direct lanes."""
        result = self.bench.result
        return None if self.stale or (result and result.routed) else result

    def as_it_stands(self, result: Result) -> Result:
        """With what was said since the run and changes no design: today's DCs, confirmed
        figures."""
        scenario = self.bench.today.recorded_in(result.scenario)
        if not self.stale and scenario.placeholders != self.draft.placeholders:
            scenario = replace(scenario, placeholders=self.draft.placeholders)
        if scenario is result.scenario:
            return result
        return replace(result, evaluation=replace(result.evaluation, scenario=scenario))

    def copy(self) -> "Desk":
        benches = {name: replace(bench) for name, bench in self.benches.items()}
        return replace(self, benches=benches, findings={**self.findings}, choices={**self.choices})

    def edit(self, **changes: Any) -> None:
        self.bench.draft = replace(self.draft, **changes)

    def set_parameter(self, key: str, value: Value) -> None:
        self.enter(**{key: value})

    def enter(self, **values: Value) -> None:
        self.bench.draft = self.draft.entering(**values)

    def set_solver(self, **changes: Any) -> None:
        self.solver = replace(self.solver, **changes)

    def choose(self, data_set: str) -> None:
        """Parameters carry over between the Daskin sets; other data has another scale."""
        before, carried = self.draft, {data_set, self.data_set} <= {*DASKIN_SETS}
        if data_set not in self.benches:
            self.benches[data_set] = Bench.of(built_in(data_set))
        self.data_set = data_set
        if carried:
            yields = self.draft.yields if BY_SITE in (before.yields, self.draft.yields) else None
            self.edit(
                parameters=before.parameters, ranges=before.ranges, yields=yields or before.yields
            )

    def reset(self) -> None:
        """Back to the values that the data came with."""
        self.bench.draft, self.solver = Draft.of(self.bench.original), DEFAULT_SOLVER

    def open(
        self, draft: Draft, result: Result | None = None, original: Scenario | None = None
    ) -> None:
        if result is not None and result.method in METHODS:
            self.solver = Solver(result.method, result.seed, self.solver.time_limit)
        self._take(Settings(draft.data_set, draft, self.solver))
        if draft.base.todays_sites:
            self.bench.today = Today.of(draft.base)
        if self.data_set == OWN:
            self.bench.original = original or draft.base
        self.bench.run = None
        if result is not None:
            self.record(self.bench, self.settings, result, None)

    def baseline(self) -> Run | None:
        """What the next run is held against: the one on show, or the last on the same customers."""
        ids = self.draft.base.customers.index
        earlier = (run for run in reversed(self.runs) if run.data_set == self.data_set)
        run = self.bench.run or next(earlier, None)
        related = run and any(id_ in ids for id_ in run.result.scenario.customers.ids)
        return replace(run, previous=None) if run and related else None

    def record(
        self, bench: Bench, settings: Settings, result: Result, previous: Run | None
    ) -> None:
        bench.run = Run(self.runs[-1].number + 1 if self.runs else 1, *settings, result, previous)
        self.runs, self.displaced = with_run(self.runs, bench.run), None

    def name_run(self, name: str) -> None:
        """The run on show takes the name that it was saved under, and so do its downloads."""
        if (run := self.bench.run) is not None:
            self.bench.run = named = replace(run, result=run.result.named(name))
            self.runs = [named if each is run else each for each in self.runs]

    def go_back(self, run: Run) -> None:
        self._take(Settings(run.data_set, run.draft, run.solver))
        self.bench.run = run

    def follow(self, link: Settings) -> None:
        """Take a link's settings. What they replace can be had back."""
        bench = self.benches.get(link.data_set)
        replaced = Settings(link.data_set, bench.draft, self.solver) if bench else self.settings
        same = write_link(replaced) == write_link(link) and fits_in_link(replaced.draft)
        entered = write_link(replaced).keys() - {"data"} or not fits_in_link(replaced.draft)
        self._take(link)
        if not same:
            self.bench.run, self.displaced = None, replaced if bench and entered else None

    def undo_link(self) -> None:
        if self.displaced is not None:
            self._take(self.displaced)

    def _take(self, settings: Settings) -> None:
        name, draft, self.solver = settings
        before = self.benches.get(name)
        if name in DATA_SETS:
            original = built_in(name)
        else:
            same_data = before and before.draft.base.customers.ids == draft.base.customers.ids
            original = before.original if before and same_data else draft.base
        today = before.today.within(draft.base) if before else Today()
        self.benches[name] = Bench(draft, original, before.run if before else None, today)
        self.data_set, self.displaced = name, None
