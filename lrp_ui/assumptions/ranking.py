"""Which assumptions matter most, from making each 20% lower and higher."""

from functools import partial

import pandas as pd
import streamlit as st

from lrp_core.analysis.tornado import Swing, tornado
from lrp_core.entered.inputs import Inputs
from lrp_core.entered.sources import Source, source_of, sources_text
from lrp_core.model.inputs.parameters import PARAMETERS
from lrp_core.reports.study_tables import tornado_table
from lrp_core.wording.numbers import NOTHING, amount, listed, significant
from lrp_ui.assumptions.form import typed_at_import
from lrp_ui.state.session import session_cache
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import display, tables
from lrp_ui.widgets.messages import plain
from lrp_ui.widgets.running import inputs_of_study, is_quick, study

_KEY = "tornado"  # the Sweep page shows the same study


def ranking(work: WorkInProgress) -> None:
    """Draw the study, and list the inputs by how far they move the cost."""
    display.heading("What matters most", "How far the best cost moves if one input is 20% off.")
    scenario = work.inputs.scenario
    task = partial(tornado, scenario)
    outcome = study(_KEY, scenario.fingerprint, task, "Rank the inputs", start=_starts_itself(work))
    if not outcome or not _is_about_this_data(work):
        return
    base, swings = outcome
    entered, wording = inputs_of_study(_KEY), base.scenario.wording
    sources = {s.key: sources_text(entered, s.key, typed_at_import(work)) for s in swings}
    # In true money, the weight on holding cost only repeats the holding cost.
    swings = sorted(
        (swing for swing in swings if swing.key != "inventory_weight" or not wording.period),
        key=lambda swing: (not _has_no_design(swing), -swing.largest),
    )
    table = tornado_table(base, swings)
    table.insert(1, "Source", [sources[swing.key] for swing in swings])
    shown = {
        "Input": table["Input"],
        "Source": [
            ("⚠ " if _is_placeholder(entered, swing.key) else "") + sources[swing.key]
            for swing in swings
        ],
        wording.heading("Up to", wording.cost_unit): [_effect(swing) for swing in swings],
    }
    with st.container(key="ranking", gap="xsmall"):
        tables.table(pd.DataFrame(shown))
        if zero := [wording.in_sentence(key) for key in entered.placeholders if not entered[key]]:
            st.caption(
                plain(f"A placeholder of 0 has no 20%, and may still matter: {listed(zero)}.")
            )
        tables.csv_button(table, "what-matters-most")


def _is_placeholder(entered: Inputs, key: str) -> bool:
    return (
        key in PARAMETERS
        and entered.inherits(key)
        and source_of(entered, key) is Source.PLACEHOLDER
    )


def _effect(swing: Swing) -> str:
    if _has_no_design(swing):
        return "no design"
    return NOTHING if set(swing.changes) == {None} else amount(significant(swing.largest, 2))


def _has_no_design(swing: Swing) -> bool:
    return "infeasible" in swing.notes


def _is_about_this_data(work: WorkInProgress) -> bool:
    return _KEY in work.studies and inputs_of_study(_KEY).data.name == work.data_set_name


def _starts_itself(work: WorkInProgress) -> bool:
    """Return whether to run unasked: once for each data set, if that is quick."""
    idle = (job := work.jobs.get(_KEY)) is None or job.done.is_set()
    if not (idle and is_quick(work)) or _is_about_this_data(work):
        return False
    first = session_cache().get("ranked") != work.data_set_name
    session_cache()["ranked"] = work.data_set_name
    return first
