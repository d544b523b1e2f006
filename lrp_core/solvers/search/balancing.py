"""Fits many small customers into the capacities and the resources' limits, by prices.

Exchanges of single customers are slow when a DC has hundreds. Instead each capacity and resource
gets a price per unit, and everyone goes where it is cheapest. The prices move by Newton's method:
the customers who are nearly indifferent between two DCs tell how much demand a price would shift.
A DC that is below its least load gets a negative price.
"""

import math
from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.jit.compiled import (
    FloatCube,
    FloatMatrix,
    Floats,
    IntMatrix,
    Ints,
    inlined,
    kernel,
)
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.problem import UNPLACED, Problem
from lrp_core.solvers.search.network import (
    Network,
    count_source_use,
    excess,
    list_open_sites,
    source_cost,
    source_resource,
)
from lrp_core.solvers.search.open_lanes import (
    OpenLanes,
    best_two,
    find_best_two,
    hold_open_lanes,
    new_open_lanes,
    regret,
)

_SWEEPS = 20  # of Gauss and Seidel, for one Newton step
# As multiples of a unit's typical cost: how near indifference counts, and the cap on a price.
_WIDTH, _MOST_PRICE = 0.1, 8.0
_DAMPING, _LESS_DAMPING, _MORE_DAMPING = 0.2, 0.4, 4.0  # at first, after a gain, after a loss
_SETTLED = 1e-5  # a step that promises less than this share of the cost is the last


@dataclass(frozen=True, eq=False, kw_only=True)
class Prices(Struct):
    """The prices of the sites' capacities, and then those of the resources."""

    unit: float  # what a unit of demand typically costs
    price: Floats
    lanes: OpenLanes
    doubtful: Ints  # the customers who are nearly indifferent between two sites
    rivals: IntMatrix  # those two sites
    doubts: Ints  # one number: how many such customers there are
    shifting: FloatCube  # the demand a price would shift, by two open sites and what the toll does
    total: Floats  # what one more unit costs at each open site, with the prices
    root: Floats  # of the load at which that is worked out
    # The rest has a row for each resource, and then for each open site.
    best: Floats  # the prices with the highest estimate
    above: Floats  # how far each limit is passed: now, and at the best prices
    best_above: Floats
    below: Floats  # how far each site is below its least load, likewise
    best_below: Floats
    response: FloatMatrix  # how much that falls as each price rises
    change: Floats
    rows: Ints  # room for the limits that one customer's move changes, and by how much
    shifts: Floats


def new_prices(problem: Problem, unit_cost: float, most_dcs: int) -> Prices:
    """Return prices of zero, with room for so many open sites."""
    rows = len(problem.resources.limit) + most_dcs + 1
    return Prices(
        unit=unit_cost,
        price=np.zeros(problem.sites + 1 + len(problem.resources.limit)),
        lanes=new_open_lanes(problem, most_dcs + 1),
        doubtful=np.zeros(problem.customers, dtype=np.int32),
        rivals=np.zeros((problem.customers, 2), dtype=np.int32),
        doubts=np.zeros(1, dtype=np.int32),
        shifting=np.zeros((most_dcs + 1, most_dcs + 1, 3)),
        total=np.zeros(rows),
        root=np.zeros(rows),
        best=np.zeros(rows),
        above=np.zeros(rows),
        best_above=np.zeros(rows),
        below=np.zeros(rows),
        best_below=np.zeros(rows),
        response=np.zeros((rows, rows)),
        change=np.zeros(rows),
        rows=np.zeros(5, dtype=np.int32),
        shifts=np.zeros(5),
    )


@inlined
def _price_index(problem: Problem, net: Network, row: int) -> int:
    """Return the place in `Prices.price` of the resource or open site in this row."""
    resources = len(net.used)
    return problem.sites + 1 + row if row < resources else net.opened[row - resources]


