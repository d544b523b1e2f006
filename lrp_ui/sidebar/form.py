"""The sidebar's layout, and the inputs that need no module of their own."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from lrp_core.io.datasets import DATA_SETS
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import LABEL_KEYS, PARAMETERS, ROUTE_KEYS, YIELD_KEYS
from lrp_core.model.terms.stock import safety_factor_for, service_level_of
from lrp_core.wording.numbers import counted
from lrp_ui.sidebar.pins import pin_button
from lrp_ui.sidebar.search import solver_inputs
from lrp_ui.sidebar.sites import forced_site_inputs, site_table_button
from lrp_ui.sidebar.suppliers import supplier_table_button
from lrp_ui.sidebar.yields import yield_inputs
from lrp_ui.state import switching
from lrp_ui.state.session import current_work
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.business import holding_inputs, margin_input
from lrp_ui.widgets.caveats import placeholder_mark
from lrp_ui.widgets.fields import parameter_input
from lrp_ui.widgets.inputs import Binding
from lrp_ui.widgets.work_controls import lifetime_caption, start_afresh_button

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


def scenario_form() -> WorkInProgress:
    """Draw the sidebar, and return the work that it edits."""
    work = current_work()
    with st.sidebar:
        _data_set(work)
        _field(work, "dc_count")
        _field(work, "transport_weight")
        shown = _business_inputs(work) if work.inputs.wording.period else _paper_inputs(work)
        _service_level(work)
        yield_inputs(work)
        sections: dict[str, Callable[[WorkInProgress], None]] = {
            "Reserve, suppliers and outages": _risks,
            "Other costs and limits": partial(_other_inputs, shown=shown),
            "Growth, promise and pins": _rules,
            "Currency, unit and period": _labels,
            "Sites": _sites,
            "Method and GA settings": solver_inputs,
        }
        for label, draw in sections.items():
            inputs.lazy_expander(label, partial(draw, work))
        with st.container(horizontal=True):
            st.button(
                "Reset inputs",
                icon=":material/undo:",
                type="tertiary",
                on_click=_reset,
                args=(work,),
            )
            start_afresh_button()
        lifetime_caption()
    return work


def _reset(work: WorkInProgress) -> None:
    switching.reset_inputs(work)
    inputs.clear_unfinished()


def _data_set(work: WorkInProgress) -> None:
    labels = {name: about.label for name, about in DATA_SETS.items()}
    labels |= {name: f"Your data: {name}" for name in work.data_sets.own_names}
    inputs.select(
        "Data set",
        list(labels),
        format_func=labels.__getitem__,
        help="In the Daskin sets every city is a customer and a site. Bring your own on the Data "
        "page. Each data set keeps its own inputs.",
        binding=Binding(
            "input_data_set", work.data_set_name, partial(switching.choose_data_set, work)
        ),
    )


def _paper_inputs(work: WorkInProgress) -> tuple[str, ...]:
    """Draw the costs in the paper's terms, and return the keys that this covers."""
    for key in (keys := ("inventory_weight", "lost_sale_cost")):
        _field(work, key)
    if work.inputs.parameters["lost_margin"] is not None:
        st.caption("The margin lost, under Other costs and limits, counts in its place.")
    return keys


def _business_inputs(work: WorkInProgress) -> tuple[str, ...]:
    """Draw the costs in a business's terms, and return the keys that this covers."""
    margin_input(work.inputs, work.enter)
    _field_notes(work, "lost_margin")
    holding_inputs(work.inputs, work.enter)
    _field_notes(work, "holding_cost")
    if not work.inputs.suppliers:  # else it stands with each of them
        _field(work, "lead_time")
    unused = ["lost_sale_cost"] if work.inputs.parameters["lost_sale_cost"] is None else []
    return "lost_margin", "holding_cost", "lead_time", *unused


def _risks(work: WorkInProgress) -> None:
    _field(work, "surge")
    if work.inputs.suppliers:
        _field(work, "inbound_factor")
    else:
        _field(work, "supply_limit")
        _field(work, "price_premium")
        supplier_table_button(work)
    _field(work, "downtime")
    _field(work, "emergency_cost")


def _other_inputs(work: WorkInProgress, shown: tuple[str, ...]) -> None:
    for key in PARAMETERS:
        if key not in (*_ELSEWHERE, *shown):
            _field(work, key)


def _sites(work: WorkInProgress) -> None:
    forced_site_inputs(work)
    site_table_button(work, "sites")


def _rules(work: WorkInProgress) -> None:
    given = work.inputs.parameters
    _field(work, "demand_factor")
    if given["dc_count"] is None:
        _field(work, "min_dcs")
        _field(work, "max_dcs")
    else:
        st.caption("Let the solver choose the number of DCs, and you can give it limits here.")

    def set_distance(distance: Value) -> None:
        share = None if distance is None else work.inputs.parameters["service_share"]
        work.enter(service_distance=distance, service_share=share)

    parameter_input(
        "service_distance", given["service_distance"], work.inputs.wording, set_distance
    )
    _field(
        work, "service_share", disabled=given["service_distance"] is given["service_share"] is None
    )
    pin_button(work, "sidebar")


def _labels(work: WorkInProgress) -> None:
    def set_period(period: Value) -> None:
        work.edit(work.inputs.with_period(None if period is None else str(period)))

    _field(work, "currency")
    _field(work, "unit")
    parameter_input("period", work.inputs.parameters["period"], work.inputs.wording, set_period)
    st.caption("These say what your figures mean. No demand or cost is converted.")


def _field(work: WorkInProgress, key: str, **options: Any) -> None:
    entered = work.inputs
    parameter_input(key, entered[key], entered.wording, partial(work.set_parameter, key), **options)
    _field_notes(work, key)


def _field_notes(work: WorkInProgress, key: str) -> None:
    """Note under a field that rows override it, or that it is a placeholder."""
    if own := work.inputs.own_values(key):
        rows = (counted(count, table.removesuffix("s")) for table, count in own.items())
        st.caption(f"Own values win at {' and '.join(rows)}.")
    placeholder_mark(work, key)


def _service_level(work: WorkInProgress) -> None:
    factor = float(work.inputs.parameters["safety_factor"] or 0)

    def commit(level: float) -> None:
        work.set_parameter("safety_factor", round(safety_factor_for(level), 6))

    level = min(round(service_level_of(factor), 2 if factor < 2.3 else 4), _HIGHEST_LEVEL)
    inputs.number(
        "Service level (%)" if work.inputs.wording.period else "Service level α (%)",
        50.0,
        _HIGHEST_LEVEL,
        step=0.5,
        format="%g",
        help=f"Chance of no stock-out in a lead time. It sets the safety factor z = {factor:.2f}.",
        binding=Binding("input_service_level", level, commit),
    )
