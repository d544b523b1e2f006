"""The open sites' lanes, copied by site so that all customers can compare them at once."""

from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.jit.compiled import (
    CodeMatrix,
    Flags,
    FloatMatrix,
    Floats,
    Ints,
    as_int,
    inlined,
    vectorised,
)
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.problem import UNPLACED, Problem
from lrp_core.solvers.search.network import Network

_SLOT_BITS = (1 << 14) - 1  # the last bits of a cost say whose it is, so a minimum carries its site
_FORBIDDEN = 1e300  # in place of infinity, which those bits would turn into NaN
_SPARE_ROWS = 3  # so a site that a trial move closes is mostly still there when it is undone


@dataclass(frozen=True, eq=False, kw_only=True)
class OpenLanes(Struct):
    """A row of lanes for each open site. A slot is a site's place in `Network.opened`."""

    cost: FloatMatrix
    tolled: CodeMatrix  # 1 where the lane draws on the lanes' resource
    site: Ints  # of each row, or UNPLACED
    row: Ints  # of each slot
    last_filled: Ints  # one number: a row
    priced: Flags  # where sites fail, the open sites for which the rows hold
    least: FloatMatrix  # each customer's least cost at the prices, with its slot; and a spare row
    next_least: Floats


def new_open_lanes(problem: Problem, most_open: int) -> OpenLanes:
    """Return empty rows for so many open sites. Those never used take no memory."""
    rows = most_open + _SPARE_ROWS
    return OpenLanes(
        cost=np.empty((rows, problem.customers)),
        tolled=np.zeros((rows, problem.customers), dtype=np.int8),
        site=np.full(rows, UNPLACED, dtype=np.int32),
        row=np.zeros(rows, dtype=np.int32),
        last_filled=np.zeros(1, dtype=np.int32),
        priced=np.zeros(len(problem.outages.priced), dtype=bool),
        least=np.zeros((2, problem.customers)),
        next_least=np.zeros(problem.customers),
    )


@inlined
def _fill_row(problem: Problem, net: Network, lanes: OpenLanes, site: int) -> int:
    """Copy a site's lanes over the next row that no open site has, and return that row."""
    rows = net.size[0] + _SPARE_ROWS
    row = (lanes.last_filled[0] + 1) % rows
    while lanes.site[row] != UNPLACED and net.is_open[lanes.site[row]]:
        row = (row + 1) % rows
    lanes.site[row], lanes.last_filled[0] = site, row
    for customer in range(problem.customers):
        lanes.cost[row, customer] = min(problem.block.cost[customer, site], _FORBIDDEN)
    for customer in range(problem.customers if problem.resources.on_lanes else 0):
        lanes.tolled[row, customer] = not problem.block.exempt[customer, site]
    return row


@inlined
def hold_open_lanes(problem: Problem, net: Network, lanes: OpenLanes) -> None:
    """Give each open site its row, copying only those that are missing or out of date."""
    outdated = False
    for site in range(len(lanes.priced)):
        outdated |= lanes.priced[site] != problem.outages.priced[site]
        lanes.priced[site] = problem.outages.priced[site]
    for row in range(len(lanes.site) if outdated else 0):
        lanes.site[row] = UNPLACED
    for slot in range(net.size[0]):
        site, row = net.opened[slot], 0
        while row < len(lanes.site) and lanes.site[row] != site:
            row += 1
        lanes.row[slot] = row if row < len(lanes.site) else _fill_row(problem, net, lanes, site)


@vectorised
def find_best_two(
    problem: Problem, lanes: OpenLanes, slots: int, unit: Floats, toll: float
) -> None:
    """Find each customer's two cheapest sites, if a unit costs `unit` more in each slot."""
    for customer in range(problem.customers):
        lanes.least[slots & 1, customer] = lanes.next_least[customer] = np.inf
    for slot in range(slots):
        row, own = lanes.row[slot], unit[slot]
        # The rows take turns: a minimum in place compiles to a masked store, which is slow.
        before, after = (slots - slot) & 1, (slots - slot - 1) & 1
        for customer in range(problem.customers):
            per_unit = own + toll if lanes.tolled[row, customer] else own
            cost = np.float64(lanes.cost[row, customer] + problem.block.demand[customer] * per_unit)
            cost = np.int64(cost.view(np.int64) & ~_SLOT_BITS | slot).view(np.float64)
            least, next_least = lanes.least[before, customer], lanes.next_least[customer]
            dearer = cost if cost > least else least
            lanes.least[after, customer] = cost if cost < least else least
            lanes.next_least[customer] = dearer if dearer < next_least else next_least


@inlined
def best_two(lanes: OpenLanes, customer: int) -> tuple[int, int]:
    """Return the slots of the two sites that `find_best_two` found for a customer."""
    best = np.float64(lanes.least[0, customer]).view(np.int64)
    second = np.float64(lanes.next_least[customer]).view(np.int64)
    return as_int(best & _SLOT_BITS), as_int(second & _SLOT_BITS)


@inlined
def regret(lanes: OpenLanes, customer: int) -> float:
    """Return how much dearer the second of those sites is."""
    return lanes.next_least[customer] - lanes.least[0, customer]