@inlined
def _add_response(
    problem: Problem, net: Network, prices: Prices, slots: tuple[int, int], tolls: int
) -> None:
    """Note how a small change of prices would move demand from one open site to another.

    `tolls` is 0 if only the second lane pays the toll, 2 if only the first does, and otherwise 1.
    """
    rows, shifts, weight = prices.rows, prices.shifts, prices.shifting[slots[0], slots[1], tolls]
    prices.shifting[slots[0], slots[1], tolls] = 0.0
    rows[4], shifts[4] = problem.block.lane_resource, tolls - 1
    for side in range(2):
        site, sign = net.opened[slots[side]], 1 - 2 * side
        rows[side], shifts[side] = len(net.used) + slots[side], sign
        rows[2 + side] = source_resource(problem, net, site)
        shifts[2 + side] = sign * problem.block.sources.draw[site, net.source[site]]
    for one in range(5):
        for other in range(5):
            prices.response[rows[one], rows[other]] += weight * shifts[one] * shifts[other]


@inlined
def _find_response(problem: Problem, net: Network, prices: Prices) -> None:
    """Work out the doubtful customers, and how the excess of each limit responds to each price."""
    lanes, width, dcs = prices.lanes, _WIDTH * prices.unit, net.size[0]
    for row in range(len(net.used) + dcs):
        for other in range(len(net.used) + dcs):
            prices.response[row, other] = 0.0
    doubts = 0
    for customer in range(problem.customers):
        prices.doubtful[doubts] = customer
        doubts += regret(lanes, customer) < width * problem.block.demand[customer]
    prices.doubts[0] = doubts
    for at in range(doubts):
        customer = prices.doubtful[at]
        best, second = best_two(lanes, customer)
        prices.rivals[at, 0], prices.rivals[at, 1] = net.opened[best], net.opened[second]
        tolls = (
            1 + lanes.tolled[lanes.row[best], customer] - lanes.tolled[lanes.row[second], customer]
        )
        prices.shifting[best, second, tolls] += (
            problem.block.demand[customer] - regret(lanes, customer) / width
        ) / width
    for best in range(dcs):
        for second in range(dcs):
            for tolls in range(3):
                if prices.shifting[best, second, tolls]:
                    _add_response(problem, net, prices, (best, second), tolls)


@inlined
def _linearise_stock(problem: Problem, net: Network, prices: Prices, typical: float) -> None:
    """Fix the load at which each open site's square root is replaced by its tangent."""
    for slot in range(net.size[0]):
        site = net.opened[slot]
        load = max(net.load[site], typical / 4) if net.load[site] > 0 else typical
        prices.root[slot] = math.sqrt(max(min(load, problem.options.capacity[site]), typical / 100))


@inlined
def _follow_prices(problem: Problem, net: Network, prices: Prices) -> float:
    """Send each customer where it is cheapest at the prices; return the lanes' own cost."""
    block, first, total = problem.block, problem.sites + 1, 0.0
    for slot in range(net.size[0]):
        site = net.opened[slot]
        source = net.source[site]
        stock = block.sources.rate[site, source] / (2 * prices.root[slot])
        drawing = prices.price[first + source_resource(problem, net, site)]
        drawing *= block.sources.draw[site, source]
        prices.total[slot] = block.sources.unit[site, source] + stock + prices.price[site] + drawing
        net.load[site] = 0.0
    lanes, tolled = prices.lanes, 0.0
    find_best_two(
        problem, lanes, net.size[0], prices.total, prices.price[first + block.lane_resource]
    )
    net.effort[0] += problem.customers * (3 + net.size[0] / 8)
    for customer in range(problem.customers):
        slot, _ = best_two(lanes, customer)
        site, row, demand = net.opened[slot], lanes.row[slot], block.demand[customer]
        net.assigned[customer] = site
        net.load[site] += demand
        total += lanes.cost[row, customer]
        tolled += lanes.tolled[row, customer] * demand
    count_source_use(problem, net)
    net.used[block.lane_resource] = tolled
    return total


