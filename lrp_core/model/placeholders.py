"""Placeholders: the figures that an import chose because its files gave none."""

import math
from typing import cast

from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.inputs.dimensions import TIME
from lrp_core.model.inputs.parameters import DEFAULTS

PLACEHOLDER_WEEKS = {"low_duration": 3, "high_duration": 9}  # the paper's ratio


def all_placeholders(scenario: ScenarioData) -> tuple[str, ...]:
    """Return the placeholders in full: a low yield also stands for the spells that came with it."""
    if "low_yield" not in scenario.placeholders:
        return scenario.placeholders
    week = TIME.period_factor("week", scenario.wording.period)
    spells = (
        key
        for key, weeks in PLACEHOLDER_WEEKS.items()
        if scenario.inherited(key)
        and any(
            math.isclose(scenario.parameters[key], value)
            for value in (cast(float, DEFAULTS[key]), weeks * week)
        )
    )
    return tuple(dict.fromkeys((*scenario.placeholders, *spells)))


def is_placeholder(scenario: ScenarioData, key: str) -> bool:
    """Return whether a common value is one. Full deliveries otherwise come with a low yield."""
    with_low = key == "high_yield" and scenario.parameters[key] == DEFAULTS[key]
    return bool({key, "low_yield" if with_low else key}.intersection(all_placeholders(scenario)))
