"""The field for one of the model's parameters, in the scenario's own terms."""

import math
from collections.abc import Callable
from typing import Any

import streamlit as st

from lrp_core.model.inputs.declaration import LENGTHS, Value
from lrp_core.model.inputs.dimensions import SHARE
from lrp_core.model.inputs.parameters import declared
from lrp_core.model.inputs.validation import LONGEST_LABEL
from lrp_core.model.inputs.wording import Wording
from lrp_core.wording.numbers import significant
from lrp_ui.state.session import current_work, session_cache
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import Binding
from lrp_ui.widgets.messages import plain

Commit = Callable[[Value], object]

BY_PRODUCT = "set under Products"
_NOT_NAMED = "not named"


def parameter_input(
    key: str, value: Value, wording: Wording, commit: Commit, place: str = "input", **options: Any
) -> None:
    """Draw the field that a parameter's declaration calls for, and pass changes to `commit`."""
    parameter, name = declared(key), f"{place}_{key}"
    options = {"help": wording.help(key)} | options
    title = plain_label(options.pop("label", None) or wording.title(key))
    if parameter.text:
        binding = Binding(name, value or "", lambda text: commit(" ".join(text.split()) or None))
        example = f"such as {parameter.example}" if parameter.example else None
        inputs.text(title, binding=binding, max_chars=LONGEST_LABEL, placeholder=example, **options)
    elif parameter.switch:
        inputs.checkbox(title, binding=Binding(name, value, commit), **options)
    elif key == "period":
        binding = Binding(
            name, value or _NOT_NAMED, lambda to: commit(None if to == _NOT_NAMED else to)
        )
        inputs.select(title, (_NOT_NAMED, *parameter.choices), binding=binding, **options)
    elif parameter.choices:
        # Minutes and rates come from a table, and cannot become lengths by a change of name.
        among = LENGTHS if value in LENGTHS else [value]
        inputs.select(title, among, binding=Binding(name, value, commit), **options)
    else:
        binding = scaled_binding(name, value, wording.scale(key), commit, number_type(key))
        switch = options.pop("switch", True)
        options.setdefault("placeholder", None if needs_value(name) else parameter.null_means)
        inputs.number(title, binding=binding, **limits(key) | options)
        # A field that has a value cannot be emptied, so null has a switch.
        if switch and (parameter.null_switch or (parameter.null_means and value is not None)):
            label = parameter.null_switch or str(parameter.null_means).capitalize()
            null_switch(label, binding.key, title, {key: value}, lambda **to: commit(to[key]))


def unused_field(
    key: str, wording: Wording, why: str, place: str = "input", **options: Any
) -> None:
    """Draw an empty, disabled field in place of one whose value would have no effect."""
    options |= {"disabled": True, "placeholder": why, "switch": False}
    parameter_input(key, None, wording, lambda _: None, f"unused_{place}", **options)


def scaled_binding(
    key: str, value: Value, scale: float, commit: Commit, number: Callable[[Any], float] = float
) -> Binding:
    """Return a binding for a field in another unit than the model's, such as days."""
    if scale == 1:
        return Binding(key, None if value is None else number(value), commit)
    shown = None if value is None else significant(float(value) * scale, 6)
    return Binding(key, shown, lambda typed: commit(None if typed is None else typed / scale))


def plain_label(label: str) -> str:
    """Return a label with any Markdown escaped, since it may hold a user's currency or unit."""
    return plain(label) if any(sign in label for sign in "$*_`[]<>~:\\&@") else label


def null_switch(
    label: str, field: str, title: str, values: dict[str, Value], enter: Callable[..., object]
) -> None:
    """Draw the checkbox that sets these parameters to null.

    Unticking it brings back what they had, or the data's own values. Where there are none, the
    field above must be filled in: no value is made up.
    """
    work, unfilled = current_work(), session_cache().setdefault("needs_value", set())
    name, null = _switch_name(field), all(value is None for value in values.values())
    if not null:
        unfilled.discard(name)

    def switch(on: bool) -> None:
        unfilled.discard(name)
        if on:
            if not null:
                work.widget_values[name] = values
            enter(**dict.fromkeys(values))
            return
        own = {key: work.inputs.unentered(key) for key in values if field.startswith("input_")}
        earlier = work.widget_values.get(name, own)
        if any(value is not None for value in earlier.values()):
            enter(**earlier)
        else:
            unfilled.add(name)

    inputs.checkbox(label, binding=Binding(f"no_{field}", null and name not in unfilled, switch))
    if name in unfilled:
        st.markdown(":red[:small[Enter a figure above, or tick this again.]]")
        inputs.block_run(f"Enter a figure for {title}, or tick “{label}”.")


def needs_value(field: str) -> bool:
    """Return whether the field's switch is unticked and its figure is still to be entered."""
    return _switch_name(field) in session_cache().get("needs_value", ())


def _switch_name(field: str) -> str:
    return f"last_{field}_{current_work().data_set_name}"


def number_type(key: str) -> Callable[[Any], float]:
    """Return int for a parameter that is a whole number, and float for any other."""
    return int if declared(key).whole else float


def limits(key: str) -> dict[str, Any]:
    """Return the range, step and format of a parameter's number field."""
    parameter, number = declared(key), number_type(key)
    usual = float(parameter.default or (10 if parameter.dimension.units < 0 else 1000))
    step = (
        1
        if parameter.whole or key in ("downtime", "growth", "discount_rate")
        else 5
        if parameter.dimension == SHARE
        else _round_step(usual)
    )
    return {
        "min_value": number(parameter.minimum),
        "max_value": number(parameter.maximum),
        "step": number(step),
        "format": "%d" if parameter.whole else "%g",
    }


def _round_step(usual: float) -> float:
    return 10.0 ** math.floor(math.log10(usual / 2))
