"""The field for one of the model's parameters."""

import math
from collections.abc import Callable
from typing import Any

from lrp_core.model.parameters import LENGTHS, PARAMETERS, Value
from lrp_ui.state.session import current_desk
from lrp_ui.widgets import inputs
from lrp_ui.widgets.inputs import Owner

_SWITCHES = {"dc_count": "Let the solver choose", "lost_sale_cost": "Serve everyone"}


def parameter_input(
    key: str, value: Value, unit: str, commit: Callable[[Value], object], place: str = "input"
) -> None:
    parameter, title = PARAMETERS[key], PARAMETERS[key].title(unit)
    shown = value if value is None or parameter.choices else number_type(key)(value)
    owner = Owner(f"{place}_{key}", shown, commit)
    if parameter.choices:
        # Minutes and rates come from a table, and cannot become lengths by a change of name.
        among = LENGTHS if value in LENGTHS else [value]
        inputs.select(
            title,
            among if key == "distance_unit" else parameter.choices,
            owner=owner,
            help=parameter.help,
        )
        return
    inputs.number(
        title, owner=owner, placeholder=parameter.null_means, help=parameter.help, **limits(key)
    )
    # A field that has a value cannot be emptied, so null has a switch.
    if key in _SWITCHES or (parameter.null_means and value is not None):
        _null_switch(key, owner)


def _null_switch(key: str, field: Owner) -> None:
    choices, last = current_desk().choices, f"last_{field.key}"

    def switch(on: bool) -> None:
        if on:
            choices[last] = field.value
        field.commit(None if on else choices.get(last, PARAMETERS[key].default))

    label = _SWITCHES.get(key) or str(PARAMETERS[key].null_means).capitalize()
    inputs.checkbox(label, owner=Owner(f"no_{field.key}", field.value is None, switch))


def number_type(key: str) -> Callable[[Any], float]:
    return int if PARAMETERS[key].whole else float


def limits(key: str) -> dict[str, Any]:
    """Range, step and format of a number field."""
    parameter, number = PARAMETERS[key], number_type(key)
    usual = float(parameter.default or 1000)
    step = 1 if parameter.whole else 5 if parameter.unit == "%" else _round_step(usual)
    return {
        "min_value": number(parameter.minimum),
        "max_value": number(parameter.maximum),
        "step": number(step),
        "format": "%d" if parameter.whole else "%g",
    }


def _round_step(usual: float) -> float:
    return 10.0 ** math.floor(math.log10(usual / 2))
