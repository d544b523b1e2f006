"""The data as it came, written as the parts in which it differs from the scenario that was solved.

No entry changes the tables of distances and rates, which can be far larger than all else, so they
are never repeated.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lrp_core.entered.keys import CROSSINGS, EDITABLE, FITTED, SUPPLIERS
from lrp_core.model.arrays import frozen
from lrp_core.model.errors import InputError
from lrp_core.model.inputs.crossings import crossing_rows, valid_crossings
from lrp_core.model.inputs.parameters import stated
from lrp_core.model.inputs.places import Places
from lrp_core.model.inputs.validation import valid_fitted
from lrp_core.model.scenario import Scenario

_HAULS = "supplier_distances"


def differing_parts(data: Scenario, scenario: Scenario) -> dict[str, Any]:
    """Return, as plain JSON, the parts in which the data differs from the scenario."""
    parts: dict[str, Any] = {
        "name": data.name,
        "parameters": stated(data.parameters),
        "placeholders": list(data.placeholders),
    }
    for name in EDITABLE:
        ours, theirs = getattr(data, name), getattr(scenario, name)
        if ours is not theirs and (rows := _rows(ours)) != _rows(theirs):
            parts[name] = rows
    if SUPPLIERS in parts and (hauls := data.supplier_distances) is not None:
        parts[_HAULS] = np.where(np.isinf(hauls), np.array(None), hauls).tolist()
    if data.crossings != scenario.crossings:
        parts[CROSSINGS] = crossing_rows(data.crossings)
    if data.fitted != scenario.fitted:
        parts[FITTED] = dict(data.fitted)
    return parts


def with_parts(scenario: Scenario, parts: Mapping[str, Any]) -> Scenario:
    """Return the data that these parts and the scenario describe."""
    try:
        changes: dict[str, Any] = {
            name: Places.from_rows(parts[name], name.removesuffix("s")) if parts[name] else None
            for name in parts.keys() & EDITABLE.keys()
        }
        if _HAULS in parts:
            hauls = np.array(parts[_HAULS], float).reshape(len(changes[SUPPLIERS]), -1)
            changes[_HAULS] = frozen(np.where(np.isnan(hauls), np.inf, hauls))
        for name, read in ((CROSSINGS, valid_crossings), (FITTED, valid_fitted)):
            if name in parts:
                changes[name] = read(parts[name])
        return scenario.replacing(
            name=str(parts["name"]),
            parameters={**parts["parameters"]},
            placeholders=tuple(map(str, parts["placeholders"])),
            **changes,
        )
    except (KeyError, TypeError, ValueError, IndexError):
        raise InputError("The record of the data is damaged.") from None


def _rows(table: Places | None) -> list[dict[str, Any]]:
    return table.to_rows() if table else []
