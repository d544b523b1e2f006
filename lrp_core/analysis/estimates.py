"""Estimates for the lanes that a distance table lacks."""

import numpy as np

from lrp_core.model.arrays import Array
from lrp_core.model.distances import straight_line
from lrp_core.model.inputs.places import Places
from lrp_core.model.scenario import Scenario

_SAMPLE = 200  # customers, and as many sites


def estimated_lengths(scenario: Scenario, sites: Places) -> Array:
    """Return a length from each customer (row) to each of these sites, in the table's unit.

    It is the straight line times the table's median ratio to it. All places need coordinates.
    """
    assert scenario.distance_table is not None
    rows, columns = (
        np.arange(0, len(table), 1 + len(table) // _SAMPLE)
        for table in (scenario.customers, scenario.sites)
    )
    straight = straight_lines(scenario.customers.take(rows), scenario.sites.take(columns))
    given = scenario.distance_table[np.ix_(rows, columns)]
    known = np.isfinite(given) & (straight > 0)
    ratio = np.median(given[known] / straight[known]) if known.any() else 1.0
    return ratio * straight_lines(scenario.customers, sites)


def straight_lines(starts: Places, ends: Places) -> Array:
    """Return the straight line from each start (row) to each end, in km on the globe."""
    return straight_line(starts.points[:, :, None], ends.points[:, None, :], starts.planar, "km")
