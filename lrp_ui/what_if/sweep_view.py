"""The charts and table of a finished sweep."""

from collections.abc import Sequence

import streamlit as st

from lrp_core.analysis.sweep import SweepPoint, target_gap_warning
from lrp_core.figures import sweeps
from lrp_core.model.inputs.parameters import SETTINGS, YIELD_KEYS, split_key
from lrp_core.model.inputs.wording import Wording
from lrp_core.reports.study_tables import sweep_table
from lrp_ui.widgets import caveats, display, inputs, tables
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.messages import plain, with_labels
from lrp_ui.widgets.running import open_from_study

_LETTERS = "Points with the same letter open the same DCs, with the same suppliers."
_WITH_PRODUCTS = "Points with the same letter have the same DCs, products at each, and suppliers."


def show_sweep(points: Sequence[SweepPoint], wording: Wording) -> None:
    """Show a sweep's charts, and the table of its points."""
    solved = [point for point in points if point.result is not None]
    caveats.placeholders(point.result.scenario for point in solved[:1] if point.result)
    if any(split_key(key)[1] in YIELD_KEYS for key in points[0].parameters):
        caveats.cheaper_when_worse(point.result for point in solved if point.result)
    if warning := target_gap_warning(points):
        st.warning(warning, icon=":material/warning:")
    if solved:
        _charts(points, wording)
    display.heading("Every point", "Change is against the row above.")
    table = sweep_table(points, wording)
    table["Change"] = table["Change"].map(with_labels)
    with st.container(key="rows_sweep"):
        tables.table(table)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if solved:
            point_opener("sweep", solved, wording)
        tables.csv_button(table, "sweep")


def _charts(points: Sequence[SweepPoint], wording: Wording) -> None:
    single = len(points[0].parameters) == 1
    products = any(point.result and point.result.scenario.has_several_products for point in points)
    letters = _WITH_PRODUCTS if products else _LETTERS
    if single and next(iter(points[0].parameters)) in ("service_share", "service_distance"):
        display.heading("Cost against service", letters)
        display.chart(
            sweeps.cost_of_service(points, wording),
            "sweep_service",
            "The least cost at each promise",
        )
    emits = any(point.result and point.result.emissions is not None for point in points)
    if single and emits and "carbon_price" in points[0].parameters:
        prices = plain(wording.unit_of("carbon_price"))
        display.heading(
            "Cost against emissions",
            f"Each design has its letter, and the prices ({prices}) at which it is the best.",
        )
        chart = sweeps.cost_of_emissions(points, wording)
        display.chart(chart, "sweep_emissions", "The cost of each design against its tonnes")
    if single:
        display.heading("Cost by part", letters)
        display.wide_chart(
            sweeps.stacked_cost(points, wording), "sweep_cost", "Cost by part at each value"
        )
    else:
        display.heading("Heat map", letters)
        measures = list(sweeps.MEASURES)
        binding = remembered("sweep_measure", measures[0])
        measure = inputs.radio(
            "Show", measures, horizontal=True, label_visibility="collapsed", binding=binding
        )
        display.wide_chart(
            sweeps.heat_map(points, measure, wording), "sweep_heat", f"{measure} by both"
        )
    left, right = st.columns(2) if single else (st.container(), None)
    with left:
        display.heading("How often each site is chosen")
        if any(point.result and point.result.open_sites for point in points):
            display.chart(sweeps.site_choice(points), "sweep_sites", "Share of points by site")
        else:
            st.markdown("No site opens at any point.")
    if right:
        with right:
            display.heading("Demand served")
            chart = sweeps.served_share(points, wording)
            display.chart(chart, "sweep_served", "Demand served at each value")


def point_opener(study: str, solved: Sequence[SweepPoint], wording: Wording) -> None:
    """Draw the choice of a solved point, and the button that opens it on the Design page."""
    labels = [
        ", ".join(
            f"{wording.name(key)} = {wording.show(key, value)}"
            if wording.period or key not in SETTINGS
            else f"{SETTINGS[key].symbol or SETTINGS[key].label} = {SETTINGS[key].show(value)}"
            for key, value in point.parameters.items()
        )
        for point in solved
    ]
    label = inputs.select(
        "Point",
        labels,
        width=min(60 + 7 * max(map(len, labels)), 760),
        binding=remembered("sweep_point", labels[0], labels),
    )
    result = solved[labels.index(label)].result
    if st.button("Open on the Design page") and result is not None:
        open_from_study(study, result.named(f"{result.scenario.name}, {label}"))
