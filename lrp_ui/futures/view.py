"""Showing the table of networks by futures, and the one network for all."""

from collections.abc import Mapping, Sequence

import streamlit as st

from lrp_core.figures import maps
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.stages.robust_result import NetworkRow, RegretTable, RobustResult
from lrp_core.reports import futures_text
from lrp_core.reports.futures import bets_table, brief_warnings, failures_table, named_rows
from lrp_core.wording.numbers import counted
from lrp_ui.futures.grid import grid_key, networks_grid
from lrp_ui.widgets import caveats, display, inputs, tables
from lrp_ui.widgets.fields import plain_label
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.messages import bullets, plain, with_labels
from lrp_ui.widgets.running import open_from_study
from lrp_ui.widgets.staged_actions import save_and_download

ROBUST, REGRETS = "robust", "regrets"  # the studies
GRID_TITLE = "Networks by futures"
_FEW_FAILURES, _FEW_WARNINGS = 4, 2
_WARNING = ":orange[:material/warning:]"


def show_table(table: RegretTable, shares: Sequence[float] | None) -> None:
    """Show each future's own best network in every future."""
    if shares:
        st.markdown(plain(" ".join(futures_text.table_findings(table, shares))))
    _placeholders(table)
    _grid(table, named_rows(table), shares)


def show_result(result: RobustResult) -> None:
    """Show the one network: its cost, the table, its bets and its map."""
    _headline(result)
    said = [*futures_text.about_the_dcs(result), *futures_text.about_the_costs(result)]
    bound = [] if result.status == "optimal" else [futures_text.headline(result)]
    st.markdown(bullets([*bound, *said]))
    if doubts := futures_text.table_doubts(result.table):
        st.caption(plain(" ".join(doubts)))
    _warnings(result)
    display.heading(GRID_TITLE)
    _grid(result.table, named_rows(result.table, result.row), result.weights)
    _map(result)
    if len(bets := bets_table(result)):
        with st.expander("Which future wants which DC"):
            tables.table(bets)


def growth_note(futures: Sequence[Scenario]) -> None:
    """Say if these futures have a growth that only a plan follows."""
    if said := futures_text.growth_left_out(futures):
        caveats.with_link(f":material/info: {plain(said)}", "plan", "Plan the years")


def actions(result: RobustResult) -> None:
    """Draw Save, Download and the way to Design, in the enclosing container."""
    save_and_download(result)
    base = result.futures[0]
    tip = plain(f'Shows this network in the base case, "{base.scenario.name}".')
    if st.button("Open in Design", key="robust_open", icon=":material/open_in_new:", help=tip):
        # As given, since it is not that future's optimum, which other studies would take it for.
        notice = f"This is the one network for {counted(len(result.futures), 'future')}."
        open_from_study(ROBUST, Result(base.evaluation, notices=(notice,)))


def _warnings(result: RobustResult) -> None:
    wording, warnings = result.futures[0].scenario.wording, brief_warnings(result)
    with st.container(gap="xsmall"):
        for each in (*futures_text.search_warnings(result), *warnings[:_FEW_WARNINGS]):
            st.markdown(f"{_WARNING} {plain(with_labels(each, wording))}")
        _placeholders(result.table)
        if more := warnings[_FEW_WARNINGS:]:
            with st.expander(counted(len(more), "more warning")):
                st.markdown(bullets([with_labels(each, wording) for each in more]))


def _placeholders(table: RegretTable) -> None:
    """Warn once, since futures mostly have the same placeholders."""
    caveats.placeholders([own.scenario for own in table.best if own.scenario.all_placeholders][:1])


def _headline(result: RobustResult) -> None:
    with st.container(horizontal=True, key="headline", gap="large"):
        for each in futures_text.headlines(result):
            st.metric(each.label, plain_label(each.value), width="content")


def _grid(
    table: RegretTable, rows: Mapping[str, NetworkRow], shares: Sequence[float] | None
) -> None:
    with st.container(gap="xsmall"):
        st.html(networks_grid(table, rows, shares))
        st.caption(plain(grid_key(table, rows)))
    if len(failures := failures_table(table, rows)):
        fails = any(cell.fails for row in rows.values() for cell in row.cells)
        title = "Where networks fail" if fails else "What is not known"
        with st.expander(title, expanded=len(failures) <= _FEW_FAILURES):
            tables.table(failures)


def _map(result: RobustResult) -> None:
    located = {each.scenario.name: each for each in result.futures if each.scenario.located}
    if not located:
        return
    names = list(located)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        display.heading("The network on the map", "The DCs stay, and their customers change.")
        binding = remembered("future_on_map", names[0], names)
        future = located[inputs.select("In the future", names, binding=binding, width=300)]
    chart = maps.design_map(future.evaluation, 440, 1000)
    display.map_chart(chart, "robust_map", "Map of the DCs and their customers in one future")
