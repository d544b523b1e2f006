"""The Design page's map, with the controls for a place that was clicked."""

from collections.abc import Callable

import streamlit as st

from lrp_core.analysis.compare import network_change
from lrp_core.analysis.today import TODAY
from lrp_core.figures import maps
from lrp_core.figures.deliveries import streams_in_view
from lrp_core.figures.style import Figure
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.parameters import PRODUCTS
from lrp_core.model.result import Result
from lrp_core.reports.breakdown import PROPOSED
from lrp_ui.design.picking import backups_text, picked
from lrp_ui.state.session import session_cache
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import display
from lrp_ui.widgets.overview import NO_MAP
from lrp_ui.widgets.product_choice import chosen_product

CHANGES = "Changes"
MAP_VIEWS = (TODAY, PROPOSED, CHANGES)
Size = tuple[int, int]  # the height, and the usual width


def data_map(work: WorkInProgress, size: Size) -> None:
    """Show the customers and the sites, with today's DCs if there are any."""
    entered, base = work.inputs, work.inputs.preview
    dcs, product = list(entered.today.dcs), chosen_product(base)
    shown = (entered.data, base.status.tobytes(), base.demand.tobytes(), base.pins.tobytes())
    _show(
        work,
        (*shown, base.effective_suppliers.to_rows(), base.sites.fact(PRODUCTS), dcs, size, product),
        lambda: (
            maps.chosen_sites_map(base, dcs, *size, product)
            if dcs
            else maps.scenario_map(base, *size, product)
        ),
        "Map of the customers and sites",
    )


def design_map(
    work: WorkInProgress,
    evaluation: Evaluation,
    size: Size,
    before: Evaluation | None = None,
    legend: bool = True,
    playing: bool = False,
) -> None:
    """Show a design, marking what has changed from `before`."""
    product = chosen_product(evaluation.scenario)

    def build() -> Figure:
        figure = maps.design_map(evaluation, *size, before=before, product=product)
        return figure | {"layout": figure["layout"] | {"showlegend": legend}}

    shown = (evaluation.scenario, evaluation.design, before, size, product)
    _show(work, shown, build, "Map of the DCs and their customers", evaluation, playing)


def compared_map(
    work: WorkInProgress, today: Result, proposal: Result, view: str, size: Size
) -> None:
    """Show today's network, the proposal or the changes. A DC has one colour in the first two."""
    both, product = (today.evaluation, proposal.evaluation), chosen_product(proposal.scenario)
    if view == CHANGES:
        alt = "Map of the DCs opened and closed, and the customers moved"
        _show(
            work,
            (*both, view, size, product),
            lambda: _change_map(today, proposal, size, product),
            alt,
        )
        return
    design = both[view == PROPOSED]
    alt = "Map of the DCs and their customers"
    _show(
        work,
        (*both, view, size, product),
        lambda: maps.design_map(design, *size, both[::-1], product=product),
        alt,
        design,
    )


def _change_map(today: Result, proposal: Result, size: Size, product: str | None) -> Figure:
    if product is None:
        return maps.change_map(network_change(today, proposal), *size)
    change = network_change(today.of_product(product), proposal.of_product(product))
    figure, ids = maps.change_map(change, *size), change.after.scenario.customers.ids
    # A click must name a customer by its place among all of them, not among this product's.
    rows = [*proposal.scenario.customer_positions(ids), -1]
    for trace in (each for each in figure["data"] if "customdata" in each):
        trace["customdata"] = [[site, rows[customer]] for site, customer in trace["customdata"]]
    return figure


def _show(
    work: WorkInProgress,
    shown: object,
    build: Callable[[], Figure],
    alt: str,
    design: Evaluation | None = None,
    playing: bool = False,
) -> None:
    """Show a map, which is built only if what is `shown` has changed, since that can be slow."""
    base, state = work.inputs.preview, session_cache()
    if not base.located:
        st.info(NO_MAP, icon=":material/location_off:")
        return
    if state.get("mapped") != shown:
        state |= {"mapped": shown, "map_figure": build()}
    figure = state["map_figure"]
    if playing:
        display.map_chart(figure, "map", alt, steady=True)
        return

    def pick() -> None:
        state["picked"] = (base.sites.ids, *display.clicked("map"))

    ids, site, customer = state.get("picked", (None, None, None))
    site, customer = (site, customer) if ids is base.sites.ids else (None, None)
    stream = None if design is None or customer is None else _backed_up(design, customer)
    if design is not None and stream is not None:
        figure = maps.with_backups(figure, design, stream)
    display.map_chart(figure, "map", alt, steady=True, on_select=pick, selection_mode="points")
    picked(
        work,
        site,
        customer,
        "" if design is None or stream is None else backups_text(design, stream),
    )


def _backed_up(design: Evaluation, customer: int) -> int | None:
    """Return the customer's largest served stream on show, if DCs can fail."""
    scenario = design.scenario
    if not scenario.failing:
        return None
    streams = streams_in_view(scenario, chosen_product(scenario))
    own = streams[(scenario.stream_customers[streams] == customer) & design.design.served[streams]]
    return int(own[scenario.demand[own].argmax()]) if len(own) else None
