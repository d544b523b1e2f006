"""Pinning customers to the sites that must serve them."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from lrp_core.entered.cells import EMPTY
from lrp_core.entered.keys import CUSTOMERS
from lrp_core.model.inputs.parameters import SERVED_BY
from lrp_ui.state.work import WorkInProgress


def pins_of(work: WorkInProgress) -> Mapping[str, str]:
    """Return the site that each pinned customer is pinned to, by their ids."""
    return work.inputs.customers.fact(SERVED_BY)


def set_pins(work: WorkInProgress, pins: Mapping[str, str]) -> None:
    """Pin these customers, or free those whose site is empty."""
    work.edit(work.inputs.with_cells(CUSTOMERS, SERVED_BY, pins))


def pin_button(work: WorkInProgress, place: str) -> None:
    """Draw the button that opens the table of pins."""
    count = len(pins_of(work))
    label = f"Pinned customers ({count:,})" if count else "Pin customers to DCs"
    if st.button(label, icon=":material/keep:", key=f"pins_{place}"):
        _pin_table(work)


@st.dialog("Pin customers to DCs", width="medium")
def _pin_table(work: WorkInProgress) -> None:
    base, result, pins = work.inputs.data, work.result, pins_of(work)
    names = dict(zip(base.sites.ids, base.sites.plain_titles, strict=True))
    st.caption(
        "A pinned customer is served from that site, which is then open. Empty the cell to free "
        "it. You can also click a customer on the Design map."
    )
    table = pd.DataFrame({"Customer": base.customers.plain_titles})
    if result is not None:
        now = result.assignments
        table["DC in this design"] = [
            names.get(now.get(id_) or "", "") for id_ in base.customers.ids
        ]
    table["Pinned to"] = pd.Series([pins.get(id_) for id_ in base.customers.ids], dtype="string")
    choice = st.column_config.SelectboxColumn(
        options=list(names), format_func=lambda site: names[str(site)]
    )
    edited = st.data_editor(
        table,
        column_config={"Pinned to": choice},
        disabled=list(table)[:-1],
        hide_index=True,
        placeholder="free",
        height=360,
    )
    with st.container(horizontal=True):
        if st.button("Apply", type="primary"):
            set_pins(
                work, dict(zip(base.customers.ids, edited["Pinned to"].fillna(EMPTY), strict=True))
            )
            st.rerun()
        if st.button("Free all", disabled=not pins):
            set_pins(work, dict.fromkeys(pins, EMPTY))
            st.rerun()
