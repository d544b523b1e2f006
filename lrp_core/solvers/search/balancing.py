"""Fits many small customers into the capacities and the resources' limits, by prices.

Exchanges of single customers are slow when a DC has hundreds. Instead each capacity and resource
gets a price per unit, and everyone goes where it is cheapest. The prices move by Newton's method:
the customers who are nearly indifferent between two DCs tell how much demand a price would shift.
"""

import math
from dataclasses import dataclass

import numpy as np

from lrp_core.solvers.jit.compiled import FloatMatrix, Floats, Ints, inlined, kernel
from lrp_core.solvers.jit.structs import Struct
from lrp_core.solvers.problem import Problem
from lrp_core.solvers.search.network import (
    Network,
    assign,
    excess,
    lane_use,
    refresh,
    source_cost,
    source_resource,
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
    total: Floats  # what one more unit costs at each open site, with the prices
    root: Floats  # of the load at which that is worked out
    # The rest has a row for each resource, and then for each open site.
    best: Floats  # the prices with the highest estimate
    above: Floats  # how far each limit is passed: now, and at the best prices
    best_above: Floats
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
        total=np.zeros(rows),
        root=np.zeros(rows),
        best=np.zeros(rows),
        above=np.zeros(rows),
        best_above=np.zeros(rows),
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
    problem: Problem,
    net: Network,
    prices: Prices,
    customer: int,
    slots: tuple[int, int],
    weight: float,
) -> None:
    """Note that a small change of prices would move this customer between two open sites."""
    demand, rows, shifts = problem.block.demand[customer], prices.rows, prices.shifts
    rows[4], shifts[4] = problem.block.lane_resource, 0.0
    for side in range(2):
        site, sign = net.opened[slots[side]], 1 - 2 * side
        rows[side], shifts[side] = len(net.used) + slots[side], sign
        rows[2 + side] = source_resource(problem, net, site)
        shifts[2 + side] = sign * problem.block.sources.draw[site, net.source[site]]
        if problem.resources.on_lanes:
            shifts[4] += sign * lane_use(problem, customer, site) / demand
    for one in range(5):
        for other in range(5):
            prices.response[rows[one], rows[other]] += weight * shifts[one] * shifts[other]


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
    toll, width = prices.price[first + block.lane_resource], _WIDTH * prices.unit
    net.effort[0] += problem.customers * (4 + net.size[0] / 2)
    for customer in range(problem.customers):
        best = second = 0
        least, next_least, demand = np.inf, np.inf, block.demand[customer]
        for slot in range(net.size[0]):
            site, unit = net.opened[slot], prices.total[slot]
            if toll > 0:
                unit += toll * (1 - block.exempt[customer, site])
            cost = block.cost[customer, site] + demand * unit
            second = best if cost < least else slot if cost < next_least else second
            best = slot if cost < least else best
            least, next_least = min(cost, least), min(max(cost, least), next_least)
        total += block.cost[customer, net.opened[best]]
        if net.opened[best] != net.assigned[customer]:
            assign(problem, net, customer, net.opened[best])
        if next_least - least < width * demand:
            weight = (demand - (next_least - least) / width) / width
            _add_response(problem, net, prices, customer, (best, second), weight)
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
            cost += problem.options.fixed[at] + source_cost(
                problem, at, net.source[at], net.load[at]
            )
            root = prices.root[row - resources]
            rate = problem.block.sources.rate[at, net.source[at]]
            overstated += rate * (math.sqrt(max(net.load[at], 0.0)) - root) ** 2 / (2 * root)
        cost += prices.price[at] * prices.above[row] if prices.price[at] > 0 else 0.0
    return cost, overstated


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
    for row in range(rows):
        prices.price[_price_index(problem, net, row)] = prices.best[row] + change[row]
        promised += change[row] * prices.best_above[row] if change[row] else 0.0
    return promised


@kernel
def balance(problem: Problem, net: Network, prices: Prices, rounds: int, cutoff: float) -> float:
    """Assign by prices, starting from those given, and estimate the cost within all limits.

    The estimate is the Lagrangian value, so it rises with the rounds, which end at the cutoff.
    """
    demand, estimate, highest, settled = 0.0, -np.inf, -np.inf, False
    for customer in range(problem.customers):
        demand += problem.block.demand[customer]
    refresh(problem, net)
    rows, load = len(net.used) + net.size[0], demand / net.size[0]
    damping = _DAMPING * load / prices.unit
    _linearise_stock(problem, net, prices, load)
    for _ in range(rounds):
        for row in range(rows):
            for other in range(rows):
                prices.response[row, other] = 0.0
        lanes = _follow_prices(problem, net, prices)
        sites, overstated = _priced_cost(problem, net, prices)
        # Only with the tangents is the value concave in the prices.
        if lanes + sites + overstated > highest:
            highest, estimate = lanes + sites + overstated, lanes + sites
            damping *= _LESS_DAMPING
            for row in range(rows):
                prices.best[row] = prices.price[_price_index(problem, net, row)]
                prices.best_above[row] = prices.above[row]
        else:
            damping = damping * _MORE_DAMPING
        if settled or problem.halt[0] or estimate >= cutoff:
            break
        # One more round after the last step leaves the customers at nearly the best prices.
        settled = _newton_step(problem, net, prices, damping) < _SETTLED * abs(estimate)
    return estimate
