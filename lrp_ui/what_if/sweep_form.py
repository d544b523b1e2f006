"""Choosing a parameter to sweep, and its values."""

import numpy as np
import streamlit as st

from lrp_core.model.parameters import PARAMETERS, Value
from lrp_core.model.scenario import Scenario
from lrp_core.model.wording import counted
from lrp_ui.widgets import inputs
from lrp_ui.widgets.fields import limits, number_type
from lrp_ui.widgets.inputs import kept

_KEYS = [key for key, parameter in PARAMETERS.items() if not parameter.choices]
_NO_KEY = ""
_MOST_POINTS = 25  # on one axis


def axis_inputs(scenario: Scenario, other: str | None = None) -> dict[str, list[Value]]:
    """The first axis or, given its key, an optional second one."""
    keys = _KEYS if other is None else [_NO_KEY, *(key for key in _KEYS if key != other)]

    def named(key: str) -> str:
        return PARAMETERS[key].title(scenario.unit) if key else "Nothing"

    choice, *fields = st.columns([5, 2, 2, 2])
    owner = kept(f"sweep_key_{other is None}", keys[0], keys)
    with choice:
        key = inputs.select("And also" if other else "Vary", keys, format_func=named, owner=owner)
    if key == _NO_KEY:
        return {}
    usual = _usual_range(scenario, key)
    with fields[0]:
        first = inputs.number("From", **limits(key), owner=kept(f"sweep_{key}_From", usual[0]))
    with fields[1]:
        last = inputs.number("To", **limits(key), owner=kept(f"sweep_{key}_To", usual[1]))
    usual_count = 6 if other or not PARAMETERS[key].whole else min(int(usual[1]), _MOST_POINTS)
    owner = kept(f"sweep_{key}_points", max(usual_count, 2))
    with fields[2]:
        values = np.linspace(first, last, inputs.number("Points", 2, _MOST_POINTS, owner=owner))
    if own := scenario.overrides(key):
        st.caption(f"This replaces the own value of {counted(own, str(PARAMETERS[key].per))}.")
    whole = PARAMETERS[key].whole
    return {key: list(dict.fromkeys(round(v) if whole else float(f"{v:.6g}") for v in values))}


def _usual_range(scenario: Scenario, key: str) -> tuple[float, float]:
    values = scenario.values(key)
    now = float(np.median(values)) if np.isfinite(np.median(values)) else 0.0
    count = scenario.parameters["dc_count"] or 6
    if key == "dc_count":
        ends = (1.0, float(min(max(2 * count, 4), len(scenario.sites))))
    elif PARAMETERS[key].unit == "%":
        ends = (0, 100) if key == "low_yield" else (scenario.values("low_yield").max(), 100)
    elif key == "capacity" and not now:
        ends = tuple(share * scenario.demand.sum() / count for share in (0.5, 1.75))
    else:
        now = now or float(PARAMETERS[key].default or 600)
        ends = (now / 2, 3 * now)
    low, high = PARAMETERS[key].minimum, PARAMETERS[key].maximum
    first, last = (number_type(key)(min(max(float(f"{end:.3g}"), low), high)) for end in ends)
    return first, last
