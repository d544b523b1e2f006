"""Today's network against the proposal, beside the map."""

import streamlit as st

from lrp_core.analysis.today import TODAY, Baseline
from lrp_core.entered.saving import attach_today
from lrp_core.reports.breakdown import as_pair, breakdown_text, moves
from lrp_core.reports.briefing import BREAKS_RULES, ONE_OFF, saving
from lrp_core.reports.html_report import html_report
from lrp_ui.design.today_form import show_breaches
from lrp_ui.state.runs import Run
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import exports, tables
from lrp_ui.widgets.messages import plain


def saving_line(run: Run, baseline: Baseline) -> None:
    """Say what the proposal saves, and whether today's network plays by the same rules."""
    if baseline.result is not None:
        unequal = f" {BREAKS_RULES}" if baseline.breaches else ""
        st.markdown(f":material/savings: **{plain(saving(run.result, baseline.result))}**{unequal}")


def against_today(work: WorkInProgress, run: Run, baseline: Baseline) -> None:
    """Show both networks' costs and service, what moves, and today's breaches."""
    with st.container(key="against_today", gap="xsmall"):
        if (today := baseline.result) is None:
            show_breaches(baseline)
            return
        st.markdown(
            "  \n".join(f"**{label}:** {plain(text)}" for label, text in moves(today, run.result))
        )
        table, total = breakdown_text(as_pair(today, run.result))
        tables.table(table, numeric_text=True, total=total)
        show_breaches(baseline)
        st.caption(ONE_OFF)
        with st.container(horizontal=True):
            exports.download(
                "Report",
                lambda: html_report([attach_today(run.result, run.inputs)]),
                f"{exports.file_stem(run.result.scenario.name)}.html",
                "text/html",
            )
            if st.button("Compare in full", icon=":material/compare_arrows:"):
                work.widget_values["sent_to_compare"] = [TODAY, run.name]
                st.switch_page("pages/compare.py")
