"""Turning an upload into a data set: what it may correct, and which entries carry over."""

from dataclasses import replace

from lrp_core.entered.carry_over import (
    CarriedOver,
    carried_over,
    states_every_parameter,
)
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import OPTIONS
from lrp_core.io.files import File
from lrp_core.io.tables.importer import Imported
from lrp_core.io.tables.reading.choices import Choices
from lrp_ui.state import own_data
from lrp_ui.state.data_sets import DataSet
from lrp_ui.state.import_draft import NEW, ImportDraft
from lrp_ui.state.work import WorkInProgress

_RATE = OPTIONS["holding_rate"]


def uploaded(work: WorkInProgress, file: File, earlier: ImportDraft) -> ImportDraft:
    """Return the draft for a file of customers. It takes nothing over until the user says so."""
    used = [each.draft.files for each in work.data_sets.values() if each.draft]
    further = {
        kind: table
        for kind, table in earlier.files.items()
        if not any(files.get(kind) == table for files in used)
    }
    draft = ImportDraft(further | {"customers": file}, earlier=replace(earlier, earlier=None))
    return replace(draft, corrects=None) if correctable(work, draft) else draft


def correctable(work: WorkInProgress, draft: ImportDraft) -> dict[str, ImportDraft]:
    """Return all that an upload could correct, by name, and the likeliest first."""
    found, earlier = {}, draft.earlier or ImportDraft()
    if earlier.corrects in work.data_sets:
        found[str(earlier.corrects)] = earlier
    elif "customers" in earlier.files and (earlier.choices != Choices() or earlier.starting_values):
        found[earlier.files["customers"].name] = replace(earlier, corrects=NEW)
    for name in sorted(work.data_sets.own_names, key=lambda name: name != work.data_set_name):
        found.setdefault(name, work.data_sets[name].draft or ImportDraft(corrects=name))
    return found


def editing(work: WorkInProgress) -> ImportDraft:
    """Return a draft of the current data's tables. A built-in set itself is never changed."""
    corrects = NEW if work.inputs.is_built_in else work.data_set_name
    return ImportDraft(base=work.inputs.data, corrects=corrects)


def source_of(work: WorkInProgress) -> DataSet | None:
    """Return the data set whose entries carry over: the one that is corrected or edited."""
    draft = work.draft
    return work.data_sets.get(draft.corrects or (draft.base.name if draft.base else NEW))


def starting_inputs(work: WorkInProgress, imported: Imported) -> CarriedOver:
    """Return the imported data, with the entries of the data set that it corrects."""
    draft, data = work.draft, imported.scenario
    assert data is not None
    stated = {*imported.built.stated, *draft.choices.parameters}
    rate = imported.reading.holding_rate if imported.reading else None
    # No scenario holds the rate, but the cash tied up in stock depends on it.
    entries = {"holding_rate": rate} if rate and _RATE.minimum <= rate <= _RATE.maximum else {}
    if (data_set := source_of(work)) is None:
        return CarriedOver(Inputs(data, entries), [])
    used, earlier = data_set.draft or ImportDraft(), data_set.inputs
    other_file = draft.files.get("customers") not in (None, used.files.get("customers"))
    carried = carried_over(
        earlier, data, stated, whole=other_file and states_every_parameter(data, stated)
    )
    return carried._replace(inputs=carried.inputs.entering(**entries))


def use(work: WorkInProgress, inputs: Inputs) -> None:
    """Make the draft's data the current data set."""
    draft = work.draft
    if draft.base is not None and not draft.corrects:
        inputs = inputs.renamed(f"{draft.base.name}, edited")
    own_data.use_data(work, inputs, draft.corrects or NEW)
    work.draft = work.current.draft = replace(
        draft, corrects=work.data_set_name, starting_values={}, left_behind=(), earlier=None
    )
