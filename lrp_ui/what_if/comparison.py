"""Comparing several results with the first of them, which is the baseline."""

from collections.abc import Sequence

import streamlit as st

from lrp_core.analysis.compare import comparable, network_change, verdict, within_gaps
from lrp_core.analysis.today import given_as_baseline
from lrp_core.figures import costs, maps
from lrp_core.model.result import GIVEN, Result
from lrp_core.reports.case_text import worth_text
from lrp_core.reports.caveats import attributed, freight_warning
from lrp_core.reports.html_grid import html_grid
from lrp_core.reports.stocking_text import own_costs_note
from lrp_core.reports.tables import (
    all_suppliers,
    cost_by_product,
    differences_table,
    distinct_names,
    summary_text,
    without_empty,
)
from lrp_ui.state import workspace
from lrp_ui.state.work import WorkInProgress
from lrp_ui.what_if.compare_form import chosen_results
from lrp_ui.widgets import caveats, display, exports, inputs, tables
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.messages import plain, with_labels
from lrp_ui.widgets.product_choice import product_choice


def comparison_tab(work: WorkInProgress) -> None:
    """Draw the choice of scenarios, and set them side by side."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if results := chosen_results(work, workspace.current_store()):
            product = compared_product(results)
            exports.download_menu(results)
    if not results:
        st.info("Choose at least two scenarios.")
        return
    shown = results if product is None else [result.of_product(product) for result in results]
    verdicts(results, product)
    if len(results) == 2:
        left, right = st.columns([3, 2], gap="large")
    else:
        left = right = st.container()
    with left:
        figures_table(shown)
    with right:
        differences(results)
    change(shown)
    side_by_side(results, product)


def compared_product(results: Sequence[Result]) -> str | None:
    """Draw the choice among the products that all results have, and return it; None for all."""
    first, *others = (result.scenario for result in results)
    shared = [id_ for id_ in first.by_product if all(id_ in each.by_product for each in others)]
    return product_choice(first, shared)


def verdicts(results: Sequence[Result], product: str | None = None) -> None:
    """Say how each result's cost and network differ from the baseline's, for a product or all."""
    shown = results if product is None else [result.of_product(product) for result in results]
    baseline, names = shown[0], distinct_names(results)
    if product is not None:
        st.caption(plain(own_costs_note(results[0], product)))
    for other, name in zip(shown[1:], names[1:], strict=True):
        say = st.warning if within_gaps(baseline, other) else st.info
        change = network_change(baseline, other).summary
        if other.scenario.has_one_off_costs and given_as_baseline([baseline, other]):
            change += f" {worth_text(other, baseline)}"
        say(f"**{plain(name)}** against {plain(names[0])}. {plain(verdict(baseline, other))}  \n"
            + plain(change))  # fmt: skip
    for result, name in zip(results, names, strict=True):
        for notice in result.notices if result.method == GIVEN else ():
            st.warning(
                f"**{plain(name)}**: {plain(with_labels(notice))}", icon=":material/warning:"
            )
    for said in attributed([[freight_warning(result.scenario)] for result in results], names):
        st.markdown(f":orange[:material/warning:] {plain(said)}")
    caveats.cheaper_when_worse(results)
    caveats.placeholders(result.scenario for result in results)


def figures_table(results: Sequence[Result]) -> None:
    """Show the results' main figures side by side."""
    display.heading("Figures")
    tables.table(summary_text(results), numeric_text=True)
    if (by_product := cost_by_product(results)) is not None:
        display.heading("Cost by product")
        tables.table(by_product, total=len(by_product) - 1)
    if (suppliers := all_suppliers(results)) is not None:
        display.heading("Who buys from whom")
        tables.table(without_empty(suppliers))


def differences(results: Sequence[Result]) -> None:
    """Show the inputs that differ between the results."""
    display.heading("Inputs that differ")
    table = differences_table(results)
    if len(table):
        tables.table(table)
    else:
        st.markdown("None.")


def change(results: Sequence[Result]) -> None:
    """Show the change from the baseline to one result, as a waterfall and on a map."""
    names, at = distinct_names(results), 1
    if len(results) > 2:
        binding = remembered("change_to", names[1], names[1:])
        at = names.index(inputs.select("Show the change to", names[1:], width=420, binding=binding))
    before, after = results[0], results[at]
    left, right = st.columns(2)
    with left:
        display.heading("Where the cost goes")
        if comparable(before.scenario.wording, after.scenario.wording):
            chart = costs.waterfall(before, after, (names[0], names[at]))
            display.chart(chart, "waterfall", "Change in each part of the cost")
        else:
            st.markdown("The costs are in different currencies or periods.")
    if (moves := network_change(before, after)).mappable:
        with right:
            display.heading("What changes on the map")
            chart = maps.change_map(moves, 400, 670)
            display.map_chart(chart, "change_map", "DCs opened and closed, and customers moved")


def side_by_side(results: Sequence[Result], product: str | None = None) -> None:
    """Show each result's map and what it stocks where, and their service curves in one chart."""
    names = distinct_names(results)
    located = [(r, name) for r, name in zip(results, names, strict=True) if r.scenario.located]
    for at, (result, name) in enumerate(located):
        if at % 2 == 0:
            columns = st.columns(2)
        with columns[at % 2]:
            display.heading(plain(name))
            chart = maps.design_map(
                result.evaluation, 380, 670, [r.evaluation for r, _ in located], product=product
            )
            display.map_chart(chart, f"compared_map_{at}", "Map of the DCs and their customers")
    grids = [
        (r, name) for r, name in zip(results, names, strict=True) if r.scenario.has_several_products
    ]
    for at, (result, name) in enumerate(grids if product is None else ()):
        if at % 2 == 0:
            columns = st.columns(2, gap="large")
        with columns[at % 2]:
            display.heading("What is stocked where", plain(name))
            st.html(html_grid(result))
    display.heading("Service")
    shown = results if product is None else [result.of_product(product) for result in results]
    chart = costs.service(shown, names)
    display.chart(chart, "compared_service", "Share of demand served within each distance")
