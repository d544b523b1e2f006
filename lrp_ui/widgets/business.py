"""Fields for inputs that a business states differently from the model."""

import math
from collections.abc import Callable
from typing import Any

import streamlit as st

from lrp_core.entered.inputs import Inputs
from lrp_core.entered.keys import OPTIONS, USUAL_HOLDING_RATE
from lrp_core.model.inputs.declaration import LARGEST, Value
from lrp_core.wording.durations import DAYS_IN
from lrp_core.wording.numbers import significant
from lrp_ui.widgets import inputs
from lrp_ui.widgets.fields import needs_value, null_switch, parameter_input, plain_label
from lrp_ui.widgets.inputs import Binding

Enter = Callable[..., object]  # takes parameters by their keys

_WEEKS_IN_YEAR = DAYS_IN["year"] / DAYS_IN["week"]
_DIGITS = 10  # that a product or a ratio keeps, without its rounding error


def margin_input(entered: Inputs, enter: Enter, place: str = "input") -> None:
    """Draw the field for the margin lost, with one switch that clears both lost-sale costs."""
    costs = {key: entered[key] for key in ("lost_margin", "lost_sale_cost")}
    field = f"{place}_margin"
    empty_means = "serve everyone" if costs["lost_sale_cost"] is None else "not used"
    parameter_input(
        "lost_margin",
        costs["lost_margin"],
        entered.wording,
        entering(enter, "lost_margin"),
        place,
        switch=False,
        placeholder=None if needs_value(field) else empty_means,
    )
    null_switch("Serve everyone", field, "the margin lost", costs, enter)


def holding_inputs(entered: Inputs, enter: Enter, place: str = "input", **options: Any) -> None:
    """Draw the holding cost, as such or as a unit's value and a yearly rate."""
    wording, cost, rate = entered.wording, entered["holding_cost"], entered["holding_rate"]
    blank = options.pop("blank", False)
    if rate is None:
        parameter_input(
            "holding_cost",
            None if blank else cost,
            wording,
            lambda value: enter(holding_cost=value),
            place,
            **options,
        )
    else:
        share = rate / 100 * DAYS_IN[wording.period or "year"] / DAYS_IN["year"]

        def set_rate(new: float) -> None:
            enter(holding_rate=new)
            if not blank:
                enter(holding_cost=significant(cost * new / rate, _DIGITS))

        def set_value(value: float | None) -> None:
            enter(holding_cost=None if value is None else significant(value * share, _DIGITS))

        left, right = st.columns(2, wrap=False, vertical_alignment="bottom")
        with left:
            binding = Binding(
                f"{place}_unit_value",
                None if blank else significant(cost / share, _DIGITS),
                set_value,
            )
            label = plain_label(wording.heading("Value", wording.unit_cost_unit))
            inputs.number(label, 0.0, LARGEST, format="%g", step=10.0, binding=binding)
        with right:
            now = wording.show("holding_cost", significant(cost, _DIGITS))
            tip = f"{wording.help('holding_cost')} Now {now}."
            binding = Binding(f"{place}_holding_rate", rate, set_rate)
            inputs.number(
                "Holding (% a year)",
                float(OPTIONS["holding_rate"].minimum),
                float(OPTIONS["holding_rate"].maximum),
                format="%g",
                step=1.0,
                help=plain_label(tip),
                binding=binding,
            )
    by_value = Binding(
        f"{place}_by_value",
        rate is not None,
        lambda on: enter(holding_rate=USUAL_HOLDING_RATE if on else None),
    )
    inputs.checkbox("From a value and a yearly rate", binding=by_value)


def shortage_inputs(entered: Inputs, enter: Enter) -> None:
    """Draw the fields for how much arrives in a shortage, how long it lasts, and how often.

    The last two limit each other, since shortages cannot fill more than the year.
    """
    wording, given = entered.wording, entered.parameters
    weeks_each = wording.scale("low_duration") / DAYS_IN["week"]
    short, usual = (
        float(given[key] or 0) * weeks_each for key in ("low_duration", "high_duration")
    )
    yearly = _WEEKS_IN_YEAR / (short + usual or _WEEKS_IN_YEAR)

    def spells(weeks: float, times: float) -> None:
        between = max(_WEEKS_IN_YEAR / times - weeks, 0.0)
        length = {} if weeks == short else {"low_duration": weeks / weeks_each}
        enter(**length, high_duration=between / weeks_each)

    labels = {"low_yield": "In a shortage (%)", "high_yield": "Otherwise (%)"}
    for column, (key, label) in zip(st.columns(2, wrap=False), labels.items(), strict=True):
        with column:
            parameter_input(key, given[key], wording, entering(enter, key), label=label)
    left, right = st.columns(2, wrap=False)
    with left:
        binding = Binding(
            "input_shortage_weeks", significant(short, 4), lambda weeks: spells(weeks, yearly)
        )
        tip = "How long a shortage lasts on average. In the paper: the low spell λ1."
        longest = max(_rounded_down(_WEEKS_IN_YEAR / yearly), binding.value)
        inputs.number(
            "Shortage (weeks)", 0.0, longest, format="%g", step=1.0, help=tip, binding=binding
        )
    with right:
        binding = Binding(
            "input_shortages",
            max(significant(yearly, 3), 1e-6),
            lambda times: spells(short, times),
        )
        tip = "How often a shortage comes. In the paper it sets the high spell λ2."
        most = max(_rounded_down(_WEEKS_IN_YEAR / short), binding.value) if short else LARGEST
        inputs.number(
            "Shortages a year", 1e-6, most, format="%g", step=1.0, help=tip, binding=binding
        )


def entering(enter: Enter, key: str) -> Callable[[Value], object]:
    """Return a function that enters its argument under this key."""
    return lambda value: enter(**{key: value})


def _rounded_down(value: float) -> float:
    return math.floor(100 * value) / 100
