"""Work in progress of format 1, which held a scenario, parameters, today's network and a solver
side by side, and had room for one data set of the visitor's own."""

from collections.abc import Callable
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

from lrp_core.analysis.batch import Solver
from lrp_core.entered.cells import NO_ROWS
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import CUSTOMERS, RANGE_KEYS, SITES, SUPPLIERS
from lrp_core.entered.today import Today
from lrp_core.io.datasets import DATA_SETS
from lrp_core.model.inputs.parameters import POSITION_KEYS
from lrp_core.model.scenario import Scenario
from lrp_ui.state.data_sets import DataSet, free_name
from lrp_ui.state.desk import Desk, Finding, Replaced
from lrp_ui.state.intake import Intake
from lrp_ui.state.runs import Run

_OWN = "own"


def _desk(**stored: Any) -> Desk:
    old = SimpleNamespace(**stored)
    data = {key: _data(key, bench.original, bench.draft) for key, bench in old.benches.items()}
    options = {"exercise": old.choices.pop("exercise", ""), "holding_rate": None}
    rate = old.choices.pop("holding_rate", 20.0)
    if old.choices.pop("holding_by_value", False):
        options["holding_rate"] = rate

    def inputs_held(held: Any, solver: Solver) -> Inputs:
        return _inputs(_data(held.data_set, data[held.data_set], held.draft), held.draft, solver)

    runs: dict[int, Run] = {}

    def run_of(run: Any) -> Run | None:
        if run is not None and id(run) not in runs:
            inputs = inputs_held(run, run.solver)
            runs[id(run)] = Run(run.number, inputs, run.result, run_of(run.previous))
        return run and runs[id(run)]

    data_sets = {}
    for key, bench in old.benches.items():
        in_use = key == old.data_set
        inputs = _inputs(data[key], bench.draft, old.solver)
        inputs = inputs.entering(today=bench.today.within(data[key]).entry)
        data_sets[data[key].name] = DataSet(
            inputs.entering(**options) if in_use else inputs, run_of(bench.run)
        )
    desk = Desk(
        data[old.data_set].name,
        data_sets,
        list(filter(None, map(run_of, old.runs))),
        old.findings,
        old.choices,
        _intake(old.intake, data_sets[data[_OWN].name] if _OWN in data else None),
    )
    desk.edit(desk.inputs)
    if old.displaced is not None:
        before = DataSet(inputs_held(old.displaced, old.displaced.solver))
        desk.replaced = Replaced("The link", before)
    return desk


def _data(key: str, original: Scenario, draft: Any) -> Scenario:
    """Return the data as it came, unless the draft's differs by more than entries can say."""
    if key in DATA_SETS:
        return original
    data = original if _same_places(original, draft.base) else draft.base
    return replace(data, name=free_name(original.name, ()))


def _same_places(one: Scenario, other: Scenario) -> bool:
    def places(scenario: Scenario) -> list[Any]:
        columns = [
            table.own(key).tobytes()
            for table in (scenario.customers, scenario.sites)
            for key in (*POSITION_KEYS, "demand")
        ]
        lanes = scenario.distance_table
        ids = [scenario.customers.ids, scenario.sites.ids]
        return [*ids, *columns, None if lanes is None else lanes.tobytes()]

    hauls = one.supplier_distances is not None or other.supplier_distances is not None
    return places(one) == places(other) and (
        not hauls or one.supplier_distances is other.supplier_distances
    )


def _inputs(data: Scenario, draft: Any, solver: Solver) -> Inputs:
    base, parameters = draft.base, draft.parameters
    confirmed = getattr(draft, "confirmed", ())
    inputs = Inputs(data, {"period": parameters.get("period"), "yields": draft.yields})
    inputs = inputs.with_solver(solver).entering(
        **{
            key: value
            for key, value in parameters.items()
            if value != inputs[key] or key in confirmed
        },
        **{name: list(getattr(draft.ranges, key)) for name, key in RANGE_KEYS.items()},
        yield_seed=draft.ranges.seed,
    )
    suppliers = base.suppliers_with(getattr(draft, "of_suppliers", {}))
    inputs = inputs.with_table(CUSTOMERS, base.customers).with_table(SITES, base.sites)
    return inputs.with_table(SUPPLIERS, suppliers or NO_ROWS)


def _intake(intake: Intake, own: DataSet | None) -> Intake:
    """Format 1 took every upload for a correction of the visitor's own data."""
    if own is not None and intake != Intake():
        intake = own.intake = replace(intake, corrects=own.name)
    return intake


def _finding(inputs: object, outcome: Any, remark: str = "") -> Finding:
    return Finding(inputs, outcome, remark)


MAKERS: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(("Bench", "Draft", "Run", "Settings"), SimpleNamespace),
    "Today": Today,
    "Finding": _finding,
    "Desk": _desk,
}
