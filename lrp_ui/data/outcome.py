"""The outcome of an import: its map, its starting values, and the button that uses it."""

from dataclasses import replace
from functools import partial

import streamlit as st

from lrp_core.figures.maps import scenario_map
from lrp_core.io.scenario_file import scenario_to_json
from lrp_core.io.tables.importer import Imported
from lrp_core.io.tables.reading.choices import quoted
from lrp_core.model.inputs.parameters import PARAMETERS
from lrp_core.model.scenario import Scenario
from lrp_ui.data.correction import carried_entries
from lrp_ui.data.mapping import mapping_name
from lrp_ui.data.missing_values import missing_values_form
from lrp_ui.state import uploading
from lrp_ui.state.session import session_cache
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import caveats, display, exports, inputs
from lrp_ui.widgets.messages import reporting
from lrp_ui.widgets.overview import NO_MAP, data_figures


def preview(work: WorkInProgress, imported: Imported) -> None:
    """Show the map of the imported places and, if they make a scenario, the form to use it."""
    if (fine := imported.built.valid_rows) is None:
        return
    left, right = st.columns([2, 3], gap="medium")
    with left:
        _map(fine)
        if imported.scenario is None:
            st.caption("The map shows the rows that are fine so far.")
        else:
            data_figures(imported.scenario, imported.scenario.wording)
    if imported.scenario is not None:
        with right:
            _use_data_form(work, imported, imported.scenario)


def repeat_command(work: WorkInProgress) -> None:
    """Show the `lrp import` command that reads the files in the same way."""
    draft = work.draft
    if "customers" not in draft.files:
        return
    names = {kind: quoted(file.name) for kind, file in draft.files.items()}
    source, entered = names.pop("customers"), session_cache().get("entered", {})
    flags = [f"--{kind} {name}" for kind, name in names.items()]
    flags += [f"--mapping {mapping_name(draft)}"] if draft.choices.tables else []
    flags += replace(draft.choices, parameters={**draft.choices.parameters, **entered}).flags()
    with st.expander("The command that repeats this reading, for next month's file"):
        st.code(" ".join(["lrp import", source, *flags]), language=None, wrap_lines=True)
        st.caption("With `solve` or `report` in place of `import`, it goes on to the answer.")
        if draft.choices.tables:
            st.caption("Get the mapping file with **Change**, then **Save mapping**.")
        if any(draft.edits.values()):
            st.caption(
                "Cells that you changed on this page are not in it; change them in the file."
            )


def _map(scenario: Scenario) -> None:
    if not scenario.located:
        st.info(NO_MAP, icon=":material/location_off:")
        return
    if session_cache().get("previewed") is not scenario:
        session_cache().update(previewed=scenario, preview=scenario_map(scenario, 340, 400))
    display.chart(session_cache()["preview"], "preview_map", "Map of the imported places")


def _use_data_form(work: WorkInProgress, imported: Imported, as_read: Scenario) -> None:
    carried = uploading.starting_inputs(work, imported)
    entered = missing_values_form(work, as_read, carried_entries(work, carried))
    session_cache()["entered"] = {key: entered[key] for key in PARAMETERS if key in entered.entries}
    if not entered.faults:
        caveats.show_input_warnings(entered.scenario)
    with st.container(horizontal=True), reporting():
        icon, waiting = ":material/arrow_forward:", bool(inputs.why_blocked())
        if st.button("Use this data", type="primary", icon=icon, disabled=waiting) and not waiting:
            uploading.use(work, entered)
            st.switch_page("pages/design.py")
        name = f"{exports.file_stem(as_read.name)}.json"
        exports.download("Scenario file", partial(scenario_to_json, entered.scenario), name)
