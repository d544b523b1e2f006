"""Reading work in progress of format 1, once `format_2` has taken off its tags.

It held an edited scenario, parameters, today's network and a solver side by side, where there are
now entries. It had room for one data set of the visitor's own.
"""

from dataclasses import replace

from lrp_core.entered.cells import NO_ROWS
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import CUSTOMERS, RANGE_KEYS, SITES, SUPPLIERS
from lrp_core.entered.matching import over_current_data
from lrp_core.entered.today import Today
from lrp_core.io.datasets import DATA_SETS
from lrp_core.model.inputs.parameters import POSITION_KEYS
from lrp_core.model.scenario import Scenario
from lrp_ui.state.data_sets import DataSet, DataSets, free_name
from lrp_ui.state.import_draft import ImportDraft
from lrp_ui.state.run_history import RunHistory
from lrp_ui.state.runs import Run
from lrp_ui.state.storage.draft_layout import read_draft
from lrp_ui.state.storage.model_layout import read_result, read_scenario
from lrp_ui.state.storage.pieces import Json, PieceReader
from lrp_ui.state.storage.work_layout import read_studies, read_widgets
from lrp_ui.state.studies import solver_from_options
from lrp_ui.state.work import UndoPoint, WorkInProgress

_OWN = "own"


def read_work(stored: Json, pieces: PieceReader) -> WorkInProgress:
    """Return the work in a document of format 1."""
    data = {
        key: _data(key, pieces.piece(old["original"], read_scenario), _edits(old, pieces))
        for key, old in stored["benches"].items()
    }
    widgets = read_widgets(stored["widgets"], pieces)
    rate, by_value = widgets.pop("holding_rate", 20.0), widgets.pop("holding_by_value", False)
    options = {"exercise": widgets.pop("exercise", ""), "holding_rate": rate if by_value else None}

    def inputs_of(old: Json) -> Inputs:
        key, edits = old["data_set"], _edits(old, pieces)
        return _inputs(_data(key, data[key], edits), edits, old["solver"])

    def read_run(old: Json, _: PieceReader) -> Run:
        return Run(
            number=old["number"],
            inputs=inputs_of(old),
            result=pieces.piece(old["result"], read_result),
            previous=pieces.optional(old["previous"], read_run),
        )

    data_sets = {}
    for key, old in stored["benches"].items():
        today = Today(tuple(old["today"]["dcs"]), old["today"]["assignments"])
        inputs = _inputs(data[key], _edits(old, pieces), stored["solver"])
        inputs = inputs.entering(today=today.within(data[key]).entry)
        if key == stored["data_set"]:
            inputs = inputs.entering(**options)
        data_sets[key] = DataSet(inputs, pieces.optional(old["run"], read_run))
    work = WorkInProgress(
        data_sets=DataSets(data[stored["data_set"]].name, data_sets.values()),
        runs=RunHistory(pieces.piece(name, read_run) for name in stored["runs"]),
        studies=read_studies(stored["studies"], pieces),
        widget_values=widgets,
        draft=_as_correction(read_draft(stored["import"], pieces), data_sets.get(_OWN)),
    )
    work.edit(work.inputs)  # gives the run on show today's network
    if (displaced := stored["displaced"]) is not None:
        work.set_undo_point(
            work.data_set_name, UndoPoint("The link", DataSet(inputs_of(displaced)))
        )
    return work


def _edits(old: Json, pieces: PieceReader) -> Json:
    """Return the edited scenario, under "base", with the parameters and draws entered over it."""
    edits = pieces.piece(old["draft"], lambda stored, _: stored)
    return edits | {"base": pieces.piece(edits["base"], read_scenario)}


def _data(key: str, original: Scenario, edits: Json) -> Scenario:
    """Return the data as it came, unless the edited data differs by more than entries can say."""
    if key in DATA_SETS:
        return original
    data = original if _same_places(original, edits["base"]) else edits["base"]
    return replace(data, name=free_name(original.name, ()))


def _same_places(one: Scenario, other: Scenario) -> bool:
    def places(scenario: Scenario) -> list[object]:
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


def _inputs(data: Scenario, edits: Json, solver: Json) -> Inputs:
    base, parameters, ranges = edits["base"], edits["parameters"], edits["ranges"]
    inputs = Inputs(data, {"period": parameters.get("period"), "yields": edits["yields"]})
    inputs = inputs.with_solver(solver_from_options(solver)).entering(
        **{
            key: value
            for key, value in parameters.items()
            if value != inputs[key] or key in edits["confirmed"]
        },
        **{name: ranges[key] for name, key in RANGE_KEYS.items()},
        yield_seed=ranges["seed"],
    )
    suppliers = base.suppliers_with(edits["of_suppliers"])
    inputs = inputs.with_table(CUSTOMERS, base.customers).with_table(SITES, base.sites)
    return over_current_data(inputs.with_table(SUPPLIERS, suppliers or NO_ROWS))


def _as_correction(draft: ImportDraft, own: DataSet | None) -> ImportDraft:
    """Mark an upload as a correction of the visitor's own data, as format 1 took every one."""
    if own is not None and draft != ImportDraft():
        draft = own.draft = replace(draft, corrects=own.name)
    return draft
