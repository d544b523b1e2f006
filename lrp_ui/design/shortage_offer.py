"""What the Design page says of shortages, and the next step that it offers."""

from collections.abc import Callable

import streamlit as st

from lrp_core.analysis.shortages import inversion_warning
from lrp_core.analysis.trial_values import NO_RESERVE, trial_surge
from lrp_core.model.result import Result
from lrp_core.model.shortage_warnings import NO_PRICE, needs_shortage_price
from lrp_core.model.terms.shortages import has_shortage_price
from lrp_core.reports.briefing import shortage_finding
from lrp_core.reports.caveats import shortage_warning
from lrp_ui.design import run
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import caveats, inputs
from lrp_ui.widgets.messages import plain, with_labels
from lrp_ui.widgets.shortage_price import shortage_cost_field

_ICON = ":material/inventory_2:"


def shortage_offer(
    work: WorkInProgress, result: Result, say: Callable[..., object], key: str, opening: str = ""
) -> None:
    """Say what shortages cost or, without a price, what the total leaves out, and ask for one."""
    scenario = result.scenario
    if finding := shortage_finding(result):
        caveats.with_link(f"{_ICON} {plain(finding)}", "risk", "See the options", say)
    if result.evaluation.fill_rate is not None:
        return
    exposure = shortage_warning(result)
    inversion = with_labels(inversion_warning(result.evaluation), scenario.wording)
    asks = bool(inversion) or needs_shortage_price(scenario)
    if not (exposure or asks):
        return
    offered = bool(exposure) and not scenario.uses("surge")
    surge = trial_surge(result.evaluation) if offered else None
    said = [opening, exposure, NO_RESERVE if offered and surge is None else "", inversion]
    text = " ".join(filter(None, said)) if exposure or inversion else NO_PRICE
    if asks and work.stale and has_shortage_price(work.inputs.preview):
        text = "This design was found before shortages had a price. Press Run to count it."
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key=key):
        say(f"{_ICON} {plain(text)}", width="stretch")
        if asks:
            shortage_cost_field(work, "design")
        if surge is not None:
            _reserve_button(work, surge)


def _reserve_button(work: WorkInProgress, surge: int) -> None:
    tip = f"Lets a DC order {surge}% above its usual rate to rebuild a reserve, and runs again."
    if st.button("Hold a reserve", help=tip, disabled=work.stale or bool(inputs.why_blocked())):
        work.enter(surge=surge)
        run.start(work)
        st.rerun()
