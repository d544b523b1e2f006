"""The result of a study, with the question and the solver that it was found for."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lrp_core.analysis.batch import Solver
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import SOLVER_OPTIONS, solver_entries, solver_of
from lrp_core.solvers.settings import GASettings


@dataclass(frozen=True, eq=False)
class StudyResult:
    """The outcome of a study such as a sweep, with all that decides whether it is stale."""

    question: object  # numbers, text, and lists and mappings of them
    solver: Solver
    outcome: Any
    remark: str = ""
    inputs: Inputs | None = None  # when it was started

    def answers(self, question: object, solver: Solver) -> bool:
        """Return whether the study was run for this question with this solver."""
        same_solver = solver_entries(self.solver) == solver_entries(solver)
        return same_solver and _as_json(self.question) == _as_json(question)


def solver_from_options(options: Mapping[str, Any]) -> Solver:
    """Return the solver with these options. One that is not given takes its default."""
    return solver_of({key: each.default for key, each in SOLVER_OPTIONS.items()} | dict(options))


def settings_to_options(settings: GASettings) -> dict[str, Any]:
    """Return the GA settings that differ from their defaults, by their keys as entries."""
    defaults, options = solver_entries(Solver()), solver_entries(Solver(settings=settings))
    return {key: value for key, value in options.items() if value != defaults[key]}


def settings_from_options(options: Mapping[str, Any]) -> GASettings:
    """Return the GA settings with these options."""
    return solver_from_options(options).settings


def _as_json(value: object) -> object:
    """Return a value with lists for tuples, as it comes back from a file."""
    if isinstance(value, Mapping):
        return {key: _as_json(item) for key, item in value.items()}
    return [_as_json(item) for item in value] if isinstance(value, list | tuple) else value
