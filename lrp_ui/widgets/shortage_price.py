"""Asking for the cost of a unit short."""

from functools import partial

import streamlit as st

from lrp_core.analysis.trial_values import trial_shortage_cost
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets.fields import BY_PRODUCT, parameter_input, unused_field
from lrp_ui.widgets.messages import plain

_KEY = "shortage_cost"


def shortage_cost_field(work: WorkInProgress, place: str) -> None:
    """Draw the field for the common value, to stand in a row beside the reason for it."""
    entered, commit = work.inputs, partial(work.set_parameter, _KEY)
    if entered.is_left_to_products(_KEY):
        unused_field(_KEY, entered.wording, BY_PRODUCT, place, width=260)
        return
    options = {"placeholder": "such as its margin", "switch": False, "width": 260}
    parameter_input(_KEY, entered[_KEY], entered.wording, commit, place, **options)


def trial_button(work: WorkInProgress, place: str) -> None:
    """Draw the button that takes the cost of a dropped unit, if there is one."""
    entered = work.inputs
    is_open = entered[_KEY] is None and not entered.is_left_to_products(_KEY)
    if is_open and (trial := trial_shortage_cost(entered.preview)):
        st.button(
            plain(f"Try {entered.wording.money(trial)}"),
            key=f"{place}_trial_shortage_cost",
            help="That is what a unit of a dropped customer costs.",
            on_click=work.set_parameter,
            args=(_KEY, trial),
        )
