"""What a reader should know before trusting a total: placeholders, and likely slips."""

from collections.abc import Iterable
from dataclasses import replace

import streamlit as st

from lrp_core.model.scenario import Scenario
from lrp_core.model.splitting import split_large_customers
from lrp_core.model.warnings import SPLIT_HINT, input_warnings, placeholder_warning
from lrp_ui.state.desk import Desk
from lrp_ui.widgets.messages import plain, reporting, with_labels


def placeholders(scenarios: Iterable[Scenario]) -> None:
    for warning in dict.fromkeys(filter(None, map(placeholder_warning, scenarios))):
        st.markdown(f":orange[:material/warning:] {plain(warning)}")


def slips(scenario: Scenario, desk: Desk | None = None) -> None:
    """Given the desk, a customer that is too large can be split at a click."""
    for warning in input_warnings(scenario):
        text = plain(with_labels(warning.removesuffix(SPLIT_HINT), scenario.terms))
        if desk is None or not warning.endswith(SPLIT_HINT):
            st.warning(text, icon=":material/warning:")
            continue
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(text, icon=":material/warning:")
            pressed = st.button("Split into parts", help="Several DCs can then share it.")
        if pressed:
            with reporting():
                parts = split_large_customers(desk.bench.today.recorded_in(scenario))
                sites = replace(desk.draft.base.sites, facts=parts.sites.facts)
                base = replace(
                    desk.draft.base,
                    customers=parts.customers,
                    sites=sites,
                    distance_table=parts.distance_table,
                )
                desk.open(replace(desk.draft, base=base))
                st.rerun()


def placeholder_mark(desk: Desk, key: str) -> None:
    """Below a field whose value is made up. The value may be right all the same."""
    if key in desk.draft.placeholders:
        with st.container(horizontal=True, vertical_alignment="center", key=f"made_up_{key}"):
            st.caption(":orange[A placeholder]", width="content")
            value = desk.draft.parameters[key]
            st.button(
                "It is right",
                key=f"confirm_{key}",
                type="tertiary",
                on_click=desk.set_parameter,
                args=(key, value),
            )
