"""The field for each parameter in the sidebar and on the Assumptions page."""

from functools import partial
from typing import Any

import streamlit as st

from lrp_core.entered.inputs import Inputs
from lrp_core.model.inputs.declaration import Group, Value
from lrp_core.model.inputs.parameters import keys_in, keys_on
from lrp_core.model.terms.freight import charges_by_shipment
from lrp_core.model.terms.stock import safety_factor_for, service_level_of
from lrp_ui.sidebar.products import enter_holding
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.business import holding_inputs, margin_input
from lrp_ui.widgets.caveats import own_values_note, placeholder_mark
from lrp_ui.widgets.fields import BY_PRODUCT, parameter_input, unused_field
from lrp_ui.widgets.inputs import Binding

LABELS_ONLY = "These say what your figures mean. No demand or cost is converted."
_HIGHEST_LEVEL = 99.9999


def keys_with_fields(entered: Inputs, group: Group) -> list[str]:
    """Return the parameters of a group that these inputs have a use for."""
    # A listed supplier has its own fields, and only a listed one has a haul.
    hidden = [*keys_on("supplier")] if entered.suppliers else ["inbound_factor"]
    if entered.wording.period and entered["lost_sale_cost"] is None:
        hidden.append("lost_sale_cost")
    hidden += [] if entered.suppliers else ["inbound_emission_rate"]
    hidden += ["freight_bill"] if entered.data.ledger and entered["freight_bill"] is None else []
    return [key for key in keys_in(group) if key not in hidden or key in inputs.unfinished()]


def field(work: WorkInProgress, key: str) -> None:
    """Draw a parameter's field, in a business's terms if a period is set."""
    entered = work.inputs
    with inputs.keeping_blockers(key):
        if entered.is_left_to_products(key):
            unused_field(key, entered.wording, BY_PRODUCT)
        elif key == "safety_factor":
            _service_level(work)
        elif key == "lost_margin" and entered.wording.period:
            margin_input(entered, work.enter)
        elif key == "holding_cost" and entered.wording.period:
            holding_inputs(entered, partial(enter_holding, work))
        else:
            commit = partial(_enter, work, key)
            parameter_input(key, entered[key], entered.wording, commit, **_waiting(entered, key))


def _freight_note(work: WorkInProgress) -> None:
    """Say what is charged besides the rate, and whether that is fitted."""
    scenario = work.inputs.preview
    others = {
        "charges per shipment": charges_by_shipment(scenario),
        "crossings": scenario.crossings,
        "quotes": scenario.rates is not None,
    }
    said = ["Fitted."] if scenario.is_fitted("transport_weight") else []
    if named := [name for name in others if others[name]]:
        said.append(f"Also counted: {', '.join(named)}.")
    if said:
        st.caption(" ".join(said))


def field_with_notes(work: WorkInProgress, key: str) -> None:
    """Draw a field, with a note if rows have their own value or it is a placeholder."""
    field(work, key)
    if note := own_values_note(work.inputs, key):
        st.caption(note)
    placeholder_mark(work, key)
    if key == "transport_weight":
        _freight_note(work)


def _enter(work: WorkInProgress, key: str, value: Value) -> None:
    if key == "period":
        work.edit(work.inputs.with_period(None if value is None else str(value)))
    elif key == "service_distance" and value is None:
        work.enter(service_distance=None, service_share=None)
    else:
        work.set_parameter(key, value)


def _waiting(entered: Inputs, key: str) -> dict[str, Any]:
    """Return the options of an empty field that has no use until another is changed."""
    reason = ""
    if key in ("min_dcs", "max_dcs") and entered["dc_count"] is not None:
        reason = "the number of DCs is fixed"
    elif key == "service_share" and entered["service_distance"] is None:
        reason = "needs a service distance"
    return {"disabled": True, "placeholder": reason} if reason and entered[key] is None else {}


def _service_level(work: WorkInProgress) -> None:
    factor = float(work.inputs.parameters["safety_factor"] or 0)

    def commit(level: float) -> None:
        own = work.inputs.unentered("safety_factor")
        chosen = own if level == _level_of(own) else round(safety_factor_for(level), 6)
        work.set_parameter("safety_factor", chosen)

    inputs.number(
        "Service level (%)" if work.inputs.wording.period else "Service level α (%)",
        50.0,
        _HIGHEST_LEVEL,
        step=0.5,
        format="%g",
        help=f"Chance of no stock-out in a lead time. It sets the safety factor z = {factor:.2f}.",
        binding=Binding("input_service_level", _level_of(factor), commit),
    )


def _level_of(factor: float) -> float:
    return min(round(service_level_of(factor), 2 if factor < 2.3 else 4), _HIGHEST_LEVEL)
