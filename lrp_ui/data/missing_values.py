"""The form after an import, which asks for the important figures that the files lack."""

from dataclasses import replace

import streamlit as st

from lrp_core.entered.inputs import Inputs
from lrp_core.model.inputs.declaration import Value
from lrp_core.model.inputs.parameters import LABEL_KEYS, PARAMETERS, TIME_KEYS
from lrp_core.model.scenario import Scenario
from lrp_core.model.shortage_warnings import needs_shortage_price
from lrp_core.wording.durations import DAYS_IN
from lrp_ui.state.work import WorkInProgress
from lrp_ui.widgets import display
from lrp_ui.widgets.business import Enter, entering, holding_inputs, margin_input
from lrp_ui.widgets.fields import parameter_input

_PLACE = "start"
_HINTS = {"road_factor": "roads are often 1.2 to 1.4", "low_yield": "100 if never short"}


def missing_values_form(work: WorkInProgress, as_read: Scenario, start: Inputs) -> Inputs:
    """Draw the form, and return the inputs with those typed values that it still asks for."""

    def enter(**values: Value) -> None:
        typed = {**work.draft.starting_values, **values}
        stated = {k: v for k, v in typed.items() if v is not None or k not in _decisive(as_read)}
        work.draft = replace(work.draft, starting_values=stated)

    def refit(**values: Value) -> None:
        """Set these in the import's choices, since a fitted rate depends on them."""
        choices = work.draft.choices
        given = {k: v for k, v in {**choices.parameters, **values}.items() if v or k not in values}
        work.draft = replace(work.draft, choices=replace(choices, parameters=given))

    asked = {*as_read.placeholders, "dc_count", "lost_sale_cost", "lost_margin", "holding_rate"}
    prices = ["shortage_cost"] if needs_shortage_price(as_read) else []
    asked.update(prices)
    if _asks_for_labels(work, as_read):
        asked.update(LABEL_KEYS)
    entered = start.entering(**{k: v for k, v in work.draft.starting_values.items() if k in asked})
    if missing := _decisive(as_read):
        display.heading(
            "A few figures decide the answer",
            "You can skip any. It then keeps the placeholder shown, and the result says so.",
        )
    if _asks_for_labels(work, as_read):
        _labels(work, entered, enter)
    keys = [*missing, *prices, "dc_count", "lost_sale_cost"]
    refits = as_read.is_fitted("transport_weight")
    if refits and "road_factor" in work.draft.choices.parameters:
        keys.insert(0, "road_factor")
    for first in range(0, len(keys), 2):
        for column, key in zip(st.columns(2), keys[first : first + 2], strict=False):
            with column:
                _field(entered, key, refit if refits and key == "road_factor" else enter)
    return entered


def _decisive(as_read: Scenario) -> list[str]:
    """Return the placeholders that are asked for here. The others wait on the Assumptions page."""
    return [key for key in as_read.placeholders if PARAMETERS[key].decisive_rank]


def _asks_for_labels(work: WorkInProgress, as_read: Scenario) -> bool:
    chosen = "period" in work.draft.choices.parameters
    lacking = not all(as_read.parameters[key] for key in LABEL_KEYS)
    return bool(_decisive(as_read)) and (chosen or lacking)


def _labels(work: WorkInProgress, entered: Inputs, enter: Enter) -> None:
    def set_period(period: Value) -> None:
        """Set the period in the import's choices, so that times and rents are converted."""
        draft, before = work.draft, entered.wording.period
        typed = {k: v for k, v in draft.starting_values.items() if k not in TIME_KEYS}
        if before and period and (lead_time := draft.starting_values.get("lead_time")):
            typed["lead_time"] = float(lead_time) * DAYS_IN[before] / DAYS_IN[str(period)]
        choices = replace(draft.choices, parameters={**draft.choices.parameters, "period": period})
        work.draft = replace(draft, choices=choices, starting_values=typed)

    for column, key in zip(st.columns(3), ("period", "currency", "unit"), strict=True):
        with column:
            commit = set_period if key == "period" else entering(enter, key)
            label = "Demand is per" if key == "period" else None
            parameter_input(
                key, entered.parameters[key], entered.wording, commit, _PLACE, label=label
            )


def _field(entered: Inputs, key: str, enter: Enter) -> None:
    wording, value = entered.wording, entered.parameters[key]
    if key == "lost_sale_cost" and wording.period and value is None:
        margin_input(entered, enter, _PLACE)
        return
    options = {}
    if blank := key in entered.placeholders and key != "dc_count":
        options["placeholder"] = "; ".join(
            filter(None, [wording.number(key, value), _HINTS.get(key)])
        )
    if key == "shortage_cost":
        options["placeholder"] = "such as its margin; empty is no price"
    if key == "holding_cost" and wording.period:
        holding_inputs(entered, enter, _PLACE, blank=blank, **options)
    else:
        parameter_input(
            key, None if blank else value, wording, entering(enter, key), _PLACE, **options
        )
