"""The headline figures and the street map, for data with or without a result."""

from typing import Literal, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lrp_core.analysis.compare import comparable
from lrp_core.analysis.stocking import can_hold, dcs_in_view
from lrp_core.figures import maps
from lrp_core.figures.basemap import LEGEND_HEIGHT, WIDE_ASPECT
from lrp_core.figures.canvas import view_of
from lrp_core.model.business_case import BusinessCase
from lrp_core.model.distances import conversion
from lrp_core.model.evaluator import Evaluation
from lrp_core.model.inputs.wording import Wording
from lrp_core.model.result import OPTIMAL_GAP, Result
from lrp_core.model.scenario import Scenario
from lrp_core.reports.case_text import headlines
from lrp_core.wording.numbers import NOTHING, amount, percent, signed
from lrp_ui.widgets import display, inputs
from lrp_ui.widgets.fields import plain_label
from lrp_ui.widgets.inputs import remembered

NO_MAP = "There is no map, since the data has no coordinates."
_PAGE_WIDTH = 1020  # beside the sidebar, in a window of 1440 pixels
_MONEY = "money"
_TOTAL_HELP = "The running cost, and the one-off costs spread over the horizon."
_QUALITY_HELP = "A lower bound, computed with every run, proves how much any design must cost."


class _Figure(NamedTuple):
    """A headline figure, with how its change is shown."""

    value: float | None
    text: str
    unit: str  # of a difference
    better: Literal["normal", "inverse", "off"]  # higher, lower, or neither


def data_figures(data: Scenario, wording: Wording, product: str | None = None) -> None:
    """Show the numbers of customers and sites and the total demand, of one product or all."""
    shown = data if product is None else data.by_product[product]
    with _headline():
        st.metric("Customers", f"{len(shown.customers):,}", width="content")
        if product is not None:
            st.metric(
                "Sites that can hold it", f"{can_hold(data, product).sum():,}", width="content"
            )
        else:
            st.metric("Candidate sites", f"{len(data.sites):,}", width="content")
        if shown.has_several_products:
            st.metric("Products", f"{len(data.by_product):,}", width="content")
        label = f"Demand per {wording.period or 'period'}"
        st.metric(label, plain_label(wording.quantity(shown.demand.sum())), width="content")


def design_figures(now: Evaluation, quality: str, before: Evaluation | None = None) -> None:
    """Show a design's headline figures, each with its change from an earlier design.

    One product's part has no total cost, and so no quality.
    """
    earlier = _figures(before, now.scenario.unit) if before else {}
    if before and not comparable(before.scenario.wording, now.scenario.wording):
        del earlier[next(iter(earlier))]  # the cost
    with _headline():
        for label, (value, text, unit, better) in _figures(now, now.scenario.unit).items():
            was = earlier[label].value if label in earlier else None
            change = None if value is None or was is None else value - was
            nil = change is not None and abs(change) <= OPTIMAL_GAP * abs(was or 0)
            st.metric(
                label,
                plain_label(text),
                None if change is None else "no change" if nil else _signed(change, unit, now),
                delta_color="off" if nil else better,
                delta_arrow="off" if nil else "auto",
                help=_in_full(now) if unit == _MONEY else None,
                width="content",
            )
            if label == "Total cost":
                st.metric("Quality", quality, help=_QUALITY_HELP, width="content")


def case_figures(case: BusinessCase, quality: str) -> None:
    """Show the business case's figures, and then the total cost with its quality."""
    design = case.proposal
    with st.container(key="long_headline"), _headline():
        for label, value, note in headlines(case):
            tip = plain_label(f"{note[0].upper()}{note[1:]}.")
            st.metric(label, plain_label(value), help=tip, width="content")
        total = design.scenario.wording.round_cost(design.total_cost)
        st.metric("Total cost", plain_label(total), help=_TOTAL_HELP, width="content")
        st.metric("Quality", quality, help=_QUALITY_HELP, width="content")


def map_layout(scenario: Scenario, widest: float = 0.6) -> tuple[float, tuple[int, int]]:
    """Return the share of the page's width that suits a map of this data, and its size then."""
    aspect = view_of(scenario).aspect if scenario.located else 1.0
    share = widest if aspect >= WIDE_ASPECT else 0.5
    width = round(share * _PAGE_WIDTH)
    return share, (round(min(max(width / aspect + 2 * LEGEND_HEIGHT, 380), 430)), width)


def stretch_toggle() -> bool:
    """Draw the toggle that stretches the cost axis near the best cost, and return its state."""
    tip = "Makes the last small gains visible. Equal heights are then no longer equal costs."
    return inputs.toggle("Stretch near the best", binding=remembered("stretched", False), help=tip)


def street_map(
    scenario: Scenario, result: Result | None = None, product: str | None = None
) -> None:
    """Draw the toggle that loads a street map, and the map if it is on."""
    if inputs.toggle(
        "Load a street map from OpenStreetMap (needs a network)",
        binding=remembered("streets", False),
    ):
        chart = maps.street_map(scenario, result.evaluation if result else None, product=product)
        display.chart(chart, "street_map", "The same places on a street map")


def _headline() -> DeltaGenerator:
    return st.container(horizontal=True, gap="large", key="headline")


def _figures(design: Evaluation, unit: str) -> dict[str, _Figure]:
    distance, dcs, dropped = design.mean_distance, len(dcs_in_view(design)), design.dropped_count
    is_part = design.scenario.is_part
    cost = "Own cost" if is_part else "Total cost"
    if distance is not None:
        distance *= conversion(design.scenario.unit, unit)
    length = NOTHING if distance is None else f"{amount(distance)} {unit}"
    served = design.served_share
    figures = {
        cost: _Figure(
            design.total_cost,
            design.scenario.wording.round_cost(design.total_cost),
            _MONEY,
            "inverse",
        ),
        "DCs that stock it" if is_part else "DCs": _Figure(dcs, f"{dcs:,}", "", "off"),
        "Demand served": _Figure(100 * served, percent(served), " points", "normal"),
        "Customers dropped": _Figure(dropped, f"{dropped:,}", "", "inverse"),
        "Mean distance": _Figure(distance, length, f" {unit}", "inverse"),
    }
    if (filled := design.fill_rate) is not None:
        figures["Fill rate"] = _Figure(100 * filled, percent(filled), " points", "normal")
    emitted = {}
    if (tonnes := design.emissions) is not None:
        emitted["CO2e"] = _Figure(tonnes, f"{amount(tonnes)} t", " t", "inverse")
    return {cost: figures[cost], **emitted, **figures}


def _in_full(design: Evaluation) -> str | None:
    wording, total = design.scenario.wording, design.total_cost
    return (
        None
        if wording.cost(total) == wording.round_cost(total)
        else plain_label(wording.cost(total))
    )


def _signed(change: float, unit: str, design: Evaluation) -> str:
    text = signed(change).replace("−", "-")  # Streamlit reads the direction from a hyphen
    if unit != _MONEY:
        return text + unit
    return text[0] + plain_label(design.scenario.wording.with_currency(text[1:]))
