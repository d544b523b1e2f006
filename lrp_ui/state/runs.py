"""A result on the Design page, with the inputs that gave it and the run that it followed."""

from dataclasses import dataclass, replace
from functools import cached_property

from lrp_core.analysis.batch import Solver
from lrp_core.analysis.compare import NetworkChange, network_change
from lrp_core.analysis.differences import TODAYS_DCS, differing_inputs
from lrp_core.entered.descriptions import differences
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import DRAW_KEYS, SOLVER_OPTIONS
from lrp_core.model.evaluator import Evaluation, with_direct_lanes
from lrp_core.model.inputs.validation import MAX_SITES
from lrp_core.model.result import Result


@dataclass(frozen=True, eq=False)
class Run:
    """A finished solve, or a saved result that was opened."""

    number: int
    inputs: Inputs
    result: Result
    previous: "Run | None" = None  # without a previous run of its own

    @property
    def name(self) -> str:
        return f"Run {self.number}"

    @property
    def solver(self) -> Solver:
        return self.inputs.solver

    @property
    def before(self) -> Evaluation | None:
        """The previous run's evaluation, if there is one."""
        return self.previous.result.evaluation if self.previous else None

    @property
    def has_today(self) -> bool:
        """Whether the result is a proposal, with a network today to set it against."""
        return self.result.bounded and bool(self.inputs.today.dcs)

    @cached_property
    def direct(self) -> Result:
        """The result, priced by direct lanes if it has routes."""
        return (
            Result(with_direct_lanes(self.result.evaluation)) if self.result.routed else self.result
        )

    @cached_property
    def change(self) -> NetworkChange | None:
        """How the network differs from the previous run's."""
        return network_change(self.previous.result, self.result) if self.previous else None

    @cached_property
    def changed_inputs(self) -> list[str]:
        """A phrase for each input that differs from the previous run's."""
        return self._changes(most_rows=4)

    @cached_property
    def every_change(self) -> list[str]:
        """The same, with a phrase for each changed cell of a table."""
        return self._changes(most_rows=MAX_SITES)

    def _changes(self, most_rows: int) -> list[str]:
        if self.previous is None:
            return []
        rows = differing_inputs([self.previous.result.scenario, self.result.scenario], most_rows)
        of_the_model = [
            f"{name} {old} → {new}" for name, (old, new) in rows.items() if name != TODAYS_DCS
        ]
        others = (*(DRAW_KEYS if self.inputs.uses_draws else ()), "today", *SOLVER_OPTIONS)
        return of_the_model + differences(self.previous.inputs, self.inputs, others)

    def is_current_for(self, inputs: Inputs) -> bool:
        """Return whether these inputs pose the same problem to the same solver."""
        if inputs.faults:
            return False
        result, solver, scenario = self.result, self.solver, inputs.scenario
        limit = inputs.solver.time_limit
        if not result.cut_short and (limit is None or result.solve_seconds <= limit):
            solver = replace(solver, time_limit=limit)
        return (
            result.scenario.fingerprint == scenario.fingerprint
            and (not result.routed or result.with_vehicles(scenario) is result)
            and solver == inputs.solver
        )

    def with_inputs(self, inputs: Inputs) -> "Run":
        """Return this run under other inputs that pose the same problem, such as a new name."""
        result, scenario = self.result, inputs.scenario
        if result.scenario.name != self.inputs.data.name:  # it was saved under a name of its own
            scenario = replace(scenario, name=result.scenario.name)
        result = replace(result, evaluation=replace(result.evaluation, scenario=scenario))
        return replace(self, inputs=inputs, result=result)

    def repeats(self, other: "Run") -> bool:
        """Return whether the other run had the same inputs and the same costs."""
        return self.inputs == other.inputs and self.result.costs == other.result.costs
