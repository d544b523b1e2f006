"""A result on the Design page, with the inputs that gave it and the run that it followed."""

from dataclasses import asdict, dataclass
from functools import cached_property

from lrp_core.analysis.batch import Solver
from lrp_core.analysis.compare import NetworkChange, differing_inputs, network_change
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.result import Result
from lrp_core.solvers.settings import METHODS
from lrp_ui.state.draft import Draft

MOST_RUNS = 10


@dataclass(frozen=True, eq=False)
class Run:
    number: int
    data_set: str
    draft: Draft
    solver: Solver
    result: Result
    previous: "Run | None" = None  # without a previous run of its own

    @property
    def name(self) -> str:
        return f"Run {self.number}"

    @property
    def before(self) -> Evaluation | None:
        return self.previous.result.evaluation if self.previous else None

    @cached_property
    def change(self) -> NetworkChange | None:
        return network_change(self.previous.result, self.result) if self.previous else None

    @cached_property
    def changed_inputs(self) -> list[str]:
        if self.previous is None:
            return []
        rows = differing_inputs([self.previous.result.scenario, self.result.scenario])
        before, after = _search(self.previous.solver), _search(self.solver)
        rows |= {name: [before[name], after[name]] for name in after if before[name] != after[name]}
        return [f"{name} {old} → {new}" for name, (old, new) in rows.items()]

    def repeats(self, other: "Run") -> bool:
        same = self.result.scenario.fingerprint == other.result.scenario.fingerprint
        return same and (self.solver, self.result.costs) == (other.solver, other.result.costs)


def with_run(runs: list[Run], newest: Run) -> list[Run]:
    """When there are too many, a repeated run goes first, and otherwise the oldest."""
    runs = [*runs, newest]
    if len(runs) > MOST_RUNS:
        repeated = (run for at, run in enumerate(runs) if any(map(run.repeats, runs[at + 1 :])))
        runs.remove(next(repeated, runs[0]))
    return runs


def _search(solver: Solver) -> dict[str, str]:
    shown = {"Method": METHODS[solver.method].label, "Seed": str(solver.seed)}
    shown["Time limit (seconds)"] = f"{solver.time_limit:g}" if solver.time_limit else "none"
    for name, value in asdict(solver.settings).items():
        text = "default" if value is None else f"{value:,g}"
        shown[name.replace("_", " ").capitalize()] = (
            ("on" if value else "off") if isinstance(value, bool) else text
        )
    return shown
