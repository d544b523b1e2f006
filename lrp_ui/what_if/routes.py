"""The Routes page: the vehicles, the routing study, and its tours."""

from functools import partial

import streamlit as st

from lrp_core.analysis.batch import Batch
from lrp_core.analysis.compare import same_design
from lrp_core.analysis.trial_values import trial_vehicle
from lrp_core.figures.maps import design_map
from lrp_core.model.evaluator import with_direct_lanes
from lrp_core.model.inputs.parameters import ROUTE_KEYS
from lrp_core.model.result import Result
from lrp_core.model.routes import Fleet
from lrp_core.reports.route_summary import fleet_figures, left_out_of_routes, products_on_routes
from lrp_core.reports.route_tables import route_table
from lrp_core.reports.text import run_description
from lrp_core.routing.study import RouteStudy, study_routes
from lrp_core.wording.numbers import amount, exact, percent
from lrp_ui.state.work import WorkInProgress
from lrp_ui.what_if import comparison
from lrp_ui.widgets import caveats, display, exports, inputs, tables
from lrp_ui.widgets.fields import parameter_input, plain_label
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.running import inputs_of_study, study


def vehicle_inputs(work: WorkInProgress) -> bool:
    """Draw the vehicle's fields, and return whether they suffice for routing.

    Raises InputError where no vehicle would help.
    """
    entered, scenario = work.inputs, work.inputs.scenario
    trial = trial_vehicle(scenario)
    Fleet.of(scenario.with_parameters(**trial))
    for column, key in zip(st.columns(4), ROUTE_KEYS, strict=True):
        with column:
            parameter_input(
                key,
                entered.parameters[key],
                entered.wording,
                partial(work.set_parameter, key),
                switch=key == "vehicle_cost",
                step=1.0,
            )
    if entered.parameters["vehicle_capacity"] is None:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info("Enter what one vehicle carries.")
            label = f"Try {entered.wording.quantity(trial['vehicle_capacity'])}"
            if "deliveries" in trial:
                label += f", {exact(trial['deliveries'])} deliveries {entered.wording.each_period}"
            st.button(plain_label(label), on_click=work.enter, kwargs=trial)
    return entered.parameters["vehicle_capacity"] is not None


def routed(work: WorkInProgress) -> RouteStudy | None:
    """Draw the routing study's controls, and return the routes to show, if any."""
    scenario, shown = work.inputs.scenario, work.result
    same = shown is not None and shown.scenario.fingerprint == scenario.fingerprint
    source = shown.with_vehicles(scenario) if shown and same else scenario
    tip = (
        "Also chooses the DCs and their customers for the routed cost. It takes up to the time "
        "limit."
    )
    relocate = inputs.toggle(
        "Relocate the DCs for their routes", help=tip, binding=remembered("relocate", False)
    )

    def task(batch: Batch) -> RouteStudy:
        tell = batch.progress or (lambda done, total: None)
        seed, limit = batch.solver.seed, batch.solver.time_limit
        return study_routes(
            source,
            relocate,
            seed,
            limit,
            batch.stop,
            lambda step: tell(int(100 * step.fraction), 100),
        )

    def other_design(found: RouteStudy) -> bool:
        return isinstance(source, Result) and not same_design(found.direct, source)

    # A saved design's own routes are shown until another run replaces them.
    opened = isinstance(source, Result) and source.routed
    if opened and work.widget_values.get("routes_of") != (number := work.run and work.run.number):
        work.widget_values["routes_of"] = number
        work.studies.pop("routes", None)
        work.jobs.pop("routes", None)
    question = scenario.fingerprint, tuple(Fleet.of(scenario)), relocate
    found = study("routes", question, task, other_design=other_design)
    running = "routes" in work.jobs and not work.jobs["routes"].done.is_set()
    if found is None and isinstance(source, Result) and opened and not running:
        return RouteStudy(Result(with_direct_lanes(source.evaluation)), source)
    return found


def show_routes(found: RouteStudy) -> None:
    """Show the routes' figures, map and tables."""
    best, wording = found.best, found.best.scenario.wording
    trips, distance, full = fleet_figures(best)
    figures = {
        "Routed cost": wording.round_cost(best.total_cost),
        "With direct lanes": wording.round_cost(found.direct.total_cost),
        "Trips a delivery": f"{trips:,}",
        "Distance a delivery": f"{amount(distance)} {best.scenario.unit}",
        "Vehicles full": percent(full),
    }
    with st.container(horizontal=True, gap="large", key="headline"):
        for label, value in figures.items():
            st.metric(label, plain_label(value), width="content")
    if best.total_cost > found.direct.total_cost and not best.cut_short:
        st.caption(
            "Routes cost more here: a direct lane charges only for the units carried, while a "
            "route pays for the whole vehicle all the way round."
        )
    if left_out := left_out_of_routes(best):
        st.warning(plain(left_out))
    caveats.placeholders([best.scenario])
    for notice in best.notices:
        st.info(plain(notice))
    before = found.routed.evaluation if found.relocated else None
    display.map_chart(
        design_map(best.evaluation, 470, 1000, before=before), "route_map", "Map of each DC's tours"
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        exports.save_button(best, inputs_of_study("routes"))
        exports.download_menu([best], inputs_of_study("routes"))
        st.caption(plain(run_description(best)))
    rule = "Each is driven at every delivery, as often as it repeats."
    display.heading("The routes", f"{rule} {products_on_routes(best)}".strip())
    tables.searchable(route_table(best), "routes")
    named = zip(found, ("Direct lanes", "Routed", "Relocated"), strict=True)
    comparison.figures_table([result.named(name) for result, name in named if result])
