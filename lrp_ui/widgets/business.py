"""Inputs that a business states in another way than the model holds them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from lrp_core.model.parameters import DAYS_IN, LARGEST, Value
from lrp_ui.state.draft import Draft
from lrp_ui.state.session import current_desk
from lrp_ui.widgets import inputs
from lrp_ui.widgets.fields import parameter_input, plain_label
from lrp_ui.widgets.inputs import Owner, kept

Enter = Callable[..., object]  # takes parameters by their keys

_USUAL_RATE = 20.0  # per cent a year
_WEEKS_IN_YEAR = DAYS_IN["year"] / DAYS_IN["week"]


def margin_input(draft: Draft, enter: Enter, place: str = "input") -> None:
    """The margin lost, and the switch that stands for both ways to price a lost sale."""
    margin, penalty = draft.parameters["lost_margin"], draft.parameters["lost_sale_cost"]
    choices, everyone = current_desk().choices, margin is None and penalty is None

    def switch(on: bool) -> None:
        if on:
            choices["last_margin"] = margin
            enter(lost_margin=None, lost_sale_cost=None)
        else:
            enter(lost_margin=choices.get("last_margin") or usual_margin(draft))

    parameter_input(
        "lost_margin",
        margin,
        draft.terms,
        lambda value: enter(lost_margin=value),
        place,
        switch=False,
        placeholder="serve everyone" if everyone else "not used",
    )
    inputs.checkbox("Serve everyone", owner=Owner(f"no_{place}_margin", everyone, switch))


def usual_margin(draft: Draft) -> float:
    """Somewhere to start from: the freight of a long lane."""
    base = draft.base
    lanes = base.distances(np.arange(min(len(base.customers), 500)), np.zeros(1, dtype=int))
    length = lanes[np.isfinite(lanes)].max(initial=0) / 2
    return float(f"{float(draft.parameters['transport_weight'] or 0) * length:.1g}") or 1.0


def holding_inputs(draft: Draft, enter: Enter, place: str = "input", **options: Any) -> None:
    """As a cost, or as a unit's value and a yearly rate. Only the cost is an input of the model."""
    terms, cost = draft.terms, float(draft.parameters["holding_cost"] or 0)
    by_value, rate = kept("holding_by_value", False), kept("holding_rate", _USUAL_RATE)
    blank = options.pop("blank", False)
    if not by_value.value:
        parameter_input(
            "holding_cost",
            None if blank else cost,
            terms,
            lambda value: enter(holding_cost=value),
            place,
            **options,
        )
    else:
        share = rate.value / 100 * DAYS_IN[terms.period or "year"] / DAYS_IN["year"]

        def set_rate(new: float) -> None:
            rate.commit(new)
            if not blank:
                enter(holding_cost=_tidy(cost * new / rate.value))

        def set_value(value: float | None) -> None:
            enter(holding_cost=None if value is None else _tidy(value * share))

        left, right = st.columns(2, wrap=False, vertical_alignment="bottom")
        with left:
            owner = Owner(f"{place}_unit_value", None if blank else _tidy(cost / share), set_value)
            label = plain_label(terms.headed("Value", terms.unit_cost_unit))
            inputs.number(label, 0.0, LARGEST, format="%g", step=10.0, owner=owner)
        with right:
            tip = f"{terms.help('holding_cost')} Now {terms.show('holding_cost', _tidy(cost))}."
            owner = Owner(f"{place}_holding_rate", rate.value, set_rate)
            inputs.number(
                "Holding (% a year)",
                0.01,
                1000.0,
                format="%g",
                step=1.0,
                help=plain_label(tip),
                owner=owner,
            )
    inputs.checkbox(
        "From a value and a yearly rate", owner=by_value._replace(key=f"{place}_by_value")
    )


def shortage_inputs(draft: Draft, enter: Enter) -> None:
    """How much arrives in a shortage, how long one lasts, and how often it comes."""
    terms, given = draft.terms, draft.parameters
    weeks_each = terms.scale("low_duration") / DAYS_IN["week"]
    short, usual = (
        float(given[key] or 0) * weeks_each for key in ("low_duration", "high_duration")
    )
    yearly = _WEEKS_IN_YEAR / (short + usual or _WEEKS_IN_YEAR)

    def spells(weeks: float, times: float) -> None:
        between = max(_WEEKS_IN_YEAR / times - weeks, 0.0)
        enter(low_duration=weeks / weeks_each, high_duration=between / weeks_each)

    labels = {"low_yield": "In a shortage (%)", "high_yield": "Otherwise (%)"}
    for column, (key, label) in zip(st.columns(2, wrap=False), labels.items(), strict=True):
        with column:
            parameter_input(key, given[key], terms, entering(enter, key), label=label)
    left, right = st.columns(2, wrap=False)
    with left:
        owner = Owner("input_shortage_weeks", _tidy(short, 4), lambda weeks: spells(weeks, yearly))
        tip = "How long a shortage lasts on average. In the paper: the low spell λ1."
        inputs.number("For (weeks)", 0.0, LARGEST, format="%g", step=1.0, help=tip, owner=owner)
    with right:
        owner = Owner(
            "input_shortages", max(_tidy(yearly, 3), 1e-6), lambda times: spells(short, times)
        )
        tip = "How often a shortage comes. In the paper it sets the high spell λ2."
        inputs.number("Times a year", 1e-6, LARGEST, format="%g", step=1.0, help=tip, owner=owner)


def entering(enter: Enter, key: str) -> Callable[[Value], object]:
    return lambda value: enter(**{key: value})


def _tidy(value: float, digits: int = 10) -> float:
    return float(f"{value:.{digits}g}")