@inlined
def _priced_cost(problem: Problem, net: Network, prices: Prices) -> tuple[float, float]:
    """Return the sites' costs plus each price times its limit's excess, and what tangents add."""
    cost, overstated, resources = 0.0, 0.0, len(net.used)
    for row in range(resources + net.size[0]):
        at = _price_index(problem, net, row)
        if row < resources:
            prices.above[row] = excess(problem, net, row)
        else:
            prices.above[row] = net.load[at] - problem.options.capacity[at]
            prices.below[row] = problem.options.least[at] - net.load[at]
            cost -= min(prices.price[at], 0.0) * prices.below[row]
            cost += problem.options.fixed[at] + source_cost(
                problem, at, net.source[at], net.load[at]
            )
            root = prices.root[row - resources]
            rate = problem.block.sources.rate[at, net.source[at]]
            overstated += rate * (math.sqrt(max(net.load[at], 0.0)) - root) ** 2 / (2 * root)
        cost += prices.price[at] * prices.above[row] if prices.price[at] > 0 else 0.0
    return cost, overstated


@inlined
def _subsidy(problem: Problem, net: Network, prices: Prices, row: int, damping: float) -> float:
    """Return the negative price that brings a site up to its least load; 0 if it needs none."""
    if not problem.options.least[_price_index(problem, net, row)]:
        return 0.0
    left = -prices.best_below[row] - damping * prices.change[row]
    for other in range(len(net.used) + net.size[0]):
        left -= prices.response[row, other] * prices.change[other]
    return max(min(left / (prices.response[row, row] + damping), 0.0), -_MOST_PRICE * prices.unit)


@inlined
def _newton_step(problem: Problem, net: Network, prices: Prices, damping: float) -> float:
    """Set the prices one damped step from the best ones; return what the step promises."""
    rows, change, promised = len(net.used) + net.size[0], prices.change, 0.0
    for row in range(rows):
        change[row] = 0.0
    for _ in range(_SWEEPS):
        for row in range(rows):
            left = prices.best_above[row] - damping * change[row]
            for other in range(rows if left > -np.inf else 0):
                left -= prices.response[row, other] * change[other]
            price = prices.best[row] + change[row] + left / (prices.response[row, row] + damping)
            # The cap keeps the estimate finite where the limits cannot be met.
            change[row] = min(max(price, 0.0), _MOST_PRICE * prices.unit) - prices.best[row]
            if problem.options.has_least and not price > 0 and row >= len(net.used):
                change[row] += _subsidy(problem, net, prices, row, damping)
    for row in range(rows):
        price = prices.price[_price_index(problem, net, row)] = prices.best[row] + change[row]
        if min(price, prices.best[row]) < 0:
            promised += abs(change[row] * prices.best_below[row])
        elif change[row]:
            promised += change[row] * prices.best_above[row]
    return promised


@kernel
def balance(problem: Problem, net: Network, prices: Prices, rounds: int, cutoff: float) -> float:
    """Assign by prices, starting from those given, and estimate the cost within all limits.

    The estimate is the Lagrangian value, so it rises with the rounds, which end at the cutoff.
    """
    demand, estimate, highest, settled = 0.0, -np.inf, -np.inf, False
    list_open_sites(problem, net)
    for customer in range(problem.customers):
        demand += problem.block.demand[customer]
        if net.assigned[customer] != UNPLACED and net.is_open[net.assigned[customer]]:
            net.load[net.assigned[customer]] += problem.block.demand[customer]
    hold_open_lanes(problem, net, prices.lanes)
    net.effort[0] += 5 * problem.customers
    rows, load = len(net.used) + net.size[0], demand / net.size[0]
    damping = _DAMPING * load / prices.unit
    _linearise_stock(problem, net, prices, load)
    for _ in range(rounds):
        lanes = _follow_prices(problem, net, prices)
        sites, overstated = _priced_cost(problem, net, prices)
        # Only with the tangents is the value concave in the prices.
        if lanes + sites + overstated > highest:
            highest, estimate = lanes + sites + overstated, lanes + sites
            damping *= _LESS_DAMPING
            for row in range(rows):
                prices.best[row] = prices.price[_price_index(problem, net, row)]
                prices.best_above[row], prices.best_below[row] = (
                    prices.above[row],
                    prices.below[row],
                )
        else:
            damping = damping * _MORE_DAMPING
        if estimate >= cutoff:
            break
        _find_response(problem, net, prices)
        if settled or problem.halt[0]:
            break
        # One more round after the last step leaves the customers at nearly the best prices.
        settled = _newton_step(problem, net, prices, damping) < _SETTLED * abs(estimate)
    return estimate
