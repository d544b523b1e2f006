"""From an upload to a data set: whether it corrects one, and which entries then carry over."""

from dataclasses import replace

from lrp_core.entered.carry_over import (
    CarriedOver,
    carried_over,
    states_every_parameter,
)
from lrp_core.entered.inputs import Inputs
from lrp_core.io.files import File
from lrp_core.io.tables.importer import Imported
from lrp_core.io.tables.reading.choices import Choices
from lrp_ui.state.data_sets import DataSet
from lrp_ui.state.desk import Desk
from lrp_ui.state.intake import NEW, Intake


def uploaded(desk: Desk, file: File, earlier: Intake) -> Intake:
    """Return the intake for a file of customers. It takes nothing over until the user says so."""
    used = [each.intake.files for each in desk.data_sets.values() if each.intake]
    further = {
        kind: table
        for kind, table in earlier.files.items()
        if not any(files.get(kind) == table for files in used)
    }
    intake = Intake(further | {"customers": file}, earlier=replace(earlier, earlier=None))
    return replace(intake, corrects=None) if correctable(desk, intake) else intake


def correctable(desk: Desk, intake: Intake) -> dict[str, Intake]:
    """Return all that an upload could correct, by name, and the likeliest first."""
    found, earlier = {}, intake.earlier or Intake()
    if earlier.corrects in desk.data_sets:
        found[str(earlier.corrects)] = earlier
    elif "customers" in earlier.files and (earlier.choices != Choices() or earlier.starting_values):
        found[earlier.files["customers"].name] = replace(earlier, corrects=NEW)
    for name in sorted(desk.own_data_sets, key=lambda name: name != desk.data_set):
        found.setdefault(name, desk.data_sets[name].intake or Intake(corrects=name))
    return found


def editing(desk: Desk) -> Intake:
    """Return the intake for the current data's tables. A built-in set stays as it is."""
    corrects = NEW if desk.inputs.is_built_in else desk.data_set
    return Intake(base=desk.inputs.data, corrects=corrects)


def source_of(desk: Desk) -> DataSet | None:
    """Return the data set whose entries carry over: the one that is corrected or edited."""
    intake = desk.intake
    return desk.data_sets.get(intake.corrects or (intake.base.name if intake.base else NEW))


def starting_inputs(desk: Desk, imported: Imported) -> CarriedOver:
    """Return the data that the intake gave, with the entries of what it corrects."""
    intake, data = desk.intake, imported.scenario
    assert data is not None and imported.reading is not None
    stated = {*imported.reading.parameters, *intake.choices.parameters}
    if (data_set := source_of(desk)) is None:
        return CarriedOver(Inputs(data), [])
    used, earlier = data_set.intake or Intake(), data_set.inputs
    other_file = intake.files.get("customers") not in (None, used.files.get("customers"))
    return carried_over(
        earlier, data, stated, whole=other_file and states_every_parameter(data, stated)
    )


def use(desk: Desk, inputs: Inputs) -> None:
    """Make the intake's data the data in use."""
    intake = desk.intake
    if intake.base is not None and not intake.corrects:
        inputs = inputs.renamed(f"{intake.base.name}, edited")
    desk.use_data(inputs, intake.corrects or NEW)
    desk.intake = desk.current.intake = replace(
        intake, corrects=desk.data_set, starting_values={}, left_behind=(), earlier=None
    )
