"""What the tables amount to: the map, the starting values, and the way on."""

from dataclasses import replace
from functools import partial

import streamlit as st

from lrp_core.figures.maps import scenario_map
from lrp_core.io.scenario_file import scenario_to_json
from lrp_core.io.tables.importer import Imported
from lrp_core.io.tables.reading.choices import quoted
from lrp_core.model.parameters import RATE, Value
from lrp_core.model.scenario import Scenario
from lrp_core.model.wording import listed
from lrp_ui.state.carry_over import carried_over, is_correction
from lrp_ui.state.desk import Desk
from lrp_ui.state.draft import OWN, Draft
from lrp_ui.state.session import memory
from lrp_ui.widgets import display, exports, inputs
from lrp_ui.widgets.fields import parameter_input
from lrp_ui.widgets.inputs import kept
from lrp_ui.widgets.messages import plain, reporting
from lrp_ui.widgets.overview import NO_MAP, data_figures

_STARTING = (("dc_count", "lost_sale_cost"), ("transport_weight",))


def preview(desk: Desk, imported: Imported) -> None:
    if (fine := imported.built.fine_rows) is None:
        return
    left, right = st.columns([3, 2], gap="medium")
    with left:
        _map(fine)
        if imported.scenario is None:
            st.caption("The map shows the rows that are fine so far.")
    if imported.scenario is not None:
        with right:
            data_figures(imported.scenario)
            _way_on(desk, imported, imported.scenario)


def repeat_command(desk: Desk) -> None:
    intake = desk.intake
    if "customers" not in intake.files:
        return
    names = {kind: quoted(file.name) for kind, file in intake.files.items()}
    source, entered = names.pop("customers"), memory().get("entered", {})
    flags = [f"--{kind} {name}" for kind, name in names.items()]
    flags += replace(intake.choices, parameters=entered).flags()
    with st.expander("The command that repeats this reading, for next month's file"):
        st.code(" ".join(["lrp import", source, *flags]), language=None, wrap_lines=True)
        st.caption("With `solve` or `report` in place of `import`, it goes on to the answer.")
        if any(intake.edits.values()):
            st.caption(
                "Cells that you changed on this page are not in it; change them in the file."
            )


def _map(scenario: Scenario) -> None:
    if not scenario.located:
        st.info(NO_MAP, icon=":material/location_off:")
        return
    if memory().get("previewed") is not scenario:
        memory().update(previewed=scenario, preview=scenario_map(scenario, 380))
    display.chart(memory()["preview"], "preview_map", "Map of the imported places")


def _way_on(desk: Desk, imported: Imported, as_read: Scenario) -> None:
    draft = _with_earlier_entries(desk, imported, as_read)
    draft = replace(draft, parameters=draft.parameters | dict(desk.intake.starting_values))
    memory()["entered"] = {k: v for k, v in draft.parameters.items() if v != as_read.parameters[k]}
    _starting_values(desk, draft)
    with st.container(horizontal=True), reporting():
        if st.button("Use this data", type="primary", icon=":material/arrow_forward:"):
            desk.intake = replace(desk.intake, starting_values={})  # the sidebar owns them now
            edited = desk.benches.get(desk.data_set) if desk.intake.base else None
            desk.open(draft, original=edited.original if edited else as_read)
            st.switch_page("pages/design.py")
        name = f"{exports.file_stem(as_read.name)}.json"
        exports.download("Scenario file", partial(scenario_to_json, draft.scenario), name)


def _with_earlier_entries(desk: Desk, imported: Imported, as_read: Scenario) -> Draft:
    """What was entered for the data in use goes over to a corrected file."""
    if (bench := desk.benches.get(OWN)) is None or imported.reading is None:
        return Draft.of(as_read)
    draft, names = carried_over(bench.original, bench.draft, as_read, imported.reading.parameters)
    if not names:
        return Draft.of(as_read)
    owner = kept(f"carry_over_{as_read.name}", is_correction(bench.original, as_read))
    keep = inputs.checkbox(f"Keep what I entered: {plain(listed(names, 3))}", owner=owner)
    return draft if keep else Draft.of(as_read)


def _starting_values(desk: Desk, draft: Draft) -> None:
    def commit(key: str, value: Value) -> None:
        values = {**desk.intake.starting_values, key: value}
        desk.intake = replace(desk.intake, starting_values=values)

    for keys in _STARTING:
        for column, key in zip(st.columns(len(keys)), keys, strict=True):
            with column:
                parameter_input(
                    key, draft.parameters[key], draft.unit, partial(commit, key), "start"
                )
    if draft.parameters["distance_unit"] != RATE:
        st.caption(
            f"β is the money it costs to carry one unit of demand one {draft.unit}. Demand, fixed "
            "cost, holding cost and lead time must share one period, such as a year."
        )
