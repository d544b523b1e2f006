"""The controls for a site or customer that was clicked on the map."""

import numpy as np
import streamlit as st

from lrp_core.entered.cells import EMPTY, cells_of
from lrp_core.model.customers import backups_of
from lrp_core.model.evaluator import Evaluation
from lrp_core.wording.numbers import listed
from lrp_ui.sidebar.pins import pins_of, set_pins
from lrp_ui.sidebar.sites import force
from lrp_ui.state.session import session_cache
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import Binding
from lrp_ui.widgets.messages import plain


def picked(work: WorkInProgress, site: int | None, customer: int | None, backups: str) -> None:
    """Offer to force the clicked site open or closed, or to pin the clicked customer."""
    if site is None and customer is None:
        return
    bar = st.container(key="picked", gap="xsmall")
    if backups:
        bar.markdown(plain(backups), width="content")
    with bar.container(horizontal=True, vertical_alignment="center", gap="xsmall", width="content"):
        if site is not None:
            _force_buttons(work, site)
        if customer is not None and customer < len(work.inputs.data.customers):
            _pin_choice(work, customer, named=site is None)
        st.button("Cancel", type="tertiary", on_click=session_cache().pop, args=("picked", None))


def backups_text(evaluation: Evaluation, stream: int) -> str:
    """Return the DCs that take over a customer's product, in words."""
    scenario = evaluation.scenario
    names = [scenario.sites.plain_titles[site] for site in backups_of(evaluation, stream)]
    then = (
        f"{listed(names, 3)}, in that order"
        if names[1:]
        else "".join(names) or "none, so it is served at the emergency cost"
    )
    name = scenario.customers.plain_titles[scenario.stream_customers[stream]]
    if scenario.products and scenario.has_several_products:
        name += f" for {scenario.products.plain_titles[scenario.stream_products[stream]]}"
    return f"Backups of {name}: {then}."


def _force_buttons(work: WorkInProgress, site: int) -> None:
    base = work.inputs.data
    now = cells_of(work.inputs.sites, "status").get(base.sites.ids[site], EMPTY)
    st.markdown(f"**{plain(base.sites.plain_titles[site])}**", width="content")
    for label, status in (
        ("Force open", "open"),
        ("Force closed", "closed"),
        ("Leave to the solver", EMPTY),
    ):
        if st.button(label, disabled=status == now):
            force(work, {base.sites.ids[site]: status})
            session_cache().pop("picked")
            st.rerun()


def _pin_choice(work: WorkInProgress, customer: int, named: bool) -> None:
    base = work.inputs.data
    id_, now = base.customers.ids[customer], pins_of(work).get(base.customers.ids[customer], EMPTY)
    if named:
        st.markdown(f"**{plain(base.customers.plain_titles[customer])}**", width="content")
    everywhere = np.arange(len(base.sites))
    nearest = np.argsort(base.distances(np.full(len(everywhere), customer), everywhere))
    names = {EMPTY: "Not pinned"} | {
        base.sites.ids[s]: f"Pin to {base.sites.plain_titles[s]}" for s in nearest
    }

    def pin(site: str) -> None:
        set_pins(work, {id_: site})
        session_cache()["pinned"] = True

    inputs.select(
        "Pin to",
        list(names),
        format_func=names.__getitem__,
        label_visibility="collapsed",
        width=230,
        binding=Binding("picked_pin", now, pin),
    )
    if session_cache().pop(
        "pinned", False
    ):  # the whole page must show that the inputs have changed
        session_cache().pop("picked")
        st.rerun()
