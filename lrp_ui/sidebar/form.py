"""The order of the inputs, and those that need no module of their own."""

from functools import partial
from typing import Any

import streamlit as st

from lrp_core.io.datasets import DATA_SETS
from lrp_core.model.inputs.parameters import LABEL_KEYS, PARAMETERS, ROUTE_KEYS, YIELD_KEYS, Value
from lrp_core.model.terms.stock import safety_factor_for, service_level_of
from lrp_core.wording.numbers import counted
from lrp_ui.sidebar.pins import pin_button
from lrp_ui.sidebar.search import solver_inputs
from lrp_ui.sidebar.sites import forced_site_inputs, site_table_button
from lrp_ui.sidebar.suppliers import supplier_table_button
from lrp_ui.sidebar.yields import yield_inputs
from lrp_ui.state.desk import Desk
from lrp_ui.state.session import current_desk
from lrp_ui.widgets import inputs
from lrp_ui.widgets.business import holding_inputs, margin_input
from lrp_ui.widgets.caveats import placeholder_mark
from lrp_ui.widgets.fields import parameter_input
from lrp_ui.widgets.inputs import Owner
from lrp_ui.widgets.work import afresh_button, lifetime_caption

_RULES = ("demand_factor", "min_dcs", "max_dcs", "service_distance", "service_share")
_RISKS = ("surge", "price_premium", "supply_limit", "inbound_factor", "downtime", "emergency_cost")
_ELSEWHERE = (
    "dc_count",
    "transport_weight",
    "safety_factor",
    *YIELD_KEYS,
    *LABEL_KEYS,
    *_RULES,
    *_RISKS,
    *ROUTE_KEYS,
)
_HIGHEST_LEVEL = 99.9999


def scenario_form() -> Desk:
    desk = current_desk()
    with st.sidebar:
        _data_set(desk)
        _field(desk, "dc_count")
        _field(desk, "transport_weight")
        shown = _business_inputs(desk) if desk.inputs.wording.period else _paper_inputs(desk)
        _service_level(desk)
        yield_inputs(desk)
        with st.expander("Reserve, suppliers and outages"):
            _risks(desk)
        with st.expander("Other costs and limits"):
            for key in (key for key in PARAMETERS if key not in (*_ELSEWHERE, *shown)):
                _field(desk, key)
        with st.expander("Growth, promise and pins"):
            _rules(desk)
        with st.expander("Currency, unit and period"):
            _labels(desk)
        with st.expander("Sites"):
            forced_site_inputs(desk)
            site_table_button(desk, "sites")
        with st.expander("Method and GA settings"):
            solver_inputs(desk)
        with st.container(horizontal=True):
            st.button(
                "Reset inputs",
                icon=":material/undo:",
                type="tertiary",
                on_click=_reset,
                args=(desk,),
            )
            afresh_button()
        lifetime_caption()
    return desk


def _reset(desk: Desk) -> None:
    desk.reset()
    inputs.clear_unfinished()


def _data_set(desk: Desk) -> None:
    labels = {name: about.label for name, about in DATA_SETS.items()}
    labels |= {name: f"Your data: {name}" for name in desk.own_data_sets}
    inputs.select(
        "Data set",
        list(labels),
        format_func=labels.__getitem__,
        help="In the Daskin sets every city is a customer and a site. Bring your own on the Data "
        "page. Each data set keeps its own inputs.",
        owner=Owner("input_data_set", desk.data_set, desk.choose),
    )


def _paper_inputs(desk: Desk) -> tuple[str, ...]:
    """Returns the keys that need no other place."""
    for key in (keys := ("inventory_weight", "lost_sale_cost")):
        _field(desk, key)
    if desk.inputs.parameters["lost_margin"] is not None:
        st.caption("The margin lost, under Other costs and limits, counts in its place.")
    return keys


def _business_inputs(desk: Desk) -> tuple[str, ...]:
    margin_input(desk.inputs, desk.enter)
    _remarks(desk, "lost_margin")
    holding_inputs(desk.inputs, desk.enter)
    _remarks(desk, "holding_cost")
    if not desk.inputs.suppliers:  # else it stands with each of them
        _field(desk, "lead_time")
    unused = ("lost_sale_cost",) * (desk.inputs.parameters["lost_sale_cost"] is None)
    return "lost_margin", "holding_cost", "lead_time", *unused


def _risks(desk: Desk) -> None:
    _field(desk, "surge")
    if desk.inputs.suppliers:
        _field(desk, "inbound_factor")
    else:
        _field(desk, "supply_limit")
        _field(desk, "price_premium")
        supplier_table_button(desk)
    _field(desk, "downtime")
    _field(desk, "emergency_cost")


def _rules(desk: Desk) -> None:
    given = desk.inputs.parameters
    _field(desk, "demand_factor")
    if given["dc_count"] is None:
        _field(desk, "min_dcs")
        _field(desk, "max_dcs")
    else:
        st.caption("Let the solver choose the number of DCs, and you can give it limits here.")

    def set_distance(distance: Value) -> None:
        share = None if distance is None else desk.inputs.parameters["service_share"]
        desk.enter(service_distance=distance, service_share=share)

    parameter_input(
        "service_distance", given["service_distance"], desk.inputs.wording, set_distance
    )
    _field(
        desk, "service_share", disabled=given["service_distance"] is given["service_share"] is None
    )
    pin_button(desk, "sidebar")


def _labels(desk: Desk) -> None:
    def set_period(period: Value) -> None:
        desk.edit(desk.inputs.with_period(None if period is None else str(period)))

    _field(desk, "currency")
    _field(desk, "unit")
    parameter_input("period", desk.inputs.parameters["period"], desk.inputs.wording, set_period)
    st.caption("These say what your figures mean. No demand or cost is converted.")


def _field(desk: Desk, key: str, **options: Any) -> None:
    entered = desk.inputs
    parameter_input(key, entered[key], entered.wording, partial(desk.set_parameter, key), **options)
    _remarks(desk, key)


def _remarks(desk: Desk, key: str) -> None:
    if own := desk.inputs.own_values(key):
        rows = (counted(count, table.removesuffix("s")) for table, count in own.items())
        st.caption(f"Own values win at {' and '.join(rows)}.")
    placeholder_mark(desk, key)


def _service_level(desk: Desk) -> None:
    factor = float(desk.inputs.parameters["safety_factor"] or 0)

    def commit(level: float) -> None:
        desk.set_parameter("safety_factor", round(safety_factor_for(level), 6))

    level = min(round(service_level_of(factor), 2 if factor < 2.3 else 4), _HIGHEST_LEVEL)
    inputs.number(
        "Service level (%)" if desk.inputs.wording.period else "Service level α (%)",
        50.0,
        _HIGHEST_LEVEL,
        step=0.5,
        format="%g",
        help=f"Chance of no stock-out in a lead time. It sets the safety factor z = {factor:.2f}.",
        owner=Owner("input_service_level", level, commit),
    )
