"""Checking a class's saved scenarios. Nothing that a file claims is taken on trust."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from lrp_core.analysis.batch import Batch, Solver
from lrp_core.analysis.differences import differing_inputs
from lrp_core.classroom.exercises import EXERCISES
from lrp_core.entered.descriptions import described
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import DRAW_KEYS, SOLVER_OPTIONS
from lrp_core.entered.saving import saved_inputs
from lrp_core.io.datasets import DATA_SETS, built_in
from lrp_core.io.files import File, decode, parse_json
from lrp_core.io.saved_file import EDITED, SAVED_AS, is_staged, saved_from_dict
from lrp_core.model.errors import InputError
from lrp_core.model.result import OPTIMAL_GAP, Result, excess
from lrp_core.model.scenario import Scenario
from lrp_core.solvers.settings import METHODS
from lrp_core.wording.numbers import amount, clipped

_CHECKER = Solver("exact", time_limit=5)


@dataclass(frozen=True)
class HandIn:
    """One row of the table of hand-ins."""

    file: str
    student: str = ""
    name: str = ""
    changes: str = ""
    method: str = ""
    cost: float = math.nan  # evaluated again
    gap: float = math.nan  # above our own lower bound
    mark: str = ""  # why the file is not to be trusted
    exercise: str = ""


def numbered_title(title: str) -> str:
    """Return an exercise's title after its number, and any other title as it is."""
    numbers = {exercise.title: number for number, exercise in enumerate(EXERCISES, 1)}
    return f"{numbers[title]}. {title}" if title in numbers else title


def check_hand_ins(files: Sequence[File], baseline: Scenario | None, batch: Batch) -> list[HandIn]:
    """Check each file, and measure its gap against our own lower bound.

    Its inputs are compared with the baseline if that has the same places, and else with a built-in
    data set.
    """
    read = [_read(file, baseline) for file in files]
    scenarios = {result.scenario.fingerprint: result.scenario for _, result in read if result}
    outcomes = batch.run([(scenario, _CHECKER) for scenario in scenarios.values()])
    ours = {key: outcome.result for key, outcome in zip(scenarios, outcomes, strict=True)}
    rows = []
    for row, result in read:
        if (
            result is not None
            and not result.routed
            and (best := ours[result.scenario.fingerprint]) is not None
        ):
            row = replace(
                row,
                gap=0.0
                if best.lower_bound >= row.cost - OPTIMAL_GAP * abs(row.cost)
                else excess(row.cost, best.lower_bound),
            )
            if (
                result.lower_bound > best.total_cost + OPTIMAL_GAP * abs(best.total_cost)
                and not row.mark
            ):
                row = replace(row, mark="Altered. Its lower bound is above a design that exists.")
        rows.append(row)
    return rows


def _read(file: File, baseline: Scenario | None) -> tuple[HandIn, Result | None]:
    row = HandIn(file.name)
    try:
        document = parse_json(decode(file.content)[0])
        if isinstance(document, dict) and isinstance(student := document.get("student"), str):
            row = replace(row, student=clipped(student, 80))
        if is_staged(document):
            return replace(row, mark=f"Not a hand-in. It holds {SAVED_AS[document['kind']]}."), None
        result = saved_from_dict(document)
    except InputError as error:
        return replace(row, mark=f"Damaged or altered. {error.problems[0]}"), None
    inputs = saved_inputs(result)
    changes, mark = _changes(result.scenario, baseline), _alteration(document, result)
    if inputs.uses_draws:
        changes = "; ".join([changes, *(described(inputs, key) for key in DRAW_KEYS)])
    return replace(
        row,
        name=result.scenario.name,
        changes=changes,
        method=_method(inputs) if result.method in METHODS else "",
        exercise=numbered_title(inputs["exercise"]),
        cost=result.total_cost,
        mark=mark,
    ), result


def _method(inputs: Inputs) -> str:
    settings = [key for key in SOLVER_OPTIONS if key in inputs.entries and key != "method"]
    return "; ".join([METHODS[inputs["method"]].label, *(described(inputs, k) for k in settings)])


def _alteration(document: dict[str, Any], result: Result) -> str:
    stated = document["result"].get("total_cost")
    if EDITED in result.notices:
        return "Altered. Its inputs were edited after saving."
    if not isinstance(stated, int | float) or abs(stated - result.total_cost) > 1e-9 * abs(
        result.total_cost
    ):
        said = amount(stated) if isinstance(stated, float) else "another figure"
        return f"Altered. It states a cost of {said}, which is not that of its design."
    return ""


def _changes(scenario: Scenario, baseline: Scenario | None) -> str:
    for known in filter(None, (baseline, *map(built_in, DATA_SETS))):
        if (known.customers.ids, known.sites.ids) == (scenario.customers.ids, scenario.sites.ids):
            rows = differing_inputs([known, scenario])
            changed = (
                "; ".join(f"{name} {old} → {new}" for name, (old, new) in rows.items()) or "none"
            )
            return changed if baseline is None or known is baseline else f"{known.name}: {changed}"
    return "other data"
