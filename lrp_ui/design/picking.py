"""The controls for a site or customer that was clicked on the map."""

import numpy as np
import streamlit as st

from lrp_core.entered.cells import EMPTY, cells_of
from lrp_core.entered.site_links import SiteLink, bought_by, links_of
from lrp_core.model.customers import backups_of
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.parameters import SERVED_BY
from lrp_core.model.scenario import Scenario
from lrp_core.model.terms.products import keeps_together
from lrp_core.reports.stocking_text import product_title
from lrp_core.wording.numbers import listed
from lrp_ui.sidebar.pins import set_pins
from lrp_ui.sidebar.sites import force
from lrp_ui.state.session import session_cache
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import Binding
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.product_choice import chosen_product

_BY_PRODUCT = "\0"  # stands for the pins of single products; no site has this id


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
    base = work.inputs.preview
    id_, product = base.customers.ids[customer], chosen_product(base)
    bought = bought_by(base.customers, id_)
    product = product if product in bought and not keeps_together(base) else None
    link = links_of(work.inputs.customers, SERVED_BY).get(id_) or EMPTY
    if named:
        st.markdown(f"**{plain(base.customers.plain_titles[customer])}**", width="content")
    names = {EMPTY: "Not pinned"} | _pin_options(base, customer, product)
    own = link if isinstance(link, dict) else dict.fromkeys(bought, link)
    now = own.get(product, EMPTY) if product else _BY_PRODUCT if own is link else str(link)
    if now not in names:
        names[now] = "Pinned by product" if now == _BY_PRODUCT else "Pinned to a site without it"

    def pin(site: str) -> None:
        new: SiteLink = site
        if product is not None:
            new = {each: dc for each, dc in (own | {product: site}).items() if dc} or EMPTY
        set_pins(work, {id_: new})
        session_cache()["pinned"] = True

    inputs.select(
        "Pin to",
        list(names),
        format_func=names.__getitem__,
        label_visibility="collapsed",
        width=320 if base.has_several_products else 230,
        binding=Binding("picked_pin", now, pin),
    )
    if session_cache().pop(
        "pinned", False
    ):  # the whole page must show that the inputs have changed
        session_cache().pop("picked")
        st.rerun()


def _pin_options(scenario: Scenario, customer: int, product: str | None) -> dict[str, str]:
    """Return the sites that a customer, or one of its products, can be pinned to, nearest first."""
    streams = np.flatnonzero(scenario.stream_customers == customer)
    if not len(streams):
        return {}
    everywhere, ids = (
        np.arange(len(scenario.sites)),
        scenario.products.ids if scenario.products else ("",),
    )
    nearest = np.argsort(scenario.distances(np.full(len(everywhere), streams[0]), everywhere))
    wanted = [at for at in scenario.stream_products[streams] if product in (None, ids[at])]
    what = "" if product is None else f" {product_title(scenario, product)}"
    options = {}
    for site in nearest:
        lacking = [
            product_title(scenario, ids[at]) for at in wanted if not scenario.can_hold[at, site]
        ]
        if not lacking or (len(lacking) < len(wanted) and not keeps_together(scenario)):
            but = f", except {listed(lacking, 2)}" if lacking else ""
            options[scenario.sites.ids[site]] = (
                f"Pin{what} to {scenario.sites.plain_titles[site]}{but}"
            )
    return options
