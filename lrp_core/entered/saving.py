"""Writing inputs into a result that is to be saved, and reading them back from one."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from lrp_core.analysis.batch import Solver
from lrp_core.entered import keys
from lrp_core.entered.checking import with_valid_entries
from lrp_core.entered.data_parts import differing_parts, with_parts
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.matching import matching_inputs, produces
from lrp_core.entered.today import Today
from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_core.model.errors import InputError
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.model.stages.robust_result import RobustResult
from lrp_core.model.stages.staged_result import StagedResult
from lrp_core.solvers.settings import METHODS

Solved = TypeVar("Solved", Result, PlanResult)

_DATA = "data"  # a built-in set's name, or the parts in which the data differs from the scenario
# These still hold for a scenario that was edited by hand after saving.
_APART_FROM_THE_SCENARIO = (*keys.SOLVER_OPTIONS, "exercise")


def varied_inputs(result: Result | PlanResult, start: Inputs) -> Inputs:
    """Return a result's inputs, given those that its run or study was started with."""
    inputs = matching_inputs(_as_entered(result), [start])
    return _with_method(inputs.with_solver(start.solver), result)


def attach_inputs(result: Solved, start: Inputs) -> Solved:
    """Return the result with the inputs behind it, as a saved scenario holds them."""
    inputs = varied_inputs(result, start)
    data = inputs.data.name if inputs.is_built_in else differing_parts(inputs.data, result.scenario)
    return replace(result, entered={_DATA: data, **inputs.entries})


def attach_for_report(result: Result, inputs: Inputs) -> Result:
    """Return the result with the entries that a report needs and no scenario holds."""
    entries = {key: inputs[key] for key in ("today", "holding_rate")}
    return replace(result, entered={**result.entered, **entries})


def saved_inputs(result: Result | PlanResult, known: Iterable[Scenario] = ()) -> Inputs:
    """Return the inputs of a saved result.

    A file of the command's, or of an earlier release, does not say what its data was. That is then
    sought among the `known` data and the built-in sets.
    """
    entries = {key: value for key, value in result.entered.items() if key != _DATA}
    scenario = _as_entered(result)
    with suppress(InputError):
        data = _data(result.entered.get(_DATA), result.scenario)
        # A built-in set may have gained a network today since the result was saved.
        stored = {"today": Today.of(result.scenario).entry} | entries
        if produces(inputs := with_valid_entries(Inputs(data), stored)[0], scenario):
            return inputs
    inputs = matching_inputs(result.scenario, map(Inputs, known))
    apart = {key: entries[key] for key in _APART_FROM_THE_SCENARIO if key in entries}
    return _with_method(with_valid_entries(inputs, apart)[0], result)


def saved_solver(result: RobustResult) -> Solver:
    """Return the solver that saved futures were run with, without any faulty option."""
    options = {key: result.entered[key] for key in keys.SOLVER_OPTIONS if key in result.entered}
    inputs = with_valid_entries(Inputs(result.futures[0].scenario), options)[0]
    return _with_method(inputs, result).solver


def _as_entered(result: Result | PlanResult) -> Scenario:
    """Return a result's scenario as the inputs give it.

    They leave out a network today that drops customers, whereas a plan has to start from its DCs.
    """
    if isinstance(result, PlanResult) and "today" in result.entered:
        entry = {"today": result.entered["today"]}
        today = with_valid_entries(Inputs(result.scenario), entry)[0].today
        with suppress(InputError):
            return (
                today.recorded_in(result.scenario)
                if None in today.assigned_sites
                else result.scenario
            )
    return result.scenario


def _with_method(inputs: Inputs, result: Result | StagedResult) -> Inputs:
    if result.method not in METHODS:
        return inputs
    return with_valid_entries(inputs, {"method": result.method, "seed": result.seed})[0]


def _data(stored: Any, scenario: Scenario) -> Scenario:
    if isinstance(stored, Mapping):
        return with_parts(scenario, stored)
    if isinstance(stored, str) and stored in DATA_SETS:
        return built_in(stored)
    raise InputError("The file does not say what its data was.")
