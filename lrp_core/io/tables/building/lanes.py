"""Builds the distance matrix of a reading."""

import numpy as np

from lrp_core.io.tables.building.values import numbers
from lrp_core.io.tables.reading.ids import UNMATCHED
from lrp_core.io.tables.reading.interpretation import Lanes
from lrp_core.io.tables.reading.log import Log, Severity
from lrp_core.model.arrays import Array
from lrp_core.model.inputs.declaration import LARGEST, Parameter
from lrp_core.wording.numbers import counted

_DISTANCE = Parameter("distance", "Distance", maximum=np.finfo(float).max, null_means="forbidden")


def build_distances(lanes: Lanes, customers: int, log: Log) -> Array:
    """Return the customers × sites matrix, with infinity where there is no lane."""
    table = lanes.table
    values = numbers(table, lanes.value_headers, _DISTANCE, lanes.decimal_mark, log)
    values[values >= min(lanes.no_road_from, LARGEST)] = np.inf
    # One more row and column take the lanes of NOBODY.
    distances = np.full((customers + 1, len(lanes.site_ids) + 1), np.nan)
    if lanes.columns:
        _fill_from_list(distances, lanes, values[:, 0])
    else:
        by_customer = values.T if lanes.customers_across else values
        distances[np.ix_(lanes.customer_at, lanes.site_at)] = by_customer
    distances = distances[:-1, :-1]
    if not table.grid.verbatim:
        _fill_implied_lanes(distances, lanes, log)
    distances[np.isnan(distances)] = np.inf
    return distances if lanes.factor == 1 else np.round(distances * lanes.factor, 10)


def _fill_from_list(distances: Array, lanes: Lanes, values: Array) -> None:
    at = lanes.customer_at, lanes.site_at
    if lanes.repeated == "mean":
        known, sums, counts = np.isfinite(values), *np.zeros((2, *distances.shape))
        np.add.at(sums, at, np.where(known, values, 0))
        np.add.at(counts, at, known)
        np.divide(sums, counts, out=distances, where=counts > 0)
    else:
        (np.fmax if lanes.repeated == "highest" else np.fmin).at(distances, at, values)


def _fill_implied_lanes(distances: Array, lanes: Lanes, log: Log) -> None:
    """Fill in the reverse lanes and the diagonal, and warn of suspicious zeros."""
    location, colocated = lanes.table.location, np.array(lanes.colocated)
    sites = np.flatnonzero(colocated != UNMATCHED)
    if lanes.mirrored:
        among = np.ix_(colocated[sites], sites)
        distances[among] = np.fmin(distances[among], distances[among].T)
    own = colocated[sites], sites
    if len(sites) and np.isnan(distances[own]).all():  # tables often omit these
        distances[own] = 0
        log.note(f"{location}: the lane from a place to itself was taken to be 0.", Severity.INFO)
    if crowded := np.count_nonzero((distances == 0).sum(axis=1) > 1):
        found = f"for {counted(crowded, 'customer')} several sites are at a distance of 0"
        advice = "If 0 means no road, empty these cells."
        log.doubt(f"{location}: {found}, which makes those lanes free. {advice}")
