"""Warnings about placeholders and likely mistakes in the inputs."""

from collections.abc import Callable, Iterable

import streamlit as st

from lrp_core.analysis.shortages import inversion_warning
from lrp_core.calibration.reconciliation import freight_verdict
from lrp_core.entered.carry_over import with_customers_split
from lrp_core.entered.inputs import Inputs
from lrp_core.model.result import Result
from lrp_core.model.scenario import Scenario
from lrp_core.model.warnings import SPLIT_HINT, input_warnings, placeholder_warning
from lrp_core.reports.caveats import attributed
from lrp_core.wording.numbers import counted
from lrp_ui.state import own_data
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets.messages import plain, reporting, with_labels


def with_link(text: str, page: str, label: str, say: Callable[..., object] = st.markdown) -> None:
    """Draw a line of Markdown, and beside it the link to the page that follows it up."""
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        say(text, width="stretch")
        st.page_link(f"pages/{page}.py", label=f":primary[{label}]")


def placeholders(scenarios: Iterable[Scenario]) -> None:
    """Warn of the placeholders that these scenarios still use."""
    scenarios = list(scenarios)
    warnings = [[placeholder_warning(scenario)] for scenario in scenarios]
    for said in attributed(warnings, [scenario.name for scenario in scenarios]):
        with_link(f":orange[:material/warning:] {plain(said)}", "assumptions", "Check them")


def cheaper_when_worse(results: Iterable[Result]) -> None:
    """Warn once if the reserve of any of these results rewards a worse supplier."""
    for result in results:
        if warning := inversion_warning(result.evaluation):
            said = plain(with_labels(warning, result.scenario.wording))
            with_link(f":orange[:material/warning:] {said}", "risk", "Give it a cost")
            return


def freight_check(scenario: Scenario) -> None:
    """Say how the freight compares with the bill, if there is one."""
    if not (checked := freight_verdict(scenario)).text:
        return
    icon = ":orange[:material/warning:]" if checked.is_doubtful else ":green[:material/check:]"
    with_link(f"{icon} {plain(checked.text)}", "ledger", "See the ledger")


def show_input_warnings(scenario: Scenario, work: WorkInProgress | None = None) -> None:
    """Warn of likely mistakes. Given the work, offer to split a customer that is too large."""
    for warning in input_warnings(scenario):
        text = plain(with_labels(warning.removesuffix(SPLIT_HINT), scenario.wording))
        if work is None or not warning.endswith(SPLIT_HINT):
            st.warning(text, icon=":material/warning:")
            continue
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(text, icon=":material/warning:")
            pressed = st.button("Split into parts", help="Several DCs can then share it.")
        if pressed:
            with reporting():
                _split(work)
                st.rerun()


def other_period(entered: Inputs) -> None:
    """Warn if the chosen period is not the one that the data was given for."""
    stated, period = entered.data.wording.period, entered.wording.period
    if stated and period and stated != period:
        st.warning(
            f"The data's demand, rents and holding cost are for a {stated}. The period is set to a "
            f"{period}, and they are not converted: the same figures now count for each {period}.",
            icon=":material/warning:",
        )


def _split(work: WorkInProgress) -> None:
    """Add a data set in which the large customers are split, and keep the original."""
    own_data.use_data(
        work, with_customers_split(work.inputs).renamed(f"{work.data_set_name}, split")
    )


def own_values_note(entered: Inputs, *keys: str) -> str:
    """Return which rows use their own values in place of these common ones, or ""."""
    counts: dict[str, int] = {}
    for key in keys:
        for table, count in entered.own_values(key).items():
            counts[table] = max(count, counts.get(table, 0))
    rows = " and ".join(counted(count, table.removesuffix("s")) for table, count in counts.items())
    if not rows:
        return ""
    if not any(map(entered.inherits, keys)):
        return f"Not used: there are separate figures for {rows}."
    return f"Not used for {rows} with separate figures."


def placeholder_mark(work: WorkInProgress, *keys: str) -> None:
    """Mark the fields above as made up. Their values may be right all the same."""
    if not (made_up := [key for key in keys if key in work.inputs.placeholders]):
        return
    names = " and ".join(work.inputs.wording.in_sentence(key) for key in made_up)
    only_some = len(keys) > 1 and keys[0] not in made_up
    with st.container(horizontal=True, vertical_alignment="center", key=f"made_up_{keys[0]}"):
        st.caption(
            f":orange[{f'Placeholder: {names}' if only_some else 'A placeholder'}]", width="content"
        )
        st.button(
            "It is right",
            key=f"confirm_{keys[0]}",
            type="tertiary",
            on_click=lambda: work.edit(work.inputs.confirming(keys)),
        )
