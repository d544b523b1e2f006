"""A plan as the Plan page shows it."""

import streamlit as st

from lrp_core.analysis.years.cash import CashFlow
from lrp_core.analysis.years.outlook import Outlook
from lrp_core.figures import years as charts
from lrp_core.model.stages.plan_result import PlanResult
from lrp_core.reports import years, years_text
from lrp_core.reports.staged_report import StagedReport
from lrp_core.reports.years_demand import demand_text, fit_text
from lrp_core.reports.years_rules import late_rules_text
from lrp_ui.widgets import caveats, display, inputs, tables
from lrp_ui.widgets.fields import plain_label
from lrp_ui.widgets.inputs import remembered
from lrp_ui.widgets.messages import bullets, plain, with_labels
from lrp_ui.widgets.overview import NO_MAP

_MAP = 400, 500
_WARNINGS = "Warnings"


def show_plan(plan: PlanResult, stale: bool) -> None:
    """Show what to do and what it costs, and then the sites, the room, the cash and the tables."""
    with st.container(key="stale_plan" if stale else "plan_headline", gap="xsmall"):
        _headline(plan)
    left, right = st.columns(2, gap="medium")
    with left:
        display.heading(years.TIMELINE)
        display.chart(charts.timeline(plan), "timeline", "When each site is open, and at what size")
    with right:
        if plan.scenario.located:
            st.fragment(_map)(plan)
        else:
            st.info(NO_MAP, icon=":material/location_off:")
    left, right = st.columns(2, gap="medium")
    with left:
        display.heading(years.capacity_title(plan))
        display.chart(charts.capacity(plan), "capacity", "Each year's demand and capacity")
        st.markdown(plain(years_text.room_text(plan)))
    with right:
        display.heading(years.cash_title(plan))
        display.chart(charts.cash_flow(plan), "plan_cash", "Each year's cash, and its sum so far")
        st.markdown(plain(with_labels(years_text.worth_text(plan))))
        if not plan.doing_nothing:
            st.page_link("pages/today.py", label=":primary[Enter today's network]")
    display.heading("What this rests on")
    timing = years_text.timing_text(plan)  # it stands with the headline
    st.markdown(bullets([each for each in years_text.provisos(plan) if each != timing]))
    inputs.lazy_expander("Tables and warnings", lambda: _tables(plan))


def _headline(plan: PlanResult) -> None:
    st.markdown("  \n".join(f"**{plain(line)}**" for line in years_text.advice(plan)))
    row = st.container(key="long_headline")
    with row.container(horizontal=True, gap="large", key="headline"):
        for label, value, note in years_text.headlines(plan):
            tip = plain_label(f"{note[0].upper()}{note[1:]}.")
            st.metric(label, plain_label(value), help=tip, width="content")
    for doubt in filter(None, [fit_text(plan), late_rules_text(plan)]):
        st.markdown(f":orange[:material/warning:] {plain(doubt)}")
    notes = [demand_text(plan, by_group=False), years_text.timing_text(plan)]
    if Outlook.of(plan).lifted and CashFlow(plan).is_compared:
        notes.insert(1, f"The plan is set against {years_text.against_what(plan)}.")
    st.caption(plain(" ".join(notes).strip()))
    caveats.placeholders([plan.scenario])


def _map(plan: PlanResult) -> None:
    steps, numbers = years_text.steps(plan), list(range(1, len(plan.years) + 1))
    year = 1
    if numbers[1:]:
        binding = remembered("plan_year", min(steps, default=1), numbers)
        year = inputs.slider("The map in year", 1, numbers[-1], binding=binding)
    chart = charts.year_map(plan, year, *_MAP)
    display.map_chart(chart, "plan_map", f"The network in year {year}", steady=True)
    st.container(key="plan_year_note").caption(
        plain(f"Year {year}: {steps.get(year, 'No site changes.')}")
    )


def _tables(plan: PlanResult) -> None:
    found = years.tables(plan)
    title = [*found, _WARNINGS][inputs.lazy_tabs("plan_table", *found, _WARNINGS)]
    if title != _WARNINGS:
        tables.searchable(found[title], f"plan-{title.lower().replace(' ', '-')}")
        return
    shown, wording = years_text.provisos(plan), plan.scenario.wording
    others = [with_labels(c, wording) for c in StagedReport(plan).caveats if c not in shown]
    st.markdown(bullets(others or ["There are none about the inputs, or about any year."]))
