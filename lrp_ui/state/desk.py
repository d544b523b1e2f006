"""Everything that one visitor is working on. It outlives changes of page."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from lrp_core.analysis.batch import Solver
from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_core.model.errors import InputError
from lrp_core.model.parameters import Value
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.solvers.settings import METHODS
from lrp_ui.jobs.pool import Job
from lrp_ui.state.draft import BY_SITE, OWN, Draft, data_set_of
from lrp_ui.state.links import DEFAULT_SOLVER, Settings, read_link


@dataclass
class Bench:
    """One data set's inputs, and the last result for it."""

    draft: Draft
    result: Result | None = None
    solved_with: Solver | None = None


@dataclass
class Desk:
    data_set: str
    benches: dict[str, Bench]
    solver: Solver
    link_problems: list[str] = field(default_factory=list)
    jobs: dict[str, Job] = field(default_factory=dict)  # the latest of each kind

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
    def stale(self) -> bool:
        """Whether the inputs have changed since the result was found."""
        result, solver = self.bench.result, self.bench.solved_with
        if result is None or solver is None:
            return False
        try:
            same = result.scenario.fingerprint == self.draft.scenario.fingerprint
        except InputError:
            return True
        return not same or replace(solver, time_limit=self.solver.time_limit) != self.solver

    @property
    def fresh_result(self) -> Result | None:
        return None if self.stale else self.bench.result

    def edit(self, **changes: Any) -> None:
        self.bench.draft = replace(self.draft, **changes)

    def set_parameter(self, key: str, value: Value) -> None:
        self.edit(parameters=self.draft.parameters | {key: value})

    def set_solver(self, **changes: Any) -> None:
        self.solver = replace(self.solver, **changes)

    def choose(self, data_set: str) -> None:
        """Parameters carry over between built-in sets; one's own data has another scale."""
        before, carried = self.draft, OWN not in (data_set, self.data_set)
        self.data_set = data_set
        if data_set not in self.benches:
            self.benches[data_set] = Bench(Draft.of(built_in(data_set)))
        if carried:
            yields = self.draft.yields if BY_SITE in (before.yields, self.draft.yields) else None
            self.edit(
                parameters=before.parameters, ranges=before.ranges, yields=yields or before.yields
            )

    def reset(self) -> None:
        """Back to the values that the data came with."""
        base = built_in(self.data_set) if self.data_set in DATA_SETS else self.draft.base
        self.bench.draft, self.solver = Draft.of(base), DEFAULT_SOLVER

    def open(self, scenario: Scenario, result: Result | None = None) -> None:
        if result is not None and result.method in METHODS:
            limit = self.solver.time_limit
            self.solver = Solver(result.method, result.seed, limit)
        self.data_set = data_set_of(scenario)
        self.benches[self.data_set] = Bench(Draft.of(scenario), result, self.solver)


def current_desk() -> Desk:
    """A new visit starts from the settings in its link."""
    if "desk" not in st.session_state:
        (data_set, draft, solver), problems = read_link(st.query_params)
        st.session_state["desk"] = Desk(data_set, {data_set: Bench(draft)}, solver, problems)
    return st.session_state["desk"]


def open_on_design(scenario: Scenario, result: Result | None = None) -> None:
    current_desk().open(scenario, result)
    st.switch_page("pages/design.py")
