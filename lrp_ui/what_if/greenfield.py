"""The Greenfield page: its two settings, its curves, and adding the towns as sites."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from lrp_core.analysis import greenfield
from lrp_core.analysis.sweep import SweepPoint
from lrp_core.analysis.towns import typical_value
from lrp_core.entered.carry_over import with_towns
from lrp_core.figures import greenfield as curves
from lrp_core.figures.maps import design_map
from lrp_core.io.credits import credits_of
from lrp_core.model.inputs.declaration import LARGEST
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.reports.study_tables import greenfield_table
from lrp_core.reports.tables import without_empty
from lrp_core.wording.numbers import amount, counted
from lrp_ui.state import own_data
from lrp_ui.state.session import session_cache
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import caveats, display, inputs, tables
from lrp_ui.widgets.fields import plain_label
from lrp_ui.widgets.inputs import Binding, remembered
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.overview import map_layout
from lrp_ui.widgets.running import study

_KEY = "greenfield"


def greenfield_study(work: WorkInProgress) -> None:
    """Draw the study's settings and controls, and show its latest outcome."""
    scenario = work.inputs.scenario
    greenfield.check_places(scenario)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        binding = remembered("greenfield_dcs", greenfield.USUAL_DCS)
        most = inputs.number(
            "Up to how many DCs", 1, greenfield.MOST_DCS, width=170, binding=binding
        )
        rent = _rent_input(work)
        question = scenario.fingerprint, most, rent
        points = study(_KEY, question, partial(greenfield.run_greenfield, scenario, most, rent))
    if not points:
        st.caption(_method(scenario))
    elif greenfield.results_of(points):
        current = work.studies[_KEY].answers(question, work.solver.without_target_gap())
        _show(work, points, current)
    elif points[0].status != "stopped":
        st.error(plain(points[0].message))


def _rent_input(work: WorkInProgress) -> float | None:
    """Draw the field for a DC's fixed cost. Return None while it follows the median site's."""
    wording, usual = work.inputs.wording, float(typical_value(work.inputs.scenario, "fixed_cost"))
    typed = remembered(f"greenfield_rent_{work.data_set_name}", None)
    inputs.number(
        plain_label(wording.heading("Fixed cost of each", wording.cost_unit)),
        0.0,
        LARGEST,
        step=1000.0,
        format="%.10g",
        width=220,
        help="Until you change it, this is the fixed cost of your median site.",
        binding=Binding(
            typed.key,
            usual if typed.value is None else typed.value,
            lambda rent: typed.commit(None if rent == usual else rent),
        ),
    )
    return typed.value


def _show(work: WorkInProgress, points: Sequence[SweepPoint], current: bool) -> None:
    results = {len(result.open_sites): result for result in greenfield.results_of(points)}
    knee, cheapest = greenfield.knee(points), greenfield.cheapest(points)
    scenario = results[cheapest].scenario
    st.markdown(f"**{plain(_finding(results, knee, cheapest))}**")
    caveats.placeholders([scenario])
    charts = {
        "Total cost": curves.cost_curve,
        "Mean distance": curves.distance_curve,
        "Share of demand within each distance": curves.coverage_curves,
    }
    for at, (column, (name, draw)) in enumerate(zip(st.columns(3), charts.items(), strict=True)):
        with column:
            display.chart(draw(points), f"greenfield_{at}", f"{name}, by the number of DCs")
    share, size = map_layout(scenario)
    left, right = st.columns([share, 1 - share], gap="medium")
    with right:
        likeliest = cheapest if cheapest < max(results) else knee or cheapest
        binding = remembered("greenfield_shown", likeliest, list(results))
        chosen = results[inputs.segments("Show the towns for", list(results), binding=binding)]
        _adding(work, chosen, current)
    with left:
        display.map_chart(
            design_map(chosen.evaluation, *size),
            "towns",
            "Map of the chosen towns",
        )
    tables.with_download(without_empty(greenfield_table(points)), "greenfield")
    st.caption(plain(" ".join([_method(scenario), *credits_of([scenario])])))


def _finding(results: dict[int, Result], knee: int | None, cheapest: int) -> str:
    scenario = results[cheapest].scenario
    cost = scenario.wording.round_cost(results[cheapest].total_cost)
    rent = scenario.wording.cost(typical_value(scenario, "fixed_cost"))
    edge = ", and more might cost less still" if cheapest == max(results) else ""
    finding = f"The cost is lowest with {counted(cheapest, 'DC')} at {rent} each: {cost}{edge}."
    if knee is None:
        return finding
    distance = f"{amount(results[knee].evaluation.mean_distance)} {scenario.unit}"
    return (
        f"{finding} The knee is at {knee}: the mean distance is {distance}, and falls slowly after."
    )


def _adding(work: WorkInProgress, chosen: Result, current: bool) -> None:
    """List the towns, and draw the button that makes a data set with them as further sites."""
    st.markdown("\n".join(f"- {plain(town)}" for town in chosen.open_sites))
    scenario = work.inputs.scenario
    new = [town for town in chosen.open_sites if town not in scenario.sites.index]
    label = f"Add {counted(len(new), 'town')} as sites" if new else "These are sites already"
    if st.button(label, icon=":material/add_location_alt:", disabled=not (new and current)):
        name = f"{work.data_set_name} + {counted(len(new), 'town')}"
        own_data.use_data(work, with_towns(work.inputs, chosen).renamed(name))
        session_cache()["towns_added"] = f"Added the towns, in the data set “{work.data_set_name}”."
        st.switch_page("pages/design.py")
    capacity = typical_value(scenario, "capacity")
    limit = f", and a capacity of {scenario.wording.flow(capacity)}" if capacity is not None else ""
    opening = typical_value(scenario, "opening_cost")
    once = f" Opening one costs {scenario.wording.money(opening)}." if opening else ""
    joining = f"They join a copy of your data set, each at the fixed cost above{limit}."
    st.caption(plain(joining + once + _holding(scenario)))


def _method(scenario: Scenario) -> str:
    estimated = (
        " Distances to the towns are estimated: straight lines, scaled to match your table."
        if scenario.distance_table is not None
        else ""
    )
    if scenario.rates is not None:
        estimated += " Your quoted rates do not hold for the towns, which pay the tariff."
    return (
        "A few hundred towns are tried, each like your median site but for the fixed cost. "
        "Everyone is served, and no capacity, limit, promise, pin, forced site or one-off cost "
        "holds." + estimated + _holding(scenario)
    )


def _holding(scenario: Scenario) -> str:
    return " A DC in a new town may hold every product." if scenario.has_several_products else ""
