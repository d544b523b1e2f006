"""The Design page's map, with the controls for a place that was clicked."""

from collections.abc import Callable

import streamlit as st

from lrp_core.analysis.compare import network_change
from lrp_core.analysis.today import TODAY
from lrp_core.figures import maps
from lrp_core.figures.style import Figure
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.result import Result
from lrp_core.reports.breakdown import PROPOSED
from lrp_ui.design.picking import picked
from lrp_ui.state.session import session_cache
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import display
from lrp_ui.widgets.overview import NO_MAP

CHANGES = "Changes"
MAP_VIEWS = (TODAY, PROPOSED, CHANGES)
Size = tuple[int, int]  # the height, and the usual width


def data_map(work: WorkInProgress, size: Size) -> None:
    """Show the customers and the sites, with today's DCs if there are any."""
    entered, base = work.inputs, work.inputs.preview
    dcs = list(entered.today.dcs)
    shown = (entered.data, base.status.tobytes(), base.demand.tobytes(), base.pins.tobytes())
    _show(
        work,
        (*shown, base.effective_suppliers.to_rows(), dcs, size),
        lambda: maps.chosen_sites_map(base, dcs, *size) if dcs else maps.scenario_map(base, *size),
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

    def build() -> Figure:
        figure = maps.design_map(evaluation, *size, before=before)
        return figure | {"layout": figure["layout"] | {"showlegend": legend}}

    shown = (evaluation.scenario, evaluation.design, before, size)
    _show(work, shown, build, "Map of the DCs and their customers", evaluation, playing)


def compared_map(
    work: WorkInProgress, today: Result, proposal: Result, view: str, size: Size
) -> None:
    """Show today's network, the proposal or the changes. A DC has one colour in the first two."""
    both = today.evaluation, proposal.evaluation
    if view == CHANGES:
        alt = "Map of the DCs opened and closed, and the customers moved"
        _show(
            work,
            (*both, view, size),
            lambda: maps.change_map(network_change(today, proposal), *size),
            alt,
        )
        return
    design = both[view == PROPOSED]
    alt = "Map of the DCs and their customers"
    _show(
        work, (*both, view, size), lambda: maps.design_map(design, *size, both[::-1]), alt, design
    )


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
    failing = design if design and customer is not None and _has_backups(design, customer) else None
    if failing and customer is not None:
        figure = maps.with_backups(figure, failing, customer)
    display.map_chart(figure, "map", alt, steady=True, on_select=pick, selection_mode="points")
    picked(work, site, customer, failing)


def _has_backups(design: Evaluation, customer: int) -> bool:
    return design.scenario.failing and bool(design.design.served[customer : customer + 1].any())
