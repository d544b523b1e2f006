"""What the import found: its problems, its assumptions, the map and the starting values."""

from functools import partial

import streamlit as st

from lrp_core.figures.maps import scenario_map
from lrp_core.io.geocoding.online import look_up_online
from lrp_core.io.scenario_file import scenario_to_json
from lrp_core.io.store import geocoding_cache
from lrp_core.io.tables.importer import Imported
from lrp_core.model.scenario import Scenario
from lrp_core.model.wording import counted
from lrp_ui.data.advice import for_page
from lrp_ui.data.intake import Intake
from lrp_ui.state.session import memory, open_on_design
from lrp_ui.widgets import display, exports, inputs
from lrp_ui.widgets.fields import parameter_input
from lrp_ui.widgets.inputs import Owner
from lrp_ui.widgets.messages import bullets
from lrp_ui.widgets.overview import NO_MAP, data_figures
from lrp_ui.widgets.running import study

_STARTING = ("dc_count", "lost_sale_cost", "distance_unit", "transport_weight")


def problems(intake: Intake, imported: Imported) -> None:
    if faults := [for_page(problem) for problem in imported.problems]:
        with st.container(height=260 if len(faults) > 6 else "content", border=False):
            title = f"**{counted(len(faults), 'problem')} to mend**"
            st.error(f"{title}\n\n{bullets(faults)}", icon=":material/error:")
    if imported.unplaced or intake.choices.exclude_unplaced:
        _unplaced(intake, imported)


def assumptions(imported: Imported) -> None:
    if notices := [for_page(notice) for notice in imported.notices]:
        with st.container(height=480 if len(notices) > 6 else "content", border=False):
            st.info(f"**What was assumed**\n\n{bullets(notices)}")


def preview(intake: Intake, as_read: Scenario) -> None:
    scenario, intake.previewed = as_read.with_parameters(**intake.starting_values), True
    left, right = st.columns([3, 2], gap="medium")
    with left:
        data_figures(scenario)
        if not scenario.located:
            st.info(NO_MAP, icon=":material/location_off:")
        else:
            if memory().get("previewed") is not as_read:
                memory().update(previewed=as_read, preview=scenario_map(as_read, 360))
            display.chart(memory()["preview"], "preview_map", "Map of the imported places")
    with right:
        _starting_values(intake, scenario)
        with st.container(horizontal=True):
            if st.button("Use this data", type="primary", icon=":material/arrow_forward:"):
                open_on_design(scenario)
            name = f"{exports.file_stem(scenario.name)}.json"
            exports.download("Scenario file", partial(scenario_to_json, scenario), name)


def _starting_values(intake: Intake, scenario: Scenario) -> None:
    for pair in (_STARTING[:2], _STARTING[2:3], _STARTING[3:]):
        for column, key in zip(st.columns(len(pair)), pair, strict=True):
            with column:
                commit = partial(intake.starting_values.__setitem__, key)
                parameter_input(key, scenario.parameters[key], scenario.unit, commit, "start")
    st.caption(
        f"β is the money it costs to carry one unit of demand one {scenario.unit}. Demand, fixed "
        "cost, holding cost and lead time must share one period, such as a year. Every input can "
        "be changed on the Design page."
    )


def _unplaced(intake: Intake, imported: Imported) -> None:
    def exclude(on: bool) -> None:
        intake.choose(exclude_unplaced=on)

    owner = Owner("exclude_unplaced", intake.choices.exclude_unplaced, exclude)
    inputs.checkbox("Exclude the rows that cannot be placed", owner=owner)
    if not (queries := list(imported.unplaced)):
        return
    st.caption("Looking up online sends these place names to OpenStreetMap, one a second.")
    points = study(
        "geocoding",
        None,
        lambda batch: look_up_online(queries, geocoding_cache(), batch.stop, batch.progress),
        "Look up online",
    )
    if points and points.keys() - intake.choices.points.keys():
        intake.choose(points={**intake.choices.points, **points})
        st.rerun()
    if points is not None:
        st.caption("The last look-up found no single clear answer for the rows listed above.")
