"""The order of the inputs, and those that need no module of their own."""

from functools import partial
from statistics import NormalDist

import streamlit as st

from lrp_core.io.datasets import DATA_SETS
from lrp_core.model.parameters import FIELDS, PARAMETERS, YIELD_KEYS
from lrp_core.model.wording import clipped, counted
from lrp_ui.sidebar.search import solver_inputs
from lrp_ui.sidebar.sites import forced_site_inputs, site_table_button
from lrp_ui.sidebar.yields import yield_inputs
from lrp_ui.state.desk import Desk
from lrp_ui.state.draft import OWN
from lrp_ui.state.session import current_desk
from lrp_ui.widgets import inputs
from lrp_ui.widgets.fields import parameter_input
from lrp_ui.widgets.inputs import Owner
from lrp_ui.widgets.work import afresh_button, lifetime_caption

_MAIN = ("dc_count", "transport_weight", "inventory_weight", "lost_sale_cost")
_FOLDED = [key for key in PARAMETERS if key not in (*_MAIN, *YIELD_KEYS, "safety_factor")]
_HIGHEST_LEVEL = 99.9999


def scenario_form() -> Desk:
    desk = current_desk()
    with st.sidebar:
        _data_set(desk)
        for key in _MAIN:
            _field(desk, key)
        _service_level(desk)
        yield_inputs(desk)
        with st.expander("Other costs and limits"):
            for key in _FOLDED:
                _field(desk, key)
        with st.expander("Sites"):
            forced_site_inputs(desk)
            site_table_button(desk, "sites")
        with st.expander("Method and GA settings"):
            solver_inputs(desk)
        with st.container(horizontal=True):
            st.button("Reset inputs", icon=":material/undo:", type="tertiary", on_click=desk.reset)
            afresh_button()
        lifetime_caption()
    return desk


def _data_set(desk: Desk) -> None:
    labels = {name: about.label for name, about in DATA_SETS.items()}
    if OWN in desk.benches:
        labels[OWN] = f"Your data: {clipped(desk.benches[OWN].draft.base.name or 'unnamed', 26)}"
    inputs.select(
        "Data set",
        list(labels),
        format_func=labels.__getitem__,
        help="Every city is a customer and a candidate site. Bring your own on the Data page.",
        owner=Owner("input_data_set", desk.data_set, desk.choose),
    )


def _field(desk: Desk, key: str) -> None:
    draft = desk.draft
    parameter_input(key, draft.parameters[key], draft.unit, partial(desk.set_parameter, key))
    if own := draft.base.overrides(key):
        st.caption(f"Own values win at {counted(own, str(FIELDS[key].per))}.")


def _service_level(desk: Desk) -> None:
    factor, normal = float(desk.draft.parameters["safety_factor"] or 0), NormalDist()

    def commit(level: float) -> None:
        desk.set_parameter("safety_factor", round(normal.inv_cdf(level / 100), 6))

    level = min(round(100 * normal.cdf(factor), 2 if factor < 2.3 else 4), _HIGHEST_LEVEL)
    inputs.number(
        "Service level α (%)",
        50.0,
        _HIGHEST_LEVEL,
        step=0.5,
        format="%g",
        help=f"Chance of no stock-out in a lead time. It sets the safety factor z = {factor:.2f}.",
        owner=Owner("input_service_level", level, commit),
    )
