"""The inputs of a plan: its years, the growth of demand, and when each site may change."""

from functools import partial

import streamlit as st

from lrp_core.entered.growth import own_growth_text, own_years_text
from lrp_core.entered.inputs import Inputs
from lrp_core.model.inputs.parameters import DISCOUNTING_KEYS, EARLIEST_YEAR, GROWTH
from lrp_ui.sidebar.growth_tables import growth_table_buttons, year_table_button
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets.fields import parameter_input, unused_field
from lrp_ui.widgets.messages import plain

_PLACE = "years"  # the sidebar may draw the horizon on the same page
_FIELD_WIDTH = 200


def growth_inputs(work: WorkInProgress) -> None:
    """Draw all inputs of a plan side by side, or below each other where there is no room."""
    entered = work.inputs
    with st.container(gap="xsmall"):
        with st.container(horizontal=True):
            for key in (*DISCOUNTING_KEYS, GROWTH, EARLIEST_YEAR):
                with st.container(width=_FIELD_WIDTH):
                    _field(work, key)
        with st.container(horizontal=True):
            growth_table_buttons(work)
            year_table_button(work)
        if note := f"{own_growth_text(entered)} {own_years_text(entered)}".strip():
            st.caption(plain(note))


def _field(work: WorkInProgress, key: str) -> None:
    entered = work.inputs
    if not entered.inherits(key):
        unused_field(key, entered.wording, "each has its own", _PLACE)
        return
    commit = partial(work.set_parameter, key)
    parameter_input(key, entered[key], entered.wording, commit, _PLACE, label=_label(entered, key))


def _label(entered: Inputs, key: str) -> str | None:
    """Return a label that says so if the common value is only for the rows without their own."""
    if not entered.own_values(key):
        return None
    return "Other growth (% a year)" if key == GROWTH else "Earliest year, other sites"
