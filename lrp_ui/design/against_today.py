"""Today's network against the proposal, beside the map."""

import streamlit as st

from lrp_core.analysis.today import TODAY, Baseline
from lrp_core.entered.saving import attach_for_report
from lrp_core.figures.cash import cumulative_cash
from lrp_core.model.result import Result
from lrp_core.reports.breakdown import as_pair, breakdown_text, moves
from lrp_core.reports.briefing import saving
from lrp_core.reports.case_text import (
    BREAKS_RULES,
    case_of,
    changes_text,
    growth_text,
    keeping_advice,
    leading_case,
    limit_text,
    provisos,
    worth_text,
)
from lrp_core.reports.html_report import html_report
from lrp_ui.design.today_form import show_breaches
from lrp_ui.sidebar.sites import site_table_button
from lrp_ui.state.runs import Run
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import caveats, display, exports, tables
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.product_choice import chosen_product


def saving_line(run: Run, baseline: Baseline) -> None:
    """Say what to do or what it saves, and whether today's network plays by the same rules."""
    if (today := baseline.result) is None:
        return
    result, keeping = run.result, keeping_advice(run.result, baseline)
    if case := leading_case(result, baseline):
        lead, rest = keeping or changes_text(result.scenario, case.changes), provisos(case, today)
    elif keeping:
        lead, rest = keeping, saving(result, today)
    else:
        lead, rest = saving(result, today), worth_text(result, today)
    unequal = BREAKS_RULES if baseline.breaches else ""
    icon = "trending_down" if case_of(result, today).net_present_value < 0 else "savings"
    st.markdown(f":material/{icon}: **{plain(lead)}** {plain(rest)} {unequal}")


def limit_line(work: WorkInProgress, result: Result) -> None:
    """Say that a limit on changes may hold the result back, since the sidebar does not show it."""
    if not (said := limit_text(result)):
        return
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.markdown(f":material/info: {said}", width="stretch")
        limited = work.inputs["max_changes"] is not None
        if limited and st.button(":primary[Lift the limit]", type="tertiary"):
            work.enter(max_changes=None)
            st.rerun()


def growth_line(result: Result) -> None:
    """Point to the plan if growth is given, since a run leaves it out."""
    if said := growth_text(result.scenario):
        caveats.with_link(f":material/info: {said}", "plan", "Plan the years")


def cost_table(today: Result, proposal: Result) -> None:
    """Show both networks' costs and service."""
    table, total = breakdown_text(as_pair(today, proposal))
    tables.table(table, numeric_text=True, total=total)


def against_today(work: WorkInProgress, run: Run, baseline: Baseline) -> None:
    """Show what moves, the cash or else both networks' costs, and today's breaches."""
    with st.container(key="against_today", gap="xsmall"):
        if (today := baseline.result) is None:
            show_breaches(baseline)
            return
        product, result = chosen_product(run.result.scenario), run.result
        case = leading_case(result, baseline) if product is None else None
        pair = (
            (today, result)
            if product is None
            else (today.of_product(product), result.of_product(product))
        )
        if case:
            display.chart(cumulative_cash(case), "cash", "Cumulative cash against today's network")
        # With a case, the line above the map has named the changes.
        rows = moves(*pair, sites=not case or bool(keeping_advice(run.result, baseline)))
        st.markdown("  \n".join(f"**{label}:** {plain(text)}" for label, text in rows))
        if not case:
            cost_table(*pair)
        show_breaches(baseline)
        with st.container(horizontal=True):
            exports.download(
                "Report",
                lambda: html_report([attach_for_report(run.result, run.inputs)], product),
                f"{exports.file_stem(' '.join([result.scenario.name, product or '']))}.html",
                "text/html",
            )
            if st.button("Compare in full", icon=":material/compare_arrows:"):
                work.widget_values["sent_to_compare"] = [TODAY, run.name]
                st.switch_page("pages/compare.py")
            if case_of(run.result, today).unpriced:
                site_table_button(work, "changes", "One-off costs", width="content")
