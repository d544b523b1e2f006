"""The customers' regions, by which growth can be given."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.inputs.data import ScenarioData
from lrp_core.model.inputs.parameters import ZONE

NO_ZONE = "(no zone)"
_COMPASS = ("North", "East", "South", "West")


def regions(scenario: ScenarioData) -> dict[str, Array]:
    """Return the positions of each region's customers. Every customer is in one, or there are none.

    Regions are the customers' zones if they have several, and else the four sides of the map.
    """
    customers, zones = scenario.customers, scenario.customers.fact(ZONE)
    named = np.array([zones.get(id_, NO_ZONE) for id_ in customers.ids], dtype=object)
    if len(names := sorted(set(named))) < 2:
        if not customers.located:
            return {}
        named, names = _sides(scenario), list(_COMPASS)
    found = {name: np.flatnonzero(named == name) for name in names}
    return {name: rows for name, rows in found.items() if len(rows)}


def _sides(scenario: ScenarioData) -> Array:
    """Return each customer's side of the centre, with both axes scaled to their spread."""
    east, north = ((own - own.mean()) / (own.std() or 1) for own in scenario.customers.position)
    return np.array(_COMPASS, dtype=object)[np.argmax([north, east, -north, -east], axis=0)]
