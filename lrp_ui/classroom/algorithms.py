"""The Algorithms page: a demonstration of the paper's GA operators, and a race of the methods."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from lrp_core.classroom.figures.race import race_chart
from lrp_core.classroom.gene_tables import gene_table, selection_table
from lrp_core.classroom.operator_demo import demonstrate
from lrp_core.classroom.race import race
from lrp_core.classroom.tables import race_table
from lrp_core.figures.maps import design_map
from lrp_core.model.result import Result
from lrp_core.solvers.settings import GA_DEFAULTS, METHODS, GASettings
from lrp_ui.sidebar.search import ga_inputs
from lrp_ui.state.session import current_work
from lrp_ui.state.studies import settings_to_options
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import display, inputs, tables
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.overview import stretch_toggle
from lrp_ui.widgets.running import study, wait_for

_STEPS = {
    "Parent A": "A chromosome: the open sites, and one gene for each customer.",
    "Parent B": "Another, from the same population.",
    "Child": "Crossover: each gene from either parent; surplus DCs close.",
    "Two DCs exchange": "Mutation of the child: two DCs swap all their customers.",
    "One DC moves": "Mutation of the child: a DC moves to a closed site.",
}


def operators() -> None:
    """Show selection, crossover and mutation on a small example."""
    seed = current_work().widget_values.get("operator_seed", 0)
    demo = wait_for("operators", seed, lambda _: demonstrate(seed))
    left, right = st.columns([5, 9], gap="large")
    with left:
        display.heading("Selection", "A roulette wheel by rank: the cheaper, the likelier.")
        st.html(selection_table(demo))
        st.button(
            "Breed again",
            icon=":material/shuffle:",
            on_click=current_work().widget_values.update,
            args=({"operator_seed": seed + 1},),
        )
    with right:
        display.heading(
            "Crossover and mutation",
            "Each customer's gene names its DC. Ten cities, called by their states, and three DCs.",
        )
        st.html(gene_table(demo))
    cells = [*st.columns(3), *st.columns(3)]
    for cell, (name, evaluation) in zip(cells, demo.designs.items(), strict=False):
        with cell:
            display.heading(name, _STEPS[name])
            chart = design_map(evaluation, 210, 400, list(demo.designs.values()))
            chart["layout"]["showlegend"] = False
            display.chart(chart, name, f"Map of the design: {name}")
    cells[-1].markdown(
        "Crossover and mutation are those that the paper's GA runs. Its wheel is flatter, and "
        "picks "
        "who survives from hundreds of designs. Squares are DCs, and a cross is a dropped customer."
    )


def method_race(work: WorkInProgress) -> None:
    """Draw the settings of a race between all methods, and show its outcome."""
    scenario, state = work.inputs.scenario, current_work().widget_values
    settings = state.get("race_settings", GASettings())

    def change(name: str, value: Any) -> None:
        state["race_settings"] = replace(state.get("race_settings", GASettings()), **{name: value})

    st.markdown(
        "The classroom methods cannot take products, so only the hybrid GA and the exact method "
        "race here. Choose a Daskin set in the sidebar to race all five."
        if scenario.has_products
        else "Every method solves the scenario in the sidebar. Settings of the paper's GA:"
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if not scenario.has_products:
            ga_inputs("ga-paper", settings, change, "race")
        seeds = inputs.number(
            "Seeds",
            1,
            20,
            help="Runs of each method.",
            width=160 if scenario.has_products else "stretch",
            binding=remembered("seeds", 5),
        )
    outcome = study(
        "race",
        (scenario.fingerprint, seeds, settings_to_options(settings)),
        lambda batch: (settings, race(scenario, seeds, settings, batch)),
    )
    if outcome:
        settings, results = outcome
        chart = race_chart(results, stretch_toggle())
        display.chart(chart, "race", "Best cost against time for every run")
        tables.with_download(race_table(results), "race")
        _settings_tried(settings, results)


def _settings_tried(settings: GASettings, results: list[Result]) -> None:
    """Record this race's result for the paper's GA, and tabulate all the settings tried."""
    table, fingerprint = race_table(results), results[0].scenario.fingerprint
    if current_work().widget_values.get("race_scenario") != fingerprint:
        current_work().widget_values.update(race_scenario=fingerprint, races={})
    tried = current_work().widget_values["races"] = dict(current_work().widget_values["races"])
    for row in table[table["Method"] == METHODS["ga-paper"].label].to_dict("records"):
        breeding = settings.filled(GA_DEFAULTS["ga-paper"])._asdict()
        tried[settings, row["Runs"]] = (
            {
                name.replace("_", " ").capitalize(): value
                for name, value in breeding.items()
                if name != "selection_pressure"
            }
            | {"Start": "all random" if settings.random_start else "half from the bound"}
            | {key: row[key] for key in ("Runs", "Mean", "Mean gap (%)", "Mean seconds")}
        )
    if len(tried) > 1:
        display.heading("The paper's GA, with each setting tried")
        tables.table(pd.DataFrame(tried.values()))
