"""The inputs that price shortages on the Risk page, and the design that they lead to."""

from typing import Any

import numpy as np
import streamlit as st

from lrp_core.analysis.shortages import inversion_warning
from lrp_core.entered.cells import EMPTY
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.result import Result
from lrp_core.model.shortage_warnings import NO_PRICE, shortage_warnings
from lrp_core.model.terms.shortages import pair_price
from lrp_core.model.warnings import result_warnings
from lrp_core.wording.numbers import counted
from lrp_ui.sidebar.suppliers import shown_supplier, supplier_choice
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import caveats
from lrp_ui.widgets.fields import parameter_input
from lrp_ui.widgets.messages import plain, with_labels
from lrp_ui.widgets.running import design_to_study
from lrp_ui.widgets.shortage_price import trial_button

_PLACE = "risk"
_ASK = "Enter above what a unit short costs you, to compare the ways to meet them."
# Of the common value, and of a supplier's own.
_LABELS = {
    "shortage_cost": ("A unit short", "A unit short from it"),
    "surge": ("Extra orders", "Its extra orders"),
    "standby_cost": ("Standby extra", "Its standby extra"),
}


def supplier_and_prices(work: WorkInProgress) -> int:
    """Draw the inputs that price shortages, and the choice of supplier. Return its position."""
    suppliers = work.inputs.suppliers
    with st.container(horizontal=True, key="risk_inputs"):
        id_ = shown_supplier(suppliers).value if suppliers else ""
        # A standby source stands in for one supplier. The others belong to the goods and the DCs.
        own = {"standby_cost", *_own_values(work, id_)} if suppliers else set()
        for key in [key for key in _LABELS if key not in own]:
            _field(work, key)
        if suppliers:
            supplier_choice(suppliers, "Supplier", f"{_PLACE}_supplier", width=250)
        for key in [key for key in _LABELS if key in own]:
            _field(work, key, id_)
    return suppliers.index[id_] if suppliers else 0


def _own_values(work: WorkInProgress, id_: str) -> dict[str, Any]:
    suppliers = work.inputs.suppliers
    return suppliers.to_rows()[suppliers.index[id_]] if suppliers and id_ else {}


def _field(work: WorkInProgress, key: str, id_: str = "") -> None:
    """Draw the field for a supplier's own value or, without an id, for the common one."""
    wording, own, common = work.inputs.wording, _own_values(work, id_), work.inputs[key]
    sites = work.inputs.own_values(key).get("sites")

    def enter(value: Value) -> None:
        # A null of its own would overrule a common value that is given later.
        inherits = id_ and value is None and common is None and not sites
        work.set_parameter(f"{id_}.{key}" if id_ else key, EMPTY if inherits else value)

    label = _LABELS[key][bool(id_)]
    with st.container(width=230, gap="xsmall"):
        parameter_input(
            key,
            own.get(key, common),
            wording,
            enter,
            f"{_PLACE}_{id_}",
            label=wording.heading(label, wording.unit_of(key)),
        )
        if sites and key not in own:
            st.caption(f"Not used for {counted(sites, 'site')} with separate figures.")


def studied_design(work: WorkInProgress) -> Result | None:
    """Return the design whose shortages are shown, after saying what its figures rest on."""
    scenario = work.inputs.scenario
    if (result := design_to_study("risk")) is None:
        return None
    warnings = [
        *result_warnings(result),
        *shortage_warnings(scenario),
        inversion_warning(result.evaluation),
    ]
    for warning in filter(None, warnings):
        st.warning(plain(with_labels(warning, scenario.wording)), icon=":material/warning:")
    if scenario.has_shortages and np.isinf(pair_price(scenario)).all():
        with st.container(horizontal=True, vertical_alignment="center", key="warning_no_price"):
            st.markdown(f"{NO_PRICE} {_ASK}", width="stretch")
            trial_button(work, _PLACE)
    caveats.placeholders([result.scenario])
    return result
