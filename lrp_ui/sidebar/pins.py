"""Pinning customers to the sites that must serve them."""

from collections.abc import Mapping

import streamlit as st

from lrp_core.entered.cells import EMPTY
from lrp_core.entered.site_links import SiteLink, link_text, links_of
from lrp_core.model.inputs.parameters import SERVED_BY
from lrp_ui.sidebar.customer_sites import dialog_width, site_table
from lrp_ui.state.work import WorkInProgress

_BY_PRODUCT = " A pin binds the products that its site can hold, and a product's own cell wins."


def set_pins(work: WorkInProgress, pins: Mapping[str, SiteLink]) -> None:
    """Pin these customers, or free those whose site is empty."""
    work.edit(work.inputs.with_pins(pins))


def pin_button(work: WorkInProgress, place: str) -> None:
    """Draw the button that opens the table of pins."""
    count = len(links_of(work.inputs.customers, SERVED_BY))
    label = f"Pinned customers ({count:,})" if count else "Pin customers to DCs"
    if st.button(label, icon=":material/keep:", key=f"pins_{place}"):
        st.dialog("Pin customers to DCs", width=dialog_width(work.inputs))(_pin_table)(work)


def _pin_table(work: WorkInProgress) -> None:
    base, result, pins = work.inputs.data, work.result, links_of(work.inputs.customers, SERVED_BY)
    names = dict(zip(base.sites.ids, base.sites.plain_titles, strict=True))
    st.caption(
        "A pinned customer is served from that site, which is then open. Empty the cell to free "
        "it. You can also click a customer on the Design map."
        + (_BY_PRODUCT if base.has_several_products else "")
    )
    shown = {"Customer": list(base.customers.plain_titles)}
    if result is not None:
        now = result.assignments
        shown["DC in this design"] = [_dcs_text(now.get(id_), names) for id_ in base.customers.ids]
    chosen = site_table(
        work.inputs, shown, pins, names, "Pinned to", placeholder="free", height=360
    )
    with st.container(horizontal=True):
        if st.button("Apply", type="primary"):
            changed = (id_ for id_ in base.customers.ids if chosen.get(id_) != pins.get(id_))
            set_pins(work, {id_: chosen.get(id_, EMPTY) for id_ in changed})
            st.rerun()
        if st.button("Free all", disabled=not pins):
            set_pins(work, dict.fromkeys(pins, EMPTY))
            st.rerun()


def _dcs_text(link: SiteLink, names: Mapping[str, str]) -> str:
    if isinstance(link, dict) and len(set(link.values())) == 1:
        link = next(iter(link.values()))
    dropped = "dropped" if isinstance(link, dict) else ""
    return link_text(link, lambda site: names.get(site or "", dropped))
