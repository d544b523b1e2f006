"""The sidebar's layout, and the inputs that need no module of their own."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from lrp_core.io.datasets import DATA_SETS
from lrp_core.model.inputs.declaration import Group, Value
from lrp_core.model.inputs.parameters import (
    keys_in,
    keys_on,
)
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

_HIGHEST_LEVEL = 99.9999


def scenario_form() -> WorkInProgress:
    """Draw the sidebar, and return the work that it edits."""
    work = current_work()
    with st.sidebar:
        _data_set(work)
        for key in keys_in(Group.MAIN):
            if key != "safety_factor":  # it is entered as a service level
                _field(work, key)
        shown = _business_inputs(work) if work.inputs.wording.period else _paper_inputs(work)
        _service_level(work)
        yield_inputs(work)
        sections: dict[str, Callable[[WorkInProgress], None]] = {
            Group.RISKS.value: _risks,
            Group.COSTS.value: partial(_other_inputs, shown=shown),
            Group.RULES.value: _rules,
            Group.LABELS.value: _labels,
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
        st.caption(f"The margin lost, under {Group.COSTS.value}, counts in its place.")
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
    listed = bool(work.inputs.suppliers)
    for key in keys_in(Group.RISKS):
        if key == "inbound_factor" and not listed:  # only a listed supplier has a haul
            supplier_table_button(work)
        elif not (listed and key in keys_on("supplier")):  # else it stands with each of them
            _field(work, key)


def _other_inputs(work: WorkInProgress, shown: tuple[str, ...]) -> None:
    for key in keys_in(Group.COSTS):
        if key not in shown:
            _field(work, key)


def _sites(work: WorkInProgress) -> None:
    forced_site_inputs(work)
    site_table_button(work, "sites")


def _rules(work: WorkInProgress) -> None:
    given = work.inputs.parameters

    def set_distance(distance: Value) -> None:
        share = None if distance is None else work.inputs.parameters["service_share"]
        work.enter(service_distance=distance, service_share=share)

    for key in keys_in(Group.RULES):
        if key in ("min_dcs", "max_dcs") and given["dc_count"] is not None:
            if key == "min_dcs":
                st.caption(
                    "Let the solver choose the number of DCs, and you can give it limits here."
                )
        elif key == "service_distance":
            parameter_input(key, given[key], work.inputs.wording, set_distance)
        elif key == "service_share":
            _field(work, key, disabled=given["service_distance"] is given[key] is None)
        else:
            _field(work, key)
    pin_button(work, "sidebar")


def _labels(work: WorkInProgress) -> None:
    def set_period(period: Value) -> None:
        work.edit(work.inputs.with_period(None if period is None else str(period)))

    for key in keys_in(Group.LABELS):
        if key == "period":
            parameter_input(key, work.inputs[key], work.inputs.wording, set_period)
        else:
            _field(work, key)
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
